//! The order of the stages, and what they share.

use std::borrow::Cow;

use rand::RngExt;

use wavesmith_solver::{Layer, Recovery, Rework, Solver, Stats};

use super::{
    OBSERVATIONS_A_SLICE, Resemblance, Stopped, aim, atlas::Atlas, chooser::Chooser,
    context::Contexts, kinds::Kinds, layout::Layout, links::Links, marks::Flood, patch::Patch,
    tally::Tally, taste::Taste,
};

/// The work for each cell at an effort of 1. A unit is about as much as counting one window.
const WORK_A_CELL: f64 = 2400.0;
/// A smaller level gets the work of one of so many cells, since it is no easier to fill well.
const LEAST_CELLS: usize = 1024;
/// The shares of the work: the first draft, each later one, and each polish.
const FIRST_DRAFT: f64 = 0.3;
const REDRAFT: f64 = 0.1;
const POLISH: f64 = 1.0 / 6.0;
const REDRAFTS: usize = 2;
/// How much work passes between questions whether to keep going.
const WORK_A_SLICE: u64 = 20_000;

/// What does not change during a search.
pub(super) struct Stage<'a> {
    pub(super) atlas: &'a Atlas,
    pub(super) kinds: &'a Kinds,
    contexts: &'a Contexts,
    pub(super) links: Links,
    pub(super) layout: Layout,
    taste: Taste<'a>,
    worth: Cow<'a, [f32]>,
}

impl<'a> Stage<'a> {
    pub(super) fn new(
        of: &'a Resemblance,
        atlas: &'a Atlas,
        contexts: &'a Contexts,
        layer: &Layer,
        links: Links,
        layout: Layout,
        seed: u64,
    ) -> Self {
        let taste = Taste::new(atlas, &of.kinds, &of.leanings, layer, &layout);
        let worth = aim::worth(atlas, &layout, seed);
        Self { atlas, kinds: &of.kinds, contexts, links, layout, taste, worth }
    }
}

pub(super) struct Search<'a> {
    pub(super) stage: &'a Stage<'a>,
    pub(super) solver: &'a mut Solver,
    /// Of the solver's level, except during a draft.
    pub(super) tally: Tally<'a>,
    pub(super) chooser: Chooser<'a>,
    pub(super) patch: Patch<'a>,
    pub(super) region: Flood,
    pub(super) rework: Rework,
    /// Besides the tally's and the chooser's.
    pub(super) work: u64,
    /// How many in a row were not kept.
    pub(super) missed_redrafts: usize,
    /// For each cell, in all.
    allowance: f64,
    /// The share of all the work that is done.
    done: f64,
    keep_going: &'a mut dyn FnMut(f64) -> bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        stage: &'a Stage,
        solver: &'a mut Solver,
        effort: f64,
        seed: u64,
        keep_going: &'a mut dyn FnMut(f64) -> bool,
    ) -> Self {
        let Stage { atlas, kinds, links, layout, taste, worth, .. } = stage;
        let cells = layout.places.len();
        let mut rework = Rework::new();
        // Any other recovery would start over, and drop the wishes that were granted.
        rework.recovery(Recovery::Repair).open_twins(true);
        Self {
            stage,
            tally: Tally::new(atlas, worth, kinds, taste, links, &layout.blocks),
            chooser: Chooser::new(atlas, links, layout, seed),
            patch: Patch::new(atlas, links, |cell| {
                solver.is_fixed(cell) || !layout.is_open(cell as u32)
            }),
            region: Flood::new(cells),
            rework,
            work: 0,
            missed_redrafts: 0,
            allowance: effort * WORK_A_CELL * cells.max(LEAST_CELLS) as f64 / cells as f64,
            done: 0.0,
            solver,
            keep_going,
        }
    }

    pub(super) fn run(mut self) -> Result<(), Stopped> {
        self.draft_from_nothing(FIRST_DRAFT)?;
        self.polish(POLISH)?;
        for _ in 0..REDRAFTS {
            self.redraft(REDRAFT)?;
            self.polish(POLISH)?;
        }
        Ok(())
    }

    /// Makes moves in `block` until they have taken this `share` of its allowance.
    pub(super) fn spend(
        &mut self,
        block: usize,
        share: f64,
        mut make_move: impl FnMut(&mut Self) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let cells = &self.stage.layout.blocks.cells[block];
        if cells.is_empty() {
            return Ok(());
        }
        self.chooser.enter(block, cells, &self.tally);
        let end = self.spent().saturating_add((share * self.allowance * cells.len() as f64) as u64);
        while self.spent() < end {
            self.ask()?;
            let slice_end = end.min(self.spent() + WORK_A_SLICE);
            while self.spent() < slice_end {
                make_move(self)?;
            }
        }
        self.pass_over(block, share);
        Ok(())
    }

    /// Counts this `share` of the allowance of `block` as done.
    pub(super) fn pass_over(&mut self, block: usize, share: f64) {
        let Layout { blocks, places, .. } = &self.stage.layout;
        self.done += share * blocks.cells[block].len() as f64 / places.len() as f64;
    }

    /// The least gain for which a move is kept, by Metropolis's rule.
    pub(super) fn threshold(&mut self, temperature: f32) -> f32 {
        temperature * libm::logf(1.0 - self.chooser.rng.random::<f32>()) + 1e-4
    }

    /// Carries out the rework, for as long as it `is_hopeful`. It keeps the result if that gains the `least` for
    /// what it took, and returns whether the solver found one at all.
    pub(super) fn attempt(
        &mut self,
        mut is_hopeful: impl FnMut(&Solver) -> bool,
        least: impl FnOnce(Stats) -> f32,
    ) -> Result<bool, Stopped> {
        let Stage { kinds, contexts, links, .. } = self.stage;
        self.solver.start_rework(&self.rework, self.chooser.rng.random());
        loop {
            match contexts.step(kinds, links, self.solver, OBSERVATIONS_A_SLICE) {
                Ok(true) => break,
                Ok(false) if is_hopeful(self.solver) => {
                    self.ask().inspect_err(|_| self.solver.undo())?
                }
                Ok(false) | Err(_) => {
                    self.solver.undo();
                    return Ok(false);
                }
            }
        }
        let level = self.solver.level().unwrap_or_default();
        let changes = self
            .solver
            .changes()
            .filter(|&(cell, _)| !links.is_alone(cell as u32))
            .map(|(cell, _)| (cell as u32, kinds.of(level[cell])));
        if self.tally.change(changes, least(self.solver.stats())).is_some() {
            self.tally.keep();
        } else {
            self.tally.revert();
            self.solver.undo();
        }
        Ok(true)
    }

    /// Makes the tally that of the solver's level in these `cells`.
    pub(super) fn count_level(&mut self, cells: impl Iterator<Item = u32>) {
        let level = self.solver.level().unwrap_or_default();
        self.tally.assign(
            cells
                .filter(|&cell| !self.stage.links.is_alone(cell))
                .map(|cell| (cell, self.stage.kinds.of(level[cell as usize]))),
        );
    }

    fn spent(&self) -> u64 {
        self.work + self.tally.work + self.chooser.work
    }

    fn ask(&mut self) -> Result<(), Stopped> {
        if (self.keep_going)(self.done.min(1.0)) { Ok(()) } else { Err(Stopped) }
    }
}
