//! What the threads of a quilt share: the level so far, and whose turn it is.
//!
//! Invariant: a piece is handed out only when every piece that overlaps it, and comes before it row by row, is
//! done. Pieces that do not overlap cannot tell which came first, so the level is the same on any number of threads.
//! A piece that is stuck gets its second turn only when no other can have one, so the same pieces are done by then.

use std::{
    sync::{
        Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use wavesmith_grid::Pos;

use super::cuts::Cuts;
use crate::{Failure, State, Stats, recoverer::Phase};

pub(super) const UNSET: State = State::MAX;
/// A thread that waits for its turn asks this often whether to keep going.
const PATIENCE: Duration = Duration::from_millis(2);

/// How it was made. Every other piece comes after it, and so can go by that on any number of threads.
#[derive(Clone, Copy)]
pub(super) struct FirstPiece {
    pub(super) phase: Phase,
    pub(super) is_reworked: bool,
}

pub(super) struct Turn {
    pub(super) piece: Pos,
    pub(super) is_stuck: bool,
    /// Of all pieces, how many are done.
    pub(super) share: f64,
}

/// Of the next piece in a row.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Waiting,
    Busy,
    Stuck,
}

pub(super) struct Sewn {
    pub(super) states: Vec<State>,
    stats: Stats,
    pub(super) first: Option<FirstPiece>,
    /// By row of pieces: how many are done, and how it is with the next.
    done: Vec<usize>,
    next: Vec<Status>,
    /// The rows before this one are done.
    first_row: usize,
    failure: Option<Failure>,
}

pub(super) struct Board {
    across: Cuts,
    sewn: Mutex<Sewn>,
    has_changed: Condvar,
    is_stopped: AtomicBool,
}

impl Board {
    pub(super) fn new(states: Vec<State>, [across, down]: [Cuts; 2]) -> Self {
        let sewn = Sewn {
            states,
            stats: Stats::default(),
            first: None,
            done: vec![0; down.pieces],
            next: vec![Status::Waiting; down.pieces],
            first_row: 0,
            failure: None,
        };
        Self { across, sewn: sewn.into(), has_changed: Condvar::new(), is_stopped: false.into() }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Sewn> {
        // A thread that panics stops the others, and its panic is passed on.
        self.sewn.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a piece whose turn it is.
    pub(super) fn claim(&self, mut keep_going: impl FnMut() -> bool) -> Option<Turn> {
        while keep_going() {
            let mut sewn = self.lock();
            let rows = sewn.done.len();
            if sewn.first_row == rows {
                break;
            }
            let is_ready = |&row: &usize| {
                sewn.next[row] == Status::Waiting
                    && (row == 0
                        || sewn.done[row - 1] >= self.across.begun_by_end_of(sewn.done[row]))
            };
            let stuck = || {
                let is_idle = !sewn.next.contains(&Status::Busy);
                sewn.next.iter().position(|&next| is_idle && next == Status::Stuck)
            };
            if let Some(row) = (sewn.first_row..rows).find(is_ready).or_else(stuck) {
                let is_stuck =
                    std::mem::replace(&mut sewn.next[row], Status::Busy) == Status::Stuck;
                let share =
                    sewn.done.iter().sum::<usize>() as f64 / (rows * self.across.pieces) as f64;
                return Some(Turn { piece: Pos::new(sewn.done[row], row), is_stuck, share });
            }
            drop(self.has_changed.wait_timeout(sewn, PATIENCE));
        }
        None
    }

    pub(super) fn hand_in(&self, piece: Pos, stats: Stats) {
        let mut sewn = self.lock();
        sewn.stats = sewn.stats.plus(stats);
        sewn.done[piece.y] += 1;
        sewn.next[piece.y] = Status::Waiting;
        sewn.first_row += usize::from(sewn.done[piece.y] == self.across.pieces);
        self.has_changed.notify_all();
    }

    pub(super) fn set_aside(&self, piece: Pos, stats: Stats) {
        let mut sewn = self.lock();
        sewn.stats = sewn.stats.plus(stats);
        sewn.next[piece.y] = Status::Stuck;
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
        match sewn.failure.filter(|_| sewn.first_row < sewn.done.len()) {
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
