//! A quilt that is sewn onto a *backing*: a small level that wraps, its *swatch*, repeated all over it.
//!
//! With rigid rules, pieces that are open on two sides hand on ever more lines that cannot end, until the level is
//! stripes or a piece is stuck. On a backing each piece must meet what is already there on every side. So it hands on
//! no trouble, and there is always one way to fill it.

use std::sync::Arc;

use wavesmith_grid::{Grid, Pos, Size, Wrap};

use super::{Quilt, board::UNSET, cuts::Cuts, making::Task};
use crate::{Failure, Recovery, Rework, Solver, State, Topology, bits};

/// Round a cell whose limit the backing breaks, so many more are left bare.
const BARE_MARGIN: usize = 6;

impl Quilt {
    /// A solver for a swatch, with the limits that hold wherever it is repeated. It has `side` cells along each axis on
    /// which it may `wrap` and the level has several pieces. Along any other it spans the level. If it would span the
    /// whole, there is none.
    pub fn swatch(&self, side: usize, wrap: Wrap) -> Option<Solver> {
        let [across, down] = self.cuts.map(|cuts| cuts.pieces > 1);
        let wrap = Wrap { x: wrap.x && across, y: wrap.y && down };
        if wrap == Wrap::NONE {
            return None;
        }
        let length = |wraps: bool, whole: usize| if wraps { side } else { whole };
        let size = Size::new(length(wrap.x, self.size.width), length(wrap.y, self.size.height));
        let grid = Topology::grid(size, wrap).ok()?;
        let mut builder =
            Solver::builder(self.blank.rules(), &grid).tuning(self.blank.tuning().clone());
        for (cell, pos) in size.positions().enumerate() {
            let columns = (pos.x..self.size.width).step_by(size.width);
            let rows = (pos.y..self.size.height).step_by(size.height);
            let repeats = rows.flat_map(|y| columns.clone().map(move |x| Pos::new(x, y)));
            if let Some(allowed) = self.limits.of_any(repeats.map(|pos| self.size.index(pos))) {
                builder = builder.restrict([cell], bits::iter(&allowed));
            }
        }
        builder.build().ok()
    }

    /// The same quilt on a backing of `swatch`, which must obey the rules where it is repeated. Each piece then begins as its
    /// part of the backing, changed only to keep to the limits.
    ///
    /// # Panics
    /// If `swatch` has no cells, or a state that the rules lack.
    #[must_use]
    pub fn backed_by(&self, swatch: Grid<State>) -> Self {
        let states = self.blank.rules().states();
        assert!(swatch.cells().iter().max().is_some_and(|&state| (state as usize) < states));
        Self { swatch: Some(Arc::new(swatch)), cuts: self.cuts.map(Cuts::backed), ..self.clone() }
    }

    /// By cell: what is there before the first piece. Without a backing it is empty.
    pub(super) fn backing(&self) -> Vec<State> {
        let mut states = Vec::with_capacity(self.size.area());
        let Some(swatch) = &self.swatch else { return states };
        let Size { width, height } = swatch.size();
        let repeated = |pos: Pos| swatch[Pos::new(pos.x % width, pos.y % height)];
        states.extend(self.size.positions().map(repeated));
        let near = |middle: usize, length: usize| {
            middle.saturating_sub(BARE_MARGIN)..length.min(middle + BARE_MARGIN + 1)
        };
        for (cell, pos) in self.size.positions().enumerate() {
            if self.limits.of(cell).is_some_and(|allowed| !bits::contains(allowed, repeated(pos))) {
                for y in near(pos.y, self.size.height) {
                    states[y * self.size.width..][near(pos.x, self.size.width)].fill(UNSET);
                }
            }
        }
        states
    }

    /// Makes a piece of what is there. If that leaves the bare cells no filling, it is only wished for.
    pub(super) fn take_over(&self, task: &mut Task, solver: &mut Solver) -> Result<(), Failure> {
        let (frame, open) = self.take_out(task);
        let set = || frame.before.iter().copied().enumerate().filter(|&(_, state)| state != UNSET);
        for (is_pinned, reopened) in [(true, 0), (false, 0), (false, usize::MAX)] {
            let narrow = |wave: &mut _| self.narrow(wave, &frame, reopened, &open);
            if solver.become_piece(&self.blank, None, true, narrow).is_err() {
                continue;
            }
            let mut rework = Rework::new();
            rework.recovery(Recovery::Repair).budget(Rework::usual_budget(frame.size.area()));
            for (cell, state) in set() {
                if is_pinned {
                    rework.pin(cell, [state])
                } else {
                    rework.wish(cell, [state])
                };
            }
            solver.start(task.seed);
            solver.start_rework(&rework, task.seed);
            let solved = solver.finish_while(&mut *task.keep_going).map(|_| ());
            task.stats = task.stats + solver.stats();
            match solved {
                Ok(()) => return self.finish(task, solver, &frame),
                Err(Failure::Cancelled) => return solved,
                Err(_) => {}
            }
        }
        Err(task.gave_up())
    }
}
