//! Writes binary glTF: each model once, and a node wherever a cell shows one of its meshes. A cell is one unit wide.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use serde_json::{Value, json};
use wavesmith_grid::{Grid, Transform};
use wavesmith_solver::Tile;

use super::{
    model::{IDENTITY, Matrix, Model, product},
    turning,
};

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

/// The rows of `level` are those of each of its `depth` floors in turn, which have this `height`. `model_of` is asked once
/// for each tile. The error is the cause to give.
pub(crate) fn encode(
    level: &Grid<Tile>,
    depth: usize,
    height: f32,
    model_of: impl Fn(Tile) -> Option<(Arc<Model>, Transform)>,
) -> Result<Vec<u8>, String> {
    check_cells(level.size().area())?;
    let (mut file, mut parts_of, mut nodes) = (Library::default(), HashMap::new(), Vec::new());
    let rows = level.size().height / depth;
    for (pos, &tile) in level.iter() {
        let parts = parts_of.entry(tile).or_insert_with(|| {
            model_of(tile).map_or(Vec::new(), |(model, placement)| file.parts(model, placement))
        });
        let corner = [pos.x as f32, (pos.y / rows) as f32 * height, (pos.y % rows) as f32];
        nodes.extend(parts.iter().map(|(mesh, matrix)| node(*mesh, matrix, corner)));
    }
    let mut fields =
        vec![r#""asset":{"version":"2.0","generator":"Wavesmith"},"scene":0"#.to_owned()];
    // glTF allows no empty lists.
    if nodes.is_empty() {
        fields.push(r#""scenes":[{}]"#.to_owned());
    } else {
        file.add("scenes", json!({ "nodes": Vec::from_iter(0..nodes.len()) }));
        file.add("buffers", json!({ "byteLength": file.bytes.len() }));
        fields.extend(file.lists.iter().map(|(name, list)| format!(r#""{name}":{}"#, json!(list))));
        fields.push(format!(r#""nodes":[{}]"#, nodes.join(",")));
    }
    let mut text = format!("{{{}}}", fields.join(",")).into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    file.bytes.resize(file.bytes.len().next_multiple_of(4), 0);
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

/// As text, which takes a tenth of the memory of a tree.
fn node(mesh: usize, &[x, y, z, origin]: &Matrix, corner: [f32; 3]) -> String {
    let place = [0, 1, 2].map(|axis| origin[axis] + corner[axis]);
    let column = |[x, y, z]: [f32; 3]| format!("{x},{y},{z}");
    let [across, up, down, place] = [x, y, z, place].map(column);
    match [x, y, z] == IDENTITY[..3] {
        true => format!(r#"{{"mesh":{mesh},"translation":[{place}]}}"#),
        false => format!(r#"{{"mesh":{mesh},"matrix":[{across},0,{up},0,{down},0,{place},1]}}"#),
    }
}

/// What the file has besides its nodes.
#[derive(Default)]
struct Library {
    lists: BTreeMap<&'static str, Vec<Value>>,
    bytes: Vec<u8>,
    /// Each that has been added, with the number of its first mesh.
    models: Vec<(Arc<Model>, usize)>,
    images: HashMap<Arc<Vec<u8>>, usize>,
    /// Materials and textures, by their list and their text. Models of one kit mostly have the same.
    shared: HashMap<(&'static str, String), usize>,
}

impl Library {
    /// The meshes of `model`, placed so.
    fn parts(&mut self, model: Arc<Model>, placement: Transform) -> Vec<(usize, Matrix)> {
        let known =
            self.models.iter().find(|(known, _)| Arc::ptr_eq(known, &model)).map(|known| known.1);
        let first = known.unwrap_or_else(|| self.copy(&model));
        let parts = model
            .parts
            .iter()
            .map(|(mesh, matrix)| (first + mesh, product(&turning(placement), matrix)))
            .collect();
        self.models.extend(known.is_none().then_some((model, first)));
        parts
    }

    /// Adds all that its meshes need, under new numbers, and returns that of the first mesh.
    fn copy(&mut self, model: &Model) -> usize {
        let listed =
            |name: &str| model.json[name].as_array().cloned().unwrap_or_default().into_iter();
        let start = self.append(&model.bytes);
        let views = Vec::from_iter(listed("bufferViews").map(|mut view| match view.is_null() {
            true => 0,
            false => {
                view["byteOffset"] =
                    (start as u64 + view["byteOffset"].as_u64().unwrap_or(0)).into();
                self.add("bufferViews", view)
            }
        }));
        let accessors = Vec::from_iter(listed("accessors").map(|mut accessor| {
            for pointer in
                ["/bufferView", "/sparse/indices/bufferView", "/sparse/values/bufferView"]
            {
                renumber(accessor.pointer_mut(pointer), &views);
            }
            self.add("accessors", accessor)
        }));
        let images = Vec::from_iter(model.images.iter().map(|image| self.image(image)));
        let samplers =
            Vec::from_iter(listed("samplers").map(|sampler| self.share("samplers", sampler)));
        let textures = Vec::from_iter(listed("textures").map(|mut texture| {
            renumber(texture.get_mut("source"), &images);
            renumber(texture.get_mut("sampler"), &samplers);
            self.share("textures", texture)
        }));
        let mut extensions = BTreeSet::new();
        let materials = Vec::from_iter(listed("materials").map(|mut material| {
            renumber_textures(&mut material, &textures, &mut extensions);
            self.share("materials", material)
        }));
        extensions.into_iter().for_each(|name| _ = self.share("extensionsUsed", name.into()));
        let first = self.lists.get("meshes").map_or(0, Vec::len);
        for mut mesh in listed("meshes") {
            for primitive in mesh["primitives"]
                .as_array_mut()
                .into_iter()
                .flatten()
                .filter_map(Value::as_object_mut)
            {
                // A level is still, so it has no morphs, and it has no skins.
                primitive.retain(|key, _| {
                    ["attributes", "indices", "material", "mode"].contains(&key.as_str())
                });
                renumber(primitive.get_mut("indices"), &accessors);
                renumber(primitive.get_mut("material"), &materials);
                if let Some(attributes) =
                    primitive.get_mut("attributes").and_then(Value::as_object_mut)
                {
                    attributes.retain(|name, _| {
                        !name.starts_with("JOINTS") && !name.starts_with("WEIGHTS")
                    });
                    attributes
                        .values_mut()
                        .for_each(|accessor| renumber(Some(accessor), &accessors));
                }
            }
            mesh.as_object_mut()
                .into_iter()
                .for_each(|mesh| mesh.retain(|key, _| key == "name" || key == "primitives"));
            self.add("meshes", mesh);
        }
        first
    }

    fn image(&mut self, image: &Arc<Vec<u8>>) -> usize {
        if let Some(&known) = self.images.get(image) {
            return known;
        }
        let view =
            json!({ "buffer": 0, "byteOffset": self.append(image), "byteLength": image.len() });
        let kind = if image.starts_with(b"\x89PNG") { "image/png" } else { "image/jpeg" };
        let entry = json!({ "bufferView": self.add("bufferViews", view), "mimeType": kind });
        let number = self.add("images", entry);
        self.images.insert(image.clone(), number);
        number
    }

    /// Returns where they start.
    fn append(&mut self, bytes: &[u8]) -> usize {
        let start = self.bytes.len().next_multiple_of(4);
        self.bytes.resize(start, 0);
        self.bytes.extend(bytes);
        start
    }

    /// Returns its number.
    fn add(&mut self, list: &'static str, entry: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(entry);
        list.len() - 1
    }

    /// The same, unless the list has it already.
    fn share(&mut self, list: &'static str, entry: Value) -> usize {
        let key = (list, entry.to_string());
        self.shared.get(&key).copied().unwrap_or_else(|| {
            let number = self.add(list, entry);
            self.shared.insert(key, number);
            number
        })
    }
}

fn renumber(index: Option<&mut Value>, numbers: &[usize]) {
    if let Some((number, index)) =
        index.and_then(|index| Some((*numbers.get(index.as_u64()? as usize)?, index)))
    {
        *index = number.into();
    }
}

/// In a material and in its `extensions`, whose names it collects, every key that ends in `Texture` refers to one.
fn renumber_textures(material: &mut Value, textures: &[usize], extensions: &mut BTreeSet<String>) {
    for (key, value) in material.as_object_mut().into_iter().flatten() {
        if key.ends_with("Texture") {
            renumber(value.get_mut("index"), textures);
        } else if key == "extensions" {
            extensions.extend(value.as_object().into_iter().flat_map(|used| used.keys().cloned()));
        }
        renumber_textures(value, textures, extensions);
    }
}
