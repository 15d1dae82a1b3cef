//! What a map's tiles are made of. A tile of a layer is a *part*, and all parts in one cell are a *stack*.

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Direction, Grid, Wrap};
use wavesmith_solver::Tile;

/// Where a layer has no part.
pub(crate) const EMPTY: u32 = 0;

/// The tiles of a map as stacks of parts.
#[derive(Clone, Debug, Default)]
pub struct Stacks {
    /// By tile, then layer from the bottom up, with 0 for nothing.
    pub tiles: Vec<Vec<u32>>,
    /// By layer: whether it is seen, and so can hide a seam or have one.
    pub is_drawn: Vec<bool>,
    /// If the parts are cut from sheets: where each lies in its own.
    pub sheets: Option<Vec<(u32, InSheet)>>,
    /// Parts that their tileset says may meet: each with a side, east or south, and the other.
    pub fitting: Vec<(u32, Direction, u32)>,
    /// The parts that reach outside their cell.
    pub oversized: Vec<u32>,
}

/// Where a part lies in its sheet, if that is turned as the part is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InSheet {
    /// A number for the sheet and the turn.
    pub sheet: u32,
    /// The column and the row.
    pub place: [i64; 2],
}

impl InSheet {
    /// How many columns and rows further `other` is, if it is in the same sheet.
    pub fn way_to(self, other: Self) -> Option<[i64; 2]> {
        (self.sheet == other.sheet).then(|| [0, 1].map(|axis| other.place[axis] - self.place[axis]))
    }
}

impl Stacks {
    /// So many `tiles`, each of which is a part of its own, as in a picture of a map.
    pub fn flat(tiles: usize) -> Self {
        let tiles = (1..=tiles as u32).map(|part| vec![part]).collect();
        Self { tiles, is_drawn: vec![true], ..Self::default() }
    }

    pub(crate) fn at(&self, tile: Tile, layer: usize) -> u32 {
        self.tiles[tile as usize].get(layer).copied().unwrap_or(EMPTY)
    }

    /// The parts of `tile` that are seen, whichever layers they are on.
    pub(crate) fn drawn(&self, tile: Tile) -> impl Iterator<Item = u32> + Clone {
        let stack = &self.tiles[tile as usize];
        let is_drawn = move |&(layer, part): &(usize, &u32)| self.is_drawn[layer] && *part != EMPTY;
        let parts = stack.iter().enumerate().filter(is_drawn);
        let earlier = parts.clone();
        parts
            .filter(move |&(layer, part)| {
                earlier.clone().all(|other| other.0 >= layer || other.1 != part)
            })
            .map(|(_, &part)| part)
    }

    pub(crate) fn oversized(&self) -> FxHashSet<u32> {
        self.oversized.iter().copied().collect()
    }
}

/// How often `samples` have the second of two tiles on that `side` of the first.
pub(crate) fn seen_pairs(samples: &[Grid<Tile>], side: Direction) -> FxHashMap<[Tile; 2], usize> {
    let mut counts = FxHashMap::default();
    for sample in samples {
        for (pos, &tile) in sample.iter() {
            if let Some(next) = sample.size().step(pos, side, Wrap::NONE) {
                *counts.entry([tile, sample[next]]).or_default() += 1;
            }
        }
    }
    counts
}
