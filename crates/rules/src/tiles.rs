use std::ops::Range;

use wavesmith_grid::Transform;
use wavesmith_solver::State;

use crate::Symmetry;

/// Numbers the orientations of a list of tiles as states: tile by tile, in order.
///
/// Its methods panic on a tile or state that it does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tiles {
    /// Each tile's class and first state.
    tiles: Vec<(Symmetry, State)>,
    tile_of: Vec<usize>,
}

impl Tiles {
    /// Tiles of these classes.
    pub fn new(symmetries: impl IntoIterator<Item = Symmetry>) -> Self {
        let mut tiles = Vec::new();
        let mut tile_of = Vec::new();
        for (tile, symmetry) in symmetries.into_iter().enumerate() {
            tiles.push((symmetry, tile_of.len() as State));
            tile_of.extend(std::iter::repeat_n(tile, symmetry.orientations()));
        }
        Self { tiles, tile_of }
    }

    /// The number of tiles.
    pub fn count(&self) -> usize {
        self.tiles.len()
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.tile_of.len()
    }

    /// The state of `tile` in `orientation`. One that its class cannot tell from a lower one, such
    /// as orientation 3 of an `I`, is that lower one.
    pub fn state(&self, tile: usize, orientation: usize) -> State {
        let (symmetry, first) = self.tiles[tile];
        first + symmetry.apply(orientation, Transform::IDENTITY) as State
    }

    /// The states of all orientations of `tile`.
    pub fn states_of(&self, tile: usize) -> Range<State> {
        let (symmetry, first) = self.tiles[tile];
        first..first + symmetry.orientations() as State
    }

    /// The class of `tile`.
    pub fn symmetry(&self, tile: usize) -> Symmetry {
        self.tiles[tile].0
    }

    /// The tile that `state` shows.
    pub fn tile(&self, state: State) -> usize {
        self.tile_of[state as usize]
    }

    /// The way round that `state` shows its tile.
    pub fn orientation(&self, state: State) -> usize {
        (state - self.tiles[self.tile(state)].1) as usize
    }

    /// The state after `transform`.
    pub fn transformed(&self, state: State, transform: Transform) -> State {
        let (symmetry, first) = self.tiles[self.tile(state)];
        first + symmetry.apply(self.orientation(state), transform) as State
    }
}
