//! Reads a Wavefront model, with the colours and textures of its materials.

use std::{cell::RefCell, path::Path};

use tobj::{GPU_LOAD_OPTIONS, LoadError, load_mtl_buf, load_obj_buf};
use wavesmith_files::{Files, InputError};

use super::{
    gltf::decoded,
    model::{MAX_TRIANGLES, Model, Triangle},
};

/// Of a face that has no material.
const GREY: [f32; 3] = [0.6; 3];

pub(super) fn read(files: &Files, path: &Path) -> Result<Model, InputError> {
    let referred = RefCell::new(vec![path.to_owned()]);
    let beside = |name: &str| {
        let file = path.with_file_name("").join(name.replace('\\', "/"));
        referred.borrow_mut().push(file.clone());
        files
            .is_file(&file)
            .then_some(file)
            .ok_or_else(|| InputError::new(path, format!("there is no file `{name}`")))
    };
    let failure = RefCell::new(None);
    let loaded = load_obj_buf(&mut files.text(path)?.as_bytes(), &GPU_LOAD_OPTIONS, |library| {
        let text = beside(&library.to_string_lossy()).and_then(|file| files.text(&file));
        let text = text
            .map_err(|error| _ = failure.replace(Some(error)))
            .map_err(|()| LoadError::OpenFileFailed)?;
        load_mtl_buf(&mut text.as_bytes())
    });
    failure.into_inner().map_or(Ok(()), Err)?;
    let (objects, materials) = loaded
        .and_then(|(objects, materials)| Ok((objects, materials?)))
        .map_err(|error| InputError::new(path, format!("cannot read it as a mesh: {error}")))?;
    let (mut groups, mut images, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for tobj::Model { mesh, .. } in objects {
        let material = mesh.material_id.and_then(|material| materials.get(material));
        let tint = material
            .and_then(|material| material.diffuse)
            .unwrap_or(GREY)
            .map(|part| part.clamp(0.0, 1.0));
        let name = material
            .and_then(|material| material.diffuse_texture.as_ref())
            .filter(|_| !mesh.texcoords.is_empty());
        let image = name.map(|name| files.bytes(&beside(name)?)).transpose()?;
        let picture = image
            .as_ref()
            .map(|image| decoded(image).map_err(|error| InputError::new(path, error)))
            .transpose()?;
        let (points, places, normals) = (
            mesh.positions.as_chunks().0,
            mesh.texcoords.as_chunks().0,
            mesh.normals.as_chunks().0,
        );
        if !mesh.positions.iter().all(|part| part.is_finite())
            || triangles.len() + mesh.indices.len() / 3 > MAX_TRIANGLES
        {
            return Err(InputError::new(
                path,
                format!("a mesh has finite vertices, and at most {MAX_TRIANGLES} triangles"),
            ));
        }
        let mut vertices = Vec::new();
        for corners in mesh
            .indices
            .as_chunks::<3>()
            .0
            .iter()
            .map(|corners| corners.map(|corner| corner as usize))
        {
            // This format counts a texture's rows from the bottom.
            let places = corners.map(|corner| {
                places.get(corner).map_or([0.0; 2], |&[across, up]: &[f32; 2]| [across, 1.0 - up])
            });
            let texture = picture.clone().map(|picture| (picture, places));
            let triangle =
                Triangle { corners: corners.map(|corner| points[corner]), tint, texture };
            vertices.extend((0..3).map(|turn| {
                let is_unit = |normal: &&[f32; 3]| {
                    (normal.iter().map(|part| part * part).sum::<f32>() - 1.0).abs() < 5e-4
                };
                let normal = normals
                    .get(corners[turn])
                    .filter(is_unit)
                    .copied()
                    .unwrap_or_else(|| triangle.normal());
                [triangle.corners[turn], normal, tint, [places[turn][0], places[turn][1], 0.0]]
            }));
            triangles.push(triangle);
        }
        groups.push((vertices, image.as_ref().map(|_| images.len())));
        images.extend(image);
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(Model {
        triangles,
        files: referred.into_inner(),
        ..Model::of_vertices(&name, &groups, images)
    })
}
