//! Makes one block: a rework of what the layers before it have left.

use std::ops::Range;

use wavesmith_solver::{Recovery, Rework, State, constraint::Domains};

use super::{
    Landscape,
    lattice::{Area, lengths},
    patch::Patch,
};
use crate::Level;

/// A part that cannot be filled is tried again as four that overlap, down to this side.
const LEAST_SIDE: usize = 8;

/// One block of a [`World`](super::World), with the rim round it that it must fit.
#[derive(Clone, Debug)]
pub(super) struct Block {
    seen: Area,
    open: [Range<usize>; 2],
    seeds: [u64; 2],
    is_side_view: bool,
}

impl Block {
    pub(super) fn new(seen: Area, open: &Area, seeds: [u64; 2], is_side_view: bool) -> Self {
        let open = [0, 1].map(|axis| {
            (open[axis].start - seen[axis].start) as usize
                ..(open[axis].end - seen[axis].start) as usize
        });
        Self { seen, open, seeds, is_side_view }
    }

    /// The seed of its world.
    pub(super) fn world_seed(&self) -> u64 {
        self.seeds[0]
    }

    /// A seed of its own.
    pub(super) fn seed(&self) -> u64 {
        self.seeds[1]
    }

    /// Whether its world is endless along x alone.
    pub(super) fn is_side_view(&self) -> bool {
        self.is_side_view
    }

    /// Whether `cell` may change.
    pub(super) fn is_open(&self, cell: usize) -> bool {
        self.is_in(&self.open, cell)
    }

    /// The x and y of `cell` in the world.
    pub(super) fn place(&self, cell: usize) -> [i64; 2] {
        let within = self.within(cell);
        [0, 1].map(|axis| (self.seen[axis].start + within[axis] as i128) as i64)
    }

    /// The x and y of its middle.
    pub(super) fn middle(&self) -> [i64; 2] {
        self.seen.each_ref().map(|span| span.start.midpoint(span.end) as i64)
    }

    fn within(&self, cell: usize) -> [usize; 2] {
        let [width, height] = lengths(&self.seen);
        [cell % width, cell / width % height]
    }

    fn is_in(&self, part: &[Range<usize>; 2], cell: usize) -> bool {
        let [x, y] = self.within(cell);
        part[0].contains(&x) && part[1].contains(&y)
    }

    /// Changes `patch`, which is all that it sees, as far as `level`'s rules allow.
    pub(super) fn make(&self, patch: &mut Patch, level: &mut Level, landscape: Option<&Landscape>) {
        let mut rework = Rework::new();
        rework.recovery(Recovery::Repair);
        let old = level.solver().level();
        let differing = patch
            .states
            .iter()
            .enumerate()
            .filter(|&(cell, state)| old.is_none_or(|old| old[cell] != *state));
        differing.for_each(|(cell, &state)| _ = rework.pin(cell, [state]));
        if level.solver_mut().rework(&rework, 0).is_err() {
            return;
        }
        self.fill(self.open.clone(), self.seed(), level, &mut rework, landscape);
        landscape.into_iter().for_each(|landscape| landscape.finish(self, level));
        level.solver().level().into_iter().for_each(|states| patch.states.copy_from_slice(states));
    }

    fn fill(
        &self,
        part: [Range<usize>; 2],
        seed: u64,
        level: &mut Level,
        rework: &mut Rework,
        landscape: Option<&Landscape>,
    ) {
        let solver = level.solver_mut();
        rework.clear().open((0..solver.topology().cells()).filter(|&cell| self.is_in(&part, cell)));
        solver.start_rework(rework, seed);
        let steer = |_: &Domains, cell: usize, states: &[State], weights: &mut [f64]| {
            landscape.into_iter().for_each(|landscape| landscape.steer(self, cell, states, weights))
        };
        if solver.step_steered(u64::MAX, steer).is_ok()
            || part[0].len().max(part[1].len()) < LEAST_SIDE * 3 / 2
        {
            return;
        }
        for quarter in 0..4 {
            let half = |axis: usize| {
                let Range { start, end } = part[axis];
                let length = (end - start).div_ceil(5) * 3;
                if quarter >> axis & 1 == 0 {
                    start..end.min(start + length)
                } else {
                    start.max(end.saturating_sub(length))..end
                }
            };
            self.fill([half(0), half(1)], super::mixed(seed, quarter), level, rework, landscape);
        }
    }
}
