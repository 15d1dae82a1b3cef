//! Kits of 3D models, one for each tile. In a model y is up, x runs east and z south.

pub(crate) mod glb;
mod gltf;
mod model;
mod obj;
mod profile;
mod proposal;
mod sampling;
pub(crate) mod voxels;

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use toml::Spanned;
use wavesmith_files::{Document, Files, InputError, extension};
use wavesmith_grid::{Grid, Transform};
use wavesmith_solver::Tile;

pub(crate) use model::Model;
use model::{IDENTITY, Matrix, product};
pub use proposal::MeshProposal;

/// The models of a tileset, each scaled and moved so that its cell starts at the origin and is one unit wide.
#[derive(Clone, Debug)]
pub struct Meshes {
    models: HashMap<PathBuf, Arc<Model>>,
    /// By tile, as far as any has a model: which, and how it is turned.
    tiles: Vec<Option<(Arc<Model>, Transform)>>,
    /// Of a floor.
    pub(crate) height: f32,
}

impl Meshes {
    /// Reads the files that a tileset `names`. There are none if it names none. It may give the width and the height of its `cell`.
    pub(crate) fn named<'a>(
        document: &Document,
        names: impl Iterator<Item = &'a Spanned<String>>,
        cell: Option<&Spanned<[f32; 2]>>,
    ) -> Result<Option<Self>, InputError> {
        if let Some(cell) =
            cell.filter(|cell| !cell.get_ref().iter().all(|side| side.is_normal() && *side > 0.0))
        {
            return Err(document.error(cell.span(), "a cell's width and height are above 0"));
        }
        let paths: Vec<PathBuf> =
            names.map(|name| document.existing_file(name)).collect::<Result<_, _>>()?;
        (!paths.is_empty())
            .then(|| Self::read(document.files(), &paths, cell.map(|cell| *cell.get_ref())))
            .transpose()
    }

    /// Where a cell lies is told by the median of the models, since trees and roofs overhang it.
    fn read(files: &Files, paths: &[PathBuf], cell: Option<[f32; 2]>) -> Result<Self, InputError> {
        let mut models = HashMap::new();
        for path in paths {
            if !models.contains_key(path) {
                models.insert(path.clone(), read_model(files, path)?);
            }
        }
        let bounds: Vec<[[f32; 3]; 2]> = models.values().filter_map(Model::bounds).collect();
        let median = |of: &dyn Fn(&[[f32; 3]; 2]) -> f32| {
            let mut values: Vec<f32> = bounds.iter().map(of).collect();
            values.sort_by(f32::total_cmp);
            values.get(values.len() / 2).copied().unwrap_or(0.0)
        };
        let usual = median(&|[low, high]| (high[0] - low[0]).max(high[2] - low[2]));
        let [width, height] = cell.unwrap_or([if usual.is_normal() { usual } else { 1.0 }; 2]);
        // Along each axis, artists put the origin in the middle of a cell or on one of its sides.
        let start =
            |middle: f32, side: f32| (2.0 * middle / side).round() / 2.0 * side - side / 2.0;
        let [x, z] =
            [0, 2].map(|axis| start(median(&|[low, high]| low[axis].midpoint(high[axis])), width));
        let y = (2.0 * median(&|[low, _]| low[1]) / height).round().min(0.0) / 2.0 * height;
        let scale = 1.0 / width;
        let fit = [
            [scale, 0.0, 0.0],
            [0.0, scale, 0.0],
            [0.0, 0.0, scale],
            [x, y, z].map(|start| -start * scale),
        ];
        let models = models.into_iter().map(|(path, model)| (path, Arc::new(model.moved(&fit))));
        Ok(Self { models: models.collect(), tiles: Vec::new(), height: height / width })
    }

    /// The model that a tile has, if it `name`s one.
    pub(crate) fn of(
        &self,
        document: &Document,
        name: Option<&Spanned<String>>,
    ) -> Option<Arc<Model>> {
        self.models.get(&document.existing_file(name?).ok()?).cloned()
    }

    /// Gives the next tile any `model`, placed so.
    pub(crate) fn add(&mut self, model: Option<Arc<Model>>, placement: Transform) {
        self.tiles.push(model.map(|model| (model, placement)));
    }

    pub(crate) fn tile(&self, tile: Tile) -> Option<(Arc<Model>, Transform)> {
        self.tiles.get(tile as usize)?.clone()
    }

    /// Every file that they were read from.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let mut files: Vec<PathBuf> =
            self.models.values().flat_map(|model| model.files.clone()).collect();
        files.sort();
        files.dedup();
        files
    }

    /// Whether a level of so many `cells` can be written. The error is the cause to give.
    pub fn check_glb(&self, cells: usize) -> Result<(), String> {
        glb::check_cells(cells)
    }

    /// A flat `level` as a binary glTF file. The error is the cause to give.
    pub fn to_glb(&self, level: &Grid<Tile>) -> Result<Vec<u8>, String> {
        glb::encode(level, 1, self.height, |tile| self.tile(tile))
    }
}

/// Whether `path` is named as a model is.
fn is_model(path: &Path) -> bool {
    ["glb", "gltf", "obj"].contains(&extension(path).as_str())
}

fn read_model(files: &Files, path: &Path) -> Result<Model, InputError> {
    match extension(path).as_str() {
        "glb" | "gltf" => gltf::read(files, path),
        "obj" => obj::read(files, path),
        _ => Err(InputError::new(path, "a mesh is a .glb, a .gltf or an .obj file")),
    }
}

/// Turns a cell as `placement` turns a picture of it from above.
fn turning(placement: Transform) -> Matrix {
    const QUARTER: Matrix = [[0.0, 0.0, -1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
    const MIRROR: Matrix = [[-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]];
    let steps = std::iter::repeat_n(QUARTER, placement.quarter_turns())
        .chain(placement.is_mirrored().then_some(MIRROR));
    steps.fold(IDENTITY, |before, step| product(&step, &before))
}
