//! Local repair: forget a block of cells round a contradiction, and let them be decided again.
//!
//! Invariant: reopening only widens domains of a consistent wave, so the rules alone cannot make
//! the propagation that follows fail.

use crate::{engine::Engine, wave::Emptied};

#[derive(Clone, Debug)]
pub(crate) struct Repairer {
    /// How often trouble has recurred round each cell.
    heat: Vec<u32>,
    in_block: Vec<bool>,
    block: Vec<u32>,
    reopened: u64,
}

impl Repairer {
    pub(crate) fn new(cells: usize) -> Self {
        Self {
            heat: vec![0; cells],
            in_block: vec![false; cells],
            block: vec![0; cells],
            reopened: 0,
        }
    }

    pub(crate) fn reset(&mut self) {
        if std::mem::take(&mut self.reopened) > 0 {
            self.heat.fill(0);
        }
    }

    /// How many cells have been reopened since the last reset.
    pub(crate) fn reopened(&self) -> u64 {
        self.reopened
    }

    pub(crate) fn reopen_round(&mut self, engine: &mut Engine, at: usize) -> Result<(), Emptied> {
        let heat = self.heat[at].wrapping_add(1).max(1);
        // Recurrences 1, 2, 3, 4... get areas of about 1, 2, 1, 4..., so each size has an equal share of
        // the work. Growing at every one instead would soon reopen the whole level, again and again.
        let radius = 2 + 2 * (1usize << heat.trailing_zeros()).isqrt();
        let (inside, with_rim) = self.gather(engine, at, radius);
        for (place, &cell) in self.block[..with_rim].iter().enumerate().rev() {
            let cell = cell as usize;
            self.in_block[cell] = false;
            if place < inside {
                self.heat[cell] = self.heat[cell].max(heat);
                engine.reopen(cell);
            }
            engine.wave.enqueue(cell);
        }
        self.reopened += inside as u64;
        engine.propagate()
    }

    /// Lists the cells within `radius` steps of `at`, then those one step further, and says where
    /// each list ends.
    fn gather(&mut self, engine: &Engine, at: usize, radius: usize) -> (usize, usize) {
        self.block[0] = at as u32;
        self.in_block[at] = true;
        let (mut start, mut end) = (0, 1);
        for _ in 0..=radius {
            for place in std::mem::replace(&mut start, end)..start {
                for (next, _) in engine.topology().neighbours(self.block[place] as usize) {
                    if !std::mem::replace(&mut self.in_block[next], true) {
                        self.block[end] = next as u32;
                        end += 1;
                    }
                }
            }
        }
        (start, end)
    }
}
