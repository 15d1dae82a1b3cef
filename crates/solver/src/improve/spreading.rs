//! Widens what stands on the ground, where constraints have kept a [growth](super::Growth) nearly blank.
//!
//! If there may be only one of something, such as an island or a cave, a free draw closes it within a block or two, and no
//! later block can begin another. So a second ground is wished for at its edge, again and again, as in Eden's growth model.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Improve, Judge};
use crate::{Rework, Solver, State};

/// A level is blank if less than this share of its cells differs from the ground, and less than a third of what the
/// weights would give. It is widened to about twice that.
const BLANK: f64 = 0.2;
/// The cells of a try, at least and at most. The innermost third are wished for.
const CELLS: [usize; 2] = [90, 600];
const CONTRADICTIONS: u64 = 8;
/// How many tries in a row may gain nothing.
const PATIENCE: usize = 60;

#[derive(Clone, Debug)]
pub(crate) struct Spreading {
    rng: Pcg64Mcg,
    /// The ground that fills the level, and the one that is to spread.
    grounds: [State; 2],
    /// Cells that may be at the edge of what has spread, the latest last.
    edge: Vec<usize>,
    /// How many cells differ from the first ground, and how many should.
    others: usize,
    wanted: usize,
    misses: usize,
}

impl Spreading {
    /// `None` unless the level of `solver` is blank. If it is wholly so, it spreads from the `first` cell.
    pub(crate) fn new(solver: &Solver, first: usize, seed: u64) -> Option<Self> {
        let &[ground, second, ..] = solver.recoverer.grounds() else { return None };
        let (level, weights) = (solver.level()?, solver.rules().weights());
        let due = 1.0 - weights[ground as usize] / weights.iter().sum::<f64>();
        let least = BLANK.min(due / 3.0) * level.len() as f64;
        let others = (0..level.len()).filter(|&cell| level[cell] != ground);
        let edge: Vec<usize> = [first].into_iter().chain(others).collect();
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let wanted = (least * rng.random_range(1.8..2.6)) as usize;
        let others = edge.len() - 1;
        ((others as f64) < least).then_some(Self {
            rng,
            grounds: [ground, second],
            edge,
            others,
            wanted,
            misses: 0,
        })
    }

    /// The latest are likelier, so that it has arms and bays, and is no disc.
    fn cell_at_edge(&mut self, solver: &Solver, level: &[State]) -> usize {
        loop {
            let back = libm::pow(self.rng.random(), 3.0) * self.edge.len() as f64;
            let place = self.edge.len() - 1 - back as usize;
            let cell = self.edge[place];
            let is_ground = |cell: usize| level[cell] == self.grounds[0];
            let is_at_edge = !is_ground(cell)
                && solver.topology().neighbours(cell).any(|(next, _)| is_ground(next));
            if is_at_edge || self.edge.len() == 1 {
                return cell;
            }
            self.edge.swap_remove(place);
        }
    }
}

impl Judge for Spreading {
    fn accepts(&mut self, solver: &Solver) -> bool {
        let (level, ground) = (solver.level().unwrap_or_default(), self.grounds[0]);
        let gained = solver.changes().filter(|&(_, old)| old == ground).count();
        let lost = solver.changes().filter(|&(cell, _)| level[cell] == ground).count();
        if gained > lost {
            self.others += gained - lost;
            self.misses = 0;
            self.edge.extend(solver.changes().map(|(cell, _)| cell));
        }
        gained > lost
    }
}

impl Improve for Spreading {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        let level = solver.level().unwrap_or_default();
        let middle = self.cell_at_edge(solver, level);
        let most = (level.len() / 8).clamp(CELLS[0], CELLS[1]);
        let cells = solver
            .topology()
            .around(middle, self.rng.random_range(CELLS[0] as u32..=most as u32) as usize);
        cells[..cells.len() / 3].iter().for_each(|&cell| _ = rework.wish(cell, [self.grounds[1]]));
        rework.open(cells).budget(CONTRADICTIONS);
        self.misses += 1;
        self.others < self.wanted && self.misses <= PATIENCE
    }

    fn progress(&self) -> f64 {
        (self.others as f64 / self.wanted as f64).min(1.0)
    }
}
