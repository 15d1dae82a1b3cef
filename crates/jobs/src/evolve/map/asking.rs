//! The same search with its loop left to the caller, who can then score levels elsewhere and many at a time.

use std::fmt;

use wavesmith_evolve::{Score, Search, Space};
use wavesmith_formats::InputError;
use wavesmith_grid::Grid;
use wavesmith_solver::State;

use super::{EvolveMapJob, RatedMap, judge::Judge, objective::Objective};
use crate::{Error, Generated, recipe::keys::AlgorithmKey};

/// With no trial changes to go by, annealing starts and ends at these shares of the first level's score.
const TEMPERATURES: [f64; 2] = [3e-3, 1e-4];

/// A search that proposes levels, and is told their scores. Each score is added to the recipe's terms,
/// among which is resemblance to the sample unless its weight is 0.
///
/// ```
/// use wavesmith_grid::Grid;
/// use wavesmith_jobs::{EvolveMapJob, Files, Recipe};
///
/// let files = Files::in_memory([("maze.txt", "..#\n.##\n#..\n")]);
/// let settings = r#"{ "model": "adjacent", "size": 8, "fitness.resemblance": 0 }"#;
/// let recipe = Recipe::with_settings(&files, &["maze.txt".into()], settings)?;
/// let mut search = EvolveMapJob::new(&recipe)?.start(7)?;
/// let floor = |level: &Grid<u32>| level.cells().iter().filter(|&&tile| tile == 0).count() as f64;
/// for _ in 0..200 {
///     let scores: Vec<Option<f64>> = search.ask().iter().map(|made| Some(floor(&made.level))).collect();
///     search.tell(&scores)?;
/// }
/// assert!(floor(&search.best().unwrap().level.level) > 40.0);
/// # Ok::<(), wavesmith_jobs::Error>(())
/// ```
pub struct MapSearch {
    job: EvolveMapJob,
    seed: u64,
    borders: Option<u64>,
    objective: Objective,
    space: Space,
    /// There is none until the first level has been scored, since that sets the scale.
    search: Option<Box<dyn Search + Send>>,
    /// The levels that wait for their scores.
    asked: Option<Vec<Generated>>,
    best: Option<(Generated, f64)>,
}

impl EvolveMapJob {
    /// Begins a search by ask and tell. Annealing proposes one level at a time, and the others a population.
    pub fn start(&self, seed: u64) -> Result<MapSearch, Error> {
        let (first, space, _) = self.first_level(seed, &mut None)?;
        Ok(MapSearch {
            job: self.clone(),
            seed,
            borders: first.borders,
            objective: self.objective.clone(),
            space,
            search: None,
            asked: Some(vec![first]),
            best: None,
        })
    }
}

impl MapSearch {
    /// The levels to score next. They stay the same until it is told, and there may be none.
    pub fn ask(&mut self) -> &[Generated] {
        let Self { job, seed, search, asked, .. } = self;
        let read = |level: &Grid<State>| job.levels.read(level.cells(), *seed);
        asked.get_or_insert_with(|| {
            search.iter_mut().flat_map(|search| search.ask()).map(read).collect()
        })
    }

    /// Takes a score for each level that was asked for, or `None` for one that is unusable.
    pub fn tell(&mut self, scores: &[Option<f64>]) -> Result<(), InputError> {
        let is_sound = |asked: &mut Vec<Generated>| {
            asked.len() == scores.len() && scores.iter().flatten().all(|score| score.is_finite())
        };
        let mut asked = self.asked.take_if(is_sound).ok_or_else(|| {
            InputError::new(
                "the scores",
                "give one finite number, or none, for each level that was asked for",
            )
        })?;
        if self.search.is_none() {
            self.objective.weigh_resemblance(&asked[0], scores[0]);
        }
        let mut score = |(made, &users): (&Generated, &Option<f64>)| {
            let scored =
                self.objective.score(&self.job.levels, made, &mut Some(&mut |_| Ok(users)));
            scored.unwrap_or(Score::invalid(1))
        };
        let scores: Vec<Score> = asked.iter().zip(scores).map(&mut score).collect();
        let Some(search) = &mut self.search else {
            self.best = asked.pop().zip(scores[0].fitness());
            self.search = Some(self.first_search());
            return Ok(());
        };
        search.tell(&scores);
        if let Some((level, fitness)) =
            search.best().and_then(|(level, score)| Some((level, score.fitness()?)))
            && self.best.as_ref().is_none_or(|best| fitness > best.1)
        {
            let level = Generated {
                borders: self.borders,
                ..self.job.levels.read(level.cells(), self.seed)
            };
            self.best = Some((level, fitness));
        }
        Ok(())
    }

    /// The best valid level so far.
    pub fn best(&mut self) -> Option<RatedMap> {
        self.best.clone().map(|(level, fitness)| self.objective.rated(level, fitness))
    }

    fn first_search(&self) -> Box<dyn Search + Send> {
        let mut algorithm = self.job.algorithm.clone();
        if algorithm.kind == AlgorithmKey::MapElites {
            let mut judge = Judge::new(&self.job.levels, self.objective.clone(), None, self.seed);
            algorithm = self.job.calibrated(&self.space, &mut judge);
        }
        if self.job.finds_temperatures {
            let size = self.best.as_ref().map_or(1.0, |best| best.1.abs()).clamp(1e-6, 1e12);
            algorithm.annealing.temperatures = TEMPERATURES.map(|share| share * size);
        }
        algorithm.search(self.job.focused(self.space.clone(), &self.objective), self.seed)
    }
}

impl fmt::Debug for MapSearch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MapSearch").field("seed", &self.seed).finish_non_exhaustive()
    }
}
