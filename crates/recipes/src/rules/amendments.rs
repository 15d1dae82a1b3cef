//! What a recipe changes in rules once they are read: forbidden pairs, shares, items and colours.

use std::{collections::BTreeSet, sync::Arc};

use toml::Spanned;

use wavesmith_formats::InputError;
use wavesmith_grid::Direction;
use wavesmith_level::Shape;
use wavesmith_rules::Model;
use wavesmith_solver::{State, Tile};

use super::{Medium, Rules, symmetry::flip};
use crate::{
    Recipe,
    recipe::keys::{ForbidKeys, value},
};

const DEFAULT_ITEM_WEIGHT: f64 = 0.02;
const MAX_SHARE_FACTOR: f64 = 1e6;

impl Rules {
    pub(super) fn add_items(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let mut items = Vec::new();
        let tiles = self.palette.count();
        for keys in &recipe.keys.item {
            let weight = value(&keys.weight).unwrap_or(DEFAULT_ITEM_WEIGHT);
            if !(weight.is_finite() && weight >= 0.0) {
                return Err(
                    recipe.error(keys.weight.as_ref(), "a weight is a finite number, 0 or more")
                );
            }
            items.push((weight, self.select_all(recipe, &keys.on)?));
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
            self.palette.add_item(name, glyph);
        }
        let prefabs =
            recipe.keys.prefab.iter().map(|keys| (Some(&keys.name), keys.name.get_ref().clone()));
        for (key, name) in self.rooms.iter().map(|(name, _)| (None, name.clone())).chain(prefabs) {
            if self.palette.select(&name).is_ok() {
                return Err(recipe.error(key, format!("the name `{name}` is taken")));
            }
            self.palette.add_item(&name, char::REPLACEMENT_CHARACTER);
            self.labels += 1;
        }
        self.items = self.palette.count() - tiles;
        if self.items == 0 {
            return Ok(());
        }
        Arc::make_mut(&mut self.model)
            .add_items(&items)
            .map_err(|error| InputError::new(recipe.document.path(), error))
    }

    pub(super) fn add_void(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let Some(key) = recipe.keys.level.mask.read() else { return Ok(()) };
        self.void = Some(match &mut self.medium {
            Medium::Plain => self.palette.add_void(),
            Medium::Tiled(tiles) => Arc::make_mut(tiles).add_empty(&mut self.palette),
            Medium::Ldtk(project) => Arc::make_mut(project).add_empty(&mut self.palette),
            Medium::Lattice(file) if self.geometry.shape() != Shape::Cube => {
                Arc::make_mut(file).add_empty();
                self.palette.add_void()
            }
            _ => return Err(recipe.error(Some(key), "a mask needs a flat grid of tiles")),
        });
        Ok(())
    }

    pub(super) fn scale_shares(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        for (name, key) in recipe.keys.rules.share.entries() {
            let mut model = (*self.model).clone();
            self.scale_share(recipe, &mut model, name, key)?;
            self.model = model.into();
        }
        Ok(())
    }

    /// Multiplies the weights of the states of `model` that have the tile called `name` by the factor under `key`.
    pub fn scale_share(
        &self,
        recipe: &Recipe,
        model: &mut Model,
        name: &str,
        key: &Spanned<f64>,
    ) -> Result<(), InputError> {
        let factor = *key.get_ref();
        if !(0.0..=MAX_SHARE_FACTOR).contains(&factor) {
            return Err(
                recipe.error(Some(key), format!("a factor is from 0 to {MAX_SHARE_FACTOR}"))
            );
        }
        if matches!(self.medium, Medium::Kit(_)) {
            return Err(recipe
                .error(Some(key), "a kit's shares are its samples'; `fitness` can aim at others"));
        }
        let tiles = self.select(recipe, name, key.span())?;
        let scaled = |(state, &weight): (State, &f64)| {
            let is_meant = model.pattern(state).cells().iter().any(|tile| tiles.contains(tile));
            if is_meant { (weight * factor).min(f64::MAX) } else { weight }
        };
        let weights: Vec<f64> = (0..).zip(model.rules().weights()).map(scaled).collect();
        model.set_weights(&weights).map_err(|error| recipe.error(Some(key), error))
    }

    pub(super) fn paint(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        for (name, text) in recipe.keys.legend.entries() {
            let colour = recipe.document.colour(text)?;
            for tile in self.select(recipe, name, text.span())? {
                self.palette.set_colour(tile, colour);
            }
        }
        Ok(())
    }

    /// Whether the recipe forbids `other` on this `side` of `tile`.
    pub fn forbids(&self, tile: Tile, side: Direction, other: Tile) -> bool {
        self.forbidden.contains(&(tile, side, other))
    }

    /// Whether it forbids the same neighbours to both tiles.
    pub fn forbids_alike(&self, one: Tile, other: Tile) -> bool {
        let neighbours = |tile: Tile| {
            let pairs = self
                .forbidden
                .range((tile, Direction::ALL[0], 0)..)
                .take_while(move |pair| pair.0 == tile);
            pairs.map(|&(_, side, other)| (side, other))
        };
        neighbours(one).eq(neighbours(other))
    }

    /// A pair is also forbidden if a flipped copy of it would be.
    pub(super) fn forbid(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let forbid: Vec<&ForbidKeys> = recipe.keys.rules.forbid.entries().collect();
        let mut pairs = BTreeSet::new();
        for keys in &forbid {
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
        for (axis, images) in &self.flips {
            let image = |&(a, side, b): &(Tile, Direction, Tile)| {
                (images[a as usize], flip(*axis).direction(side), images[b as usize])
            };
            pairs.extend(pairs.iter().map(image).collect::<Vec<_>>());
        }
        let is_square = self.is_tile_grid();
        if matches!(self.medium, Medium::Kit(_)) {
            return Err(
                recipe.error(Some(&forbid[0].pair[0]), "a kit's rules are those of its samples")
            );
        }
        if let Some(keys) = forbid.iter().find(|keys| keys.side.is_some() && !is_square) {
            return Err(recipe.error(
                Some(&keys.pair[0]),
                "`side` needs a square grid; without it, the pair never touches",
            ));
        }
        let model = Arc::make_mut(&mut self.model);
        match is_square {
            true => model.forbid(|a, side, b| pairs.contains(&(a, side, b))),
            false => model.separate(|a, b| pairs.contains(&(a, Direction::East, b))),
        }
        .map_err(|error| InputError::new(recipe.document.path(), error))?;
        self.forbidden = pairs;
        Ok(())
    }
}
