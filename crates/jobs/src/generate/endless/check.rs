//! What a recipe may ask of an endless world.

use wavesmith_formats::InputError;
use wavesmith_level::{Geometry, LevelError, Shape};

use crate::{Recipe, Rules, rules::Medium};

/// Refuses what has no meaning without edges or an end. Constraints are checked as they are built.
pub(super) fn settings(recipe: &Recipe, rules: &Rules) -> Result<(), InputError> {
    let keys = &recipe.keys;
    let level = &keys.level;
    let refusal = |what: &str| LevelError::Endless { what: what.to_owned() };
    if rules.geometry.shape() == Shape::Node || matches!(rules.medium, Medium::Kit(_)) {
        return Err(recipe.error(
            &level.at,
            "only squares, hexagons and cubes can go on for ever, and no kit or graph",
        ));
    }
    let spans = [
        ("`sketch`", level.sketch.span()),
        ("a level of rooms", keys.rules.model.span().filter(|_| rules.has_rooms())),
        ("`mask`", level.mask.span()),
        ("`wrap`", level.wrap.span()),
        ("`overscan`", level.overscan.span()),
        ("an animation", keys.gif.span()),
        (
            "`frequency`, unlike an item's `weight`,",
            keys.item.iter().find_map(|item| Some(item.frequency.as_ref()?.span())),
        ),
    ];
    if let Some(zone) =
        keys.zone.first().filter(|_| !keys.biome.is_empty() || rules.samples().is_empty())
    {
        return Err(recipe.error(
            Some(&zone.name),
            "a world's zones need samples, and no `[[biome]]`; a tileset has biomes",
        ));
    }
    if let Some((what, span)) = spans.into_iter().find_map(|(what, span)| Some((what, span?))) {
        return Err(recipe.document.error(span, refusal(what)));
    }
    Ok(())
}

/// The error is the cause to give.
pub(super) fn place(
    geometry: &Geometry,
    is_side_view: bool,
    at: [i64; 2],
) -> Result<(), &'static str> {
    match geometry.stagger() {
        _ if is_side_view && at[1] != 0 => Err(
            "a side view is endless along x alone, so y is 0; `endless = true` under [level] makes it go on both ways",
        ),
        Some(stagger) if stagger.by_rows(at)[1] % 2 != 0 => {
            Err("a window of offset lines must start on an even one")
        }
        _ => Ok(()),
    }
}
