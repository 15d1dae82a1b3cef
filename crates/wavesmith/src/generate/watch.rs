//! What ends a job early: the recipe's time-out, or the caller.

use std::time::Duration;
#[cfg(not(feature = "web"))]
use std::time::Instant;

#[cfg(feature = "web")]
use web_time::Instant;

pub(super) struct Watch<'a> {
    /// When the time began, and how much of it there is.
    clock: Option<(Instant, Duration)>,
    keep_going: &'a mut dyn FnMut(f64) -> bool,
    /// The caller need say so only once.
    is_stopped: bool,
}

impl<'a> Watch<'a> {
    /// Without a `timeout` it never reads the clock, which some platforms do not have.
    pub(super) fn new(
        timeout: Option<Duration>,
        keep_going: &'a mut dyn FnMut(f64) -> bool,
    ) -> Self {
        Self {
            clock: timeout.map(|timeout| (Instant::now(), timeout)),
            keep_going,
            is_stopped: false,
        }
    }

    /// Whether to go on, with this share of the work `done`.
    pub(super) fn allows(&mut self, done: f64) -> bool {
        self.is_stopped = self.is_stopped || !(self.keep_going)(done);
        !self.is_stopped && self.clock.is_none_or(|(began, time)| began.elapsed() < time)
    }

    /// How long it has run, which without a clock is no time.
    pub(super) fn elapsed(&self) -> Duration {
        self.clock.map_or(Duration::ZERO, |(began, _)| began.elapsed())
    }

    pub(super) fn has_left(&self, wanted: Duration) -> bool {
        self.clock.is_none_or(|(began, time)| began.elapsed().saturating_add(wanted) < time)
    }

    /// Leaves at most `most` of any time that is left.
    pub(super) fn shorten(&mut self, most: Duration) {
        self.clock = self.clock.map(|(began, time)| (began, time.min(began.elapsed() + most)));
    }

    /// When it stopped the work, then `detail`, and what to do about it.
    pub(super) fn ending(&self, detail: &str) -> String {
        match self.clock {
            Some((_, time)) => format!(
                "at the time-out of {} s{detail}; --timeout allows more",
                time.as_secs_f64()
            ),
            None => format!("when it was told to stop{detail}"),
        }
    }
}
