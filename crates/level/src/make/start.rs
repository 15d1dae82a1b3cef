//! What a search to resemble the samples starts from, where an ordinary solve would be too slow or too poor.

use wavesmith_grid::{Grid, Wrap};
use wavesmith_resemble::{Run, Scope};
use wavesmith_solver::{Quilt, Recovery, Rework, Solver, State, Stats};
use wavesmith_tuning::Heuristic;

use super::{Resembling, Watch};

/// Patterns of most small periods can wrap round it. It is not the side of a block, so no two blocks begin alike.
const SIDE: usize = 72;
/// What it lacks, the whole level lacks. So it gets this share of the level's work, up to so many times the usual effort.
const WORK_SHARE: f64 = 0.08;
const MOST_FACTOR: f64 = 9.0;
/// With less it lacks most of what the samples show, which may be unable to wrap, and so would the blocks that meet it.
const LEAST_LIKENESS: f32 = 0.5;
/// With more, the heaviest state is no ground, and an ordinary solve does better.
const PLAIN_CONTRADICTIONS: u64 = 1000;

/// A small level that wraps and resembles the samples, to repeat over a `quilt` of so many `cells`, with the work of its
/// first solve. It takes at most half of the time, so that enough is left to make a valid level of it.
pub(super) fn periodic(
    quilt: &Quilt,
    cells: usize,
    Resembling { resemblance, effort, .. }: &Resembling,
    seed: u64,
    watch: &mut Watch,
) -> Option<(Grid<State>, Stats)> {
    let [x, y] = resemblance.target.layers()?.map(|is_layered| !is_layered);
    let mut solver = quilt.swatch(SIDE, Wrap { x, y })?;
    let mut is_cut_short = false;
    let mut keep_going = || {
        is_cut_short |= !(watch.advances(0.0) && watch.has_left(watch.elapsed()));
        !is_cut_short
    };
    match solver.tuning().uses(Heuristic::PlainStart) {
        true => start_plain(&mut solver, seed),
        false => solver.start(seed),
    }
    solver.finish_while(&mut keep_going).ok()?;
    let stats = solver.stats();
    let (size, _) = solver.topology().as_grid()?;
    let effort = effort * (WORK_SHARE * cells as f64 / size.area() as f64).clamp(1.0, MOST_FACTOR);
    let run = Run {
        scope: Scope::Periodic,
        size,
        layer: None,
        effort,
        seed,
        keep_going: &mut |_| keep_going(),
    };
    let likeness = resemblance.target.improve(&mut solver, run);
    let states = Grid::from_vec(size, solver.level()?.to_vec())?;
    (likeness.is_ok_and(|likeness| likeness >= Some(LEAST_LIKENESS)) || is_cut_short)
        .then_some((states, stats))
}

/// Begins to lay the heaviest state wherever it fits. Rigid rules are slow to solve freely, and the search
/// needs only some valid level to start from.
pub(super) fn start_plain(solver: &mut Solver, seed: u64) {
    let weights = solver.rules().weights();
    let most = weights.iter().copied().fold(0.0, f64::max);
    // The turned copies of a ground weigh the same, and each may lead to other levels.
    let heaviest: Vec<usize> = (0..weights.len()).filter(|&state| weights[state] == most).collect();
    let ground = heaviest[(seed % heaviest.len() as u64) as usize] as State;
    let mut rework = Rework::new();
    rework.recovery(Recovery::Repair).budget(PLAIN_CONTRADICTIONS);
    for cell in 0..solver.topology().cells() {
        rework.wish(cell, [ground]);
    }
    solver.start(seed);
    solver.start_rework(&rework, seed);
}
