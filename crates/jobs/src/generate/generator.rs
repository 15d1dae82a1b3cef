//! A job's levels, as its [`Maker`] makes them and its edits change them.

use std::path::Path;

use wavesmith_grid::{Grid, Pos};
use wavesmith_level::{Hold, Kept, Level, LevelError, Maker, Watch};
use wavesmith_solver::Stats;

use super::{Generated, Held, editing, ending};
use crate::{Error, LevelEdit};

/// A level whose reach is further than this below its aim gets a warning.
const REACH_TOLERANCE: f64 = 0.1;

/// Makes a job's levels, one at a time.
#[derive(Clone, Debug)]
pub struct Generator<'a> {
    pub(super) job: Held<'a>,
    pub(super) maker: Maker,
    threads: usize,
    /// Of the latest level.
    pub(super) seed: u64,
    /// Those of a level that was loaded, until its tiles change.
    pub(super) props: Option<Vec<(Pos, usize)>>,
    is_cut_short: bool,
    stuck_at: Option<Pos>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(job: Held<'a>) -> Self {
        Self {
            maker: job.maker.clone(),
            job,
            threads: 1,
            seed: 0,
            props: None,
            is_cut_short: false,
            stuck_at: None,
        }
    }

    /// Lets it use up to so many `threads` for one large level. The level is the same on any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, maker: self.maker.threads(threads), ..self }
    }

    /// The level for `seed`, unless the recipe's time-out passes first.
    pub fn generate(&mut self, seed: u64) -> Result<Generated, Error> {
        self.generate_in_time_while(seed, |_| true)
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
        self.maker.level().unwrap_or_else(|error| panic!("{}", self.job.setup_error(error)))
    }

    /// Where nothing fits, if the latest level was proven impossible, and that showed at one place.
    pub fn stuck_at(&self) -> Option<Pos> {
        self.stuck_at
    }

    /// Takes what later edits are to leave as it is, as [`Maker::hold`] does.
    pub fn hold(&mut self, holds: &Grid<Hold>) {
        self.maker.hold(holds);
    }

    /// The level that is most like `kept`, as [`Maker::refit`] makes it. The recipe's edits are left out. `keep_going` is as for
    /// [`Generator::generate_in_time_while`].
    pub fn refit(
        &mut self,
        kept: &Kept,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Generated, Error> {
        let watch = &mut Watch::new(Some(self.job.time_limit), &mut keep_going);
        self.begin(seed);
        self.maker.refit(kept, seed, watch).map_err(|error| self.explain(error, watch))?;
        self.is_cut_short = watch.has_cut_short();
        Ok(self.current(seed).expect("it has been made"))
    }

    /// The latest level as it is now, if one is finished, to be saved under `seed`.
    pub fn current(&self, seed: u64) -> Option<Generated> {
        let misses = &self.maker.report().misses;
        Some(Generated {
            stats: self.stats(),
            blocks: self.maker.report().blocks.clone(),
            at: self.job.recipe.at(),
            props: self.props.clone(),
            is_cut_short: self.is_cut_short,
            borders: self
                .maker
                .arrangement()
                .map(|own| own.borders)
                .filter(|&borders| borders != seed),
            unpainted: misses
                .iter()
                .filter(|miss| !miss.is_locked)
                .map(|miss| miss.place)
                .collect(),
            warnings: editing::warnings(misses, self.job.rules.palette()),
            ..self.job.read(self.maker.states()?, seed)
        })
    }

    /// The work that the latest level took, also if it failed.
    pub fn stats(&self) -> Stats {
        self.maker.report().stats
    }

    /// The latest level made again, with one prefab or its zones' borders moved as `variation` picks, if that can be.
    pub(crate) fn rearranged(&self, variation: u64) -> Option<(Self, Generated)> {
        let mut other = self.clone();
        let keep_going = &mut |_| true;
        let mut watch = Watch::new(Some(self.job.time_limit), keep_going);
        other.maker.rearrange(self.seed, variation, &mut watch).ok()?;
        let made = other.current(self.seed).filter(|_| !watch.has_cut_short())?;
        Some((other, made))
    }

    fn begin(&mut self, seed: u64) {
        self.seed = seed;
        self.maker.forget();
        (self.is_cut_short, self.stuck_at, self.props) = (false, None, None);
    }

    fn explain(&mut self, error: LevelError, watch: &Watch) -> Error {
        let report = self.maker.report();
        let site = report.stuck_at.filter(|_| matches!(error, LevelError::Clash { .. }));
        self.stuck_at = site.map(|site| self.job.size().pos(site));
        self.job.explain(error, self.seed, report, watch)
    }

    fn make(&mut self, seed: u64, watch: &mut Watch) -> Result<Generated, Error> {
        let job = self.job.clone();
        self.begin(seed);
        // A level that is loaded replaces whatever was made before it.
        let is_loaded = matches!(job.edits.first(), Some(LevelEdit::Load(_)));
        if !is_loaded {
            self.maker.make(seed, watch).map_err(|error| self.explain(error, watch))?;
        }
        for (edit, keys) in job.edits.iter().zip(&job.recipe.keys.edit) {
            self.carry_out(edit, &|cause| job.recipe.error(Some(&keys.kind), cause), watch)?;
        }
        self.is_cut_short = watch.has_cut_short();
        let mut made = self.current(self.seed).expect("it has been made or loaded");
        if made.is_cut_short {
            made.warnings.insert(
                0,
                format!(
                    "a level is valid, but its search to resemble the sample stopped {}",
                    ending(watch, "")
                ),
            );
            return Ok(made);
        }
        if self.maker.report().has_lost_resemblance {
            let warning = "a level does not resemble the sample, since the budget ran out while its routes were mended";
            made.warnings.insert(0, warning.to_owned());
        }
        let blueprint = self.maker.blueprint();
        if let Some((reach, walking)) = self.maker.report().reach.zip(blueprint.walking.as_ref())
            && reach < walking.reach - REACH_TOLERANCE
        {
            made.warnings.push(format!(
                "only {:.0}% of a level's open ground could be joined; try another seed",
                100.0 * reach
            ));
        }
        if blueprint.endless.is_none() && !is_loaded && job.rules.zones().is_empty() {
            let families =
                blueprint.searching().map(|resembling| resembling.resemblance.families());
            made.warnings.extend(job.rules.bareness(&made.level, families));
        }
        Ok(made)
    }
}
