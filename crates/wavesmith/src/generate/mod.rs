//! The job of making levels.

mod bottom_up;
mod failure;
mod output;
mod plan;
mod playable;
mod preview;

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_metrics::platformer::Game;
use wavesmith_solver::{Layer, Recovery, Solver, SolverBuilder, State, Stats, Tile};

use crate::{Error, Recipe, Rules, recipe::keys::value};
use failure::Blame;
pub(crate) use output::sheet_beside;
pub(crate) use plan::DEFAULT_SIZE;
use plan::Plan;
pub(crate) use playable::Playable;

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

/// A recipe that has been read, checked and propagated, ready to make any number of levels.
#[derive(Clone, Debug)]
pub struct GenerateJob {
    rules: Rules,
    solver: Solver,
    layer: Layer,
    items: Option<Layer>,
    size: Size,
    blame: Blame,
    files: Vec<PathBuf>,
    timeout: Duration,
    scale: usize,
    playable: Option<Playable>,
}

impl GenerateJob {
    /// Reads the recipe's inputs, and checks its settings.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        // Here it is the time-out that ends a hopeless solve.
        Self::from_rules(recipe, Rules::new(recipe)?, |builder| {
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
        let Plan { builder, layer, items, shape, labels, files, playable } =
            Plan::new(recipe, &rules)?;
        let builder = keys.solver.apply(defaults(builder));
        Ok(Self {
            solver: builder
                .clone()
                .build()
                .map_err(|error| recipe.error(keys.level.size.as_ref(), error))?,
            size: shape.storage(),
            blame: Blame::new(builder, labels, shape),
            timeout: Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX),
            scale: keys.scale.map_or(1, |scale| scale.get().into()),
            rules,
            layer,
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
        &self.solver
    }

    /// Reads a level's tiles from a solution of [`GenerateJob::solver`].
    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    /// The game that its levels can be finished in, if the recipe asks for `playable` ones.
    pub fn game(&self) -> Option<&Game> {
        self.playable.as_ref().map(|playable| &playable.game)
    }

    fn read(&self, solution: &[State]) -> Grid<Tile> {
        Grid::from_vec(self.size, self.layer.read(solution))
            .expect("the layer has a site for each cell")
    }

    /// Something to make levels with on one thread. Keep it for the next.
    pub fn generator(&self) -> Generator<'_> {
        Generator { job: self, solver: self.solver.clone() }
    }
}

/// Makes a job's levels, one at a time.
#[derive(Clone, Debug)]
pub struct Generator<'a> {
    job: &'a GenerateJob,
    solver: Solver,
}

impl Generator<'_> {
    /// The level for `seed`.
    pub fn generate(&mut self, seed: u64) -> Result<Generated, Error> {
        let job = self.job;
        let started = Instant::now();
        let solution = self.solver.solve_while(seed, || started.elapsed() < job.timeout);
        let solution = solution.map_err(|failure| job.explain(&failure, seed))?;
        let mended = job
            .playable
            .as_ref()
            .map(|playable| job.make_playable(playable, solution.to_vec(), seed, started))
            .transpose()?;
        let solution = mended.as_deref().unwrap_or(solution);
        let level = job.read(solution);
        let items =
            job.size.positions().zip(job.items.iter().flat_map(|items| items.read(solution)));
        let items =
            items.filter(|&(_, item)| (item as usize) < job.rules.palette().count()).collect();
        Ok(Generated { seed, level, items, stats: self.solver.stats() })
    }

    /// The work that the latest level took, also if it failed.
    pub fn stats(&self) -> Stats {
        self.solver.stats()
    }
}
