//! How a search moves among large levels: by reworking the solver's level, where a decode would make a whole one.

use std::{fmt, sync::Arc};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use wavesmith_resemble::Guide;
use wavesmith_solver::{Improve, Judge, Recovery, Rework, Solver, State, constraint::Domains};

/// A change opens from so many cells to so many, with small numbers as likely as large ones.
const CELLS: [f64; 2] = [5.0, 260.0];
/// A change that is aimed at a cell has its middle in so many round it.
const NEAR: usize = 13;
const CONTRADICTIONS: u64 = 5;
/// How many reworks are tried for one that changes anything.
const TRIES: usize = 12;
/// A genome is mended in so many cells round each that breaks a rule.
const CELLS_A_FAULT: usize = 60;

/// Tells the cells of a level that matter most.
#[derive(Clone)]
pub(crate) struct Focus(pub(crate) Arc<Finder>);

type Finder = dyn Fn(&[State]) -> Vec<usize> + Send + Sync;

impl fmt::Debug for Focus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Focus")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Reworker {
    pub(crate) focus: Option<Focus>,
    /// The latest parent, and its cells that matter most.
    focused: (Vec<State>, Vec<usize>),
    guide: Option<Guide>,
    /// By state.
    items: Arc<[Option<usize>]>,
}

impl Reworker {
    pub(crate) fn new(guide: Option<Guide>, items: Arc<[Option<usize>]>) -> Self {
        Self { focus: None, focused: Default::default(), guide, items }
    }

    /// Makes the solver's level `genome`, and returns whether that is a level.
    pub(crate) fn load(&mut self, solver: &mut Solver, genome: &[State]) -> bool {
        if solver.level() != Some(genome) {
            solver.undo();
        }
        solver.level() == Some(genome) || solver.load(genome).is_ok()
    }

    /// Makes the solver's level one that differs from `parent` in one place, and returns whether it could.
    pub(crate) fn vary(
        &mut self,
        solver: &mut Solver,
        parent: &[State],
        rng: &mut Pcg64Mcg,
    ) -> bool {
        if let Some(Focus(find)) = self.focus.as_ref().filter(|_| self.focused.0 != parent) {
            self.focused = (parent.to_vec(), find(parent));
        }
        let is_loaded = self.load(solver, parent);
        let seed = rng.random();
        let mut variation = Variation { reworker: self, rng, tries: 0, has_changed: false };
        is_loaded && solver.improve(&mut variation, seed, |_| true).is_ok() && variation.has_changed
    }

    /// Makes the solver's level as like `genome` as the rules allow, and returns whether it could.
    pub(crate) fn decode(&mut self, solver: &mut Solver, genome: &[State], seed: u64) -> bool {
        let broken = |cell: usize| {
            let neighbours = solver.topology().neighbours(cell);
            neighbours
                .filter(|&(next, side)| !solver.rules().allows(genome[cell], side, genome[next]))
                .count()
        };
        let changed: Vec<usize> = differing(solver, genome).collect();
        let mut faults: Vec<(usize, usize)> =
            changed.iter().map(|&cell| (broken(cell), cell)).filter(|fault| fault.0 > 0).collect();
        // A gene that fits none of its neighbours is a mutation, and is granted first, or it never would be.
        faults.sort_by(|a, b| b.cmp(a));
        let mutations = faults.iter().take_while(|fault| fault.0 > 2).map(|fault| fault.1);
        let margins = faults
            .iter()
            .flat_map(|&(_, cell)| solver.topology().around(cell, CELLS_A_FAULT).into_iter().rev());
        let mut rework = Rework::new();
        wide(&mut rework).budget(4 * CONTRADICTIONS + faults.len() as u64);
        for cell in mutations.chain(changed).chain(margins) {
            rework.wish(cell, [genome[cell]]);
        }
        solver.try_rework(&rework, seed, self, || true).is_ok()
    }

    fn propose(&self, solver: &Solver, rework: &mut Rework, rng: &mut Pcg64Mcg) {
        let level = solver.level().unwrap_or_default();
        let size = CELLS[0] * libm::pow(CELLS[1] / CELLS[0], rng.random());
        let mut middle = rng.random_range(0..level.len());
        if let Some(&cell) = self.focused.1.get(rng.random_range(0..=2 * self.focused.1.len())) {
            let near = solver.topology().around(cell, NEAR);
            middle = near[rng.random_range(0..near.len()).min(rng.random_range(0..near.len()))];
        }
        let mut cells = solver.topology().around(middle, size as usize);
        let inner = cells.len().div_ceil(rng.random_range(2..6));
        wide(rework).budget(CONTRADICTIONS).open(cells.iter().copied());
        match (rng.random_range(0..8), &self.guide) {
            // Whatever the solver draws.
            (0, _) => cells.truncate(0),
            (1, _) if let Some(old) = self.rarity(solver, level, rng) => {
                let item = self.items[level[old] as usize];
                let alike = |&state: &State| {
                    if item.is_some() {
                        self.items[state as usize] == item
                    } else {
                        state == level[old]
                    }
                };
                rework.wish(middle, (0..self.items.len() as State).filter(alike));
                cells.extend(solver.topology().around(old, size as usize));
            }
            (4.., Some(guide)) => guide.wish_for_patch(solver, &cells, inner, rework, rng),
            _ => {
                let others = (0..self.items.len() as State).filter(|&state| {
                    state != level[middle] && solver.rules().weights()[state as usize] > 0.0
                });
                rework.wish(middle, others);
            }
        }
        // The rest stays as it is, as far as it can.
        cells.into_iter().rev().for_each(|cell| _ = rework.wish(cell, [level[cell]]));
    }

    /// A cell with an item, or else with a state that no other has. A count may allow that to move, but not to go.
    fn rarity(&self, solver: &Solver, level: &[State], rng: &mut Pcg64Mcg) -> Option<usize> {
        let mut counts = vec![0u32; self.items.len()];
        level.iter().for_each(|&state| counts[state as usize] += 1);
        let those = |is_rare: &dyn Fn(usize) -> bool| -> Vec<usize> {
            (0..level.len())
                .filter(|&cell| is_rare(level[cell] as usize) && !solver.is_fixed(cell))
                .collect()
        };
        let items = those(&|state| self.items[state].is_some());
        let cells = if items.is_empty() { those(&|state| counts[state] == 1) } else { items };
        cells.get(rng.random_range(0..cells.len().max(1))).copied()
    }
}

fn differing<'a>(solver: &'a Solver, genome: &'a [State]) -> impl Iterator<Item = usize> + 'a {
    (0..genome.len()).filter(|&cell| solver.level().is_none_or(|level| level[cell] != genome[cell]))
}

/// A longer route is made by closing a short one, which is safe only if there is a long way round.
fn wide(rework: &mut Rework) -> &mut Rework {
    rework.recovery(Recovery::Repair).open_twins(true).far_sighted(true)
}

impl Judge for Reworker {
    fn steer(&mut self, wave: &Domains, cell: usize, states: &[State], weights: &mut [f64]) {
        self.guide.iter().for_each(|guide| guide.steer(wave, cell, states, weights));
    }
}

/// The search for one change.
struct Variation<'a> {
    reworker: &'a mut Reworker,
    rng: &'a mut Pcg64Mcg,
    tries: usize,
    has_changed: bool,
}

impl Judge for Variation<'_> {
    fn steer(&mut self, wave: &Domains, cell: usize, states: &[State], weights: &mut [f64]) {
        self.reworker.steer(wave, cell, states, weights);
    }

    fn accepts(&mut self, solver: &Solver) -> bool {
        self.has_changed = solver.changes().len() > 0;
        self.has_changed
    }
}

impl Improve for Variation<'_> {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        let goes_on = !self.has_changed && self.tries < TRIES;
        if goes_on {
            self.tries += 1;
            self.reworker.propose(solver, rework, self.rng);
        }
        goes_on
    }
}
