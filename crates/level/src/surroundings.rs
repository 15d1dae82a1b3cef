//! What lies beyond a level's edges.
//!
//! A finished neighbour becomes a painted margin of a larger canvas, which is solved and then cropped.
//! The margin is as wide as two patterns overlap, so every pattern across the seam is one of the rules'.

use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_solver::Tile;

use crate::{LevelError, Strokes};

/// The neighbours that a level of squares must join, and how far it must be able to go on elsewhere.
#[derive(Default)]
#[must_use]
pub struct Surroundings<'a> {
    overscan: usize,
    joins: Vec<Join<'a>>,
}

struct Join<'a> {
    label: String,
    towards: [isize; 2],
    size: Size,
    tiles_at: Box<dyn Fn(Pos) -> &'a [Tile] + 'a>,
}

/// The level within all that is solved.
#[derive(Clone, Copy)]
pub(crate) struct Canvas {
    pub(crate) size: Size,
    pub(crate) origin: Pos,
}

impl<'a> Surroundings<'a> {
    /// Solves so many more sites on each open side, so that the edges look like the middle.
    pub fn overscan(self, overscan: usize) -> Self {
        Self { overscan, ..self }
    }

    /// Adds a `neighbour` that lies `towards` -1, 0 or 1 along x and y. `tiles` gives those that one of
    /// its sites may be, or none if it is unknown. `label` names it in a clash.
    pub fn join<T>(
        mut self,
        label: impl ToString,
        towards: [isize; 2],
        neighbour: &'a Grid<T>,
        tiles: impl Fn(&'a T) -> &'a [Tile] + 'a,
    ) -> Self {
        self.joins.push(Join {
            label: label.to_string(),
            towards: towards.map(isize::signum),
            size: neighbour.size(),
            tiles_at: Box::new(move |pos| tiles(&neighbour[pos])),
        });
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.overscan == 0 && self.joins.is_empty()
    }

    pub(crate) fn canvas(
        &self,
        level: Size,
        wrap: Wrap,
        window: Size,
    ) -> Result<Canvas, LevelError> {
        for (join, &Join { towards: [dx, dy], size: neighbour, .. }) in
            self.joins.iter().enumerate()
        {
            if (dx != 0 && wrap.x) || (dy != 0 && wrap.y) {
                return Err(LevelError::JoinWraps { join });
            }
            if (dx == 0 && neighbour.width != level.width)
                || (dy == 0 && neighbour.height != level.height)
            {
                return Err(LevelError::JoinMismatch { join, neighbour, level });
            }
        }
        let margin = |axis: usize, way: isize| {
            let overlap = ([window.width, window.height][axis] - 1).max(1);
            let overscan = if [wrap.x, wrap.y][axis] { 0 } else { self.overscan };
            if self.joins.iter().any(|join| join.towards[axis] == way) { overlap } else { overscan }
        };
        let origin = Pos::new(margin(0, -1), margin(1, -1));
        let size = Size::new(
            level.width.saturating_add(origin.x).saturating_add(margin(0, 1)),
            level.height.saturating_add(origin.y).saturating_add(margin(1, 1)),
        );
        Ok(Canvas { size, origin })
    }

    /// Each neighbour's label, and what it asks of the margins.
    pub(crate) fn strokes(
        &self,
        canvas: Canvas,
        level: Size,
    ) -> impl Iterator<Item = (&str, Strokes)> {
        self.joins.iter().map(move |join| (join.label.as_str(), join.strokes(canvas, level)))
    }
}

impl Join<'_> {
    fn strokes(&self, canvas: Canvas, level: Size) -> Strokes {
        let shift = |towards: isize, origin: usize, level: usize, own: usize| {
            origin as isize + [-(own as isize), 0, level as isize][(towards + 1) as usize]
        };
        let offset = (
            shift(self.towards[0], canvas.origin.x, level.width, self.size.width),
            shift(self.towards[1], canvas.origin.y, level.height, self.size.height),
        );
        let stroke = |pos: Pos| {
            let site = canvas.size.index(canvas.size.offset(pos, offset, Wrap::NONE)?);
            let tiles = (self.tiles_at)(pos);
            (!tiles.is_empty()).then(|| (site, tiles.to_vec()))
        };
        self.size.positions().filter_map(stroke).collect()
    }
}
