//! What the player sees from each cell (the paper's equations 3 and 4).
//!
//! The rays of [`LANES`] neighbouring cells advance together in one vector. Sums are kept lane by
//! lane, so they come out the same on every processor.

use fearless_simd::{f32x16, i32x16, mask8x32, prelude::*, u8x32, u16x32, u32x16};
use wavesmith_grid::Direction;

use super::terrain::{LANES, Terrain};

/// The changes along so many cells of a ray fit a byte.
const CELLS_A_STRETCH: usize = u8::MAX as usize / 3;

#[derive(Clone, Debug, Default)]
pub(super) struct Sight {
    /// By axis: the higher of the two edges that a ray crosses in each cell.
    tops: [Vec<u8>; 2],
    /// By axis: on how many of three parallel rays the module differs from the one before.
    changes: [Vec<u8>; 2],
}

impl Sight {
    /// The sums of safety and of complexity over all `visits`, and the number of cells with any.
    /// `views` gets the two terms of each visited cell, 16 cells at a time, with the first's index.
    #[inline(always)]
    pub(super) fn look<S: Simd>(
        &mut self,
        simd: S,
        terrain: &Terrain,
        visits: &[u32],
        mut views: impl FnMut(usize, [[f32; 16]; 2]),
    ) -> [f64; 3] {
        self.survey(terrain);
        // The paper's 4W, for a level that need not be square.
        let perimeter = (2 * (terrain.size.width + terrain.size.height)) as f32;
        let per_change = 1.0 / (3.0f64.sqrt() * f64::from(perimeter));
        let mut safety = [0.0f64; 8];
        let mut clutter = [0.0f64; 8];
        let mut cells = 0;
        for first in terrain.inside().step_by(LANES) {
            let visits = &visits[first..][..LANES];
            let visits =
                [u32x16::from_slice(simd, &visits[..16]), u32x16::from_slice(simd, &visits[16..])];
            let visited = visits[0].saturating_narrow(visits[1]).split();
            let visited = visited.0.saturating_narrow(visited.1).simd_gt(0);
            if visited.all_false() {
                continue;
            }
            cells += visited.to_bitmask().count_ones();
            let eyes = u8x32::from_slice(simd, &terrain.centres[first..][..LANES]) + 1;
            let mut seen = [f32x16::splat(simd, 0.0); 2];
            let mut changed = [f32x16::splat(simd, 0.0); 2];
            for side in Direction::ALL {
                let (lengths, changes) = self.cast(terrain, first, eyes, visited, side);
                add_roots(&mut seen, lengths);
                add_roots(&mut changed, changes);
            }
            for half in 0..2 {
                let visits = to_floats(visits[half]);
                let safe = visits * perimeter / (seen[half] + perimeter);
                views(
                    first + 16 * half,
                    [safe.to_array(), (visits * changed[half] * per_change as f32).to_array()],
                );
                add_lanes(&mut safety, safe);
                add_lanes(&mut clutter, visits * changed[half]);
            }
        }
        [
            safety.iter().sum(),
            clutter.iter().sum::<f64>() / (3.0f64.sqrt() * f64::from(perimeter)),
            cells.into(),
        ]
    }

    #[inline(always)]
    fn survey(&mut self, terrain: &Terrain) {
        let origin = terrain.origin;
        let span = terrain.span();
        for (axis, (along, across)) in
            [(1, terrain.stride), (terrain.stride, 1)].into_iter().enumerate()
        {
            self.tops[axis].resize(terrain.edges.len(), 0);
            for (top, &edges) in self.tops[axis].iter_mut().zip(&terrain.edges) {
                let edges = u32::from_le_bytes(edges) >> (8 * axis);
                *top = (edges & 0xFF).max(edges >> 16 & 0xFF) as u8;
            }

            self.changes[axis].resize(terrain.modules.len(), 0);
            let changes = &mut self.changes[axis][origin..][..span];
            let ray = |start: usize| {
                (&terrain.modules[start..][..span], &terrain.modules[start - along..][..span])
            };
            let left = ray(origin - across);
            let middle = ray(origin);
            let right = ray(origin + across);
            for (cell, changes) in changes.iter_mut().enumerate() {
                let differs =
                    |(here, before): (&[u16], &[u16])| u8::from(here[cell] != before[cell]);
                *changes = differs(left) + differs(middle) + differs(right);
            }
        }
    }

    /// For each lane, how many cells it sees towards `side`, and how many changes among them.
    #[inline(always)]
    fn cast<S: Simd>(
        &self,
        terrain: &Terrain,
        first: usize,
        eyes: u8x32<S>,
        mut open: mask8x32<S>,
        side: Direction,
    ) -> (u16x32<S>, u16x32<S>) {
        let simd = eyes.simd;
        let axis = side as usize % 2;
        let offset = terrain.offset(side);
        let tops = self.tops[axis].as_slice();
        let crossings = self.changes[axis].as_slice();
        let none = u8x32::splat(simd, 0);
        let mut sums = [u16x32::splat(simd, 0); 2];
        let mut at = first;
        while open.any_true() {
            let mut lengths = none;
            let mut changes = none;
            for _ in 0..CELLS_A_STRETCH {
                let next = at.wrapping_add_signed(offset);
                open &= u8x32::from_slice(simd, &tops[next..][..LANES]).simd_le(eyes);
                if open.all_false() {
                    break;
                }
                let crossed = u8x32::from_slice(simd, &crossings[at.max(next)..][..LANES]);
                lengths += open.select(none + 1, none);
                changes += open.select(crossed, none);
                at = next;
            }
            for (sum, stretch) in sums.iter_mut().zip([lengths, changes]) {
                let (low, high) = stretch.widen();
                *sum = sum.saturating_add(low.combine(high));
            }
        }
        (sums[0], sums[1])
    }
}

#[inline(always)]
fn add_roots<S: Simd>(sums: &mut [f32x16<S>; 2], counts: u16x32<S>) {
    let (low, high) = counts.widen();
    sums[0] += to_floats(low).sqrt();
    sums[1] += to_floats(high).sqrt();
}

/// Counts are far below the sign bit, and only signed numbers are converted by one instruction.
#[inline(always)]
fn to_floats<S: Simd>(counts: u32x16<S>) -> f32x16<S> {
    counts.bitcast::<i32x16<S>>().to_float()
}

#[inline(always)]
fn add_lanes<S: Simd>(sums: &mut [f64; 8], values: f32x16<S>) {
    let (low, high) = values.split();
    for (sum, value) in sums.iter_mut().zip((low + high).to_array()) {
        *sum += f64::from(value);
    }
}
