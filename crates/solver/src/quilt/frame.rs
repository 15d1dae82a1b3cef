//! A rectangle of a quilt, with what had been sewn there when it was taken out.

use std::ops::Range;

use wavesmith_grid::{Pos, Size};

use super::board::UNSET;
use crate::State;

pub(super) struct Frame {
    /// The size of the whole level.
    whole: Size,
    pub(super) origin: Pos,
    pub(super) size: Size,
    /// By cell.
    pub(super) before: Vec<State>,
}

impl Frame {
    pub(super) fn new(level: &[State], whole: Size, [columns, rows]: [Range<usize>; 2]) -> Self {
        let origin = Pos::new(columns.start, rows.start);
        let size = Size::new(columns.len(), rows.len());
        let row = |y: usize| &level[y * whole.width..][columns.clone()];
        Self { whole, origin, size, before: rows.flat_map(row).copied().collect() }
    }

    /// The number in the whole level of its cell at `pos`.
    pub(super) fn in_level(&self, pos: Pos) -> usize {
        (self.origin.y + pos.y) * self.whole.width + self.origin.x + pos.x
    }

    /// These columns and rows of the whole level, counted from its own corner.
    pub(super) fn within(&self, [columns, rows]: [Range<usize>; 2]) -> [Range<usize>; 2] {
        let Pos { x, y } = self.origin;
        [columns.start - x..columns.end - x, rows.start - y..rows.end - y]
    }

    /// Whether the cell at `pos` has a neighbour outside it, and so must stay if it is set.
    pub(super) fn is_on_rim(&self, pos: Pos) -> bool {
        let Self { whole, origin, size, .. } = self;
        (pos.x == 0 && origin.x > 0)
            || (pos.y == 0 && origin.y > 0)
            || (pos.x + 1 == size.width && origin.x + size.width < whole.width)
            || (pos.y + 1 == size.height && origin.y + size.height < whole.height)
    }

    /// Puts what was `made` of it into the `level`: where that is set already, and where it `is_kept`.
    pub(super) fn sew(&self, made: &[State], level: &mut [State], is_kept: impl Fn(Pos) -> bool) {
        for (y, made) in made.chunks(self.size.width).enumerate() {
            let old = &mut level[self.in_level(Pos::new(0, y))..][..self.size.width];
            for (x, (old, &new)) in old.iter_mut().zip(made).enumerate() {
                if *old != UNSET || is_kept(Pos::new(x, y)) {
                    *old = new;
                }
            }
        }
    }
}
