//! What a recipe changes in rules once they are read: forbidden pairs, shares, items, colours and mirror images.

use std::{collections::BTreeSet, sync::Arc};

use toml::Spanned;
use wavesmith_constraints::Axis;
use wavesmith_formats::InputError;
use wavesmith_grid::{Direction, Transform};
use wavesmith_level::Shape;
use wavesmith_rules::Model;
use wavesmith_solver::{State, Tile};

use super::{Medium, Rules};
use crate::{
    Recipe,
    recipe::{
        constraint_keys::{AxisKey, ConstraintKeys, Kind},
        keys::{ForbidKeys, value},
    },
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
        self.items = self.palette.count() - tiles;
        if items.is_empty() {
            return Ok(());
        }
        Arc::make_mut(&mut self.model)
            .add_items(&items)
            .map_err(|error| InputError::new(recipe.document.path(), error))
    }

    /// Whether the `mirror` with these `keys` copies one half with its tiles flipped, as Tiled can.
    pub fn is_flipped_by(&self, keys: &ConstraintKeys) -> bool {
        let can_flip = matches!(&self.medium, Medium::Tiled(tiles) if tiles.is_orthogonal());
        *keys.kind.get_ref() == Kind::Mirror
            && can_flip
            && keys.flip.unwrap_or(keys.pairs.is_empty())
    }

    pub(super) fn add_flips(&mut self, recipe: &Recipe) {
        let mirrors = recipe.keys.constraint.iter().filter(|keys| self.is_flipped_by(keys));
        let axes: Vec<Axis> = mirrors.flat_map(|keys| keys.axes(AxisKey::X)).copied().collect();
        let Medium::Tiled(tiles) = &mut self.medium else { return };
        // The first pass adds the tiles, so that the second has an image for all of them.
        for _ in 0..2 {
            let flipped = |&axis: &Axis| {
                (
                    axis,
                    Arc::make_mut(tiles).add_flipped(recipe.files(), &mut self.palette, flip(axis)),
                )
            };
            self.flips = axes.iter().map(flipped).collect();
        }
        for axis in [Axis::X, Axis::Y].into_iter().filter(|axis| axes.contains(axis)) {
            let higher = Arc::make_mut(tiles).add_mirrored_objects(
                recipe.files(),
                usize::from(axis == Axis::Y),
                flip(axis),
            );
            self.twins.push((axis, higher));
        }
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

    /// By tile, and then for no item: what stands opposite it under the `mirror` with these `keys`.
    pub fn mirror_images(
        &self,
        recipe: &Recipe,
        keys: &ConstraintKeys,
        axis: Axis,
    ) -> Result<Vec<Tile>, InputError> {
        if keys.flip == Some(true) && !self.is_flipped_by(keys) {
            return Err(recipe.error(
                Some(&keys.kind),
                "only the tiles of an orthogonal Tiled map can be flipped; others need `pairs`",
            ));
        }
        let mut images: Vec<Tile> = (0..=self.palette.count() as Tile)
            .map(|tile| self.palette.transformed(tile, flip(axis)))
            .collect();
        for pair in &keys.pairs {
            let [one, other] =
                pair.each_ref().map(|name| {
                    match self.select(recipe, name.get_ref(), name.span())?[..] {
                        [tile] => Ok(tile),
                        _ => Err(recipe
                            .error(Some(name), "this names several tiles, and a pair is of two")),
                    }
                });
            let [one, other] = [one?, other?];
            images[one as usize] = other;
            images[other as usize] = one;
        }
        let is_mutual = |&(tile, &image): &(Tile, &Tile)| images[image as usize] == tile;
        match (0..).zip(&images).find(|pair| !is_mutual(pair)) {
            Some((_, &image)) => Err(recipe.error(
                Some(&keys.kind),
                format!("`{}` is the mirror image of two tiles", self.palette.name(image)),
            )),
            None => Ok(images),
        }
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

fn flip(axis: Axis) -> Transform {
    Transform::turns(if axis == Axis::X { 0 } else { 2 }).mirrored()
}
