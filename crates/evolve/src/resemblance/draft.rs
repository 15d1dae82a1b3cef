//! Drafts: patches are pasted with no solver, at a rising price for breaking the rules, and the result is
//! then wished for.

use rustc_hash::FxHashMap;

use super::{
    Stopped,
    kinds::{FIRST_KIND, UNLAWFUL, Window},
    layout::{Layout, place},
    search::Search,
};

const ROUNDS: usize = 16;
/// At the start of the first draft, and of a later one. It falls to 0.
const HOT: f32 = 7.0;
const WARM: f32 = 1.0;
/// The price of a window that breaks the rules, at the start of the first draft and at its end.
const PRICES: [f32; 2] = [0.5, 9.0];
/// The largest patches at the start and at the end.
const RADII: [f32; 2] = [12.0, 4.0];
/// A patch may grow by so many cells to avoid a seam.
const CLOSING: usize = 60;
/// A block is redrafted with so many cells round it.
const OVERLAP: usize = 10;
/// Cells this far from any seam are all as safe to wish for.
const SAFE_DEPTH: usize = 12;
/// A smaller level gets the steps of one of so many cells.
const LEAST_BUDGET: u64 = 8192;
/// With a front, one step away from a seam makes up for this many cells of distance.
const HEAD_START: f32 = 0.5;
/// Holes are filled so many lines behind a front.
const LAG: f32 = 5.0;

/// The order of wishes, and how many steps the solver may take for each cell, repairs included.
///
/// Sure cells first is truest to the draft. But it leaves holes, which with rules such as rivers that never
/// end may have no filling. A straight front leaves none, and so is tried if that fails.
#[derive(Clone, Copy)]
enum Plan {
    SureFirst(u64),
    FromColumn(u64),
    FromTop(u64),
}

const FIRST_PLANS: [Plan; 3] = [Plan::SureFirst(9), Plan::FromColumn(20), Plan::FromTop(20)];
/// A block is valid already, and not worth a long fight.
const LATER_PLANS: [Plan; 1] = [Plan::SureFirst(8)];

impl Search<'_> {
    /// Drafts the whole level on an empty canvas, so that nothing of a poor first level is in the way.
    pub(super) fn draft_from_nothing(&mut self, share: f64) -> Result<(), Stopped> {
        let cells: Vec<u32> = (0..self.stage.links.outside()).collect();
        let fixed: Vec<u32> = cells
            .iter()
            .copied()
            .filter(|&cell| self.solver.is_fixed(cell as usize) || !self.stage.layout.is_open(cell))
            .collect();
        self.count_level(fixed.into_iter());
        for round in 0..ROUNDS {
            for block in 0..self.stage.layout.blocks.cells.len() {
                self.paste_round(block, share, round, HOT, 0.0)?;
            }
        }
        // A front has nowhere to go if all sides are decided.
        self.realise(
            &cells,
            &FIRST_PLANS[..if self.stage.layout.anchor.is_some() { FIRST_PLANS.len() } else { 1 }],
        )
    }

    /// Drafts each block again from what it has, and keeps that if it turns out better.
    pub(super) fn redraft(&mut self, share: f64) -> Result<(), Stopped> {
        let blocks = &self.stage.layout.blocks.cells;
        for (block, cells) in blocks.iter().enumerate().take(self.stage.layout.kept_blocks) {
            self.region.start(cells.iter().copied());
            self.region.spread(self.solver.topology(), OVERLAP);
            let cells = self.region.cells.clone();
            self.patch.confine(Some(&cells));
            for round in 0..ROUNDS {
                self.paste_round(block, share, round, WARM, 1.0)?;
            }
            self.patch.confine(None);
            self.realise(&cells, &LATER_PLANS)?;
        }
        Ok(())
    }

    fn paste_round(
        &mut self,
        block: usize,
        share: f64,
        round: usize,
        heat: f32,
        surcharge: f32,
    ) -> Result<(), Stopped> {
        let along = round as f32 / (ROUNDS - 1) as f32;
        let between = |[start, end]: [f32; 2]| start + (end - start) * along;
        self.tally.unlawful_cost = between(PRICES) + surcharge;
        self.spend(block, share / ROUNDS as f64, |search| {
            search.paste(between(RADII) as usize, between([heat, 0.0]));
            Ok(())
        })
    }

    fn paste(&mut self, most: usize, temperature: f32) {
        let radius = self.chooser.below(most + 1).max(self.chooser.below(3));
        let tries = 1 + radius * 3 / 2;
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
        let least = self.threshold(temperature);
        if self.tally.change(self.patch.changes(), least).is_some() {
            self.tally.keep()
        } else {
            self.tally.revert()
        }
    }

    /// Has the solver make a valid level of the draft in these `cells`.
    fn realise(&mut self, cells: &[u32], plans: &[Plan]) -> Result<(), Stopped> {
        let cells: Vec<u32> =
            cells.iter().copied().filter(|&cell| self.stage.layout.is_open(cell)).collect();
        let mut wishes = self.wishes(&cells);
        self.count_level(cells.iter().copied());
        let Layout { size, anchor, .. } = self.stage.layout;
        let side = (size.area() as f32).sqrt();
        let least_budget = if anchor.is_some() { LEAST_BUDGET } else { 0 };
        let anchor = anchor.unwrap_or([0.5; 2]);
        let budget = cells.len() as u64;
        for &plan in plans {
            let (Plan::SureFirst(steps) | Plan::FromColumn(steps) | Plan::FromTop(steps)) = plan;
            self.rework.fill_behind(
                (!matches!(plan, Plan::SureFirst(_))).then_some(
                    (side * LAG) as usize * (self.stage.layout.places.len() / size.area()),
                ),
            );
            wishes.sort_by_cached_key(|&(cell, _, depth)| {
                let [x, y] = place(size.pos(cell as usize % size.area()), size);
                let (distance, head_start) = match plan {
                    Plan::SureFirst(_) => ((x - anchor[0]).abs().max((y - anchor[1]).abs()), side),
                    Plan::FromColumn(_) => ((x - anchor[0]).abs(), HEAD_START),
                    Plan::FromTop(_) => (y, HEAD_START),
                };
                (distance * side - depth as f32 * head_start) as i64
            });
            self.rework.clear().budget(budget).open(cells.iter().map(|&cell| cell as usize));
            for &(cell, kind, _) in &wishes {
                self.rework.wish(cell as usize, self.stage.kinds.states(kind));
            }
            if self.attempt(steps * budget.max(least_budget), 0.0)? {
                break;
            }
        }
        self.rework.fill_behind(None);
        Ok(())
    }

    /// Each drafted cell with its kind, and how far it is from a seam that breaks the rules.
    fn wishes(&mut self, cells: &[u32]) -> Vec<(u32, Window, usize)> {
        let links = &self.stage.links;
        let seams = cells.iter().copied().filter(|&cell| self.tally.window(cell, 1) == UNLAWFUL);
        let with_neighbours =
            seams.flat_map(|cell| [cell, links.step(cell, 0), links.step(cell, 2)]);
        self.region.start(with_neighbours);
        let mut depths = FxHashMap::default();
        for depth in 0..SAFE_DEPTH {
            depths.extend(self.region.cells[depths.len()..].iter().map(|&cell| (cell, depth)));
            self.region.spread(self.solver.topology(), 1);
        }
        let wish = |&cell: &u32| {
            (cell, self.tally.window(cell, 0), depths.get(&cell).copied().unwrap_or(SAFE_DEPTH))
        };
        cells.iter().map(wish).filter(|&(_, kind, _)| kind >= FIRST_KIND).collect()
    }
}
