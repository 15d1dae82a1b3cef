//! How a search moves among large levels: by reworking the solver's level, where a decode would make a whole one.

use std::{fmt, sync::Arc};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashSet;
use wavesmith_resemble::Guide;
use wavesmith_solver::{Recovery, Rework, Solver, State};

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
    rework: Rework,
}

impl Reworker {
    pub(crate) fn new(guide: Option<Guide>, items: Arc<[Option<usize>]>) -> Self {
        let mut rework = Rework::new();
        // A longer route is made by closing a short one, which is safe only if there is a long way round.
        rework.recovery(Recovery::Repair).open_twins(true).far_sighted(true);
        Self { focus: None, focused: Default::default(), guide, items, rework }
    }

    /// Makes the solver's level `genome`, and returns whether that is a level.
    pub(crate) fn load(&mut self, solver: &mut Solver, genome: &[State]) -> bool {
        if solver.level() != Some(genome) {
            solver.undo();
        }
        if solver.level() == Some(genome) {
            return true;
        }
        self.rework.clear().budget(0);
        differing(solver, genome).for_each(|cell| _ = self.rework.pin(cell, [genome[cell]]));
        solver.rework(&self.rework, 0).is_ok_and(|level| level == genome)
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
        self.load(solver, parent)
            && (0..TRIES).any(|_| {
                self.propose(solver, parent, rng);
                self.finish(solver, rng.random()) && solver.changes().len() > 0
            })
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
            .flat_map(|&(_, cell)| block(solver, cell, CELLS_A_FAULT).into_iter().rev());
        self.rework.clear().budget(4 * CONTRADICTIONS + faults.len() as u64);
        for cell in mutations.chain(changed).chain(margins.map(|cell| cell as usize)) {
            self.rework.wish(cell, [genome[cell]]);
        }
        self.finish(solver, seed)
    }

    fn propose(&mut self, solver: &Solver, level: &[State], rng: &mut Pcg64Mcg) {
        let size = CELLS[0] * libm::pow(CELLS[1] / CELLS[0], rng.random());
        let mut middle = rng.random_range(0..level.len());
        if let Some(&cell) = self.focused.1.get(rng.random_range(0..=2 * self.focused.1.len())) {
            let near = block(solver, cell, NEAR);
            middle =
                near[rng.random_range(0..near.len()).min(rng.random_range(0..near.len()))] as usize;
        }
        let mut cells = block(solver, middle, size as usize);
        let inner = cells.len().div_ceil(rng.random_range(2..6));
        self.rework.clear().budget(CONTRADICTIONS).open(cells.iter().map(|&cell| cell as usize));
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
                self.rework.wish(middle, (0..self.items.len() as State).filter(alike));
                cells.extend(block(solver, old, size as usize));
            }
            (4.., Some(guide)) => {
                guide.wish_for_patch(solver, &cells, inner, &mut self.rework, rng)
            }
            _ => {
                let others = (0..self.items.len() as State).filter(|&state| {
                    state != level[middle] && solver.rules().weights()[state as usize] > 0.0
                });
                self.rework.wish(middle, others);
            }
        }
        // The rest stays as it is, as far as it can.
        cells
            .into_iter()
            .rev()
            .for_each(|cell| _ = self.rework.wish(cell as usize, [level[cell as usize]]));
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

    fn finish(&self, solver: &mut Solver, seed: u64) -> bool {
        solver.start_rework(&self.rework, seed);
        match &self.guide {
            Some(guide) => guide.finish(solver).is_ok(),
            None => solver.step(u64::MAX).is_ok(),
        }
    }
}

fn differing<'a>(solver: &'a Solver, genome: &'a [State]) -> impl Iterator<Item = usize> + 'a {
    (0..genome.len()).filter(|&cell| solver.level().is_none_or(|level| level[cell] != genome[cell]))
}

/// Up to `most` cells, from `middle` outwards.
fn block(solver: &Solver, middle: usize, most: usize) -> Vec<u32> {
    let mut cells = vec![middle as u32];
    let mut listed = FxHashSet::from_iter([middle]);
    let mut place = 0;
    while let Some(&cell) = cells.get(place).filter(|_| cells.len() < most) {
        place += 1;
        let neighbours = solver.topology().neighbours(cell as usize).map(|(next, _)| next);
        cells.extend(neighbours.filter(|&next| listed.insert(next)).map(|next| next as u32));
    }
    cells
}
