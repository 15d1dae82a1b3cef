//! The job of making levels.

mod failure;
mod output;
mod picture;
mod plan;
mod preview;
mod watch;

use std::{path::PathBuf, sync::OnceLock, time::Duration};

use wavesmith_evolve::Playable;
use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Geometry, Level, Plan};
use wavesmith_metrics::platformer::Game;
use wavesmith_solver::{Layer, Recovery, Solver, SolverBuilder, Stats, Tile};

use crate::{Error, Recipe, Rules, recipe::keys::value};
use plan::Planned;
use watch::Watch;

const DEFAULT_TIMEOUT_SECONDS: f64 = 60.0;

/// A level that satisfies every rule and constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The seed that made it.
    pub seed: u64,
    /// Its tiles, as numbers in the palette of the job's rules. A graph's nodes are one row, and a
    /// level of cubes has the rows of each floor in turn, from the bottom.
    pub level: Grid<Tile>,
    /// What stands on the tiles, as numbers in the same palette.
    pub items: Vec<(Pos, Tile)>,
    /// The work that it took.
    pub stats: Stats,
}

impl Generated {
    /// The level with each item in the place of the tile under it.
    fn flattened(&self) -> Grid<Tile> {
        let mut level = self.level.clone();
        self.items.iter().for_each(|&(pos, item)| level[pos] = item);
        level
    }
}

/// A recipe that has been read, checked and propagated, ready to make any number of levels.
#[derive(Clone, Debug)]
pub struct GenerateJob {
    rules: Rules,
    plan: Plan,
    /// Before any solve.
    level: Level,
    items: Option<Layer>,
    /// The constraints that clash, once they have been looked for.
    culprits: OnceLock<Vec<String>>,
    files: Vec<PathBuf>,
    timeout: Duration,
    scale: usize,
    playable: Option<Playable>,
}

impl GenerateJob {
    /// Reads the recipe's inputs, and checks its settings.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        let recipe = &recipe.for_one_job();
        // Here it is the time-out that ends a hopeless solve.
        Self::from_rules(recipe, Rules::read(recipe)?, |builder| {
            builder.recovery(Recovery::Auto).budget(u64::MAX)
        })
    }

    /// `defaults` sets up the solver before the recipe's own keys do.
    pub(crate) fn from_rules(
        recipe: &Recipe,
        rules: Rules,
        defaults: impl FnOnce(SolverBuilder) -> SolverBuilder,
    ) -> Result<Self, InputError> {
        let keys = &recipe.keys;
        let seconds = value(&keys.solver.timeout).unwrap_or(DEFAULT_TIMEOUT_SECONDS);
        if seconds.is_nan() || seconds <= 0.0 {
            return Err(recipe
                .error(keys.solver.timeout.as_ref(), "a time-out is a number of seconds above 0"));
        }
        let Planned { plan, items, playable, files } = Planned::new(recipe, &rules)?;
        let has_floor = !rules.floor.is_empty();
        let plan = plan.configure(|builder| keys.solver.apply(defaults(builder), has_floor));
        Ok(Self {
            level: plan.build().map_err(|error| recipe.error(keys.level.size.as_ref(), error))?,
            culprits: OnceLock::new(),
            timeout: Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX),
            scale: keys.scale.map_or(1, |scale| scale.get().into()),
            rules,
            plan,
            items,
            files,
            playable,
        })
    }

    /// What its levels obey, and are made of.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The recipe and every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Its solver, before any solve, to clone and to drive step by step. Only a [`Generator`] goes on
    /// to make a level `playable`.
    pub fn solver(&self) -> &Solver {
        self.level.solver()
    }

    /// Reads a level's tiles from a solution of [`GenerateJob::solver`].
    pub fn layer(&self) -> &Layer {
        self.level.layer()
    }

    /// The sites of its levels.
    pub fn geometry(&self) -> &Geometry {
        self.plan.geometry()
    }

    /// The game that its levels can be finished in, if the recipe asks for `playable` ones.
    pub fn game(&self) -> Option<&Game> {
        self.playable.as_ref().map(Playable::game)
    }

    fn size(&self) -> Size {
        self.geometry().storage()
    }

    /// Something to make levels with on one thread. Keep it for the next.
    pub fn generator(&self) -> Generator<'_> {
        Generator { job: self, level: self.level.clone(), stats: Stats::default() }
    }
}

/// Makes a job's levels, one at a time.
#[derive(Clone, Debug)]
pub struct Generator<'a> {
    job: &'a GenerateJob,
    level: Level,
    /// Of the latest solve, without any reworks after it.
    stats: Stats,
}

impl Generator<'_> {
    /// The level for `seed`, unless the recipe's time-out passes first.
    pub fn generate(&mut self, seed: u64) -> Result<Generated, Error> {
        self.make(seed, &mut Watch::new(Some(self.job.timeout), &mut |_| true))
    }

    /// The same level, with no time-out and no clock. `keep_going` is asked now and then, with the share
    /// of the work that is known to be done, and the job gives up if it says no.
    pub fn generate_while(
        &mut self,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Generated, Error> {
        self.make(seed, &mut Watch::new(None, &mut keep_going))
    }

    /// The latest level, to rework a part of it. [`Generator::current`] then gives the result.
    pub fn level(&mut self) -> &mut Level {
        &mut self.level
    }

    /// The latest level as it is now, if one is finished, to be saved under `seed`.
    pub fn current(&self, seed: u64) -> Option<Generated> {
        let job = self.job;
        let solution = self.level.solver().level()?;
        let items =
            job.size().positions().zip(job.items.iter().flat_map(|items| items.read(solution)));
        let items =
            items.filter(|&(_, item)| (item as usize) < job.rules.palette().count()).collect();
        Some(Generated { seed, level: self.level.tiles()?, items, stats: self.stats })
    }

    /// The work that the latest level took, also if it failed.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn make(&mut self, seed: u64, watch: &mut Watch) -> Result<Generated, Error> {
        let job = self.job;
        self.level.start(seed);
        let solved = self.level.finish_while(|| watch.allows(0.0));
        self.stats = self.level.solver().stats();
        solved.map_err(|failure| job.explain(&failure, seed, watch))?;
        if let Some(playable) = &job.playable {
            playable.mend(&mut self.level, seed, || watch.allows(0.0)).map_err(|fault| {
                Error::GaveUp(format!(
                    "on seed {seed} {}",
                    watch.ending(&format!(", with {fault}"))
                ))
            })?;
        }
        Ok(self.current(seed).expect("it has just been finished"))
    }
}
