//! The job of searching for a good greyblock level.

use std::ops::ControlFlow;

use wavesmith_evolve::{
    Genetic, GeneticOptions, Level, RandomSearch, Search, SearchError, Space,
    greyblock::{Judge, Persona},
};
use wavesmith_formats::{InputError, KitFile, Picture};
use wavesmith_grid::Size;
use wavesmith_metrics::Experience;
use wavesmith_solver::Failure;

use crate::{
    Recipe,
    recipe::keys::{Algorithm, Key, value},
};

const DEFAULT_SIZE: Size = Size::new(15, 15);
const DEFAULT_EPOCHS: u32 = 6000;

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

/// The best level of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evolved {
    /// Its cells, as states of the job's kit.
    pub level: Level,
    /// Its fitness, without any penalty.
    pub fitness: f64,
    /// How it felt to the synthetic player.
    pub experience: Experience,
}

/// A search that is ready to run, as often as wanted and on any thread.
#[derive(Clone, Debug)]
pub struct EvolveJob {
    kit: KitFile,
    space: Space,
    persona: Persona,
    algorithm: Algorithm,
    options: GeneticOptions,
    epochs: u32,
}

impl EvolveJob {
    /// Reads the recipe's kit, and checks its settings.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        let keys = &recipe.keys.search;
        let kit = read_kit(recipe)?;
        let mut options = GeneticOptions::default();
        options.population = value(&keys.population).unwrap_or(options.population);
        options.elites = value(&keys.elites).unwrap_or(options.population / 5);
        options.mutation = value(&keys.mutation).unwrap_or(options.mutation);
        options.crossover = value(&keys.crossover).unwrap_or(options.crossover);
        options.decoding = keys.decoding.map_or(options.decoding, Into::into);
        let job = Self {
            space: space(recipe, &kit)?,
            kit,
            persona: persona(recipe)?,
            algorithm: keys.algorithm.unwrap_or(Algorithm::Genetic),
            options,
            epochs: value(&keys.epochs).unwrap_or(DEFAULT_EPOCHS),
        };
        if job.epochs == 0 {
            return Err(recipe.error(keys.epochs.as_ref(), "`epochs` must be 1 or more"));
        }
        Genetic::new(job.space.clone(), job.options.clone(), 0)
            .map_err(|error| blame(recipe, &error))?;
        Ok(job)
    }

    /// The kit that its levels are built of.
    pub fn kit(&self) -> &KitFile {
        &self.kit
    }

    /// Searches, and returns the best valid level, if it met one.
    ///
    /// `observe` is called after each epoch, and may stop the search.
    pub fn run(
        &self,
        seed: u64,
        mut observe: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Option<Evolved> {
        let mut search = self.search(seed);
        let mut judge = Judge::new(self.kit.kit(), self.persona.clone());
        let mut best: Option<Evolved> = None;
        let mut scores = Vec::new();
        let budget = self.options.population as u64 * u64::from(self.epochs);
        while search.evaluations() < budget {
            judge.score_all(search.ask(), &mut scores);
            search.tell(&scores);
            if let Some((level, _)) = search.best()
                && best.as_ref().is_none_or(|best| best.level != *level)
                && let Ok(experience) = judge.player().play(level)
            {
                let fitness = self.persona.fitness(&experience);
                best = Some(Evolved { level: level.clone(), fitness, experience });
            }
            let fitness = best.as_ref().map(|best| best.fitness);
            if observe(Progress { evaluations: search.evaluations(), budget, fitness }).is_break() {
                break;
            }
        }
        best
    }

    /// An isometric picture of one of its levels, with the player's route.
    pub fn picture(&self, level: &Level) -> Picture {
        let played = Judge::new(self.kit.kit(), self.persona.clone()).player().route(level);
        self.kit.picture(level, &played.unwrap_or_default())
    }

    fn search(&self, seed: u64) -> Box<dyn Search> {
        let space = self.space.clone();
        match self.algorithm {
            Algorithm::Genetic => Box::new(
                Genetic::new(space, self.options.clone(), seed)
                    .expect("checked when the job was made"),
            ),
            Algorithm::Random => Box::new(RandomSearch::new(space, self.options.population, seed)),
        }
    }
}

fn read_kit(recipe: &Recipe) -> Result<KitFile, InputError> {
    match &recipe.inputs()?[..] {
        [file] => KitFile::read(file),
        _ => Err(recipe
            .error(recipe.keys.rules.from.as_ref(), "`from` under [rules] must name one kit file")),
    }
}

fn space(recipe: &Recipe, kit: &KitFile) -> Result<Space, InputError> {
    let keys = &recipe.keys;
    let size_error = |cause: String| recipe.error(keys.level.size.as_ref(), cause);
    let size = recipe.flat_size(&keys.level.size)?.unwrap_or(DEFAULT_SIZE);
    if size.width < 3 || size.height < 3 {
        return Err(size_error(format!("{size} leaves no room inside the border ring")));
    }
    let solver = kit.kit().solver(size).and_then(|builder| keys.solver.apply(builder).build());
    let mut solver = solver.map_err(|error| size_error(error.to_string()))?;
    if let Err(Failure::Unsatisfiable { .. }) = solver.step(0) {
        return Err(size_error(format!("the kit's rules cannot fill a border ring of {size}")));
    }
    Space::new(solver)
        .and_then(|space| space.tiles(kit.kit().tiles()))
        .and_then(|space| space.boost(value(&keys.search.boost).unwrap_or(f64::INFINITY)))
        .map_err(|error| blame(recipe, &error))
}

fn persona(recipe: &Recipe) -> Result<Persona, InputError> {
    let weight = |key: &Key<f64>, default: f64| match value(key).unwrap_or(default) {
        weight if weight.is_finite() => Ok(weight),
        _ => Err(recipe.error(key.as_ref(), "a weight must be a finite number")),
    };
    let (keys, mut persona) = (&recipe.keys.fitness, Persona::default());
    persona.novelty = weight(&keys.novelty, persona.novelty)?;
    persona.safety = weight(&keys.safety, persona.safety)?;
    persona.complexity = weight(&keys.complexity, persona.complexity)?;
    persona.penalty = weight(&keys.penalty, persona.penalty)?;
    persona.drops = recipe.keys.player.drops.unwrap_or(persona.drops);
    Ok(persona)
}

/// Points an error at the key that it is about.
fn blame(recipe: &Recipe, error: &SearchError) -> InputError {
    let keys = &recipe.keys.search;
    match error {
        SearchError::BadOption { option: "population", .. } => {
            recipe.error(keys.population.as_ref(), error)
        }
        SearchError::BadOption { option: "elites", .. } => {
            recipe.error(keys.elites.as_ref(), error)
        }
        SearchError::BadOption { option: "mutation", .. } => {
            recipe.error(keys.mutation.as_ref(), error)
        }
        SearchError::BadOption { option: "crossover", .. } => {
            recipe.error(keys.crossover.as_ref(), error)
        }
        _ => recipe.error(keys.boost.as_ref(), error),
    }
}
