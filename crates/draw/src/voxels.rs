//! Blocks of voxels, and isometric pictures of them.

use crate::{Colour, Picture, projection::Projection};

/// One solid voxel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Voxel {
    /// What it is drawn in.
    pub colour: Colour,
    /// Its material's number among those of its file, if it has one.
    pub material: Option<u16>,
}

impl From<Colour> for Voxel {
    fn from(colour: Colour) -> Self {
        Self { colour, material: None }
    }
}

/// A block of voxels, in which x runs east, y south and z up.
#[derive(Clone, Debug)]
pub struct Voxels {
    extent: [usize; 3],
    voxels: Vec<Option<Voxel>>,
}

fn places([width, height, depth]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
}

impl Voxels {
    /// The most voxels in one block.
    pub const MAX: usize = 1 << 26;

    /// A block whose `voxels` are listed by z, then y, then x.
    pub fn new(extent: [usize; 3], voxels: Vec<Option<Voxel>>) -> Self {
        Self { extent, voxels }
    }

    /// So many `cells` of equal cubes, side by side. The error is the cause to give.
    pub fn assembled<'a>(
        cells: [usize; 3],
        cube: impl Fn([usize; 3]) -> &'a Self,
    ) -> Result<Self, String> {
        let side = cube([0; 3]).extent[0];
        let extent = cells.map(|cells| cells * side);
        cube([0; 3]).check_copies(cells.iter().product())?;
        Ok(Self::new(
            extent,
            places(extent)
                .map(|place| cube(place.map(|at| at / side)).at(place.map(|at| at % side)))
                .collect(),
        ))
    }

    /// Whether so many `copies` of it can be [assembled](Self::assembled). The error is the cause to give.
    pub fn check_copies(&self, copies: usize) -> Result<(), String> {
        let most = Self::MAX;
        match copies.saturating_mul(self.voxels.len()) > most {
            true => Err(format!(
                "it would have more than the limit of {most} voxels; .json has no such limit"
            )),
            false => Ok(()),
        }
    }

    /// A cube after that many quarter turns anticlockwise, seen from above.
    pub fn turned(self, turns: usize) -> Self {
        let turn = |cube: Self, _: usize| {
            Self::new(
                cube.extent,
                places(cube.extent)
                    .map(|[x, y, z]| cube.at([cube.extent[0] - 1 - y, x, z]))
                    .collect(),
            )
        };
        (0..turns).fold(self, turn)
    }

    /// Its length along x, y and z.
    pub fn extent(&self) -> [usize; 3] {
        self.extent
    }

    /// An isometric picture of it.
    pub fn draw(&self) -> Picture {
        let (view, mut canvas) =
            Projection::fitting(self.extent.map(|length| length as f32), 0.0, 12.0);
        for ([x, y, z], Voxel { colour, .. }) in self.solid() {
            if [[x + 1, y, z], [x, y + 1, z], [x, y, z + 1]]
                .into_iter()
                .any(|next| self.at(next).is_none())
            {
                let low = [x, y, z].map(|at| at as f32);
                view.cuboid(&mut canvas, low, low.map(|at| at + 1.0), colour);
            }
        }
        canvas.finish()
    }

    fn at(&self, [x, y, z]: [usize; 3]) -> Option<Voxel> {
        let [width, height, depth] = self.extent;
        if x < width && y < height && z < depth {
            self.voxels[(z * height + y) * width + x]
        } else {
            None
        }
    }

    /// Each voxel that is not empty, with its place.
    pub fn solid(&self) -> impl Iterator<Item = ([usize; 3], Voxel)> {
        places(self.extent).zip(&self.voxels).filter_map(|(place, voxel)| Some((place, (*voxel)?)))
    }
}
