//! How one axis of a level is cut into blocks. All see the same length, so that one solver serves for all.

use std::ops::Range;

use crate::{ladder::BEHIND, patch::Coordinate};

/// A block is solved so many cells past the part that it keeps, which shows that this part can be continued.
const AHEAD: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cover {
    pub(super) blocks: usize,
    length: usize,
    wraps: bool,
    /// How far constraints look.
    reach: usize,
    /// On a periodic start no block needs another to lean on. So every other one comes first, and has both its sides ahead.
    pub(super) alternates: bool,
}

impl Cover {
    pub(super) fn new(length: usize, wraps: bool, side: usize, reach: usize) -> Self {
        let cover = Self {
            blocks: ((length + side / 2) / side).max(1),
            length,
            wraps,
            reach,
            alternates: false,
        };
        // A block may not see any cell twice.
        if wraps && cover.seen_length() == length { Self { blocks: 1, ..cover } } else { cover }
    }

    /// Whether a block has to wrap as the level does.
    pub(super) fn block_wraps(self) -> bool {
        self.wraps && self.blocks == 1
    }

    /// Of two neighbours, that of the lower stage is made first.
    pub(super) fn stage(self, block: usize) -> usize {
        if self.alternates { block % 2 } else { block }
    }

    pub(super) fn kept(self, block: usize) -> Range<Coordinate> {
        let cut = |block: usize| {
            block as Coordinate * self.length as Coordinate / self.blocks as Coordinate
        };
        cut(block)..cut(block + 1)
    }

    /// What it keeps, and what lies ahead of that.
    pub(super) fn open(self, block: usize) -> Range<Coordinate> {
        let (kept, seen, ahead) = (self.kept(block), self.seen(block), AHEAD as Coordinate);
        match (self.alternates, self.stage(block)) {
            (false, _) => kept.start..seen.end,
            (true, 0) => seen.start.max(kept.start - ahead)..seen.end.min(kept.end + ahead),
            (true, _) => kept,
        }
    }

    /// It starts at an even place, as offset lines need. Round an edge that wraps, it is partly outside the level.
    pub(super) fn seen(self, block: usize) -> Range<Coordinate> {
        let before = self.reach + if self.alternates { BEHIND.midpoint(AHEAD) } else { BEHIND };
        let length = self.seen_length() as Coordinate;
        let start = match (self.kept(block).start - before as Coordinate) & !1 {
            start if self.wraps && self.blocks > 1 => start,
            start => start.clamp(0, self.length as Coordinate - length),
        };
        start..start + length
    }

    /// The blocks that see a cell which this one does, with itself.
    pub(super) fn overlapping(self, block: usize) -> Vec<usize> {
        let own = self.seen(block);
        let shifts = if self.wraps { -1..=1 } else { 0..=0 };
        let meets = |&other: &usize| {
            let other = self.seen(other);
            let mut shifts = shifts.clone().map(|turns| turns * self.length as Coordinate);
            shifts.any(|shift| other.start + shift < own.end && own.start < other.end + shift)
        };
        (0..self.blocks).filter(meets).collect()
    }

    /// It is odd only if the level's is, so that the last block too starts at an even place.
    fn seen_length(self) -> usize {
        let least = self.length.div_ceil(self.blocks) + BEHIND + AHEAD + 2 * self.reach;
        self.length.min(least + (least + self.length) % 2)
    }
}
