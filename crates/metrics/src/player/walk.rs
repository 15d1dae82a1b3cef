//! The player's route: always to the neighbour visited longest ago (the paper's equation 2).
//!
//! A move is one number that sorts as the player prefers: first the step at which its cell is as good as new
//! again, but no earlier than now, and then its direction. So a step is the least lane of a vector, with no
//! branch. Each step still waits for the one before, so several levels can be walked in one loop for much
//! less than the time of each alone.

#![allow(unsafe_code)]

use std::hint::{black_box, cold_path, select_unpredictable};

use fearless_simd::{prelude::*, u32x4, u32x8};
use wavesmith_grid::Direction;

use super::terrain::Terrain;

/// A cell last visited this many steps ago is as good as new.
const MEMORY: u32 = 200;
/// A move keeps its direction in so many low bits. The highest of them is set for a wall.
const EXIT_BITS: u32 = 3;
/// Extending its sign puts a move after all others. Such a move leads back to its own cell.
const WALL: i8 = -4;
/// The staleness of so many steps fits 32 bits, of which a vector holds twice as many.
const STEPS_A_SUM: usize = 1 << 20;
const LANES: usize = 8;
const MOST_CELLS: usize = 1 << 24;

/// Walks `N` levels of one size together.
#[derive(Clone, Debug, Default)]
pub(super) struct Walk<const N: usize> {
    /// Three planes, each with the cells of every terrain in turn. They hold the high bits of a move to the cell
    /// above, the low bits of each move from the cell, and its visits. The first is a row out, so that a step
    /// finds every address with two registers.
    planes: Vec<u32>,
    /// By step, and then [`LANES`] rows of padding.
    moves: Vec<[u32; N]>,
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
        assert!(N * cells < MOST_CELLS, "the level is too large to play");
        self.planes.clear();
        self.planes.resize(3 * N * cells, 0);
        let mut spawns = [0; N];
        for (which, terrain) in terrains.into_iter().enumerate() {
            assert!(terrain.size == size && terrain.inside().contains(&terrain.spawn));
            lay_exits(&mut self.planes[(N + which) * cells..][..cells], terrain);
            spawns[which] = which * cells + terrain.spawn;
        }
        self.moves.resize(steps + LANES, [0; N]);
        // SAFETY: the planes and the spawns have just been made from terrains like this one.
        simd.vectorize(
            #[inline(always)]
            || unsafe { self.follow_exits(simd, spawns, offsets(terrains[0])) },
        );

        self.staleness(simd, steps)
            .map(|staleness| steps as f64 - staleness as f64 / f64::from(MEMORY))
    }

    /// The sums of [`staleness`] over the moves of so many `steps`.
    #[inline(always)]
    fn staleness(&self, simd: impl Simd, steps: usize) -> [u64; N] {
        let moves = self.moves.as_flattened();
        let mut sums = [0; N];
        for (group, sums) in sums.chunks_mut(LANES).enumerate() {
            for first in (0..steps).step_by(STEPS_A_SUM) {
                let mut parts = u32x8::splat(simd, 0);
                let mut step = u32x8::splat(simd, first as u32);
                let rows = STEPS_A_SUM.min(steps - first);
                let moves = &moves[first * N + group * LANES..][..(rows - 1) * N + LANES];
                // Lanes past the end of a row are not summed.
                for chosen in moves.array_windows::<LANES>().step_by(N) {
                    let chosen = u32x8::load_array_ref(simd, chosen);
                    step += 1;
                    parts += ((chosen >> EXIT_BITS) - step).min(MEMORY);
                }
                sums.iter_mut()
                    .zip(parts.to_array())
                    .for_each(|(sum, part)| *sum += u64::from(part));
            }
        }
        sums
    }

    /// How many steps of the latest walk ended on each cell of one of its terrains.
    #[inline(always)]
    pub(super) fn visits(&self, which: usize) -> &[u32] {
        let cells = self.planes.len() / (3 * N);
        &self.planes[(2 * N + which) * cells..][..cells]
    }

    /// Fills the moves.
    ///
    /// # Safety
    /// The planes must be laid from terrains with these `offsets`, and the `spawns` must be cells inside them.
    #[inline(always)]
    unsafe fn follow_exits(&mut self, simd: impl Simd, spawns: [usize; N], offsets: [isize; 8]) {
        let steps = self.moves.len() - LANES;
        let planes = self.planes.as_mut_ptr();
        let mut places = spawns.map(|spawn| planes.wrapping_add(spawn));
        let offsets = offsets.map(|offset| offset * size_of::<u32>() as isize);
        let [row, plane] = black_box([offsets[1] as usize, size_of_val(&self.planes[..]) / 3]);
        let mut now = u32x4::splat(simd, 1 << EXIT_BITS);
        let mut fresh_again = MEMORY << EXIT_BITS;
        // SAFETY: no exit leads into a terrain's padding, which is more than two rows deep.
        unsafe {
            for moves in &mut self.moves[..steps] {
                for (here, chosen) in places.iter_mut().zip(moves) {
                    let centre = here.byte_add(row);
                    let fresh_at =
                        [*centre.add(1), *here.byte_add(2 * row), *centre.sub(1), **here];
                    let [east, south, west, north] = *here.byte_add(plane).cast::<[i8; 4]>();
                    let exits = [east as u32, south as u32, west as u32, north as u32];
                    *centre = fresh_again;
                    *here.byte_add(2 * plane) += 1;
                    // A vector does less work, but takes longer over it.
                    if N == 1 {
                        let next = [here.add(1), centre, here.sub(1), here.byte_sub(row)];
                        let option =
                            |side: usize| (fresh_at[side].max(now[0]) | exits[side], next[side]);
                        let (best, there) =
                            least(least(option(0), option(1)), least(option(2), option(3)));
                        *chosen = best;
                        if best < WALL as u32 {
                            *here = there;
                        } else {
                            cold_path();
                        }
                    } else {
                        let fresh_at = u32x4::load_array(simd, fresh_at).max(now);
                        *chosen = (fresh_at | u32x4::load_array(simd, exits)).reduce_min();
                        *here = here.byte_offset(offsets[exit(*chosen)]);
                    }
                }
                now += 1 << EXIT_BITS;
                fresh_again += 1 << EXIT_BITS;
            }
            // Each step has counted the cell that it left.
            for (last, spawn) in places.into_iter().zip(spawns) {
                *last.byte_add(2 * plane) += 1;
                *planes.add(spawn).byte_add(2 * plane) -= 1;
            }
        }
    }
}

impl Walk<1> {
    /// The cells of the latest walk on `terrain`, until it ended or could not move, each with its novelty.
    pub(super) fn route(&self, terrain: &Terrain) -> impl Iterator<Item = (usize, f64)> {
        let offsets = offsets(terrain);
        let mut cell = terrain.spawn;
        let steps = (1..).zip(&self.moves[..self.moves.len() - LANES]).map_while(
            move |(step, &[chosen])| {
                let offset = offsets[exit(chosen)];
                cell = cell.wrapping_add_signed(offset);
                let novelty = 1.0 - f64::from(staleness(chosen, step)) / f64::from(MEMORY);
                (offset != 0).then_some((cell, novelty))
            },
        );
        std::iter::once((terrain.spawn, 1.0)).chain(steps)
    }
}

#[inline(always)]
fn lay_exits(exits: &mut [u32], terrain: &Terrain) {
    let open = u32::from_ne_bytes(Direction::ALL.map(|side| side as u8));
    let shut = u32::from_ne_bytes([WALL as u8; 4]);
    for (exits, &walls) in exits[terrain.inside()].iter_mut().zip(&terrain.walls[terrain.inside()])
    {
        *exits = bytemuck::cast::<_, u32>(walls) & shut | open;
    }
}

/// By exit: how many cells on it leads.
#[inline(always)]
fn offsets(terrain: &Terrain) -> [isize; 8] {
    std::array::from_fn(|exit| Direction::ALL.get(exit).map_or(0, |&side| terrain.offset(side)))
}

#[inline(always)]
fn exit(chosen: u32) -> usize {
    chosen as usize % (1 << EXIT_BITS)
}

/// How many steps the cell that was `chosen` at this `step` was short of being new.
#[inline(always)]
fn staleness(chosen: u32, step: u32) -> u32 {
    ((chosen >> EXIT_BITS) - step).min(MEMORY)
}

/// The route is unpredictable by design, so a branch here would often be mispredicted.
#[inline(always)]
fn least(a: (u32, *mut u32), b: (u32, *mut u32)) -> (u32, *mut u32) {
    let is_less = b.0 < a.0;
    (select_unpredictable(is_less, b.0, a.0), select_unpredictable(is_less, b.1, a.1))
}
