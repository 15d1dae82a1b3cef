//! The [searches](crate::improve) that follow an attempt's level, which to the caller are all one solve.

use wavesmith_tuning::Heuristic;

use super::{Solver, Stats, Status};
use crate::{
    Failure, Improve, Recovery, Rework,
    improve::{Growth, Mending, Spreading},
};

/// A try that is skipped takes about as long as revising so many cells.
const WORK_A_PROPOSAL: u64 = 500;

/// In the order in which they come. A level has only those that it needs.
#[derive(Clone, Debug)]
pub(super) enum Stage {
    Growth(Growth),
    Spreading(Spreading),
    /// It varies what has spread.
    SecondGrowth(Growth),
    Mending(Mending),
}

impl Stage {
    fn search(&mut self) -> &mut dyn Improve {
        match self {
            Self::Growth(growth) | Self::SecondGrowth(growth) => growth,
            Self::Spreading(spreading) => spreading,
            Self::Mending(mending) => mending,
        }
    }

    /// Each stage adds up to 1.
    pub(super) fn progress(&self) -> f64 {
        match self {
            Self::Growth(growth) => growth.progress(),
            Self::Spreading(spreading) => 1.0 + spreading.progress(),
            Self::SecondGrowth(growth) => 2.0 + growth.progress(),
            Self::Mending(mending) => 3.0 + mending.progress(),
        }
    }
}

impl Solver {
    /// Lets reworks of the finished level break its [mendable](crate::constraint::Mendable) constraints, until
    /// [`Solver::start_mending`]. Large changes are much easier so. It returns whether there are any.
    pub fn suspend_mendables(&mut self) -> bool {
        let has_any = self.engine.mendables().next().is_some();
        self.engine.is_lenient = has_any;
        has_any
    }

    /// Sets whether a solve that falls back on a plain level leaves it so, for a caller who makes all of it anew anyway.
    pub fn leave_plain(&mut self, leaves_plain: bool) {
        self.leaves_plain = leaves_plain;
    }

    /// Begins to mend those constraints, for [`Solver::step`] to carry out. If they cannot be, it gives up, and has no level.
    pub fn start_mending(&mut self, seed: u64) {
        if self.level().is_some() {
            self.engine.drawer.seed(seed);
            self.mend(false);
        }
    }

    /// Goes on from the level of an attempt.
    pub(super) fn start_stages(&mut self) {
        if self.leaves_plain || !self.recoverer.is_on_ground() {
            return self.mend(true);
        }
        let first = self.first_to_grow();
        self.propose(Stage::Growth(Growth::new(self, first)));
    }

    /// Keeps the try that has ended if it `has_found` a level and its `stage` accepts that, and begins the next.
    pub(super) fn end_try(&mut self, mut stage: Stage, has_found: bool) {
        if !(has_found && stage.search().accepts(self)) {
            self.take_back();
        }
        self.propose(stage);
    }

    /// Drops any stage that is under way, with its level.
    pub(super) fn drop_stage(&mut self) {
        self.has_level &= self.stage.take().is_none();
        self.earlier = Stats::default();
        self.engine.lift_bound();
    }

    fn propose(&mut self, mut stage: Stage) {
        self.changes.clear();
        let mut rework = Rework::new();
        rework.recovery(Recovery::Repair).open_twins(true);
        let has_try = stage.search().propose(self, &mut rework);
        self.engine.wave.widest_revised = rework.widest_revised;
        self.engine.wave.work += WORK_A_PROPOSAL;
        if let Stage::Mending(mending) = &stage {
            self.engine.blame.unmended = mending.unmended(self);
            if !mending.is_rough {
                self.engine.wave.work += 2 * self.solution.len() as u64;
            }
            // A try counts as a contradiction, so that a budget ends them.
            self.earlier.contradictions += u64::from(has_try);
        }
        if !has_try {
            return self.leave(stage);
        }
        self.stage = Some(stage);
        self.earlier = self.stats();
        let started = self.recoverer.start_rework(&mut self.engine, &rework, true);
        self.status = if started.is_ok() { Status::Running } else { Status::Stumbled };
    }

    fn leave(&mut self, stage: Stage) {
        self.status = Status::Solved;
        match stage {
            Stage::Growth(_) => match self.spreading() {
                Some(spreading) => self.propose(Stage::Spreading(spreading)),
                None => self.mend(true),
            },
            Stage::Spreading(_) => {
                let first = self.first_to_grow();
                self.propose(Stage::SecondGrowth(Growth::new(self, first)));
            }
            Stage::SecondGrowth(_) => self.mend(true),
            Stage::Mending(mending) if self.engine.blame.unmended.is_empty() => {
                self.engine.is_lenient = false;
                self.engine.has_soft_faults = mending.has_soft_faults;
            }
            Stage::Mending(mending) => {
                self.has_level = false;
                self.earlier = self.stats();
                let spent = self.earlier.contradictions;
                let started = match mending.may_start_over {
                    true => self.recoverer.start_over(&mut self.engine, spent),
                    false => Err(Failure::gave_up(spent)),
                };
                self.status = started.map_or_else(Status::Failed, |()| Status::Running);
            }
        }
    }

    /// A level is blank by design if a constraint has laid a route through it, as with one river in a field.
    fn spreading(&mut self) -> Option<Spreading> {
        if !self.has_constraints() || !self.engine.sketched.is_empty() {
            return None;
        }
        let (first, seed) = (self.first_to_grow(), self.engine.drawer.random());
        Spreading::new(self, first, seed).filter(|_| self.tuning().uses(Heuristic::Spreading))
    }

    fn mend(&mut self, may_start_over: bool) {
        if self.engine.is_lenient {
            let seed = self.engine.drawer.random();
            self.propose(Stage::Mending(Mending::new(self, seed, may_start_over)));
        }
    }

    /// A cell in the middle third of a grid, where there is most room; and elsewhere any cell.
    fn first_to_grow(&mut self) -> usize {
        let (grid, cells) = (self.topology().as_grid(), self.solution.len());
        let mut below = |end: usize| (self.engine.drawer.random() % end as u64) as usize;
        match grid {
            Some((size, _)) => {
                (size.height + below(size.height)) / 3 * size.width
                    + (size.width + below(size.width)) / 3
            }
            None => below(cells),
        }
    }
}
