//! The workbench: one page, on which a level is seen, painted and evolved.
//!
//! The designer's level is the document. It is kept beside a draft of its recipe, and when the draft changes, the level is
//! carried over to the new rules. Until that is done, or if it cannot be, the old level is what is shown and exported.
//!
//! One thread owns all of that and takes the actions in turn. Every tab is told what it then holds, and has no state to lose.

mod actions;
mod catch_up;
mod controls;
mod desk;
mod draft;
mod dropped;
mod evolution;
mod export;
mod follow;
mod kit;
mod layout;
mod news;
mod notice;
mod project;
mod queries;
mod refit;
mod server;
mod text;
mod tools;
mod views;
mod work;
mod worker;
mod world;

use std::{
    net::{Ipv4Addr, TcpListener},
    path::Path,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
};

use wavesmith_jobs::{Error, InputError};

use project::Project;
use worker::Workbench;

/// A workbench that has its port, and has yet to answer on it.
pub struct Server {
    listener: TcpListener,
    site: server::Site,
    workbench: Arc<Workbench>,
}

impl Server {
    /// Opens any `input`, and takes `port` on 127.0.0.1, or with 0 a free one.
    pub fn new(input: Option<&Path>, port: u16) -> Result<Self, Error> {
        let project = input.map(Project::on_disk).transpose()?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            InputError::new("--port", format!("cannot listen on {port}: {error}"))
        })?;
        let site = server::Site::new(listener.local_addr()?)?;
        Ok(Self { site, listener, workbench: Workbench::start(project) })
    }

    /// The page's address, with the secret without which nothing is answered.
    pub fn address(&self) -> String {
        self.site.address()
    }

    /// A function that says whether there is work that has not been saved.
    pub fn unsaved_check(&self) -> impl Fn() -> bool + Send + use<> {
        let workbench = self.workbench.clone();
        move || workbench.news.borrow().is_unsaved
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

/// A number that nothing else has, by which the page knows what it has been sent already.
fn new_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
