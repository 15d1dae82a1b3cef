//! A recipe's endless world.

mod biomes;
mod check;
mod world;

use std::sync::Arc;

use wavesmith_formats::InputError;
use wavesmith_grid::Size;
use wavesmith_level::{Endless, Geometry, LevelError, Plan, Resembling, Shape};
use wavesmith_rules::Model;
use wavesmith_solver::Relation;

use super::plan::{Planned, with_floor, with_rims};
use crate::{
    Recipe, Rules,
    constraints::{Extras, Stage},
    rules::Medium,
};
pub use world::World;

/// For the windows of a recipe's world, the first of which is `at` this place.
pub(super) fn planned(
    recipe: &Recipe,
    rules: &Rules,
    at: [i64; 2],
    resembling: Option<Resembling>,
) -> Result<Planned, InputError> {
    let keys = &recipe.keys;
    let is_square = rules.geometry.shape() == Shape::Square;
    let is_side_view = match keys.level.endless.get().map(|axes| [axes.0.x, axes.0.y]) {
        None => seems_side_view(recipe, rules, resembling.as_ref()) && is_square,
        Some([true, true]) => false,
        Some([true, false]) if is_square => true,
        Some(_) => {
            return Err(recipe
                .error(&keys.level.endless, "write true, or for a side view of squares, \"x\""));
        }
    };
    let reach = check::reach(recipe, rules, is_side_view)?;
    let effort = resembling.as_ref().map_or(0.0, |resembling| resembling.effort);
    let landscape = biomes::landscape(recipe, rules, effort)?.into();
    check::place(&rules.geometry, is_side_view, at)
        .map_err(|cause| recipe.error(&keys.level.at, cause))?;
    let model = Arc::new(rules.model().endless(is_side_view));
    let mut planned = Planned::of_window(recipe, rules, model.clone())?;

    // Its constraints are read for each block, and any mistake in them should show now.
    let window = planned.blueprint.plan.geometry();
    let column = window.clone().resized(Size::new(1, window.size().height));
    lay_out(&model, is_side_view, recipe, rules, column, 0)?
        .build()
        .map_err(|error| recipe.error(&keys.level.size, error))?;
    if !is_side_view {
        keys.rules.edges.discard();
    }
    keys.solver.draws.discard();

    let (recipe, rules) = (recipe.for_one_job(), rules.clone());
    let lay_out = Arc::new(move |geometry: Geometry, margin: usize| {
        lay_out(&model, is_side_view, &recipe, &rules, geometry, margin)
            .map_err(|error| LevelError::LayOut { cause: error.to_string() })
    });
    planned.blueprint.endless = Some(Endless { at, is_side_view, reach, landscape, lay_out });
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

/// The plan of a block or of a background, whose sites up to `margin` from an open edge ask for nothing.
fn lay_out(
    model: &Arc<Model>,
    is_side_view: bool,
    recipe: &Recipe,
    rules: &Rules,
    geometry: Geometry,
    margin: usize,
) -> Result<Plan, InputError> {
    let blame = |error| recipe.error(&recipe.keys.level.size, error);
    let size = geometry.size();
    let is_outer = |site: usize| {
        let [x, y, _] = geometry.coordinates(site);
        x.min(size.width - 1 - x) < margin || (!is_side_view && y.min(size.height - 1 - y) < margin)
    };
    let is_outer = (0..geometry.storage().area()).map(is_outer).collect();
    let plan = Plan::new(model.clone(), geometry).map_err(blame)?;
    let is_upright = |side: Relation| {
        rules.geometry.shape() == Shape::Cube && [side, side.reversed()].contains(&Relation::new(2))
    };
    let plan = match &rules.medium {
        Medium::Lattice(file) => with_rims(plan, file, is_upright).map_err(blame)?,
        _ if is_side_view && !rules.floor.is_empty() => with_floor(plan, rules),
        _ => plan,
    };
    let mut stage = Stage::new(recipe, rules, &plan);
    stage.is_outer = Some(is_outer);
    let plan = stage.apply(plan, &mut Extras::default())?;
    Ok(plan.configure(|builder| recipe.keys.solver.apply(builder, !rules.floor.is_empty())))
}
