//! What to do about a contradiction.
//!
//! The choice that led to it is taken back and banned. If the ban fails too, the fault lies in some
//! earlier choice. Backtracking goes through those in turn, which is complete but can take for ever,
//! since the guilty one may be thousands of choices old. Local repair forgets the cells round the
//! trouble instead, whenever they were decided. That is fast, and proves nothing.
//!
//! Invariant: *unsatisfiable* is reported only when a ban fails while no choice stands, no ground has
//! been laid, and no constraint has vetoed anything. Every ban until then followed from the rules, so that is a proof.

mod attempts;

mod schedule;
mod speculation;
mod tasks;

use crate::{
    Failure, Order, Recovery, Rework, Ruleset, State, Stats,
    constraint::Contradiction,
    engine::{AttemptMode, Choice, Engine, Grounds, Laying},
    repair::Repairer,
};
pub(crate) use attempts::Phase;
use attempts::{Attempt, OnConflict, Start};
use tasks::Task;

/// In a rework, a constraint may explore so many sites for each open cell, and for each
/// contradiction of the budget.
const HORIZON_A_CELL: u64 = 4;
const HORIZON_A_CONTRADICTION: u64 = 16;

#[derive(Clone, Debug)]
pub(crate) struct Recoverer {
    task: Option<Task>,
    /// The choices of a [speculation] that are to be made again, the latest first.
    unchecked: Vec<Choice>,
    rules: Ruleset,
    /// Those of the rules, if they have any, once they have been looked for.
    grounds: Option<Option<Grounds>>,
    /// For a solve, and for a rework that names no other.
    usual: Recovery,
    recovery: Recovery,
    order: Order,
    /// For a whole level.
    budget: u64,
    /// For the solve or the rework under way.
    limit: u64,
    repairer: Repairer,
    phase: Phase,
    /// How many times every phase has had its turn.
    round: u32,
    pub(crate) last_round: u32,
    /// The phase after which it gives up, if it is to be quick.
    pub(crate) only_phase: Option<Phase>,
    /// The phase in which a solve begins, if another like it has shown that the ones before are of no use.
    pub(crate) first_phase: Option<Phase>,
    /// The phase and the round of the latest attempt at the whole level.
    pub(crate) last_phase: Phase,
    whole_round: u32,
    /// The counts when this attempt began.
    began: Stats,
    /// The work at which this attempt has stalled.
    work_limit: u64,
    /// How many cells this attempt had decided when it last came to that limit.
    decided: usize,
    /// Observations of this attempt that failed. The others stand.
    failed: u64,
    pub(crate) contradictions: u64,
    pub(crate) repairs: u64,
    pub(crate) reopened: u64,
    pub(crate) restarts: u64,
}

impl Recoverer {
    pub(crate) fn new(
        rules: &Ruleset,
        recovery: Recovery,
        order: Order,
        budget: u64,
        cells: usize,
    ) -> Self {
        let repairs = !matches!(recovery, Recovery::Plain | Recovery::Backtrack);
        Self {
            task: None,
            unchecked: Vec::new(),
            rules: rules.clone(),
            usual: recovery,
            grounds: None,

            work_limit: u64::MAX,
            decided: 0,
            recovery,
            order,
            budget,
            limit: budget,
            repairer: Repairer::new(if repairs { cells } else { 0 }),
            phase: Phase::Repair,
            round: 0,
            last_round: u32::MAX,
            first_phase: None,
            only_phase: None,
            last_phase: Phase::Repair,
            whole_round: 0,
            began: Stats::default(),
            failed: 0,
            contradictions: 0,
            repairs: 0,
            reopened: 0,
            restarts: 0,
        }
    }

    /// Begins to solve the whole level.
    pub(crate) fn start(&mut self, engine: &mut Engine) {
        self.leave_region(engine);
        self.limit = self.budget;
        self.recovery = self.usual;
        let phase = self.reset(engine);
        let phase = match self.first_phase {
            Some(phase @ (Phase::Repair | Phase::Sweep)) => phase,
            _ => phase,
        };
        self.allow_work(engine, phase);
        self.begin(engine, phase).expect("the start has been propagated before");
        if matches!(self.first_phase, Some(Phase::Ground | Phase::ShortTries)) {
            // A turn of no work leads straight on to the ground.
            self.phase = Phase::Repair;
            self.decided = engine.wave.cells();
            self.work_limit = 0;
        }
    }

    /// Goes back from any region to the whole level.
    pub(crate) fn leave_region(&mut self, engine: &mut Engine) {
        self.repairer.cool(&engine.region);
        engine.region.clear();
        engine.horizon = usize::MAX;
    }

    /// Starts the whole level over, since its last one could not be mended. So many contradictions are `spent`.
    pub(crate) fn start_over(&mut self, engine: &mut Engine, spent: u64) -> Result<(), Failure> {
        let round = self.whole_round;
        self.start(engine);
        self.limit =
            self.budget.checked_sub(spent).ok_or(Failure::GaveUp { contradictions: spent })?;
        if self.recovery == Recovery::Auto {
            self.round = round;
            self.restart(engine, Phase::Backtrack)?;
            self.allow_work(engine, Phase::Backtrack);
        }
        Ok(())
    }

    /// Begins to solve a region again.
    pub(crate) fn start_rework(
        &mut self,
        engine: &mut Engine,
        rework: &Rework,
        has_level: bool,
    ) -> Result<(), Failure> {
        if !has_level {
            self.start(engine);
            engine.lift_bound();
            engine.is_lenient = false;
        }
        self.repairer.cool(&engine.region);
        engine.mark_region(rework, has_level);
        let usual = if has_level { Rework::usual_budget(engine.open_cells()) } else { self.budget };
        self.limit = rework.budget.unwrap_or(usual);
        self.recovery = rework.recovery.unwrap_or(self.usual);
        if rework.recovery.is_some() {
            self.repairer.make_room(engine.topology().cells());
        }
        let horizon = HORIZON_A_CONTRADICTION
            .saturating_mul(self.limit)
            .saturating_add(HORIZON_A_CELL * engine.open_cells() as u64);
        engine.horizon =
            usize::try_from(horizon).ok().filter(|_| !rework.is_far_sighted).unwrap_or(usize::MAX);
        let phase = self.reset(engine);
        engine.open_region(rework).map_err(|found| self.failure(found))?;
        self.begin(engine, phase)
    }

    /// Clears the counts, and returns the first phase.
    fn reset(&mut self, engine: &mut Engine) -> Phase {
        self.task = None;
        self.unchecked.clear();
        self.round = 0;
        self.contradictions = 0;
        self.repairs = 0;
        self.reopened = 0;
        self.restarts = 0;
        engine.observations = 0;
        self.repairer.reopened = 0;
        let phase = match self.recovery {
            Recovery::Backtrack => Phase::Backtrack,
            Recovery::Sweep => Phase::Sweep,
            Recovery::Auto
                if engine.may_bound()
                    && engine.may_bound_narrowly()
                    && self.is_on(engine, Phase::Narrow) =>
            {
                Phase::Narrow
            }
            Recovery::Auto if engine.may_bound() && self.is_on(engine, Phase::Bounded) => {
                Phase::Bounded
            }
            Recovery::Plain if engine.may_bound() && self.is_on(engine, Phase::Speculative) => {
                Phase::Speculative
            }
            Recovery::Auto | Recovery::Repair | Recovery::Plain => Phase::Repair,
        };
        self.allow_work(engine, phase);
        phase
    }

    /// Of the solve or the rework under way.
    pub(crate) fn stats(&self, engine: &Engine) -> Stats {
        let Self { contradictions, repairs, reopened, restarts, .. } = *self;
        Stats { observations: engine.observations, contradictions, repairs, reopened, restarts }
    }

    /// The states that can fill an area, the best first, if they have been looked for.
    pub(crate) fn grounds(&self) -> &[State] {
        self.grounds.as_ref().and_then(Option::as_ref).map_or(&[], |grounds| &grounds.states)
    }

    /// Forgets what it knew of the start, which has changed.
    pub(crate) fn forget_grounds(&mut self) {
        self.grounds = None;
    }

    /// Swaps in another way to recover, and returns the old one.
    pub(crate) fn replace(&mut self, recovery: Recovery) -> Recovery {
        std::mem::replace(&mut self.usual, recovery)
    }

    /// Whether the level of this attempt is only a plain one to grow from.
    pub(crate) fn is_on_ground(&self) -> bool {
        self.phase.attempt().start == Start::Ground
    }

    fn restart(&mut self, engine: &mut Engine, phase: Phase) -> Result<(), Failure> {
        self.restarts += 1;
        self.begin(engine, phase)
    }

    fn begin(&mut self, engine: &mut Engine, phase: Phase) -> Result<(), Failure> {
        self.task = None;
        self.phase = phase;
        let Attempt { heuristic, sweeps, bound, on_conflict, .. } = phase.attempt();
        // A complete search may skip nothing that is lawful.
        let may_skip = on_conflict != OnConflict::Backtrack && self.recovery != Recovery::Plain;
        if !self.is_on(engine, phase) {
            self.work_limit = 0;
        } else if self.is_tuned(engine, phase) {
            engine.tuning.uses(heuristic);
        }
        if !engine.region.is_active() {
            self.last_phase = phase;
            self.whole_round = self.round;
            engine.is_lenient = phase != Phase::Backtrack
                && self.recovery != Recovery::Plain
                && engine.mendables().next().is_some();
        }
        self.began = self.stats(engine);
        self.failed = 0;
        self.decided = 0;
        self.repairer.cool(&engine.region);
        let mode = AttemptMode {
            sweeps: sweeps || self.order == Order::Scanline,
            bound,
            keeps_choices: on_conflict != OnConflict::Repair,
            takes_vetoes: may_skip,
        };
        engine.restart(mode).map_err(|found| self.failure(found))?;
        if let Some(Some(grounds)) = self.grounds.as_ref().filter(|_| self.is_on_ground()) {
            let laying = Laying::new(grounds, self.round as usize);
            let laying = if phase == Phase::ShortTries { laying.roomy() } else { laying };
            self.lay(engine, Box::new(laying), Ok(()));
        }
        Ok(())
    }

    /// What a contradiction before any choice means.
    fn failure(&self, found: Contradiction) -> Failure {
        match found.is_veto {
            true => Failure::GaveUp { contradictions: self.contradictions },
            false => Failure::Unsatisfiable { cell: found.cell },
        }
    }
}
