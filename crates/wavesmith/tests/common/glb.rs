//! Reads binary glTF by its specification alone.

use serde_json::Value;

pub(crate) struct Glb {
    pub(crate) json: Value,
    data: Vec<u8>,
}

impl Glb {
    pub(crate) fn read(path: impl AsRef<std::path::Path>) -> Self {
        let bytes = std::fs::read(path).unwrap();
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        Self {
            json: serde_json::from_slice(&bytes[20..end]).unwrap(),
            data: bytes[end + 8..].to_vec(),
        }
    }

    /// Each node's mesh by its name, and where its vertices lie in the scene.
    pub(crate) fn nodes(&self) -> Vec<(String, Vec<[f32; 3]>)> {
        let number = |value: &Value| value.as_u64().unwrap_or(0) as usize;
        let placed = |node: &Value| {
            let mesh = &self.json["meshes"][number(&node["mesh"])];
            let matrix: [f32; 16] =
                serde_json::from_value(node["matrix"].clone()).unwrap_or_else(|_| {
                    let [x, y, z] = serde_json::from_value(node["translation"].clone()).unwrap();
                    [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, x, y, z, 1.0]
                });
            let mut vertices = Vec::new();
            for primitive in mesh["primitives"].as_array().unwrap() {
                let accessor =
                    &self.json["accessors"][number(&primitive["attributes"]["POSITION"])];
                let view = &self.json["bufferViews"][number(&accessor["bufferView"])];
                let start = number(&view["byteOffset"]) + number(&accessor["byteOffset"]);
                for bytes in self.data[start..]
                    .chunks(number(&view["byteStride"]).max(12))
                    .take(number(&accessor["count"]))
                {
                    let own = [0, 1, 2].map(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis]));
                    vertices.push([0, 1, 2].map(|axis| {
                        (0..3).map(|from| matrix[4 * from + axis] * own[from]).sum::<f32>()
                            + matrix[12 + axis]
                    }));
                }
            }
            (mesh["name"].as_str().unwrap_or_default().to_owned(), vertices)
        };
        self.json["nodes"].as_array().unwrap().iter().map(placed).collect()
    }
}
