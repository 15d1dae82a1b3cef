//! Which of Godot's cells a level's tiles are.

use std::collections::HashMap;

use wavesmith::{GenerateJob, Generated, InputError, SceneObject};
use wavesmith_files::{LevelFile, Palette};
use wavesmith_grid::{Grid, Pos, Size};

use crate::{
    atlas::Atlas,
    cells::{Cells, Content, Place},
    sample::TiledMap,
};

/// The name of a `GridMap`'s empty cells.
pub(crate) const AIR: &str = "air";
const UNKNOWN: &str = "?";

pub(crate) enum Legend {
    /// By the numbers of a sample's layers.
    Tiled(Box<TiledMap>),
    /// A `TileSet`'s tiles by name, and the ID for a new source with those that it lacks.
    Tiles(HashMap<String, Content>, i32),
    /// A `MeshLibrary`'s items by name.
    Items(HashMap<String, Content>),
}

/// A level, or a chunk of a world, in Godot's terms.
pub(crate) struct Level {
    pub(crate) cells: Vec<(Place, Content)>,
    /// Tiles that the target needs first.
    pub(crate) atlas: Option<Atlas>,
    pub(crate) items: Vec<(String, Place)>,
    pub(crate) objects: Vec<SceneObject>,
    pub(crate) warnings: Vec<String>,
}

impl Legend {
    /// The name and the text of a file to `paint` with, if `job` knows any of the `kept` cells that lie in its level.
    pub(crate) fn paint(&self, job: &GenerateJob, kept: &Cells) -> Option<(&'static str, String)> {
        let geometry = job.geometry();
        let contents = match self {
            Self::Tiled(map) => {
                return Some(("wavesmith-target.tmj", map.painted(kept, geometry.size())?));
            }
            Self::Tiles(contents, _) | Self::Items(contents) => contents,
        };
        let names: HashMap<Content, &str> = names(job.rules().palette())
            .filter_map(|name| Some((*contents.get(name)?, name)))
            .collect();
        let mut has_paint = false;
        let level = named_level(geometry.size(), geometry.extent().get(2).copied(), |place| {
            let name = kept.get(&place).and_then(|content| names.get(content).copied());
            has_paint |= name.is_some();
            name.unwrap_or(UNKNOWN).to_owned()
        });
        has_paint.then_some(("wavesmith-target.json", level))
    }

    /// Gives each tile of `job` a cell, where that can be done. It returns any atlas that this takes.
    pub(crate) fn complete(
        &mut self,
        job: &GenerateJob,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Atlas>, InputError> {
        let fault = |cause: String| InputError::new("the target", cause);
        let palette = job.rules().palette();
        let lacked = |contents: &HashMap<String, Content>| -> Vec<u32> {
            let is_lacked = |name: &str| !contents.contains_key(name) && !["", AIR].contains(&name);
            (0..job.rules().first_item()).filter(|&tile| is_lacked(palette.name(tile))).collect()
        };
        match self {
            Self::Tiled(_) => Ok(None),
            Self::Tiles(..) if job.geometry().extent().len() != 2 => {
                Err(fault("only a flat level fits a TileMapLayer".to_owned()))
            }
            Self::Tiles(contents, source) => {
                let tiles = lacked(contents);
                let atlas = (!tiles.is_empty()).then(|| Atlas::new(job, &tiles, *source));
                contents.extend(atlas.iter().flat_map(Atlas::contents));
                Ok(atlas)
            }
            Self::Items(contents) => {
                let mut lacked: Vec<&str> =
                    lacked(contents).into_iter().map(|tile| palette.family(tile)).collect();
                lacked.dedup();
                let lack = fault(format!("its MeshLibrary has no item for {}", lacked.join(", ")));
                if !names(palette).any(|name| contents.contains_key(name)) {
                    return Err(lack);
                }
                warnings.extend(
                    (!lacked.is_empty()).then(|| format!("{lack}, so those cells are empty")),
                );
                Ok(None)
            }
        }
    }

    pub(crate) fn read(&self, job: &GenerateJob, made: &Generated) -> Level {
        let (palette, scene) = (job.rules().palette(), job.scene(made));
        let [left, top] = made.at.unwrap_or_default().map(|at| at as i32);
        let place = |site: usize| {
            let [x, y, z] = job.geometry().coordinates(site).map(|at| at as i32);
            [left + x, top + y, z]
        };
        let mut cells = Vec::new();
        for (site, &tile) in made.level.cells().iter().enumerate() {
            let place @ [x, y, _] = place(site);
            match self {
                Self::Tiled(map) => {
                    cells.extend((0..).zip(&scene.layers).filter_map(|(z, layer)| {
                        Some(([x, y, z], map.content(layer.tiles[site])?))
                    }))
                }
                Self::Tiles(contents, _) | Self::Items(contents) => {
                    cells.extend(contents.get(palette.name(tile)).map(|&content| (place, content)));
                }
            }
        }
        let item = |&(pos, item): &(Pos, u32)| {
            (palette.name(item).to_owned(), place(made.level.size().index(pos)))
        };
        let items = made.items.iter().map(item).collect();
        Level { cells, atlas: None, items, objects: scene.objects, warnings: made.warnings.clone() }
    }
}

fn names(palette: &Palette) -> impl Iterator<Item = &str> {
    (0..palette.count() as u32).map(|tile| palette.name(tile))
}

/// The JSON of a level that has this `name` at each place.
pub(crate) fn named_level(
    floor: Size,
    depth: Option<usize>,
    mut name: impl FnMut(Place) -> String,
) -> String {
    let mut palette = Palette::default();
    let cells = Grid::from_fn(Size::new(floor.width, floor.height * depth.unwrap_or(1)), |pos| {
        palette
            .intern(&name([pos.x, pos.y % floor.height, pos.y / floor.height].map(|at| at as i32)))
    });
    let mut level = LevelFile::new(cells, names(&palette).map(str::to_owned).collect(), 0);
    level.depth = depth;
    level.to_json()
}
