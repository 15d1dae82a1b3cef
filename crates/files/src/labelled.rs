//! A level as lines of text, made a row at a time, so that a large one need never be in memory as a whole.

use std::fmt::{self, Display, Write};

use wavesmith_grid::Grid;

use crate::table::csv_field;

/// Each row on a line, with each cell as its label.
pub(crate) struct Labelled<'a> {
    cells: &'a Grid<u32>,
    labels: Labels,
}

impl<'a> Labelled<'a> {
    pub(crate) fn new(cells: &'a Grid<u32>, labels: Labels) -> Self {
        Self { cells, labels }
    }

    /// Unlike `to_string`, it takes no more memory than the text needs.
    pub(crate) fn to_text(&self) -> String {
        let length = |&cell: &u32| self.labels.each[cell as usize].len();
        let length: usize = self.cells.cells().iter().map(length).sum();
        let mut text = String::with_capacity(length + self.cells.size().height);
        write!(text, "{self}").expect("a string takes any text");
        text
    }
}

impl Display for Labelled<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut line = String::new();
        self.cells.rows().try_for_each(|row| {
            line.clear();
            self.labels.push_row(&mut line, row);
            line.push('\n');
            out.write_str(&line)
        })
    }
}

pub(crate) struct Labels {
    /// By tile. Each ends with the separator.
    each: Vec<String>,
    separator: &'static str,
}

impl Labels {
    pub(crate) fn new(labels: impl Iterator<Item = impl Display>, separator: &'static str) -> Self {
        Self { each: labels.map(|label| format!("{label}{separator}")).collect(), separator }
    }

    pub(crate) fn for_csv<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        Self::new(names.map(|name| csv_field(name)), ",")
    }

    pub(crate) fn push_row(&self, text: &mut String, row: &[u32]) {
        row.iter().for_each(|&tile| text.push_str(&self.each[tile as usize]));
        text.truncate(text.len() - if row.is_empty() { 0 } else { self.separator.len() });
    }
}
