//! Writes MagicaVoxel's files.

use std::collections::{BTreeMap, HashMap};

use wavesmith_draw::{Colour, Voxel, Voxels};

use super::materials::Materials;

/// The format's own limit. Anything larger is a scene of several models.
const MODEL_SIDE: usize = 256;
const NONE: usize = u32::MAX as usize;

/// `block` is made of copies of `art`. The error is the cause to give.
pub(crate) fn encode(
    block: &Voxels,
    art: &[Voxels],
    materials: &Materials,
) -> Result<Vec<u8>, String> {
    let extent = block.extent();
    let indices = materials.indices(art)?;
    let mut models = BTreeMap::from([([0; 3], Vec::new())]);
    for ([x, y, z], voxel) in block.solid() {
        // MagicaVoxel's y runs north.
        let place = [x, extent[1] - 1 - y, z];
        let voxels = models.entry(place.map(|at| at - at % MODEL_SIDE)).or_default();
        voxels.extend(place.map(|at| (at % MODEL_SIDE) as u8).into_iter().chain([indices[&voxel]]));
    }
    let size =
        |corner: &[usize; 3]| [0, 1, 2].map(|axis| (extent[axis] - corner[axis]).min(MODEL_SIDE));
    let mut children = Vec::new();
    for (corner, voxels) in &models {
        children.extend(chunk(b"SIZE", &[&numbers(&size(corner))]));
        children.extend(chunk(b"XYZI", &[&numbers(&[voxels.len() / 4]), voxels]));
    }
    if models.len() > 1 {
        let middle =
            |corner: &[usize; 3]| [0, 1, 2].map(|axis| corner[axis] + size(corner)[axis] / 2);
        children.extend(scene(&models.keys().map(middle).collect::<Vec<[usize; 3]>>()));
    }
    children.extend(palette(&indices, materials));
    Ok([b"VOX ", &numbers(&[150])[..], b"MAIN", &numbers(&[0, children.len()]), &children].concat())
}

/// The colours, and a chunk for each material that is more than a colour.
fn palette(indices: &HashMap<Voxel, u8>, materials: &Materials) -> Vec<u8> {
    let voxels: BTreeMap<usize, Voxel> =
        indices.iter().map(|(&voxel, &index)| (index.into(), voxel)).collect();
    let colours: Vec<Colour> =
        (1..=256).map(|index| voxels.get(&index).map_or([0; 4], |voxel| voxel.colour)).collect();
    let mut chunks = chunk(b"RGBA", &[colours.as_flattened()]);
    for (index, voxel) in voxels {
        let Some(own) = materials.of(voxel).filter(|own| !own.properties.is_empty()) else {
            continue;
        };
        let texts = own.properties.iter().flat_map(|(key, value)| [key, value]);
        let texts: Vec<u8> =
            texts.flat_map(|text| [numbers(&[text.len()]), text.clone().into()].concat()).collect();
        chunks.extend(chunk(b"MATL", &[&numbers(&[index, own.properties.len()]), &texts]));
    }
    chunks
}

/// A root, its group, and for each model a transform and a shape. Each node is its number, no attributes, and the rest.
fn scene(middles: &[[usize; 3]]) -> Vec<u8> {
    let transforms: Vec<usize> = (0..middles.len()).map(|model| 2 + 2 * model).collect();
    let mut nodes = chunk(b"nTRN", &[&numbers(&[0, 0, 1, NONE, NONE, 1, 0])]);
    nodes.extend(chunk(b"nGRP", &[&numbers(&[1, 0, transforms.len()]), &numbers(&transforms)]));
    for (model, (&node, [x, y, z])) in transforms.iter().zip(middles).enumerate() {
        let place = format!("{x} {y} {z}");
        let head = numbers(&[node, 0, node + 1, NONE, 0, 1, 1, 2]);
        nodes.extend(chunk(b"nTRN", &[&head, b"_t", &numbers(&[place.len()]), place.as_bytes()]));
        nodes.extend(chunk(b"nSHP", &[&numbers(&[node + 1, 0, 1, model, 0])]));
    }
    nodes
}

fn numbers(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| (number as u32).to_le_bytes()).collect()
}

fn chunk(name: &[u8; 4], content: &[&[u8]]) -> Vec<u8> {
    let content = content.concat();
    [name, &numbers(&[content.len(), 0])[..], &content].concat()
}
