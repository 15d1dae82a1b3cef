//! Finds the settings that depend on the scale of a fitness, which for a map can be anything.

use std::ops::RangeInclusive;

use wavesmith_evolve::{Annealing, AnnealingOptions, Score, Search, Space};
use wavesmith_grid::Grid;
use wavesmith_solver::State;

/// How many changes are looked at to set the temperatures, and how many to find each end of a range.
const SAMPLED_CHANGES: u64 = 60;
const CLIMBING_CHANGES: u64 = 500;
/// The first temperature is this much of the upper quartile of losses, and the last, this much of that.
const HEAT: f64 = 0.15;
const COOLING: f64 = 0.05;
/// A cold search has this much of those temperatures, and one part in so many of the budget to meet its targets in.
pub(super) const COLD: f64 = 0.05;
pub(super) const COLD_TRY: u64 = 3;

fn climber(space: &Space, seed: u64) -> Annealing {
    let mut options = AnnealingOptions::default();
    options.temperatures = [f64::MIN_POSITIVE; 2];
    Annealing::new(space.clone(), options, seed).expect("its temperatures are above 0")
}

/// It starts warm enough to cross plateaus, at the cost of some resemblance, and wins that back as it cools.
pub(super) fn temperatures(
    space: &Space,
    seed: u64,
    mut fitness: impl FnMut(&Grid<State>) -> Score,
) -> [f64; 2] {
    let mut losses = Vec::new();
    let mut best = f64::NEG_INFINITY;
    climber(space, seed).run(SAMPLED_CHANGES, &mut |level| {
        let score = fitness(level);
        if let Some(fitness) = score.fitness() {
            losses.extend((fitness < best).then_some(best - fitness));
            best = best.max(fitness);
        }
        score
    });
    losses.sort_by(f64::total_cmp);
    let hot = losses.get(losses.len() * 3 / 4).map_or(0.0, |loss| HEAT * loss).clamp(1e-12, 1e12);
    [hot, hot * COOLING]
}

/// How far a short climb gets each way.
pub(super) fn range(
    space: &Space,
    seed: u64,
    mut feature: impl FnMut(&Grid<State>) -> Option<f64>,
) -> RangeInclusive<f64> {
    let [low, high] = [-1.0, 1.0].map(|way| {
        let mut search = climber(space, seed);
        search.run(CLIMBING_CHANGES, &mut |level| {
            feature(level).map_or(Score::invalid(1), |value| Score::valid(way * value))
        });
        search.best().and_then(|(_, score)| score.fitness()).map_or(0.0, |best| way * best)
    });
    if low < high { low..=high } else { low..=low + 1.0 }
}
