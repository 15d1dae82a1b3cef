//! A glance at what a patch would gain. Most patches gain far too little, and counting one costs several times as much.
//!
//! It takes each small window of the patch at its present worth, looks only for plain breaks along the rim, and leaves
//! the larger windows to hope.

use wavesmith_tuning::Heuristic;

use crate::{patch::Pair, search::Search};

/// What the larger windows may add for each cell that changes, and what a patch of any size is forgiven.
const HOPE: f32 = 0.15;
const SLACK: f32 = 3.0;
/// For a neighbour that is not as in the sample, so that the windows across are likely to be novel.
const RIM_COST: f32 = 0.15;
/// Looking at so many cells is a unit of work.
const CELLS_A_UNIT: u64 = 3;

impl Search<'_> {
    /// Whether the patch may gain the `least`.
    pub(crate) fn passes_screening(&mut self, least: f32) -> bool {
        if !self.solver.tuning().allows(Heuristic::Screening) {
            return true;
        }
        self.work += self.patch.len() as u64 / CELLS_A_UNIT;
        let gain: f32 = self.patch.pairs().iter().map(|&pair| self.glance(pair)).sum();
        gain + SLACK >= least || !self.uses(Heuristic::Screening)
    }

    #[inline]
    fn glance(&self, pair: Pair) -> f32 {
        let Self { stage, tally, patch, .. } = self;
        let new = &stage.atlas.windows[pair.source as usize];
        if new[0] == tally.window(pair.cell, 0) {
            return 0.0;
        }
        let mut gain = HOPE + tally.margin(pair.cell, [new[0], new[1]]);
        for side in 0..stage.links.sides() {
            let cell = stage.links.step(pair.cell, side);
            if patch.is_beside(cell) {
                let (kind, source) =
                    (tally.window(cell, 0), stage.atlas.links.step(pair.source, side));
                if kind != stage.atlas.kind(source) {
                    let is_broken = !stage.kinds.may_meet(new[0], side, kind);
                    gain -= RIM_COST + f32::from(is_broken) * tally.unlawful_cost;
                }
            }
            // The patch may mend a seam that starts there.
            gain += f32::from(side & 1 == 1 && tally.is_seam(cell) && patch.is_beside(cell))
                * tally.unlawful_cost;
        }
        gain
    }
}
