//! The layers and the objects of a level from an editor's map.

use std::ffi::c_char;

use toolkit::{Scene, SceneLayer, SceneObject};

use crate::{border::*, level::WavesmithLevel};

/// A level's layers and objects. A level that is not from Tiled or LDtk has neither.
pub struct WavesmithScene(Scene);

/// One of Tiled's objects or LDtk's entities. Its place and its size are in pixels, as its editor stores them.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct WavesmithObject {
    /// From the left.
    pub x: f64,
    /// From the top.
    pub y: f64,
    /// It is 0 for a point.
    pub width: f64,
    /// It is 0 for a point.
    pub height: f64,
    /// How many texts `wavesmith_scene_object_text` has for it.
    pub texts: u32,
}

fn texts(object: &SceneObject) -> impl Iterator<Item = String> {
    let properties = object.properties.iter().flat_map(|(name, value)| {
        [name.clone(), value.as_str().map_or_else(|| value.to_string(), str::to_owned)]
    });
    [&object.name, &object.class, &object.layer].into_iter().cloned().chain(properties)
}

fn layer(scene: Option<&WavesmithScene>, number: u32) -> Result<&SceneLayer, Fault> {
    given(scene, "scene")?
        .0
        .layers
        .get(number as usize)
        .ok_or_else(|| Fault::argument(format!("there is no layer {number}")))
}

/// Gives the layers and the objects that a level is written with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_level_scene(
    level: Option<&WavesmithLevel>,
    scene: *mut *mut WavesmithScene,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    unsafe {
        hand_out(scene, || {
            let WavesmithLevel { job, made } = given(level, "level")?;
            Ok(WavesmithScene(job.scene(made)))
        })
    }
}

/// How many layers of tiles it has, which is 0 for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_scene_layers(scene: Option<&WavesmithScene>) -> u32 {
    scene.map_or(0, |scene| scene.0.layers.len() as u32)
}

/// Copies the name of the layer of this `number`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_scene_layer_name(
    scene: Option<&WavesmithScene>,
    number: u32,
    buffer: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    guarded(|| unsafe { fill_text(&layer(scene, number)?.name, buffer, capacity, needed) })
}

/// Copies that layer's tiles in the editor's numbers, in rows from the top, with 0 for nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_scene_layer_tiles(
    scene: Option<&WavesmithScene>,
    number: u32,
    buffer: *mut u32,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    guarded(|| unsafe { fill(&layer(scene, number)?.tiles, buffer, capacity, needed) })
}

/// Copies its objects.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_scene_objects(
    scene: Option<&WavesmithScene>,
    buffer: *mut WavesmithObject,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    let object = |object @ &SceneObject { x, y, width, height, .. }: &SceneObject| {
        WavesmithObject { x, y, width, height, texts: texts(object).count() as u32 }
    };
    guarded(|| {
        let objects: Vec<WavesmithObject> =
            given(scene, "scene")?.0.objects.iter().map(object).collect();
        // SAFETY: The caller keeps the library's contract.
        unsafe { fill(&objects, buffer, capacity, needed) }
    })
}

/// Copies one of the texts of an `object`. They are its name, its class and its layer, and then the name and the value of
/// each property. A value that is no string is JSON.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_scene_object_text(
    scene: Option<&WavesmithScene>,
    object: u32,
    number: u32,
    buffer: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    guarded(|| {
        let text = given(scene, "scene")?
            .0
            .objects
            .get(object as usize)
            .and_then(|object| texts(object).nth(number as usize));
        let text = text
            .ok_or_else(|| Fault::argument(format!("the object {object} has no text {number}")))?;
        // SAFETY: The caller keeps the library's contract.
        unsafe { fill_text(&text, buffer, capacity, needed) }
    })
}

/// Frees a scene, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_scene_free(scene: Option<Box<WavesmithScene>>) {
    drop(scene);
}
