//! `wavesmith workbench`.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use wavesmith_jobs::Error;
use wavesmith_workbench::Server;

use crate::terminal;

/// A Ctrl-C so soon after the warning is an answer to it.
const SECOND_PRESS: Duration = Duration::from_secs(30);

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
    let server = Server::new(arguments.input.as_deref(), arguments.port.unwrap_or(0))?;
    terminal::print(&format!("{}\n", server.address()))?;
    terminal::note("Press Ctrl-C to stop. Nothing is written until you save or export it.");
    let (is_unsaved, mut warned_at) = (server.unsaved_check(), None::<Instant>);
    ctrlc::set_handler(move || {
        if !is_unsaved()
            || warned_at.replace(Instant::now()).is_some_and(|at| at.elapsed() < SECOND_PRESS)
        {
            std::process::exit(0);
        }
        terminal::note("The page has work that is not saved. Press Ctrl-C again to stop anyway.");
    })
    .map_err(std::io::Error::other)?;
    if !arguments.no_open {
        let address = server.address();
        // A browser in the terminal does not return until it is closed.
        std::thread::spawn(move || {
            open::that(&address)
                .map_err(|_| terminal::note("No browser was found, so open that address yourself."))
        });
    }
    server.serve()
}
