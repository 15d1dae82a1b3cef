//! Rules that a tileset declares, or that a sheet's edges imply.

use std::{path::Path, sync::Arc};

use wavesmith_formats::{InputError, LatticeFile, SheetOptions, TilesetFile, extension};
use wavesmith_grid::{Pos, Size};
use wavesmith_level::{Geometry, Stagger};
use wavesmith_rules::{Lattice, Model};

use super::{Medium, Rules, learning::ignored_keys};
use crate::{
    Recipe,
    recipe::{
        DEFAULT_SIZE,
        keys::{ViewKey, value},
    },
};

/// For a level of cubes.
const DEFAULT_FLOOR: Size = Size::new(16, 16);
const DEFAULT_DEPTH: usize = 6;

impl Rules {
    pub(super) fn from_sheet(
        recipe: &Recipe,
        path: &Path,
        side: usize,
    ) -> Result<Self, InputError> {
        let keys = &recipe.keys.rules;
        let mut options = SheetOptions::new(side);
        options.margin = keys.margin.into();
        options.spacing = keys.spacing.into();
        options.turns = keys.turn;
        options.tolerance = keys.tolerance.unwrap_or(options.tolerance);
        options.similarity = value(&keys.similarity).unwrap_or(options.similarity);
        options.is_side_view = keys.view.map(|view| view == ViewKey::Side);
        options.upright = keys.upright.iter().map(|&[x, y]| Pos::new(x, y)).collect();
        if !(0.0..=1.0).contains(&options.similarity) {
            return Err(recipe.error(keys.similarity.as_ref(), "a similarity is from 0 to 1"));
        }
        let mut rules =
            Self::of_squares(TilesetFile::from_sheet_in(recipe.files(), path, &options)?);
        rules.warnings.extend(
            ignored_keys(recipe)
                .map(|warning| warning + "; if the picture is a map, add --picture map"),
        );
        Ok(Self { tolerance: options.tolerance, ..rules })
    }

    fn of_squares(
        TilesetFile { rules, palette, floor, sockets, files, warnings, .. }: TilesetFile,
    ) -> Self {
        Self { floor, sockets, warnings, ..Self::of(Model::tiled(rules), palette, files) }
    }

    pub(super) fn from_tileset(recipe: &Recipe, path: &Path) -> Result<Self, InputError> {
        let subset = &recipe.keys.rules.subset;
        let lattice = (extension(path) == "toml")
            .then(|| LatticeFile::read_from(recipe.files(), path))
            .transpose()?;
        let mut rules = match lattice.flatten() {
            Some(_) if subset.is_some() => {
                return Err(recipe.error(subset.as_ref(), "only a tileset of squares has subsets"));
            }
            Some(file) => {
                let model = Model::tiled(file.rules.clone());
                let palette = file.palette.clone();
                let files = file.files.clone();
                let geometry = match file.lattice {
                    Lattice::Cube => Geometry::cubes(DEFAULT_FLOOR, DEFAULT_DEPTH),
                    _ => Geometry::hexagons(DEFAULT_SIZE, Stagger::default()),
                };
                Self {
                    geometry,
                    medium: Medium::Lattice(Arc::new(file)),
                    ..Self::of(model, palette, files)
                }
            }
            None => Self::of_squares(TilesetFile::read_from(
                recipe.files(),
                path,
                value(subset).as_deref(),
            )?),
        };
        rules.warnings.extend(ignored_keys(recipe));
        Ok(rules)
    }
}
