//! Reads a project and its levels.

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
};

use serde::Deserialize;
use serde_json::{Value, json};
use wavesmith_draw::{MAX_PIXELS, Picture};
use wavesmith_files::{
    Files, InputError, extension,
    limits::{MAX_CELLS, MAX_TILES, check_size, too_many_tiles},
    wording,
};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Tile;

use crate::{
    LdtkFile, LdtkProject, Mark,
    entities::Entity,
    model::{LayerInstance, Level, Project, items, items_mut, update},
    paths,
};

const MAX_LAYERS: usize = 256;
/// A cell is at most so many of the coarsest layer's wide.
const MAX_COARSE_CELLS: usize = 4;

/// A level, with the world that it is in.
struct Sample {
    world: usize,
    json: Value,
    level: Level,
    file: PathBuf,
}

impl LdtkFile {
    /// Reads the project at `path`, with the levels of these `names`, or all if there are none.
    pub fn read_from(files: &Files, path: &Path, names: &[String]) -> Result<Self, InputError> {
        let text = files.structured_text(path)?;
        let mut json: Value =
            serde_json::from_str(&text).map_err(|error| InputError::from_json(path, &error))?;
        check_version(path, &json)?;
        let Project { defs } =
            serde_json::from_str(&text).map_err(|error| InputError::from_json(path, &error))?;
        if defs.layers.len() > MAX_LAYERS {
            return Err(InputError::new(
                path,
                format!("it has more than the limit of {MAX_LAYERS} layers"),
            ));
        }
        let (mut samples, mut read) = samples(files, path, &json, names)?;
        let folder = files.real_folder(path);
        for json in samples.iter().map(|sample| &sample.json).chain([&json]) {
            paths::rewrite(&mut json.clone(), &folder, &|file| {
                files.refer(&file).display().to_string()
            });
        }
        let mut left_out = Vec::new();
        samples.retain(|sample| sample.level.layer_instances.iter().any(is_painted));
        let first = samples.first().ok_or_else(|| {
            InputError::new(path, "no level has an IntGrid value or a tile to learn from")
        })?;
        keep_only_world(&mut json, first.world);
        let mut project = LdtkProject {
            blank: blank(first, &defs.layers.iter().map(|layer| layer.uid).collect::<Vec<i64>>())?,
            json,
            defs,
            cell: 1,
            stacks: Vec::new(),
            entities: Vec::new(),
            samples: 0,
            images: Ok(HashMap::new()),
            folder,
            files: files.emptied(),
        };
        samples.retain(|sample| {
            let is_other = |layer: &LayerInstance| {
                let ours = project
                    .layer(Some(layer.layer_def_uid))
                    .and_then(|layer| project.tileset_of(layer));
                !layer.grid_tiles.is_empty() && layer.tileset != ours.map(|tileset| tileset.uid)
            };
            let differs = sample.level.layer_instances.iter().any(is_other);
            left_out.extend(differs.then(|| {
                format!(
                    "the level `{}`, which has other tilesets than the first",
                    sample.level.identifier
                )
            }));
            !differs
        });
        left_out.extend(
            samples
                .iter()
                .any(|sample| sample.json["bgRelPath"].is_string())
                .then(|| "background images".to_owned()),
        );
        project.cell = project.cell_size(path, &samples)?;
        let levels = project.learn(path, &samples)?;
        project.samples = levels.len();
        project.images = project.read_images(files);
        read.extend(
            project
                .defs
                .tilesets
                .iter()
                .filter_map(|tileset| Some(project.folder.join(tileset.rel_path.as_ref()?))),
        );
        let left_out = (!left_out.is_empty()).then(|| {
            InputError::new(path, format!("these are left out: {}", left_out.join("; ")))
                .to_string()
        });
        let undrawn = project
            .images
            .as_ref()
            .err()
            .map(|error| format!("{error}, so there can be no picture"));
        Ok(Self {
            palette: project.palette(),
            project,
            levels,
            files: read,
            warnings: left_out.into_iter().chain(undrawn).collect(),
        })
    }
}

fn check_version(path: &Path, json: &Value) -> Result<(), InputError> {
    let cause = match json["jsonVersion"].as_str() {
        Some(version) if version.starts_with("0.") => {
            format!("it is from LDtk {version}; save it once in LDtk 1.0 or later")
        }
        Some(_) => return Ok(()),
        None if json["layerInstances"].is_array() => {
            "it is one level of a project; give the .ldtk file, and --level to pick this one"
                .to_owned()
        }
        None => "it is not an LDtk project: it has no `jsonVersion`".to_owned(),
    };
    Err(InputError::new(path, cause))
}

/// The levels of all worlds, and the files that they are in.
fn samples(
    files: &Files,
    path: &Path,
    json: &Value,
    names: &[String],
) -> Result<(Vec<Sample>, Vec<PathBuf>), InputError> {
    let worlds = if items(&json["worlds"]).is_empty() {
        std::slice::from_ref(json)
    } else {
        items(&json["worlds"])
    };
    let all = || {
        worlds.iter().enumerate().flat_map(|(world, json)| {
            items(&json["levels"]).iter().map(move |level| (world, level))
        })
    };
    let known = || all().filter_map(|(_, level)| level["identifier"].as_str());
    if let Some(name) = names.iter().find(|&name| known().all(|known| known != name)) {
        return Err(InputError::new(path, InputError::unknown_name("level", name, known())));
    }
    let mut read = vec![path.to_owned()];
    let mut samples = Vec::new();
    for (world, stub) in all() {
        let own_file =
            stub["externalRelPath"].as_str().filter(|_| stub["layerInstances"].is_null());
        let own_file = own_file.map(|name| path.with_file_name("").join(name.replace('\\', "/")));
        read.extend(own_file.clone());
        if !names.is_empty() && !names.iter().any(|name| stub["identifier"] == *name) {
            continue;
        }
        let json = match &own_file {
            Some(file) if !files.is_file(file) => {
                return Err(InputError::new(
                    path,
                    format!("there is no level file `{}`", file.display()),
                ));
            }
            Some(file) => serde_json::from_str(&files.structured_text(file)?)
                .map_err(|error| InputError::from_json(file, &error))?,
            None => stub.clone(),
        };
        let file = own_file.unwrap_or_else(|| path.to_owned());
        let level = Level::deserialize(&json).map_err(|error| {
            InputError::new(
                &file,
                format!("in the level {}: {}", stub["identifier"], wording::of_json(&error)),
            )
        })?;
        samples.push(Sample { world, json, level, file });
    }
    Ok((samples, read))
}

fn is_painted(layer: &LayerInstance) -> bool {
    !layer.grid_tiles.is_empty() || layer.int_grid_csv.iter().any(|&value| value > 0)
}

fn keep_only_world(project: &mut Value, world: usize) {
    let mut worlds: Vec<Value> =
        items_mut(project, "worlds").get_mut(world).map(Value::take).into_iter().collect();
    worlds.iter_mut().for_each(|world| update(world, json!({ "levels": [] })));
    update(project, json!({ "levels": [], "worlds": worlds }));
}

/// The `sample` with nothing in its layers, which are those with these `uids`.
fn blank(sample: &Sample, uids: &[i64]) -> Result<Value, InputError> {
    let emptied = |&uid: &i64| {
        let layer =
            items(&sample.json["layerInstances"]).iter().find(|layer| layer["layerDefUid"] == uid);
        let mut layer = layer
            .cloned()
            .ok_or_else(|| sample.error(format!("it lacks the layer with the uid {uid}")))?;
        update(
            &mut layer,
            json!({ "intGridCsv": [], "autoLayerTiles": [], "gridTiles": [], "entityInstances": [] }),
        );
        layer.as_object_mut().map(|keys| keys.shift_remove("intGrid"));
        Ok(layer)
    };
    let layers: Vec<Value> = uids.iter().map(emptied).collect::<Result<_, InputError>>()?;
    let mut level = sample.json.clone();
    update(
        &mut level,
        json!({ "layerInstances": layers, "bgRelPath": null, "bgPos": null, "__bgPos": null }),
    );
    Ok(level)
}

impl Sample {
    fn error(&self, cause: impl std::fmt::Display) -> InputError {
        InputError::new(&self.file, format!("in the level `{}`: {cause}", self.level.identifier))
    }
}

impl LdtkProject {
    /// The least that holds whole cells of each layer with anything painted in it.
    fn cell_size(&self, path: &Path, samples: &[Sample]) -> Result<usize, InputError> {
        let painted = samples
            .iter()
            .flat_map(|sample| &sample.level.layer_instances)
            .filter(|layer| is_painted(layer));
        let layers = painted
            .filter_map(|layer| Some(&self.defs.layers[self.layer(Some(layer.layer_def_uid))?]));
        let coarsest = layers
            .clone()
            .max_by_key(|layer| layer.grid())
            .ok_or_else(|| InputError::new(path, "no level can be learned from"))?;
        let mut sizes = (1..=MAX_COARSE_CELLS).map(|cells| cells * coarsest.grid());
        sizes.find(|size| layers.clone().all(|layer| size % layer.grid() == 0)).ok_or_else(|| {
            let grids: BTreeSet<String> = layers
                .map(|layer| format!("`{}` has {}", layer.identifier, layer.grid()))
                .collect();
            let cause = format!(
                "its layers' grids have no cell in common of up to {} pixels: {}",
                MAX_COARSE_CELLS * coarsest.grid(),
                Vec::from_iter(grids).join(", ")
            );
            InputError::new(path, cause)
        })
    }

    fn learn(&mut self, path: &Path, samples: &[Sample]) -> Result<Vec<Grid<Tile>>, InputError> {
        let mut known: HashMap<Vec<Mark>, Tile> = HashMap::new();
        let mut levels: Vec<Grid<Tile>> = Vec::new();
        let mut cells = 0;
        for sample in samples {
            // A level that grew to the left or up has layers with offsets. Its cells begin where the coarsest layer's do.
            let painted = sample.level.layer_instances.iter().filter(|layer| is_painted(layer));
            let coarsest = painted.max_by_key(|layer| {
                self.layer(Some(layer.layer_def_uid)).map(|place| self.defs.layers[place].grid())
            });
            let origin = coarsest.map_or([0; 2], |layer| [layer.px_offset_x, layer.px_offset_y]);
            let [width, height] =
                [(sample.level.px_wid, origin[0]), (sample.level.px_hei, origin[1])].map(
                    |(pixels, start)| {
                        (pixels.saturating_add_signed(start.saturating_neg()) as usize)
                            .div_ceil(self.cell)
                    },
                );
            let size = Size::new(width, height);
            check_size(&sample.file, size)?;
            cells += size.area();
            if cells > MAX_CELLS {
                return Err(InputError::new(
                    path,
                    format!("its levels have more than the limit of {MAX_CELLS} cells"),
                ));
            }
            let mut stacks: HashMap<Pos, Vec<Mark>> = HashMap::new();
            for layer in &sample.level.layer_instances {
                let Some(place) = self.layer(Some(layer.layer_def_uid)) else { continue };
                let offset = [
                    layer.px_offset_x.saturating_sub(origin[0]),
                    layer.px_offset_y.saturating_sub(origin[1]),
                ];
                self.marks(place, layer, offset)
                    .for_each(|(pos, mark)| stacks.entry(pos).or_default().push(mark));
                for json in &layer.entity_instances {
                    let entity = Entity::read(self, json, (place, offset), levels.len(), size);
                    self.entities.extend(entity.map_err(|cause| sample.error(cause))?);
                }
            }
            levels.push(Grid::from_fn(size, |pos| {
                *known.entry(stacks.remove(&pos).unwrap_or_default()).or_insert_with_key(|stack| {
                    self.stacks.push(stack.clone());
                    self.stacks.len() as Tile - 1
                })
            }));
            if known.len() > MAX_TILES {
                return Err(too_many_tiles(path));
            }
        }
        Ok(levels)
    }

    /// What `instance` of the `layer` at that place holds, with the cell of each once it is moved by `offset` pixels.
    fn marks(
        &self,
        layer: usize,
        instance: &LayerInstance,
        offset: [i32; 2],
    ) -> impl Iterator<Item = (Pos, Mark)> {
        let grid = self.defs.layers[layer].grid();
        let parts = (self.cell / grid).max(1);
        let columns = instance.columns.get() as usize;
        let values = instance.int_grid_csv.iter().enumerate().filter(|&(_, &value)| value > 0);
        let values =
            values.map(move |(index, &value)| ([index % columns, index / columns], value, 0));
        let tiles = instance
            .grid_tiles
            .iter()
            .map(move |tile| (tile.px.map(|pixel| pixel as usize / grid), tile.t, tile.f % 4));
        let steps = offset.map(|pixels| (f64::from(pixels) / grid as f64).round() as isize);
        values.chain(tiles).filter_map(move |([x, y], value, flips)| {
            let (x, y) = (x.checked_add_signed(steps[0])?, y.checked_add_signed(steps[1])?);
            Some((
                Pos::new(x / parts, y / parts),
                Mark { layer, part: Pos::new(x % parts, y % parts), value, flips },
            ))
        })
    }

    /// Those that layers and entities are drawn from. LDtk's built-in icons are not in any file.
    fn read_images(&self, files: &Files) -> Result<HashMap<i64, Picture>, InputError> {
        let mut images = HashMap::new();
        let mut pixels = 0;
        for tileset in &self.defs.tilesets {
            let is_of_layer = (0..self.defs.layers.len())
                .any(|layer| self.tileset_of(layer).is_some_and(|own| own.uid == tileset.uid));
            let is_of_entity = self
                .entities
                .iter()
                .any(|entity| entity.json["__tile"]["tilesetUid"] == tileset.uid);
            let Some(name) = tileset.rel_path.as_ref().filter(|_| is_of_layer || is_of_entity)
            else {
                continue;
            };
            let path = self.folder.join(name.replace('\\', "/"));
            let image = if ["aseprite", "ase"].contains(&extension(&path).as_str()) {
                Err(InputError::new(
                    &path,
                    "Aseprite's files are not read; export it as PNG, and give the tileset that",
                ))
            } else if files.is_file(&path) {
                files.picture(&path)
            } else {
                Err(InputError::new(&path, "there is no such image"))
            };
            match image {
                Ok(image) => {
                    pixels += image.size().area();
                    if pixels > MAX_PIXELS {
                        return Err(InputError::new(
                            path,
                            format!("the tilesets have more than the limit of {MAX_PIXELS} pixels"),
                        ));
                    }
                    images.insert(tileset.uid, image);
                }
                Err(error) if is_of_layer => return Err(error),
                Err(_) => {}
            }
        }
        Ok(images)
    }
}
