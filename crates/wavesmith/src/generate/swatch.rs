//! What a search to resemble the samples starts from, where an ordinary solve would be too slow or too poor.

use wavesmith_grid::Grid;
use wavesmith_solver::{Quilt, Recovery, Rework, Solver, State, Stats};
use wavesmith_tuning::Heuristic;

use super::{resembling::Resembling, watch::Watch};

/// Patterns of most small periods can wrap round it. It is not the side of a piece, so no two pieces begin alike.
const SIDE: usize = 72;
/// What it lacks, the whole level lacks. So it gets this share of the level's work, up to so many times the usual effort.
const WORK_SHARE: f64 = 0.08;
const MOST_FACTOR: f64 = 9.0;
/// With more, the heaviest state is no ground, and an ordinary solve does better.
const STAND_IN_CONTRADICTIONS: u64 = 1000;

/// A small level that wraps and resembles the samples, to back a quilt with.
pub(super) struct Swatch {
    pub(super) states: Grid<State>,
    /// Of its first solve.
    pub(super) stats: Stats,
}

impl Swatch {
    /// For a `quilt` of so many `cells`. It takes at most half of the time, so that there is enough left to sew a valid level.
    pub(super) fn new(
        quilt: &Quilt,
        cells: usize,
        Resembling { target, effort, .. }: &Resembling,
        seed: u64,
        watch: &mut Watch,
    ) -> Option<Self> {
        let mut solver = quilt.swatch(SIDE, target.swatch_wrap()?)?;
        let mut is_cut_short = false;
        let mut keep_going = || {
            is_cut_short |= !(watch.advances(0.0) && watch.has_left(watch.elapsed()));
            !is_cut_short
        };
        match solver.tuning().uses(Heuristic::PlainStart) {
            true => start_stand_in(&mut solver, seed),
            false => solver.start(seed),
        }
        solver.finish_while(&mut keep_going).ok()?;
        let stats = solver.stats();
        let (size, _) = solver.topology().as_grid()?;
        let effort =
            effort * (WORK_SHARE * cells as f64 / size.area() as f64).clamp(1.0, MOST_FACTOR);
        let is_useful = target.improve_swatch(&mut solver, effort, seed, keep_going);
        let states = Grid::from_vec(size, solver.level()?.to_vec())?;
        (is_useful || is_cut_short).then_some(Self { states, stats })
    }
}

/// Begins to lay the heaviest state wherever it fits. Rigid rules are slow to solve freely, and the search
/// needs only some valid level to start from.
pub(super) fn start_stand_in(solver: &mut Solver, seed: u64) {
    let weights = solver.rules().weights();
    let most = weights.iter().copied().fold(0.0, f64::max);
    // The turned copies of a ground weigh the same, and each may lead to other levels.
    let heaviest: Vec<usize> = (0..weights.len()).filter(|&state| weights[state] == most).collect();
    let ground = heaviest[(seed % heaviest.len() as u64) as usize] as State;
    let mut rework = Rework::new();
    rework.recovery(Recovery::Repair).budget(STAND_IN_CONTRADICTIONS);
    for cell in 0..solver.topology().cells() {
        rework.wish(cell, [ground]);
    }
    solver.start(seed);
    solver.start_rework(&rework, seed);
}
