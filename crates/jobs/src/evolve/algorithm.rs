//! A recipe's `[search]`: which algorithm, with what settings, for how long.

use std::ops::RangeInclusive;

use wavesmith_evolve::{
    Annealing, AnnealingOptions, Decoding, Genetic, GeneticOptions, MapElites, RandomSearch,
    Search, SearchError, Space, TwoPopulations, greyblock::Persona,
};
use wavesmith_formats::{InputError, KitFile};
use wavesmith_grid::Size;
use wavesmith_solver::Solver;

use super::fitness::metric;
use crate::{Recipe, recipe::keys::AlgorithmKey};

/// The default budget, for a level of the paper's area. A larger one gets fewer, down to a tenth.
const DEFAULT_EVALUATIONS: u64 = 200_000;
const PAPERS_AREA: usize = 225;
const DEFAULT_BINS: Size = Size::new(4, 4);
/// About one gene in 200, since FI-2Pop has nothing to repair a mutation with.
const FI_2POP_MUTATION: f64 = 0.005;

#[derive(Clone, Debug)]
pub(super) struct Algorithm {
    pub(super) kind: AlgorithmKey,
    pub(super) budget: u64,
    pub(super) genetic: GeneticOptions,
    pub(super) annealing: AnnealingOptions,
    bins: Size,
    /// The names of the two features, and their ranges.
    pub(super) axes: [(String, RangeInclusive<f64>); 2],
}

/// What a kind of level wants where the recipe does not say.
pub(super) struct Defaults {
    pub(super) evaluations: u64,
    pub(super) mutation: Option<f64>,
    pub(super) temperatures: [f64; 2],
    pub(super) axes: [(String, RangeInclusive<f64>); 2],
}

impl Algorithm {
    pub(super) fn for_kit(
        recipe: &Recipe,
        kit: &KitFile,
        solver: &Solver,
        persona: &mut Persona,
    ) -> Result<(Self, Space), InputError> {
        let keys = &recipe.keys.search;
        let area = solver.topology().cells();
        let names = axes(recipe).unwrap_or(["safety", "complexity"].map(String::from));
        let [across, down] = names
            .each_ref()
            .map(|name| metric(recipe, kit, name, keys.axes.span().unwrap_or_default()));
        let (across, columns) = across?;
        let (down, rows) = down?;
        let [first, second] = names;
        let algorithm = Self::new(
            recipe,
            Defaults {
                evaluations: (DEFAULT_EVALUATIONS * PAPERS_AREA as u64 / area as u64)
                    .clamp(DEFAULT_EVALUATIONS / 10, DEFAULT_EVALUATIONS),
                mutation: None,
                // One change moves the mean over a large level less.
                temperatures: AnnealingOptions::default()
                    .temperatures
                    .map(|temperature| temperature * (PAPERS_AREA as f64 / area as f64).min(1.0)),
                axes: [(first, columns), (second, rows)],
            },
        )?;
        persona.features = (algorithm.kind == AlgorithmKey::MapElites).then_some([across, down]);
        let space = Space::new(solver.clone())
            .and_then(|space| space.tiles(kit.kit().tiles()))
            .and_then(|space| space.boost(keys.boost.get().unwrap_or(f64::INFINITY)));
        let space = space.map_err(|error| blame(recipe, &error))?;
        algorithm.check(recipe, &space)?;
        Ok((algorithm, space))
    }

    pub(super) fn new(recipe: &Recipe, defaults: Defaults) -> Result<Self, InputError> {
        let keys = &recipe.keys.search;
        let kind = keys.algorithm.get().unwrap_or(AlgorithmKey::Annealing);
        let breeds = matches!(kind, AlgorithmKey::Genetic | AlgorithmKey::Fi2Pop);
        let has_bins = kind == AlgorithmKey::MapElites;
        let epochs = keys.epochs.get_if(!keys.evaluations.is_given());
        let has_population = breeds || kind == AlgorithmKey::Random || epochs.is_some();
        let mut genetic = GeneticOptions::default();
        genetic.population = keys.population.get_if(has_population).unwrap_or(genetic.population);
        genetic.elites = keys.elites.get_if(breeds).unwrap_or(genetic.population / 5);
        genetic.mutation = keys.mutation.get_if(breeds).or(defaults.mutation).unwrap_or(
            if kind == AlgorithmKey::Fi2Pop { FI_2POP_MUTATION } else { genetic.mutation },
        );
        genetic.crossover = keys.crossover.get_if(breeds).unwrap_or(genetic.crossover);
        genetic.decoding = keys.decoding.get_if(breeds).map_or(genetic.decoding, Into::into);
        if genetic.decoding == Decoding::Direct && recipe.is_constrained() {
            return Err(recipe.error(
                &keys.decoding,
                "direct decoding skips the solver, so it cannot keep constraints",
            ));
        }

        let by_epochs =
            epochs.map(|epochs| u64::from(epochs.get()).saturating_mul(genetic.population as u64));
        let budget =
            keys.evaluations.get().map(u64::from).or(by_epochs).unwrap_or(defaults.evaluations);
        let mut annealing = AnnealingOptions::default();
        annealing.evaluations = budget;
        annealing.temperatures = keys
            .temperatures
            .get_if(kind == AlgorithmKey::Annealing)
            .unwrap_or(defaults.temperatures);

        let mut axes = defaults.axes;
        for ((_, range), [low, high]) in
            axes.iter_mut().zip(keys.ranges.get_if(has_bins).into_iter().flatten())
        {
            *range = low..=high;
        }
        let bins = if has_bins { recipe.flat_size(&keys.bins)? } else { None };
        let bins = bins.unwrap_or(DEFAULT_BINS);
        Ok(Self { kind, budget, genetic, annealing, bins, axes })
    }

    /// Those of its gallery, if it makes one.
    pub(super) fn bins(&self) -> Option<Size> {
        (self.kind == AlgorithmKey::MapElites).then_some(self.bins)
    }

    /// Whether its settings make sense, which is the same in any `space`.
    pub(super) fn check(&self, recipe: &Recipe, space: &Space) -> Result<(), InputError> {
        let genetic = Genetic::new(space.clone(), self.genetic.clone(), 0);
        genetic
            .and_then(|_| self.try_search(space.clone(), 0))
            .map(|_| ())
            .map_err(|error| blame(recipe, &error))
    }

    pub(super) fn search(&self, space: Space, seed: u64) -> Box<dyn Search + Send> {
        self.try_search(space, seed).expect("the settings were checked when the job was made")
    }

    fn try_search(&self, space: Space, seed: u64) -> Result<Box<dyn Search + Send>, SearchError> {
        Ok(match self.kind {
            AlgorithmKey::Annealing => {
                Box::new(Annealing::new(space, self.annealing.clone(), seed)?)
            }
            AlgorithmKey::Genetic => Box::new(Genetic::new(space, self.genetic.clone(), seed)?),
            AlgorithmKey::Fi2Pop => {
                Box::new(TwoPopulations::new(space, self.genetic.clone(), seed)?)
            }
            AlgorithmKey::MapElites => Box::new(MapElites::new(
                space,
                self.bins,
                self.axes.clone().map(|(_, range)| range),
                seed,
            )?),
            AlgorithmKey::Random => Box::new(
                RandomSearch::new(space, self.genetic.population, seed).ending_at(self.budget),
            ),
        })
    }
}

/// The names of the features that the recipe asks MAP-Elites for.
pub(super) fn axes(recipe: &Recipe) -> Option<[String; 2]> {
    let keys = &recipe.keys.search;
    keys.axes.get_if(keys.algorithm.get() == Some(AlgorithmKey::MapElites))
}

/// Points an error at the key that it is about.
fn blame(recipe: &Recipe, error: &SearchError) -> InputError {
    let keys = &recipe.keys.search;
    match if let SearchError::BadOption { option, .. } = error { option } else { "" } {
        "population" => recipe.error(&keys.population, error),
        "elites" => recipe.error(&keys.elites, error),
        "mutation" => recipe.error(&keys.mutation, error),
        "crossover" => recipe.error(&keys.crossover, error),
        "temperatures" => recipe.error(&keys.temperatures, error),
        "bins" => recipe.error(&keys.bins, error),
        "ranges" => recipe.error(&keys.ranges, error),
        _ => recipe.error(&keys.boost, error),
    }
}
