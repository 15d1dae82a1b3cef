//! The job of making levels.

mod output;
mod preview;

use std::time::{Duration, Instant};

use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Size, Wrap};
use wavesmith_solver::{Failure, Layer, Solver, Stats, Tile};

use crate::{Error, Recipe, Rules, recipe::keys::value};

const DEFAULT_SIZE: Size = Size::new(48, 48);
const DEFAULT_TIMEOUT_SECONDS: f64 = 60.0;

/// A level that satisfies every rule and constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The seed that made it.
    pub seed: u64,
    /// Its tiles, as numbers in the palette of the job's rules.
    pub level: Grid<Tile>,
    /// The work that it took.
    pub stats: Stats,
}

/// A recipe that has been read, checked and propagated, ready to make any number of levels.
#[derive(Clone, Debug)]
pub struct GenerateJob {
    rules: Rules,
    solver: Solver,
    layer: Layer,
    size: Size,
    wrap: Wrap,
    timeout: Duration,
    scale: usize,
}

impl GenerateJob {
    /// Reads the recipe's inputs, and checks its settings.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        let (keys, rules) = (&recipe.keys, Rules::new(recipe)?);
        let size = value(&keys.level.size).map_or(DEFAULT_SIZE, |size| size.0);
        let wrap = value(&keys.level.wrap).map_or(Wrap::NONE, |wrap| wrap.0);
        let seconds = value(&keys.solver.timeout).unwrap_or(DEFAULT_TIMEOUT_SECONDS);
        if seconds.is_nan() || seconds <= 0.0 {
            return Err(recipe
                .error(keys.solver.timeout.as_ref(), "a time-out is a number of seconds above 0"));
        }
        let size_error =
            |cause: &dyn std::fmt::Display| recipe.error(keys.level.size.as_ref(), cause);
        let (builder, layer) =
            rules.model().layout(size, wrap).map_err(|error| size_error(&error))?;
        // Here it is the time-out that ends a hopeless solve.
        let solver = keys
            .solver
            .apply(builder.budget(u64::MAX))
            .build()
            .map_err(|error| size_error(&error))?;
        let timeout = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        Ok(Self {
            rules,
            solver,
            layer,
            size,
            wrap,
            timeout,
            scale: keys.scale.map_or(1, |scale| scale.get().into()),
        })
    }

    /// What its levels obey, and are made of.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// Its solver, before any solve, to clone and to drive step by step.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// Reads a level's tiles from a solution of [`GenerateJob::solver`].
    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    /// Something to make levels with on one thread. Keep it for the next.
    pub fn generator(&self) -> Generator<'_> {
        Generator { job: self, solver: self.solver.clone() }
    }

    fn explain(&self, failure: &Failure, seed: u64) -> Error {
        match failure {
            Failure::Unsatisfiable { cell, .. } => Error::Unsatisfiable(self.why_impossible(*cell)),
            Failure::GaveUp { contradictions, .. } => {
                Error::GaveUp(format!("on seed {seed} at contradiction {contradictions}"))
            }
            _ => Error::GaveUp(format!(
                "on seed {seed} at the time-out of {} s; --timeout allows more",
                self.timeout.as_secs_f64()
            )),
        }
    }

    fn why_impossible(&self, cell: Option<usize>) -> String {
        let wrapped = if self.wrap == Wrap::NONE { "" } else { " that wraps" };
        let mut why = format!("the rules cannot fill a level of {}{wrapped}", self.size);
        if let Some((cell, (wave, _))) = cell.zip(self.solver.topology().as_grid()) {
            why += &format!("; nothing fits at {}", wave.pos(cell));
        }
        if !self.rules.samples().is_empty() && !self.rules.model().dead_ends().is_empty() {
            why += ". Some patterns lead only to the sample's edge: try --wrap-input, or a smaller --pattern";
        }
        why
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
        let (job, started) = (self.job, Instant::now());
        let solution = self.solver.solve_while(seed, || started.elapsed() < job.timeout);
        let tiles = job.layer.read(solution.map_err(|failure| job.explain(&failure, seed))?);
        let level = Grid::from_vec(job.size, tiles).expect("the layer has a site for each cell");
        Ok(Generated { seed, level, stats: self.solver.stats() })
    }

    /// The work that the latest level took, also if it failed.
    pub fn stats(&self) -> Stats {
        self.solver.stats()
    }
}
