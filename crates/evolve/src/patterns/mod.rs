//! Brellas's input-pattern evolution: from nothing but pictures of tiles, it breeds a small sample
//! whose seams match, for WFC to learn its rules from.

mod mutation;
mod sample_rules;
mod variety;

use std::borrow::Cow;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_rules::{Seams, Tiles};
use wavesmith_solver::{Solver, State, Topology};

use crate::{SearchError, error::require};
pub use mutation::Operator;
use mutation::{Mutator, roulette};
pub use sample_rules::SampleRules;
pub use variety::variety;

const ELITES: usize = 10;
const SEEDS: usize = 10;
const SEED_CROSSOVER: f64 = 0.5;
const SEED_MUTATION: f64 = 0.005;

/// The settings of [`PatternSearch`]. The defaults are those that the thesis settles on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatternOptions {
    /// How many samples there are at a time. The ten fittest always survive.
    pub population: usize,
    /// How many times the others are replaced.
    pub generations: usize,
    /// The size of a sample.
    pub sample: Size,
    /// The size of the maps that a sample must be able to make.
    pub map: Size,
    /// How a child differs from its parent.
    pub operator: Operator,
    /// A sample is flawless if every seam has at least this similarity.
    pub flawless: f32,
    /// What a flawless sample gains by using all tiles evenly, against a single one. The thesis has 0.
    pub diversity: f64,
    /// Whether the tiles may be turned. If not, rules are learned from a sample only as it lies.
    pub turns: bool,
    /// Whether a sample's opposite edges must meet too. The thesis's do not, so most of its tiles lead only to
    /// the sample's edge, and can stand nowhere in a larger map. In a sample that wraps, every tile can.
    pub wraps: bool,
}

impl Default for PatternOptions {
    fn default() -> Self {
        let sample = Size::new(5, 5);
        let map = Size::new(20, 20);
        let operator = Operator::RefillCross;
        Self {
            population: 50,
            generations: 50,
            sample,
            map,
            operator,
            flawless: 1.0,
            diversity: 0.0,
            turns: true,
            wraps: false,
        }
    }
}

/// A sample, and how good it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gene {
    /// Its tiles.
    pub sample: Grid<State>,
    /// The seeds that its maps are made with.
    pub seeds: [u64; SEEDS],
    /// 0 if the plain solver fails on its rules with the first seed. Otherwise its similarity, and
    /// if it is flawless, its diversity term and the mean score of its maps.
    pub fitness: f64,
    /// The share of its seam pixels that match.
    pub similarity: f64,
    /// Whether every seam is good enough.
    pub is_flawless: bool,
    /// The KL divergence of its tiles from an even use of all, whatever their orientation.
    pub divergence: f64,
}

/// Scores a map made from a flawless sample.
pub type MapScore<'a> = &'a dyn Fn(&Grid<State>) -> f64;

/// Evolves samples for one set of tiles.
#[derive(Clone, Debug)]
pub struct PatternSearch<'a> {
    tiles: &'a Tiles,
    seams: &'a Seams,
    options: PatternOptions,
    map: Topology,
}

impl<'a> PatternSearch<'a> {
    /// `seams` must be between the states of `tiles`.
    pub fn new(
        tiles: &'a Tiles,
        seams: &'a Seams,
        options: PatternOptions,
    ) -> Result<Self, SearchError> {
        require(
            tiles.states() == seams.tiles() && tiles.count() > 0,
            "seams",
            "those of the tiles",
        )?;
        require(
            (ELITES + 1..=100_000).contains(&options.population),
            "population",
            "from 11 to 100000",
        )?;
        require((2..=10_000).contains(&options.sample.area()), "sample", "of 2 to 10000 cells")?;
        require((0.0..=1.0).contains(&options.flawless), "flawless", "from 0 to 1")?;
        require((0.0..=1e6).contains(&options.diversity), "diversity", "from 0 to 1000000")?;
        let map = Topology::grid(options.map, Wrap::NONE)
            .map_err(|_| SearchError::BadOption { option: "size", expected: "that of a level" })?;
        Ok(Self { tiles, seams, options, map })
    }

    /// The last population, fittest first. With a `map_score`, that is the second stage of the
    /// fitness, and seeds are inherited too. `evaluated` sees every gene that is made.
    pub fn run(
        &self,
        seed: u64,
        map_score: Option<MapScore>,
        mut evaluated: impl FnMut(&Gene),
    ) -> Vec<Gene> {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let options = &self.options;
        let mut mutator = Mutator {
            seams: self.seams,
            solver: self.mending_solver(),
            wrap: options.wraps.into(),
        };
        let mut population: Vec<Gene> = Vec::new();
        for generation in 0..=options.generations {
            let mut next: Vec<Gene> = population.iter().take(ELITES).cloned().collect();
            while next.len() < options.population {
                let mut seeds: [u64; SEEDS] = rng.random();
                let sample = if generation == 0 {
                    Grid::from_fn(options.sample, |_| {
                        rng.random_range(0..self.seams.tiles() as State)
                    })
                } else {
                    let [parent, mate] = [(); 2].map(|()| {
                        &population[roulette(population.iter().map(|gene| gene.fitness), &mut rng)]
                    });
                    if map_score.is_some() {
                        inherit(&mut seeds, parent, mate, &mut rng);
                    }
                    let mut sample = parent.sample.clone();
                    mutator.mutate(options.operator, &mut sample, &mut rng);
                    sample
                };
                let gene = self.evaluate(sample, seeds, map_score);
                evaluated(&gene);
                next.push(gene);
            }
            next.sort_by(|a, b| b.fitness.total_cmp(&a.fitness));
            population = next;
        }
        population
    }

    /// The rules that `sample` teaches. It must be of the search's tiles.
    pub fn rules(&self, sample: &Grid<State>) -> SampleRules {
        SampleRules::new(self.tiles, &self.with_all_seams(sample), self.options.turns, &self.map)
    }

    /// `sample`, and if it wraps, its first row and column again after its last.
    fn with_all_seams<'s>(&self, sample: &'s Grid<State>) -> Cow<'s, Grid<State>> {
        let Size { width, height } = sample.size();
        let repeated = |pos: Pos| sample[Pos::new(pos.x % width, pos.y % height)];
        match self.options.wraps {
            true => Cow::Owned(Grid::from_fn(Size::new(width + 1, height + 1), repeated)),
            false => Cow::Borrowed(sample),
        }
    }

    fn mending_solver(&self) -> Option<Solver> {
        let options =
            Some(&self.options).filter(|options| options.operator == Operator::Resolve)?;
        // Every tile is as likely as any other, however many orientations it has.
        let weights: Vec<f64> = (0..self.seams.tiles() as State)
            .map(|state| 1.0 / self.tiles.states_of(self.tiles.tile(state)).len() as f64)
            .collect();
        let rules = self.seams.rules(options.flawless, &weights).ok()?;
        Solver::builder(&rules, &Topology::grid(options.sample, options.wraps.into()).ok()?)
            .budget(100)
            .build()
            .ok()
    }

    /// From an even use of all tiles: the logarithm of their number, less the sample's entropy.
    /// `Frequencies` gives the same, but allocates for each tile, and this runs for every gene.
    fn divergence(&self, sample: &Grid<State>) -> f64 {
        let mut counts = vec![0u32; self.tiles.count()];
        sample.cells().iter().for_each(|&state| counts[self.tiles.tile(state)] += 1);
        let cells = sample.cells().len() as f64;
        let sum: f64 = counts
            .iter()
            .filter(|&&count| count > 1)
            .map(|&count| f64::from(count) * libm::log(count.into()))
            .sum();
        (sum / cells + libm::log(counts.len() as f64 / cells)).max(0.0)
    }

    fn evaluate(
        &self,
        sample: Grid<State>,
        seeds: [u64; SEEDS],
        map_score: Option<MapScore>,
    ) -> Gene {
        let seamed = self.with_all_seams(&sample);
        let similarity = self.seams.mean(&seamed);
        let is_flawless = self.seams.of_level(&seamed).all(|seam| seam >= self.options.flawless);
        let divergence = self.divergence(&sample);
        let mut mapper = self.rules(&sample).mapper();
        let mut fitness = 0.0;
        if mapper(seeds[0]).is_some() {
            fitness = similarity;
            if is_flawless {
                fitness += self.options.diversity
                    * (1.0 - divergence / libm::log(self.tiles.count().max(2) as f64));
                fitness += map_score.map_or(0.0, |score| {
                    seeds
                        .iter()
                        .filter_map(|&seed| mapper(seed))
                        .map(|map| score(&map))
                        .sum::<f64>()
                        / SEEDS as f64
                });
            }
        }
        Gene { sample, seeds, fitness, similarity, is_flawless, divergence }
    }
}

/// Replaces all of the fresh `seeds` but the mutated ones with the parents'.
fn inherit(seeds: &mut [u64; SEEDS], parent: &Gene, mate: &Gene, rng: &mut Pcg64Mcg) {
    let crosses = rng.random_bool(SEED_CROSSOVER);
    for (place, seed) in seeds.iter_mut().enumerate() {
        let inherited = if crosses && rng.random() { mate } else { parent }.seeds[place];
        *seed = if !crosses && rng.random_bool(SEED_MUTATION) { *seed } else { inherited };
    }
}
