//! A recipe's pins, in an endless world.

use wavesmith_formats::InputError;
use wavesmith_rules::Model;
use wavesmith_solver::{State, Tile};

use crate::{Recipe, Rules, recipe::constraint_keys::Kind};

/// A place in a world, with the states that it may take.
type Pin = ([i64; 2], Vec<State>);

/// Each place, with the states of `model` that it may take. A world must be `flat` for pins and prefabs.
pub(super) fn read(
    recipe: &Recipe,
    rules: &Rules,
    model: &Model,
    is_flat: bool,
) -> Result<Vec<Pin>, InputError> {
    let mut asked = Vec::new();
    for (pins, text) in recipe
        .keys
        .pin
        .read()
        .into_iter()
        .flat_map(|pins| pins.get_ref().as_slice().iter().map(move |text| (pins, text)))
    {
        let (place, name) = text
            .split_once('=')
            .ok_or_else(|| recipe.error(Some(pins), format!("`{text}`: write X,Y=TILE")))?;
        asked.push((
            pins.span(),
            place.to_owned(),
            rules.palette().select(name).map_err(|cause| recipe.error(Some(pins), cause))?,
        ));
    }
    for keys in recipe.keys.constraint.iter().filter(|keys| *keys.kind.get_ref() == Kind::Pin) {
        let (at, names) = keys.at.as_ref().zip(keys.tiles.as_ref()).ok_or_else(|| {
            recipe.error(Some(&keys.kind), "this constraint needs `at` and `tile`")
        })?;
        asked.push((at.span(), at.get_ref().text(), rules.select_all(recipe, names)?));
    }
    let first = asked
        .iter()
        .map(|pin| pin.0.clone())
        .chain(recipe.keys.prefab.iter().map(|keys| keys.name.span()))
        .next();
    if let Some(span) = first.filter(|_| !is_flat) {
        return Err(recipe.document.error(
            span,
            "a `pin` or a prefab has no meaning in an endless world of cubes, or in a side view",
        ));
    }
    let pin = |(span, place, tiles): (_, String, Vec<Tile>)| {
        let numbers: Option<Vec<i64>> =
            place.split(',').map(|number| number.trim().parse().ok()).collect();
        let at = numbers.and_then(|numbers| numbers.try_into().ok());
        let at = at.ok_or_else(|| {
            recipe
                .document
                .error(span, format!("`{place}` is not a place: it takes 2 whole numbers"))
        })?;
        Ok((
            at,
            (0..model.loose().start).filter(|&state| rules.shows(model, state, &tiles)).collect(),
        ))
    };
    asked.into_iter().map(pin).collect()
}
