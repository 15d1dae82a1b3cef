//! The LDtk editor's projects: their levels as samples, and the same project with new levels.
//!
//! Only what a designer paints is learned: IntGrid values, hand-placed tiles and entities. The tiles of auto-layers
//! follow from those by the project's own rules, as they do in the editor.

mod auto_layer;
mod draw;
mod entities;
mod layers;
mod links;
mod model;
mod names;
mod paths;
mod read;
mod text;
mod write;

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use serde_json::Value;
use wavesmith_draw::Picture;
use wavesmith_files::{Files, InputError, Palette, extension};
use wavesmith_grid::{Grid, Pos};
use wavesmith_rules::Prop;
use wavesmith_solver::Tile;

use entities::Entity;
use model::{Defs, LayerType, TilesetDef};

/// Whether the file at `path` is an LDtk project, which may also end in `.json`.
pub fn is_ldtk(files: &Files, path: &Path) -> bool {
    match extension(path).as_str() {
        "ldtk" | "ldtkl" => true,
        "json" => files
            .text(path)
            .is_ok_and(|text| text.contains("\"jsonVersion\"") && text.contains("\"defs\"")),
        _ => false,
    }
}

/// A project's levels, to learn from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LdtkFile {
    /// What it takes to draw and to write more.
    pub project: LdtkProject,
    /// One tile for each thing that the layers together hold in a cell.
    pub palette: Palette,
    /// The levels that have anything in them.
    pub levels: Vec<Grid<Tile>>,
    /// Every file that was read or is referred to.
    pub files: Vec<PathBuf>,
    /// What was left out.
    pub warnings: Vec<String>,
}

/// A level to draw or to write.
#[derive(Clone, Copy, Debug)]
pub struct LdtkLevel<'a> {
    tiles: &'a Grid<Tile>,
    props: &'a [(Pos, usize)],
    seed: u64,
}

impl<'a> LdtkLevel<'a> {
    /// It has a copy of one of the project's [`props`](LdtkProject::props) at each of `props`. Its `seed` decides
    /// its IDs, and the chances of auto-layer rules.
    pub fn new(tiles: &'a Grid<Tile>, props: &'a [(Pos, usize)], seed: u64) -> Self {
        Self { tiles, props, seed }
    }
}

/// One thing that a layer holds in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Mark {
    /// The place of its layer's definition.
    layer: usize,
    /// Where in the cell it is, if the layer's grid is finer.
    part: Pos,
    /// An IntGrid value, or a tile's ID.
    value: u32,
    flips: u8,
}

/// A project without its levels. Its methods panic on a tile or a prop that it does not have.
#[derive(Clone, Debug)]
pub struct LdtkProject {
    /// With only the world of the first sample.
    json: Value,
    defs: Defs,
    /// The first sample, with nothing in its layers. They are in the order of their definitions.
    blank: Value,
    /// The pixels of a cell's side.
    cell: usize,
    /// By tile.
    stacks: Vec<Vec<Mark>>,
    entities: Vec<Entity>,
    /// How many levels it has learned from.
    samples: usize,
    /// By tileset. A missing one spoils only pictures.
    images: Result<HashMap<i64, Picture>, InputError>,
    /// What its paths are relative to.
    folder: PathBuf,
    files: Files,
}

impl LdtkProject {
    /// The entities of the samples.
    pub fn props(&self) -> Vec<Prop> {
        Entity::props(&self.entities, self, self.samples)
    }

    /// By tile: a number that tiles with the same IntGrid values share. Those are what a game collides with.
    pub fn grounds(&self) -> Vec<u32> {
        let has_values = self.stacks.iter().flatten().any(|mark| self.is_value(mark));
        let mut numbers = HashMap::new();
        let ground = |stack: &Vec<Mark>| {
            let marks: Vec<Mark> =
                stack.iter().copied().filter(|mark| self.is_value(mark) || !has_values).collect();
            let next = numbers.len() as u32;
            *numbers.entry(marks).or_insert(next)
        };
        self.stacks.iter().map(ground).collect()
    }

    /// Whether its tiles stay the same when a level is turned or flipped.
    pub fn can_turn(&self) -> bool {
        self.stacks
            .iter()
            .flatten()
            .all(|mark| self.is_value(mark) && self.defs.layers[mark.layer].grid() == self.cell)
    }

    /// Adds the tile of a place that has none to it and to its `palette`. The palette may have no items yet.
    pub fn add_empty(&mut self, palette: &mut Palette) -> Tile {
        self.stacks.push(Vec::new());
        palette.add_void()
    }

    fn is_value(&self, mark: &Mark) -> bool {
        self.defs.layers[mark.layer].kind == LayerType::IntGrid
    }

    fn layer(&self, uid: Option<i64>) -> Option<usize> {
        self.defs.layers.iter().position(|layer| Some(layer.uid) == uid)
    }

    fn tileset_of(&self, layer: usize) -> Option<&TilesetDef> {
        let uid = self.blank["layerInstances"][layer]["__tilesetDefUid"].as_i64();
        self.defs.tilesets.iter().find(|tileset| Some(tileset.uid) == uid)
    }
}
