//! The steps from a seed to a level.

use std::path::Path;

use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos};
use wavesmith_level::Level;
use wavesmith_solver::{Failure, Rework, State, Stats};

use super::{
    Generated, Held, World, quilting::Quilted, resembling::Resembling, swatch::lay_stand_in,
    watch::Watch,
};
use crate::{Error, LevelEdit};

/// Makes a job's levels, one at a time.
#[derive(Clone, Debug)]
pub struct Generator<'a> {
    pub(super) job: Held<'a>,
    /// It is set up when it is first needed.
    level: Option<Level>,
    /// The latest level, if that was made in pieces or is a window, and `level` has not taken it over.
    loose_states: Option<Vec<State>>,
    threads: usize,
    /// The world of the latest seed, if the job has one.
    world: Option<World<'a>>,
    /// Of the latest solve, without any reworks after it.
    stats: Stats,
    /// Of the latest level.
    pub(super) seed: u64,
    pub(super) locked: Option<Grid<bool>>,
    stuck_at: Option<Pos>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(job: Held<'a>) -> Self {
        Self {
            job,
            level: None,
            loose_states: None,
            threads: 1,
            world: None,
            stats: Stats::default(),
            seed: 0,
            locked: None,
            stuck_at: None,
        }
    }

    /// Lets it use up to so many `threads` for one large level. The level is the same on any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The level for `seed`, unless the recipe's time-out passes first.
    pub fn generate(&mut self, seed: u64) -> Result<Generated, Error> {
        self.generate_reporting(seed, |_| {})
    }

    /// As [`Generator::generate`], and tells `report` now and then what share of the work is known to be done.
    pub fn generate_reporting(
        &mut self,
        seed: u64,
        mut report: impl FnMut(f64),
    ) -> Result<Generated, Error> {
        self.generate_in_time_while(seed, |done| {
            report(done);
            true
        })
    }

    /// As [`Generator::generate_while`], and the recipe's time-out holds too.
    pub fn generate_in_time_while(
        &mut self,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Generated, Error> {
        self.make(seed, &mut Watch::new(Some(self.job.timeout), &mut keep_going))
    }

    /// The same level, with no time-out and no clock. `keep_going` is asked now and then, with the share
    /// of the work that is known to be done, and the job stops if it says no. If it already has a valid level by
    /// then, it returns that with a warning.
    pub fn generate_while(
        &mut self,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Generated, Error> {
        self.make(seed, &mut Watch::new(None, &mut keep_going))
    }

    /// As [`GenerateJob::save`](super::GenerateJob::save), with its threads for a large picture.
    pub fn save(&self, made: &Generated, path: &Path) -> Result<(), Error> {
        self.job.save_on(made, path, self.threads)
    }

    /// The latest level, to rework a part of it. [`Generator::current`] then gives the result.
    ///
    /// # Panics
    /// As [`GenerateJob::solver`](super::GenerateJob::solver) does.
    pub fn level(&mut self) -> &mut Level {
        self.editable().unwrap_or_else(|error| panic!("{error}"))
    }

    /// Where nothing fits, if the latest level was proven impossible, and that showed at one place.
    pub fn stuck_at(&self) -> Option<Pos> {
        self.stuck_at
    }

    pub(super) fn has_level(&self) -> bool {
        self.solution().is_some()
    }

    fn solution(&self) -> Option<&[State]> {
        self.loose_states.as_deref().or_else(|| self.level.as_ref()?.solver().level())
    }

    pub(super) fn editable(&mut self) -> Result<&mut Level, InputError> {
        self.job.whole_level()?;
        let loose_states = self.loose_states.take();
        let level = self.whole_level()?;
        if let Some(states) = loose_states {
            let mut all = Rework::new();
            states.into_iter().enumerate().for_each(|(cell, state)| _ = all.pin(cell, [state]));
            level.start(0);
            level.solver_mut().rework(&all, 0).expect("a quilt obeys the same rules");
        }
        Ok(level)
    }

    /// The solver for the level as a whole. Any level that was made in pieces is dropped.
    pub(super) fn whole_level(&mut self) -> Result<&mut Level, InputError> {
        self.loose_states = None;
        let blank = self.job.whole_level()?;
        Ok(self.level.get_or_insert_with(|| blank.clone()))
    }

    /// The latest level as it is now, if one is finished, to be saved under `seed`.
    pub fn current(&self, seed: u64) -> Option<Generated> {
        let solution = self.solution()?;
        Some(Generated {
            stats: self.stats,
            at: self.job.recipe.at(),
            ..self.job.read(solution, seed)
        })
    }

    /// The work that the latest level took, also if it failed.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn make(&mut self, seed: u64, watch: &mut Watch) -> Result<Generated, Error> {
        let job = self.job.clone();
        self.seed = seed;
        self.locked = None;
        self.stuck_at = None;
        // A level that is loaded replaces whatever was made before it.
        let mut made = match job.edits.first() {
            Some(LevelEdit::Load(_)) => None,
            _ => Some(self.make_unedited(seed, watch)?),
        };
        for (edit, keys) in job.edits.iter().zip(&job.recipe.keys.edit) {
            self.carry_out(edit, &|cause| job.recipe.error(Some(&keys.kind), cause), watch)?;
            let warnings = made.map(|made| made.warnings).unwrap_or_default();
            made = self.current(self.seed).map(|made| Generated { warnings, ..made });
        }
        Ok(made.expect("it has been made or loaded"))
    }

    fn make_unedited(&mut self, seed: u64, watch: &mut Watch) -> Result<Generated, Error> {
        let job = self.job.clone();
        self.loose_states = None;
        if job.endless.is_some() {
            let world = self
                .world
                .take()
                .filter(|world| world.seed == seed)
                .map_or_else(|| World::new(job.clone(), seed), Ok)?;
            self.loose_states = self.world.insert(world).own_states(self.threads, watch);
            return self
                .current(seed)
                .filter(|_| self.loose_states.is_some())
                .ok_or_else(|| job.explain(&Failure::Cancelled, seed, watch));
        }
        let quilted = job
            .in_pieces(seed, self.threads, watch)
            .map_err(|failure| job.explain(&failure, seed, watch))?;
        let (mut made, is_cut_short) = match quilted {
            Some(Quilted { states, stats, is_cut_short }) => {
                self.loose_states = Some(states);
                self.stats = stats;
                (self.current(seed).expect("it has been finished"), is_cut_short)
            }
            None => self.make_whole(seed, watch)?,
        };
        made.warnings.extend(is_cut_short.then(|| {
            format!(
                "a level is valid, but its search to resemble the sample stopped {}",
                watch.ending("")
            )
        }));
        let resembling = job.resembling.as_ref().filter(|resembling| resembling.effort > 0.0);
        let families = resembling.map(|resembling| resembling.target.families());
        made.warnings.extend(job.rules.bareness(&made.level, families));
        Ok(made)
    }

    /// Also says whether the search to resemble the samples was cut short.
    fn make_whole(&mut self, seed: u64, watch: &mut Watch) -> Result<(Generated, bool), Error> {
        self.solve(seed, watch)?;
        let first = self.mend(seed, watch, 0.0)?;
        let job = self.job.clone();
        let Some(Resembling { target, effort, .. }) =
            job.resembling.as_ref().filter(|resembling| resembling.effort > 0.0)
        else {
            return Ok((first, false));
        };
        let level = self.whole_level()?;
        let has_routes = level.solver_mut().suspend_routes();
        let is_done = target.improve(level, *effort, seed, |done| watch.allows(done));
        // If the new level cannot be given its routes or made playable in time, the first one still has them.
        if has_routes {
            level.solver_mut().start_mending(seed);
            if level.finish_while(|| watch.allows(1.0)).is_err() {
                return Ok((first, true));
            }
        }
        Ok(self.mend(seed, watch, 1.0).map_or((first, true), |made| (made, !is_done)))
    }

    fn solve(&mut self, seed: u64, watch: &mut Watch) -> Result<(), Error> {
        let job = self.job.clone();
        if job.whole_level_while(|| watch.allows(0.0))?.is_none() {
            return Err(job.explain(&Failure::Cancelled, seed, watch));
        }
        let level = self.whole_level()?;
        let needs_stand_in = job.quilt.is_some() && job.resembling.is_some();
        if needs_stand_in && lay_stand_in(level.solver_mut(), seed, || watch.allows(0.0)).is_ok() {
            self.stats = level.solver().stats();
            return Ok(());
        }
        level.start(seed);
        let solved = match job.resembling.as_ref().filter(|resembling| resembling.draws_by_context)
        {
            Some(resembling) => resembling.target.finish_by_context(level, || watch.allows(0.0)),
            None => level.finish_while(|| watch.allows(0.0)),
        };
        self.stats = level.solver().stats();
        if let Err(Failure::Unsatisfiable { cell: Some(cell), .. }) = solved {
            self.stuck_at = job.layer().sites_of(cell).next().map(|site| job.size().pos(site));
        }
        solved.map_err(|failure| self.job.explain(&failure, seed, watch))
    }

    /// The finished level, made playable if the recipe asks for that.
    fn mend(&mut self, seed: u64, watch: &mut Watch, done: f64) -> Result<Generated, Error> {
        if let Some(playable) = &self.job.clone().playable {
            playable.mend(self.whole_level()?, seed, || watch.allows(done)).map_err(|fault| {
                Error::GaveUp(format!(
                    "on seed {seed} {}",
                    watch.ending(&format!(", with {fault}"))
                ))
            })?;
        }
        Ok(self.current(seed).expect("it has been finished"))
    }
}
