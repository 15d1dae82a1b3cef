//! The lowest layers of a map, if they are one painting, as a side view's sky and hills are.
//!
//! Each of its cells is a tile of its own, which would chain all that stands before it to its place. So it is taken out of the
//! stacks, and is written behind each level as it was drawn.

use std::collections::{HashMap, HashSet};

use wavesmith_grid::{Direction, Grid, Pos, Size, Wrap};
use wavesmith_solver::Tile;

use crate::{TiledTiles, gid::Gid};

/// In a layer that is cut from a picture, this share of the neighbours in a row are neighbours in their sheet.
const IN_ORDER: f64 = 0.8;
/// A painting covers half of its map, with at least so many different tiles. A texture has fewer.
const LEAST_TILES: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Backdrop {
    /// The first map's.
    layers: Vec<Grid<Gid>>,
    /// Whether it lies in bands, as a sky does, so that above it there is only more of its top row.
    has_bands: bool,
    /// By tile: the stacks that it is with some of the backdrop behind it, by whose names a stored level may know it.
    former_stacks: Vec<Vec<Vec<Gid>>>,
}

impl Backdrop {
    /// What it has on this `layer` at `pos` in a level of `size`, if the layer is one of its own. It stands on the level's
    /// bottom row, and repeats.
    pub(crate) fn gid(&self, layer: usize, pos: Pos, size: Size) -> Option<Gid> {
        let layer = self.layers.get(layer)?;
        let Size { width, height } = layer.size();
        let up = size.height - 1 - pos.y;
        let up = if self.has_bands { up.min(height - 1) } else { up % height };
        Some(layer[Pos::new(pos.x % width, height - 1 - up)])
    }

    pub(crate) fn gids(&self) -> impl Iterator<Item = Gid> {
        self.layers.iter().flat_map(|layer| layer.cells()).copied()
    }

    pub(crate) fn former_stacks(&self, tile: Tile) -> &[Vec<Gid>] {
        self.former_stacks.get(tile as usize).map_or(&[], Vec::as_slice)
    }
}

impl TiledTiles {
    /// Takes any backdrop out of the stacks, and numbers the tiles of `levels` again.
    pub(crate) fn set_backdrop_apart(&mut self, levels: &mut [Grid<Tile>]) {
        let mut layers = Vec::new();
        let mut depth = 0;
        // Something is left to learn from.
        for (number, look) in self.looks.iter().enumerate().take(self.looks.len().saturating_sub(1))
        {
            let layer = levels[0]
                .map(|&tile| self.stacks[tile as usize].get(number).copied().unwrap_or_default());
            let drawn = || layer.cells().iter().filter(|gid| !gid.is_empty());
            let different = drawn().collect::<HashSet<_>>().len();
            if !(look.has_parallax || different <= 1 || self.is_in_order(&layer)) {
                break;
            }
            if look.has_parallax
                || different >= LEAST_TILES && 2 * drawn().count() >= layer.cells().len()
            {
                depth = number + 1;
            }
            layers.push(layer);
        }
        if depth == 0 || self.stacks.iter().all(|stack| stack.len() <= depth) {
            return;
        }
        layers.truncate(depth);
        let has_bands =
            layers.iter().flat_map(Grid::rows).any(|row| row.iter().all(|gid| gid.is_empty()));
        let mut former_stacks: Vec<Vec<Vec<Gid>>> = Vec::new();
        let mut known: HashMap<Vec<Gid>, Tile> = HashMap::new();
        let mut numbers = Vec::new();
        for former in std::mem::take(&mut self.stacks) {
            let mut stack = if former.len() > depth { former.clone() } else { Vec::new() };
            stack.iter_mut().take(depth).for_each(|gid| *gid = Gid::EMPTY);
            let tile = *known.entry(stack).or_insert_with_key(|stack| {
                self.stacks.push(stack.clone());
                former_stacks.push(Vec::new());
                self.stacks.len() as Tile - 1
            });
            former_stacks[tile as usize].push(former);
            numbers.push(tile);
        }
        levels
            .iter_mut()
            .flat_map(Grid::cells_mut)
            .for_each(|tile| *tile = numbers[*tile as usize]);
        self.backdrop = Backdrop { layers, has_bands, former_stacks };
    }

    /// The names of the layers that were taken for a backdrop.
    pub fn backdrop_layers(&self) -> impl Iterator<Item = &str> {
        self.looks[..self.backdrop.layers.len()]
            .iter()
            .filter_map(|look| Some(look.names.last()?.as_str()))
    }

    /// What a written `level` has on this `layer` at `pos`, in Tiled's numbers.
    pub fn number_at(&self, level: &Grid<Tile>, layer: usize, pos: Pos) -> u32 {
        let own = || self.stacks[level[pos] as usize].get(layer).copied();
        self.backdrop.gid(layer, pos, level.size()).or_else(own).unwrap_or_default().0
    }

    fn is_in_order(&self, layer: &Grid<Gid>) -> bool {
        let pair = |(pos, &gid): (Pos, &Gid)| {
            Some([gid, layer[layer.size().step(pos, Direction::East, Wrap::NONE)?]])
        };
        let pairs =
            || layer.iter().filter_map(pair).filter(|pair| pair.iter().all(|gid| !gid.is_empty()));
        let in_order = pairs().filter(|&[gid, next]| {
            self.in_sheet(gid).zip(self.in_sheet(next)).and_then(|(own, next)| own.way_to(next))
                == Some([1, 0])
        });
        in_order.count() as f64 >= IN_ORDER * pairs().count().max(1) as f64
    }
}
