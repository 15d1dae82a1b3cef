//! What a recipe may ask of an endless world.

use wavesmith_formats::InputError;
use wavesmith_level::{Endless, Geometry, Shape};

use crate::{
    Recipe, Rules,
    recipe::{constraint_keys::Kind, keys::value},
    rules::Medium,
};

/// Refuses what has no meaning without edges or an end. Returns how far its constraints look.
pub(super) fn reach(
    recipe: &Recipe,
    rules: &Rules,
    is_side_view: bool,
) -> Result<usize, InputError> {
    let keys = &recipe.keys;
    let level = &keys.level;
    let refusal = |what: &str| format!("{what} has no meaning in an endless world");
    if rules.geometry.shape() == Shape::Node || matches!(rules.medium, Medium::Kit(_)) {
        return Err(recipe.error(
            &level.at,
            "only squares, hexagons and cubes can go on for ever, and no kit or graph",
        ));
    }
    let spans = [
        ("`pin`", keys.pin.span()),
        ("`mask`", level.mask.span()),
        ("`wrap`", level.wrap.span()),
        ("`overscan`", level.overscan.span()),
        ("an animation", keys.gif.span()),
        (
            "`frequency`, unlike an item's `weight`,",
            keys.item.iter().find_map(|item| Some(item.frequency.as_ref()?.span())),
        ),
    ];
    if let Some((what, span)) = spans.into_iter().find_map(|(what, span)| Some((what, span?))) {
        return Err(recipe.document.error(span, refusal(what)));
    }
    let mut reach = 0;
    for keys in &keys.constraint {
        let distance = value(&keys.distance).map_or(0, |limits| *limits.range(1).end());
        let own = match keys.kind.get_ref() {
            Kind::Count if keys.min.is_none() && keys.max.is_none() => Ok(0),
            Kind::Count => {
                Err(refusal("a `count` with `min` or `max`, unlike one with a `share`,"))
            }
            Kind::Bound if keys.x.is_none() && (is_side_view || keys.y.is_none()) => Ok(0),
            Kind::Separation => Ok(keys.min.unwrap_or(0)),
            Kind::LongestRun => Ok(keys.max.unwrap_or(0)),
            Kind::Exclude | Kind::Reweight if keys.radius.is_some() => Ok(keys.radius.unwrap_or(0)),
            Kind::Ring => Ok(distance),
            // A block must see the companions of the tiles that its own cells may be companions to.
            Kind::Companion => Ok(distance.saturating_mul(2)),
            kind => Err(refusal(&format!("`{}`", kind.name()))),
        };
        let own = own.and_then(|own| Endless::check_reach(own).map_err(|error| error.to_string()));
        reach = reach.max(own.map_err(|cause| recipe.error(Some(&keys.kind), cause))?);
    }
    Ok(reach)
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
