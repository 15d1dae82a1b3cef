//! A made level as a file.

use std::path::Path;

use wavesmith_formats::{InputError, Picture, encode_png, extension, scaled, write_file};

use wavesmith_grid::Grid;
use wavesmith_solver::Tile;

use super::{GenerateJob, Generated};
use crate::Error;

#[derive(Clone, Copy)]
enum Format {
    Png,
    Text,
    Csv,
    Json,
}

impl GenerateJob {
    /// Makes sure, before any work, that [`GenerateJob::save`] would accept `path`.
    pub fn check_output(&self, path: &Path) -> Result<(), InputError> {
        self.format_of(path).map(drop)
    }

    /// Writes `made` in the format that the extension of `path` names. It never replaces an input.
    pub fn save(&self, made: &Generated, path: &Path) -> Result<(), Error> {
        let bytes = match self.format_of(path)? {
            Format::Png => encode_png(&self.enlarged(self.draw(made))),
            Format::Text => self.to_text(made).into_bytes(),
            Format::Csv => {
                self.rules.palette().level_file(&flattened(made), made.seed).to_csv().into_bytes()
            }
            Format::Json => self.to_json(made).into_bytes(),
        };
        Ok(write_file(path, bytes)?)
    }

    /// `made` as it would be in a `.txt` file.
    pub fn to_text(&self, made: &Generated) -> String {
        self.rules.palette().text(&flattened(made))
    }

    /// `made` as it would be in a `.json` file.
    pub fn to_json(&self, made: &Generated) -> String {
        let mut file = self.rules.palette().level_file(&made.level, made.seed);
        file.items.clone_from(&made.items);
        file.to_json()
    }

    /// A picture of `made`. If it would be too large, the error is the cause to give.
    pub fn picture(&self, made: &Generated) -> Result<Picture, String> {
        self.check_drawable().map(|()| self.enlarged(self.draw(made)))
    }

    pub(super) fn draw(&self, made: &Generated) -> Picture {
        let mut picture = self.rules.palette().draw(&made.level);
        made.items
            .iter()
            .for_each(|&(pos, item)| self.rules.palette().draw_marker(&mut picture, pos, item));
        picture
    }

    pub(super) fn check_drawable(&self) -> Result<(), String> {
        self.rules.palette().check_drawable(self.size, self.scale)
    }

    pub(super) fn enlarged(&self, picture: Picture) -> Picture {
        if self.scale == 1 { picture } else { scaled(&picture, self.scale) }
    }

    fn format_of(&self, path: &Path) -> Result<Format, InputError> {
        wavesmith_formats::check_not_input(path, &self.files)?;
        match extension(path).as_str() {
            "png" => self
                .check_drawable()
                .map(|()| Format::Png)
                .map_err(|cause| InputError::new(path, cause)),
            "txt" => Ok(Format::Text),
            "csv" => Ok(Format::Csv),
            "json" => Ok(Format::Json),
            _ => Err(InputError::new(
                path,
                "its extension picks the format, and must be .png, .txt, .csv or .json",
            )),
        }
    }
}

/// The level with each item in the place of the tile under it.
fn flattened(made: &Generated) -> Grid<Tile> {
    let mut level = made.level.clone();
    made.items.iter().for_each(|&(pos, item)| level[pos] = item);
    level
}
