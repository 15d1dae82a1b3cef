//! Levels as text, by their tiles' glyphs or names.

use std::fmt::Display;

use wavesmith_grid::Grid;
use wavesmith_solver::Tile;

use super::{Entry, Palette};
use crate::{
    labelled::{Labelled, Labels},
    table::{needs_quotes, quoted},
};

impl Palette {
    /// `level` as one glyph a cell or, if some tile has none, as names between commas.
    pub fn text(&self, level: &Grid<Tile>) -> String {
        Labelled::new(level, self.labels()).to_text()
    }

    /// The same, made only as it is written.
    pub fn display<'a>(&self, level: &'a Grid<Tile>) -> impl Display + use<'a> {
        Labelled::new(level, self.labels())
    }

    /// As [`LevelFile::to_csv`](crate::LevelFile::to_csv), made only as it is written.
    pub fn display_csv<'a>(&self, level: &'a Grid<Tile>) -> impl Display + use<'a> {
        Labelled::new(level, Labels::for_csv(self.entries.iter().map(|entry| &entry.name)))
    }

    fn labels(&self) -> Labels {
        match self.entries.iter().map(Entry::character).collect::<Option<Vec<String>>>() {
            Some(glyphs) => Labels::new(glyphs.iter(), ""),
            None => {
                let names = self.entries.iter().map(|entry| entry.name.as_str());
                // To a reader of CSV, a quote after a space is no quote.
                match names.clone().any(needs_quotes) {
                    true => Labels::new(names.map(quoted), ","),
                    false => Labels::new(names, ", "),
                }
            }
        }
    }
}
