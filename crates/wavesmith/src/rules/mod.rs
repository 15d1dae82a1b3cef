//! The first half of every recipe: from its input files to rules, and names and art for their tiles.

mod explain;
mod graph;
mod samples;
mod tiled;

use std::{
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use wavesmith_formats::{
    Document, GraphFile, InputError, KitFile, LatticeFile, Palette, SheetOptions, TiledTiles,
    TilesetFile, encoding_warning, extension, is_tiled, parse_colour,
};
use wavesmith_grid::{Direction, Grid, Pos};
use wavesmith_rules::{DeadEnd, LearnError, Model, Seams};
use wavesmith_solver::{Layer, State, Tile};

use crate::{Recipe, builtin, recipe::keys::value};

const DEFAULT_ITEM_WEIGHT: f64 = 0.02;

/// What kind of cells the rules are for.
#[derive(Clone, Debug)]
pub(crate) enum Ground {
    Squares,
    /// Squares with heights, inside a border ring.
    Kit(Arc<KitFile>),
    Lattice(Arc<LatticeFile>),
    /// The hexagons or offset diamonds of a Tiled map.
    Staggered(Arc<TiledTiles>),
    Graph(Arc<GraphFile>),
}

/// What was learned from a recipe's samples, or declared by its tileset.
#[derive(Clone, Debug)]
pub struct Rules {
    model: Model,
    palette: Palette,
    pub(crate) ground: Ground,
    /// The tiles of a side view's bottom row.
    pub(crate) floor: Vec<Tile>,
    /// What the tiles are in Tiled, if they are from there.
    pub(crate) tiled: Option<Arc<TiledTiles>>,
    /// Empty for a tileset.
    samples: Vec<Grid<Tile>>,
    /// The palette's last entries are this many items.
    items: usize,
    /// How the tiles' pictures meet, within `tolerance`. It is worked out when first wanted.
    seams: OnceLock<Result<Seams, LearnError>>,
    tolerance: u8,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl Rules {
    /// Reads the files under the recipe's `[rules]`.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        let (inputs, from) = (recipe.inputs()?, recipe.keys.rules.from.as_ref());
        let is_tileset = |path: &PathBuf| matches!(extension(path).as_str(), "xml" | "toml");
        let mut rules = match &inputs[..] {
            _ if graph::is_wanted(recipe, &inputs) => graph::read(recipe, inputs)?,
            [] => {
                return Err(
                    recipe.error(from, "`from` under [rules] must name samples or a tileset")
                );
            }
            [kit]
                if extension(kit) == "toml"
                    && Document::read(kit)?.parse::<toml::Table>()?.contains_key("module") =>
            {
                Self::from_kit(recipe, KitFile::read(kit)?)?
            }
            [sheet] if recipe.keys.rules.tile_size.is_some() => Self::from_sheet(recipe, sheet)?,
            _ if recipe.keys.rules.tile_size.is_some() => {
                return Err(recipe.error(from, "a sheet must be the only input"));
            }
            _ if inputs.iter().any(|path| is_tiled(path)) => {
                match inputs.iter().find(|path| !is_tiled(path)) {
                    Some(other) => {
                        return Err(InputError::new(
                            other,
                            "it cannot be learned together with Tiled's maps",
                        ));
                    }
                    None => tiled::read(recipe, &inputs)?,
                }
            }
            [tileset] if is_tileset(tileset) => Self::from_tileset(recipe, tileset)?,
            _ if inputs.iter().any(is_tileset) => {
                return Err(recipe.error(from, "a tileset or a recipe must be the only input"));
            }
            _ => samples::learn(recipe, inputs)?,
        };
        rules.files.push(recipe.document.path().to_owned());
        rules.warnings.extend(rules.files.iter().filter_map(|file| encoding_warning(file)));
        rules.forbid(recipe)?;
        rules.add_items(recipe)?;
        rules.paint(recipe)?;
        if rules.samples.is_empty()
            && !matches!(rules.ground, Ground::Kit(_))
            && recipe.keys.rules.tile_size.is_none()
        {
            rules.warnings.extend(rules.dead_tiles());
        }
        Ok(rules)
    }

    /// The rules themselves.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The names and art of the tiles.
    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    /// The samples that were learned from, if any were.
    pub fn samples(&self) -> &[Grid<Tile>] {
        &self.samples
    }

    /// The recipe and every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What looks like a mistake in them.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The tiles that `name` means, or an error at `span`.
    pub(crate) fn select(
        &self,
        recipe: &Recipe,
        name: &str,
        span: std::ops::Range<usize>,
    ) -> Result<Vec<Tile>, InputError> {
        self.palette.select(name).map_err(|cause| recipe.document.error(span, cause))
    }

    pub(crate) fn built_in_kit(recipe: &Recipe) -> Result<Self, InputError> {
        let rules = Self::from_kit(recipe, builtin::read("kit.toml", KitFile::read)?)?;
        Ok(Self { files: vec![recipe.document.path().to_owned()], ..rules })
    }

    fn from_kit(recipe: &Recipe, kit: KitFile) -> Result<Self, InputError> {
        if let Some(item) = recipe.keys.item.first() {
            return Err(recipe.error(Some(&item.name), "a kit has no items; make this a module"));
        }
        let (model, palette, files) =
            (Model::tiled(kit.kit().rules().clone()), kit.palette().clone(), kit.files().to_vec());
        Ok(Self::of(model, palette, Ground::Kit(Arc::new(kit)), files))
    }

    pub(crate) fn seams(&self) -> Result<&Seams, &LearnError> {
        self.seams
            .get_or_init(|| {
                Seams::new(&self.palette.arts()[..self.first_item() as usize], self.tolerance)
            })
            .as_ref()
    }

    fn from_sheet(recipe: &Recipe, path: &Path) -> Result<Self, InputError> {
        let keys = &recipe.keys.rules;
        let mut options = SheetOptions::new(keys.tile_size.map_or(0, |size| size.get().into()));
        (options.margin, options.spacing, options.turns) =
            (keys.margin.into(), keys.spacing.into(), keys.turn);
        options.tolerance = keys.tolerance.unwrap_or(options.tolerance);
        options.similarity = value(&keys.similarity).unwrap_or(options.similarity);
        options.upright = keys.upright.iter().map(|&[x, y]| Pos::new(x, y)).collect();
        if !(0.0..=1.0).contains(&options.similarity) {
            return Err(recipe.error(keys.similarity.as_ref(), "a similarity is from 0 to 1"));
        }
        Ok(Self {
            tolerance: options.tolerance,
            ..Self::of_squares(TilesetFile::from_sheet(path, &options)?)
        })
    }

    fn of_squares(TilesetFile { rules, palette, floor, files, warnings, .. }: TilesetFile) -> Self {
        Self { floor, warnings, ..Self::of(Model::tiled(rules), palette, Ground::Squares, files) }
    }

    fn of(model: Model, palette: Palette, ground: Ground, files: Vec<PathBuf>) -> Self {
        Self {
            model,
            palette,
            ground,
            floor: Vec::new(),
            tiled: None,
            samples: Vec::new(),
            items: 0,
            seams: OnceLock::new(),
            tolerance: 0,
            files,
            warnings: Vec::new(),
        }
    }

    fn from_tileset(recipe: &Recipe, path: &Path) -> Result<Self, InputError> {
        let subset = &recipe.keys.rules.subset;
        let lattice = (extension(path) == "toml").then(|| LatticeFile::read(path)).transpose()?;
        let mut rules = match lattice.flatten() {
            Some(_) if subset.is_some() => {
                return Err(recipe.error(subset.as_ref(), "only a tileset of squares has subsets"));
            }
            Some(file) => {
                let (model, palette, files) =
                    (Model::tiled(file.rules.clone()), file.palette.clone(), file.files.clone());
                Self::of(model, palette, Ground::Lattice(Arc::new(file)), files)
            }
            None => Self::of_squares(TilesetFile::read(path, value(subset).as_deref())?),
        };
        rules.warnings.extend(samples::ignored_keys(recipe));
        Ok(rules)
    }

    /// The states that fit only near an edge. Only a square grid's rules are examined.
    pub(crate) fn dead_ends(&self) -> Vec<DeadEnd> {
        if matches!(self.ground, Ground::Squares) { self.model.dead_ends() } else { Vec::new() }
    }

    /// The number in the palette of the first item.
    pub(crate) fn first_item(&self) -> Tile {
        (self.palette.count() - self.items) as Tile
    }

    /// A layer over `tiles` that shows the items, and a number past the palette's end for none.
    pub(crate) fn item_layer(&self, tiles: &Layer) -> Option<Layer> {
        let none = self.palette.count() as Tile;
        let item = |state: State| {
            self.model.item(state).map_or(none, |item| self.first_item() + item as Tile)
        };
        (self.items > 0).then(|| tiles.relabelled(item, none))
    }

    fn add_items(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let (mut items, tiles) = (Vec::new(), self.palette.count());
        for keys in &recipe.keys.item {
            let on = keys
                .on
                .get_ref()
                .as_slice()
                .iter()
                .map(|name| self.select(recipe, name, keys.on.span()));
            let weight = value(&keys.weight).unwrap_or(DEFAULT_ITEM_WEIGHT);
            if !(weight.is_finite() && weight >= 0.0) {
                return Err(
                    recipe.error(keys.weight.as_ref(), "a weight is a finite number, 0 or more")
                );
            }
            items.push((weight, on.collect::<Result<Vec<_>, _>>()?.concat()));
        }
        for keys in &recipe.keys.item {
            let name = keys.name.get_ref();
            let glyph = keys.glyph.or(name.chars().next()).unwrap_or('?');
            if self.palette.select(name).is_ok() || self.palette.select(&glyph.to_string()).is_ok()
            {
                return Err(recipe.error(
                    Some(&keys.name),
                    format!("the name `{name}` or its `glyph` {glyph:?} is taken"),
                ));
            }
            let tile = self.palette.intern(name);
            self.palette.set_glyph(tile, glyph);
        }
        self.items = self.palette.count() - tiles;
        if items.is_empty() {
            return Ok(());
        }
        self.model.add_items(&items).map_err(|error| InputError::new(recipe.document.path(), error))
    }

    fn paint(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        for (name, text) in &recipe.keys.legend {
            let colour = parse_colour(text.get_ref())
                .ok_or_else(|| recipe.error(Some(text), "a colour is written \"#rrggbb\""))?;
            for tile in self.select(recipe, name, text.span())? {
                self.palette.set_colour(tile, colour);
            }
        }
        Ok(())
    }

    fn forbid(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let mut pairs = std::collections::BTreeSet::new();
        for keys in &recipe.keys.rules.forbid {
            let [first, second] =
                keys.pair.each_ref().map(|name| self.select(recipe, name.get_ref(), name.span()));
            let (first, second) = (first?, second?);
            for side in Direction::ALL
                .into_iter()
                .filter(|&side| keys.side.is_none_or(|only| side == only.into()))
            {
                for (&a, &b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
                    pairs.extend([(a, side, b), (b, side.opposite(), a)]);
                }
            }
        }
        if pairs.is_empty() {
            return Ok(());
        }
        if !matches!(self.ground, Ground::Squares) {
            return Err(recipe.error(
                Some(&recipe.keys.rules.forbid[0].pair[0]),
                "`forbid` needs a square grid",
            ));
        }
        self.model
            .forbid(|a, side, b| pairs.contains(&(a, side, b)))
            .map_err(|error| InputError::new(recipe.document.path(), error))
    }
}
