//! Resemblance with no sample: pulls the shares of a tileset's tiles toward their weights.
//!
//! The solver draws by weight only among what still fits, so tiles that fit easily take over. Each move
//! here reworks a small region with weights that make up for that, and keeps it if the shares are nearer.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_solver::{Improve, Judge, Rework, Solver, State, constraint::Domains};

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

struct Shares<'a> {
    kinds: &'a Kinds,
    /// By kind: how many cells it should have, and how many it has.
    expected: Vec<f64>,
    counts: Vec<f64>,
    is_open: &'a dyn Fn(usize) -> bool,
    rng: Pcg64Mcg,
    region: Flood,
    /// How many cells it has reworked, and how many it may.
    reworked: f64,
    allowance: f64,
}

pub(crate) fn improve(
    kinds: &Kinds,
    solver: &mut Solver,
    Run { scope, effort, seed, keep_going, .. }: Run,
) -> Result<(), Stopped> {
    let cells = solver.topology().cells();
    let weight = |kind: Window| if kind < FIRST_KIND { 0.0 } else { kinds.weight(kind) };
    let heaviest = (0..kinds.end()).map(weight).fold(f64::MIN_POSITIVE, f64::max);
    let total = (0..kinds.end()).map(|kind| weight(kind) / heaviest).sum::<f64>().max(1.0);
    let mut shares = Shares {
        kinds,
        expected: (0..kinds.end())
            .map(|kind| weight(kind) / heaviest / total * cells as f64)
            .collect(),
        counts: vec![0.0; kinds.end() as usize],
        is_open: if let Scope::Region { is_open, .. } = scope { is_open } else { &|_| true },
        rng: Pcg64Mcg::seed_from_u64(!seed),
        region: Flood::new(cells),
        reworked: 0.0,
        allowance: effort * PASSES * cells as f64,
    };
    solver.level().unwrap_or_default().iter().for_each(|&state| _ = shares.add(state, 1.0));
    solver.improve(&mut shares, seed, keep_going).map_err(|_| Stopped)
}

impl Shares<'_> {
    /// Below 1 for a kind that the level has too much of.
    fn shortage(&self, kind: Window) -> f64 {
        (self.expected[kind as usize] + 0.5) / (self.counts[kind as usize] + 0.5)
    }

    /// Returns the gain in Σ√(expected·count).
    fn add(&mut self, state: State, cells: f64) -> f64 {
        let kind = self.kinds.of(state) as usize;
        let before = self.counts[kind].sqrt();
        self.counts[kind] += cells;
        self.expected[kind].sqrt() * (self.counts[kind].sqrt() - before)
    }

    /// Counts the latest rework in, or with a `sign` of -1 out again, and returns the gain.
    fn recount(&mut self, solver: &Solver, sign: f64) -> f64 {
        let level = solver.level().unwrap_or_default();
        solver.changes().map(|(cell, old)| self.add(old, -sign) + self.add(level[cell], sign)).sum()
    }
}

impl Judge for Shares<'_> {
    fn steer(&mut self, _: &Domains, _: usize, states: &[State], weights: &mut [f64]) {
        for (&state, weight) in states.iter().zip(weights) {
            let shortage = self.shortage(self.kinds.of(state));
            *weight *= shortage * shortage;
        }
    }

    fn accepts(&mut self, solver: &Solver) -> bool {
        let is_nearer = self.recount(solver, 1.0) > 0.0;
        if !is_nearer {
            self.recount(solver, -1.0);
        }
        is_nearer
    }
}

impl Improve for Shares<'_> {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        let Self { kinds, rng, region, .. } = self;
        region.cells.clear();
        while region.cells.is_empty() {
            if self.reworked >= self.allowance {
                return false;
            }
            region.start([rng.random_range(0..solver.topology().cells() as u32)]);
            for _ in 0..rng.random_range(1..=MAX_RADIUS as u32) {
                region.spread(solver.topology(), usize::from(region.cells.len() < MAX_CELLS));
            }
            region.cells.truncate(2 * MAX_CELLS);
            self.reworked += region.cells.len() as f64;
            region.cells.retain(|&cell| (self.is_open)(cell as usize));
        }
        rework
            .open(region.cells.iter().map(|&cell| cell as usize))
            .open_twins(true)
            .budget(CONTRADICTIONS);
        let rivals = [(); 3].map(|()| rng.random_range(FIRST_KIND..kinds.end()));
        let drawn = rivals.into_iter().filter(|&kind| self.kinds.weight(kind) > 0.0);
        let scarcest = drawn.max_by(|&a, &b| self.shortage(a).total_cmp(&self.shortage(b)));
        rework.wish(
            self.region.cells[0] as usize,
            scarcest.into_iter().flat_map(|kind| self.kinds.states(kind)),
        );
        true
    }

    fn progress(&self) -> f64 {
        (self.reworked / self.allowance).min(1.0)
    }
}
