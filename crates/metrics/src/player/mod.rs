//! Bailly and Levieux's synthetic player: it wanders to wherever it has not been for longest, and
//! reports how new, how safe and how cluttered the level felt.

mod sight;
mod terrain;
mod walk;

use fearless_simd::{Level, dispatch};
use wavesmith_grid::{Grid, Pos};

use crate::{Measure, Meter, measure::each};
use sight::Sight;
pub use terrain::Piece;
use terrain::{Packed, Terrain};
use walk::Walk;

const STEPS_A_CELL: usize = 5;
/// How many levels are walked in one loop.
const ABREAST: usize = 10;
/// Fewer levels are walked sooner one by one than with copies to fill the loop.
const FEWEST_ABREAST: usize = 4;
/// Several levels of more cells would crowd each other out of the cache.
const MOST_CELLS_ABREAST: usize = 256 * 256;

/// Means over all the steps of one play.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Experience {
    /// From 0 to 1: how long ago each cell stepped onto was last visited, up to 200 steps.
    pub novelty: f64,
    /// Up to 1, which is when the player sees nothing at all.
    pub safety: f64,
    /// From 0: how much the modules change along the player's lines of sight.
    pub complexity: f64,
    /// The share of the level's cells that some step ended on.
    pub coverage: f64,
}

impl Experience {
    const MEASURES: &'static [Measure] =
        &[Measure::Novelty, Measure::Safety, Measure::Complexity, Measure::Coverage];

    /// Its values, each with its measure.
    pub fn readings(&self) -> [(Measure, f64); 4] {
        let values = [self.novelty, self.safety, self.complexity, self.coverage];
        std::array::from_fn(|place| (Self::MEASURES[place], values[place]))
    }
}

impl Meter<u32> for Player {
    fn measures(&self) -> &'static [Measure] {
        Experience::MEASURES
    }

    fn readings(&mut self, level: &Grid<u32>, wanted: &[Measure]) -> Vec<(Measure, f64)> {
        let Ok(all) = self.play(level).map(|experience| experience.readings()) else {
            return Vec::new();
        };
        each(wanted, |measure| Some(all.iter().find(|reading| reading.0 == measure)?.1))
    }
}

/// Each metric cell by cell. A cell that has no value has `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeatMaps {
    /// The mean novelty of the steps onto each cell.
    pub novelty: Grid<Option<f64>>,
    /// The safety of standing on each cell, whether or not the player gets there.
    pub safety: Grid<Option<f64>>,
    /// The complexity of the view from each cell.
    pub complexity: Grid<Option<f64>>,
}

/// A level can be played only with exactly one spawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the level has {spawns} spawns, and needs exactly one")]
#[non_exhaustive]
pub struct SpawnError {
    /// How many it has.
    pub spawns: usize,
}

/// Plays levels. It keeps its buffers, so keep it and play again.
///
/// Playing panics if a cell is not an index into the pieces, or a level has over 4 million cells.
#[derive(Clone, Debug)]
pub struct Player {
    pieces: Vec<Packed>,
    drops: bool,
    terrains: [Terrain; ABREAST],
    alone: Walk<1>,
    abreast: Walk<ABREAST>,
    sight: Sight,
}

impl Player {
    /// A player for levels whose cells are indices into `pieces`.
    pub fn new(pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self {
            pieces: pieces.into_iter().map(Packed::from).collect(),
            drops: true,
            terrains: Default::default(),
            alone: Walk::default(),
            abreast: Walk::default(),
            sight: Sight::default(),
        }
    }

    /// Sets whether it may drop down from an edge, as it does by default.
    #[must_use]
    pub fn drops(mut self, drops: bool) -> Self {
        self.drops = drops;
        self
    }

    /// Walks five steps for each cell of `level`, starting on its spawn.
    pub fn play(&mut self, level: &Grid<u32>) -> Result<Experience, SpawnError> {
        self.lay(0, level)?;
        Ok(self.play_laid(0))
    }

    /// As [`Player::play`] for each of `levels`, but faster. `played` gets each level's place in the
    /// list with its result, in no set order.
    pub fn play_all(
        &mut self,
        levels: &[Grid<u32>],
        mut played: impl FnMut(usize, Result<Experience, SpawnError>),
    ) {
        let mut places = [0; ABREAST];
        let mut laid = 0;
        for (place, level) in levels.iter().enumerate() {
            match self.lay(laid, level) {
                Ok(()) => {
                    places[laid] = place;
                    laid += 1;
                }
                Err(error) => played(place, Err(error)),
            }
            let can_join = |next: &Grid<u32>| {
                next.size() == level.size() && next.size().area() <= MOST_CELLS_ABREAST
            };
            if laid < ABREAST && levels.get(place + 1).is_some_and(can_join) {
                continue;
            }
            if laid < FEWEST_ABREAST {
                (0..laid).for_each(|which| played(places[which], Ok(self.play_laid(which))));
            } else {
                let terrains = &self.terrains[..laid];
                let felt = play(&mut self.abreast, terrains, &mut self.sight);
                (0..laid).for_each(|which| played(places[which], Ok(felt[which])));
            }
            laid = 0;
        }
    }

    /// The cells that it visits in `level`, from the spawn until it ends or cannot move.
    pub fn route(&mut self, level: &Grid<u32>) -> Result<Vec<Pos>, SpawnError> {
        self.play(level)?;
        Ok(self
            .alone
            .route(&self.terrains[0])
            .map(|(cell, _)| self.terrains[0].pos(cell))
            .collect())
    }

    /// Where in `level` each metric is high and low.
    pub fn heat_maps(&mut self, level: &Grid<u32>) -> Result<HeatMaps, SpawnError> {
        self.play(level)?;
        let terrain = &self.terrains[0];
        let mut steps = Grid::filled(level.size(), (0.0, 0u32));
        for (cell, novelty) in self.alone.route(terrain).skip(1) {
            let (sum, count) = &mut steps[terrain.pos(cell)];
            *sum += novelty;
            *count += 1;
        }
        let mut visits = vec![0; terrain.walls.len()];
        for cell in terrain.inside() {
            visits[cell] = terrain.is_walkable(cell).into();
        }
        let mut views = [vec![0.0; visits.len()], vec![0.0; visits.len()]];
        let keep = |first: usize, terms: [[f32; 16]; 2]| {
            (0..2).for_each(|term| views[term][first..][..16].copy_from_slice(&terms[term]))
        };
        dispatch!(Level::new(), simd => self.sight.look(simd, terrain, &visits, keep));
        let [safety, complexity] = views.map(|view| {
            Grid::from_fn(level.size(), |pos| {
                (visits[terrain.index(pos)] > 0).then(|| view[terrain.index(pos)].into())
            })
        });
        Ok(HeatMaps {
            novelty: steps.map(|&(sum, count)| (count > 0).then(|| sum / f64::from(count))),
            safety,
            complexity,
        })
    }

    fn lay(&mut self, which: usize, level: &Grid<u32>) -> Result<(), SpawnError> {
        dispatch!(Level::new(), _simd => self.terrains[which].lay(level, &self.pieces, self.drops))
    }

    fn play_laid(&mut self, which: usize) -> Experience {
        play(&mut self.alone, &self.terrains[which..=which], &mut self.sight)[0]
    }
}

/// Plays up to `N` terrains of one size. Any further results are empty.
fn play<const N: usize>(
    walk: &mut Walk<N>,
    terrains: &[Terrain],
    sight: &mut Sight,
) -> [Experience; N] {
    let steps = STEPS_A_CELL * terrains[0].size.area();
    let filled = std::array::from_fn(|which| terrains.get(which).unwrap_or(&terrains[0]));
    let mut sums = [[0.0; 4]; N];
    dispatch!(Level::new(), simd => {
        let novelties = walk.wander(simd, filled, steps);
        for (which, terrain) in terrains.iter().enumerate() {
            let [safety, complexity, cells] = sight.look(simd, terrain, walk.visits(which), |_, _| {});
            sums[which] = [novelties[which], safety, complexity, cells * STEPS_A_CELL as f64];
        }
    });
    sums.map(|sums| {
        let [novelty, safety, complexity, coverage] = sums.map(|sum| sum / steps as f64);
        Experience { novelty, safety, complexity, coverage }
    })
}
