//! Grants many wishes of a rework at once.
//!
//! Granted one by one, each wish shaves a few states off the same wide domains ahead of it. If a batch of them
//! holds together, they would all have been granted in turn, so one propagation does for them all. Batches
//! grow while they hold and shrink when they fail, as in a galloping search.

use wavesmith_tuning::Heuristic;

use super::Engine;

const LEAST_BATCH: usize = 4;
/// A batch cannot be interrupted.
const MOST_BATCH: usize = 4096;
/// Where the least batch has failed, so many wishes are granted singly.
const PAUSE: usize = 8;

/// How many wishes are tried together next.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Batches {
    size: usize,
    /// So many choices come first.
    pause: usize,
}

impl Batches {
    /// For a rework of so many `cells`.
    pub(super) fn new(cells: usize) -> Self {
        Self { size: (cells / 4).clamp(LEAST_BATCH, MOST_BATCH), pause: 0 }
    }
}

impl Engine {
    /// Tries the next batch, and returns whether one was due. Choices that may be taken back have to be single.
    pub(super) fn try_wishes(&mut self) -> bool {
        let Batches { size, pause } = self.batches;
        self.batches.pause = pause.saturating_sub(1);
        let is_due = pause == 0 && !self.keeps_choices && self.region.may_batch(&self.wave);
        if !(is_due && self.tuning.uses(Heuristic::WishBatches)) {
            return false;
        }
        let (checkpoint, has_vetoed) = (self.wave.trail().len(), self.has_vetoed);
        let (granted, end) = self.region.grant(&mut self.wave, size, &mut self.candidates);
        if self.propagate().is_ok() {
            self.observations += granted as u64;
            self.region.pass_wishes(end);
            self.batches.size = (2 * size).min(MOST_BATCH);
        } else {
            self.undo(checkpoint);
            self.has_vetoed = has_vetoed;
            let pause = if granted <= LEAST_BATCH { PAUSE } else { 0 };
            self.batches = Batches { size: (granted / 4).max(LEAST_BATCH), pause };
        }
        true
    }
}
