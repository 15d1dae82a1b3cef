//! Clears away the things that the level's edge cuts, which the solver leaves where it mends a draft.
//!
//! This is no constraint, so that a designer can still pin or paint half a house, or load a level that has one.

use wavesmith_solver::State;

use crate::{Stopped, search::Search};

/// How far round a cut the level is solved afresh at each try. As far again, it would rather stay as it is.
const RADII: [usize; 8] = [1, 2, 3, 4, 6, 8, 11, 15];
const CONTRADICTIONS: u64 = 16;

impl Search<'_> {
    pub(crate) fn trim(&mut self) -> Result<(), Stopped> {
        let layout = &self.stage.layout;
        let cells = || layout.blocks.cells[..layout.kept_blocks].iter().flatten().copied();
        for radius in RADII {
            for cell in cells() {
                if self.stage.preference.cuts_thing(cell, self.tally.window(cell, 0))
                    && !self.solver.is_fixed(cell as usize)
                {
                    self.propose_trim(cell, radius);
                    self.attempt(|_| true, |_| 0.0)?;
                }
            }
        }
        Ok(())
    }

    fn propose_trim(&mut self, cut: u32, radius: usize) {
        let (stage, level) = (self.stage, self.solver.level().unwrap_or_default());
        self.region.start([cut]);
        self.region.spread(self.solver.topology(), radius);
        let free = self.region.cells.len();
        self.region.spread(self.solver.topology(), radius);
        self.rework.clear().budget(CONTRADICTIONS);
        for (place, &cell) in self
            .region
            .cells
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, cell)| stage.layout.is_open(**cell))
        {
            let is_whole =
                |&state: &State| !stage.preference.cuts_thing(cell, stage.kinds.of(state));
            let old = level[cell as usize];
            // Another thing that is cut has its own turn.
            if stage.layout.edges[cell as usize] != 0 && (cell == cut || is_whole(&old)) {
                self.rework.pin(
                    cell as usize,
                    (0..self.solver.rules().states() as State).filter(is_whole),
                );
            }
            self.rework.wish(cell as usize, (place >= free).then_some(old));
        }
    }
}
