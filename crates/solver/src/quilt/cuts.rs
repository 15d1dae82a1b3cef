//! How one axis of a quilt is cut into pieces. All have one length, so that one solver serves for all.

use std::ops::Range;

/// A piece reaches so many cells back over those before it, and so many on past the part that it keeps.
pub(super) const BEHIND: usize = 20;
const AHEAD: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cuts {
    pub(super) pieces: usize,
    length: usize,
}

impl Cuts {
    pub(super) fn new(length: usize, side: usize) -> Self {
        Self { pieces: ((length + side / 2) / side).max(1), length }
    }

    pub(super) fn kept(self, piece: usize) -> Range<usize> {
        let cut = |piece: usize| (piece as u64 * self.length as u64 / self.pieces as u64) as usize;
        cut(piece)..cut(piece + 1)
    }

    pub(super) fn span(self, piece: usize) -> Range<usize> {
        let length = self.length.min(self.length.div_ceil(self.pieces) + BEHIND + AHEAD);
        let start = self.kept(piece).start.saturating_sub(BEHIND).min(self.length - length);
        start..start + length
    }

    /// How many pieces begin before this one ends.
    pub(super) fn begun_by_end_of(self, piece: usize) -> usize {
        let end = self.span(piece).end;
        (piece..self.pieces).find(|&later| self.span(later).start >= end).unwrap_or(self.pieces)
    }
}
