//! How one axis of a quilt is cut into pieces. All have one length, so that one solver serves for all.

use std::ops::Range;

/// A piece reaches so many cells back over those before it, and so many on past the part that it keeps.
pub(super) const BEHIND: usize = 20;
const AHEAD: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cuts {
    pub(super) pieces: usize,
    length: usize,
    /// On a backing no piece needs another to lean on. So every other one comes first, and has both its sides ahead.
    alternates: bool,
}

impl Cuts {
    pub(super) fn new(length: usize, side: usize) -> Self {
        Self { pieces: ((length + side / 2) / side).max(1), length, alternates: false }
    }

    pub(super) fn backed(self) -> Self {
        Self { alternates: true, ..self }
    }

    /// Of two neighbours, that of the lower stage is made first.
    pub(super) fn stage(self, piece: usize) -> usize {
        if self.alternates { piece % 2 } else { piece }
    }

    pub(super) fn kept(self, piece: usize) -> Range<usize> {
        let cut = |piece: usize| (piece as u64 * self.length as u64 / self.pieces as u64) as usize;
        cut(piece)..cut(piece + 1)
    }

    /// What it keeps, and what lies ahead of that.
    pub(super) fn open(self, piece: usize) -> Range<usize> {
        let kept = self.kept(piece);
        match (self.alternates, self.stage(piece)) {
            (false, _) => kept.start..self.span(piece).end,
            (true, 0) => kept.start.saturating_sub(AHEAD)..self.length.min(kept.end + AHEAD),
            (true, _) => kept,
        }
    }

    pub(super) fn span(self, piece: usize) -> Range<usize> {
        let length = self.length.min(self.length.div_ceil(self.pieces) + BEHIND + AHEAD);
        let before = if self.alternates { BEHIND.midpoint(AHEAD) } else { BEHIND };
        let start = self.kept(piece).start.saturating_sub(before).min(self.length - length);
        start..start + length
    }

    /// The pieces whose spans meet this one's, with itself.
    pub(super) fn overlapping(self, piece: usize) -> Range<usize> {
        let span = self.span(piece);
        let before = (0..piece).rfind(|&other| self.span(other).end <= span.start);
        let after = (piece..self.pieces).find(|&other| self.span(other).start >= span.end);
        before.map_or(0, |before| before + 1)..after.unwrap_or(self.pieces)
    }
}
