//! How a solve is getting on, and what holds it up.

use super::Solver;
use crate::bits;

impl Solver {
    /// How far the solve under way has got: up to 1 as cells are decided, and up to 5 as a plain level is
    /// modified and its constraints are mended. It falls when the solve starts over. It may look at every cell.
    pub fn progress(&self) -> f64 {
        let wave = &self.engine.wave;
        let is_decided = |&cell: &usize| bits::count(wave.domain(cell)) == 1;
        match &self.stage {
            Some(stage) => 1.0 + stage.progress(),
            None => (0..wave.cells()).filter(is_decided).count() as f64 / wave.cells() as f64,
        }
    }

    /// How many words of domains it has revised since it was built. That follows its time, and is the same on any machine.
    pub fn work(&self) -> u64 {
        self.engine.wave.work * self.engine.wave.words() as u64
    }

    /// For a solve that has given up or was cancelled: the constraints that it kept failing to meet, by their
    /// places in the order they were added.
    pub fn unmet(&self) -> Vec<usize> {
        self.engine.blame.culprits()
    }

    /// The cell of the latest contradiction since the solve began, if it has met one.
    pub fn latest_contradiction(&self) -> Option<usize> {
        self.engine.blame.cell
    }

    /// Whether the setup is contradictory before any choice.
    pub fn is_plainly_impossible(&self) -> bool {
        self.impossible.is_some()
    }
}
