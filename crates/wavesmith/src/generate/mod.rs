//! The job of making levels.

mod failure;
mod generator;
mod memory;
mod output;
mod picture;
mod plan;
mod preview;
mod resembling;
mod watch;

use std::{path::PathBuf, sync::OnceLock, time::Duration};

use wavesmith_evolve::Playable;
use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Geometry, Level, Plan};
use wavesmith_metrics::platformer::Game;
use wavesmith_solver::{Layer, Recovery, Solver, SolverBuilder, Stats, Tile};

use crate::{Recipe, Rules, recipe::keys::value};
pub use generator::Generator;
use plan::Planned;
use resembling::Resembling;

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
    /// The work that its first solve took.
    pub stats: Stats,
    /// What makes it less than was hoped for, though it is valid.
    pub warnings: Vec<String>,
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
    resembling: Option<Resembling>,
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
        mut rules: Rules,
        defaults: impl FnOnce(SolverBuilder) -> SolverBuilder,
    ) -> Result<Self, InputError> {
        let keys = &recipe.keys;
        let seconds = value(&keys.solver.timeout).unwrap_or(DEFAULT_TIMEOUT_SECONDS);
        if seconds.is_nan() || seconds <= 0.0 {
            return Err(recipe
                .error(keys.solver.timeout.as_ref(), "a time-out is a number of seconds above 0"));
        }
        let Planned { plan, items, playable, extras } = Planned::new(recipe, &rules)?;
        let cells = plan.geometry().storage().area();
        let resembling = Resembling::new(recipe, &mut rules, cells, extras.leanings)?;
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
            files: extras.files,
            playable,
            resembling,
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
    /// to make a level `playable`, or to make it resemble the samples.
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
        Generator::new(self)
    }
}
