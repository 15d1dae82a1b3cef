//! The job of evolving a sample for a tileset or a sheet.

use wavesmith_evolve::{
    SearchError,
    patterns::{Gene, MapScore, Operator, PatternOptions, PatternSearch, variety},
};
use wavesmith_formats::InputError;
use wavesmith_grid::Grid;
use wavesmith_rules::Tiles;
use wavesmith_solver::State;

use crate::{MapMeter, Recipe, Rules};

/// What one evolution of samples found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EvolvedSample {
    /// The last population, fittest first.
    pub population: Vec<Gene>,
    /// The fittest sample's map for each of its seeds, unless the plain solver failed on it.
    pub maps: Vec<Option<Grid<State>>>,
}

/// An evolution of samples that is ready to run, as often as wanted and on any thread.
#[derive(Clone, Debug)]
pub struct PatternJob {
    rules: Rules,
    tiles: Tiles,
    options: PatternOptions,
    traverses: bool,
    /// What a sample gains by the variety of its maps.
    variety: f64,
}

impl PatternJob {
    /// Reads the recipe's tileset or sheet, and checks its `[patterns]`.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        let rules = Rules::new(recipe)?;
        let keys = &recipe.keys.patterns;
        let from = recipe.keys.rules.from.read();
        let tiles = rules
            .palette()
            .orientations()
            .cloned()
            .ok_or_else(|| recipe.error(from, "this needs a tileset or a sheet"))?;
        let mut options = PatternOptions::default();
        options.population = keys.population.get().unwrap_or(options.population);
        options.generations = keys.generations.get().map_or(options.generations, Into::into);
        options.sample = recipe.flat_size(&keys.sample)?.unwrap_or(options.sample);
        options.map = recipe.flat_size(&recipe.keys.level.size)?.unwrap_or(options.map);
        options.flawless = keys.flawless.get().unwrap_or(options.flawless);
        options.diversity = keys.diversity.get().unwrap_or(options.diversity);
        options.wraps = keys.wrap.get().unwrap_or(false);
        options.turns = tiles.states() > tiles.count();
        if let Some(number) = keys.operator.get() {
            let operator = Operator::ALL.get(number.wrapping_sub(1)).copied();
            options.operator = operator
                .ok_or_else(|| recipe.error(&keys.operator, "operators are from 1 to 9"))?;
        }
        let variety = keys.variety.get().unwrap_or(0.0);
        if !(0.0..=1e6).contains(&variety) {
            return Err(recipe.error(&keys.variety, "`variety` must be from 0 to 1000000"));
        }
        let seams = rules.seams().map_err(|error| recipe.error(from, error))?;
        PatternSearch::new(&tiles, seams, options.clone()).map_err(|error| match error {
            SearchError::BadOption { option: "population", .. } => {
                recipe.error(&keys.population, error)
            }
            SearchError::BadOption { option: "sample", .. } => recipe.error(&keys.sample, error),
            SearchError::BadOption { option: "flawless", .. } => {
                recipe.error(&keys.flawless, error)
            }
            SearchError::BadOption { option: "diversity", .. } => {
                recipe.error(&keys.diversity, error)
            }
            _ => recipe.error(from, error),
        })?;
        Ok(Self {
            rules,
            tiles,
            options,
            traverses: keys.traversability.get().unwrap_or(false),
            variety,
        })
    }

    /// Its tiles.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The search itself, to drive by hand.
    pub fn search(&self) -> PatternSearch<'_> {
        let search =
            self.rules.seams().ok().and_then(|seams| {
                PatternSearch::new(&self.tiles, seams, self.options.clone()).ok()
            });
        search.expect("it was checked when the job was made")
    }

    /// Evolves a sample.
    pub fn run(&self, seed: u64) -> EvolvedSample {
        let search = self.search();
        let meter = MapMeter::new(&self.rules);
        let score = |map: &Grid<State>| {
            let traversability =
                self.traverses.then(|| meter.measure("traversability", map)).flatten();
            traversability.unwrap_or(0.0)
                + if self.variety > 0.0 { self.variety * variety(map) } else { 0.0 }
        };
        let judges_maps = self.traverses || self.variety > 0.0;
        let population = search.run(seed, judges_maps.then_some(&score as MapScore), |_| {});
        let maps = population[0].seeds.map(search.rules(&population[0].sample).mapper()).to_vec();
        EvolvedSample { population, maps }
    }
}
