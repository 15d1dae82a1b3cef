//! Lays a recipe's rules and constraints out on its level.

use std::{path::PathBuf, sync::Arc};

use toml::Spanned;
use wavesmith_constraints::Restrict;

use wavesmith_formats::{InputError, KitFile, LatticeFile, extension};
use wavesmith_grid::{Size, Wrap};
use wavesmith_layout::Layout;
use wavesmith_level::{Blueprint, Geometry, LevelError, Plan, Shape, Surroundings, Walking};
use wavesmith_metrics::platformer::Game;
use wavesmith_rules::Model;
use wavesmith_solver::{Order, Relation};

use super::{
    layout,
    mask::Mask,
    memory,
    playable::{self, Asked},
    resembling, seams,
};
use crate::{
    Recipe, Rules,
    constraints::{Extras, Stage, painted::Painting},
    recipe::constraint_keys::Kind,
    rules::Medium,
};

/// The synthetic player can play the largest.
const MAX_KIT_SIDE: usize = 1024;

/// What a recipe asks of its levels.
pub(super) struct Planned {
    pub(super) blueprint: Blueprint,
    /// The game that they can be finished in.
    pub(super) game: Option<Game>,
    pub(super) layout: Option<Layout>,
    /// All that were read.
    pub(super) files: Vec<PathBuf>,
}

impl Planned {
    /// For a window of an endless world, which only has to be read and written.
    pub(super) fn of_window(
        recipe: &Recipe,
        rules: &Rules,
        model: Arc<Model>,
    ) -> Result<Self, InputError> {
        let geometry = geometry(recipe, rules, &[], None)?;
        memory::check(recipe, rules, &geometry, memory::for_plan(recipe, rules, &geometry))?;
        let plan = Plan::new(model, geometry)
            .map_err(|error| recipe.error(&recipe.keys.level.size, error))?;
        let mut blueprint = Blueprint::new(plan);
        blueprint.items = rules.item_layer(blueprint.plan.layer());
        Ok(Self { blueprint, game: None, layout: None, files: rules.files().to_vec() })
    }

    pub(super) fn new(recipe: &Recipe, rules: &mut Rules) -> Result<Self, InputError> {
        let keys = &recipe.keys;
        let spans = [
            keys.biome.first().map(Spanned::span),
            keys.level.biome_size.span().filter(|_| keys.zone.is_empty()),
            keys.level.endless.span(),
        ];
        if let Some(span) = spans.into_iter().flatten().next() {
            return Err(recipe
                .document
                .error(span, "this is for an endless world, which needs --at"));
        }
        let paintings = Painting::read_all(recipe, rules)?;
        let mask = Mask::read(recipe)?;
        let geometry = geometry(recipe, rules, &paintings, mask.as_ref())?;
        memory::check(recipe, rules, &geometry, memory::for_plan(recipe, rules, &geometry))?;
        let mut plan = laid_out(recipe, rules, geometry, &paintings)?;
        for (axis, images) in &rules.flips {
            plan = plan
                .reflect(*axis, |tile| images[tile as usize])
                .map_err(|error| recipe.error(&recipe.keys.level.size, error))?;
        }
        plan = seams::turn(recipe, rules, plan)?;
        let is_masked =
            mask.as_ref().map(|mask| mask.fitted(plan.geometry().size())).transpose()?;
        if let Some((is_masked, void)) = is_masked.as_ref().zip(rules.void) {
            plan = plan.mask(void, |site| is_masked.cells()[site]);
        }
        plan = seams::restrict(recipe, rules, plan, is_masked.as_ref())?;
        for painting in paintings.iter().filter(|painting| painting.towards.is_none()) {
            plan = painting.apply(recipe, rules, plan)?;
        }
        let mut extras = Extras::default();
        let Asked { plan, requirement, game } =
            playable::ask(recipe, rules, plan, &mut extras.files)?;
        let layout = layout::read(recipe, rules, plan.geometry(), &mut extras.files)?;
        let mut stage = Stage::new(recipe, rules, &plan);
        stage.sketch = layout.as_ref().and_then(|layout| layout.sketch.as_ref());
        let plan = stage.apply(plan, &mut extras)?;
        extras.files.extend_from_slice(rules.files());
        extras.files.extend(mask.map(|mask| mask.file));
        extras.files.extend(paintings.into_iter().map(|painting| painting.file));
        let cells = plan.geometry().storage().area();

        let mut blueprint = Blueprint::new(plan);
        blueprint.items = stage.items;
        blueprint.requirement = requirement;
        blueprint.resembling =
            resembling::of(recipe, rules, cells, extras.leanings, layout.as_ref())?;
        blueprint.walking = resembling::walking(recipe, rules, &blueprint);
        blueprint.connected = extras.connected.map(|tiles| Walking {
            is_walkable: (0..rules.first_item()).map(|tile| tiles.contains(&tile)).collect(),
            reach: 1.0,
        });
        let arranging = |layout: &Layout| {
            layout::arranging(
                recipe,
                rules,
                layout.clone(),
                &rules.model,
                blueprint.walking.is_some(),
            )
        };
        blueprint.arranging = layout.as_ref().map(arranging).transpose()?;
        if let Medium::Ldtk(project) = &rules.medium {
            let cause = project.off_world_grid(blueprint.plan.geometry().size());
            rules
                .warnings
                .extend(cause.map(|cause| recipe.error(&keys.level.size, cause).to_string()));
        }
        Ok(Self { blueprint, game, layout, files: extras.files })
    }
}

/// The size is the recipe's, or else that of a whole level that it paints, joins or masks.
fn geometry(
    recipe: &Recipe,
    rules: &Rules,
    paintings: &[Painting],
    mask: Option<&Mask>,
) -> Result<Geometry, InputError> {
    let keys = &recipe.keys.level;
    let usual = rules.geometry.clone();
    let refusal = |painting: &Painting| match rules.medium {
        Medium::Graph(_) => Some("this constraint needs a grid"),
        _ if rules.is_tile_grid() => None,
        Medium::Lattice(_) if *painting.keys.kind.get_ref() != Kind::Paint => {
            Some("this constraint needs a square grid")
        }
        Medium::Kit(_) if painting.keys.keep == Some(true) => {
            Some("a greyblock level cannot keep paint that breaks its rules")
        }
        _ => painting.towards.map(|_| "this kind of level cannot be joined"),
    };
    if let Some((painting, cause)) =
        paintings.iter().find_map(|painting| Some((painting, refusal(painting)?)))
    {
        return Err(recipe.error(Some(&painting.keys.kind), cause));
    }
    if usual.shape() == Shape::Node {
        return Ok(usual);
    }
    let sized = match (usual.shape(), keys.size.get()) {
        (Shape::Cube, Some(size)) => {
            Geometry::cubes(size.0, size.1.map_or(usual.depth(), |depth| depth.get().into()))
        }
        (Shape::Cube, None) => usual,
        _ => {
            let whole = paintings.iter().find(|painting| painting.keys.at.is_none());
            let size = recipe.flat_size(&keys.size)?.or(whole.map(Painting::size));
            let size = size.or(mask.map(|mask| mask.is_masked.size())).unwrap_or(usual.size());
            usual.resized(size)
        }
    };
    Ok(sized.wrapped(keys.wrap.get().map_or(Wrap::NONE, |wrap| wrap.0)))
}

/// The plan with all that the input itself asks for, and with its neighbours.
fn laid_out(
    recipe: &Recipe,
    rules: &Rules,
    geometry: Geometry,
    paintings: &[Painting],
) -> Result<Plan, InputError> {
    let keys = &recipe.keys.level;
    if let Medium::Kit(_) = rules.medium {
        check_kit_level(recipe, &geometry)?;
    }
    let overscan = overscan(recipe, rules, &geometry);
    if overscan > 0 && rules.model().has_pieces() {
        return Err(recipe.error(&keys.overscan, "`overscan` would cut rooms and large tiles"));
    }
    let joins: Vec<&Painting> =
        paintings.iter().filter(|painting| painting.towards.is_some()).collect();
    let mut surroundings = Surroundings::default().overscan(overscan);
    for join in &joins {
        surroundings = join.join(recipe, rules.first_item(), surroundings);
    }
    let explain = |error: LevelError| match error {
        LevelError::JoinWraps { join } => recipe.error(Some(&joins[join].keys.kind), error),
        LevelError::JoinMismatch { join, .. } => InputError::new(&joins[join].file, error),
        _ => recipe.error(&keys.size, error),
    };
    let is_open_below =
        !geometry.wrap().y && joins.iter().all(|join| join.towards.is_none_or(|[_, dy]| dy <= 0));
    let plan = Plan::surrounded(rules.model.clone(), geometry, &surroundings).map_err(explain)?;
    match &rules.medium {
        Medium::Kit(file) => with_ring(plan, file).map_err(explain),
        Medium::Lattice(file) => with_rims(plan, file, |_| true).map_err(explain),
        _ if is_open_below && !rules.floor.is_empty() => Ok(with_floor(plan, rules)),
        _ => Ok(plan),
    }
}

/// How many more cells are solved beyond each open edge.
pub(super) fn overscan(recipe: &Recipe, rules: &Rules, geometry: &Geometry) -> usize {
    let has_edges = rules.is_tile_grid() && geometry.wrap() != Wrap::BOTH;
    recipe.keys.level.overscan.get_if(has_edges).map_or(0, Into::into)
}

fn check_kit_level(recipe: &Recipe, geometry: &Geometry) -> Result<(), InputError> {
    let keys = &recipe.keys.level;
    let Size { width, height } = geometry.size();
    if width.min(height) < 3 || width.max(height) > MAX_KIT_SIDE {
        let cause = format!(
            "with its border ring, a kit's level has from 3 to {MAX_KIT_SIDE} cells each way"
        );
        return Err(recipe.error(&keys.size, cause));
    }
    if geometry.wrap() != Wrap::NONE {
        return Err(recipe.error(&keys.wrap, "a kit's level has a border, and cannot wrap"));
    }
    Ok(())
}

fn with_ring(plan: Plan, file: &KitFile) -> Result<Plan, LevelError> {
    let builder = file.kit().solver(plan.geometry().size())?;
    Ok(plan.configure(|_| builder))
}

pub(super) fn with_rims(
    mut plan: Plan,
    file: &LatticeFile,
    has_edge: impl Fn(Relation) -> bool,
) -> Result<Plan, LevelError> {
    let topology = plan.geometry().topology()?;
    let is_tileset = extension(&file.files[0]) == "toml";
    let what = if is_tileset { "the sockets under [outside]" } else { "its bottom and top floors" };
    let label = InputError::new(&file.files[0], what);
    for (side, tiles) in file.rims.iter().filter(|(side, _)| has_edge(*side)) {
        let is_on_rim = |&cell: &usize| topology.step(cell, *side).is_none();
        let rim = Restrict::new(
            &plan.select(tiles.iter().copied()),
            (0..topology.cells()).filter(is_on_rim),
        );
        plan = plan.require(&label, rim);
    }
    Ok(plan)
}

/// A side view is built from its floor upwards, unless the recipe asks for another order.
pub(super) fn with_floor(plan: Plan, rules: &Rules) -> Plan {
    let size = plan.geometry().size();
    let floor = Restrict::new(
        &plan.select(rules.floor.iter().copied()),
        size.area() - size.width..size.area(),
    );
    plan.require(InputError::new(&rules.files()[0], "its floor"), floor)
        .configure(|builder| builder.order(Order::BottomUp))
}
