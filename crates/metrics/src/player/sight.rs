//! What the player sees from each cell (the paper's equations 3 and 4).
//!
//! The rays of [`LANES`] neighbouring cells advance together, which compiles to vector instructions.

use wavesmith_grid::Direction;

use super::terrain::{LANES, Terrain};

pub(super) struct View {
    pub(super) safety: f64,
    pub(super) complexity: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sight {
    /// By axis: the higher of the two edges that a ray crosses in each cell.
    tops: [Vec<i16>; 2],
    /// By axis: on how many of three parallel rays the module differs from the one before.
    changes: [Vec<u16>; 2],
    /// `sqrt(n)` by `n`.
    roots: Vec<f64>,
}

impl Sight {
    /// Shows the view from each cell that has visits.
    pub(super) fn look(
        &mut self,
        terrain: &Terrain,
        visits: &[u32],
        mut seen: impl FnMut(usize, View),
    ) {
        self.survey(terrain);
        // The paper's 4W, for a level that need not be square.
        let perimeter = (2 * (terrain.size.width + terrain.size.height)) as f64;
        let per_change = 1.0 / (3.0f64.sqrt() * perimeter);
        for first in (terrain.origin..terrain.origin + terrain.span()).step_by(LANES) {
            let (visits, centres) = (lanes(visits, first), lanes(&terrain.centres, first));
            // An unvisited cell has its eye below everything, so its rays end at once.
            let eyes =
                std::array::from_fn(|lane| if visits[lane] > 0 { centres[lane] + 1 } else { -1 });
            let rays = Direction::ALL.map(|side| self.cast(terrain, first, &eyes, side));
            let mut visited =
                (0..LANES).fold(0u32, |set, lane| set | u32::from(visits[lane] > 0) << lane);
            while visited != 0 {
                let lane = visited.trailing_zeros() as usize % LANES;
                visited &= visited - 1;
                let sum = |part: usize| -> f64 {
                    rays.iter().map(|ray| self.roots[usize::from(ray[part][lane])]).sum()
                };
                let safety = perimeter / (sum(0) + perimeter);
                seen(first + lane, View { safety, complexity: sum(1) * per_change });
            }
        }
    }

    fn survey(&mut self, terrain: &Terrain) {
        let longest = 3 * terrain.size.width.max(terrain.size.height);
        self.roots.extend((self.roots.len()..=longest).map(|n| (n as f64).sqrt()));
        let (origin, span) = (terrain.origin, terrain.span());
        for (axis, (along, across)) in
            [(1, terrain.stride), (terrain.stride, 1)].into_iter().enumerate()
        {
            let (near, far) = (&terrain.edges[axis], &terrain.edges[axis + 2]);
            self.tops[axis].clear();
            self.tops[axis].extend(near.iter().zip(far).map(|(&near, &far)| near.max(far)));

            self.changes[axis].clear();
            self.changes[axis].resize(terrain.modules.len(), 0);
            for start in [origin - across, origin, origin + across] {
                let pairs = terrain.modules[start..].iter().zip(&terrain.modules[start - along..]);
                for (changes, (here, before)) in
                    self.changes[axis][origin..][..span].iter_mut().zip(pairs)
                {
                    *changes += u16::from(here != before);
                }
            }
        }
    }

    /// For each lane, how many cells it sees towards `side`, and how many changes among them.
    #[inline(always)]
    fn cast(
        &self,
        terrain: &Terrain,
        first: usize,
        eyes: &[i16; LANES],
        side: Direction,
    ) -> [[u16; LANES]; 2] {
        let (axis, offset) = (side as usize % 2, terrain.offset(side));
        let (mut open, mut length, mut changes) = ([u16::MAX; LANES], [0u16; LANES], [0u16; LANES]);
        let mut at = first;
        while open.iter().fold(0, |any, lane| any | lane) != 0 {
            let next = at.wrapping_add_signed(offset);
            let tops = lanes(&self.tops[axis], next);
            let crossed = lanes(&self.changes[axis], at.max(next));
            for lane in 0..LANES {
                open[lane] &= if tops[lane] > eyes[lane] { 0 } else { u16::MAX };
                length[lane] = length[lane].saturating_add(open[lane] & 1);
                changes[lane] = changes[lane].saturating_add(open[lane] & crossed[lane]);
            }
            at = next;
        }
        [length, changes]
    }
}

#[inline(always)]
fn lanes<T>(values: &[T], first: usize) -> &[T; LANES] {
    values[first..].first_chunk().expect("the terrain is padded")
}
