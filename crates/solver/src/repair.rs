//! Local repair: forget a block of cells round a contradiction, and let them be decided again.
//!
//! Some trouble cannot be mended where it is, as when one more river enters a hole than leaves it. Each repair only
//! moves it, until it meets its opposite or an edge. By chance that takes very long, so such repairs all drift one way.
//!
//! Invariant: reopening only widens domains of a consistent wave, so the rules alone cannot make
//! the propagation that follows fail.

use crate::{Topology, engine::Engine, links::Links, region::Region};

/// Trouble that has recurred more often drifts.
const STUBBORN: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Repairer {
    /// How often trouble has recurred round each cell.
    heat: Vec<u32>,
    is_hot: bool,
    in_block: Vec<bool>,
    block: Vec<u32>,
    /// How many cells it has reopened.
    pub(crate) reopened: u64,
}

impl Repairer {
    pub(crate) fn new(cells: usize) -> Self {
        Self {
            heat: vec![0; cells],
            is_hot: false,
            in_block: vec![false; cells],
            block: vec![0; cells],
            reopened: 0,
        }
    }

    /// A solver that never repairs has no tables, until a rework asks it to.
    pub(crate) fn make_room(&mut self, cells: usize) {
        if self.heat.len() < cells {
            *self = Self::new(cells);
        }
    }

    /// Forgets where the trouble was.
    pub(crate) fn cool(&mut self, region: &Region) {
        if std::mem::take(&mut self.is_hot) {
            match region.cells() {
                Some(cells) => cells.iter().for_each(|&cell| self.heat[cell as usize] = 0),
                None => self.heat.fill(0),
            }
        }
    }

    /// Leaves the wave to be propagated.
    pub(crate) fn reopen_round(&mut self, engine: &mut Engine, at: usize) {
        let heat = self.heat[at].wrapping_add(1).max(1);
        // Recurrences 1, 2, 3, 4... get areas of about 1, 2, 1, 4..., so each size has an equal
        // share of the work. Growing at every one would soon reopen the whole level, again and again.
        let radius = 2 + 2 * (1usize << heat.trailing_zeros()).isqrt();
        let drifts = heat > STUBBORN && !engine.region.is_active();
        let middle = if drifts { downstream(engine.topology(), at, radius * 3 / 4) } else { at };
        let (inside, with_rim) = self.gather(engine, middle, radius);
        for (place, &cell) in self.block[..with_rim].iter().enumerate().rev() {
            let cell = cell as usize;
            self.in_block[cell] = false;
            if place < inside && engine.region.contains(cell) {
                self.heat[cell] = self.heat[cell].max(heat);
                engine.reopen(cell);
            }
            engine.wave.enqueue(cell);
        }
        self.is_hot = true;
        self.reopened += inside as u64;
    }

    /// Lists the cells within `radius` steps of `at` or its twins, then those one step further, and
    /// says where each list ends.
    fn gather(&mut self, engine: &Engine, at: usize, radius: usize) -> (usize, usize) {
        let mut start = 0;
        let mut end = 0;
        self.add(at, &mut end);
        for constraint in &engine.constraints {
            let listed = end;
            for place in 0..listed {
                if let Some(twin) = constraint.twin(self.block[place] as usize) {
                    self.add(twin, &mut end);
                }
            }
        }
        for _ in 0..=radius {
            for place in std::mem::replace(&mut start, end)..start {
                for (next, _) in engine.topology().neighbours(self.block[place] as usize) {
                    self.add(next, &mut end);
                }
            }
        }
        (start, end)
    }

    fn add(&mut self, cell: usize, end: &mut usize) {
        if !std::mem::replace(&mut self.in_block[cell], true) {
            self.block[*end] = cell as u32;
            *end += 1;
        }
    }
}

/// The cell that is up to so many `steps` from `cell`, along each axis in turn. A graph has no such way.
fn downstream(topology: &Topology, cell: usize, steps: usize) -> usize {
    let Links::Regular { .. } = topology.links() else { return cell };
    let step = |cell: usize, side: usize| {
        let mut neighbours = topology.neighbours(cell);
        neighbours.find(|(_, relation)| relation.index() == side).map_or(cell, |(next, _)| next)
    };
    [2, 0].into_iter().cycle().take(steps).fold(cell, step)
}
