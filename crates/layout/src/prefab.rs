//! Pieces that are placed whole.

use std::ops::RangeInclusive;

use wavesmith_grid::{Direction, Grid, Pos, Transform, Wrap};
use wavesmith_solver::Tile;

/// A piece of a level that is placed whole.
#[derive(Clone, Debug)]
pub struct Prefab {
    /// The item that stands for it, on its anchor.
    pub label: Tile,
    /// Each way that it may lie, followed by its twins under the layout's other symmetries.
    pub stamps: Vec<Stamp>,
    /// How many copies a level has, besides their twins.
    pub count: RangeInclusive<usize>,
    /// The zone that it lies in, if it must lie in one.
    pub zone: Option<u8>,
}

/// A prefab as it lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// Its tiles. Where it has none, the level has its own.
    pub cells: Grid<Option<Tile>>,
    /// What stands on them.
    pub items: Vec<(Pos, Tile)>,
    /// The cell that stands for it.
    pub anchor: Pos,
    /// How it is turned from what was drawn.
    pub transform: Transform,
    /// The middle cell of each way in, with the side that it is entered from.
    pub openings: Vec<(Pos, Direction)>,
}

/// One copy of a prefab in a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// The place of the prefab in its list.
    pub prefab: usize,
    /// That of its stamp.
    pub stamp: usize,
    /// Its top left.
    pub corner: Pos,
}

impl Stamp {
    /// These `cells` as they were drawn. Its anchor is the cell nearest the middle that `is_open`, and has no item.
    pub fn new(
        cells: Grid<Option<Tile>>,
        items: Vec<(Pos, Tile)>,
        is_open: impl Fn(Tile) -> bool,
    ) -> Self {
        let mut stamp = Self {
            cells,
            items,
            anchor: Pos::default(),
            transform: Transform::IDENTITY,
            openings: Vec::new(),
        };
        let size = stamp.cells.size();
        let is_open = |pos: Pos| stamp.cells[pos].is_some_and(&is_open);
        let merit = |&pos: &Pos| {
            let from_middle = (2 * pos.x + 1).abs_diff(size.width).pow(2)
                + (2 * pos.y + 1).abs_diff(size.height).pow(2);
            (
                stamp.items.iter().any(|item| item.0 == pos),
                !is_open(pos),
                stamp.is_on_rim(pos),
                from_middle,
            )
        };
        let anchor = stamp.tiles().map(|(pos, _)| pos).min_by_key(merit).unwrap_or_default();
        let mut openings = Vec::new();
        for side in Direction::ALL {
            let along = if side.offset().0 == 0 { Direction::East } else { Direction::South };
            let is_opening = |pos: &Pos| is_open(*pos) && stamp.ends_at(*pos, side);
            let next =
                |pos: &Pos, side: Direction| size.step(*pos, side, Wrap::NONE).filter(is_opening);
            for first in size
                .positions()
                .filter(|pos| is_opening(pos) && next(pos, along.opposite()).is_none())
            {
                let run: Vec<Pos> =
                    std::iter::successors(Some(first), |pos| next(pos, along)).collect();
                openings.push((run[run.len() / 2], side));
            }
        }
        (stamp.anchor, stamp.openings) = (anchor, openings);
        stamp
    }

    /// Itself after `transform`, which makes each tile its `image`.
    #[must_use]
    pub fn transformed(&self, transform: Transform, image: impl Fn(Tile) -> Tile) -> Self {
        let moved = |pos: Pos| transform.pos(pos, self.cells.size());
        Self {
            cells: self.cells.map(|tile| tile.map(&image)).transformed(transform),
            items: self.items.iter().map(|&(pos, item)| (moved(pos), item)).collect(),
            anchor: moved(self.anchor),
            transform: self.transform.then(transform),
            openings: self
                .openings
                .iter()
                .map(|&(pos, side)| (moved(pos), transform.direction(side)))
                .collect(),
        }
    }

    /// Each of its cells, with its tile.
    pub fn tiles(&self) -> impl Iterator<Item = (Pos, Tile)> {
        self.cells.iter().filter_map(|(pos, &tile)| Some((pos, tile?)))
    }

    /// What stands at `pos`, if its prefab has this `label`.
    pub fn item(&self, pos: Pos, label: Tile) -> Option<Tile> {
        if pos == self.anchor {
            Some(label)
        } else {
            self.items.iter().find(|item| item.0 == pos).map(|item| item.1)
        }
    }

    /// Whether the cell at `pos` touches the level's own.
    pub fn is_on_rim(&self, pos: Pos) -> bool {
        Direction::ALL.into_iter().any(|side| self.ends_at(pos, side))
    }

    fn ends_at(&self, pos: Pos, side: Direction) -> bool {
        self.cells.size().step(pos, side, Wrap::NONE).is_none_or(|next| self.cells[next].is_none())
    }
}

impl Placement {
    /// Where a cell of its stamp is in the level.
    pub fn place(self, pos: Pos) -> Pos {
        Pos::new(self.corner.x + pos.x, self.corner.y + pos.y)
    }
}

impl Prefab {
    /// The copies of `prefabs` that a level of these `tiles` has whole, by their labels among its `items`.
    pub fn find_all(prefabs: &[Self], tiles: &Grid<Tile>, items: &[(Pos, Tile)]) -> Vec<Placement> {
        let find = |&(anchor, item): &(Pos, Tile)| {
            let prefab = prefabs.iter().position(|prefab| prefab.label == item)?;
            prefabs[prefab].stamps.iter().enumerate().find_map(|(number, stamp)| {
                let corner = Pos::new(
                    anchor.x.checked_sub(stamp.anchor.x)?,
                    anchor.y.checked_sub(stamp.anchor.y)?,
                );
                let placement = Placement { prefab, stamp: number, corner };
                stamp
                    .tiles()
                    .all(|(pos, tile)| tiles.get(placement.place(pos)) == Some(&tile))
                    .then_some(placement)
            })
        };
        items.iter().filter_map(find).collect()
    }
}
