//! Dresses a kit's levels in an art tileset.

use std::path::PathBuf;

use wavesmith_draw::Picture;
use wavesmith_evolve::greyblock::{DressError, dress};
use wavesmith_formats::{InputError, TilesetFile};
use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_solver::{Failure, State};

use super::EvolveJob;
use crate::{Error, Recipe, templates};

#[derive(Clone, Debug)]
pub(super) struct Art(TilesetFile);

impl Art {
    /// The recipe's art, or the built-in kit's own.
    pub(super) fn new(recipe: &Recipe) -> Result<Option<Self>, InputError> {
        match (recipe.keys.art.read(), recipe.keys.rules.from.read()) {
            (Some(name), _) => Ok(Some(Self(TilesetFile::read_from(
                recipe.files(),
                &recipe.document.existing_file(name)?,
                None,
            )?))),
            (None, Some(_)) => Ok(None),
            (None, None) => {
                let mut file =
                    TilesetFile::read_from(&templates::greyblock(), "art.toml".as_ref(), None)?;
                file.files.clear();
                Ok(Some(Self(file)))
            }
        }
    }

    /// Those of the files that a dressed level is written as.
    pub(super) fn names(&self) -> &'static [&'static str] {
        let all = &["dressed.json", "dressed.png", "dressed.glb"];
        &all[..2 + usize::from(self.0.meshes.is_some())]
    }

    pub(super) fn files(&self) -> &[PathBuf] {
        &self.0.files
    }
}

/// A greyblock level in art tiles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dressed {
    /// The art tile of each cell, by name.
    pub level: wavesmith_formats::LevelFile,
    /// The level's shapes, with the art on them.
    pub picture: Picture,
    /// The level as binary glTF, if the art has meshes.
    pub model: Option<Vec<u8>>,
}

impl EvolveJob {
    /// Puts on each module of `level` an art tile of its category, or returns `None` without art. A
    /// tile that turns is turned as its module is.
    pub fn dress(&self, level: &Grid<State>, seed: u64) -> Result<Option<Dressed>, Error> {
        let Some(Art(art)) = &self.art else { return Ok(None) };
        let suits = |module: State, tile: State| {
            let placement = self.kit.palette().placement(module);
            let module_turns =
                self.kit.kit().tiles().states_of(self.kit.kit().tiles().tile(module)).len() > 1;
            let upright = art.palette.transformed(tile, art.palette.placement(tile).inverse());
            art.palette.category(tile) == self.category(module)
                && (!module_turns || art.palette.transformed(upright, placement) == tile)
        };
        let tiles =
            dress(level, &art.rules, suits, seed).map_err(|error| self.explain(level, error))?;
        let picture = self.kit.dressed_picture(level, &tiles, &art.palette);
        let model = art.meshes.as_ref().map(|meshes| meshes.to_glb(&tiles)).transpose();
        let model = model.map_err(|cause| InputError::new("the dressed level", cause))?;
        Ok(Some(Dressed { level: art.palette.level_file(&tiles, seed), picture, model }))
    }

    fn category(&self, module: State) -> &str {
        self.kit.kit().modules()[self.kit.kit().tiles().tile(module)].category()
    }

    fn explain(&self, level: &Grid<State>, error: DressError) -> Error {
        let place = |pos: Pos| format!("`{}` at {pos}", self.category(level[pos]));
        Error::Unsatisfiable(match error {
            DressError::Bare { at } => format!("the art has no tile of the category {}", place(at)),
            DressError::Pair { at, beside } => format!(
                "no art tiles for the categories {} and {} may meet",
                place(at),
                place(beside)
            ),
            DressError::Crowded { at } => {
                let around = Direction::ALL
                    .into_iter()
                    .filter_map(|side| level.size().step(at, side, Wrap::NONE));
                format!(
                    "no art tile for {} fits between {}",
                    place(at),
                    around.map(place).collect::<Vec<String>>().join(", ")
                )
            }
            DressError::Failed(Failure::GaveUp { contradictions, .. }) => {
                return Error::GaveUp(format!(
                    "dressing the level at contradiction {contradictions}"
                ));
            }
            error => format!("the art cannot dress this level: {error}"),
        })
    }
}
