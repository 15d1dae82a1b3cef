//! What a recipe changes in rules once they are read: forbidden pairs, items and colours.

use std::sync::Arc;

use wavesmith_formats::InputError;
use wavesmith_grid::Direction;

use super::Rules;
use crate::{Recipe, recipe::keys::value};

const DEFAULT_ITEM_WEIGHT: f64 = 0.02;

impl Rules {
    pub(super) fn add_items(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let mut items = Vec::new();
        let tiles = self.palette.count();
        for keys in &recipe.keys.item {
            let on = keys
                .on
                .get_ref()
                .as_slice()
                .iter()
                .map(|name| self.select(recipe, name, keys.on.span()));
            let weight = value(&keys.weight).unwrap_or(DEFAULT_ITEM_WEIGHT);
            if !(weight.is_finite() && weight >= 0.0) {
                return Err(
                    recipe.error(keys.weight.as_ref(), "a weight is a finite number, 0 or more")
                );
            }
            items.push((weight, on.collect::<Result<Vec<_>, _>>()?.concat()));
        }
        for keys in &recipe.keys.item {
            let name = keys.name.get_ref();
            let glyph = keys.glyph.or(name.chars().next()).unwrap_or('?');
            if self.palette.select(name).is_ok() || self.palette.select(&glyph.to_string()).is_ok()
            {
                return Err(recipe.error(
                    Some(&keys.name),
                    format!("the name `{name}` or its `glyph` {glyph:?} is taken"),
                ));
            }
            let tile = self.palette.intern(name);
            self.palette.set_glyph(tile, glyph);
        }
        self.items = self.palette.count() - tiles;
        if items.is_empty() {
            return Ok(());
        }
        Arc::make_mut(&mut self.model)
            .add_items(&items)
            .map_err(|error| InputError::new(recipe.document.path(), error))
    }

    pub(super) fn paint(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        for (name, text) in &recipe.keys.legend {
            let colour = recipe.document.colour(text)?;
            for tile in self.select(recipe, name, text.span())? {
                self.palette.set_colour(tile, colour);
            }
        }
        Ok(())
    }

    pub(super) fn forbid(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let mut pairs = std::collections::BTreeSet::new();
        for keys in &recipe.keys.rules.forbid {
            let [first, second] =
                keys.pair.each_ref().map(|name| self.select(recipe, name.get_ref(), name.span()));
            let first = first?;
            let second = second?;
            for side in Direction::ALL
                .into_iter()
                .filter(|&side| keys.side.is_none_or(|only| side == only.into()))
            {
                for (&a, &b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
                    pairs.extend([(a, side, b), (b, side.opposite(), a)]);
                }
            }
        }
        if pairs.is_empty() {
            return Ok(());
        }
        if !self.is_tile_grid() {
            return Err(recipe.error(
                Some(&recipe.keys.rules.forbid[0].pair[0]),
                "`forbid` needs a square grid",
            ));
        }
        Arc::make_mut(&mut self.model)
            .forbid(|a, side, b| pairs.contains(&(a, side, b)))
            .map_err(|error| InputError::new(recipe.document.path(), error))
    }
}
