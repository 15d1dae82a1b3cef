//! A rectangle of a level, on which a solver of its own can work.

use wavesmith_grid::{Pos, Size, Tessellation, Wrap};

use crate::{SetupError, Topology};

/// A rectangle of a tessellation, with all its floors. It may run on round an edge that wraps, any number of times.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The cells of the whole level.
    pub whole: Topology,
    /// Where its top left cell lies among those. Offset lines start at an even one.
    pub origin: Pos,
    /// Its own cells, as a solver numbers them.
    pub cells: Topology,
    /// The size of one floor of the whole.
    pub whole_size: Size,
    /// The size of one floor of its own.
    pub size: Size,
    /// Along x and y, at its start and at its end: whether the level goes on beyond it.
    is_open: [[bool; 2]; 2],
}

impl Part {
    /// The part of `whole` from `origin` that has this `size`, and whose own edges `wrap` like this.
    pub fn new(whole: &Topology, origin: Pos, size: Size, wrap: Wrap) -> Result<Self, SetupError> {
        let all =
            whole.tessellation().ok_or(SetupError::NeedsGrid { what: "a part of a level" })?;
        let is_open = |start: usize, length: usize, end: usize, wraps: [bool; 2]| {
            [start > 0, start + length < end].map(|is_inside| (is_inside || wraps[0]) && !wraps[1])
        };
        let mut part = Self {
            whole: whole.clone(),
            origin,
            cells: Topology::tessellated(Tessellation { size, wrap, ..all })?,
            whole_size: all.size,
            size,
            is_open: [
                is_open(origin.x, size.width, all.size.width, [all.wrap.x, wrap.x]),
                is_open(origin.y, size.height, all.size.height, [all.wrap.y, wrap.y]),
            ],
        };
        if let Some(cuts) = &whole.cuts {
            // A part that is joined up where the level is not stands for any place along that axis.
            let anywhere = |wraps: bool, length: usize, end: usize, at: usize| {
                if wraps && length != end { 0..end } else { at..at + 1 }
            };
            let lost = |cell: usize| {
                let (cell, floor) = (part.in_whole(cell), cell / size.area() * all.size.area());
                let columns = anywhere(wrap.x, size.width, all.size.width, all.pos(cell).x);
                let rows = anywhere(wrap.y, size.height, all.size.height, all.pos(cell).y);
                let mut places = rows.flat_map(|y| {
                    columns.clone().map(move |x| floor + all.size.index(Pos::new(x, y)))
                });
                places.try_fold(u8::MAX, |sides, place| {
                    Some(sides & cuts[place]).filter(|&sides| sides != 0)
                })
            };
            let own: Vec<u8> =
                (0..part.cells.cells()).map(|cell| lost(cell).unwrap_or(0)).collect();
            part.cells.cuts = own.iter().any(|&sides| sides != 0).then(|| own.into());
        }
        Ok(part)
    }

    /// The number in the whole level of its `cell`.
    #[inline]
    pub fn in_whole(&self, cell: usize) -> usize {
        let (floor, pos) = (cell / self.size.area(), self.size.pos(cell % self.size.area()));
        let Size { width, height } = self.whole_size;
        (floor * height + (self.origin.y + pos.y) % height) * width
            + (self.origin.x + pos.x) % width
    }

    /// Whether any cell of the level that is up to `distance` from the one at `pos` is outside it.
    #[inline]
    pub fn is_near_outside(&self, pos: Pos, distance: usize) -> bool {
        let is_near = |[start, end]: [bool; 2], at: usize, length: usize| {
            start && at < distance || end && at + distance >= length
        };
        is_near(self.is_open[0], pos.x, self.size.width)
            || is_near(self.is_open[1], pos.y, self.size.height)
    }

    /// Whether some of its cells lack a link that their tessellation has, as under a mask.
    pub fn is_cut(&self) -> bool {
        self.cells.cuts.is_some()
    }
}
