//! Which tiles can be walked on.

use std::{collections::BTreeSet, path::Path};

use wavesmith_formats::{InputError, Palette};
use wavesmith_grid::{Direction, Transform};
use wavesmith_level::{Shape, Walking};
use wavesmith_rules::{Lattice, Regions};
use wavesmith_solver::{Relation, Tile};

use super::{Medium, Rules};
use crate::{
    Recipe,
    recipe::{
        constraint_keys::{ConstraintKeys, Kind},
        keys::Names,
    },
};

/// If a sample has this share of its open ground in one region, the rest is taken for an oversight.
const HANGS_TOGETHER: f64 = 0.8;

/// Tiles that can be walked on, and left by only some of their sides.
#[derive(Default)]
pub struct Sided {
    /// The tiles that can be walked on.
    pub walkable: Vec<Tile>,
    /// For each of the [sides](Rules::sides): the tiles that are open there.
    pub open: [Vec<Tile>; 6],
    /// The tiles of which four in a ring lead round nothing, unless all are such.
    pub floor: Option<Vec<Tile>>,
}

impl Rules {
    pub(super) fn mark_walkable(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let keys = &recipe.keys.level;
        if keys.walkable.is_given() && keys.solid.is_given() {
            return Err(recipe.error(
                &keys.solid,
                "give either `solid` or `walkable`; each is all that the other is not",
            ));
        }
        if let Some(names) = keys.walkable.read() {
            self.palette.set_walkable(&self.select_all(recipe, names)?);
        }
        mark_solid(recipe, &mut self.palette)
    }

    /// How well its samples can be walked, if they are maps that say what is solid, or the recipe does.
    pub fn walking(&self, recipe: &Recipe) -> Option<Walking> {
        let is_said = matches!(self.medium, Medium::Tiled(_) | Medium::Ldtk(_))
            || recipe.keys.level.solid.is_given();
        let is_walkable: Vec<bool> =
            (0..self.first_item()).map(|tile| self.palette.is_walkable(tile)).collect();
        let is_open = |tile: &Tile| is_walkable.get(*tile as usize) == Some(&true);
        if !is_said || self.samples.iter().flat_map(|sample| sample.cells()).all(is_open) {
            return None;
        }
        let (mut reached, mut open) = (0, 0);
        for (sample, geometry) in self.views() {
            let regions =
                Regions::new(&geometry.topology().ok()?, |site| is_open(&sample.cells()[site]));
            reached += regions.sizes().iter().max().unwrap_or(&0);
            open += regions.sizes().iter().sum::<usize>();
        }
        let reach = reached as f64 / open.max(1) as f64;
        Some(Walking { reach: if reach < HANGS_TOGETHER { reach } else { 1.0 }, is_walkable })
    }

    /// Those that `level.walkable` or the input names. Failing that, those that `connected` joins, and those that
    /// items stand on.
    pub fn walkable(&self, recipe: &Recipe) -> Result<Option<Vec<Tile>>, InputError> {
        let tiles = (0..self.first_item()).filter(|&tile| Some(tile) != self.void);
        if recipe.keys.level.walkable.is_given()
            || recipe.keys.level.solid.is_given()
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

    /// The sides of a cell, in the order of its sockets.
    pub fn sides(&self) -> Vec<Relation> {
        match self.geometry.shape() {
            Shape::Cube => Lattice::Cube.relations().into(),
            Shape::Square => Direction::ALL.map(Into::into).into(),
            _ => Lattice::Hex.relations().into(),
        }
    }

    /// The `tiles` of a constraint, or else the level's walkable ones.
    pub fn walked_by(
        &self,
        recipe: &Recipe,
        keys: &ConstraintKeys,
    ) -> Result<Option<Vec<Tile>>, InputError> {
        keys.tiles
            .as_ref()
            .map_or_else(|| self.walkable(recipe), |names| self.select_all(recipe, names).map(Some))
    }

    /// By which sides a constraint's tiles are open, with `also` these among them: as its `open` and `sockets`
    /// say, or else as their own sockets do. It is `None` if all are open all round.
    pub fn sided(
        &self,
        recipe: &Recipe,
        keys: &ConstraintKeys,
        also: &[Tile],
    ) -> Result<Option<Sided>, InputError> {
        let labels = keys.sockets.as_ref().map(|labels| labels.get_ref().as_slice());
        let named = keys.tiles.as_ref().map(|names| self.select_all(recipe, names)).transpose()?;
        let mut sided = match labels {
            None if keys.open.is_none() => {
                let tiles = self.walked_by(recipe, keys)?;
                return Ok(tiles.and_then(|tiles| self.along_own_sockets(&[&tiles, also].concat())));
            }
            Some([]) if keys.open.is_none() => return Ok(None),
            None | Some([]) => {
                let tiles = named.clone().unwrap_or_default();
                Sided {
                    open: [(); 6].map(|()| tiles.clone()),
                    floor: Some(tiles),
                    ..Sided::default()
                }
            }
            Some(labels) => self
                .along_labels(labels)
                .map_err(|cause| recipe.error(keys.sockets.as_ref(), cause))?,
        };
        sided.walkable = named.unwrap_or(sided.walkable);
        sided.open.iter_mut().for_each(|open| open.extend(also));
        if keys.open.is_some() && !matches!(self.geometry.shape(), Shape::Square | Shape::Cube) {
            return Err(recipe.error(Some(&keys.kind), "`open` needs a square grid or cubes"));
        }
        let Sided { walkable, open, floor } = &mut sided;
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
                open.iter_mut()
                    .chain(&mut *floor)
                    .for_each(|tiles| tiles.retain(|&other| other != tile));
                for &side in sides {
                    let turned = Direction::ALL
                        .get(side as usize)
                        .map(|&side| turn.direction(side) as usize);
                    open[turned.unwrap_or(side as usize)].push(tile);
                }
                walkable.push(tile);
            }
        }
        walkable.extend(also);
        Ok(Some(sided))
    }

    /// The tiles that any of `names` means.
    pub fn select_all(
        &self,
        recipe: &Recipe,
        names: &toml::Spanned<Names>,
    ) -> Result<Vec<Tile>, InputError> {
        let each =
            names.get_ref().as_slice().iter().map(|name| self.select(recipe, name, names.span()));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }
}

/// Makes what `level.solid` names, if that is given, the only tiles of `palette` that cannot be walked on.
pub(super) fn mark_solid(recipe: &Recipe, palette: &mut Palette) -> Result<(), InputError> {
    let key = &recipe.keys.level.solid;
    let Some(names) = key.get() else { return Ok(()) };
    let solid: Result<Vec<Vec<Tile>>, String> =
        names.as_slice().iter().map(|name| palette.select(name)).collect();
    let solid: BTreeSet<Tile> =
        solid.map_err(|cause| recipe.error(key, cause))?.into_iter().flatten().collect();
    palette.set_walkable(&Vec::from_iter(
        (0..palette.count() as Tile).filter(|tile| !solid.contains(tile)),
    ));
    Ok(())
}

/// The line that says which `sources` were taken as solid, unless the recipe has said.
pub(super) fn solid_note(recipe: &Recipe, file: &Path, sources: &[String]) -> Option<String> {
    let keys = &recipe.keys.level;
    let note = format!("taken as solid: {}; `level.solid` overrides that", sources.join(", "));
    (!(sources.is_empty() || keys.solid.is_given() || keys.walkable.is_given()))
        .then(|| InputError::new(file, note).to_string())
}
