//! The Tiled editor's maps and tilesets, as XML and as JSON.
//!
//! The `tiled` crate reads no JSON, writes nothing and has no limits, so this is our own. Both forms
//! become one tree, of which all that is not cells is carried over to the output as it is.

mod backdrop;
mod copies;
mod cover;
mod data;
mod draw;
mod gid;
mod json;
mod layout;
mod map;
mod names;
mod objects;
mod parts;
mod paths;
mod rectangles;
mod samples;
mod shape;
mod sprites;
mod tileset;
mod wang;
mod world;
mod write;

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
};

use wavesmith_files::{Element, Files, InputError, Palette, extension};
use wavesmith_grid::{Grid, Size, Transform};
use wavesmith_level::Geometry;
use wavesmith_rules::Prop;
use wavesmith_solver::{Ruleset, Tile};

use backdrop::Backdrop;
use cover::Covers;
use draw::Look;
use gid::Gid;
use layout::{Layout, Orientation};
use map::Map;
pub use names::{PaintedLayers, is_empty_stack};
use objects::Object;
use samples::Joined;
use sprites::Sprite;
use tileset::{Tileset, Tilesets};
pub use world::maps_in;

/// In all layers together.
const MAX_LAYER_CELLS: usize = 1 << 25;
const MAX_LAYERS: usize = 256;
const MAX_TILESETS: usize = 1024;

/// Whether the file at `path` is one of Tiled's, which may also end in `.json` or `.xml`.
pub fn is_tiled(files: &Files, path: &Path) -> bool {
    let has = |key: &str, then: char| {
        files.text(path).is_ok_and(|text| {
            text.split(key).skip(1).any(|after| after.trim_start().starts_with(then))
        })
    };
    match extension(path).as_str() {
        "tmx" | "tmj" | "tsx" | "tsj" => true,
        "json" => has("\"tilewidth\"", ':'),
        "xml" => has("tilewidth", '='),
        _ => false,
    }
}

/// Tiled maps to learn from, or a tileset with a Wang set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TiledFile {
    /// What the tiles of the palette are in Tiled.
    pub tiles: TiledTiles,
    /// One tile for each stack of Tiled's tiles.
    pub palette: Palette,
    /// The maps. There are none for a tileset.
    pub levels: Vec<Grid<Tile>>,
    /// A tileset's rules.
    pub rules: Option<Ruleset>,
    /// Every file that was read or is referred to.
    pub files: Vec<PathBuf>,
    /// What was left out.
    pub warnings: Vec<String>,
    layouts: Vec<Layout>,
    /// How many of the levels each map gives.
    turns: usize,
}

impl TiledFile {
    /// Reads maps, each under the first `symmetry` of [`Transform::ALL`], or else one tileset and its
    /// `wang_set`.
    ///
    /// # Panics
    /// If there are no `paths`.
    pub fn read_from(
        files: &Files,
        paths: &[PathBuf],
        symmetry: usize,
        wang_set: Option<&str>,
    ) -> Result<Self, InputError> {
        let first = read_tree(files, &paths[0])?;
        let mut file = match (first.name(), paths) {
            ("tileset", [_]) => Self::of_tileset(files, first, wang_set)?,
            ("tileset", _) => return Err(first.error("a tileset must be the only input")),
            _ => Self::of_maps(files, first, &paths[1..], &Transform::ALL[..symmetry.clamp(1, 8)])?,
        };
        file.files.splice(0..0, paths.iter().cloned());
        if let Err(error) = &file.tiles.sprites {
            file.warnings.push(format!("{error}, so there can be no picture"));
        }
        Ok(file)
    }

    /// The sites of `levels[level]`.
    pub fn geometry(&self, level: usize) -> Geometry {
        self.layouts[level].geometry(self.levels[level].size())
    }

    fn of_maps(
        source: &Files,
        first: Element,
        others: &[PathBuf],
        transforms: &[Transform],
    ) -> Result<Self, InputError> {
        let first = Map::read(source, first)?;
        let mut joined = Joined::starting_with(&first)?;
        let mut files = Vec::new();
        let mut left_out = Vec::new();
        let mut untyped = None;
        for map in [Ok(first)]
            .into_iter()
            .chain(others.iter().map(|path| Map::read(source, read_tree(source, path)?)))
        {
            let map = map?;
            joined.add(&map, transforms)?;
            untyped = untyped.or_else(|| map.untyped_members());
            files.extend(map.tilesets.0.iter().flat_map(Tileset::files));
            left_out.extend(
                map.left_out.iter().map(|what| (map.frame.file().to_owned(), what.clone())),
            );
        }
        let warning = left_out.first().map(|(file, _)| {
            let all: BTreeSet<&str> = left_out.iter().map(|(_, what)| what.as_str()).collect();
            InputError::new(file, format!("these are left out: {}", Vec::from_iter(all).join("; ")))
                .to_string()
        });
        let mut tiles = TiledTiles::new(
            source,
            joined.frame,
            joined.layout,
            joined.tilesets,
            joined.stacks,
            joined.objects,
        )?;
        let (layouts, mut levels): (_, Vec<_>) = joined.levels.into_iter().unzip();
        tiles.set_backdrop_apart(&mut levels);
        let warnings = warning.into_iter().chain(untyped).collect();
        let palette = Palette::default();
        let mut file = Self {
            palette,
            tiles,
            levels,
            rules: None,
            files,
            warnings,
            layouts,
            turns: transforms.len(),
        };
        file.take_as_solid(None);
        Ok(file)
    }

    /// Takes the layers and the objects' classes of these `names` as solid, or else those that say so. Each name then
    /// selects the solid tiles in the palette.
    pub fn take_as_solid(&mut self, names: Option<&[String]>) {
        let upright: Vec<_> =
            self.layouts.iter().copied().zip(&self.levels).step_by(self.turns).collect();
        self.tiles.learn_covers(&upright, names);
        self.palette = self.tiles.palette(|_| None);
    }

    fn of_tileset(
        source: &Files,
        element: Element,
        wang_set: Option<&str>,
    ) -> Result<Self, InputError> {
        let path = element.file().to_owned();
        let (orientation, sized, keys) = match element
            .child("grid")
            .filter(|grid| grid.attribute("orientation") == Some("isometric"))
        {
            Some(grid) => ("isometric", grid, ["width", "height"]),
            None => ("orthogonal", &element, ["tilewidth", "tileheight"]),
        };
        let [width, height] = keys.map(|key| sized.need::<u16>(key));
        let frame = plain_map(&path, orientation, Size::new(width?.into(), height?.into()));
        let tileset = Tileset::new(source, element, Some(source.real(&path)), 1)?;
        let wang = wang::read(&tileset, wang_set)?;
        let files = tileset.files().collect();
        let layout = Layout::read(&frame)?;
        let stacks = wang.tiles.iter().map(|&(gid, _)| vec![gid]).collect();
        let tiles =
            TiledTiles::new(source, frame, layout, Tilesets(vec![tileset]), stacks, Vec::new())?;
        let palette = tiles.palette(|tile| wang.tiles[tile as usize].1.clone());
        Ok(Self {
            tiles,
            palette,
            levels: Vec::new(),
            rules: Some(wang.rules),
            files,
            warnings: wang.warning.into_iter().collect(),
            layouts: Vec::new(),
            turns: 1,
        })
    }
}

/// What it takes to draw and to write levels of a palette's tiles as Tiled maps. Its methods panic on
/// a tile that it does not have.
#[derive(Clone, Debug)]
pub struct TiledTiles {
    /// A `<map>` with its properties, groups and tile layers, and no cells.
    frame: Element,
    layout: Layout,
    tilesets: Tilesets,
    /// Of the tile layers.
    looks: Vec<Look>,
    /// Of the object layers, each with how many tile layers are under it.
    object_looks: Vec<(usize, Look)>,
    objects: Vec<Object>,
    covers: Covers,
    backdrop: Backdrop,
    /// By tile, then layer. Layers past a stack's end are empty.
    stacks: Vec<Vec<Gid>>,
    /// A missing image spoils only pictures.
    sprites: Result<HashMap<Gid, Sprite>, InputError>,
    /// Where the files that it refers to are.
    files: Files,
}

impl TiledTiles {
    fn new(
        files: &Files,
        frame: Element,
        layout: Layout,
        tilesets: Tilesets,
        stacks: Vec<Vec<Gid>>,
        objects: Vec<Object>,
    ) -> Result<Self, InputError> {
        let (looks, object_looks) = Look::of_layers(&frame)?;
        let sprites = Ok(HashMap::new());
        let mut tiles = Self {
            looks,
            object_looks,
            objects,
            covers: Covers::default(),
            backdrop: Backdrop::default(),
            frame,
            layout,
            tilesets,
            stacks,
            sprites,
            files: files.emptied(),
        };
        tiles.cut_sprites(files);
        Ok(tiles)
    }

    fn cut_sprites(&mut self, files: &Files) {
        let figures = self.objects.iter().filter_map(|object| Some(object.figure?.gid));
        let gids = self
            .stacks
            .iter()
            .flatten()
            .copied()
            .chain(figures)
            .chain(self.backdrop.gids())
            .collect();
        self.sprites = sprites::cut(files, &gids, &self.tilesets, self.layout);
    }

    /// Leaves out the rectangles that would lie over a level's tiles. Those stay as solid as they are.
    pub fn leave_out_rectangles(&mut self) {
        self.covers.is_unwritten = true;
    }

    /// The maps' objects. Their samples are the maps as they were drawn, without turns and flips.
    pub fn props(&self) -> Vec<Prop> {
        Object::props(&self.objects, &self.covers)
    }

    /// Whether a level is drawn as rows of rectangles.
    pub fn is_orthogonal(&self) -> bool {
        self.layout.orientation == Orientation::Orthogonal
    }

    /// The sites of a level of `size`. An isometric map's are squares too.
    pub fn geometry(&self, size: Size) -> Geometry {
        self.layout.geometry(size)
    }
}

/// The root of a map or a tileset, in whichever form it is.
fn read_tree(files: &Files, path: &Path) -> Result<Element, InputError> {
    let text = files.structured_text(path)?;
    let is_json = text.trim_start().starts_with('{');
    let mut root = if is_json { json::parse(path, &text)? } else { Element::parse(path, &text)? };
    paths::anchor(files, &mut root);
    Ok(root)
}

/// A map of one layer.
fn plain_map(blamed: &Path, orientation: &str, cell: Size) -> Element {
    let map = Element::in_file(blamed, "map")
        .with("version", "")
        .with("orientation", orientation)
        .with("renderorder", "right-down");
    let layer = map.sibling("layer").with("name", "level");
    map.with("tilewidth", cell.width).with("tileheight", cell.height).holding([layer])
}

fn property<'a>(element: &'a Element, name: &str) -> Option<&'a Element> {
    element.list("properties", "property").find(|property| {
        property.attribute("name").is_some_and(|own| own.eq_ignore_ascii_case(name))
    })
}
