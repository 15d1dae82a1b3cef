//! Bailly and Levieux's synthetic player: it wanders to wherever it has not been for longest, and
//! reports how new, how safe and how cluttered the level felt.

mod sight;
mod terrain;
mod walk;

use wavesmith_grid::{Grid, Pos};

use sight::Sight;
pub use terrain::Piece;
use terrain::Terrain;
use walk::Walk;

const STEPS_A_CELL: usize = 5;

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
#[derive(Clone, Debug)]
pub struct Player {
    pieces: Vec<Piece>,
    drops: bool,
    terrain: Terrain,
    walk: Walk,
    sight: Sight,
}

impl Player {
    /// A player for levels whose cells are indices into `pieces`.
    pub fn new(pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self {
            pieces: pieces.into_iter().collect(),
            drops: true,
            terrain: Terrain::default(),
            walk: Walk::default(),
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
    ///
    /// # Panics
    /// If a cell is not an index into the pieces.
    pub fn play(&mut self, level: &Grid<u32>) -> Result<Experience, SpawnError> {
        self.walk.route.clear();
        let spawn = self.find_spawn(level)?;
        self.terrain.lay(level, &self.pieces, self.drops);
        let steps = STEPS_A_CELL * level.size().area();
        let novelty = self.walk.wander(&self.terrain, self.terrain.index(spawn), steps);
        let (mut safety, mut complexity) = (0.0, 0.0);
        self.sight.look(&self.terrain, &self.walk.visits, |cell, view| {
            let visits = f64::from(self.walk.visits[cell]);
            safety += visits * view.safety;
            complexity += visits * view.complexity;
        });
        let mean = |sum: f64| sum / steps as f64;
        Ok(Experience {
            novelty: mean(novelty),
            safety: mean(safety),
            complexity: mean(complexity),
        })
    }

    /// The cells of the latest play in order, from the spawn until it ended or could not move.
    pub fn route(&self) -> impl Iterator<Item = Pos> + '_ {
        self.walk.route.iter().map(|&cell| self.terrain.pos(cell as usize))
    }

    fn find_spawn(&self, level: &Grid<u32>) -> Result<Pos, SpawnError> {
        let (mut spawns, mut last) = (0, 0);
        for (cell, &piece) in level.cells().iter().enumerate() {
            if self.pieces[piece as usize].is_spawn() {
                (spawns, last) = (spawns + 1, cell);
            }
        }
        if spawns == 1 { Ok(level.size().pos(last)) } else { Err(SpawnError { spawns }) }
    }
}
