//! Builds the solver for a level as a whole. That can take seconds, and then it must count toward the time-out.

use wavesmith_formats::InputError;
use wavesmith_level::Level;

use super::{GenerateJob, memory};

/// A solver is built with its job if its wave has at most so many words, and takes at most so many slices of work.
const QUICK_WORDS: usize = 1 << 20;
const QUICK_SLICES: usize = 100;

impl GenerateJob {
    /// Any mistake in the setup shows here, even if the rest is left for later.
    pub(super) fn build_if_quick(&self) -> Result<(), InputError> {
        let words = self.size().area() * self.rules.model().rules().states().div_ceil(64);
        let mut slices = 0..if words <= QUICK_WORDS { QUICK_SLICES } else { 0 };
        self.whole_level_while(|| slices.next().is_some()).map(drop)
    }

    pub(super) fn check_memory_for_whole(&self) -> Result<(), InputError> {
        memory::check(&self.recipe, &self.rules, self.geometry(), memory::for_whole(&self.rules))
    }

    pub(super) fn whole_level(&self) -> Result<&Level, InputError> {
        self.whole_level_while(|| true).map(|level| level.expect("it was never told to stop"))
    }

    /// Threads that need it at the same time each build one, since a thread that waited could not be stopped.
    pub(super) fn whole_level_while(
        &self,
        keep_going: impl FnMut() -> bool,
    ) -> Result<Option<&Level>, InputError> {
        if let Some(level) = self.level.get() {
            return Ok(Some(level));
        }
        self.check_memory_for_whole()?;
        let built = self.plan.build_while(keep_going);
        let built =
            built.map_err(|error| self.recipe.error(&self.recipe.keys.level.size, error))?;
        Ok(built.map(|level| self.level.get_or_init(|| level)))
    }
}
