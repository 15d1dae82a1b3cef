//! A tile's voxels as a model.

use std::collections::HashSet;

use wavesmith_draw::Voxels;

use super::model::{Model, Vertex};

pub(crate) fn model(art: &Voxels, name: &str) -> Model {
    Model::of_vertices(name, &[(triangles(art), None)], Vec::new())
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
                vertices.push([position, normal, [red, green, blue].map(linear), [0.0; 3]]);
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
