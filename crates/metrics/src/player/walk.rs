//! The player's route: always to the neighbour visited longest ago (the paper's equation 2).
//!
//! A move is one number that sorts as the player prefers: in the high half the step at which its
//! cell is as good as new again, then its direction, then the cell. So a step is a minimum of four,
//! with no branch. Each step still waits for the one before, so several levels can be walked in one
//! loop for much less than the time of each alone.

#![allow(unsafe_code)]

use std::hint::{black_box, select_unpredictable};

use fearless_simd::{i32x4, prelude::*};
use wavesmith_grid::Direction;

use super::terrain::Terrain;

/// A cell last visited this many steps ago is as good as new.
const MEMORY: usize = 200;
/// The staleness of so many steps fits 32 bits, of which a vector holds twice as many.
const STEPS_A_SUM: usize = 1 << 20;
/// A move keeps its cell in this many bits, as a byte offset among the stops.
const OFFSET_BITS: u32 = 29;
/// Extending this sign bit puts a move after all others. Such a move leads back to its own cell.
const WALL: i32 = i32::MIN;

/// All that a step needs of one cell.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
struct Stop {
    /// By direction: the low half of a move.
    exits: [i32; 4],
    /// The high half of a move to here. It is 0 once the cell is fresh, so that such cells tie.
    fresh_at: u64,
    visits: u64,
}

/// Walks `N` levels of one size together.
#[derive(Clone, Debug, Default)]
pub(super) struct Walk<const N: usize> {
    /// The stops of each terrain in turn.
    stops: Vec<Stop>,
    /// The spawn [`MEMORY`] times and once more, then each move.
    history: Vec<[u64; N]>,
}

impl<const N: usize> Walk<N> {
    /// Takes `steps` steps on each terrain, and returns the sums of their novelty.
    #[inline(always)]
    pub(super) fn wander(
        &mut self,
        simd: impl Simd,
        terrains: [&Terrain; N],
        steps: usize,
    ) -> [f64; N] {
        let cells = terrains[0].walls.len();
        let size = terrains[0].size;
        assert!(N * cells * size_of::<Stop>() < 1 << OFFSET_BITS, "the level is too large to play");
        self.stops.resize(N * cells, Stop::default());
        let mut spawns = [0; N];
        for (which, terrain) in terrains.into_iter().enumerate() {
            assert!(terrain.size == size && terrain.inside().contains(&terrain.spawn));
            lay_stops(simd, &mut self.stops[which * cells..][..cells], which * cells, terrain);
            spawns[which] = offset_of(which * cells + terrain.spawn) as u64;
        }
        self.history.resize(MEMORY + 1 + steps, [0; N]);
        self.history[..=MEMORY].fill(spawns);
        // SAFETY: the stops and the spawns have just been made from terrains of this stride.
        unsafe { self.follow_exits(terrains[0].stride) };

        let mut staleness = [0u64; N];
        for (first, moves) in
            (0u32..).step_by(STEPS_A_SUM).zip(self.history[MEMORY..].chunks(STEPS_A_SUM))
        {
            let mut sums = [0u32; N];
            for (step, moves) in (first..).zip(moves) {
                for which in 0..N {
                    sums[which] +=
                        ((moves[which] >> 32) as u32).saturating_sub(step).min(MEMORY as u32);
                }
            }
            (0..N).for_each(|which| staleness[which] += u64::from(sums[which]));
        }
        staleness.map(|staleness| steps as f64 - staleness as f64 / MEMORY as f64)
    }

    /// Writes how many steps of the latest walk ended on each cell of one of its terrains.
    #[inline(always)]
    pub(super) fn count_visits(&self, which: usize, terrain: &Terrain, visits: &mut Vec<u32>) {
        let cells = terrain.walls.len();
        visits.clear();
        visits.resize(cells, 0);
        let stops = &self.stops[which * cells..][terrain.inside()];
        for (visits, stop) in visits[terrain.inside()].iter_mut().zip(stops) {
            *visits = stop.visits as u32;
        }
        visits[terrain.spawn] -= 1;
    }

    /// Fills the history.
    ///
    /// # Safety
    /// The stops must be laid from terrains of this stride, and the history must start with
    /// `MEMORY + 1` copies of offsets of cells inside them.
    #[inline(never)]
    unsafe fn follow_exits(&mut self, stride: usize) {
        let mut places = self.history[MEMORY].map(offset_in);
        let steps = self.history.len() - MEMORY - 1;
        let history = self.history.as_mut_ptr();
        let stops = self.stops.as_mut_ptr();
        // Opaque, or these sums are redone at every step.
        let (below, above) = black_box((stops.wrapping_add(stride), stops.wrapping_sub(stride)));
        // SAFETY: no exit leads into a terrain's padding, so every cell walked on and its four
        // neighbours have stops. The history holds only such cells up to `MEMORY + step`.
        unsafe {
            for step in 0..steps {
                let fresh_again = ((step + MEMORY) as u64) << 32;
                let expired = (step as u64 + 2) << 32;
                for (which, place) in places.iter_mut().enumerate() {
                    let here = stops.byte_add(*place);
                    let option = |side: usize, shifted: *mut Stop| {
                        (*shifted.wrapping_byte_add(*place)).fresh_at
                            | i64::from((*here).exits[side]) as u64
                    };
                    let best = least(
                        least(option(0, stops.add(1)), option(1, below)),
                        least(option(2, stops.wrapping_sub(1)), option(3, above)),
                    );
                    // Stores come after the loads, which would otherwise wait for their addresses.
                    (*here).fresh_at = fresh_again;
                    (*here).visits += 1;
                    (*history.add(MEMORY + step + 1))[which] = best;
                    let old =
                        &mut (*stops.byte_add(offset_in((*history.add(step + 2))[which]))).fresh_at;
                    *old = select_unpredictable(*old == expired, 0, *old);
                    *place = offset_in(best);
                }
            }
            places.into_iter().for_each(|place| (*stops.byte_add(place)).visits += 1);
        }
    }
}

impl Walk<1> {
    /// The cells of the latest walk, until it ended or could not move, each with its novelty.
    pub(super) fn route(&self) -> impl Iterator<Item = (usize, f64)> {
        let moves = self.history.iter().skip(MEMORY).take_while(|[step]| *step as i32 & WALL == 0);
        let novelty =
            |now: u64, step: u64| 1.0 - (step >> 32).saturating_sub(now) as f64 / MEMORY as f64;
        (0..)
            .zip(moves)
            .map(move |(now, &[step])| (offset_in(step) / size_of::<Stop>(), novelty(now, step)))
    }
}

#[inline(always)]
fn lay_stops(simd: impl Simd, stops: &mut [Stop], first: usize, terrain: &Terrain) {
    let open = |side: Direction| {
        ((side as i32) << OFFSET_BITS) + terrain.offset(side) as i32 * offset_of(1)
    };
    let open = i32x4::load_array(simd, Direction::ALL.map(open));
    let mut own = i32x4::splat(simd, offset_of(first + terrain.origin));
    for (stop, &walls) in stops[terrain.inside()].iter_mut().zip(&terrain.walls[terrain.inside()]) {
        let walls = i32x4::load_array(simd, walls.map(i32::from));
        let exits = own + (open ^ (walls & (open ^ WALL)));
        *stop = Stop { exits: exits.to_array(), fresh_at: 0, visits: 0 };
        own += offset_of(1);
    }
}

#[inline(always)]
fn offset_of(stop: usize) -> i32 {
    (stop * size_of::<Stop>()) as i32
}

#[inline(always)]
fn offset_in(step: u64) -> usize {
    step as usize % (1 << OFFSET_BITS)
}

/// The route is unpredictable by design, so a branch here would often be mispredicted.
#[inline(always)]
fn least(a: u64, b: u64) -> u64 {
    select_unpredictable(b < a, b, a)
}
