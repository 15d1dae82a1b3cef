//! Work on another thread, which a node looks at in each frame.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    thread::JoinHandle,
};

use wavesmith::Error;

#[derive(Default)]
pub(crate) struct Signals {
    is_cancelled: AtomicBool,
    /// The bits of a share.
    done: AtomicU64,
}

impl Signals {
    pub(crate) fn keep_going(&self, done: f64) -> bool {
        self.done.store(done.to_bits(), Relaxed);
        !self.is_cancelled.load(Relaxed)
    }
}

/// Dropping it cancels it.
pub(crate) struct Task<T> {
    signals: Arc<Signals>,
    worker: Option<JoinHandle<Result<T, Error>>>,
}

impl<T: Send + 'static> Task<T> {
    pub(crate) fn start(
        work: impl FnOnce(&Signals) -> Result<T, Error> + Send + 'static,
    ) -> Result<Self, Error> {
        let signals = Arc::<Signals>::default();
        let own = signals.clone();
        Ok(Self { signals, worker: Some(std::thread::Builder::new().spawn(move || work(&own))?) })
    }

    pub(crate) fn progress(&self) -> f64 {
        f64::from_bits(self.signals.done.load(Relaxed))
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.worker.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Waits for its end. A panic is an error like any other.
    pub(crate) fn result(&mut self) -> Result<T, Error> {
        let result = self.worker.take().and_then(|worker| worker.join().ok());
        result.unwrap_or_else(|| {
            Err(std::io::Error::other("the work ended in a fault of Wavesmith's own").into())
        })
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.signals.is_cancelled.store(true, Relaxed);
        // The library may be unloaded next, so no thread may be left in it.
        self.worker.take().map(JoinHandle::join);
    }
}
