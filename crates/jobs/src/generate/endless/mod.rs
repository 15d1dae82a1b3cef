//! A recipe's endless world.

mod biomes;
mod check;
mod pins;
mod world;

use std::sync::Arc;

use wavesmith_formats::InputError;

use wavesmith_level::{Endless, Geometry, Plan, Resembling, Shape};
use wavesmith_rules::Model;
use wavesmith_solver::Relation;

use super::{
    layout,
    plan::{Planned, with_floor, with_rims},
    resembling,
};
use crate::{
    Recipe, Rules,
    constraints::{Extras, Stage},
    rules::Medium,
};
pub use world::World;

/// For the windows of a recipe's world, the first of which is `at` this place.
pub(super) fn planned(
    recipe: &Recipe,
    rules: &mut Rules,
    at: [i64; 2],
) -> Result<Planned, InputError> {
    let keys = &recipe.keys;
    // However large the window is, each block gets the same effort.
    let resembling = resembling::of(recipe, rules, 1, Vec::new(), None)?;
    let is_square = rules.geometry.shape() == Shape::Square;
    let is_side_view = match keys.level.endless.get().map(|axes| [axes.0.x, axes.0.y]) {
        None => {
            seems_side_view(recipe, rules, resembling.as_ref()) && is_square && keys.zone.is_empty()
        }
        Some([true, true]) => false,
        Some([true, false]) if is_square => true,
        Some(_) => {
            return Err(recipe
                .error(&keys.level.endless, "write true, or for a side view of squares, \"x\""));
        }
    };
    check::settings(recipe, rules)?;
    check::place(&rules.geometry, is_side_view, at)
        .map_err(|cause| recipe.error(&keys.level.at, cause))?;
    let model = Arc::new(rules.model().endless(is_side_view));
    let mut planned = Planned::of_window(recipe, rules, model.clone())?;
    let geometry = Endless::geometry(planned.blueprint.plan.geometry(), is_side_view);
    let mut extras = Extras::default();
    let plan = lay_out(model.clone(), recipe, rules, geometry, &mut extras)?;
    if !is_side_view {
        keys.rules.edges.discard();
    }
    let pins =
        pins::read(recipe, rules, &model, !is_side_view && rules.geometry.shape() != Shape::Cube)?;
    planned.layout = layout::read(recipe, rules, plan.geometry(), &mut Vec::new())?;
    let arranging = planned
        .layout
        .clone()
        .map(|layout| layout::arranging(recipe, rules, layout, &model, true))
        .transpose()?;
    let landscape = biomes::landscape(
        recipe,
        rules,
        resembling.as_ref(),
        &extras.leanings,
        planned.layout.as_ref(),
    )?;
    let landscape = landscape.laid_out(arranging, pins).into();
    planned.blueprint.endless = Some(Endless { at, plan, landscape });
    planned.blueprint.resembling = resembling;
    Ok(planned)
}

fn seems_side_view(recipe: &Recipe, rules: &Rules, resembling: Option<&Resembling>) -> bool {
    // A sample's edges are a ground to the model too.
    match rules.model().has_ground() && recipe.keys.rules.edges.get() == Some(true) {
        _ if !rules.floor.is_empty() => true,
        true => resembling.is_some_and(|resembling| resembling.resemblance.has_layers()),
        false => Endless::seems_side_view(rules.model(), resembling),
    }
}

/// What every part of the world obeys.
fn lay_out(
    model: Arc<Model>,
    recipe: &Recipe,
    rules: &Rules,
    geometry: Geometry,
    extras: &mut Extras,
) -> Result<Plan, InputError> {
    let blame = |error| recipe.error(&recipe.keys.level.size, error);
    let is_side_view = !geometry.wrap().y;
    let plan = Plan::new(model, geometry).map_err(blame)?;
    let is_upright = |side: Relation| {
        rules.geometry.shape() == Shape::Cube && [side, side.reversed()].contains(&Relation::new(2))
    };
    let plan = match &rules.medium {
        Medium::Lattice(file) => with_rims(plan, file, is_upright).map_err(blame)?,
        _ if is_side_view && !rules.floor.is_empty() => with_floor(plan, rules),
        _ => plan,
    };
    let mut stage = Stage::new(recipe, rules, &plan);
    stage.is_endless = true;
    let plan = stage.apply(plan, extras)?;
    Ok(plan.configure(|builder| recipe.keys.solver.apply(builder, !rules.floor.is_empty())))
}
