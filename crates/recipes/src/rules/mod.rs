//! The first half of every recipe: from its input files to rules, and names and art for their tiles.

mod amendments;
mod course_props;
mod cubes;
mod doubts;
mod explain;
mod furnishing;
mod graph;
mod ldtk;
mod learning;
mod meshes;
mod pictures;
mod places;
mod prefabs;
mod rooms;
mod samples;
mod side_view;
mod sockets;
mod symmetry;
mod things;
mod tiled;
mod tilesets;
mod unasked_side_view;
mod walkable;
mod zones;

use std::{
    collections::BTreeSet,
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use wavesmith_constraints::{Axis, Layer};
use wavesmith_formats::{
    Files, GraphFile, InputError, KitFile, LatticeFile, MeshProposal, Meshes, Palette, extension,
    ldtk::{LdtkProject, is_ldtk},
    tiled::{TiledTiles, is_tiled, maps_in},
};
use wavesmith_grid::{Direction, Grid, Pos, Size, Transform};
use wavesmith_layout::{Prefab, Stamp};
use wavesmith_level::{Geometry, Shape};
use wavesmith_rules::{DeadEnd, Furnishing, LearnError, Model, Overlapping, Seams, Socket};
use wavesmith_solver::{State, Tile};

use crate::{Outputs, Recipe, recipe::DEFAULT_SIZE, templates};
pub use doubts::short_list;
pub use furnishing::Furnished;
pub use side_view::SideView;
pub use symmetry::Twinning;
pub use walkable::Sided;
pub use zones::{MOST_ZONES, Zone};

/// With its border ring.
const DEFAULT_KIT_SIZE: Size = Size::new(15, 15);

/// The kind of input, and what it has for drawing and writing levels.
#[derive(Clone, Debug)]
pub enum Medium {
    /// Tiles that the palette says all about.
    Plain,
    /// Stacks of the tiles of Tiled's layers.
    Tiled(Arc<TiledTiles>),
    /// Stacks of an LDtk project's layers.
    Ldtk(Arc<LdtkProject>),
    /// Squares with heights, inside a border ring.
    Kit(Arc<KitFile>),
    /// Hexagons or cubes.
    Lattice(Arc<LatticeFile>),
    /// The nodes of a graph.
    Graph(Arc<GraphFile>),
}

/// The samples as they were learned from.
#[derive(Clone, Debug)]
enum Views {
    /// Squares, in each turn and flip of this learner's.
    Turned(Overlapping),
    Listed(Vec<(Grid<Tile>, Geometry)>),
}

/// What was learned from a recipe's samples, or declared by its tileset.
#[derive(Clone, Debug)]
pub struct Rules {
    /// The rules themselves.
    pub model: Arc<Model>,
    palette: Palette,
    /// Of a level of the usual size.
    pub geometry: Geometry,
    /// The kind of input.
    pub medium: Medium,
    /// The models of a flat tileset, if it has any.
    pub meshes: Option<Arc<Meshes>>,
    /// If its tileset was found for a set of models.
    proposal: Option<MeshProposal>,
    /// The tiles of a side view's bottom row.
    pub floor: Vec<Tile>,
    /// Each tile that has sockets, with those on each of the [sides](Rules::sides).
    sockets: Vec<(Tile, Vec<Socket>)>,
    /// Empty for a tileset.
    samples: Vec<Grid<Tile>>,
    views: Views,
    furnishing: Arc<Furnishing>,
    side_view: Option<SideView>,
    /// The effort with which its levels are made to resemble the samples, unless the recipe says.
    pub usual_effort: f64,
    /// The tile of a masked place, if the level has a mask.
    pub void: Option<Tile>,
    /// For each axis that `mirror` flips Tiled's tiles along: the image of each.
    pub flips: Vec<(Axis, Vec<Tile>)>,
    /// The same for one step of a `rotation` that turns them.
    pub turned: Option<Vec<Tile>>,
    /// What gives objects their twins, in turn, each with how much higher the number of an object's image is than its own.
    twins: Vec<(Transform, usize)>,
    /// The symmetries under which prefabs and ways have twins, the identity first.
    pub twin_transforms: Vec<Transform>,
    /// How many of the samples each file or level gives.
    turns: usize,
    zones: Vec<Zone>,
    /// Its prefabs or its rooms, and the objects in each.
    prefabs: Vec<Prefab>,
    prefab_props: Vec<Vec<(Pos, usize)>>,
    own_props: Vec<furnishing::OwnProp>,
    /// What prefabs are cut from: all of the first sample, and Tiled's maps with their numbers as samples.
    drawn: Option<Grid<Tile>>,
    prefab_maps: Vec<(usize, Grid<Tile>)>,
    /// Each room's name, and the ways that it may lie.
    rooms: Vec<(String, Vec<Stamp>)>,
    /// The size of a level of those, unless the recipe says.
    room_size: Option<Size>,
    /// So many of the items stand for prefabs or rooms.
    labels: usize,
    /// Each tile with a side, and a tile that the recipe forbids there.
    forbidden: BTreeSet<(Tile, Direction, Tile)>,
    /// The palette's last entries are this many items.
    items: usize,
    /// How the tiles' pictures meet, within `tolerance`. It is worked out when first wanted.
    seams: OnceLock<Result<Seams, LearnError>>,
    tolerance: u8,
    /// How many different tiles the model may draw, once that is wanted.
    learned_tiles: OnceLock<usize>,
    files: Vec<PathBuf>,
    outputs: Outputs,
    /// What looks like a mistake in them.
    pub warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
}

impl Rules {
    /// Reads the files under the recipe's `[rules]`.
    pub fn new(recipe: &Recipe) -> Result<Self, InputError> {
        let recipe = &recipe.for_one_job();
        let mut rules = Self::read(recipe)?;
        rules.warn_of_unused(recipe, |key| !key.starts_with("rules."));
        Ok(rules)
    }

    /// Names the settings that nothing has used, first among its warnings.
    pub fn warn_of_unused(&mut self, recipe: &Recipe, is_for_another: impl Fn(&str) -> bool) {
        self.warnings.splice(0..0, recipe.unused(is_for_another));
    }

    /// As [`Rules::new`], for a job that goes on to use more of the recipe.
    pub fn read(recipe: &Recipe) -> Result<Self, InputError> {
        let files = recipe.files();

        let inputs: Result<Vec<Vec<PathBuf>>, InputError> =
            recipe.inputs()?.iter().map(|path| maps_in(files, path)).collect();
        let mut inputs = inputs?.concat();
        zones::add_samples(recipe, &mut inputs)?;
        let samples = inputs.clone();
        let from = recipe.keys.rules.from.read();
        let is_tileset = |path: &PathBuf| matches!(extension(path).as_str(), "xml" | "toml");
        let mut rules = match &inputs[..] {
            _ if let Some(models) = meshes::models(recipe, &inputs) => {
                meshes::read(recipe, &models)?
            }
            _ if graph::is_wanted(recipe, &inputs) => graph::read(recipe, inputs)?,
            [] => {
                return Err(
                    recipe.error(from, "`from` under [rules] must name samples or a tileset")
                );
            }
            [kit] if recipe.has_kit()? => Self::from_kit(recipe, KitFile::read_from(files, kit)?)?,
            _ if inputs.iter().any(|path| is_ldtk(files, path)) => ldtk::read(recipe, &inputs)?,
            _ if let Some(key) = recipe.keys.rules.levels.read() => {
                return Err(recipe.error(Some(key), "only an LDtk project has levels to pick from"));
            }
            _ if cubes::is_wanted(recipe, &inputs) => cubes::read(recipe, inputs)?,
            _ if pictures::is_wanted(recipe) => pictures::read(recipe, inputs)?,
            _ if let (tiled, others) =
                inputs.iter().partition::<Vec<&PathBuf>, _>(|path| is_tiled(files, path))
                && !tiled.is_empty() =>
            {
                if let Some(other) = others.first() {
                    return Err(InputError::new(
                        other,
                        "it cannot be learned together with Tiled's maps",
                    ));
                }
                tiled::read(recipe, &inputs)?
            }
            [tileset] if is_tileset(tileset) => Self::from_tileset(recipe, files, tileset)?,
            _ if inputs.iter().any(is_tileset) => {
                return Err(recipe.error(from, "a tileset or a recipe must be the only input"));
            }
            _ if let Some(tiling) = pictures::plain_tiling(recipe, &inputs) => {
                pictures::read_maps(recipe, inputs, tiling)?
            }
            _ => samples::learn(recipe, inputs)?,
        };
        rules.files.extend(recipe.inputs()?.into_iter().filter(|path| extension(path) == "world"));
        rules.files.push(recipe.document.path().to_owned());
        rules.outputs = Outputs::new(files);
        rules.find_things(recipe)?;
        rules.geometry =
            rules.geometry.clone().resized(rules.room_size.unwrap_or(rules.geometry.size()));
        let pieces = rules.read_prefabs(recipe)?;
        rules.add_flips(recipe)?;
        rules.read_zones(recipe, &samples)?;
        rules.forbid(recipe)?;
        rules.scale_shares(recipe)?;
        rules.mark_walkable(recipe)?;
        rules.add_void(recipe)?;
        rules.add_items(recipe)?;
        rules.paint(recipe)?;
        rules.warnings.extend(rules.doubts(recipe)?);
        rules.notes.extend(rules.followed_sockets(recipe));
        rules.add_prefabs(recipe, pieces)?;
        rules.list_rooms();
        rules.read_side_view(recipe)?;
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

    /// Where its [samples](Rules::samples) begin in their files. Only squares are cut down to the recipe's `area`.
    pub fn sample_corner(&self, recipe: &Recipe) -> Pos {
        recipe
            .keys
            .rules
            .area
            .get()
            .filter(|_| self.is_square())
            .map_or(Pos::default(), |area| area.0)
    }

    /// Whether its levels are square grids.
    pub fn is_square(&self) -> bool {
        self.geometry.shape() == Shape::Square
    }

    /// The recipe and every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What writes files without harm to its job's inputs.
    pub fn outputs(&self) -> &Outputs {
        &self.outputs
    }

    /// What looks like a mistake in them.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What was decided for the user, such as the size of a picture's tiles.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The samples in each turn and flip that was learned.
    pub fn views(&self) -> Vec<(Grid<Tile>, Geometry)> {
        match &self.views {
            Views::Turned(learner) => Geometry::of_views(learner, &self.samples),
            Views::Listed(views) => views.clone(),
        }
    }

    /// By tile: the weights of the states that begin with it.
    pub fn tile_weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.first_item() as usize];
        for (state, weight) in (0..).zip(self.model.rules().weights()) {
            weights[self.model.pattern(state).cells()[0] as usize] += weight;
        }
        weights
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

    /// Those of the greyblock kit that a recipe has if it names no input.
    pub fn built_in_kit(recipe: &Recipe) -> Result<Self, InputError> {
        let mut rules = Self::from_kit(
            recipe,
            KitFile::read_from(&templates::greyblock(), "kit.toml".as_ref())?,
        )?;
        rules.add_void(recipe)?;
        let files = vec![recipe.document.path().to_owned()];
        Ok(Self { files, outputs: Outputs::new(recipe.files()), ..rules })
    }

    fn from_kit(recipe: &Recipe, kit: KitFile) -> Result<Self, InputError> {
        if let Some(item) = recipe.keys.item.first() {
            return Err(recipe.error(Some(&item.name), "a kit has no items; make this a module"));
        }
        let model = Model::tiled(kit.kit().rules().clone());
        let palette = kit.palette().clone();
        let files = kit.files().to_vec();
        Ok(Self {
            geometry: Geometry::squares(DEFAULT_KIT_SIZE),
            medium: Medium::Kit(Arc::new(kit)),
            ..Self::of(model, palette, files)
        })
    }

    /// How its tiles' pictures meet.
    pub fn seams(&self) -> Result<&Seams, &LearnError> {
        self.seams
            .get_or_init(|| {
                Seams::new(&self.palette.arts()[..self.first_item() as usize], self.tolerance)
            })
            .as_ref()
    }

    /// Plain tiles on squares.
    fn of(model: Model, palette: Palette, files: Vec<PathBuf>) -> Self {
        Self {
            model: Arc::new(model),
            palette,
            geometry: Geometry::squares(DEFAULT_SIZE),
            medium: Medium::Plain,
            meshes: None,
            proposal: None,
            floor: Vec::new(),
            sockets: Vec::new(),
            samples: Vec::new(),
            views: Views::Listed(Vec::new()),
            furnishing: Arc::default(),
            side_view: None,
            usual_effort: 0.0,
            void: None,
            flips: Vec::new(),
            turned: None,
            twins: Vec::new(),
            twin_transforms: Vec::new(),
            turns: 1,
            zones: Vec::new(),
            prefabs: Vec::new(),
            prefab_props: Vec::new(),
            own_props: Vec::new(),
            drawn: None,
            prefab_maps: Vec::new(),
            rooms: Vec::new(),
            room_size: None,
            labels: 0,
            forbidden: BTreeSet::new(),
            items: 0,
            seams: OnceLock::new(),
            tolerance: 0,
            learned_tiles: OnceLock::new(),
            files,
            outputs: Outputs::new(&Files::on_disk()),
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Whether its levels are square grids of tiles, with no border ring.
    pub fn is_tile_grid(&self) -> bool {
        self.geometry.shape() == Shape::Square && !matches!(self.medium, Medium::Kit(_))
    }

    /// Whether its pictures are made of its tiles' pixels. The others are drawn to fit.
    pub fn is_drawn_in_pixels(&self) -> bool {
        matches!(self.medium, Medium::Plain | Medium::Tiled(_) | Medium::Ldtk(_))
    }

    /// The states that fit only near an edge. Only a square grid's rules are examined.
    pub(crate) fn dead_ends(&self) -> Vec<DeadEnd> {
        let mut all = if self.is_tile_grid() { self.model.dead_ends() } else { Vec::new() };
        all.retain(|dead| !self.model.loose().contains(&dead.state));
        all
    }

    /// The number in the palette of the first item. All tiles come before that.
    pub fn first_item(&self) -> Tile {
        (self.palette.count() - self.items) as Tile
    }

    /// The number of the first item that stands for a prefab or a room. Those are the last.
    pub fn first_label(&self) -> Tile {
        (self.palette.count() - self.labels) as Tile
    }

    /// Whether its levels are made of whole rooms.
    pub fn has_rooms(&self) -> bool {
        !self.rooms.is_empty()
    }

    /// Whether a `state` of `model`, which has its tiles and items, shows one of `these`.
    pub fn shows(&self, model: &Model, state: State, these: &[Tile]) -> bool {
        let item = model.item(state).map(|item| self.first_item() + item as Tile);
        item.into_iter().chain([model.pattern(state).cells()[0]]).any(|tile| these.contains(&tile))
    }

    /// A layer over `tiles` that shows the items, and a number past the palette's end for none.
    pub fn item_layer(&self, tiles: &Layer) -> Option<Layer> {
        let none = self.palette.count() as Tile;
        let item = |state: State| {
            self.model.item(state).map_or(none, |item| self.first_item() + item as Tile)
        };
        (self.items > 0).then(|| tiles.relabelled(item, none))
    }
}
