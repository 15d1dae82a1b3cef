//! The job of evolving a level of any input towards how it should play.
//!
//! It starts from the level that `generate` makes, and reworks that a region at a time. So every level that it
//! keeps obeys all rules and constraints.

mod arranging;
mod asking;
mod calibration;
mod judge;
mod objective;
mod output;

use std::{
    ops::ControlFlow,
    sync::{Arc, Mutex, OnceLock},
};

use wavesmith_evolve::{Decoding, Score, Space};
use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Size, Wrap};
use wavesmith_level::Watch;
use wavesmith_solver::{Recovery, Ruleset, Solver, Topology};

use super::{
    Progress, REPORT_EVERY,
    algorithm::{self, Algorithm, Defaults},
};
use crate::{
    Error, GenerateJob, Generated, Recipe, Rules, generate::ending, recipe::keys::AlgorithmKey,
};
pub use asking::MapSearch;
use judge::Judge;
use objective::Objective;

/// The default budget, for a level of up to so many cells. A larger one gets fewer, down to a fifth.
const DEFAULT_EVALUATIONS: u64 = 20_000;
const USUAL_CELLS: u64 = 48 * 48;
/// The effort that such a level first gets, to resemble its samples.
const FIRST_EFFORT: f64 = 4.0;
const MUTATIONS_A_CHILD: f64 = 1.5;

/// The caller's own objective. It gets a level, and gives its score, or `None` if it is unusable. An error ends
/// the search.
pub type Scorer<'a> = dyn FnMut(&Generated) -> Result<Option<f64>, String> + 'a;

/// A level, and how it measures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RatedMap {
    /// It satisfies every rule and constraint.
    pub level: Generated,
    /// The sum of its terms.
    pub fitness: f64,
    /// Each measure that the search took, by name.
    pub measures: Vec<(String, f64)>,
}

/// What a search of maps found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EvolvedMap {
    /// The best valid level, if it met one. Its warnings name any target that it misses.
    pub best: Option<RatedMap>,
    /// Its progress at up to 200 even steps, and at the end.
    pub curve: Vec<Progress>,
    /// For MAP-Elites: the best level in each bin.
    pub gallery: Option<Grid<Option<RatedMap>>>,
    /// The scorer's error, if that ended it.
    pub scorer_error: Option<String>,
}

/// A search among the levels of any recipe, ready to run as often as wanted and on any thread.
///
/// ```
/// use std::ops::ControlFlow;
/// use wavesmith_jobs::{EvolveMapJob, Files, Recipe};
///
/// let recipe = "rules = { from = 'maze.txt', model = 'adjacent' }
///     level = { size = 12, walkable = '.' }
///     fitness = { longest_path = { target = 40 }, resemblance = 0 }";
/// let files = Files::in_memory([("recipe.toml", recipe), ("maze.txt", "..#\n.##\n#..\n")]);
/// let job = EvolveMapJob::new(&Recipe::read_from(&files, "recipe.toml")?)?;
/// let best = job.run(7, None, |_| ControlFlow::Continue(()))?.best.unwrap();
/// assert_eq!(best.measures[0], ("longest_path".to_owned(), 40.0));
/// # Ok::<(), wavesmith_jobs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EvolveMapJob {
    levels: Arc<GenerateJob>,
    objective: Objective,
    algorithm: Algorithm,
    /// Whether the recipe leaves these to be found.
    finds_temperatures: bool,
    finds_ranges: bool,
}

impl EvolveMapJob {
    /// Reads the recipe's inputs, and checks its settings.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        let recipe = &recipe.for_one_job();
        let keys = &recipe.keys;
        if keys.level.at.is_given() {
            return Err(recipe.error(&keys.level.at, "an endless world cannot be evolved"));
        }
        if keys.art.is_given() {
            return Err(recipe.error(&keys.art, "only a greyblock kit's level is dressed in art"));
        }
        if keys.search.boost.is_given() {
            return Err(recipe.error(
                &keys.search.boost,
                "this is for a greyblock kit; in a map, a gene wins wherever it can",
            ));
        }
        let mut rules = if !keys.rules.from.is_given() && recipe.has_kit()? {
            Rules::built_in_kit(recipe)?
        } else {
            Rules::read(recipe)?
        };
        // A search that is to keep a level like its samples should start from one that is, since it can hardly get nearer.
        // Edits are made for the level that `generate` gives, though.
        if !rules.samples().is_empty() && keys.edit.is_empty() {
            let cells = recipe
                .size()
                .map_or(1, |(size, depth)| size.area().saturating_mul(depth.unwrap_or(1)));
            rules.usual_effort =
                (FIRST_EFFORT * USUAL_CELLS as f64 / cells as f64).clamp(1.0, FIRST_EFFORT);
        }
        let mut levels = GenerateJob::from_rules(recipe, rules, |builder| {
            builder.recovery(Recovery::Auto).budget(u64::MAX)
        })?;
        let mut objective = Objective::new(recipe, &levels)?;
        let cells = levels.layer().cells().cells() as u64;
        let axes =
            algorithm::axes(recipe).unwrap_or_else(|| usual_axes(&objective, levels.rules()));
        let algorithm = Algorithm::new(
            recipe,
            Defaults {
                evaluations: (DEFAULT_EVALUATIONS * USUAL_CELLS / cells)
                    .clamp(DEFAULT_EVALUATIONS / 5, DEFAULT_EVALUATIONS),
                mutation: Some((MUTATIONS_A_CHILD / cells as f64).min(1.0)),
                temperatures: [1.0; 2],
                axes: axes.clone().map(|name| (name, 0.0..=1.0)),
            },
        )?;
        algorithm.check(recipe, &any_space())?;
        if algorithm.kind == AlgorithmKey::MapElites {
            let [across, down] = axes.map(|name| {
                objective
                    .gauge
                    .add(&name, levels.rules())
                    .map_err(|cause| recipe.error(&keys.search.axes, cause))
            });
            objective.features = Some([across?, down?]);
        }
        if algorithm.genetic.decoding == Decoding::Direct && !allows_everything(levels.rules()) {
            return Err(recipe.error(
                &keys.search.decoding,
                "direct decoding skips the solver, so it needs single tiles that may all touch",
            ));
        }
        levels.warn_of_unused_in_search(recipe);
        Ok(Self {
            levels: levels.into(),
            objective,
            algorithm,
            finds_temperatures: !keys.search.temperatures.is_given(),
            finds_ranges: !keys.search.ranges.is_given(),
        })
    }

    /// The job that makes its first levels, and that draws and writes any of them.
    pub fn levels(&self) -> &GenerateJob {
        &self.levels
    }

    /// The same job, to keep.
    pub fn shared_levels(&self) -> Arc<GenerateJob> {
        self.levels.clone()
    }

    /// The same with another `target` for the measure called `name`, if it has one for that.
    pub fn retargeted(&self, name: &str, target: f64) -> Option<Self> {
        let mut job = self.clone();
        job.objective.retarget(name, target).then_some(job)
    }

    /// Searches. Any `scorer`'s score is added to the recipe's terms. `observe` is called every 50 evaluations or
    /// every epoch, and may stop the search. It also stops once every term is a target, and is met.
    pub fn run(
        &self,
        seed: u64,
        scorer: Option<&mut Scorer>,
        mut observe: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<EvolvedMap, Error> {
        self.run_showing(seed, scorer, |progress, _| observe(progress))
    }

    /// As [`EvolveMapJob::run`], and `observe` also gets the best level so far.
    pub fn run_showing(
        &self,
        seed: u64,
        mut scorer: Option<&mut Scorer>,
        mut observe: impl FnMut(Progress, Option<&Generated>) -> ControlFlow<()>,
    ) -> Result<EvolvedMap, Error> {
        let (first, space, late) = self.first_level(seed, &mut scorer)?;
        let start = first.clone();
        let is_scored = scorer.is_some();
        let mut objective = self.objective.clone();
        let mut found =
            EvolvedMap { best: None, curve: Vec::new(), gallery: None, scorer_error: None };
        let users_score = match &mut scorer {
            Some(scorer) => scorer(&first)
                .inspect_err(|error| found.scorer_error = Some(error.clone()))
                .ok()
                .flatten(),
            None => {
                objective.aim_by_default(&self.levels);
                None
            }
        };
        objective.weigh_resemblance(&first, users_score);
        let space = self.focused(space, &objective);
        let mut judge = Judge::new(&self.levels, objective, scorer, seed);
        judge.error = found.scorer_error.take();
        judge.score_made(first);

        let mut algorithm = self.calibrated(&space, &mut judge);
        let mut warm = None;
        if self.tries_cold_first(&judge) {
            warm = Some(algorithm.annealing.temperatures);
            algorithm.annealing.temperatures =
                algorithm.annealing.temperatures.map(|warm| warm * calibration::COLD);
        }
        let mut search = algorithm.search(space.clone(), seed);
        let mut is_done = false;
        while !is_done {
            let is_perfect = |judge: &Judge| {
                !is_scored
                    && algorithm.kind != AlgorithmKey::MapElites
                    && judge.best.as_ref().is_some_and(|best| judge.objective.is_perfect(best.1))
            };
            let report_at = algorithm.budget.min(search.evaluations() + REPORT_EVERY);
            let is_over =
                |judge: &Judge| judge.error.is_some() || late.get().is_some() || is_perfect(judge);
            while search.evaluations() < report_at && !is_over(&judge) {
                let scores: Vec<Score> =
                    search.ask().iter().map(|level| judge.score(level)).collect();
                search.tell(&scores);
                search.best().into_iter().for_each(|(level, score)| judge.consider(level, score));
            }
            if let Some(temperatures) =
                warm.take_if(|_| search.evaluations() >= algorithm.budget / calibration::COLD_TRY)
                && judge
                    .best
                    .as_ref()
                    .is_none_or(|(best, _)| !judge.objective.misses(best).is_empty())
            {
                judge.earlier += search.evaluations();
                algorithm.budget -= search.evaluations();
                algorithm.annealing.evaluations = algorithm.budget;
                algorithm.annealing.temperatures = temperatures;
                search = algorithm.search(space.clone(), seed);
            }
            let now = Progress {
                evaluations: search.evaluations() + judge.earlier,
                budget: self.algorithm.budget,
                fitness: judge.best.as_ref().map(|best| best.1),
            };
            is_done = observe(now, judge.best.as_ref().map(|best| &best.0)).is_break()
                || search.evaluations() >= algorithm.budget
                || is_over(&judge);
            now.record(&mut found.curve, is_done);
        }
        let Judge { mut objective, error, best, .. } = judge;
        found.scorer_error = error;
        found.gallery = search.gallery().map(|bins| {
            bins.map(|bin| {
                let (level, score) = bin.as_ref()?;
                let level =
                    Generated { borders: start.borders, ..self.levels.read(level.cells(), seed) };
                Some(objective.rated(level, score.fitness()?))
            })
        });
        found.best = best.map(|(mut level, fitness)| {
            level.warnings = objective.misses(&level);
            level.warnings.extend(late.get().cloned());
            if start.verdict().is_err() {
                level.warnings.extend(start.warnings);
            }
            level.is_cut_short = start.is_cut_short || late.get().is_some();
            level.unpainted = start.unpainted;
            level.borders = start.borders;
            objective.rated(level, fitness)
        });
        Ok(found)
    }

    /// The level that a search starts from, and the space round it. Each solve of a whole level there has the recipe's
    /// time-out. The first to run into it leaves a warning, and all later ones fail.
    fn first_level(
        &self,
        seed: u64,
        scorer: &mut Option<&mut Scorer>,
    ) -> Result<(Generated, Space, Arc<OnceLock<String>>), Error> {
        let mut generator = self.levels.generator();
        let mut first = generator.generate(seed)?;
        self.rearrange(&mut generator, &mut first, scorer);
        let space = match self.algorithm.genetic.decoding {
            Decoding::Direct => Space::new(generator.level().solver().clone()),
            _ => Space::reworking(generator.level(), self.levels.resemblance()),
        };
        let space = space.map_err(|error| Error::GaveUp(format!("on seed {seed}: {error}")))?;
        let (late, limit) = (Arc::new(OnceLock::new()), self.levels.time_limit);
        let warning = late.clone();
        let finish = move |solver: &mut Solver| {
            let keep_going = &mut |_| true;
            let mut watch = Watch::new(Some(limit), keep_going);
            let is_made = warning.get().is_none() && watch.finish(solver, 0.0).is_ok();
            if watch.has_cut_short() {
                warning.get_or_init(|| {
                    format!("the search stopped {}", ending(&watch, " for one level"))
                });
            }
            is_made
        };
        Ok((first, space.finishing(finish), late))
    }

    /// Heat melts a rigid sample's shapes, and no cooling brings them back. So it is used only for a target that a
    /// cold search has missed.
    fn tries_cold_first(&self, judge: &Judge) -> bool {
        self.algorithm.kind == AlgorithmKey::Annealing
            && self.finds_temperatures
            && judge.objective.trades_resemblance_for_targets()
    }

    fn focused(&self, space: Space, objective: &Objective) -> Space {
        let levels = self.levels.clone();
        let gauge = Mutex::new(objective.gauge.clone());
        space.focusing(move |solution| {
            let sites = gauge
                .lock()
                .map(|mut gauge| gauge.focus(&levels.read(solution, 0)))
                .unwrap_or_default();
            sites.into_iter().map(|site| levels.layer().cell(site)).collect()
        })
    }

    fn calibrated(&self, space: &Space, judge: &mut Judge) -> Algorithm {
        let mut algorithm = self.algorithm.clone();
        let seed = !judge.seed;
        if algorithm.kind == AlgorithmKey::Annealing && self.finds_temperatures {
            algorithm.annealing.temperatures = calibration::temperatures(space, seed, |level| {
                let score = judge.score(level);
                judge.consider(level, score);
                judge.earlier += 1;
                score
            });
            algorithm.budget = algorithm.budget.saturating_sub(judge.earlier);
        }
        let features = judge.objective.features.filter(|_| self.finds_ranges);
        for ((_, range), place) in algorithm.axes.iter_mut().zip(features.into_iter().flatten()) {
            let gauge = &mut judge.objective.gauge;
            *range = calibration::range(space, seed, |level| {
                gauge.readings(&self.levels.read(level.cells(), seed))[place]
            });
        }
        algorithm
    }
}

/// How long and how tangled its routes are, or if it has none, the shares of its two commonest tiles.
fn usual_axes(objective: &Objective, rules: &Rules) -> [String; 2] {
    if objective.gauge.can_walk() {
        return ["longest_path", "loops"].map(String::from);
    }
    let mut tiles: Vec<(usize, f64)> = rules.tile_weights().into_iter().enumerate().collect();
    tiles.sort_by(|a, b| b.1.total_cmp(&a.1));
    [0, 1].map(|rank| format!("share {}", rules.palette().name(tiles[rank % tiles.len()].0 as u32)))
}

fn allows_everything(rules: &Rules) -> bool {
    let ruleset = rules.model().rules();
    rules.is_tile_grid()
        && wavesmith_grid::Direction::ALL
            .into_iter()
            .all(|side| ruleset.pairs(side) == ruleset.states().pow(2))
}

/// To check settings in, before there is a level.
fn any_space() -> Space {
    let solver = || {
        Solver::builder(
            &Ruleset::builder(1).build()?,
            &Topology::grid(Size::new(1, 1), Wrap::NONE)?,
        )
        .build()
    };
    solver()
        .ok()
        .and_then(|solver| Space::new(solver).ok())
        .expect("one cell of one state is a space")
}
