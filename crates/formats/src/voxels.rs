//! Blocks of voxels, as isometric pictures and as MagicaVoxel files.

use crate::{Colour, Picture, projection::Projection};

/// The format's own limit.
const MAX_VOX_SIDE: usize = 256;
pub(crate) const MAX_VOXELS: usize = 1 << 26;

/// x runs east, y south and z up. Voxels are stored by z, then y, then x.
#[derive(Clone, Debug)]
pub(crate) struct Voxels {
    extent: [usize; 3],
    colours: Vec<Option<Colour>>,
}

fn places([width, height, depth]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
}

impl Voxels {
    pub(crate) fn new(extent: [usize; 3], colours: Vec<Option<Colour>>) -> Self {
        Self { extent, colours }
    }

    /// So many `cells` of equal cubes, side by side.
    pub(crate) fn assembled<'a>(
        cells: [usize; 3],
        cube: impl Fn([usize; 3]) -> &'a Self,
    ) -> Result<Self, String> {
        let side = cube([0; 3]).extent[0];
        let extent = cells.map(|cells| cells * side);
        if extent.iter().product::<usize>() > MAX_VOXELS {
            return Err(format!(
                "it would have more than the limit of {MAX_VOXELS} voxels; .json has no such limit"
            ));
        }
        Ok(Self::new(
            extent,
            places(extent)
                .map(|place| cube(place.map(|at| at / side)).at(place.map(|at| at % side)))
                .collect(),
        ))
    }

    /// A cube after that many quarter turns anticlockwise, seen from above.
    pub(crate) fn turned(self, turns: usize) -> Self {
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

    pub(crate) fn draw(&self) -> Picture {
        let (view, mut canvas) =
            Projection::fitting(self.extent.map(|length| length as f32), 0.0, 12.0);
        for ([x, y, z], colour) in self.solid() {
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

    pub(crate) fn to_vox(&self) -> Result<Vec<u8>, String> {
        let [width, height, depth] = self.extent;
        if width.max(height).max(depth) > MAX_VOX_SIDE {
            return Err(format!(
                "it would be {width}x{height}x{depth} voxels, and a .vox model is at most {MAX_VOX_SIDE} each way"
            ));
        }
        let mut palette = Vec::<Colour>::new();
        let mut voxels = Vec::new();
        for ([x, y, z], colour) in self.solid() {
            let index = palette.iter().position(|&known| known == colour).unwrap_or_else(|| {
                palette.push(colour);
                palette.len() - 1
            });
            let index =
                u8::try_from(index + 1).map_err(|_| "a .vox model has at most 255 colours")?;
            // MagicaVoxel's y runs north.
            voxels.extend([x as u8, (height - 1 - y) as u8, z as u8, index]);
        }
        palette.resize(256, [0; 4]);
        let number = |number: usize| (number as u32).to_le_bytes();
        let chunk = |name: &[u8; 4], content: &[u8], children: &[u8]| {
            [name, &number(content.len()), &number(children.len()), content, children].concat()
        };
        let children = [
            chunk(b"SIZE", self.extent.map(number).as_flattened(), &[]),
            chunk(b"XYZI", &[&number(voxels.len() / 4)[..], &voxels].concat(), &[]),
            chunk(b"RGBA", palette.as_flattened(), &[]),
        ];
        Ok([&b"VOX "[..], &number(150), &chunk(b"MAIN", &[], &children.concat())].concat())
    }

    fn at(&self, [x, y, z]: [usize; 3]) -> Option<Colour> {
        let [width, height, depth] = self.extent;
        if x < width && y < height && z < depth {
            self.colours[(z * height + y) * width + x]
        } else {
            None
        }
    }

    fn solid(&self) -> impl Iterator<Item = ([usize; 3], Colour)> {
        places(self.extent)
            .zip(&self.colours)
            .filter_map(|(place, colour)| Some((place, (*colour)?)))
    }
}
