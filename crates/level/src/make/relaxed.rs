//! A level whose constraints must see all of it is first made without those. That is much quicker, and blocks can do it
//! on any number of threads. Its regions are joined, and then one rework wishes for it under every constraint.

use wavesmith_blocks::{is_local, mixed};
use wavesmith_solver::{Failure, Recovery, Rework, Solver, State};
use wavesmith_tuning::Heuristic;

use super::{Blueprint, Maker, Watch};
use crate::LevelError;

/// The level has to be made to resemble its samples again if that rework changes more than the first share of its cells, or
/// if the mending of its routes leaves more than the second changed.
const MOST_CHANGED: [f64; 2] = [0.03, 0.3];

/// Another first level costs much less than to force the constraints on one that does not suit them. So there may be as
/// many as have this many cells in all, within these limits.
const CELLS_IN_ALL: usize = 1 << 16;
const ATTEMPTS: [usize; 2] = [2, 12];
/// Constraints that could not be applied to more than so many are likely to suit none.
const MOST_FAILURES: usize = 4;

/// What is asked of the first level, if `blueprint` should have one.
pub(super) fn of(blueprint: &Blueprint) -> Option<Blueprint> {
    let is_far_reaching =
        !blueprint.plan.builder.constraints().iter().all(|one| is_local(one.as_ref()));
    let may_wait = blueprint.requirement.is_none() || blueprint.meets_requirement_last();
    blueprint.searching().filter(|_| is_far_reaching && may_wait && blueprint.endless.is_none())?;
    let mut relaxed = Blueprint { requirement: None, arranging: None, ..blueprint.clone() };
    relaxed.plan = relaxed.plan.configure(|builder| builder.retaining(is_local));
    relaxed.walking = relaxed.connected.clone().or(relaxed.walking);
    Some(relaxed)
}

impl Maker {
    /// Returns whether it has made the level so. If not, that is to be made as a whole.
    pub(super) fn make_relaxed(
        &mut self,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<bool, LevelError> {
        let shared = self.shared.clone();
        let Some((relaxed, resembling)) = shared.relaxed.clone().zip(shared.blueprint.searching())
        else {
            return Ok(false);
        };
        let blank = shared.blank_while(|| watch.advances(0.0))?.ok_or(Failure::Cancelled)?;
        if blank.solver().is_plainly_impossible() || !self.tuning().uses(Heuristic::Relaxation) {
            return Ok(false);
        }
        let least_reach = shared
            .blueprint
            .connected
            .as_ref()
            .map_or(0.0, |joined| joined.reach - MOST_CHANGED[0]);
        let attempts = (CELLS_IN_ALL / self.layer().sites()).clamp(ATTEMPTS[0], ATTEMPTS[1]) as u64;
        let mut first = Self::of_shared(relaxed).threads(self.threads);
        let mut failures = 0;
        for attempt in 0..attempts {
            let seed = if attempt == 0 { seed } else { mixed(!seed, attempt) };
            // It is no level until the constraints have been applied, so time is kept for that.
            let made = watch.with_half(|watch| first.make_once(seed, watch));
            let Some(wished) = made.ok().and(first.states()) else { break };
            let is_last = attempt + 1 == attempts || watch.has_cut_short();
            if first.report.reach.is_some_and(|reach| reach < least_reach) && !is_last {
                continue;
            }
            match self.constrain(wished, seed, watch) {
                Ok([by_rework, in_all]) => {
                    self.report.stats = first.report.stats;
                    if by_rework > MOST_CHANGED[0] || in_all > MOST_CHANGED[1] {
                        self.resemble(resembling, seed, watch)?;
                    } else {
                        self.report.blocks = first.report.blocks;
                    }
                    return Ok(true);
                }
                Err(LevelError::Failed(Failure::GaveUp { .. }))
                    if !is_last && failures < MOST_FAILURES =>
                {
                    failures += 1
                }
                Err(LevelError::Failed(Failure::GaveUp { .. } | Failure::Unsatisfiable { .. })) => {
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(false)
    }

    /// Makes the level as like the `wished` one as the constraints allow. Returns the share of its cells that differ, before and
    /// after its routes are mended.
    fn constrain(
        &mut self,
        wished: &[State],
        seed: u64,
        watch: &mut Watch,
    ) -> Result<[f64; 2], LevelError> {
        let model = self.plan().model().clone();
        let changed = |solver: &Solver| {
            let level = wished.iter().zip(solver.level().unwrap_or_default());
            let changed =
                level.filter(|&(&wish, state)| !model.with_any_item(wish).contains(state));
            changed.count() as f64 / wished.len() as f64
        };
        let mut rework = Rework::new();
        rework.recovery(Recovery::Repair).budget(Rework::usual_budget(wished.len()));
        for (cell, &state) in wished.iter().enumerate() {
            rework.wish(cell, model.with_any_item(state));
        }
        let solver = self.whole_level()?.solver_mut();
        solver.start(seed);
        solver.start_rework(&rework, seed);
        solver.suspend_mendables();
        watch.finish(solver, 1.0)?;
        let by_rework = changed(solver);
        solver.start_mending(seed);
        watch.finish(solver, 1.0)?;
        Ok([by_rework, changed(solver)])
    }
}
