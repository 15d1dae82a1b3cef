//! The first part of a search among levels with a layout. To a rework, prefabs and zones are fixed, so they are moved before that.

use super::{EvolveMapJob, Scorer};
use crate::{Generated, Generator};

/// One move is tried for so many of the search's evaluations, up to so many. Each makes a whole level.
const EVALUATIONS_A_MOVE: u64 = 100;
const MOST_MOVES: u64 = 24;

impl EvolveMapJob {
    /// Climbs from the `level` that `generator` has made, by moving one prefab or the zones' borders at a time.
    pub(super) fn rearrange(
        &self,
        generator: &mut Generator,
        level: &mut Generated,
        scorer: &mut Option<&mut Scorer>,
    ) {
        // Edits are made for the level that `generate` gives.
        if self.levels.layout.is_none() || self.levels.has_edits() {
            return;
        }
        let mut objective = self.objective.clone();
        if scorer.is_none() {
            objective.aim_by_default(&self.levels);
        }
        objective.weigh_resemblance(level, None);
        let mut fitness = |made: &Generated| {
            objective.score(&self.levels, made, scorer).map(|score| score.fitness())
        };
        // A scorer that fails here fails again in the search, which reports that.
        let Ok(mut best) = fitness(level) else { return };
        for variation in 0..(self.algorithm.budget / EVALUATIONS_A_MOVE).min(MOST_MOVES) {
            let Some((other, made)) =
                generator.rearranged(level.seed.wrapping_add(variation << 32))
            else {
                continue;
            };
            match fitness(&made) {
                Ok(own) if own > best => (*generator, *level, best) = (other, made, own),
                Ok(_) => {}
                Err(_) => return,
            }
        }
    }
}
