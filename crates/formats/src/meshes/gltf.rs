//! Reads a glTF model, with the files that it refers to.

use std::{
    error::Error,
    path::{Path, PathBuf},
    sync::Arc,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use gltf::{
    Accessor, Document, Glb, Primitive, Semantic,
    accessor::{DataType, Dimensions},
    mesh::Mode,
};
use percent_encoding::percent_decode_str;
use serde_json::Value;
use wavesmith_draw::Picture;
use wavesmith_files::{Files, InputError};

use super::model::{IDENTITY, MAX_TRIANGLES, Matrix, Model, Triangle, apply, product};

/// These store vertices or images in ways that are not read.
const UNREAD: [&str; 5] = [
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_mesh_quantization",
    "KHR_texture_basisu",
    "EXT_texture_webp",
];
const MAX_NODES: usize = 1 << 16;

type Fault = Box<dyn Error>;

struct Reader<'a> {
    files: &'a Files,
    path: &'a Path,
    referred: Vec<PathBuf>,
}

pub(super) fn read(files: &Files, path: &Path) -> Result<Model, InputError> {
    let mut reader = Reader { files, path, referred: vec![path.to_owned()] };
    let model = reader.model(&files.bytes(path)?);
    let model =
        model.map_err(|fault| InputError::new(path, format!("cannot read it as glTF: {fault}")))?;
    Ok(Model { files: reader.referred, ..model })
}

impl Reader<'_> {
    fn model(&mut self, file: &[u8]) -> Result<Model, Fault> {
        let (mut json, mut chunk): (Value, _) = match file.starts_with(b"glTF") {
            // The crate trusts the length in the header to cover the header.
            true if file
                .get(8..12)
                .is_some_and(|length| length[1..] == [0; 3] && length[0] < 12) =>
            {
                return Err("it is cut short".into());
            }
            true => {
                let Glb { json, bin, .. } = Glb::from_slice(file)?;
                (serde_json::from_slice(&json)?, bin)
            }
            false => (serde_json::from_str(&self.files.structured_text(self.path)?)?, None),
        };
        let document = checked(&json)?;
        let mut buffers = Vec::new();
        for buffer in document.buffers() {
            buffers.push(match buffer.source() {
                gltf::buffer::Source::Uri(uri) => self.fetch(uri)?,
                gltf::buffer::Source::Bin => {
                    Arc::new(chunk.take().ok_or("a buffer has no bytes")?.into_owned())
                }
            });
        }
        let of_view = |view: gltf::buffer::View| {
            let rest = buffers[view.buffer().index()].get(view.offset()..);
            rest.and_then(|rest| rest.get(..view.length()))
                .ok_or("a view is longer than its buffer")
        };
        let (mut images, mut is_image) = (Vec::new(), vec![false; document.views().len()]);
        for image in &document.as_json().images {
            images.push(
                match (
                    &image.uri,
                    image.buffer_view.and_then(|view| document.views().nth(view.value())),
                ) {
                    (_, Some(view)) => {
                        is_image[view.index()] = true;
                        Arc::new(of_view(view)?.to_vec())
                    }
                    (uri, None) => self.fetch(uri.as_ref().ok_or("an image has no bytes")?)?,
                },
            );
        }
        let mut bytes = Vec::new();
        for view in document.views() {
            let own = &mut json["bufferViews"][view.index()];
            if is_image[view.index()] {
                *own = Value::Null;
            } else {
                bytes.resize(bytes.len().next_multiple_of(4), 0);
                (own["buffer"], own["byteOffset"]) = (0.into(), bytes.len().into());
                bytes.extend(of_view(view)?);
            }
        }
        let pictures: Vec<Arc<Picture>> =
            images.iter().map(|image| decoded(image)).collect::<Result<_, _>>()?;
        let (parts, mut triangles) = (parts(&document)?, Vec::new());
        for (mesh, matrix) in &parts {
            for primitive in document.meshes().nth(*mesh).iter().flat_map(gltf::Mesh::primitives) {
                triangles.extend(triangles_of(&primitive, &buffers, &pictures, matrix)?);
                if triangles.len() > MAX_TRIANGLES {
                    return Err(
                        format!("it has more than the limit of {MAX_TRIANGLES} triangles").into()
                    );
                }
            }
        }
        Ok(Model { json, bytes, images, parts, triangles, files: Vec::new() })
    }

    fn fetch(&mut self, uri: &str) -> Result<Arc<Vec<u8>>, Fault> {
        if let Some((_, data)) =
            uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,"))
        {
            return Ok(Arc::new(BASE64_STANDARD.decode(data)?));
        }
        let file = self
            .path
            .with_file_name("")
            .join(percent_decode_str(uri).decode_utf8()?.replace('\\', "/"));
        if !self.files.is_file(&file) {
            return Err(format!("there is no file `{uri}`").into());
        }
        let bytes = self.files.bytes(&file)?;
        self.referred.push(file);
        Ok(bytes)
    }
}

pub(super) fn decoded(image: &[u8]) -> Result<Arc<Picture>, InputError> {
    let name = Path::new("a texture");
    Files::in_memory([(name, image)]).picture(name).map(Arc::new)
}

/// Other extensions only change how a material looks, and are copied.
fn checked(json: &Value) -> Result<Document, Fault> {
    let mut root: gltf::json::Root = serde_json::from_value(json.clone())?;
    if let Some(name) = root.extensions_used.iter().find(|name| UNREAD.contains(&name.as_str())) {
        return Err(format!("it uses {name}; export it without compression").into());
    }
    root.extensions_required.clear();
    // The crate's own check looks these up before it has checked them.
    let mut attributes = root
        .meshes
        .iter()
        .flat_map(|mesh| &mesh.primitives)
        .flat_map(|primitive| primitive.attributes.values());
    if attributes.any(|accessor| accessor.value() >= root.accessors.len()) {
        return Err("a mesh refers to an accessor that is not there".into());
    }
    Ok(Document::from_json(root)?)
}

fn parts(document: &Document) -> Result<Vec<(usize, Matrix)>, Fault> {
    let scene = document.default_scene().or(document.scenes().next()).ok_or("it has no scene")?;
    let mut pending: Vec<_> = scene.nodes().map(|node| (node, IDENTITY)).collect();
    let mut parts = Vec::new();
    for _ in 0..MAX_NODES {
        let Some((node, above)) = pending.pop() else { return Ok(parts) };
        let matrix = product(&above, &node.transform().matrix().map(|[x, y, z, _]| [x, y, z]));
        parts.extend(node.mesh().map(|mesh| (mesh.index(), matrix)));
        pending.extend(
            node.children()
                .take(MAX_NODES - pending.len().min(MAX_NODES))
                .map(|child| (child, matrix)),
        );
    }
    Err(format!("its scene has a loop, or more than the limit of {MAX_NODES} nodes").into())
}

/// Points, lines and strips are copied, but not looked at.
fn triangles_of(
    primitive: &Primitive,
    buffers: &[Arc<Vec<u8>>],
    pictures: &[Arc<Picture>],
    matrix: &Matrix,
) -> Result<Vec<Triangle>, Fault> {
    use {DataType::*, Dimensions::*};
    let surface = primitive.material().pbr_metallic_roughness();
    let set = surface.base_color_texture().map_or(0, |texture| texture.tex_coord());
    // The crate's reader panics on any other.
    let is_sound = |accessor: Option<Accessor>, dimensions: &[Dimensions], types: &[DataType]| {
        accessor.is_none_or(|accessor| {
            let is_apart = accessor
                .view()
                .is_some_and(|view| view.stride().is_none_or(|stride| stride >= accessor.size()));
            let is_small = (1..=3 * MAX_TRIANGLES).contains(&accessor.count())
                && accessor.offset() <= u32::MAX as usize;
            is_apart
                && is_small
                && accessor.sparse().is_none()
                && dimensions.contains(&accessor.dimensions())
                && types.contains(&accessor.data_type())
        })
    };
    if !(is_sound(primitive.get(&Semantic::Positions), &[Vec3], &[F32])
        && is_sound(primitive.indices(), &[Scalar], &[U8, U16, U32])
        && is_sound(primitive.get(&Semantic::TexCoords(set)), &[Vec2], &[U8, U16, F32])
        && is_sound(primitive.get(&Semantic::Colors(0)), &[Vec3, Vec4], &[U8, U16, F32]))
    {
        return Err("a mesh has vertices that are sparse, too many, or of a wrong type".into());
    }
    if primitive.mode() != Mode::Triangles {
        return Ok(Vec::new());
    }
    let reader = primitive.reader(|buffer| Some(buffers.get(buffer.index())?.as_slice()));
    let points: Vec<_> =
        reader.read_positions().into_iter().flatten().map(|point| apply(matrix, point)).collect();
    let places: Vec<_> =
        reader.read_tex_coords(set).into_iter().flat_map(|places| places.into_f32()).collect();
    let colours: Vec<_> =
        reader.read_colors(0).into_iter().flat_map(|colours| colours.into_rgb_f32()).collect();
    let indices: Vec<u32> = reader
        .read_indices()
        .map_or_else(|| (0..points.len() as u32).collect(), |indices| indices.into_u32().collect());
    if points.is_empty()
        || indices.iter().any(|&index| index as usize >= points.len())
        || !points.as_flattened().iter().all(|part| part.is_finite())
    {
        return Err("a mesh lacks some of its vertices".into());
    }
    let picture = surface
        .base_color_texture()
        .and_then(|texture| pictures.get(texture.texture().source().index()));
    let triangle = |corners: &[u32; 3]| {
        let corners = corners.map(|corner| corner as usize);
        let own = colours.get(corners[0]).unwrap_or(&[1.0; 3]);
        Triangle {
            corners: corners.map(|corner| points[corner]),
            tint: [0, 1, 2].map(|channel| own[channel] * surface.base_color_factor()[channel]),
            texture: picture
                .filter(|_| places.len() == points.len())
                .map(|picture| (picture.clone(), corners.map(|corner| places[corner]))),
        }
    };
    Ok(indices.as_chunks().0.iter().map(triangle).collect())
}
