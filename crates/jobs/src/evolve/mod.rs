//! The jobs of searching for a good level: here of a greyblock kit, and in [`map`] of any other input.

mod algorithm;
mod art;
mod fitness;
mod map;
mod output;

use std::{ops::ControlFlow, path::PathBuf, sync::Arc};

use wavesmith_draw::Picture;
use wavesmith_evolve::{
    Space,
    greyblock::{Judge, Persona, Role},
};
use wavesmith_formats::KitFile;
use wavesmith_grid::Grid;
use wavesmith_metrics::{Experience, Measure};
use wavesmith_solver::{Recovery, State};

use crate::{Error, GenerateJob, Generated, Recipe, Rules, rules::Medium};
use algorithm::Algorithm;
use art::Art;
pub use art::Dressed;
pub use map::{EvolveMapJob, EvolvedMap, MapSearch, RatedMap, Scorer};

/// With constraints, a decode may recover from this many contradictions.
const DECODE_BUDGET: u64 = 200;
/// The trial solve, and the search for any constraints that clash, stop after so many slices of work.
const TRIAL_SLICES: u32 = 20_000;
/// How many evaluations pass between reports of progress, at least.
const REPORT_EVERY: u64 = 50;

/// How far a search has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The levels tried so far.
    pub evaluations: u64,
    /// The levels to try in all.
    pub budget: u64,
    /// The fitness of the best valid level so far, without any penalty.
    pub fitness: Option<f64>,
}

impl Progress {
    /// Adds it to `curve` if it is the last, or the next of 200 even steps.
    fn record(self, curve: &mut Vec<Self>, is_last: bool) {
        let step =
            |progress: &Self| u128::from(progress.evaluations) * 200 / u128::from(self.budget);
        curve.extend((is_last || step(&self) > curve.last().map_or(0, step)).then_some(self));
    }
}

/// A level, and what the synthetic player made of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rated {
    /// Its cells, as states of the job's kit.
    pub level: Grid<State>,
    /// Its fitness, without any penalty.
    pub fitness: f64,
    /// How it felt.
    pub experience: Experience,
}

/// What a search found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evolved {
    /// The seed of the search.
    pub seed: u64,
    /// The best valid level, if it met one.
    pub best: Option<Rated>,
    /// Its progress at up to 200 even steps, and at the end.
    pub curve: Vec<Progress>,
    /// For MAP-Elites: the best level in each bin.
    pub gallery: Option<Grid<Option<Rated>>>,
}

/// A search that is ready to run, as often as wanted and on any thread.
#[derive(Clone, Debug)]
pub struct EvolveJob {
    kit: Arc<KitFile>,
    levels: Arc<GenerateJob>,
    art: Option<Art>,
    space: Space,
    persona: Persona,
    algorithm: Algorithm,
    files: Vec<PathBuf>,
}

impl EvolveJob {
    /// Reads the recipe's kit, or else takes the built-in one, and checks its settings.
    pub fn new(recipe: &Recipe) -> Result<Self, Error> {
        let recipe = &recipe.for_one_job();
        let rules = if recipe.keys.rules.from.is_given() {
            Rules::read(recipe)?
        } else {
            Rules::built_in_kit(recipe)?
        };
        let Medium::Kit(kit) = rules.medium.clone() else {
            return Err(recipe
                .error(
                    &recipe.keys.rules.from,
                    "this needs a kit: a TOML file of [[module]] tables",
                )
                .into());
        };

        if let Some(key) = recipe.keys.search.resemble.read() {
            return Err(recipe.error(Some(key), "this is for `generate`; `fitness.kl_penalty` keeps a kit's level near its samples").into());
        }
        let recovery = if recipe.is_constrained() || !recipe.keys.edit.is_empty() {
            Recovery::Auto
        } else {
            Recovery::Plain
        };
        let mut levels = GenerateJob::from_rules(recipe, rules, |builder| {
            builder.recovery(recovery).budget(DECODE_BUDGET)
        })?;
        let mut slices = 0..TRIAL_SLICES;
        let trial = levels.generator().generate_while(0, |_| slices.next().is_some());
        if let Err(error @ Error::Unsatisfiable(_)) = trial {
            return Err(error);
        }
        let mut persona = fitness::persona(recipe, &kit)?;
        let mut generator = levels.generator();
        let solver = if levels.has_locks() {
            generator.generate_while(recipe.seed().unwrap_or(0), |_| true)?;
            generator.level().solver()
        } else {
            levels.solver()
        };
        let (algorithm, space) = Algorithm::for_kit(recipe, &kit, solver, &mut persona)?;
        if let Some(edit) = recipe.keys.edit.first() {
            let cause = "a kit's search makes its own start, and keeps only what edits have locked";
            levels.warn(recipe.error(Some(&edit.kind), cause));
        }
        let art = Art::new(recipe)?;
        levels.warn_of_unused_in_search(recipe);
        let files = levels.files().iter().chain(art.iter().flat_map(Art::files)).cloned().collect();
        Ok(Self { kit, levels: levels.into(), art, space, persona, algorithm, files })
    }

    /// The kit that its levels are built of.
    pub fn kit(&self) -> &KitFile {
        &self.kit
    }

    /// The job that names, draws and writes the levels of [`EvolveJob::run_showing`].
    pub fn shared_levels(&self) -> Arc<GenerateJob> {
        self.levels.clone()
    }

    /// The recipe and every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// A judge with the recipe's fitness.
    pub fn judge(&self) -> Judge {
        Judge::new(self.kit.kit(), self.persona.clone())
    }

    /// Searches. `observe` is called every 50 evaluations or every epoch, and may stop the search.
    pub fn run(&self, seed: u64, mut observe: impl FnMut(Progress) -> ControlFlow<()>) -> Evolved {
        self.search(seed, |progress, _| observe(progress))
    }

    /// The same search in the terms of [`EvolveMapJob::run_showing`], for a program that evolves any input.
    pub fn run_showing(
        &self,
        seed: u64,
        mut observe: impl FnMut(Progress, Option<&Generated>) -> ControlFlow<()>,
    ) -> EvolvedMap {
        let as_map = |rated: &Rated| {
            let Experience { novelty, safety, complexity, coverage, .. } = rated.experience;
            let measures = [
                (Measure::Novelty, novelty),
                (Measure::Safety, safety),
                (Measure::Complexity, complexity),
                (Measure::Coverage, coverage),
            ];
            RatedMap {
                level: self.levels.read(rated.level.cells(), seed),
                fitness: rated.fitness,
                measures: measures
                    .map(|(measure, value)| (measure.name().to_owned(), value))
                    .into(),
            }
        };
        let found = self.search(seed, |progress, best| {
            observe(progress, best.map(|best| as_map(best).level).as_ref())
        });
        EvolvedMap {
            best: found.best.as_ref().map(as_map),
            curve: found.curve,
            gallery: found.gallery.map(|bins| bins.map(|bin| bin.as_ref().map(as_map))),
            scorer_error: None,
        }
    }

    fn search(
        &self,
        seed: u64,
        mut observe: impl FnMut(Progress, Option<&Rated>) -> ControlFlow<()>,
    ) -> Evolved {
        let mut search = self.algorithm.search(self.space_with_one_spawn(seed), seed);
        let mut judge = self.judge();
        let budget = self.algorithm.budget;
        let mut found = Evolved { seed, best: None, curve: Vec::new(), gallery: None };
        let mut scores = Vec::new();
        let mut is_done = false;
        while !is_done {
            let report_at = budget.min(search.evaluations() + REPORT_EVERY);
            while search.evaluations() < report_at {
                judge.score_all(search.ask(), &mut scores);
                search.tell(&scores);
            }
            if let Some((level, _)) = search
                .best()
                .filter(|(level, _)| found.best.as_ref().is_none_or(|best| best.level != **level))
            {
                found.best = rate(&mut judge, level);
            }
            let now = Progress {
                evaluations: search.evaluations(),
                budget,
                fitness: found.best.as_ref().map(|best| best.fitness),
            };
            is_done = observe(now, found.best.as_ref()).is_break() || now.evaluations >= budget;
            now.record(&mut found.curve, is_done);
        }
        found.gallery =
            search.gallery().map(|bins| bins.map(|bin| rate(&mut judge, &bin.as_ref()?.0)));
        found
    }

    /// A large unsteered level has many spawns, and a search would be long in finding each.
    fn space_with_one_spawn(&self, seed: u64) -> Space {
        let mut space = self.space.clone();
        let kit = self.kit.kit();
        let state_of = |role: Role| {
            kit.modules()
                .iter()
                .position(|module| module.role() == Some(role))
                .map_or(0, |module| kit.tiles().state(module, 0))
        };
        let pieces = kit.pieces();
        let mut genome = space.decode(&[], seed).unwrap_or_default().to_vec();
        for extra in genome.iter_mut().filter(|state| pieces[**state as usize].is_spawn()).skip(1) {
            *extra = state_of(Role::Air);
        }
        space.starting_at(genome)
    }

    /// An isometric picture of one of its levels, with the player's route.
    pub fn picture(&self, level: &Grid<State>) -> Picture {
        self.kit.picture(level, &self.judge().player().route(level).unwrap_or_default())
    }
}

fn rate(judge: &mut Judge, level: &Grid<State>) -> Option<Rated> {
    let experience = judge.player().play(level).ok()?;
    Some(Rated { level: level.clone(), fitness: judge.fitness(level, &experience), experience })
}
