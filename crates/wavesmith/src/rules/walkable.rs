//! Which tiles can be walked on.

use wavesmith_formats::InputError;
use wavesmith_grid::{Direction, Transform};
use wavesmith_level::Shape;
use wavesmith_solver::Tile;

use super::Rules;
use crate::{
    Recipe,
    recipe::{
        constraint_keys::{ConstraintKeys, Kind},
        keys::Names,
    },
};

/// The tiles that can be walked on, and by side, those that are open there: east, south, west, north, up and down.
pub(crate) struct Sided {
    pub(crate) walkable: Vec<Tile>,
    pub(crate) open: [Vec<Tile>; 6],
}

impl Rules {
    pub(super) fn mark_walkable(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let named = recipe
            .keys
            .level
            .walkable
            .as_ref()
            .map(|names| self.select_all(recipe, names))
            .transpose()?;
        named.into_iter().for_each(|tiles| self.palette.set_walkable(&tiles));
        Ok(())
    }

    /// Those that `level.walkable` or the input names. Failing that, those that `connected` joins, and those that
    /// items stand on.
    pub(crate) fn walkable(&self, recipe: &Recipe) -> Result<Option<Vec<Tile>>, InputError> {
        let tiles = (0..self.first_item()).filter(|&tile| Some(tile) != self.void);
        if recipe.keys.level.walkable.is_some()
            || !tiles.clone().all(|tile| self.palette.is_walkable(tile))
        {
            return Ok(Some(tiles.filter(|&tile| self.palette.is_walkable(tile)).collect()));
        }
        let connected =
            recipe.keys.constraint.iter().filter(|keys| *keys.kind.get_ref() == Kind::Connected);
        let names = connected
            .filter_map(|keys| keys.tiles.as_ref())
            .chain(recipe.keys.item.iter().map(|item| &item.on));
        let tiles = names
            .map(|names| self.select_all(recipe, names))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        Ok(Some(tiles).filter(|tiles| !tiles.is_empty()))
    }

    /// What the `open` and `sockets` of a constraint say.
    pub(crate) fn sided(
        &self,
        recipe: &Recipe,
        keys: &ConstraintKeys,
    ) -> Result<Sided, InputError> {
        let named = keys.tiles.as_ref().map(|names| self.select_all(recipe, names));
        let mut walkable = named.transpose()?.unwrap_or_default();
        let mut open: [Vec<Tile>; 6] =
            [(); 6].map(|()| if keys.sockets.is_some() { Vec::new() } else { walkable.clone() });
        for label in keys.sockets.iter().flat_map(|labels| labels.get_ref().as_slice()) {
            for (tile, side) in self
                .sides_with(label)
                .map_err(|cause| recipe.error(keys.sockets.as_ref(), cause))?
            {
                open[side as usize].push(tile);
                walkable.extend(keys.tiles.is_none().then_some(tile));
            }
        }
        let palette = self.palette();
        for (name, sides) in keys.open.iter().flatten() {
            let is_cube = self.geometry.shape() == Shape::Cube;
            if !is_cube && sides.iter().any(|&side| side as usize >= Direction::ALL.len()) {
                return Err(recipe.error(Some(name), "only cubes are open up or down"));
            }
            for (turns, tile) in
                self.select(recipe, name.get_ref(), name.span())?.into_iter().enumerate()
            {
                // Sides are given for orientation 0, unless an orientation is named.
                let turn = if palette.name(tile) == name.get_ref() {
                    Transform::IDENTITY
                } else if is_cube {
                    Transform::turns(turns)
                } else {
                    palette.placement(tile)
                };
                open.iter_mut().for_each(|tiles| tiles.retain(|&other| other != tile));
                for &side in sides {
                    let turned = Direction::ALL
                        .get(side as usize)
                        .map(|&side| turn.direction(side) as usize);
                    open[turned.unwrap_or(side as usize)].push(tile);
                }
                walkable.push(tile);
            }
        }
        Ok(Sided { walkable, open })
    }

    pub(crate) fn select_all(
        &self,
        recipe: &Recipe,
        names: &toml::Spanned<Names>,
    ) -> Result<Vec<Tile>, InputError> {
        let each =
            names.get_ref().as_slice().iter().map(|name| self.select(recipe, name, names.span()));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }
}
