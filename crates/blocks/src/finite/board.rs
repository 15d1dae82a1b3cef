//! What the threads of a level share: its states so far, and whose turn it is.

use std::{
    sync::{
        Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use wavesmith_grid::Pos;
use wavesmith_solver::{Failure, Stats};
use wavesmith_tuning::Heuristic;

use super::schedule::Schedule;
use crate::patch::Patch;

/// A thread that waits for its turn asks this often whether to keep going.
const PATIENCE: Duration = Duration::from_millis(2);

pub(super) struct Shared {
    pub(super) level: Patch,
    pub(super) stats: Stats,
    /// The one that solved the first block. On an open start every other block comes after that, and so can go by
    /// it on any number of threads.
    pub(super) attempt: Option<Heuristic>,
    pub(super) schedule: Schedule,
    failure: Option<Failure>,
}

pub(super) struct Board {
    shared: Mutex<Shared>,
    has_changed: Condvar,
    is_stopped: AtomicBool,
}

impl Board {
    pub(super) fn new(level: Patch, schedule: Schedule) -> Self {
        let shared =
            Shared { level, stats: Stats::default(), attempt: None, schedule, failure: None };
        Self { shared: shared.into(), has_changed: Condvar::new(), is_stopped: false.into() }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Shared> {
        // A thread that panics stops the others, and its panic is passed on.
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a block whose turn it is, and says what share of all is done by then, as it tells `keep_going` meanwhile.
    pub(super) fn claim(&self, mut keep_going: impl FnMut(f64) -> bool) -> Option<(Pos, f64)> {
        loop {
            let done = self.lock().schedule.share();
            if done == 1.0 || !keep_going(done) {
                return None;
            }
            let mut shared = self.lock();
            if let Some(block) = shared.schedule.claim() {
                return Some((block, done));
            }
            drop(self.has_changed.wait_timeout(shared, PATIENCE));
        }
    }

    pub(super) fn hand_in(&self, block: Pos) {
        self.lock().schedule.hand_in(block);
        self.has_changed.notify_all();
    }

    /// The first reason stands.
    pub(super) fn stop(&self, failure: Failure) {
        self.lock().failure.get_or_insert(failure);
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    pub(super) fn finish(self) -> Result<Shared, Failure> {
        let mut shared = self.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        shared.failure.take().filter(|_| !shared.schedule.is_finished()).map_or(Ok(shared), Err)
    }
}

/// Keeps the other threads from waiting for ever for one that has panicked.
pub(super) struct StopOnPanic<'a>(pub(super) &'a Board);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop(Failure::Cancelled);
        }
    }
}
