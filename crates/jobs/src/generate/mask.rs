//! `level.mask`: the places that get no tile.

use std::path::PathBuf;

use wavesmith_formats::{InputError, is_picture, read_level};
use wavesmith_grid::{Grid, Pos, Size};

use crate::Recipe;

/// In text, these mark a place that gets a tile.
const UNMASKED: [&str; 7] = ["", " ", ".", "?", "_", "-", "0"];

pub(super) struct Mask {
    pub(super) file: PathBuf,
    pub(super) is_masked: Grid<bool>,
}

impl Mask {
    pub(super) fn read(recipe: &Recipe) -> Result<Option<Self>, InputError> {
        let Some(name) = recipe.keys.level.mask.read() else { return Ok(None) };
        let file = recipe.document.existing_file(name)?;
        let is_masked = if is_picture(&file) {
            let picture = recipe.files().picture(&file)?;
            let has_clear = picture.cells().iter().any(|&[.., alpha]| alpha < 128);
            picture.map(|&[r, g, b, alpha]| {
                alpha >= 128 && (has_clear || u32::from(r) + u32::from(g) + u32::from(b) < 384)
            })
        } else {
            let level = read_level(recipe.files(), &file)?;
            level.cells.map(|&name| !UNMASKED.contains(&level.palette[name as usize].as_str()))
        };
        if is_masked.cells().iter().all(|&is_masked| is_masked) {
            return Err(InputError::new(
                &file,
                "it masks every place; leave those that get a tile as `.`, or in a picture white or clear",
            ));
        }
        Ok(Some(Self { file, is_masked }))
    }

    /// For a level of `size`. A picture is stretched to that.
    pub(super) fn fitted(&self, size: Size) -> Result<Grid<bool>, InputError> {
        let own = self.is_masked.size();
        if own != size && !is_picture(&self.file) {
            return Err(InputError::new(
                &self.file,
                format!("it is {own}, and the level is {size}"),
            ));
        }
        let stretched = |at: usize, level: usize, own: usize| (2 * at + 1) * own / (2 * level);
        Ok(Grid::from_fn(size, |pos| {
            self.is_masked[Pos::new(
                stretched(pos.x, size.width, own.width),
                stretched(pos.y, size.height, own.height),
            )]
        }))
    }
}
