//! One model, both as glTF to copy and as triangles to look at.

use std::{path::PathBuf, sync::Arc};

use serde_json::{Value, json};
use wavesmith_draw::{Colour, Picture};
use wavesmith_grid::Pos;

pub(super) type Point = [f32; 3];
/// Where the three axes go, and then the origin.
pub(super) type Matrix = [Point; 4];

pub(super) const IDENTITY: Matrix = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]];
pub(super) const MAX_TRIANGLES: usize = 1 << 20;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;

#[derive(Debug, Default)]
pub(crate) struct Model {
    /// All its views are into `bytes`, and its images are only in `images`.
    pub(super) json: Value,
    pub(super) bytes: Vec<u8>,
    pub(super) images: Vec<Arc<Vec<u8>>>,
    /// Each mesh that it shows, and where.
    pub(super) parts: Vec<(usize, Matrix)>,
    pub(super) triangles: Vec<Triangle>,
    pub(super) files: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub(super) struct Triangle {
    pub(super) corners: [Point; 3],
    /// In linear light. It multiplies any texture.
    pub(super) tint: [f32; 3],
    /// With the place of each corner in it.
    pub(super) texture: Option<(Arc<Picture>, [[f32; 2]; 3])>,
}

/// A position, a normal, a colour, and a place in a texture with a spare number.
pub(super) type Vertex = [Point; 4];

impl Model {
    /// One mesh, with a primitive for each of `groups`: its vertices, three to a triangle, and the number of any texture
    /// among the `images`. It has no triangles to look at yet.
    pub(super) fn of_vertices(
        name: &str,
        groups: &[(Vec<Vertex>, Option<usize>)],
        images: Vec<Arc<Vec<u8>>>,
    ) -> Self {
        let (mut bytes, mut accessors, mut primitives, mut materials) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (vertices, texture) in groups {
            let Some([low, high]) = bounds(vertices.iter().map(|vertex| vertex[0])) else {
                continue;
            };
            let mut attributes = json!({});
            let names =
                ["POSITION", "NORMAL", "COLOR_0"].into_iter().chain(texture.map(|_| "TEXCOORD_0"));
            for (part, name) in names.enumerate() {
                attributes[name] = accessors.len().into();
                let mut accessor = json!({
                    "bufferView": 0,
                    "byteOffset": bytes.len() + part * size_of::<Point>(),
                    "componentType": FLOAT,
                    "count": vertices.len(),
                    "type": if name == "TEXCOORD_0" { "VEC2" } else { "VEC3" },
                });
                if part == 0 {
                    (accessor["min"], accessor["max"]) = (json!(low), json!(high));
                }
                accessors.push(accessor);
            }
            bytes.extend(
                vertices
                    .as_flattened()
                    .as_flattened()
                    .iter()
                    .flat_map(|number| number.to_le_bytes()),
            );
            let mut surface = json!({ "metallicFactor": 0 });
            if let Some(index) = texture {
                surface["baseColorTexture"] = json!({ "index": index });
            }
            primitives.push(json!({ "attributes": attributes, "material": materials.len() }));
            materials.push(json!({ "pbrMetallicRoughness": surface }));
        }
        if primitives.is_empty() {
            return Self::default();
        }
        let json = json!({
            "meshes": [{ "name": name, "primitives": primitives }],
            "accessors": accessors,
            "materials": materials,
            "textures": Vec::from_iter((0..images.len()).map(|image| json!({ "source": image }))),
            "bufferViews": [{ "buffer": 0, "byteLength": bytes.len(), "byteStride": size_of::<Vertex>(), "target": ARRAY_BUFFER }],
        });
        Self { json, bytes, images, parts: vec![(0, IDENTITY)], ..Self::default() }
    }

    /// Its least and its greatest corner, unless it is empty.
    pub(super) fn bounds(&self) -> Option<[Point; 2]> {
        bounds(self.triangles.iter().flat_map(|triangle| triangle.corners))
    }

    pub(super) fn moved(mut self, matrix: &Matrix) -> Self {
        self.parts.iter_mut().for_each(|(_, own)| *own = product(matrix, own));
        for corner in self.triangles.iter_mut().flat_map(|triangle| &mut triangle.corners) {
            *corner = apply(matrix, *corner);
        }
        self
    }
}

impl Triangle {
    /// The point that has these `shares` of its corners.
    pub(super) fn point(&self, shares: [f32; 3]) -> Point {
        mixed(&self.corners, shares)
    }

    /// At the same.
    pub(super) fn colour(&self, shares: [f32; 3]) -> Colour {
        let texel = self.texture.as_ref().map_or([u8::MAX; 4], |(picture, places)| {
            let (size, [across, down]) = (picture.size(), mixed(places, shares));
            let pixel = |share: f32, length: usize| {
                ((share.rem_euclid(1.0) * length as f32) as usize).min(length - 1)
            };
            picture[Pos::new(pixel(across, size.width), pixel(down, size.height))]
        });
        let [red, green, blue] = [0, 1, 2].map(|channel| {
            (f32::from(texel[channel]) * libm::powf(self.tint[channel], 1.0 / 2.2)).round() as u8
        });
        [red, green, blue, u8::MAX]
    }

    /// It has a length of 1, and points up if the triangle has no area.
    pub(super) fn normal(&self) -> Point {
        let [first, second] = [1, 2]
            .map(|corner| [0, 1, 2].map(|axis| self.corners[corner][axis] - self.corners[0][axis]));
        let cross = [0, 1, 2].map(|axis| {
            let [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
            first[next] * second[last] - first[last] * second[next]
        });
        let length = cross.iter().map(|part| part * part).sum::<f32>().sqrt();
        if length.is_normal() { cross.map(|part| part / length) } else { [0.0, 1.0, 0.0] }
    }
}

fn mixed<const N: usize>(corners: &[[f32; N]; 3], shares: [f32; 3]) -> [f32; N] {
    std::array::from_fn(|axis| (0..3).map(|corner| shares[corner] * corners[corner][axis]).sum())
}

fn bounds(points: impl Iterator<Item = Point>) -> Option<[Point; 2]> {
    points.map(|point| [point; 2]).reduce(|[low, high], [point, _]| {
        [
            [0, 1, 2].map(|axis| low[axis].min(point[axis])),
            [0, 1, 2].map(|axis| high[axis].max(point[axis])),
        ]
    })
}

pub(super) fn apply([x, y, z, origin]: &Matrix, point: Point) -> Point {
    let turned = mixed(&[*x, *y, *z], point);
    [0, 1, 2].map(|axis| turned[axis] + origin[axis])
}

/// The matrix on the right acts first.
pub(super) fn product(left: &Matrix, [x, y, z, origin]: &Matrix) -> Matrix {
    let axes = [left[0], left[1], left[2]];
    [mixed(&axes, *x), mixed(&axes, *y), mixed(&axes, *z), apply(left, *origin)]
}
