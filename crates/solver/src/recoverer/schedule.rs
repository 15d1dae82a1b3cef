//! When [`Recovery::Auto`] gives up on a phase, and which it tries next. Each round is twice as patient.

use wavesmith_grid::Wrap;
use wavesmith_tuning::Heuristic;

use super::{Phase, Recoverer, Task, speculation::WORK_A_CHECK};
use crate::{
    Failure, Order, Recovery, bits,
    engine::{Engine, LAST_RESORT, Survey},
};

/// In the first round, an attempt may revise so many words of domains for each cell, as if there were at
/// least so many cells. That is about a second's work for a small level.
const WORDS_A_CELL: u64 = 800;
const LEAST_CELLS: usize = 128 * 128;

/// A repair gets another turn if in the last it has decided one in so many cells.
const PACE: usize = 8;
/// A constraint that cannot be met shows late, and then costs much. So with any, turns are so many times shorter.
const CONSTRAINED_TURNS: usize = 16;
/// A bound is given up after so many repairs, and one for every so many choices.
const BOUNDED_REPAIRS: u64 = 4;
const CHOICES_A_BOUNDED_REPAIR: u64 = 256;
/// With wider domains, a turn of full propagation takes many times as long as all the other attempts, so it waits a round.
const MOST_WORDS_TO_REPAIR_FIRST: usize = 8;

impl Recoverer {
    /// The attempt has had the work that it was allowed.
    pub(super) fn end_turn(&mut self, engine: &mut Engine) -> Result<(), Failure> {
        if self.phase == Phase::Speculative {
            self.catch_up(engine);
            return Ok(());
        }
        if matches!(self.phase, Phase::Narrow | Phase::Bounded | Phase::Repair)
            && !engine.region.is_active()
        {
            let cells = engine.wave.cells();
            let decided =
                (0..cells).filter(|&cell| bits::count(engine.wave.domain(cell)) == 1).count();
            if decided
                > std::mem::replace(&mut self.decided, decided)
                    + cells
                        / PACE
                        / if engine.constraints.is_empty() { 1 } else { CONSTRAINED_TURNS / 4 }
            {
                self.allow_work(engine, self.phase);
                return Ok(());
            }
            // The rules are not easy, and it was not the bound that held it up.
            self.phase = Phase::Repair;
        }
        self.move_on(engine)
    }

    pub(super) fn allow_work(&mut self, engine: &Engine, phase: Phase) {
        let words = engine.wave.words() as u64;
        let cells = match engine.constraints.is_empty() {
            _ if self.only_phase.is_some() => engine.open_cells(),
            true => engine.open_cells().max(LEAST_CELLS),
            false if phase == Phase::Repair && !engine.region.is_active() => {
                (engine.open_cells() / CONSTRAINED_TURNS).max(LEAST_CELLS / 8)
            }
            false => engine.open_cells().max(LEAST_CELLS / 4),
        };
        let turn = WORDS_A_CELL * cells as u64 / words;
        // With many states these two seldom get anywhere, and so have short turns.
        let is_long_shot = words > 1 && matches!(phase, Phase::Sweep | Phase::Backtrack);
        let turn = match phase {
            _ if is_long_shot => turn / 8,
            Phase::ShortTries => turn * 16,
            _ => turn,
        };
        self.work_limit = match self.recovery {
            _ if !self.is_on(engine, phase) => 0,
            Recovery::Auto => {
                engine.wave.work.saturating_add(turn.saturating_mul(1 << self.round.min(24)))
            }
            _ if phase == Phase::Speculative => engine.wave.work + WORK_A_CHECK,
            _ => u64::MAX,
        };
    }

    pub(super) fn move_on_if_stalled(&mut self, engine: &mut Engine) -> Result<(), Failure> {
        if self.recovery == Recovery::Auto && self.has_stalled(engine) {
            self.move_on(engine)
        } else {
            Ok(())
        }
    }

    fn has_stalled(&self, engine: &Engine) -> bool {
        let patience = 1 << self.round.min(24);
        let cells = engine.open_cells() as u64;
        let reopened = self.repairer.reopened;
        // On a level that wraps a sweep has to meet itself, so it is no quick way out.
        let is_open = engine.topology().as_grid().is_some_and(|(_, wrap)| wrap == Wrap::NONE);
        match self.phase {
            Phase::Narrow | Phase::Bounded => {
                let choices = engine.observations - self.began.observations;
                self.repairs - self.began.repairs
                    > BOUNDED_REPAIRS + choices / CHOICES_A_BOUNDED_REPAIR
            }
            Phase::Repair if self.order == Order::Auto && is_open => {
                let is_wide = engine.wave.words() > 1 && engine.constraints.is_empty();
                reopened
                    > patience * (50_000 + cells / 2).min(32 * cells) * if is_wide { 8 } else { 1 }
            }
            Phase::Repair | Phase::Ground => reopened > patience * 64 * cells,
            Phase::ShortTries | Phase::Speculative => false,
            Phase::Sweep => reopened > patience * 8 * cells,
            Phase::Backtrack => self.contradictions - self.began.contradictions > patience * 1000,
        }
    }

    /// Starts over in the next phase that can be of use.
    pub(super) fn move_on(&mut self, engine: &mut Engine) -> Result<(), Failure> {
        use Phase::*;
        let is_first_whole = self.round == 0 && !engine.region.is_active();
        if self.phase == Bounded
            && is_first_whole
            && engine.wave.words() > MOST_WORDS_TO_REPAIR_FIRST
        {
            self.phase = Repair;
        }
        if matches!(self.phase, Narrow | Bounded) {
            return self.restart(
                engine,
                if self.phase == Narrow && self.is_on(engine, Bounded) { Bounded } else { Repair },
            );
        }
        let gave_up = Failure::GaveUp { contradictions: self.contradictions };
        if self.only_phase == Some(self.phase) {
            return Err(gave_up);
        }
        if self.grounds.is_none() && !engine.region.is_active() && self.phase != Backtrack {
            self.task = Some(Task::Survey(Box::new(Survey::new(engine, &self.rules))));
            return Ok(());
        }
        // With few states a sweep is quick and seldom shows. With many it gives stripes, if it ends at all.
        let sweeps_first = engine.wave.words() == 1 && engine.constraints.is_empty();
        let phases = if sweeps_first {
            [Sweep, Ground, ShortTries, Backtrack]
        } else {
            [Ground, ShortTries, Sweep, Backtrack]
        };
        let past =
            phases.iter().position(|&phase| phase == self.phase).map_or(0, |place| place + 1);
        let next = phases[past..].iter().copied().filter(|&phase| self.is_on(engine, phase)).find(
            |phase| match phase {
                Sweep => self.order == Order::Auto,
                Ground | ShortTries => self.can_grow(engine),
                Narrow | Bounded | Repair | Backtrack | Speculative => true,
            },
        );
        self.round += u32::from(next.is_none());
        if self.round > self.last_round {
            return Err(gave_up);
        }
        self.repairer.reopened = 0;
        self.restart(engine, next.unwrap_or(Repair))?;
        self.allow_work(engine, self.phase);
        Ok(())
    }

    /// Whether `phase` is the solver's own choice. A recovery that the caller has named is not, nor is the repair
    /// that every rework begins with.
    pub(super) fn is_tuned(&self, engine: &Engine, phase: Phase) -> bool {
        let is_rework = phase == Phase::Repair && engine.region.is_active();
        phase == Phase::Speculative || self.recovery == Recovery::Auto && !is_rework
    }

    /// Whether the tuning gives `phase` a turn in this round.
    pub(super) fn is_on(&self, engine: &Engine, phase: Phase) -> bool {
        let tuning = &engine.tuning;
        let is_all_that_is_left = phase == Phase::Backtrack && !tuning.allows(Heuristic::Repair);
        let is_due =
            self.round > 0 || tuning.first().is_none_or(|first| first == phase.attempt().heuristic);
        !self.is_tuned(engine, phase)
            || is_due && (tuning.allows(phase.attempt().heuristic) || is_all_that_is_left)
    }

    fn can_grow(&self, engine: &Engine) -> bool {
        let Some(Some(grounds)) = self.grounds.as_ref().filter(|_| !engine.region.is_active())
        else {
            return false;
        };
        // Constraints may themselves ask for what stands on a bare ground, such as one river.
        grounds.rich > 0
            || !engine.constraints.is_empty()
            || self.round as usize >= LAST_RESORT
            || engine.tuning.first().is_some()
    }
}
