//! Where a course starts and ends.

use wavesmith_grid::{Pos, Size};
use wavesmith_solver::Tile;

use crate::terrain::Terrain;

/// However near the two ends are, each may be so many cells from its place.
const LEAST_LEEWAY: usize = 3;

/// A course's start, or its goal.
#[derive(Clone, Debug, PartialEq)]
pub enum End {
    /// Wherever the level has one of these tiles or items.
    Marked(Vec<Tile>),
    /// An object that is put in once the level is finished.
    Placed(Site),
}

/// The places that an object may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    /// Where it should be, in shares of the level's width and height.
    pub near: [f64; 2],
    /// Its cells, whose bottom row is on the ground.
    pub size: Size,
    /// Whether those must all be open.
    pub needs_room: bool,
    /// Whether it must touch the nearer side of the level, as an exit does.
    pub is_on_side: bool,
}

impl Site {
    /// One cell, near that place.
    pub fn near(near: [f64; 2]) -> Self {
        Self { near, size: Size::new(1, 1), needs_room: true, is_on_side: false }
    }

    /// In a level of `size`.
    pub fn centre(&self, size: Size) -> Pos {
        let [x, y] = [(0, size.width), (1, size.height)]
            .map(|(axis, length)| ((self.near[axis] * length as f64) as usize).min(length - 1));
        Pos::new(x, y)
    }

    /// Whether `pos` is near enough to its place. That is within a fifth of the way to the `other` end.
    pub fn admits(&self, pos: Pos, other: Pos, size: Size) -> bool {
        let apart = |a: Pos, b: Pos| a.x.abs_diff(b.x).max(a.y.abs_diff(b.y));
        let centre = self.centre(size);
        apart(pos, centre) <= (apart(centre, other) / 5).max(LEAST_LEEWAY)
    }

    /// Its top left cell, when a body with its bottom left at `foot` stands in it, if that is possible in a level of `size`.
    pub fn corner(&self, foot: Pos, body: Size, size: Size) -> Option<Pos> {
        let last = size.width.checked_sub(self.size.width)?;
        let x = match self.is_on_side {
            true if self.near[0] < 0.5 => 0,
            true => last,
            false => foot.x.checked_sub(self.size.width / 2)?,
        };
        let is_touched = x < foot.x + body.width && foot.x < x + self.size.width;
        Some(Pos::new(x, (foot.y + 1).checked_sub(self.size.height)?))
            .filter(|_| x <= last && is_touched)
    }

    /// Whether it can be at `foot` as the `terrain` is.
    pub(crate) fn fits(&self, terrain: &Terrain, foot: Pos) -> bool {
        let has_room = |corner: Pos| {
            let mut cells =
                self.size.positions().map(|pos| Pos::new(corner.x + pos.x, corner.y + pos.y));
            !self.needs_room || cells.all(|pos| terrain.matter[pos].is_open())
        };
        terrain.stands(foot)
            && self.corner(foot, terrain.player.body, terrain.size()).is_some_and(has_room)
    }
}
