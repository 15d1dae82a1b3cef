//! The steps from a seed to a level.

use std::time::Duration;

use wavesmith_blocks::mixed;
use wavesmith_resemble::Scope;
use wavesmith_solver::{Failure, State};

use super::{Maker, Resembling, Watch};
use crate::{Level, LevelError};

const ATTEMPTS: u64 = 40;
/// The search for a smaller clash stops here or at the time limit, with the smallest found by then.
const CLASH_TIME: Duration = Duration::from_secs(10);

impl Maker {
    /// Makes the level for `seed`. If `watch` stops it once it has a valid level, it keeps that one.
    pub fn make(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        self.forget();
        self.loose_states = None;
        if self.blueprint().endless.is_some() {
            return self.make_window(seed, watch);
        }
        let made = match &self.base.clone().blueprint.arranging {
            Some(arranging) => self.make_arranged(arranging, seed, watch),
            None => self.make_planned(seed, watch),
        };
        made.map_err(|error| self.explain(error, watch))
    }

    /// A level whose mending is in a rut is dropped, since another is likely to be mended in a moment.
    pub(super) fn make_planned(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        let may_give_up =
            self.blueprint().requirement.as_ref().is_some_and(|asked| asked.keeps_resemblance());
        let mut made = self.make_once(seed, watch);
        for attempt in 1..ATTEMPTS {
            if !(may_give_up && matches!(made, Err(LevelError::Unmet { .. })) && watch.allows(0.0))
            {
                break;
            }
            made = match self.make_once(mixed(seed, attempt), watch) {
                Err(LevelError::Failed(Failure::Cancelled)) => made,
                next => next,
            };
        }
        made
    }

    pub(super) fn make_once(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        match self.make_in_blocks(seed, watch) {
            Ok(Some(made)) => {
                self.loose_states = Some(made.states);
                self.report.stats = made.stats;
                self.report.blocks = made.blocks;
            }
            Ok(None) if self.make_relaxed(seed, watch)? => {}
            Ok(None) => self.make_whole(seed, watch)?,
            Err(failure) => return Err(failure.into()),
        }
        self.join_regions(seed, watch)?;
        if self.blueprint().meets_requirement_last() {
            self.level()?;
            self.meet_requirement(seed, watch, 1.0)?;
            // Mending may have parted regions that no player could have walked between.
            self.report.reach = None;
        }
        Ok(())
    }

    pub(super) fn join_regions(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        let shared = self.shared.clone();
        let Some((resembling, walking)) =
            shared.blueprint.searching().zip(shared.blueprint.walking.as_ref())
        else {
            return Ok(());
        };
        if shared.blank_while(|| watch.advances(1.0))?.is_some() {
            self.report.reach =
                resembling.join(walking, self.level()?, seed, &mut |_| watch.advances(1.0));
        }
        Ok(())
    }

    fn make_whole(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        self.solve(seed, watch)?;
        let shared = self.shared.clone();
        let Some(resembling) = shared.blueprint.searching() else {
            return self.meet_requirement(seed, watch, 0.0);
        };
        if !shared.blueprint.meets_requirement_last() {
            self.meet_requirement(seed, watch, 0.0)?;
        }
        self.resemble(resembling, seed, watch)
    }

    /// Brings a whole level that has all that is asked nearer to the samples.
    pub(super) fn resemble(
        &mut self,
        resembling: &Resembling,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let is_met_last = self.blueprint().meets_requirement_last();
        let first = self.states().map(<[State]>::to_vec);
        let level = self.whole_level()?;
        let has_routes = level.solver_mut().suspend_mendables();
        resembling.improve(Scope::Level, level, seed, &mut |done| watch.advances(done));
        let mut is_valid = true;
        if has_routes {
            level.solver_mut().start_mending(seed);
            is_valid = watch.finish(level.solver_mut(), 1.0).is_ok();
        }
        if !is_valid || !is_met_last && self.meet_requirement(seed, watch, 1.0).is_err() {
            // The first level still has its routes, and whatever was met in it.
            self.loose_states = first;
            self.report.has_lost_resemblance = true;
        }
        Ok(())
    }

    fn solve(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        let shared = self.shared.clone();
        shared.blank_while(|| watch.advances(0.0))?.ok_or(Failure::Cancelled)?;
        let blueprint = &shared.blueprint;
        let level = self.whole_level()?;
        level.start(seed);
        let solver = level.solver_mut();
        // Constraints may rule out the search's drafts, and it would then have nothing to go on from.
        solver.leave_plain(blueprint.searching().is_some() && !solver.has_constraints());
        let solved = match blueprint.guide(solver) {
            Some(guide) => watch.finish_by(solver, 0.0, |solver, keep_going| {
                solver.finish_steered(
                    |wave, cell, states, weights| guide.steer(wave, cell, states, weights),
                    keep_going,
                )
            }),
            None => watch.finish(solver, 0.0),
        };
        solver.leave_plain(false);
        self.report.stats = solver.stats();
        solved.map_err(|failure| self.note(failure))
    }

    pub(super) fn meet_requirement(
        &mut self,
        seed: u64,
        watch: &mut Watch,
        done: f64,
    ) -> Result<(), LevelError> {
        let Some(requirement) = self.blueprint().requirement.clone() else { return Ok(()) };
        let mut furthest = f64::MIN;
        let keep_going = &mut |reached: f64| {
            watch.reaches(reached, &mut furthest);
            watch.allows(done)
        };
        requirement
            .meet(self.whole_level()?, seed, keep_going)
            .map_err(|fault| LevelError::Unmet { fault })
    }

    /// Goes on with the solve that was [begun](Maker::start), until it has made so many `choices` in all or has finished.
    /// Returns the level as far as it has got.
    pub fn step_to(&mut self, choices: u64, watch: &mut Watch) -> Result<&Level, LevelError> {
        let shared = self.shared.clone();
        let solver = self.whole_level()?.solver_mut();
        let guide = shared.blueprint.guide(solver);
        let stepped = loop {
            let left = choices.saturating_sub(solver.stats().observations);
            let is_finished = match &guide {
                Some(guide) => solver.step_steered(left, |wave, cell, states, weights| {
                    guide.steer(wave, cell, states, weights)
                }),
                None => solver.step(left).map(|level| level.is_some()),
            };
            match is_finished {
                Ok(false) if left > 0 && watch.allows(0.0) => {}
                Ok(false) if left > 0 => break Err(Failure::Cancelled),
                result => break result,
            }
        };
        stepped.map_err(|failure| {
            let error = self.note(failure);
            self.explain(error, watch)
        })?;
        Ok(self.whole_level()?)
    }

    /// Notes in the report where the solve was when it failed.
    pub(super) fn note(&mut self, failure: Failure) -> LevelError {
        if let Some(solver) = self.level.as_ref().map(|level| level.solver()) {
            self.report.unmet = self.shared.blueprint.plan.unmet(solver);
            self.report.stuck_at =
                solver.latest_contradiction().and_then(|cell| self.layer().sites_of(cell).next());
        }
        failure.into()
    }

    /// Narrows a proof down to the constraints that it needs.
    pub(super) fn explain(&mut self, error: LevelError, watch: &mut Watch) -> LevelError {
        let LevelError::Failed(Failure::Unsatisfiable { cell, .. }) = error else { return error };
        self.report.stuck_at = cell.and_then(|cell| self.layer().sites_of(cell).next());
        let constraints = self.shared.clash.get().cloned().unwrap_or_else(|| {
            watch.shorten(CLASH_TIME);
            self.plan().clash(|| watch.allows(0.0))
        });
        if !watch.has_cut_short() {
            self.shared.clash.get_or_init(|| constraints.clone());
        }
        LevelError::Clash { constraints }
    }
}
