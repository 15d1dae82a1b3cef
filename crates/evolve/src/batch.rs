//! The bookkeeping that every search shares: levels out, scores in, and the best so far.

use wavesmith_grid::{Grid, Size};
use wavesmith_solver::State;

use crate::Score;

#[derive(Clone, Debug)]
pub(crate) struct Batch {
    size: Size,
    /// The first `attempts.len()` are this batch's. The rest are kept for their buffers.
    levels: Vec<Grid<State>>,
    /// Which attempt made each level.
    attempts: Vec<usize>,
    tried: usize,
    pub(crate) evaluations: u64,
    best: Option<(Grid<State>, Score)>,
}

impl Batch {
    pub(crate) fn new(size: Size) -> Self {
        Self {
            size,
            levels: Vec::new(),
            attempts: Vec::new(),
            tried: 0,
            evaluations: 0,
            best: None,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.attempts.clear();
        self.tried = 0;
    }

    /// Records one attempt, and its level if it made one.
    pub(crate) fn push(&mut self, states: Option<&[State]>) {
        if let Some(states) = states {
            if self.levels.len() == self.attempts.len() {
                self.levels.push(Grid::filled(self.size, 0));
            }
            self.levels[self.attempts.len()].cells_mut().copy_from_slice(states);
            self.attempts.push(self.tried);
        }
        self.tried += 1;
        self.evaluations += 1;
    }

    pub(crate) fn levels(&self) -> &[Grid<State>] {
        &self.levels[..self.attempts.len()]
    }

    /// Notes the best level, and shows each with the number of the attempt that made it.
    pub(crate) fn settle(
        &mut self,
        scores: &[Score],
        mut scored: impl FnMut(usize, &Grid<State>, Score),
    ) {
        assert_eq!(
            scores.len(),
            self.attempts.len(),
            "tell needs one score for each level asked for"
        );
        for ((level, &attempt), &score) in self.levels.iter().zip(&self.attempts).zip(scores) {
            if score.fitness().is_some()
                && self.best.as_ref().is_none_or(|best| score.beats(&best.1))
            {
                self.best = Some((level.clone(), score));
            }
            scored(attempt, level, score);
        }
        self.clear();
    }

    pub(crate) fn best(&self) -> Option<(&Grid<State>, Score)> {
        self.best.as_ref().map(|(level, score)| (level, *score))
    }
}
