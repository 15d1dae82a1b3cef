//! A periodic start: a small level that wraps, repeated all over the large one.
//!
//! With rigid rules, blocks that are open on two sides hand on ever more lines that cannot end, until the level is
//! stripes or a block is stuck. On a periodic start each block must meet what is already there on every side. So it hands on
//! no trouble, and there is always one way to fill it.

use std::sync::Arc;

use wavesmith_grid::{Size, Wrap};
use wavesmith_solver::{Solver, State};

use super::Blocks;
use crate::patch::{self, Patch, UNSET};

/// Round a cell where the start does not fit, so many more are left bare.
const BARE_MARGIN: usize = 6;

impl Blocks {
    /// A solver for a period, which has about `side` cells along each axis on which it may `wrap` and the level has several
    /// blocks. Along any other it spans the level. If it would span the whole, there is none.
    pub fn period(&self, side: usize, wrap: Wrap) -> Option<Solver> {
        let (whole, [across, down]) = (self.setup.cells, self.covers);
        let [x, y] = [wrap.x && across.blocks > 1, wrap.y && down.blocks > 1];
        // Round a level that wraps, a period that fits a whole number of times leaves no seam to fill.
        let length = |repeats: bool, whole: usize, wraps: bool| {
            let fitting = (side * 2 / 3..=side * 3 / 2)
                .filter(|&period| wraps && period % 2 == 0 && whole.is_multiple_of(period));
            if repeats {
                fitting.min_by_key(|period| period.abs_diff(side)).unwrap_or(side)
            } else {
                whole
            }
        };
        let size = Size::new(
            length(x, whole.size.width, whole.wrap.x),
            length(y, whole.size.height, whole.wrap.y),
        );
        (x || y).then(|| {
            self.setup.periodic(size, Wrap { x: x || whole.wrap.x, y: y || whole.wrap.y })
        })?
    }

    /// The same blocks on a start that repeats a `level` whose floors have this `size`. That is a [period](Blocks::period)'s, or a
    /// whole one, which no block can then fail on.
    ///
    /// # Panics
    /// If it lacks some cells.
    #[must_use]
    pub fn starting_from(&self, size: Size, level: Vec<State>) -> Self {
        assert_eq!(
            level.len(),
            size.area() * self.setup.cells.depth,
            "a start has a state for each cell"
        );
        let start = Patch::new(size, level);
        let mut blocks = Self { period: Some(Arc::new(start)), ..self.clone() };
        blocks.covers.iter_mut().for_each(|cover| cover.alternates = true);
        blocks
    }

    /// What is there before the first block.
    pub(super) fn start(&self) -> Patch {
        let cells = self.setup.cells;
        let Some(period) = &self.period else {
            return Patch::new(cells.size, vec![UNSET; cells.cells()]);
        };
        let mut start = period.repeated(patch::area_of(cells.size));
        // A period that is cut off at an edge may not meet itself there, or may have lost what a constraint needs.
        let is_cut_off = |at: usize, length: usize, period: usize, wraps: bool| {
            (at == 0 || at + 1 == length)
                && if wraps {
                    !length.is_multiple_of(period)
                } else {
                    self.setup.reach > 0 && length != period
                }
        };
        let (Size { width, height }, own) = (cells.size, patch::size(&period.area));
        let misfits = |&(cell, &state): &(usize, &State)| {
            let pos = cells.pos(cell);
            !self.setup.limits.allows(cell, state)
                || is_cut_off(pos.x, width, own.width, cells.wrap.x)
                || is_cut_off(pos.y, height, own.height, cells.wrap.y)
        };
        let misfits: Vec<usize> =
            start.states.iter().enumerate().filter(misfits).map(|(cell, _)| cell).collect();
        let near = |middle: usize, length: usize| {
            middle.saturating_sub(BARE_MARGIN)..length.min(middle + BARE_MARGIN + 1)
        };
        for pos in misfits.into_iter().map(|cell| cells.pos(cell)) {
            for floor in start.states.chunks_mut(cells.size.area()) {
                near(pos.y, height)
                    .for_each(|y| floor[y * width..][near(pos.x, width)].fill(UNSET));
            }
        }
        start
    }
}
