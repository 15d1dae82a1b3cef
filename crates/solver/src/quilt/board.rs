//! What the threads of a quilt share: the level so far, and whose turn it is.

use std::{
    ops::Range,
    sync::{
        Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use wavesmith_grid::Size;

use super::{
    frame::Frame,
    schedule::{Schedule, Turn},
};
use crate::{Failure, State, Stats, recoverer::Phase};

pub(super) const UNSET: State = State::MAX;
/// A thread that waits for its turn asks this often whether to keep going.
const PATIENCE: Duration = Duration::from_millis(2);

/// How it was made. Without a backing every other piece comes after it, and so can go by that on any number of threads.
#[derive(Clone, Copy)]
pub(super) struct FirstPiece {
    pub(super) phase: Phase,
    pub(super) is_reworked: bool,
}

pub(super) struct Sewn {
    /// As far as any frame has reached. Fresh memory is slow to touch, and so no thread waits for all of it.
    pub(super) states: Vec<State>,
    stats: Stats,
    pub(super) first: Option<FirstPiece>,
    schedule: Schedule,
    failure: Option<Failure>,
}

pub(super) struct Board {
    sewn: Mutex<Sewn>,
    has_changed: Condvar,
    is_stopped: AtomicBool,
}

impl Board {
    pub(super) fn new(states: Vec<State>, schedule: Schedule) -> Self {
        let sewn = Sewn { states, stats: Stats::default(), first: None, schedule, failure: None };
        Self { sewn: sewn.into(), has_changed: Condvar::new(), is_stopped: false.into() }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Sewn> {
        // A thread that panics stops the others, and its panic is passed on.
        self.sewn.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes out these columns and rows of a level of the `whole` size.
    pub(super) fn frame(&self, whole: Size, span: [Range<usize>; 2]) -> Frame {
        let states = &mut self.lock().states;
        states.resize(states.len().max(span[1].end * whole.width), UNSET);
        Frame::new(states, whole, span)
    }

    /// Waits for a piece whose turn it is.
    pub(super) fn claim(&self, mut keep_going: impl FnMut() -> bool) -> Option<Turn> {
        while keep_going() {
            let mut sewn = self.lock();
            if sewn.schedule.is_finished() {
                break;
            }
            if let Some(turn) = sewn.schedule.claim() {
                return Some(turn);
            }
            drop(self.has_changed.wait_timeout(sewn, PATIENCE));
        }
        None
    }

    pub(super) fn hand_in(&self, turn: Turn, stats: Stats) {
        let mut sewn = self.lock();
        sewn.stats = sewn.stats + stats;
        sewn.schedule.hand_in(turn);
        self.has_changed.notify_all();
    }

    pub(super) fn set_aside(&self, turn: Turn, stats: Stats) {
        let mut sewn = self.lock();
        sewn.stats = sewn.stats + stats;
        sewn.schedule.set_aside(turn);
    }

    /// The first reason stands.
    pub(super) fn stop(&self, failure: Failure) {
        self.lock().failure.get_or_insert(failure);
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    pub(super) fn into_level(self) -> Result<(Vec<State>, Stats), Failure> {
        let sewn = self.sewn.into_inner().unwrap_or_else(PoisonError::into_inner);
        match sewn.failure.filter(|_| !sewn.schedule.is_finished()) {
            Some(failure) => Err(failure),
            None => Ok((sewn.states, sewn.stats)),
        }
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
