//! Drafts: patches are pasted with no solver, at a rising price for breaking the rules, and the result is
//! then [realised](crate::realising).

use wavesmith_tuning::Heuristic;

use crate::{Stopped, search::Search, tally::Merits};

const ROUNDS: usize = 16;
/// At the start. It falls to 0.
const TEMPERATURE: f32 = 7.0;
/// The price of a window that breaks the rules, at the start and at the end.
const PRICES: [f32; 2] = [0.5, 7.0];
/// The largest patches at the start and at the end.
const RADII: [f32; 2] = [12.0, 4.0];

/// The share of a draft's work that may go to [healing](crate::healing).
const HEALING: f64 = 0.37;
/// A patch may grow by so many cells to avoid a seam.
const CLOSING: usize = 60;

impl Search<'_> {
    /// Drafts the whole level on an empty canvas, so that nothing of a poor first level is in the way. Returns
    /// the draft's merits.
    pub(crate) fn draft(&mut self, share: f64) -> Result<Merits, Stopped> {
        let cells: Vec<u32> = (0..self.stage.links.outside()).collect();
        let fixed: Vec<u32> = cells
            .iter()
            .copied()
            .filter(|&cell| self.solver.is_fixed(cell as usize) || !self.stage.layout.is_open(cell))
            .collect();
        self.count_level(fixed.into_iter());
        let blocks = 0..self.stage.layout.blocks.cells.len();
        for round in 0..ROUNDS {
            let along = round as f32 / (ROUNDS - 1) as f32;
            let between = |[start, end]: [f32; 2]| start + (end - start) * along;
            self.tally.unlawful_cost = between(PRICES);
            for block in blocks.clone() {
                self.spend(block, share * (1.0 - HEALING) / ROUNDS as f64, |search| {
                    search.paste(between(RADII) as usize, between([TEMPERATURE, 0.0]));
                    Ok(())
                })?;
            }
        }
        if self.uses(Heuristic::Healing) {
            self.heal(share * HEALING)?;
        }
        let merits = self.tally.merits();
        self.realise(&cells).map(|()| merits)
    }

    pub(crate) fn paste(&mut self, most: usize, temperature: f32) {
        let radius = self.chooser.below(most + 1).max(self.chooser.below(3));
        let tries = 1 + 2 * radius;
        let Some(middle) = self.chooser.fitting_pair(&self.tally, &self.patch, radius, tries)
        else {
            return;
        };
        self.patch.cut(middle, self.chooser.reach(radius));
        self.work += self.patch.len() as u64 / 2;
        if self.chooser.chance(0.5) {
            self.patch.close(
                self.stage.kinds,
                &self.tally,
                self.patch.len() + CLOSING,
                &mut self.work,
            );
        }
        self.lay_patch(temperature);
    }

    /// Keeps the patch if it gains enough.
    pub(crate) fn lay_patch(&mut self, temperature: f32) {
        let least = self.threshold(temperature);
        if self.tally.change(self.patch.changes(), least).is_some() {
            self.tally.keep()
        } else {
            self.tally.revert()
        }
    }
}
