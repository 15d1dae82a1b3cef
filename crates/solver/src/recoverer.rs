//! What to do about a contradiction.
//!
//! The choice that led to it is taken back and banned. If the ban fails too, the fault lies in some
//! earlier choice. Backtracking goes through those in turn, which is complete but can take for ever,
//! since the guilty one may be thousands of choices old. Local repair forgets the cells round the
//! trouble instead, whenever they were decided. That is fast, and proves nothing.
//!
//! Invariant: *unsatisfiable* is reported only when a ban fails while no choice stands, no ground has
//! been laid, and no constraint has vetoed anything. Every ban until then followed from the rules, so that is a proof.

use wavesmith_grid::Wrap;

use crate::{
    Failure, Order, Recovery, Rework, Ruleset,
    constraint::Contradiction,
    engine::{AttemptMode, Choice, Engine, Grounds},
    repair::Repairer,
};

/// In a rework, a constraint may explore so many sites for each open cell, and for each
/// contradiction of the budget.
const HORIZON_A_CELL: u64 = 4;
const HORIZON_A_CONTRADICTION: u64 = 16;

/// In the first round, an attempt may revise so many words of domains for each cell, as if there were at
/// least so many cells. That is about a second's work for a small level.
const WORDS_A_CELL: u64 = 800;
const LEAST_CELLS: usize = 128 * 128;
/// A ground that is not rich gives a nearly blank level, which is taken only from this round on.
const LAST_RESORT: u32 = 4;

/// What one attempt does. Only [`Recovery::Auto`] moves from one to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Repair,
    Sweep,
    /// Repair on a plain level, which is then grown.
    Ground,
    Backtrack,
}

#[derive(Clone, Debug)]
pub(crate) struct Recoverer {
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
    /// The counts of observations and contradictions when this attempt began.
    began: (u64, u64),
    /// The work at which this attempt has stalled.
    pub(crate) work_limit: u64,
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
            rules: rules.clone(),
            usual: recovery,
            grounds: None,
            work_limit: u64::MAX,
            recovery,
            order,
            budget,
            limit: budget,
            repairer: Repairer::new(if repairs { cells } else { 0 }),
            phase: Phase::Repair,
            round: 0,
            began: (0, 0),
            failed: 0,
            contradictions: 0,
            repairs: 0,
            reopened: 0,
            restarts: 0,
        }
    }

    /// Begins to solve the whole level.
    pub(crate) fn start(&mut self, engine: &mut Engine) {
        self.repairer.cool(&engine.region);
        engine.region.clear();
        engine.horizon = usize::MAX;
        self.limit = self.budget;
        self.recovery = self.usual;
        let phase = self.reset(engine);
        self.begin(engine, phase).expect("the start has been propagated before");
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
        engine.horizon = usize::try_from(horizon).unwrap_or(usize::MAX);
        let phase = self.reset(engine);
        engine.open_region(rework).map_err(|found| self.failure(found))?;
        self.begin(engine, phase)
    }

    /// Clears the counts, and returns the first phase.
    fn reset(&mut self, engine: &mut Engine) -> Phase {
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
            Recovery::Auto | Recovery::Repair | Recovery::Plain => Phase::Repair,
        };
        self.allow_work(engine, phase);
        phase
    }

    fn allow_work(&mut self, engine: &Engine, phase: Phase) {
        let words = engine.wave.words() as u64;
        let least = if engine.constraints.is_empty() { LEAST_CELLS } else { LEAST_CELLS / 4 };
        let turn = WORDS_A_CELL * engine.open_cells().max(least) as u64 / words;
        // With many states these two seldom get anywhere, and so have short turns.
        let is_long_shot = words > 1 && matches!(phase, Phase::Sweep | Phase::Backtrack);
        let turn = if is_long_shot { turn / 8 } else { turn };
        self.work_limit = match self.recovery {
            Recovery::Auto => {
                engine.wave.work.saturating_add(turn.saturating_mul(1 << self.round.min(24)))
            }
            _ => u64::MAX,
        };
    }

    /// Swaps in another way to recover, and returns the old one.
    pub(crate) fn replace(&mut self, recovery: Recovery) -> Recovery {
        std::mem::replace(&mut self.usual, recovery)
    }

    /// Leaves the engine consistent and ready to observe again, or says why it cannot be.
    pub(crate) fn recover(
        &mut self,
        engine: &mut Engine,
        choice: Choice,
        at: usize,
    ) -> Result<(), Failure> {
        self.contradictions += 1;
        self.failed += 1;
        if self.recovery == Recovery::Plain || self.contradictions > self.limit {
            engine.undo(choice.checkpoint);
            return Err(Failure::GaveUp { contradictions: self.contradictions });
        }
        let mut refuted = refute(engine, choice);
        while refuted.is_err()
            && let Some(earlier) = engine.choices.pop()
        {
            self.contradictions += 1;
            refuted = refute(engine, earlier);
        }
        if refuted.is_err() {
            let no_choice_stands = engine.observations - self.began.0 == self.failed;
            if (self.phase == Phase::Backtrack || no_choice_stands)
                && !engine.has_vetoed
                && self.phase != Phase::Ground
            {
                return Err(Failure::Unsatisfiable { cell: None });
            }
            if self.phase == Phase::Backtrack {
                return Err(Failure::GaveUp { contradictions: self.contradictions });
            }
            engine.undo(choice.checkpoint);
            self.repairs += 1;
            let centre = open_cell_by(engine, at).unwrap_or(choice.cell);
            let before = self.repairer.reopened;
            let is_consistent = self.repairer.reopen_round(engine, centre);
            self.reopened += self.repairer.reopened - before;
            if !is_consistent {
                self.restart(engine, self.phase)?;
            }
        }
        if self.recovery == Recovery::Auto && self.has_stalled(engine) {
            self.move_on(engine)?;
        }
        Ok(())
    }

    fn has_stalled(&self, engine: &Engine) -> bool {
        let patience = 1 << self.round.min(24);
        let cells = engine.open_cells() as u64;
        let reopened = self.repairer.reopened;
        // On a level that wraps a sweep has to meet itself, so it is no quick way out.
        let is_open = engine.topology().as_grid().is_some_and(|(_, wrap)| wrap == Wrap::NONE);
        match self.phase {
            Phase::Repair if self.order == Order::Auto && is_open => {
                let is_wide = engine.wave.words() > 1 && engine.constraints.is_empty();
                reopened
                    > patience * (50_000 + cells / 2).min(32 * cells) * if is_wide { 8 } else { 1 }
            }
            Phase::Repair | Phase::Ground => reopened > patience * 64 * cells,
            Phase::Sweep => reopened > patience * 8 * cells,
            Phase::Backtrack => self.contradictions - self.began.1 > patience * 1000,
        }
    }

    /// Whether the level of this attempt is only a plain one to grow from.
    pub(crate) fn is_on_ground(&self) -> bool {
        self.phase == Phase::Ground
    }

    /// Starts over in the next phase that can be of use.
    pub(crate) fn move_on(&mut self, engine: &mut Engine) -> Result<(), Failure> {
        use Phase::*;
        // With few states a sweep is quick and seldom shows. With many it gives stripes, if it ends at all.
        let sweeps_first = engine.wave.words() == 1 && engine.constraints.is_empty();
        let phases =
            if sweeps_first { [Sweep, Ground, Backtrack] } else { [Ground, Sweep, Backtrack] };
        let past =
            phases.iter().position(|&phase| phase == self.phase).map_or(0, |place| place + 1);
        let next = phases[past..].iter().copied().find(|phase| match phase {
            Sweep => self.order == Order::Auto,
            Ground => self.can_grow(engine),
            Repair | Backtrack => true,
        });
        self.round += u32::from(next.is_none());
        self.repairer.reopened = 0;
        self.restart(engine, next.unwrap_or(Repair))?;
        self.allow_work(engine, self.phase);
        Ok(())
    }

    fn can_grow(&mut self, engine: &mut Engine) -> bool {
        if engine.region.is_active() {
            return false;
        }
        let grounds = self.grounds.get_or_insert_with(|| engine.grounds(&self.rules));
        // Constraints may themselves ask for what stands on a bare ground, such as one river.
        grounds.as_ref().is_some_and(|grounds| {
            grounds.is_rich || !engine.constraints.is_empty() || self.round >= LAST_RESORT
        })
    }

    fn restart(&mut self, engine: &mut Engine, phase: Phase) -> Result<(), Failure> {
        self.restarts += 1;
        self.begin(engine, phase)
    }

    fn begin(&mut self, engine: &mut Engine, phase: Phase) -> Result<(), Failure> {
        self.phase = phase;
        self.began = (engine.observations, self.contradictions);
        self.failed = 0;
        self.repairer.cool(&engine.region);
        let mode = AttemptMode {
            sweeps: phase == Phase::Sweep || self.order == Order::Scanline,
            keeps_choices: phase == Phase::Backtrack,
            takes_vetoes: phase != Phase::Backtrack && self.recovery != Recovery::Plain,
        };
        engine.restart(mode).map_err(|found| self.failure(found))?;
        if let (Phase::Ground, Some(Some(grounds))) = (phase, &self.grounds) {
            engine.lay_ground(grounds, self.round as usize);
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

/// Takes `choice` back and bans it.
fn refute(engine: &mut Engine, choice: Choice) -> Result<(), Contradiction> {
    engine.undo(choice.checkpoint);
    engine.wave.ban(choice.cell, choice.state);
    engine.propagate()
}

/// `cell` or a neighbour, if one may change.
fn open_cell_by(engine: &Engine, cell: usize) -> Option<usize> {
    let neighbours = engine.topology().neighbours(cell).map(|(next, _)| next);
    std::iter::once(cell).chain(neighbours).find(|&cell| engine.region.contains(cell))
}
