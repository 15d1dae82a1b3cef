use wavesmith_evolve::Score;
use wavesmith_grid::Grid;
use wavesmith_solver::State;

use super::{Scorer, objective::Objective};
use crate::{GenerateJob, Generated};

/// Scores the levels of one run, and keeps the best.
pub(super) struct Judge<'a, 'b> {
    pub(super) levels: &'a GenerateJob,
    pub(super) objective: Objective,
    pub(super) scorer: Option<&'a mut Scorer<'b>>,
    pub(super) seed: u64,
    /// Once the scorer has failed, it is not asked again.
    pub(super) error: Option<String>,
    pub(super) best: Option<(Generated, f64)>,
    /// The evaluations before the present search.
    pub(super) earlier: u64,
}

impl<'a, 'b> Judge<'a, 'b> {
    pub(super) fn new(
        levels: &'a GenerateJob,
        objective: Objective,
        scorer: Option<&'a mut Scorer<'b>>,
        seed: u64,
    ) -> Self {
        Self { levels, objective, scorer, seed, error: None, best: None, earlier: 0 }
    }

    pub(super) fn score(&mut self, level: &Grid<State>) -> Score {
        self.try_score(&self.levels.read(level.cells(), self.seed))
    }

    pub(super) fn score_made(&mut self, made: Generated) {
        self.best = self.try_score(&made).fitness().map(|fitness| (made, fitness));
    }

    fn try_score(&mut self, made: &Generated) -> Score {
        let scored = match self.error.take() {
            Some(error) => Err(error),
            None => self.objective.score(self.levels, made, &mut self.scorer),
        };
        scored.unwrap_or_else(|error| {
            self.error = Some(error);
            Score::invalid(u32::MAX)
        })
    }

    /// Takes note of a `level` that obeys the rules.
    pub(super) fn consider(&mut self, level: &Grid<State>, score: Score) {
        if let Some(fitness) = score
            .fitness()
            .filter(|&fitness| self.best.as_ref().is_none_or(|best| fitness > best.1))
        {
            self.best = Some((self.levels.read(level.cells(), self.seed), fitness));
        }
    }
}
