//! What the keys of `way` mean.

use wavesmith_formats::InputError;
use wavesmith_grid::Direction;
use wavesmith_layout::{End, Way};
use wavesmith_level::{Geometry, Shape};

use crate::{
    Recipe, Rules,
    recipe::constraint_keys::{ConstraintKeys, Place},
    rules::Sided,
};

pub(super) fn read(
    recipe: &Recipe,
    rules: &Rules,
    geometry: &Geometry,
    keys: &ConstraintKeys,
) -> Result<Way, InputError> {
    let blame = |cause: &str| recipe.error(Some(&keys.kind), cause);
    if geometry.shape() == Shape::Cube || rules.has_rooms() {
        return Err(blame("a `way` needs a flat grid, and no rooms"));
    }
    let between = keys.between.as_ref().filter(|ends| ends.get_ref().len() >= 2);
    let between =
        between.ok_or_else(|| blame("this constraint needs `between`, with two ends or more"))?;
    let end = |place: &Place| {
        let text = place.text();
        let zone = rules
            .zones()
            .iter()
            .position(|zone| zone.name == text)
            .map(|zone| End::Zone(zone as u8));
        let prefab = recipe
            .keys
            .prefab
            .iter()
            .position(|keys| *keys.name.get_ref() == text)
            .map(End::Prefab);
        let side = Direction::ALL.into_iter().find(|side| side.to_string() == text).map(End::Side);
        match (zone.or(prefab).or(side), place) {
            (Some(end), _) => Ok(end),
            (None, Place::Name(name)) if !name.contains(',') => {
                Err(format!("`{name}` is no zone, prefab, side or place"))
            }
            (None, _) => rules.site(geometry, &text).map(End::Site),
        }
    };
    let ends = between
        .get_ref()
        .iter()
        .map(end)
        .collect::<Result<_, _>>()
        .map_err(|cause| recipe.error(Some(between), cause))?;

    let sided = rules.sided(recipe, keys, &[])?;
    let named = keys.tiles.as_ref().map(|names| rules.select_all(recipe, names)).transpose()?;
    let mut tiles = named
        .or(sided.as_ref().map(|sided| sided.walkable.clone()))
        .ok_or_else(|| blame("this constraint needs `tiles`"))?;
    // A road's tile is also in the stacks of what stands on it.
    if tiles.iter().any(|&tile| rules.palette().is_walkable(tile)) {
        tiles.retain(|&tile| rules.palette().is_walkable(tile));
    }
    let mut way = Way::new(tiles, ends);
    way.width = keys.width.unwrap_or(1);
    if !(1..=geometry.size().width.min(geometry.size().height)).contains(&way.width) {
        return Err(blame("a `width` is from 1 to that of the level"));
    }
    way.wind_as(rules.samples());
    match sided {
        _ if way.width > 1 => {}
        Some(Sided { open, .. }) => way.open = rules.sides().into_iter().zip(open).collect(),
        None if rules.is_square() => way.open_as(rules.samples()),
        None => {}
    }
    Ok(way)
}
