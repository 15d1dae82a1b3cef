//! Works on the last seams of a draft, since the solver may wipe out a hundred cells to mend one.
//!
//! No single patch is an improvement there, or the draft would have found it. So a seam costs more for each time that
//! it survives, as in Morris's breakout method. That pushes it along, until it meets its opposite or the level's edge.

use wavesmith_tuning::Heuristic;

use crate::{
    Stopped,
    search::{Search, Stage},
};

/// The blocks take turns, since a seam may be pushed from one into another.
const ROUNDS: usize = 8;
/// How many patches are tried on a seam in turn, and the largest.
const TRIES: usize = 12;
const RADIUS: usize = 5;
/// What that adds to its cost, if none has mended it.
const PENALTY: f32 = 5.0;
/// Looking at so many cells for seams is a unit of work.
const CELLS_A_UNIT: u64 = 8;

impl Search<'_> {
    pub(crate) fn heal(&mut self, share: f64) -> Result<(), Stopped> {
        for _ in 0..ROUNDS {
            for block in 0..self.stage.layout.blocks.cells.len() {
                self.heal_block(block, share / ROUNDS as f64)?;
            }
        }
        self.tally.penalties.fill(0.0);
        Ok(())
    }

    /// Ends early once `block` has no seam.
    fn heal_block(&mut self, block: usize, share: f64) -> Result<(), Stopped> {
        let cells = &self.stage.layout.blocks.cells[block];
        let mut seams = Vec::new();
        self.spend_while(block, share, |search| {
            if seams.is_empty() {
                seams.extend(cells.iter().filter(|&&cell| search.tally.is_seam(cell)));
                search.work += cells.len() as u64 / CELLS_A_UNIT;
            }
            Ok(seams.pop().inspect(|&seam| search.push(seam)).is_some())
        })
    }

    /// Tries to lead whatever breaks off at `seam` straight on to the level's edge. Pushed there a patch at a time, the
    /// road of a [fringe](crate::fringe) would seldom arrive before its town was worn away.
    fn draw_out(&mut self, seam: u32) {
        let Stage { kinds, links, .. } = self.stage;
        for (end, side) in
            [(seam, 0), (links.step(seam, 0), 1), (seam, 2), (links.step(seam, 2), 3)]
        {
            let [kind, next] = [end, links.step(end, side)].map(|cell| self.tally.window(cell, 0));
            if !kinds.may_meet(kind, side, next) {
                self.patch.prolong(kinds, &self.tally, end, side);
                self.work += self.patch.len() as u64;
                self.lay_patch(0.0);
            }
        }
    }

    fn push(&mut self, seam: u32) {
        if self.stage.atlas.pulls.is_some() && self.uses(Heuristic::Fringe) {
            self.draw_out(seam);
        }
        self.chooser.target = Some(seam);
        for _ in 0..TRIES {
            if self.tally.is_seam(seam) {
                self.paste(RADIUS, 0.0);
            }
        }
        self.chooser.target = None;
        if self.tally.is_seam(seam) {
            self.tally.penalties[seam as usize] += PENALTY;
        }
    }
}
