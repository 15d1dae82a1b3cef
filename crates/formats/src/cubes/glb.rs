//! Writes binary glTF: one mesh for each tile, and a node for each cell that shows it. A cell is one unit, and y is up.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Value, json};
use wavesmith_draw::Voxels;

/// Position, normal and colour.
type Vertex = [[f32; 3]; 3];

const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
/// Each that is not empty is a node.
const MAX_CELLS: usize = 1 << 21;

/// The error is the cause to give.
pub(crate) fn check_cells(cells: usize) -> Result<(), String> {
    match cells {
        ..=MAX_CELLS => Ok(()),
        _ => Err(format!(
            "it would have more than the limit of {MAX_CELLS} cells; .json has no such limit"
        )),
    }
}

/// `cells` are each a place and a tile, whose art and name `tile` gives. The error is the cause to give.
pub(crate) fn encode<'a>(
    cells: impl Iterator<Item = ([usize; 3], u32)>,
    tile: impl Fn(u32) -> (&'a Voxels, &'a str),
) -> Result<Vec<u8>, String> {
    let mut file = Meshes::default();
    let mut mesh_of = BTreeMap::new();
    let mut nodes = Vec::new();
    for ([x, y, z], number) in cells {
        let mesh = mesh_of.entry(number).or_insert_with(|| file.add(tile(number)));
        nodes.extend(mesh.map(|mesh| format!(r#"{{"mesh":{mesh},"translation":[{x},{z},{y}]}}"#)));
    }
    let mut fields =
        vec![r#""asset":{"version":"2.0","generator":"Wavesmith"},"scene":0"#.to_owned()];
    // glTF allows no empty lists.
    if nodes.is_empty() {
        fields.push(r#""scenes":[{}]"#.to_owned());
    } else {
        let view = json!({ "buffer": 0, "byteLength": file.bytes.len(), "byteStride": size_of::<Vertex>(), "target": ARRAY_BUFFER });
        let lists = [
            ("scenes", json!([{ "nodes": Vec::from_iter(0..nodes.len()) }])),
            ("meshes", file.meshes.into()),
            ("accessors", file.accessors.into()),
            ("materials", json!([{ "pbrMetallicRoughness": { "metallicFactor": 0 } }])),
            ("bufferViews", json!([view])),
            ("buffers", json!([{ "byteLength": file.bytes.len() }])),
        ];
        fields.extend(lists.map(|(name, list)| format!(r#""{name}":{list}"#)));
        fields.push(format!(r#""nodes":[{}]"#, nodes.join(",")));
    }
    let mut text = format!("{{{}}}", fields.join(",")).into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let mut chunks = Vec::new();
    let length = |length: usize| {
        u32::try_from(length).map(u32::to_le_bytes).map_err(|_| "a .glb file has at most 4 GB")
    };
    for (name, content) in [(b"JSON", &text), (b"BIN\0", &file.bytes)] {
        if !content.is_empty() {
            chunks.extend([&length(content.len())?[..], name, content].concat());
        }
    }
    Ok([b"glTF", &length(2)?[..], &length(12 + chunks.len())?, &chunks].concat())
}

#[derive(Default)]
struct Meshes {
    meshes: Vec<Value>,
    accessors: Vec<Value>,
    bytes: Vec<u8>,
}

impl Meshes {
    /// Returns its number, unless it is empty.
    fn add(&mut self, (art, name): (&Voxels, &str)) -> Option<usize> {
        let vertices = triangles(art);
        let bound = |pick: fn(f32, f32) -> f32| {
            vertices
                .iter()
                .map(|vertex| vertex[0])
                .reduce(|a, b| [0, 1, 2].map(|axis| pick(a[axis], b[axis])))
        };
        let bounds = [bound(f32::min)?, bound(f32::max)?];
        let first = self.accessors.len();
        self.accessors.extend((0..3).map(|part| {
            let offset = self.bytes.len() + part * size_of::<[f32; 3]>();
            json!({ "bufferView": 0, "byteOffset": offset, "componentType": FLOAT, "count": vertices.len(), "type": "VEC3" })
        }));
        self.accessors[first]["min"] = json!(bounds[0]);
        self.accessors[first]["max"] = json!(bounds[1]);
        self.bytes.extend(
            vertices.as_flattened().as_flattened().iter().flat_map(|number| number.to_le_bytes()),
        );
        let attributes = json!({ "POSITION": first, "NORMAL": first + 1, "COLOR_0": first + 2 });
        self.meshes.push(
            json!({ "name": name, "primitives": [{ "attributes": attributes, "material": 0 }] }),
        );
        Some(self.meshes.len() - 1)
    }
}

/// The faces that no voxel of the same tile hides, anticlockwise from outside.
fn triangles(art: &Voxels) -> Vec<Vertex> {
    let voxels =
        || art.solid().map(|([x, y, z], voxel)| ([x, z, y].map(|at| at as isize), voxel.colour));
    let solid: HashSet<[isize; 3]> = voxels().map(|(place, _)| place).collect();
    let mut vertices = Vec::new();
    for (place, [red, green, blue, _]) in voxels() {
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let mut beyond = place;
            beyond[axis] += sign;
            if solid.contains(&beyond) {
                continue;
            }
            let normal = [0, 1, 2].map(|own| (beyond[own] - place[own]) as f32);
            for [a, b] in [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]] {
                let mut corner = place;
                let steps = if sign > 0 { [1, a, b] } else { [0, b, a] };
                (0..3).for_each(|step| corner[(axis + step) % 3] += steps[step]);
                let position = corner.map(|at| at as f32 / art.extent()[0] as f32);
                vertices.push([position, normal, [red, green, blue].map(linear)]);
            }
        }
    }
    vertices
}

/// glTF's colours are not sRGB.
fn linear(channel: u8) -> f32 {
    let value = f32::from(channel) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { libm::powf((value + 0.055) / 1.055, 2.4).min(1.0) }
}
