//! The workbench: one page, on which a level is seen, painted and evolved.
//!
//! The key decision: all that the designer does is a change to a draft, which is a recipe, and the
//! level is worked out from that. So undo is an older draft, a newer request can stop an older one without loss, and
//! a saved recipe gives the same level on the command line.

mod actions;
mod desk;
mod draft;
mod evolution;
mod export;
mod queries;
mod replay;
mod server;
mod source;
mod views;

use std::{
    net::{Ipv4Addr, TcpListener},
    path::Path,
    sync::{Mutex, MutexGuard, PoisonError},
};

use wavesmith_jobs::{Error, InputError};

use desk::Workbench;
use source::Source;

/// A workbench that has its port, and has yet to answer on it.
pub struct Server {
    listener: TcpListener,
    site: server::Site,
    workbench: Workbench,
}

impl Server {
    /// Opens any `input`, and takes `port` on 127.0.0.1, or with 0 a free one.
    pub fn new(input: Option<&Path>, port: u16) -> Result<Self, Error> {
        let workbench = Workbench::default();
        if let Some(input) = input {
            workbench.open(Source::on_disk(input)?);
        }
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            InputError::new("--port", format!("cannot listen on {port}: {error}"))
        })?;
        Ok(Self { site: server::Site::new(listener.local_addr()?)?, listener, workbench })
    }

    /// The page's address, with the secret without which nothing is answered.
    pub fn address(&self) -> String {
        self.site.address()
    }

    /// Answers until the program ends.
    pub fn serve(self) -> Result<(), Error> {
        Ok(server::serve(self.listener, self.site, self.workbench)?)
    }
}

/// A request that has panicked must not take the page down with it.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
