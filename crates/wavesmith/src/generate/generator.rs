//! The steps from a seed to a level.

use std::path::Path;

use wavesmith_formats::InputError;
use wavesmith_grid::Pos;
use wavesmith_level::Level;
use wavesmith_solver::{Failure, State, Stats};
use wavesmith_tuning::Heuristic;

use super::{
    Generated, Held, World, locks::Locks, painting::Unpainted, quilting::Quilted,
    resembling::Resembling, swatch::start_stand_in, watch::Watch,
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
    pub(super) locks: Locks,
    pub(super) unpainted: Unpainted,
    is_cut_short: bool,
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
            locks: Locks::default(),
            unpainted: Unpainted::default(),
            is_cut_short: false,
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
        self.make(seed, &mut Watch::new(Some(self.job.time_limit), &mut keep_going))
    }

    /// The same level, with no time-out and no clock. `keep_going` is asked now and then, with the share
    /// of the work that is known to be done, and the job stops if it says no. If it already has a valid level by
    /// then, it returns that, marked as [cut short](Generated::is_cut_short).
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

    pub(super) fn solution(&self) -> Option<&[State]> {
        self.loose_states.as_deref().or_else(|| self.level.as_ref()?.solver().level())
    }

    /// The latest level, in a solver that keeps whatever is locked.
    pub(super) fn editable(&mut self) -> Result<&mut Level, InputError> {
        self.job.whole_level()?;
        let mut states = self.loose_states.take();
        if self.locks.take_change() {
            states = states.or_else(|| Some(self.solution()?.to_vec()));
            self.level =
                states.as_ref().map(|states| self.locks.solver(&self.job, states)).transpose()?;
        }
        let level = self.whole_level()?;
        if let Some(states) = states {
            level.start_from(&states);
            level.finish_while(|| true).expect("it was made under the same rules");
        }
        Ok(level)
    }

    /// Drops what edits have left behind, before another level is made.
    pub(super) fn forget_edits(&mut self) {
        if std::mem::take(&mut self.locks).was_used() {
            self.level = None;
        }
        self.unpainted = Unpainted::default();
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
            is_cut_short: self.is_cut_short,
            unpainted: self.unpainted.unfitting(),
            warnings: self.unpainted.warnings(self.job.rules.palette()),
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
        self.forget_edits();
        self.is_cut_short = false;
        self.stuck_at = None;
        // A level that is loaded replaces whatever was made before it.
        let is_loaded = matches!(job.edits.first(), Some(LevelEdit::Load(_)));
        let warnings = if is_loaded { Vec::new() } else { self.make_unedited(seed, watch)? };
        for (edit, keys) in job.edits.iter().zip(&job.recipe.keys.edit) {
            self.carry_out(edit, &|cause| job.recipe.error(Some(&keys.kind), cause), watch)?;
        }
        self.is_cut_short = watch.has_cut_short();
        let mut made = self.current(self.seed).expect("it has been made or loaded");
        let cut_short = made.is_cut_short.then(|| {
            format!(
                "a level is valid, but its search to resemble the sample stopped {}",
                watch.ending("")
            )
        });
        made.warnings.splice(0..0, cut_short.into_iter().chain(warnings));
        if job.endless.is_none() && !is_loaded && !made.is_cut_short {
            let resembling = job.resembling.as_ref().filter(|resembling| resembling.effort > 0.0);
            let families = resembling.map(|resembling| resembling.target.families());
            made.warnings.extend(job.rules.bareness(&made.level, families));
        }
        Ok(made)
    }

    /// Returns any warnings.
    fn make_unedited(&mut self, seed: u64, watch: &mut Watch) -> Result<Vec<String>, Error> {
        let job = self.job.clone();
        self.loose_states = None;
        if job.endless.is_some() {
            let world = self
                .world
                .take()
                .filter(|world| world.seed == seed)
                .map_or_else(|| World::new(job.clone(), seed), Ok)?;
            let states = self.world.insert(world).own_states(self.threads, watch);
            self.loose_states =
                Some(states.ok_or_else(|| job.explain(&Failure::Cancelled, seed, None, watch))?);
            return Ok(Vec::new());
        }
        let quilted = job
            .in_pieces(seed, self.threads, watch)
            .map_err(|failure| job.explain(&failure, seed, None, watch))?;
        let Some(Quilted { states, stats }) = quilted else { return self.make_whole(seed, watch) };
        self.loose_states = Some(states);
        self.stats = stats;
        Ok(Vec::new())
    }

    fn make_whole(&mut self, seed: u64, watch: &mut Watch) -> Result<Vec<String>, Error> {
        self.solve(seed, watch)?;
        self.make_playable(seed, watch, 0.0)?;
        let job = self.job.clone();
        let Some(Resembling { target, effort, .. }) =
            job.resembling.as_ref().filter(|resembling| resembling.effort > 0.0)
        else {
            return Ok(Vec::new());
        };
        let first = self.solution().map(<[State]>::to_vec);
        let level = self.whole_level()?;
        let has_routes = level.solver_mut().suspend_routes();
        target.improve(level, *effort, seed, |done| watch.advances(done));
        let mut is_valid = true;
        if has_routes {
            level.solver_mut().start_mending(seed);
            is_valid = watch.finish(level.solver_mut(), 1.0).is_ok();
        }
        if is_valid && self.make_playable(seed, watch, 1.0).is_ok() {
            return Ok(Vec::new());
        }
        // The new level could not be given its routes or made playable, and the first one still has them.
        self.loose_states = first;
        let warning = "a level does not resemble the sample, since the budget ran out while its routes were mended";
        Ok(Vec::from_iter((!watch.has_cut_short()).then(|| warning.to_owned())))
    }

    fn solve(&mut self, seed: u64, watch: &mut Watch) -> Result<(), Error> {
        let job = self.job.clone();
        if job.whole_level_while(|| watch.advances(0.0))?.is_none() {
            return Err(job.explain(&Failure::Cancelled, seed, None, watch));
        }
        let level = self.whole_level()?;
        if job.quilt.is_some() && job.resembling.is_some() && job.tuning.uses(Heuristic::PlainStart)
        {
            start_stand_in(level.solver_mut(), seed);
            if watch.finish(level.solver_mut(), 0.0).is_ok() {
                self.stats = level.solver().stats();
                return Ok(());
            }
        }
        level.start(seed);
        let solver = level.solver_mut();
        let solved = match job.resembling.as_ref().filter(|resembling| resembling.draws_by_context)
        {
            Some(Resembling { target, .. }) => {
                watch.finish_by(solver, 0.0, |solver, keep_going| {
                    target.finish_by_context(solver, keep_going)
                })
            }
            None => watch.finish(solver, 0.0),
        };
        let explained =
            solved.clone().map_err(|failure| job.explain(&failure, seed, Some(solver), watch));
        self.stats = solver.stats();
        if let Err(Failure::Unsatisfiable { cell: Some(cell), .. }) = solved {
            self.stuck_at = job.layer().sites_of(cell).next().map(|site| job.size().pos(site));
        }
        explained
    }

    /// Mends the finished level, if the recipe asks for a playable one.
    fn make_playable(&mut self, seed: u64, watch: &mut Watch, done: f64) -> Result<(), Error> {
        let Some(playable) = &self.job.clone().playable else { return Ok(()) };
        let mut furthest = f64::MIN;
        let keep_going = |reached: f64| {
            watch.reaches(reached, &mut furthest);
            watch.allows(done)
        };
        playable.mend(self.whole_level()?, seed, keep_going).map_err(|fault| {
            Error::GaveUp(format!("on seed {seed} {}", watch.ending(&format!(", with {fault}"))))
        })
    }
}
