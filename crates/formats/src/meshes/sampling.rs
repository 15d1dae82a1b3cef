//! A model as pixels and as voxels, for the outputs that have no meshes.

use wavesmith_draw::{Colour, Picture, Voxel, Voxels};
use wavesmith_grid::{Grid, Pos, Size};

use super::model::{Model, Point, Triangle};

/// A triangle is looked at this many times as finely as the result has places, up to a limit for those far larger than a cell.
const FINENESS: f32 = 2.0;
const MOST_STEPS: usize = 512;

impl Model {
    /// Its cell from straight above, lit from the north-west.
    pub(crate) fn top_view(&self, size: Size) -> Picture {
        let mut tops = Grid::filled(size, (f32::MIN, Colour::default()));
        for triangle in &self.triangles {
            let [east, up, south] = triangle.normal();
            let light = 0.6 + 0.4 * (up.abs() - 0.4 * up.signum() * (east + south)).clamp(0.0, 1.0);
            for shares in spread(triangle, size.width.max(size.height)) {
                let [x, y, z] = triangle.point(shares);
                let Some((x, z)) = place(x, size.width).zip(place(z, size.height)) else {
                    continue;
                };
                let top = &mut tops[Pos::new(x, z)];
                if y > top.0 && up != 0.0 {
                    let [red, green, blue, _] =
                        triangle.colour(shares).map(|channel| (f32::from(channel) * light) as u8);
                    *top = (y, [red, green, blue, u8::MAX]);
                }
            }
        }
        tops.map(|&(_, colour)| colour)
    }

    /// Its surfaces within a cell of this `height`.
    pub(crate) fn voxels(&self, side: usize, height: f32) -> Voxels {
        let mut voxels = vec![None; side.pow(3)];
        for triangle in &self.triangles {
            for shares in spread(triangle, side) {
                let [x, y, z] = triangle.point(shares);
                if let [Some(x), Some(y), Some(z)] =
                    [x, y / height, z].map(|share| place(share, side))
                {
                    voxels[(y * side + z) * side + x] = Some(Voxel::from(triangle.colour(shares)));
                }
            }
        }
        Voxels::new([side; 3], voxels)
    }
}

/// Which of so many `places` has this `share` of the way across a cell. Its far side counts as in it.
fn place(share: f32, places: usize) -> Option<usize> {
    (-1e-3..=1.001).contains(&share).then(|| ((share * places as f32) as usize).min(places - 1))
}

/// Points all over `triangle`, as shares of its corners, for a result of so many `places` a side.
fn spread(triangle: &Triangle, places: usize) -> impl Iterator<Item = [f32; 3]> {
    let length = |[one, other]: [Point; 2]| {
        (0..3).map(|axis| (one[axis] - other[axis]).abs()).fold(0.0, f32::max)
    };
    let [a, b, c] = triangle.corners;
    let longest = [[a, b], [b, c], [c, a]].map(length).into_iter().fold(0.0, f32::max);
    let steps = ((longest * FINENESS * places as f32).ceil() as usize).clamp(1, MOST_STEPS);
    // A third of a step keeps them off its edges, where a neighbour's colour may be.
    let share = move |step: usize| (step as f32 + 1.0 / 3.0) / steps as f32;
    (0..steps).flat_map(move |first| {
        (0..steps - first)
            .map(move |second| [share(first), share(second), 1.0 - share(first) - share(second)])
    })
}
