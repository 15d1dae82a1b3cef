//! How the states of a wave show as the tiles of a level.
//!
//! With a tileset the two are alike. With overlapping patterns a state is a window of tiles, and
//! the level's last rows and columns are read from inside the last windows. A level's places are
//! called *sites*, to tell them from the wave's cells.

use std::sync::Arc;

use wavesmith_grid::{Pos, Size, Wrap};

use crate::{SetupError, State, Topology};

/// What a site shows, numbered from 0.
pub type Tile = u32;

/// Reads a level's tiles from a wave's states. It is cheap to clone.
///
/// Its methods panic on a site or state that it does not have.
#[derive(Clone, Debug)]
pub struct Layer {
    cells: Topology,
    /// The level's size, if it is not the wave's.
    size: Option<Size>,
    window: Size,
    /// By state, then place in the window.
    tiles: Arc<[Tile]>,
}

impl Layer {
    /// Each cell is a site, and shows the tile given for its state.
    pub fn new(cells: &Topology, tile_of_state: impl IntoIterator<Item = Tile>) -> Self {
        Self {
            cells: cells.clone(),
            size: None,
            window: Size::new(1, 1),
            tiles: tile_of_state.into_iter().collect(),
        }
    }

    /// A level of `size` under a grid of `cells`, each the top left corner of a `window`. `tiles`
    /// lists each state's window in turn, row by row.
    pub fn windows(
        cells: &Topology,
        size: Size,
        window: Size,
        tiles: &[Tile],
    ) -> Result<Self, SetupError> {
        let (wave, _) =
            cells.as_grid().ok_or(SetupError::NeedsGrid { what: "a layer of windows" })?;
        let covers =
            |wave: usize, window: usize, level: usize| (wave..wave + window).contains(&level);
        if !(covers(wave.width, window.width, size.width)
            && covers(wave.height, window.height, size.height))
        {
            let (expected, found) = (size.area(), wave.area());
            return Err(SetupError::WrongLength {
                what: "the wave under a layer",
                expected,
                found,
            });
        }
        Ok(Self {
            cells: cells.clone(),
            size: Some(size).filter(|&size| size != wave),
            window,
            tiles: tiles.into(),
        })
    }

    /// The number of sites. On a grid they are numbered row by row.
    pub fn sites(&self) -> usize {
        self.size.map_or(self.cells.cells(), Size::area)
    }

    /// The level's size and wrap, if it is a square grid.
    pub fn as_grid(&self) -> Option<(Size, Wrap)> {
        self.cells.as_grid().map(|(wave, wrap)| (self.size.unwrap_or(wave), wrap))
    }

    /// The cell that decides `site`.
    pub fn cell(&self, site: usize) -> usize {
        self.locate(site).0
    }

    /// The tile at `site` when its cell takes `state`.
    pub fn tile(&self, site: usize, state: State) -> Tile {
        self.tiles[state as usize * self.window.area() + self.locate(site).1]
    }

    /// The tile at each site, given the state of each cell.
    pub fn read(&self, solution: &[State]) -> Vec<Tile> {
        (0..self.sites()).map(|site| self.tile(site, solution[self.cell(site)])).collect()
    }

    /// The cell that decides `site`, and the site's place in that cell's window.
    #[inline]
    pub(crate) fn locate(&self, site: usize) -> (usize, usize) {
        let (Some(size), Some((wave, _))) = (self.size, self.cells.as_grid()) else {
            return (site, 0);
        };
        let pos = size.pos(site);
        let corner = Pos::new(pos.x.min(wave.width - 1), pos.y.min(wave.height - 1));
        (wave.index(corner), self.window.index(Pos::new(pos.x - corner.x, pos.y - corner.y)))
    }
}
