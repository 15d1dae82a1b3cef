//! `wavesmith workbench`: one page, on which a level is seen, painted and evolved.
//!
//! The key decision: all that the designer does is a change to a [`Draft`](draft::Draft), which is a recipe, and the
//! level is worked out from that. So undo is an older draft, a newer request can stop an older one without loss, and
//! a saved recipe gives the same level on the command line.

mod actions;
mod desk;
mod draft;
mod evolution;
mod export;
mod maker;
mod queries;
mod server;
mod source;
mod views;

use std::{
    net::{Ipv4Addr, TcpListener},
    path::PathBuf,
    sync::{Mutex, MutexGuard, PoisonError},
};

use wavesmith::{Error, InputError};

use crate::terminal;
use desk::Workbench;
use source::Source;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A recipe, or whatever `generate` takes [default: choose on the page]
    input: Option<PathBuf>,
    /// The port on 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the page's address
    #[arg(long)]
    no_open: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let workbench = Workbench::default();
    if let Some(input) = &arguments.input {
        workbench.open(Source::on_disk(input)?);
    }
    let port = arguments.port.unwrap_or(0);
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| InputError::new("--port", format!("cannot listen on {port}: {error}")))?;
    let site = server::Site::new(listener.local_addr()?)?;
    terminal::print(&format!("{}\n", site.address()))?;
    terminal::note("Press Ctrl-C to stop. Nothing is saved until you export it.");
    if !arguments.no_open {
        let address = site.address();
        // A browser in the terminal does not return until it is closed.
        std::thread::spawn(move || {
            open::that(&address)
                .map_err(|_| terminal::note("No browser was found, so open that address yourself."))
        });
    }
    Ok(server::serve(listener, site, workbench)?)
}

/// A request that has panicked must not take the page down with it.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
