//! A recipe's sketch, prefabs and ways, as a layout.

mod json;
mod sketch;
mod ways;

use std::{path::PathBuf, sync::Arc};

use wavesmith_formats::InputError;
use wavesmith_layout::Layout;
use wavesmith_level::{Arranging, Geometry, Legend};
use wavesmith_rules::Model;
use wavesmith_solver::Tile;

use crate::{Recipe, Rules, recipe::constraint_keys::Kind, rules::MOST_ZONES};

/// The layout of a level on this `geometry`, if the recipe asks for one. The sketch is added to the `files`.
pub(super) fn read(
    recipe: &Recipe,
    rules: &Rules,
    geometry: &Geometry,
    files: &mut Vec<PathBuf>,
) -> Result<Option<Layout>, InputError> {
    let keys = &recipe.keys;
    if rules.zones().is_empty()
        && keys.prefab.is_empty()
        && !recipe.has_ways()
        && !keys.level.sketch.is_given()
    {
        return Ok(None);
    }
    let cells = geometry.topology().ok().and_then(|sites| sites.tessellation());
    let mut layout = Layout::new(cells.ok_or_else(|| {
        InputError::new(recipe.document.path(), "a sketch or a `way` needs a grid")
    })?);
    layout.sketch = sketch::read(recipe, rules, geometry.size(), files)?;
    layout.prefabs = if rules.has_rooms() { Vec::new() } else { rules.pieces().to_vec() };
    layout.symmetries.clone_from(&rules.twin_transforms);
    for keys in keys.constraint.iter().filter(|keys| *keys.kind.get_ref() == Kind::Way) {
        layout.ways.push(ways::read(recipe, rules, geometry, keys)?);
    }
    if rules.zones().len() + layout.ways.len() > MOST_ZONES {
        return Err(InputError::new(
            recipe.document.path(),
            format!("it has more than the limit of {MOST_ZONES} zones and ways"),
        ));
    }
    let weights = rules.tile_weights();
    let open = (0..rules.first_item()).filter(|&tile| rules.palette().is_walkable(tile));
    let ground = open.max_by(|&a, &b| weights[a as usize].total_cmp(&weights[b as usize]));
    let is_passable = |tile: &Tile| {
        Some(*tile) == ground || layout.ways.iter().any(|way| way.tiles.contains(tile))
    };
    let zones = (0..)
        .zip(rules.zones())
        .filter(|(_, zone)| !zone.tiles.is_empty() && !zone.tiles.iter().any(is_passable));
    layout.solid_zones = zones.map(|(number, _)| number).collect();
    // Where there is nothing but such zones, they are the ground.
    if layout.sketch.iter().all(|sketch| sketch.has_only(&layout.solid_zones)) {
        layout.solid_zones.clear();
    }
    Ok(Some(layout))
}

/// `layout`, for levels of `model`. Their regions are joined anyway if they are to be `walked`.
pub(super) fn arranging(
    recipe: &Recipe,
    rules: &Rules,
    layout: Layout,
    model: &Arc<Model>,
    is_walked: bool,
) -> Result<Arranging, InputError> {
    let kinds = || recipe.keys.constraint.iter().map(|keys| &keys.kind);
    let openings = layout
        .prefabs
        .iter()
        .flat_map(|prefab| &prefab.stamps)
        .flat_map(|stamp| stamp.openings.iter().filter_map(|&(pos, _)| stamp.cells[pos]));
    let mut legend = Legend::default();
    legend.first_item = rules.first_item();
    legend.walkable = rules.walkable(recipe)?.unwrap_or_else(|| openings.collect());
    let is_routed = |kind: &Kind| matches!(kind, Kind::Connected | Kind::Regions | Kind::Playable);
    legend.joins_openings = !is_walked && !kinds().any(|kind| is_routed(kind.get_ref()));
    legend.zones = rules.zones().iter().map(|zone| zone.tiles.clone()).collect();
    legend.prefabs = recipe
        .keys
        .prefab
        .iter()
        .map(|keys| {
            recipe
                .error(Some(&keys.name), format!("the prefab `{}`", keys.name.get_ref()))
                .to_string()
        })
        .collect();
    legend.ways = kinds()
        .filter(|kind| *kind.get_ref() == Kind::Way)
        .map(|kind| recipe.error(Some(kind), "the way").to_string())
        .collect();
    Arranging::new(layout, legend, model, &rules.geometry).map_err(|error| {
        InputError::new(recipe.document.path(), format!("a prefab cannot be laid: {error}"))
    })
}
