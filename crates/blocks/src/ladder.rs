//! The tries at one block, in turn. Each asks less, or reopens more of what is round the block.

use std::ops::Range;

use wavesmith_grid::Pos;
use wavesmith_solver::{Failure, Recovery, Rework, Solver, State, Stats};
use wavesmith_tuning::Heuristic;

use crate::{Block, Hook, mixed, patch::UNSET, setup::Setup};

/// The most cells round a block that a try reopens, short of all that it can.
pub(crate) const BEHIND: usize = 20;
const ALL: usize = usize::MAX;

/// Each try, with how many cells round the open ones it reopens.
const LADDER: [(Try, usize); 11] = [
    (Try::Quick, 0),
    (Try::Keep, 0),
    (Try::Wish, 0),
    (Try::Wish, ALL),
    (Try::Sweep, 0),
    (Try::Quick, 8),
    (Try::Quick, BEHIND),
    (Try::Sweep, ALL),
    (Try::Patient, ALL),
    (Try::Patient, ALL),
    (Try::Patient, ALL),
];
/// A part of a block that cannot be filled is tried again as four that overlap, if it has at least this side.
const LEAST_SIDE: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Try {
    /// A solve with only the attempt that is known to suit these rules.
    Quick,
    /// What the start has is kept, and any bare cells are filled.
    Keep,
    /// What the start has is only wished for.
    Wish,
    /// A solve row by row. It leaves a grain, and so is only for blocks that are then made anew.
    Sweep,
    /// A solve with a whole round of attempts, which can take as long as dozens of blocks.
    Patient,
}

/// What the tries at a block go by.
pub(crate) struct Ladder<'a> {
    pub(crate) setup: &'a Setup,
    /// The block's solver is a clone of this.
    pub(crate) blank: &'a Solver,
    pub(crate) hook: &'a dyn Hook,
    /// By cell: what the level had there.
    pub(crate) before: &'a [State],
    /// The columns and rows that every try makes.
    pub(crate) open: [Range<usize>; 2],
    /// Whether a try may change any other.
    pub(crate) may_reopen: bool,
    /// Whether enough is at stake for patient tries.
    pub(crate) is_patient: bool,
    /// The one that solved an earlier block.
    pub(crate) attempt: Option<Heuristic>,
}

impl Ladder<'_> {
    /// Leaves a level in the solver of `block`, adds what that took to `stats`, and returns the attempt that found it.
    pub(crate) fn climb(&self, block: &mut Block, stats: &mut Stats) -> Result<Heuristic, Failure> {
        for (kind, reopened) in LADDER {
            if !self.suits(kind, reopened, block.is_enclosed) {
                continue;
            }
            // The rim stays, since what lies beyond it is not seen.
            let part = block.part;
            let is_fixed = |pos: Pos| {
                distance(&self.open, pos) > reopened
                    || part.is_near_outside(pos, self.setup.reach.max(1))
            };
            if self.setup.lay(block.solver, self.blank, part, self.before, is_fixed).is_ok() {
                let result = self.solve(kind, block);
                *stats = *stats + block.solver.stats();
                match result {
                    Ok(()) => {
                        let attempt = block.solver.last_attempt();
                        self.hook.finish(block);
                        return Ok(attempt);
                    }
                    Err(Failure::Cancelled) => return Err(Failure::Cancelled),
                    Err(_) => {}
                }
            }
            block.seed = block.seed.wrapping_add(1);
        }
        Err(Failure::gave_up(stats.contradictions))
    }

    fn suits(&self, kind: Try, reopened: usize, is_enclosed: bool) -> bool {
        let remakes = self.hook.remakes();
        let suits_start = match kind {
            Try::Quick => !is_enclosed || reopened == 0 && !remakes,
            Try::Keep | Try::Wish => is_enclosed,
            Try::Sweep => !is_enclosed && remakes,
            Try::Patient => !is_enclosed && self.is_patient,
        };
        suits_start && (reopened == 0 || self.may_reopen)
    }

    fn solve(&self, kind: Try, block: &mut Block) -> Result<(), Failure> {
        let first = if kind == Try::Sweep { Some(Heuristic::Sweep) } else { self.attempt };
        block.solver.limit_attempts(first, kind != Try::Patient);
        if kind == Try::Keep && !self.before.contains(&UNSET) {
            block.solver.load(self.before)?;
            let is_left_as_it_was = !self.hook.remakes();
            return if is_left_as_it_was {
                self.fill_in_quarters(block, &self.open, block.seed)
            } else {
                Ok(())
            };
        }
        block.solver.start(block.seed);
        if matches!(kind, Try::Keep | Try::Wish) {
            let mut rework = rework_of(self.before.len());
            for (cell, &state) in
                self.before.iter().enumerate().filter(|&(_, &state)| state != UNSET)
            {
                if kind == Try::Keep {
                    rework.pin(cell, [state])
                } else {
                    rework.wish(cell, [state])
                };
            }
            block.solver.start_rework(&rework, block.seed);
        }
        self.hook.draw(block)
    }

    /// Makes as much of `area` anew as can be, where that could not be done at once.
    fn fill_in_quarters(
        &self,
        block: &mut Block,
        area: &[Range<usize>; 2],
        seed: u64,
    ) -> Result<(), Failure> {
        for quarter in (0..4).filter(|_| area[0].len().max(area[1].len()) >= LEAST_SIDE) {
            let area = [0, 1].map(|axis| {
                let Range { start, end } = area[axis];
                let length = (end - start).min((end - start).div_ceil(5) * 3);
                if quarter >> axis & 1 == 0 { start..start + length } else { end - length..end }
            });
            let (size, seed) = (block.part.size, mixed(seed, quarter));
            let is_open = |&cell: &usize| distance(&area, size.pos(cell % size.area())) == 0;
            let cells = (0..self.before.len()).filter(is_open);
            block.solver.start_rework(rework_of(cells.clone().count()).open(cells), seed);
            match self.hook.draw(block) {
                Ok(()) => {}
                Err(Failure::Cancelled) => return Err(Failure::Cancelled),
                Err(_) => self.fill_in_quarters(block, &area, seed)?,
            }
        }
        Ok(())
    }
}

fn rework_of(cells: usize) -> Rework {
    let mut rework = Rework::new();
    rework.recovery(Recovery::Repair).budget(Rework::usual_budget(cells));
    rework
}

/// How many columns or rows `pos` is outside `area`.
#[inline]
pub(crate) fn distance([columns, rows]: &[Range<usize>; 2], pos: Pos) -> usize {
    let outside = |at: usize, span: &Range<usize>| {
        span.start.saturating_sub(at).max((at + 1).saturating_sub(span.end))
    };
    outside(pos.x, columns).max(outside(pos.y, rows))
}
