//! Turns the node's properties into a request.

use std::path::{Path, PathBuf};

use godot::{classes::ProjectSettings, prelude::*};
use toml_edit::{Array as List, Value};
use wavesmith::{Error, Files, InputError, Output, Outputs, Recipe};

use super::WavesmithGenerator;
use crate::{
    atlas::named_tiles,
    cells::{self, Cells, Map},
    lattice::Lattice,
    legend::{Legend, Level},
    recipe::RecipeText,
    request::{Inputs, Request, from_godot, project_files},
    resources::Frame,
    sample::{File, Sample, item_names},
    stream::Stream,
    task::Task,
};

/// What the node's own text is called in messages.
const OWN_RECIPE: &str = "the node's recipe";
const SKETCH: &str = "wavesmith-sketch.txt";
const USUAL_CHUNK: Vector2i = Vector2i::new(32, 32);

impl WavesmithGenerator {
    /// The level goes round all that the target has, or round all but the node's own cells if it `replaces` those.
    pub(super) fn task(&self, replaces: bool) -> Result<Task<Level>, Error> {
        let mut request = self.request(self.size)?;
        request.kept = self.target_map()?.cells();
        if replaces {
            let own = cells::unpacked(&self.drawn);
            request.kept.retain(|place, content| own.get(place) != Some(content));
        }
        Task::start(move |signals| request.make(|done| signals.keep_going(done)))
    }

    pub(super) fn stream(&self) -> Result<Stream, Error> {
        let size = if self.size == Vector2i::ZERO { USUAL_CHUNK } else { self.size };
        let mut request = self.request(size)?;
        request.inputs.recipe.set("level", "at", List::from_iter([0, 0]));
        Stream::start(request, size.to_array())
    }

    /// The files of the project that it reads.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let recipe = self.inputs(self.size).and_then(|(inputs, _)| inputs.recipe());
        let own = (!self.file.is_empty()).then(|| from_godot(&self.file));
        recipe.iter().flat_map(crate::export::files_of).chain(own).collect()
    }

    pub(super) fn save(&self, folder: &GString) -> Result<(), Error> {
        let folder = PathBuf::from(ProjectSettings::singleton().globalize_path(folder).to_string());
        let (inputs, _) = self.inputs(self.size)?;
        let files = inputs.encoded().chain([("recipe.toml", inputs.recipe.text().into())]);
        Outputs::new(&Files::on_disk())
            .write(files.map(|(name, bytes)| (Output::to_edit(folder.join(name)), bytes)).collect())
            .map(drop)
    }

    /// What can be seen to be wrong without reading or changing anything.
    pub(super) fn check(&self) -> Result<(), InputError> {
        RecipeText::parse(Path::new(OWN_RECIPE), &self.recipe.to_string())?;
        let lack = match (self.sample_map()?, self.file.is_empty()) {
            (None, true) if self.recipe.is_empty() => "it needs a sample or a file",
            (Some(_), false) if !self.file.ends_with(".toml") => {
                "it has both a sample and a file; clear one"
            }
            _ if self.node("target", &self.target).is_none() => "it needs a target",
            _ if self.size != Vector2i::ZERO && self.size.x.min(self.size.y) < 1 => {
                "its size must be at least 1x1, or 0x0 for the usual one"
            }
            _ => return Ok(()),
        };
        Err(self.fault(lack))
    }

    pub(super) fn target_map(&self) -> Result<Map, InputError> {
        let node =
            self.node("target", &self.target).ok_or_else(|| self.fault("it needs a target"))?;
        let map = match self.sample_map()? {
            Some(sample) => sample.counterpart(&node),
            None => Map::under(&node, None)
                .ok_or("its target must be or hold a TileMapLayer or a GridMap"),
        };
        map.map_err(|cause| self.fault(cause))
    }

    /// The node of the `property` that has this `value`, if that still exists.
    pub(super) fn node(&self, property: &str, value: &Option<Gd<Node>>) -> Option<Gd<Node>> {
        match self.paths.get(property) {
            Some(path) => self.base().get_node_or_null(path),
            None => value.as_ref().filter(|node| node.is_instance_valid()).cloned(),
        }
    }

    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> InputError {
        let name = self.base().get_name().to_string();
        InputError::new(if name.is_empty() { "WavesmithGenerator" } else { &name }, cause)
    }

    fn sample_map(&self) -> Result<Option<Map>, InputError> {
        let Some(node) = self.node("sample", &self.sample) else { return Ok(None) };
        let map = Map::under(&node, self.node("target", &self.target).as_ref());
        map.map(Some)
            .ok_or_else(|| self.fault("its sample must be or hold a TileMapLayer or a GridMap"))
    }

    fn request(&self, size: Vector2i) -> Result<Request, InputError> {
        self.check()?;
        let (inputs, legend) = self.inputs(size)?;
        let legend = match (legend, self.target_map()?) {
            (Some(legend), _) => legend,
            (None, Map::Grid(grid)) => {
                Legend::Items(item_names(&grid).map_err(|cause| self.fault(cause))?)
            }
            (None, layers) => {
                let set = layers.tile_set();
                let (names, source) = set
                    .map(|set| (named_tiles(&set), set.get_next_source_id()))
                    .unwrap_or_default();
                Legend::Tiles(names, source)
            }
        };
        Ok(Request { inputs, legend, kept: Cells::new(), seed: self.seed as u64 })
    }

    /// With the legend of any sample in the scene.
    fn inputs(&self, size: Vector2i) -> Result<(Inputs, Option<Legend>), InputError> {
        let mut recipe = self.written_recipe()?;
        let map = self.sample_map()?;
        let turns = self.turns(&mut recipe, matches!(map, Some(Map::Grid(_))))?;
        let sample = map
            .as_ref()
            .map(|map| Sample::of(map, turns))
            .transpose()
            .map_err(|cause| self.fault(cause))?;
        let floors = Some(self.floors)
            .filter(|&floors| floors > 0)
            .or(sample.as_ref().and_then(|sample| sample.floors));
        if size != Vector2i::ZERO {
            recipe.set(
                "level",
                "size",
                List::from_iter(size.to_array().into_iter().chain(floors).map(i64::from)),
            );
        }
        let lattice =
            if let Some(Map::Layers(_, lattice)) = map { lattice } else { Lattice::default() };
        self.design(
            &mut recipe,
            &Frame { lattice, corner: sample.as_ref().map_or([0; 2], |sample| sample.corner) },
        )?;
        let mut files = Vec::new();
        if !self.sketch.is_empty() {
            recipe.set("level", "sketch", SKETCH);
            files.push((SKETCH.to_owned(), File::Text(self.sketch.to_string())));
        }
        let Some(sample) = sample else { return Ok((Inputs { recipe, files }, None)) };
        let texts = sample.files.iter().filter(|(_, file)| matches!(file, File::Text(_)));
        recipe.set("rules", "from", List::from_iter(texts.map(|(name, _)| name)));
        if let Some(padding) = sample.padding {
            let own = recipe.get("rules", "unknown").cloned();
            let mut unknown = own.map_or_else(List::new, |own| {
                own.as_array().cloned().unwrap_or_else(|| List::from_iter([own]))
            });
            unknown.push(padding);
            recipe.set("rules", "unknown", unknown);
        }
        files.extend(sample.files);
        Ok((Inputs { recipe, files }, Some(sample.legend)))
    }

    /// The node's text, over its `file` if that is a recipe.
    fn written_recipe(&self) -> Result<RecipeText, InputError> {
        let mut own = RecipeText::parse(Path::new(OWN_RECIPE), &self.recipe.to_string())?;
        if self.file.is_empty() {
            return Ok(own);
        }
        let (files, path) = (project_files(), from_godot(&self.file));
        if Recipe::document_for(&files, std::slice::from_ref(&path), OWN_RECIPE)?.path() != path {
            own.set("rules", "from", path.to_string_lossy().as_ref());
            return Ok(own);
        }
        let mut recipe = RecipeText::parse(&path, &files.structured_text(&path)?)?;
        recipe.merge(&own);
        Ok(recipe)
    }

    /// Whether a `GridMap` is to be turned. Only Godot knows its orientations, so that cannot be left to the `recipe`.
    fn turns(&self, recipe: &mut RecipeText, is_grid: bool) -> Result<bool, InputError> {
        if is_grid
            && recipe
                .get("rules", "symmetry")
                .is_some_and(|symmetry| symmetry.as_integer() != Some(1))
        {
            return Err(self.fault(
                "a GridMap's meshes cannot be mirrored, so use `turn` in the place of `symmetry`",
            ));
        }
        if self.turn {
            recipe.set("rules", "turn", true);
        }
        let turns = is_grid && recipe.get("rules", "turn").and_then(Value::as_bool) == Some(true);
        if turns {
            recipe.remove("rules", "turn");
        }
        Ok(turns)
    }

    fn design(&self, recipe: &mut RecipeText, frame: &Frame) -> Result<(), InputError> {
        for constraint in self.constraints.iter_shared().flatten() {
            recipe.push(
                "constraint",
                constraint.bind().table(frame).map_err(|cause| self.fault(cause))?,
            );
        }
        self.zones
            .iter_shared()
            .flatten()
            .for_each(|zone| recipe.push("zone", zone.bind().table(frame)));
        self.prefabs
            .iter_shared()
            .flatten()
            .for_each(|prefab| recipe.push("prefab", prefab.bind().table(frame)));
        Ok(())
    }
}
