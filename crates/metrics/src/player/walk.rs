//! The player's route: always to the neighbour visited longest ago (the paper's equation 2).

use std::hint::select_unpredictable;

use super::terrain::Terrain;

/// A cell last visited this many steps ago is as good as new.
const MEMORY: u32 = 200;
const WALLED: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Walk {
    /// The step at which each cell is as good as new again.
    fresh_at: Vec<u32>,
    /// How many steps ended on each cell.
    pub(super) visits: Vec<u32>,
    pub(super) route: Vec<u32>,
}

impl Walk {
    /// Takes `steps` steps from `spawn`, and returns the sum of their novelty.
    pub(super) fn wander(&mut self, terrain: &Terrain, spawn: usize, steps: usize) -> f64 {
        let (walls, stride) = (terrain.walls.as_slice(), terrain.stride);
        for buffer in [&mut self.fresh_at, &mut self.visits] {
            buffer.clear();
            buffer.resize(walls.len(), 0);
        }
        self.route.resize(steps + 1, spawn as u32);
        let (fresh_at, visits) =
            (&mut self.fresh_at[..walls.len()], &mut self.visits[..walls.len()]);

        let (mut cell, mut novelty, mut taken) = (spawn, 0u64, 0u32);
        fresh_at[cell] = MEMORY;
        for entry in &mut self.route[1..] {
            let now = taken + 1;
            let option = |side: usize, to: usize| {
                (fresh_at[to].max(now) | i32::from(walls[cell][side]) as u32, to)
            };
            // The route is unpredictable by design, so a branch here would mostly be mispredicted.
            let better = |a: (u32, usize), b: (u32, usize)| {
                (a.0.min(b.0), select_unpredictable(b.0 < a.0, b.1, a.1))
            };
            let (fresh, to) = better(
                better(option(0, cell + 1), option(1, cell + stride)),
                better(option(2, cell - 1), option(3, cell - stride)),
            );
            if fresh == WALLED {
                break;
            }
            (cell, taken) = (to, now);
            novelty += u64::from(now + MEMORY - fresh);
            fresh_at[cell] = now + MEMORY;
            visits[cell] += 1;
            *entry = cell as u32;
        }
        visits[cell] += steps as u32 - taken;
        self.route.truncate(taken as usize + 1);
        novelty as f64 / f64::from(MEMORY)
    }
}
