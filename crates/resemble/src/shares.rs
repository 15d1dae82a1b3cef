//! Target with no sample: pulls the shares of a tileset's tiles toward their weights.
//!
//! The solver draws by weight only among what still fits, so tiles that fit easily take over. Each move
//! here reworks a small region with weights that make up for that, and keeps it if the shares are nearer.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_solver::{Rework, Solver, State, constraint::Domains};

use crate::{
    Run, Scope, Stopped,
    kinds::{FIRST_KIND, Kinds, Window},
    marks::Flood,
};

/// How often each cell is reworked at an effort of 1.
const PASSES: f64 = 30.0;
const MAX_RADIUS: usize = 5;
const MAX_CELLS: usize = 100;
const CONTRADICTIONS: u64 = 10;

/// By kind: how many cells it should have, and how many it has.
struct Shares {
    expected: Vec<f64>,
    counts: Vec<f64>,
}

impl Shares {
    /// Below 1 for a kind that the level has too much of.
    fn shortage(&self, kind: Window) -> f64 {
        (self.expected[kind as usize] + 0.5) / (self.counts[kind as usize] + 0.5)
    }

    /// Returns the gain in Σ√(expected·count).
    fn add(&mut self, kind: Window, cells: f64) -> f64 {
        let count = &mut self.counts[kind as usize];
        let before = count.sqrt();
        *count += cells;
        self.expected[kind as usize].sqrt() * (count.sqrt() - before)
    }
}

pub(crate) fn improve(
    kinds: &Kinds,
    solver: &mut Solver,
    Run { scope, effort, seed, keep_going, .. }: Run,
) -> Result<(), Stopped> {
    let is_open = |cell: usize| match scope {
        Scope::Region { is_open, .. } => is_open(cell),
        _ => true,
    };
    let cells = solver.topology().cells();
    let weight = |kind: Window| if kind < FIRST_KIND { 0.0 } else { kinds.weight(kind) };
    let heaviest = (0..kinds.end()).map(weight).fold(f64::MIN_POSITIVE, f64::max);
    let total = (0..kinds.end()).map(|kind| weight(kind) / heaviest).sum::<f64>().max(1.0);
    let expected =
        (0..kinds.end()).map(|kind| weight(kind) / heaviest / total * cells as f64).collect();
    let mut shares = Shares { expected, counts: vec![0.0; kinds.end() as usize] };
    solver
        .level()
        .unwrap_or_default()
        .iter()
        .for_each(|&state| _ = shares.add(kinds.of(state), 1.0));

    let mut rng = Pcg64Mcg::seed_from_u64(!seed);
    let mut region = Flood::new(cells);
    let mut rework = Rework::new();
    rework.open_twins(true).budget(CONTRADICTIONS);
    let allowance = effort * PASSES * cells as f64;
    let mut reworked = 0.0;
    while reworked < allowance {
        if !keep_going(reworked / allowance) {
            return Err(Stopped);
        }
        region.start([rng.random_range(0..cells as u32)]);
        for _ in 0..rng.random_range(1..=MAX_RADIUS as u32) {
            region.spread(solver.topology(), usize::from(region.cells.len() < MAX_CELLS));
        }
        region.cells.truncate(2 * MAX_CELLS);
        reworked += region.cells.len() as f64;
        region.cells.retain(|&cell| is_open(cell as usize));
        if region.cells.is_empty() {
            continue;
        }
        rework.clear().open(region.cells.iter().map(|&cell| cell as usize));
        let rivals = [(); 3].map(|()| rng.random_range(FIRST_KIND..kinds.end()));
        let scarcest = rivals
            .into_iter()
            .filter(|&kind| weight(kind) > 0.0)
            .max_by(|&a, &b| shares.shortage(a).total_cmp(&shares.shortage(b)));
        rework.wish(
            region.cells[0] as usize,
            scarcest.into_iter().flat_map(|kind| kinds.states(kind)),
        );
        solver.start_rework(&rework, rng.random());
        let steer = |_: &Domains, _: usize, states: &[State], weights: &mut [f64]| {
            for (&state, weight) in states.iter().zip(weights) {
                *weight *= shares.shortage(kinds.of(state)) * shares.shortage(kinds.of(state));
            }
        };
        if solver.step_steered(u64::MAX, steer).is_ok()
            && recount(&mut shares, kinds, solver, 1.0) <= 0.0
        {
            recount(&mut shares, kinds, solver, -1.0);
            solver.undo();
        }
    }
    Ok(())
}

/// Counts the latest rework in, or with a `sign` of -1 out again, and returns the gain.
fn recount(shares: &mut Shares, kinds: &Kinds, solver: &Solver, sign: f64) -> f64 {
    let level = solver.level().unwrap_or_default();
    let change = |(cell, old): (usize, State)| {
        shares.add(kinds.of(old), -sign) + shares.add(kinds.of(level[cell]), sign)
    };
    solver.changes().map(change).sum()
}
