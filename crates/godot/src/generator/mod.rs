//! The node, as scripts and the inspector see it.

mod asking;
mod showing;

use std::collections::HashMap;

use godot::{
    classes::{EditorUndoRedoManager, Engine},
    global::Error as Code,
    prelude::*,
};

use crate::{
    cells::{self, EMPTY},
    legend::Level,
    resources::{WavesmithConstraint, WavesmithPrefab, WavesmithZone},
    stream::Stream,
    task::Task,
};

#[derive(Default)]
enum Work {
    #[default]
    None,
    /// In the editor, the level replaces the last one, as an action in this history.
    Level(Task<Level>, Option<Gd<EditorUndoRedoManager>>),
    World(Stream),
    /// A world failed or was cancelled, and does not start again by itself.
    Stopped,
}

/// Fills a `TileMapLayer` or a `GridMap` with a new level that is like a sample.
#[derive(GodotClass)]
#[class(tool, init, base = Node)]
pub(crate) struct WavesmithGenerator {
    /// What levels are like: a TileMapLayer, a node that holds several, or a GridMap.
    #[export]
    sample: Option<Gd<Node>>,
    /// Or else a recipe, a map, a tileset or any other file that Wavesmith reads.
    #[export(file)]
    file: GString,
    /// What is filled, from cell 0,0. Cells that it already has are kept.
    #[export]
    target: Option<Gd<Node>>,
    /// The cells of a level, or of a world's chunk. On a GridMap they run along x and z. At 0,0 a level has its usual size.
    #[export]
    size: Vector2i,
    /// The height of a level on a GridMap, with the air on top. At 0 it is the sample's.
    #[export(range = (0.0, 32.0, or_greater))]
    floors: i32,
    /// The same seed gives the same level.
    #[export]
    seed: i64,
    /// Whether the sample is also learned in its four quarter turns.
    #[export]
    turn: bool,

    #[export_group(name = "Design")]
    /// What every level guarantees.
    #[export]
    constraints: Array<Option<Gd<WavesmithConstraint>>>,
    /// Parts of the level with looks of their own.
    #[export]
    zones: Array<Option<Gd<WavesmithZone>>>,
    /// Rows of the zones' letters, which are stretched to the level. A `?` is a free place.
    #[export(multiline)]
    sketch: GString,
    /// Parts of the sample that every level has whole.
    #[export]
    prefabs: Array<Option<Gd<WavesmithPrefab>>>,
    /// Any keys of a recipe, as TOML.
    #[export(multiline)]
    recipe: GString,

    #[export_group(name = "Endless World")]
    /// In a game, an endless world is shown round this node.
    #[export]
    follow: Option<Gd<Node>>,
    /// How many cells from it the world reaches.
    #[export(range = (1.0, 512.0))]
    #[init(val = 48)]
    radius: i32,

    /// The cells that it has drawn, which `clear` takes away.
    #[export(storage)]
    drawn: PackedInt32Array,

    /// Nodes that were given by their paths, which may lead nowhere until the scene is whole.
    paths: HashMap<String, NodePath>,
    work: Work,
    error: String,
    warnings: Vec<String>,
    items: Array<VarDictionary>,
    objects: Array<VarDictionary>,
    base: Base<Node>,
}

#[godot_api]
impl WavesmithGenerator {
    /// This share of a level that `start` began is done.
    #[signal]
    fn progressed(share: f64);
    /// The target has its level.
    #[signal]
    fn finished();
    /// There is no level, and the target's cells are as they were.
    #[signal]
    fn failed(message: GString);
    /// A chunk of the world has been drawn. `get_items` and `get_objects` now give its own.
    #[signal]
    fn chunk_shown(cells: Rect2i);
    /// A chunk of the world has been erased.
    #[signal]
    fn chunk_hidden(cells: Rect2i);

    /// Fills the target, and returns `OK`, or else reports an error and returns its code.
    #[func]
    fn generate(&mut self) -> Code {
        self.cancel();
        let level = self.task(false).and_then(|mut task| task.result());
        let shown = level.and_then(|level| self.show(level, None));
        self.report(shown)
    }

    /// Begins the same on another thread. Unless it is cancelled, `finished` or `failed` follows.
    #[func]
    fn start(&mut self) -> Code {
        self.begin(None)
    }

    /// Stops a level that is being made, or a world. What a world has drawn stays.
    #[func]
    pub(crate) fn cancel(&mut self) {
        self.work = match std::mem::take(&mut self.work) {
            Work::World(stream) => {
                self.remember(stream.into_cells());
                Work::Stopped
            }
            Work::Stopped => Work::Stopped,
            Work::None | Work::Level(..) => Work::None,
        };
    }

    /// Whether a level is being made on another thread.
    #[func]
    pub(crate) fn is_busy(&self) -> bool {
        matches!(self.work, Work::Level(..))
    }

    /// Erases the cells that it drew, unless they were drawn over since. A world then starts again.
    #[func]
    fn clear(&mut self) {
        self.cancel();
        self.work = Work::None;
        let drawn = cells::unpacked(&std::mem::take(&mut self.drawn));
        if !drawn.is_empty()
            && let Ok(mut target) = self.target_map()
        {
            drawn
                .into_iter()
                .for_each(|(place, content)| _ = target.exchange(place, content, EMPTY));
        }
    }

    /// Why the latest level failed, or else nothing.
    #[func]
    fn get_error(&self) -> GString {
        GString::from(&self.error)
    }

    /// The latest level's items and prefabs, each with its `name` and its `cell`.
    #[func]
    fn get_items(&self) -> Array<VarDictionary> {
        self.items.clone()
    }

    /// The objects of a level from Tiled or LDtk, each with its `name`, `class`, `layer`, `rect` in pixels and `properties`.
    #[func]
    fn get_objects(&self) -> Array<VarDictionary> {
        self.objects.clone()
    }

    /// Writes the sample and `recipe.toml` into a `folder` that has neither, for the command line and the workbench.
    #[func]
    fn save_sample(&mut self, folder: GString) -> Code {
        self.save(&folder).map_or_else(|error| self.fail(&error), |()| Code::OK)
    }

    /// For the editor's history: puts these cells in the target.
    #[func]
    fn _restore(&mut self, changed: PackedInt32Array, drawn: PackedInt32Array) {
        if let Ok(mut target) = self.target_map() {
            cells::unpacked(&changed)
                .into_iter()
                .for_each(|(place, content)| target.set(place, content));
        }
        self.drawn = drawn;
    }
}

#[godot_api]
impl INode for WavesmithGenerator {
    fn process(&mut self, _: f64) {
        match &self.work {
            Work::Level(..) => self.advance_level(),
            Work::Stopped => {}
            _ if Engine::singleton().is_editor_hint() => {}
            _ => self.advance_world(),
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        let latest =
            self.warnings.iter().chain([&self.error]).filter(|text| !text.is_empty()).cloned();
        let texts: Vec<String> =
            self.check().map_or_else(|fault| vec![fault.to_string()], |()| latest.collect());
        texts.iter().map(GString::from).collect()
    }

    /// Scripts may give a node by its path, a file as the sample, and a size in three dimensions.
    fn on_set(&mut self, property: StringName, value: Variant) -> bool {
        if Engine::singleton().is_editor_hint() {
            self.base_mut().call_deferred("update_configuration_warnings", &[]);
        }
        let name = property.to_string();
        self.paths.remove(&name);
        match (name.as_str(), value.get_type()) {
            ("sample" | "target" | "follow", VariantType::NODE_PATH) => {
                _ = self.paths.insert(name, value.to())
            }
            ("sample", VariantType::STRING) => (self.sample, self.file) = (None, value.to()),
            ("size", VariantType::VECTOR3I) => {
                let Vector3i { x, y, z } = value.to();
                (self.size, self.floors) = (Vector2i::new(x, z), y);
            }
            _ => return false,
        }
        true
    }
}
