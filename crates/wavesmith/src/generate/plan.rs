//! Lays a recipe's rules and constraints out on its level.

use std::path::PathBuf;

use wavesmith_formats::{InputError, KitFile, LatticeFile, internal::TiledTiles};
use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_rules::Lattice;
use wavesmith_solver::{
    Layer, Solver, SolverBuilder, State, Topology,
    constraint::{Restrict, Selection},
};

use super::{Playable, bottom_up::BottomUp};
use crate::{
    Recipe, Rules,
    constraints::{
        Labelled, Stage,
        painted::{Painting, restriction, take_unlawful},
    },
    recipe::keys::value,
    rules::Ground,
    shape::Shape,
};

pub(crate) const DEFAULT_SIZE: Size = Size::new(48, 48);
/// For a level of cubes.
const DEFAULT_FLOOR: Size = Size::new(16, 16);
const DEFAULT_DEPTH: usize = 6;
/// For a kit, with the border ring. The synthetic player can play the largest.
const DEFAULT_KIT_SIZE: Size = Size::new(15, 15);
const MAX_KIT_SIDE: usize = 1024;

pub(super) struct Plan {
    pub(super) builder: SolverBuilder,
    pub(super) layer: Layer,
    pub(super) items: Option<Layer>,
    pub(super) shape: Shape,
    pub(super) labels: Vec<String>,
    pub(super) files: Vec<PathBuf>,
    pub(super) playable: Option<Playable>,
}

impl Plan {
    pub(super) fn new(recipe: &Recipe, rules: &Rules) -> Result<Self, InputError> {
        let paintings = Painting::read_all(recipe, rules.palette())?;
        let (setup, mut layer, shape) = match (&rules.ground, paintings.first()) {
            (Ground::Squares, _) => square_grid(recipe, rules, &paintings)?,
            (Ground::Kit(file), _) => kit(recipe, file, &paintings)?,
            (Ground::Staggered(tiles), _) => staggered(recipe, rules, tiles, &paintings)?,
            (_, Some(painting)) => {
                return Err(
                    recipe.error(Some(&painting.keys.kind), "this constraint needs a square grid")
                );
            }
            (Ground::Lattice(file), None) => lattice(recipe, rules, file)?,
            (Ground::Graph(graph), None) => {
                let topology = graph
                    .topology(recipe.keys.rules.directed)
                    .map_err(|error| recipe.error(recipe.keys.rules.from.as_ref(), error))?;
                tiled(rules, &topology, Shape::Graph(graph.clone()))
            }
        };
        let setup = paint(recipe, rules, &paintings, setup, &mut layer, &shape)?;
        let playable = Playable::read(recipe)?;
        let setup = match &playable {
            Some(playable) => playable.constrain(setup, recipe, rules, &layer)?,
            None => setup,
        };
        let items = rules.item_layer(&layer);
        let Labelled { builder, labels, mut files } =
            stage(recipe, rules, &shape, &layer, &items).apply(setup)?;
        files.extend(
            rules.files().iter().chain(paintings.iter().map(|painting| &painting.file)).cloned(),
        );
        Ok(Self { builder, layer, items, shape, labels, files, playable })
    }
}

fn stage<'a>(
    recipe: &'a Recipe,
    rules: &'a Rules,
    shape: &'a Shape,
    tiles: &'a Layer,
    items: &'a Option<Layer>,
) -> Stage<'a> {
    Stage {
        recipe,
        palette: rules.palette(),
        shape,
        tiles,
        items: items.as_ref().map(|items| (items, rules.first_item())),
    }
}

fn tiled(rules: &Rules, topology: &Topology, shape: Shape) -> (Labelled, Layer, Shape) {
    let model = rules.model();
    let tiles = (0..model.rules().states() as State).map(|state| model.pattern(state).cells()[0]);
    (Labelled::new(Solver::builder(model.rules(), topology)), Layer::new(topology, tiles), shape)
}

fn kit(
    recipe: &Recipe,
    file: &KitFile,
    paintings: &[Painting],
) -> Result<(Labelled, Layer, Shape), InputError> {
    refuse_joins(recipe, paintings)?;
    let size = size_of_level(recipe, paintings)?.unwrap_or(DEFAULT_KIT_SIZE);
    let size_error =
        |cause: &dyn std::fmt::Display| recipe.error(recipe.keys.level.size.as_ref(), cause);
    if size.width.min(size.height) < 3 || size.width.max(size.height) > MAX_KIT_SIDE {
        return Err(size_error(&format!(
            "with its border ring, a kit's level has from 3 to {MAX_KIT_SIDE} cells each way"
        )));
    }
    if value(&recipe.keys.level.wrap).is_some_and(|wrap| wrap.0 != Wrap::NONE) {
        return Err(recipe.error(
            recipe.keys.level.wrap.as_ref(),
            "a kit's level has a border, and cannot wrap",
        ));
    }
    let topology = Topology::grid(size, Wrap::NONE).map_err(|error| size_error(&error))?;
    let builder = file.kit().solver(size).map_err(|error| size_error(&error))?;
    Ok((
        Labelled::new(builder),
        Layer::new(&topology, 0..file.palette().count() as State),
        Shape::Grid(size),
    ))
}

fn staggered(
    recipe: &Recipe,
    rules: &Rules,
    tiles: &TiledTiles,
    paintings: &[Painting],
) -> Result<(Labelled, Layer, Shape), InputError> {
    let keys = &recipe.keys.level;
    let size = size_of_level(recipe, paintings)?.unwrap_or(DEFAULT_SIZE);
    refuse_joins(recipe, paintings)?;
    let topology = tiles.topology(size, value(&keys.wrap).map_or(Wrap::NONE, |wrap| wrap.0));
    Ok(tiled(
        rules,
        &topology.map_err(|cause| recipe.error(keys.size.as_ref(), cause))?,
        Shape::Grid(size),
    ))
}

fn refuse_joins(recipe: &Recipe, paintings: &[Painting]) -> Result<(), InputError> {
    match paintings
        .iter()
        .find(|painting| painting.towards.is_some() || painting.keys.keep == Some(true))
    {
        Some(painting) => Err(recipe.error(
            Some(&painting.keys.kind),
            "this kind of level cannot be joined, or keep paint that breaks its rules",
        )),
        None => Ok(()),
    }
}

/// The recipe's size, or else that of a whole level that it paints or joins.
fn size_of_level(recipe: &Recipe, paintings: &[Painting]) -> Result<Option<Size>, InputError> {
    let whole = paintings.iter().find(|painting| painting.keys.at.is_none());
    Ok(recipe.flat_size(&recipe.keys.level.size)?.or(whole.map(Painting::size)))
}

fn lattice(
    recipe: &Recipe,
    rules: &Rules,
    file: &LatticeFile,
) -> Result<(Labelled, Layer, Shape), InputError> {
    let keys = &recipe.keys.level;
    let wrap = value(&keys.wrap).map_or(Wrap::NONE, |wrap| wrap.0);
    let (topology, shape) = if file.lattice == Lattice::Cube {
        let (floor, depth) =
            value(&keys.size).map_or((DEFAULT_FLOOR, None), |size| (size.0, size.1));
        let depth = depth.map_or(DEFAULT_DEPTH, |depth| depth.get().into());
        (Topology::volume(floor, depth, wrap), Shape::Volume(floor, depth))
    } else {
        let size = recipe.flat_size(&keys.size)?.unwrap_or(DEFAULT_SIZE);
        (Topology::hex(size, wrap), Shape::Grid(size))
    };
    let topology = topology.map_err(|error| recipe.error(keys.size.as_ref(), error))?;
    let (mut setup, layer, shape) = tiled(rules, &topology, shape);
    for (side, tiles) in &file.rims {
        let rim = (0..topology.cells())
            .filter(|&cell| topology.neighbours(cell).all(|(_, relation)| relation != *side));
        let label = InputError::new(&file.files[0], "the sockets under [outside]");
        setup =
            setup.with(&label, Restrict::new(&Selection::new(&layer, tiles.iter().copied()), rim));
    }
    Ok((setup, layer, shape))
}

/// Joined neighbours become margins of a larger canvas, which is solved and then cropped.
fn square_grid(
    recipe: &Recipe,
    rules: &Rules,
    paintings: &[Painting],
) -> Result<(Labelled, Layer, Shape), InputError> {
    let keys = &recipe.keys.level;
    let size = size_of_level(recipe, paintings)?.unwrap_or(DEFAULT_SIZE);
    let wrap = value(&keys.wrap).map_or(Wrap::NONE, |wrap| wrap.0);
    let window = rules.model().pattern(0).size();
    let joins = || paintings.iter().filter_map(|painting| Some((painting, painting.towards?)));
    if let Some((join, _)) =
        joins().find(|(_, [dx, dy])| (*dx != 0 && wrap.x) || (*dy != 0 && wrap.y))
    {
        return Err(recipe
            .error(Some(&join.keys.kind), "a side that wraps cannot be joined to a neighbour"));
    }
    let margin = |axis: usize, way: isize| {
        let overlap = ([window.width, window.height][axis] - 1).max(1);
        let overscan = if [wrap.x, wrap.y][axis] { 0 } else { keys.overscan.unwrap_or(0).into() };
        if joins().any(|(_, towards)| towards[axis] == way) { overlap } else { overscan }
    };
    let origin = Pos::new(margin(0, -1), margin(1, -1));
    let canvas = Size::new(
        size.width.saturating_add(origin.x + margin(0, 1)),
        size.height.saturating_add(origin.y + margin(1, 1)),
    );

    let size_error = |cause: &dyn std::fmt::Display| recipe.error(keys.size.as_ref(), cause);
    let (builder, mut layer) =
        rules.model().layout(canvas, wrap).map_err(|error| size_error(&error))?;
    let mut setup = Labelled::new(builder);
    for (join, _) in joins() {
        let strokes = join.margin_strokes(canvas, origin, size, rules.first_item())?;
        let label =
            recipe.error(Some(&join.keys.kind), format!("the join with {}", join.file.display()));
        setup = setup.with(&label, restriction(&layer, &strokes));
    }
    if canvas != size {
        layer = layer.cropped(origin, size).map_err(|error| size_error(&error))?;
    }
    if !rules.floor.is_empty() && !wrap.y && !joins().any(|(_, [_, dy])| dy > 0) {
        let label = InputError::new(&rules.files()[0], "its floor");
        let floor = Selection::new(&layer, rules.floor.iter().copied());
        setup = setup
            .with(&label, Restrict::new(&floor, size.area() - size.width..size.area()))
            .with(&label, BottomUp::default());
    }
    Ok((setup, layer, Shape::Grid(size)))
}

fn paint(
    recipe: &Recipe,
    rules: &Rules,
    paintings: &[Painting],
    mut setup: Labelled,
    layer: &mut Layer,
    shape: &Shape,
) -> Result<Labelled, InputError> {
    let window = rules.model().pattern(0).size();
    for painting in paintings.iter().filter(|painting| painting.towards.is_none()) {
        let items = rules.item_layer(layer);
        let [mut tiles, painted_items] =
            painting.strokes(&stage(recipe, rules, shape, layer, &items))?;
        let mut advice = " (`keep = true` keeps what breaks the rules)";
        if painting.keys.keep == Some(true) {
            if window.area() == 1 {
                let is_painted =
                    |cell: usize| layer.sites_of(cell).any(|site| tiles.contains_key(&site));
                setup.builder = setup.builder.exempt(|a, b| is_painted(a) && is_painted(b));
            }
            *layer = layer.overlaid(take_unlawful(&setup.builder, layer, window, &mut tiles));
            advice = "";
        }
        let label = recipe.error(
            Some(&painting.keys.kind),
            format!("what is painted in {}{advice}", painting.file.display()),
        );
        setup = setup.with(&label, restriction(layer, &tiles));
        if let Some(items) = &items {
            setup = setup.with(&label, restriction(items, &painted_items));
        }
    }
    Ok(setup)
}
