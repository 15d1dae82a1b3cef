//! Roads and rivers.

use std::collections::BTreeMap;

use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_solver::{Relation, Tile};

/// A road or a river.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Way {
    /// What it is made of.
    pub tiles: Vec<Tile>,
    /// What it joins. Each end is led to the nearest part of it so far.
    pub ends: Vec<End>,
    /// In cells.
    pub width: usize,
    /// About how many cells it goes straight on for.
    pub run: usize,
    /// If its tiles are open on only some sides: each side, with those that are.
    pub open: Vec<(Relation, Vec<Tile>)>,
}

/// What a way leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// This site.
    Site(usize),
    /// An opening of each copy of the prefab in this place of the layout's list.
    Prefab(usize),
    /// The middle of this zone, or its shore if it is solid.
    Zone(u8),
    /// Somewhere along this edge of the level.
    Side(Direction),
}

/// Where a way lies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Course {
    /// All that it covers, in rising order.
    pub sites: Vec<usize>,
    /// Each site along its middle, with each side by which it goes on.
    pub steps: Vec<(usize, Relation)>,
}

impl Way {
    /// One of `tiles` that is one cell wide.
    pub fn new(tiles: Vec<Tile>, ends: Vec<End>) -> Self {
        Self { tiles, ends, width: 1, run: 4, open: Vec::new() }
    }

    /// If `samples` of squares draw it as a line, with a tile for each bend, learns on which sides those are open.
    pub fn open_as(&mut self, samples: &[Grid<Tile>]) {
        let open = |side: Direction| {
            // By tile: how much more often the way goes on there than not.
            let mut votes: BTreeMap<Tile, isize> = BTreeMap::new();
            for sample in samples {
                for (pos, &tile) in sample.iter().filter(|(_, tile)| self.tiles.contains(tile)) {
                    let next = sample.size().step(pos, side, Wrap::NONE);
                    *votes.entry(tile).or_default() += next
                        .map_or(0, |next| if self.tiles.contains(&sample[next]) { 1 } else { -1 });
                }
            }
            (
                side.into(),
                votes.into_iter().filter(|&(_, votes)| votes > 0).map(|(tile, _)| tile).collect(),
            )
        };
        let open: [(Relation, Vec<Tile>); 4] = Direction::ALL.map(open);
        if open.iter().all(|(_, tiles)| !tiles.is_empty()) {
            self.open = open.into();
        }
    }

    /// Makes it wind as `samples` of squares do, by the mean length of the straight borders of its tiles there.
    pub fn wind_as(&mut self, samples: &[Grid<Tile>]) {
        let (mut borders, mut starts) = (0, 0);
        for (sample, side) in
            samples.iter().flat_map(|sample| Direction::ALL.map(|side| (sample, side)))
        {
            let step = |pos: Pos, side: Direction| sample.size().step(pos, side, Wrap::NONE);
            let is_border = |pos: Pos| {
                self.tiles.contains(&sample[pos])
                    && step(pos, side).is_some_and(|next| !self.tiles.contains(&sample[next]))
            };
            let back = if side.offset().0 == 0 { Direction::West } else { Direction::North };
            for pos in sample.size().positions().filter(|&pos| is_border(pos)) {
                borders += 1;
                starts += usize::from(!step(pos, back).is_some_and(is_border));
            }
        }
        self.run = usize::checked_div(borders, starts).map_or(self.run, |run| run.max(2));
    }
}
