//! What ends work early: a time limit, or the caller.
//!
//! Invariant: the clock and the caller can change a level only through a [`Watch`], which remembers that they did. So
//! a level that is not marked as cut short is the seed's own, on any machine.

use std::time::Duration;
#[cfg(not(feature = "web"))]
use std::time::Instant;

use wavesmith_solver::{Failure, Solver};
#[cfg(feature = "web")]
use web_time::Instant;

/// Work that may never end has progressed if it has got this much further than ever before.
const LEAST_PROGRESS: f64 = 0.005;
/// A solver's progress is looked at so many times within the limit, since that takes a pass over the level.
const LOOKS: u32 = 30;

/// How long a level may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeLimit {
    /// For all of the work on one level.
    Total(Duration),
    /// For any stretch of it without progress.
    Stall(Duration),
}

impl TimeLimit {
    /// A minute without progress.
    pub const DEFAULT: Self = Self::Stall(Duration::from_secs(60));

    /// When the time runs out, if the work last progressed at that time.
    fn end(self, progressed: Duration) -> Duration {
        match self {
            Self::Total(time) => time,
            Self::Stall(time) => progressed.saturating_add(time),
        }
    }
}

/// The one condition on which work stops. It remembers whether it has stopped any.
pub struct Watch<'a> {
    /// When the time began.
    clock: Option<(Instant, TimeLimit)>,
    progressed: Duration,
    keep_going: &'a mut dyn FnMut(f64) -> bool,
    /// The caller need say so only once.
    is_stopped: bool,
    has_cut_short: bool,
}

impl<'a> Watch<'a> {
    /// `keep_going` is asked now and then, with the share of the work that is known to be done.
    /// Without a `limit` it never reads the clock, which some platforms do not have.
    pub fn new(limit: Option<TimeLimit>, keep_going: &'a mut dyn FnMut(f64) -> bool) -> Self {
        Self {
            clock: limit.map(|limit| (Instant::now(), limit)),
            progressed: Duration::ZERO,
            keep_going,
            is_stopped: false,
            has_cut_short: false,
        }
    }

    /// Whether to go on, with this share of the work `done`.
    pub fn allows(&mut self, done: f64) -> bool {
        self.is_stopped = self.is_stopped || !(self.keep_going)(done);
        let is_late =
            self.clock.is_some_and(|(began, limit)| began.elapsed() >= limit.end(self.progressed));
        self.has_cut_short |= self.is_stopped || is_late;
        !(self.is_stopped || is_late)
    }

    /// As [`Watch::allows`], for work that is sure to end, so that each step of it is progress.
    pub fn advances(&mut self, done: f64) -> bool {
        self.progressed = self.elapsed();
        self.allows(done)
    }

    /// Takes note that work which may never end has got as far as `now`, and keeps the `furthest`.
    pub(super) fn reaches(&mut self, now: f64, furthest: &mut f64) {
        if now >= *furthest + LEAST_PROGRESS {
            *furthest = now;
            self.progressed = self.elapsed();
        }
    }

    /// Carries out the solve that `solver` has begun.
    pub fn finish(&mut self, solver: &mut Solver, done: f64) -> Result<(), Failure> {
        self.finish_by(solver, done, |solver, keep_going| solver.finish_while(keep_going).map(drop))
    }

    /// The same, by calls of `go_on`, which must do as [`Solver::finish_while`] does.
    pub(super) fn finish_by(
        &mut self,
        solver: &mut Solver,
        done: f64,
        mut go_on: impl FnMut(&mut Solver, &mut dyn FnMut() -> bool) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut furthest = 0.0;
        self.progressed = self.elapsed();
        loop {
            let look = match self.clock {
                Some((_, TimeLimit::Stall(time))) => Some(self.elapsed() + time / LOOKS),
                _ => None,
            };
            let mut is_allowed = true;
            let result = go_on(solver, &mut || {
                is_allowed = self.allows(done);
                is_allowed && look.is_none_or(|look| self.elapsed() < look)
            });
            match result {
                Err(Failure::Cancelled) if is_allowed => {
                    self.reaches(solver.progress(), &mut furthest)
                }
                result => return result,
            }
        }
    }

    /// How long it has run, which without a clock is no time.
    pub(super) fn elapsed(&self) -> Duration {
        self.clock.map_or(Duration::ZERO, |(began, _)| began.elapsed())
    }

    /// Whether work may go on that has to leave the time that is `wanted` for the rest.
    pub(super) fn has_left(&mut self, wanted: Duration) -> bool {
        let Some((began, TimeLimit::Total(time))) = self.clock else { return true };
        let has_left = began.elapsed().saturating_add(wanted) < time;
        self.has_cut_short |= !has_left;
        has_left
    }

    /// Gives `work` half of any time that is left of a total.
    pub(super) fn with_half<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let clock = self.clock;
        if let Some((began, TimeLimit::Total(time))) = &mut self.clock {
            *time -= time.saturating_sub(began.elapsed()) / 2;
        }
        let result = work(self);
        self.clock = clock;
        result
    }

    /// Leaves at most `most` of any time that is left.
    pub(super) fn shorten(&mut self, most: Duration) {
        if let Some((began, limit)) = &mut self.clock {
            *limit = TimeLimit::Total(limit.end(self.progressed).min(began.elapsed() + most));
        }
    }

    /// Whether it has ever told any work to stop.
    pub fn has_cut_short(&self) -> bool {
        self.has_cut_short
    }

    /// The limit at which it stopped the work, unless it was the caller who did.
    pub fn limit_reached(&self) -> Option<TimeLimit> {
        self.clock.filter(|_| !self.is_stopped).map(|(_, limit)| limit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs `test` on a watch whose work began two minutes ago.
    fn after_two_minutes(limit: TimeLimit, test: impl FnOnce(&mut Watch)) {
        let keep_going = &mut |_| true;
        let mut watch = Watch::new(Some(limit), keep_going);
        watch.clock = watch.clock.map(|(began, limit)| (began - Duration::from_secs(120), limit));
        test(&mut watch);
    }

    #[test]
    fn by_default_only_work_that_has_stalled_is_stopped() {
        after_two_minutes(TimeLimit::DEFAULT, |watch| {
            assert!(watch.advances(0.5) && watch.has_left(Duration::MAX) && !watch.has_cut_short());
        });
        after_two_minutes(TimeLimit::DEFAULT, |watch| {
            watch.reaches(0.6, &mut 0.5);
            assert!(watch.allows(0.0));
        });
        after_two_minutes(TimeLimit::DEFAULT, |watch| {
            watch.reaches(0.4, &mut 0.5);
            assert!(!watch.allows(0.0) && watch.has_cut_short());
        });
    }

    #[test]
    fn a_time_out_that_was_given_holds_whatever_the_progress() {
        after_two_minutes(TimeLimit::Total(Duration::from_secs(60)), |watch| {
            assert!(!watch.advances(0.5) && watch.has_cut_short());
        });
    }
}
