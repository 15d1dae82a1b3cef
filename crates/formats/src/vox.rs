//! MagicaVoxel's files.

use wavesmith_draw::{Colour, Voxels};

/// The format's own limit.
const MAX_VOX_SIDE: usize = 256;

/// The error is the cause to give.
pub(crate) fn encode(block: &Voxels) -> Result<Vec<u8>, String> {
    let [width, height, depth] = block.extent();
    if width.max(height).max(depth) > MAX_VOX_SIDE {
        return Err(format!(
            "it would be {width}x{height}x{depth} voxels, and a .vox model is at most {MAX_VOX_SIDE} each way"
        ));
    }
    let mut palette = Vec::<Colour>::new();
    let mut voxels = Vec::new();
    for ([x, y, z], colour) in block.solid() {
        let index = palette.iter().position(|&known| known == colour).unwrap_or_else(|| {
            palette.push(colour);
            palette.len() - 1
        });
        let index = u8::try_from(index + 1).map_err(|_| "a .vox model has at most 255 colours")?;
        // MagicaVoxel's y runs north.
        voxels.extend([x as u8, (height - 1 - y) as u8, z as u8, index]);
    }
    palette.resize(256, [0; 4]);
    let number = |number: usize| (number as u32).to_le_bytes();
    let chunk = |name: &[u8; 4], content: &[u8], children: &[u8]| {
        [name, &number(content.len()), &number(children.len()), content, children].concat()
    };
    let children = [
        chunk(b"SIZE", block.extent().map(number).as_flattened(), &[]),
        chunk(b"XYZI", &[&number(voxels.len() / 4)[..], &voxels].concat(), &[]),
        chunk(b"RGBA", palette.as_flattened(), &[]),
    ];
    Ok([&b"VOX "[..], &number(150), &chunk(b"MAIN", &[], &children.concat())].concat())
}
