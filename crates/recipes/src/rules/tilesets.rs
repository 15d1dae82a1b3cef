//! Rules that a tileset declares, or that a sheet's edges imply.

use std::{path::Path, sync::Arc};

use wavesmith_formats::{Files, InputError, LatticeFile, SheetOptions, TilesetFile, extension};
use wavesmith_grid::{Pos, Size};
use wavesmith_level::{Geometry, Stagger};
use wavesmith_rules::{Lattice, Model};

use super::{Medium, Rules};
use crate::{
    Recipe,
    recipe::{DEFAULT_SIZE, keys::ViewKey},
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
        options.margin = keys.margin.get().unwrap_or(0).into();
        options.spacing = keys.spacing.get().unwrap_or(0).into();
        options.turns = keys.turn.get();
        // A tolerance or a similarity that is given asks for near matches.
        options.is_exact =
            keys.similarity.get().map(|_| false).or(keys.tolerance.get().map(|most| most == 0));
        options.tolerance = keys.tolerance.get().unwrap_or(options.tolerance);
        options.similarity = keys.similarity.get().unwrap_or(options.similarity);
        options.is_side_view = keys.view.get().map(|view| view == ViewKey::Side);
        options.upright = keys.upright.entries().map(|&[x, y]| Pos::new(x, y)).collect();
        if !(0.0..=1.0).contains(&options.similarity) {
            return Err(recipe.error(&keys.similarity, "a similarity is from 0 to 1"));
        }
        let mut rules =
            Self::of_squares(TilesetFile::from_sheet_in(recipe.files(), path, &options)?);
        if !keys.picture.is_given()
            && (keys.model.is_given() || keys.pattern.is_given() || keys.symmetry.is_given())
        {
            let note = "it is taken for a sheet; if it is a map to learn from, add --picture map";
            rules.notes.push(InputError::new(path, note).to_string());
        }
        Ok(Self { tolerance: options.tolerance, ..rules })
    }

    fn of_squares(
        TilesetFile {
            rules,
            palette,
            floor,
            sockets,
            inner_sides,
            files,
            warnings,
            notes,
            aims_at_shares,
            meshes,
            ..
        }: TilesetFile,
    ) -> Self {
        let sockets = sockets.into_iter().map(|(tile, sockets)| (tile, sockets.into())).collect();
        let mut model = Model::tiled(rules);
        model.keep_inside(inner_sides);
        Self {
            floor,
            sockets,
            warnings,
            notes,
            usual_effort: aims_at_shares.into(),
            meshes: meshes.map(Arc::new),
            ..Self::of(model, palette, files)
        }
    }

    pub(super) fn from_tileset(
        recipe: &Recipe,
        files: &Files,
        path: &Path,
    ) -> Result<Self, InputError> {
        let subset = &recipe.keys.rules.subset;
        let lattice =
            (extension(path) == "toml").then(|| LatticeFile::read_from(files, path)).transpose()?;
        Ok(match lattice.flatten() {
            Some(_) if subset.is_given() => {
                return Err(recipe.error(subset, "only a tileset of squares has subsets"));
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
                    sockets: (0..)
                        .zip(&file.sockets)
                        .map(|(tile, sockets)| (tile, sockets.to_vec()))
                        .collect(),
                    medium: Medium::Lattice(Arc::new(file)),
                    ..Self::of(model, palette, files)
                }
            }
            None => Self::of_squares(TilesetFile::read_from(files, path, subset.get().as_deref())?),
        })
    }
}
