//! What `mirror` and `rotation` make of tiles: their images, and on a Tiled map new tiles that are flipped or turned.

use std::sync::Arc;

use wavesmith_constraints::Axis;
use wavesmith_formats::InputError;
use wavesmith_grid::{Isometry, Pos, Size, Tessellation, Transform};
use wavesmith_solver::{Relation, Tile};

use super::{Medium, Rules};
use crate::{
    Recipe,
    recipe::{
        constraint_keys::{AxisKey, ConstraintKeys, Kind},
        keys::value,
    },
};

/// One way in which a level is its own image.
#[derive(Clone, Debug)]
pub struct Twinning {
    /// Where each site's twin is.
    pub isometry: Isometry,
    /// By tile, and then for no item: what its twin shows. That is no tile if it has no image.
    pub images: Vec<Tile>,
}

pub(super) fn mirror(axis: Axis) -> Isometry {
    if axis == Axis::X { Isometry::MirrorX } else { Isometry::MirrorY }
}

pub(super) fn flip(axis: Axis) -> Transform {
    mirror(axis).transform().expect("squares have both mirrors")
}

fn order(recipe: &Recipe, keys: &ConstraintKeys) -> Result<usize, InputError> {
    let order = Some(value(&keys.order).unwrap_or(2)).filter(|order| [2, 3, 4, 6].contains(order));
    order.ok_or_else(|| {
        recipe.error(keys.order.as_ref(), "an order is 2 or 4, and on hexagons 2, 3 or 6")
    })
}

impl Rules {
    /// Whether the `mirror` or the `rotation` with these `keys` copies one part with its tiles flipped, as Tiled can.
    pub fn is_flipped_by(&self, keys: &ConstraintKeys) -> bool {
        let can_flip = matches!(&self.medium, Medium::Tiled(tiles) if tiles.is_orthogonal());
        matches!(keys.kind.get_ref(), Kind::Mirror | Kind::Rotation)
            && can_flip
            && keys.flip.unwrap_or(keys.pairs.is_empty())
    }

    pub(super) fn add_flips(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let is_ldtk = matches!(self.medium, Medium::Ldtk(_));
        let of_kind = |kind: Kind| {
            recipe.keys.constraint.iter().filter(move |keys| *keys.kind.get_ref() == kind)
        };
        let has_twins = |keys: &&ConstraintKeys| is_ldtk || self.is_flipped_by(keys);
        let axes: Vec<Axis> = of_kind(Kind::Mirror)
            .filter(has_twins)
            .flat_map(|keys| keys.axes(AxisKey::X))
            .copied()
            .collect();
        let axes: Vec<Axis> =
            [Axis::X, Axis::Y].into_iter().filter(|axis| axes.contains(axis)).collect();
        let mut turns = Vec::new();
        for (number, keys) in of_kind(Kind::Rotation).filter(has_twins).enumerate() {
            if number > 0 || !axes.is_empty() {
                return Err(recipe.error(
                    Some(&keys.kind),
                    "an editor's map can have one `rotation`, or else mirrors",
                ));
            }
            turns.extend(
                (order(recipe, keys)? == 4)
                    .then_some(Transform::turns(1))
                    .into_iter()
                    .chain([Transform::turns(2)]),
            );
        }
        let transforms: Vec<Transform> =
            axes.iter().map(|&axis| flip(axis)).chain(turns.iter().copied()).collect();
        self.twins = transforms.iter().map(|&transform| (transform, 0)).collect();
        let Medium::Tiled(tiles) = &mut self.medium else { return Ok(()) };
        if transforms.is_empty() {
            return Ok(());
        }
        let tiles = Arc::make_mut(tiles);
        // The first pass adds the tiles, so that the second has an image for all of them.
        for _ in 0..2 {
            self.flips = axes
                .iter()
                .map(|&axis| {
                    (axis, tiles.add_flipped(recipe.files(), &mut self.palette, flip(axis)))
                })
                .collect();
        }
        self.turned =
            turns.first().map(|&turn| tiles.add_flipped(recipe.files(), &mut self.palette, turn));
        for (transform, higher) in &mut self.twins {
            let is_used = |&axis: &Axis| [flip(axis), Transform::turns(2)].contains(transform);
            let mirrored =
                |axis: Axis| tiles.add_mirrored_objects(recipe.files(), axis as usize, flip(axis));
            *higher = [Axis::X, Axis::Y].into_iter().filter(is_used).map(mirrored).sum();
        }
        Ok(())
    }

    /// All that the `mirror` or the `rotation` with these `keys` asks for. Any other constraint has none.
    pub fn twinnings(
        &self,
        recipe: &Recipe,
        keys: &ConstraintKeys,
    ) -> Result<Vec<Twinning>, InputError> {
        let twinning = |isometry: Isometry, order: usize| {
            Ok(Twinning { isometry, images: self.images(recipe, keys, isometry, order)? })
        };
        match keys.kind.get_ref() {
            Kind::Mirror => {
                keys.axes(AxisKey::X).iter().map(|&axis| twinning(mirror(axis), 2)).collect()
            }
            Kind::Rotation => {
                let order = order(recipe, keys)?;
                let mut all: Vec<Twinning> = vec![twinning(Isometry::Turn(12 / order), order)?];
                for power in 2..order {
                    let images = then(&all[power - 2].images, &all[0].images);
                    all.push(Twinning { isometry: Isometry::Turn(12 / order * power), images });
                }
                Ok(all)
            }
            _ => Ok(Vec::new()),
        }
    }

    /// Every symmetry of squares that the recipe's constraints come to, the identity first, each with its images of the tiles.
    pub(super) fn symmetries(
        &self,
        recipe: &Recipe,
    ) -> Result<Vec<(Transform, Vec<Tile>)>, InputError> {
        let asked = recipe
            .keys
            .constraint
            .iter()
            .map(|keys| self.twinnings(recipe, keys))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        let mut group =
            vec![(Transform::IDENTITY, Vec::from_iter(0..=self.palette.count() as Tile))];
        let mut place = 0;
        while let Some((transform, images)) = group.get(place).cloned() {
            place += 1;
            for (next, twinning) in asked.iter().filter_map(|twinning| {
                Some((transform.then(twinning.isometry.transform()?), twinning))
            }) {
                if group.iter().all(|known| known.0 != next) {
                    group.push((next, then(&images, &twinning.images)));
                }
            }
        }
        Ok(group)
    }

    /// The images under an `isometry` that comes full circle after so many times, which is its `order`.
    pub(super) fn images(
        &self,
        recipe: &Recipe,
        keys: &ConstraintKeys,
        isometry: Isometry,
        order: usize,
    ) -> Result<Vec<Tile>, InputError> {
        if keys.flip == Some(true) && !self.is_flipped_by(keys) {
            return Err(recipe.error(
                Some(&keys.kind),
                "only the tiles of an orthogonal Tiled map can be flipped; others need `pairs`",
            ));
        }
        let flipped = self
            .flips
            .iter()
            .find(|(axis, _)| mirror(*axis) == isometry)
            .map(|(_, images)| images)
            .or(self.turned.as_ref());
        let sides = self.sides_under(isometry);
        let image = |tile: Tile| match (flipped.filter(|_| self.is_flipped_by(keys)), &sides) {
            (Some(images), _) => images.get(tile as usize).copied().unwrap_or(tile),
            (_, Some(sides)) => {
                self.by_sockets(tile, sides, !matches!(isometry, Isometry::Turn(_)))
            }
            _ => isometry
                .transform()
                .map_or(tile, |transform| self.palette.transformed(tile, transform)),
        };
        let mut images: Vec<Tile> = (0..=self.palette.count() as Tile).map(image).collect();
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
            if order == 2 {
                images[other as usize] = one;
            }
        }
        let circled = (1..order).fold(images.clone(), |all, _| then(&all, &images));
        match (0..).zip(circled).find(|&(tile, back)| back != tile && back != Tile::MAX) {
            Some((tile, _)) => {
                let image = self.palette.name(images[tile as usize]);
                let what = if order == 2 {
                    "is the mirror image of two tiles"
                } else {
                    "does not come back to itself in a full turn"
                };
                Err(recipe.error(Some(&keys.kind), format!("`{image}` {what}")))
            }
            None => Ok(images),
        }
    }

    /// For hexagons and cubes with sockets: the place among their sides to which `isometry` takes each.
    fn sides_under(&self, isometry: Isometry) -> Option<Vec<usize>> {
        let cells =
            self.geometry.clone().resized(Size::new(9, 9)).topology().ok()?.tessellation()?;
        let cells = Tessellation { depth: if cells.stagger.is_none() { 3 } else { 1 }, ..cells };
        if self.is_square() || self.sockets.is_empty() || !cells.has(isometry) {
            return None;
        }
        let step = |side: Relation| cells.step(Pos::new(4, 4), cells.depth / 2, side.index());
        let sides = self.sides();
        sides
            .iter()
            .map(|&side| {
                sides.iter().position(|&other| {
                    step(other) == step(side).and_then(|next| cells.image(next, isometry))
                })
            })
            .collect()
    }

    /// The turn of `tile` that has its sockets on those `sides`.
    fn by_sockets(&self, tile: Tile, sides: &[usize], is_mirrored: bool) -> Tile {
        let Some((_, own)) = self.sockets.iter().find(|(other, _)| *other == tile) else {
            return tile;
        };
        let is_image = |(other, sockets): &&(Tile, Vec<_>)| {
            // What lies on top of a cube, or under it, turns with it.
            let level =
                own.iter().zip(sides).take(if self.geometry.stagger().is_some() { 6 } else { 4 });
            self.palette.family(*other) == self.palette.family(tile)
                && level.into_iter().all(|(socket, &side)| {
                    sockets[side] == if is_mirrored { socket.reversed() } else { socket.clone() }
                })
        };
        let mut images = self.sockets.iter().filter(is_image).map(|(image, _)| *image);
        if images.clone().any(|image| image == tile) {
            tile
        } else {
            images.next().unwrap_or(Tile::MAX)
        }
    }
}

fn then(first: &[Tile], second: &[Tile]) -> Vec<Tile> {
    first.iter().map(|&tile| second.get(tile as usize).copied().unwrap_or(Tile::MAX)).collect()
}
