//! A second [ground](super::ground) over the middle of the level, for a growth that has stayed nearly blank.
//!
//! An island that must be the only one closes its coast within a block or two, and no later block can widen it much.
//! So it is laid at its full size, and the growth has only to vary its coast and to fill it.

use super::Engine;
use crate::{State, bits};

/// Its reach along each axis, as a share of the level, and how far it leans. It never comes to an edge.
const REACH: [f64; 2] = [0.24, 0.36];
const LEAN: [f64; 2] = [-0.8, 0.8];
/// So many cells round it are left to the solve.
const SHORE: usize = 3;

impl Engine {
    /// Whether its cells are one floor of a grid.
    pub(crate) fn has_room_for_mainland(&self) -> bool {
        self.topology().as_whole_grid().is_some_and(|(size, _)| size.area() == self.wave.cells())
    }

    /// Lays `ground` on a random ellipse, and leaves the wave to be propagated.
    pub(super) fn lay_mainland(&mut self, ground: State) {
        let Some((size, _)) = self.topology().as_whole_grid() else { return };
        let [across, down, lean] = [REACH, REACH, LEAN].map(|[least, most]| {
            least + (most - least) * self.drawer.random() as f64 / u64::MAX as f64
        });
        for (cell, pos) in size.positions().enumerate() {
            let x = ((pos.x as f64 + 0.5) / size.width as f64 - 0.5) / across;
            let y = ((pos.y as f64 + 0.5) / size.height as f64 - 0.5) / down;
            if x * x + y * y + lean * x * y < 1.0 && bits::contains(self.wave.domain(cell), ground)
            {
                self.wave.assign(cell, ground);
            }
        }
    }

    /// Takes out of `cells` those that are near one which cannot be `sea`, so that the coast has room to wind.
    pub(super) fn leave_shore(&self, sea: State, cells: &mut Vec<u32>) {
        let all = 0..self.wave.cells();
        let mut is_near: Vec<bool> =
            all.clone().map(|cell| !bits::contains(self.wave.domain(cell), sea)).collect();
        for _ in 0..SHORE {
            let touches =
                |cell: usize| self.topology().neighbours(cell).any(|(next, _)| is_near[next]);
            is_near = all.clone().map(touches).collect();
        }
        cells.retain(|&cell| !is_near[cell as usize]);
    }
}
