//! The order of the stages, and what they share.

use std::borrow::Cow;

use rand::RngExt;
use wavesmith_grid::Wrap;
use wavesmith_solver::{Failure, Judge, Recovery, Rework, Solver, State, constraint::Domains};
use wavesmith_tuning::Heuristic;

use crate::{
    Run, Stopped, Target, aim,
    atlas::Atlas,
    chooser::Chooser,
    context::Contexts,
    families::Families,
    kinds::Kinds,
    layout::Layout,
    links::Links,
    marks::Flood,
    patch::Patch,
    preference::Preference,
    realising::MOST_SMALL_CELLS,
    tally::{Merits, Tally},
};

/// The most work for each cell at an effort of 1. A unit is about as much as counting one window, or revising one word of a domain.
const WORK_A_CELL: f64 = 1500.0;
/// A smaller level gets the work of one of so many cells, since it is no easier to fill well.
const LEAST_CELLS: usize = 1024;
/// The shares of the work: the drafts, and each of up to so many polishes. Each starts warm again.
const DRAFT: f64 = 0.3;
const POLISH: f64 = 0.1;
const POLISHES: usize = 7;
/// The search ends with a polish that gains less than this for each cell, at an effort of 1. That is a distance of about 0.003.
const LEAST_GAIN: f32 = 0.006;
/// No later stage makes up for a draft that was realised badly, so with more effort several compete.
const MOST_DRAFTS: usize = 4;
/// At any effort there are up to so many, while the level has less than this share of one of the draft's merits.
const MOST_SPOILED_DRAFTS: usize = 3;
const SPOILED: f32 = 0.75;
/// What it takes to set up a rework.
const WORK_A_REWORK: u64 = 60;
/// How much work passes between questions whether to keep going.
const WORK_A_SLICE: u64 = 20_000;

/// What does not change during a search.
pub(crate) struct Stage<'a> {
    pub(crate) atlas: &'a Atlas,
    pub(crate) kinds: &'a Kinds,
    contexts: &'a Contexts,
    pub(crate) links: Links,
    pub(crate) layout: Layout,
    pub(crate) preference: Preference<'a>,
    worth: Cow<'a, [f32]>,
    novelty: f32,
}

impl<'a> Stage<'a> {
    /// For the level that `solver` has.
    pub(crate) fn new(of: &'a Target, families: &'a Families, solver: &Solver, run: &Run) -> Self {
        let links = Links::new(std::slice::from_ref(solver.topology()));
        let level = (0..).zip(solver.level().unwrap_or_default());
        let shown = level.filter(|&(cell, _)| !links.is_alone(cell));
        let atlas = families.of(shown.map(|(_, &state)| of.kinds.of(state)));
        let contexts = &families.contexts;
        let layout = Layout::new(run, solver, &links, atlas);
        let preference = Preference::new(
            atlas,
            &of.kinds,
            &of.style.leanings,
            run.layer,
            &layout,
            &links,
            solver.tuning(),
        );
        let worth = aim::worth(atlas, &layout, run.seed, solver.tuning());
        Self {
            atlas,
            kinds: &of.kinds,
            contexts,
            links,
            layout,
            preference,
            worth,
            novelty: of.style.novelty,
        }
    }

    fn empty_tally(&self) -> Tally<'_> {
        let Self { atlas, kinds, links, layout, preference, worth, .. } = self;
        Tally::new(atlas, worth, kinds, preference.clone(), links, layout, self.novelty)
    }
}

pub(crate) struct Search<'a> {
    pub(crate) stage: &'a Stage<'a>,
    pub(crate) solver: &'a mut Solver,
    /// Of the solver's level, except during a draft.
    pub(crate) tally: Tally<'a>,
    pub(crate) chooser: Chooser<'a>,
    pub(crate) patch: Patch<'a>,
    pub(crate) region: Flood,
    pub(crate) rework: Rework,
    /// Besides the tally's and the chooser's.
    pub(crate) work: u64,
    /// Whether the tries at realising a draft have a limit of work, and whether they have come to it.
    pub(crate) limits_realising: bool,
    pub(crate) has_run_out: bool,
    /// What the reworks of this polish have gained, and what they must for there to be another.
    gain: f32,
    least_gain: f32,
    by_context: bool,
    /// For each cell, in all.
    allowance: f64,
    drafts: usize,
    /// The share of all the work that is done, and whether what it is doing comes on top of that.
    done: f64,
    is_overtime: bool,
    keep_going: &'a mut dyn FnMut(f64) -> bool,
}

impl<'a> Search<'a> {
    pub(crate) fn new(stage: &'a Stage, solver: &'a mut Solver, run: &'a mut Run) -> Self {
        let Stage { atlas, links, layout, .. } = stage;
        let Run { effort, by_context, seed, ref mut keep_going, .. } = *run;
        let cells = layout.places.len();
        let kept: usize = layout.blocks.cells[..layout.kept_blocks].iter().map(Vec::len).sum();
        let mut rework = Rework::new();
        // Any other recovery would start over, and drop the wishes that were granted.
        rework.recovery(Recovery::Repair).open_twins(true).hasty(true);
        Self {
            stage,
            tally: stage.empty_tally(),
            chooser: Chooser::new(atlas, links, layout, seed),
            patch: Patch::new(atlas, links, |cell| {
                solver.is_fixed(cell) || !layout.is_open(cell as u32)
            }),
            region: Flood::new(cells),
            rework,
            work: 0,
            limits_realising: true,
            has_run_out: false,
            gain: 0.0,
            least_gain: LEAST_GAIN * kept as f32 / effort.max(1.0) as f32,
            by_context,
            allowance: effort * WORK_A_CELL * cells.max(LEAST_CELLS) as f64 / cells as f64,
            drafts: (effort.sqrt() as usize).clamp(1, MOST_DRAFTS),
            done: 0.0,
            is_overtime: false,
            solver,
            keep_going: *keep_going,
        }
    }

    pub(crate) fn run(&mut self) -> Result<(), Stopped> {
        let promised = self.draft_and_polish()?;
        // Polishes make up for a draft that was never realised, but not with a rigid sample.
        let falls_short = self.tally.merits().likeness < SPOILED * promised.likeness;
        if self.has_run_out && falls_short && self.stage.layout.anchor.is_some() {
            self.limits_realising = false;
            self.tally = self.stage.empty_tally();
            self.draft_and_polish()?;
        }
        Ok(())
    }

    /// Returns the merits of the last draft.
    fn draft_and_polish(&mut self) -> Result<Merits, Stopped> {
        let share = DRAFT / self.drafts as f64;
        let mut promised = self.draft(share)?;
        for rival in 1..self.drafts.max(MOST_SPOILED_DRAFTS) {
            self.is_overtime = rival >= self.drafts;
            if self.is_overtime && !(self.is_spoiled(promised) && self.uses(Heuristic::RivalDrafts))
            {
                break;
            }
            self.tally = self.stage.empty_tally();
            promised = self.draft(share)?;
        }
        self.is_overtime = false;
        for _ in 0..POLISHES {
            self.trim()?;
            self.gain = 0.0;
            self.polish(POLISH)?;
            if self.gain < self.least_gain && self.uses(Heuristic::EarlyEnd) {
                break;
            }
        }
        self.trim().map(|()| promised)
    }

    pub(crate) fn uses(&self, heuristic: Heuristic) -> bool {
        self.solver.tuning().uses(heuristic)
    }

    /// Whether bad luck has left the level far short of what its draft `promised`. Decided sides and
    /// constraints would spoil the next draft too, and luck evens out over a large level unless that has to meet itself.
    fn is_spoiled(&self, promised: Merits) -> bool {
        let Layout { anchor, places, .. } = &self.stage.layout;
        let wraps = self.solver.topology().as_grid().is_some_and(|(_, wrap)| wrap != Wrap::NONE);
        let is_free = anchor.is_some() && !self.solver.has_constraints();
        let is_chancy = wraps || places.len() <= MOST_SMALL_CELLS;
        let Merits { likeness, kinds } = self.tally.merits();
        let falls_short = likeness < SPOILED * promised.likeness
            || (kinds as f32) < SPOILED * promised.kinds as f32;
        is_free && is_chancy && falls_short
    }

    /// Makes moves in `block` until they have taken this `share` of its allowance.
    pub(crate) fn spend(
        &mut self,
        block: usize,
        share: f64,
        mut make_move: impl FnMut(&mut Self) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        self.spend_while(block, share, |search| make_move(search).map(|()| true))
    }

    /// The same, but only until `make_move` says that there was none to make.
    pub(crate) fn spend_while(
        &mut self,
        block: usize,
        share: f64,
        mut make_move: impl FnMut(&mut Self) -> Result<bool, Stopped>,
    ) -> Result<(), Stopped> {
        let cells = &self.stage.layout.blocks.cells[block];
        if cells.is_empty() {
            return Ok(());
        }
        if block == 0 {
            self.tally.follow_triggers(&self.stage.links, self.solver.level().unwrap_or_default());
        }
        self.chooser.enter(block, cells, &self.tally);
        let end = self.spent().saturating_add(self.share_of_work(share, cells.len()));
        let mut next_question = 0;
        while self.spent() < end {
            if self.spent() >= next_question {
                self.ask()?;
                next_question = self.spent() + WORK_A_SLICE;
            }
            if !make_move(self)? {
                break;
            }
        }
        if !self.is_overtime {
            self.done += share / (DRAFT + POLISHES as f64 * POLISH) * cells.len() as f64
                / self.stage.layout.places.len() as f64;
        }
        Ok(())
    }

    /// The least gain for which a move is kept, by Metropolis's rule.
    pub(crate) fn threshold(&mut self, temperature: f32) -> f32 {
        temperature * libm::logf(1.0 - self.chooser.rng.random::<f32>()) + 1e-4
    }

    /// Carries out the rework, for as long as it `is_hopeful`. It keeps the result if that gains the `least` for
    /// what it took, and returns whether the solver found one at all.
    pub(crate) fn attempt(
        &mut self,
        is_hopeful: impl FnMut(&Solver) -> bool,
        least: impl FnMut(&Solver) -> f32,
    ) -> Result<bool, Stopped> {
        let by_context = self.by_context;
        self.work += WORK_A_REWORK;
        let mut judge = Nearness {
            stage: self.stage,
            tally: &mut self.tally,
            gain: &mut self.gain,
            by_context,
            is_hopeful,
            least,
        };
        let keep_going = || (self.keep_going)(self.done.min(1.0));
        match self.solver.try_rework(
            &self.rework,
            self.chooser.rng.random(),
            &mut judge,
            keep_going,
        ) {
            Err(Failure::Cancelled) => Err(Stopped),
            result => Ok(result.is_ok()),
        }
    }

    /// Makes the tally that of the solver's level in these `cells`.
    pub(crate) fn count_level(&mut self, cells: impl Iterator<Item = u32>) {
        let level = self.solver.level().unwrap_or_default();
        self.tally.assign(
            cells
                .filter(|&cell| !self.stage.links.is_alone(cell))
                .map(|cell| (cell, self.stage.kinds.of(level[cell as usize]))),
        );
    }

    /// That `share` of the work that so many `cells` are allowed.
    pub(crate) fn share_of_work(&self, share: f64, cells: usize) -> u64 {
        (share * self.allowance * cells as f64) as u64
    }

    pub(crate) fn spent(&self) -> u64 {
        self.work + self.tally.work + self.chooser.work + self.solver.work()
    }

    pub(crate) fn ask(&mut self) -> Result<(), Stopped> {
        if (self.keep_going)(self.done.min(1.0)) { Ok(()) } else { Err(Stopped) }
    }
}

/// Keeps a rework that brings the level nearer to the samples, by the `least` for what it took.
struct Nearness<'a, 'b, Hope, Least> {
    stage: &'a Stage<'a>,
    tally: &'b mut Tally<'a>,
    gain: &'b mut f32,
    by_context: bool,
    is_hopeful: Hope,
    least: Least,
}

impl<Hope: FnMut(&Solver) -> bool, Least: FnMut(&Solver) -> f32> Judge
    for Nearness<'_, '_, Hope, Least>
{
    fn steer(&mut self, wave: &Domains, cell: usize, states: &[State], weights: &mut [f64]) {
        let Stage { kinds, contexts, links, .. } = self.stage;
        if self.by_context {
            contexts.steer(kinds, links, wave, cell, states, weights);
        }
    }

    fn is_hopeful(&mut self, solver: &Solver) -> bool {
        (self.is_hopeful)(solver)
    }

    fn accepts(&mut self, solver: &Solver) -> bool {
        let (Stage { kinds, links, .. }, level) = (self.stage, solver.level().unwrap_or_default());
        let shown = solver.changes().filter(|&(cell, _)| !links.is_alone(cell as u32));
        let changes = shown.map(|(cell, _)| (cell as u32, kinds.of(level[cell])));
        let gain = self.tally.change(changes, (self.least)(solver));
        match gain {
            Some(_) => self.tally.keep(),
            None => self.tally.revert(),
        }
        *self.gain += gain.unwrap_or(0.0);
        gain.is_some()
    }
}
