//! Godot exports only resources, and those only as it has imported them. This adds the files that generators read.

use std::{collections::BTreeSet, path::PathBuf};

use godot::{
    classes::{EditorExportPlugin, FileAccess, IEditorExportPlugin},
    prelude::*,
};
use wavesmith::{GenerateJob, Recipe};
use wavesmith_files::extension;

use crate::{
    generator::WavesmithGenerator,
    request::{from_godot, project_files, to_godot},
};

/// Those of inputs that refer to other files.
const REFERRING: [&str; 7] = ["toml", "tmx", "tmj", "tsx", "tsj", "world", "ldtk"];

#[derive(GodotClass)]
#[class(tool, init, internal, base = EditorExportPlugin)]
pub(crate) struct WavesmithExport {
    added: BTreeSet<PathBuf>,
    base: Base<EditorExportPlugin>,
}

#[godot_api]
impl IEditorExportPlugin for WavesmithExport {
    fn get_name(&self) -> GString {
        "Wavesmith".into()
    }

    fn export_end(&mut self) {
        self.added.clear();
    }

    fn export_file(&mut self, path: GString, class: GString, _: PackedStringArray) {
        let file = from_godot(&path);
        let needed = if class == "PackedScene" {
            files_of_scene(&path)
        } else if REFERRING.contains(&extension(&file).as_str()) {
            Recipe::with_settings(&project_files(), &[file], "{}")
                .iter()
                .flat_map(files_of)
                .collect()
        } else {
            Vec::new()
        };
        for file in needed.into_iter().filter(|file| file.is_relative()) {
            let path = to_godot(&file);
            if FileAccess::file_exists(&path) && self.added.insert(file) {
                self.base_mut().add_file(&path, &FileAccess::get_file_as_bytes(&path), false);
            }
        }
    }

    fn customize_resource(&mut self, _: Gd<Resource>, _: GString) -> Option<Gd<Resource>> {
        None
    }

    fn customize_scene(&mut self, _: Gd<Node>, _: GString) -> Option<Gd<Node>> {
        None
    }

    fn get_customization_configuration_hash(&self) -> u64 {
        0
    }
}

pub(crate) fn files_of(recipe: &Recipe) -> Vec<PathBuf> {
    let job = GenerateJob::new(recipe);
    job.iter().flat_map(GenerateJob::files).cloned().collect()
}

fn files_of_scene(path: &GString) -> Vec<PathBuf> {
    let class = WavesmithGenerator::class_id().to_string_name();
    let has_generator = |scene: &Gd<PackedScene>| {
        scene.get_state().is_some_and(|state| {
            (0..state.get_node_count()).any(|node| state.get_node_type(node) == class)
        })
    };
    let Some(root) = try_load::<PackedScene>(path)
        .ok()
        .filter(has_generator)
        .and_then(|scene| scene.instantiate())
    else {
        return Vec::new();
    };
    let below = root.find_children_ex("*").owned(false).done();
    let generators = below
        .iter_shared()
        .chain([root.clone()])
        .filter_map(|node| node.try_cast::<WavesmithGenerator>().ok());
    let files = generators.flat_map(|generator| generator.bind().files()).collect();
    root.free();
    files
}
