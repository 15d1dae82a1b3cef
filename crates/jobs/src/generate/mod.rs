//! The job of making levels.

mod editing;
mod endless;
mod failure;
mod generator;
mod held;
mod layout;
mod mask;
mod memory;
mod output;
mod picture;
mod plan;
mod playable;
mod preview;
mod props;
mod resembling;
mod route;
mod scene;
mod seams;

use std::{borrow::Cow, ops::Range, path::PathBuf, sync::Arc, time::Duration};

use wavesmith_constraints::Layer;
use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_layout::Layout;
use wavesmith_level::{Geometry, Maker, Resemblance, TimeLimit};
use wavesmith_metrics::platformer::Game;
use wavesmith_solver::{Recovery, Solver, SolverBuilder, State, Stats, Tile};
use wavesmith_tuning::Tuning;

use crate::{Error, Gauge, LevelEdit, Recipe, Rules, rules::Medium};
pub use endless::World;
pub(crate) use failure::ending;
pub use generator::Generator;
use held::Held;
use plan::Planned;
pub use route::Route;
pub use scene::{Scene, SceneLayer, SceneObject};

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
    /// Its top left, if it is a window of an endless world.
    pub at: Option<[i64; 2]>,
    /// Whether a time-out or the caller stopped a search for it. It is valid, but is not the level that its seed
    /// gives with more time.
    pub is_cut_short: bool,
    /// The places where an edit's paint does not fit, and so is not.
    pub unpainted: Vec<Pos>,
    /// If it was made in blocks: the columns and rows of each, in turn.
    pub blocks: Vec<[Range<usize>; 2]>,
    /// The seed of its zones' borders, if a search has changed that.
    pub(crate) borders: Option<u64>,
    /// Its objects, unless its seed places them.
    pub(crate) props: Option<Vec<(Pos, usize)>>,
}

impl Generated {
    pub(crate) fn of(level: Grid<Tile>, items: Vec<(Pos, Tile)>, seed: u64) -> Self {
        Self {
            seed,
            level,
            items,
            stats: Stats::default(),
            warnings: Vec::new(),
            at: None,
            is_cut_short: false,
            unpainted: Vec::new(),
            blocks: Vec::new(),
            borders: None,
            props: None,
        }
    }

    /// Whether it is all that was asked for. If not, its warnings have the details.
    pub fn verdict(&self) -> Result<(), Error> {
        let lack = match (self.is_cut_short, self.unpainted.is_empty()) {
            (true, _) => "its search was cut short",
            (_, false) => "it lacks some of its paint",
            _ => return Ok(()),
        };
        Err(Error::GaveUp(format!("on seed {}, keeping a valid level: {lack}", self.seed)))
    }
}

/// A recipe that has been read and checked, ready to make any number of levels.
#[derive(Clone, Debug)]
pub struct GenerateJob {
    rules: Rules,
    /// Before any level. Each generator has a clone.
    maker: Maker,
    recipe: Recipe,
    edits: Vec<LevelEdit>,
    files: Vec<PathBuf>,
    pub(crate) time_limit: TimeLimit,
    scale: usize,
    game: Option<Game>,
    pub(crate) layout: Option<Layout>,
}

impl GenerateJob {
    /// Reads the recipe's inputs, and checks its settings.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        Self::read_recipe(recipe, true)
    }

    /// The same, for a caller that takes only the chunks of its [`World`]. Those have no time-out, since they cannot
    /// get stuck, and a warning says so.
    pub fn for_chunks(recipe: &Recipe) -> Result<Self, InputError> {
        Self::read_recipe(recipe, false)
    }

    fn read_recipe(recipe: &Recipe, has_time_out: bool) -> Result<Self, InputError> {
        let recipe = &recipe.for_one_job();
        // Here it is the time-out that ends a hopeless solve.
        let mut job = Self::from_rules(recipe, Rules::read(recipe)?, |builder| {
            builder.recovery(Recovery::Auto).budget(u64::MAX)
        })?;
        if !has_time_out {
            recipe.keys.solver.timeout.discard();
        }
        // It is the caller who writes the animation.
        recipe.gif();
        let has_kit = matches!(job.rules.medium, Medium::Kit(_));
        job.rules.warn_of_unused(recipe, |key| match key.split('.').next() {
            Some("art" | "player") => has_kit,
            Some("fitness" | "search") => true,
            _ => false,
        });
        Ok(job)
    }

    pub(crate) fn warn(&mut self, warning: InputError) {
        self.rules.warnings.push(warning.to_string());
    }

    /// As [`Rules::warn_of_unused`], once a search has read its own settings.
    pub(crate) fn warn_of_unused_in_search(&mut self, recipe: &Recipe) {
        self.rules.warn_of_unused(recipe, |key| key == "gif");
    }

    /// `defaults` sets up the solver before the recipe's own keys do.
    pub(crate) fn from_rules(
        recipe: &Recipe,
        mut rules: Rules,
        defaults: impl FnOnce(SolverBuilder) -> SolverBuilder,
    ) -> Result<Self, InputError> {
        let keys = &recipe.keys;
        let time_limit = match keys.solver.timeout.get() {
            None => TimeLimit::DEFAULT,
            Some(seconds) if seconds > 0.0 => {
                TimeLimit::Total(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            }
            Some(_) => {
                return Err(
                    recipe.error(&keys.solver.timeout, "a time-out is a number of seconds above 0")
                );
            }
        };
        rules.play_unasked(recipe)?;
        let Planned { mut blueprint, game, layout, files } = match recipe.at() {
            Some(at) => endless::planned(recipe, &mut rules, at)?,
            None => Planned::new(recipe, &mut rules)?,
        };
        blueprint.plan = blueprint
            .plan
            .configure(|builder| keys.solver.apply(defaults(builder), !rules.floor.is_empty()));
        blueprint.tuning = recipe.tuning()?;
        if blueprint.endless.is_some() {
            // A world's blocks have a budget of their own.

            keys.solver.budget.discard();
        }
        let geometry = blueprint.plan.geometry().clone();
        Ok(Self {
            edits: recipe.edits()?,
            maker: Maker::new(blueprint)
                .map_err(|error| failure::of_size(recipe, &geometry, &error))?,
            recipe: recipe.clone(),
            time_limit,
            scale: keys
                .scale
                .get_if(rules.is_drawn_in_pixels())
                .map_or(1, |scale| scale.get().into()),
            rules,
            files: files.into_iter().chain(recipe.edit_files()).collect(),
            game,
            layout,
        })
    }

    /// What its levels obey, and are made of.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// Its heuristics, and how often each has acted in all its levels so far.
    pub fn tuning(&self) -> &Tuning {
        &self.maker.blueprint().tuning
    }

    /// The recipe and every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Its solver, before any solve, to clone and to drive step by step. Only a [`Generator`] goes on
    /// to make a level `playable`, or to make it resemble the samples, and it makes a large one in blocks.
    ///
    /// # Panics
    /// If the level is so large that it can be made only in blocks.
    pub fn solver(&self) -> &Solver {
        self.maker.blank().unwrap_or_else(|error| panic!("{}", self.setup_error(error))).solver()
    }

    /// Reads a level's tiles from a solution of [`GenerateJob::solver`].
    pub fn layer(&self) -> &Layer {
        self.maker.plan().layer()
    }

    /// The sites of its levels.
    pub fn geometry(&self) -> &Geometry {
        self.maker.plan().geometry()
    }

    /// The game that its levels can be finished in, if the recipe asks for `playable` ones.
    pub fn game(&self) -> Option<&Game> {
        self.game.as_ref()
    }

    /// What a `solution` of its solver shows.
    pub(crate) fn read(&self, solution: &[State], seed: u64) -> Generated {
        let items = self
            .maker
            .blueprint()
            .items
            .as_ref()
            .map(|items| items.read(solution))
            .unwrap_or_default();
        let count = self.rules.palette().count() as Tile;
        let items = items.into_iter().enumerate().filter(|&(_, item)| item < count);
        let items = items.map(|(site, item)| (self.size().pos(site), item)).collect();
        Generated::of(
            Grid::from_vec(self.size(), self.layer().read(solution))
                .expect("its layer has its sites"),
            items,
            seed,
        )
    }

    pub(crate) fn is_playable(&self, made: &Generated) -> bool {
        self.maker
            .blueprint()
            .requirement
            .as_ref()
            .is_none_or(|requirement| requirement.holds(&made.level, &made.items))
    }

    pub(crate) fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    pub(crate) fn has_locks(&self) -> bool {
        self.edits.iter().any(|edit| matches!(edit, LevelEdit::Lock(..)))
    }

    pub(crate) fn resemblance(&self) -> Option<&Resemblance> {
        self.maker.blueprint().resembling.as_ref().map(|resembling| &resembling.resemblance)
    }

    /// The level of `made`, with each item in the place of the tile under it.
    fn flattened<'a>(&self, made: &'a Generated) -> Cow<'a, Grid<Tile>> {
        let mut level = Cow::Borrowed(&made.level);
        self.drawn_items(made).into_iter().for_each(|(pos, item)| level.to_mut()[pos] = item);
        level
    }

    /// Its items, but for those that only stand for a prefab or a room.
    fn drawn_items(&self, made: &Generated) -> Vec<(Pos, Tile)> {
        made.items.iter().copied().filter(|&(_, item)| item < self.rules.first_label()).collect()
    }

    fn size(&self) -> Size {
        self.geometry().storage()
    }

    /// Something to make levels with on one thread. Keep it for the next.
    pub fn generator(&self) -> Generator<'_> {
        Generator::new(Held::Borrowed(self))
    }

    /// The same, with a share in the job, so that it can be kept anywhere.
    pub fn shared_generator(self: &Arc<Self>) -> Generator<'static> {
        Generator::new(Held::Shared(self.clone()))
    }

    /// A gauge for its levels, with all the measures of a walk that it can take, and those of the recipe's `[fitness]`.
    pub fn gauge(&self) -> Result<Gauge, InputError> {
        Gauge::with_usual_measures(&self.recipe, &self.rules, self.geometry())
    }

    /// A level from its parts, as another process or language has kept them. It is `None` unless they have this
    /// job's size and palette. The rules are not checked.
    pub fn restore(
        &self,
        seed: u64,
        tiles: Vec<Tile>,
        items: Vec<(Pos, Tile)>,
    ) -> Option<Generated> {
        let all_items = self.rules.first_item()..self.rules.palette().count() as Tile;
        let is_known = tiles.iter().all(|&tile| tile < all_items.start)
            && items
                .iter()
                .all(|(pos, item)| self.size().contains(*pos) && all_items.contains(item));
        Some(Generated::of(Grid::from_vec(self.size(), tiles).filter(|_| is_known)?, items, seed))
    }
}
