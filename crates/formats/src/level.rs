//! A finished level as JSON, CSV or text.

use std::{collections::HashMap, path::Path};

use serde::Deserialize;
use wavesmith_grid::{Grid, Pos, Size};

use crate::{Files, InputError, document::newer_format, limits::check_size, table::csv_field};

const FORMAT: u32 = 1;

/// A finished level, with the names of its tiles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LevelFile {
    /// The seed that made it.
    pub seed: u64,
    /// The names of the tiles.
    pub palette: Vec<String>,
    /// Each cell's index into the palette.
    pub cells: Grid<u32>,
    /// What stands on the cells, as indices into the palette.
    pub items: Vec<(Pos, u32)>,
    /// For a level of cubes: its floors. The rows of `cells` are those of each in turn, from the bottom.
    pub depth: Option<usize>,
}

impl LevelFile {
    /// A level whose `cells` are indices into `palette`.
    pub fn new(cells: Grid<u32>, palette: Vec<String>, seed: u64) -> Self {
        Self { seed, palette, cells, items: Vec::new(), depth: None }
    }

    /// Reads a `.json` level.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        Self::read_from(&Files::on_disk(), path)
    }

    /// As [`Self::read`], from `files`.
    pub fn read_from(files: &Files, path: &Path) -> Result<Self, InputError> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        #[derive(Deserialize)]
        struct Stored {
            width: usize,
            height: usize,
            #[serde(default)]
            seed: u64,
            palette: Vec<String>,
            cells: Vec<Vec<u32>>,
            #[serde(default)]
            items: Vec<Item>,
        }
        #[derive(Deserialize)]
        struct Item {
            name: String,
            at: [usize; 2],
        }
        let text = files.text(path)?;
        let explain = |error: serde_json::Error| InputError::from_json(path, &error);
        let Versioned { format } = serde_json::from_str(&text).map_err(explain)?;
        if format > FORMAT {
            return Err(InputError::new(path, newer_format(format, FORMAT)));
        }
        let Stored { width, height, seed, palette, cells, items } =
            serde_json::from_str(&text).map_err(explain)?;
        for (y, row) in cells.iter().enumerate() {
            if row.len() != width {
                return Err(InputError::new(
                    path,
                    format!("row {y} has {} cells, and the width is {width}", row.len()),
                ));
            }
            if let Some(x) = row.iter().position(|&tile| tile as usize >= palette.len()) {
                return Err(InputError::new(
                    path,
                    format!("the cell at ({x}, {y}) is past the end of the palette"),
                ));
            }
        }
        let grid = Grid::from_vec(Size::new(width, height), cells.concat());
        let grid = grid.ok_or_else(|| {
            InputError::new(
                path,
                format!("it has {} rows, and the height is {height}", cells.len()),
            )
        })?;
        check_size(path, grid.size())?;
        let numbers: HashMap<&str, usize> = palette.iter().map(String::as_str).zip(0..).collect();
        let mut file = Self::new(grid, palette.clone(), seed);
        for Item { name, at: [x, y] } in items {
            let tile = numbers.get(name.as_str()).copied().filter(|_| x < width && y < height);
            let tile = tile.ok_or_else(|| {
                InputError::new(
                    path,
                    format!(
                        "the item `{name}` at ({x}, {y}) is not in the palette, or not in the level"
                    ),
                )
            })?;
            file.items.push((Pos::new(x, y), tile as u32));
        }
        Ok(file)
    }

    /// One tile name for each cell. A name that a spreadsheet would run gets an apostrophe first.
    pub fn to_csv(&self) -> String {
        self.rows_of(&self.palette.iter().map(|name| csv_field(name)).collect::<Vec<String>>(), ",")
    }

    /// The text of a `.json` level, with one row of cells on each line.
    pub fn to_json(&self) -> String {
        let size = self.cells.size();
        let json = |row: &[u32]| serde_json::json!(row).to_string();
        let height = size.height / self.depth.unwrap_or(1).max(1);
        let mut rows: Vec<String> = self.cells.rows().map(json).collect();
        let mut fields = vec![
            format!("\"format\": {FORMAT}"),
            format!("\"width\": {}", size.width),
            format!("\"height\": {height}"),
        ];
        if let Some(depth) = self.depth {
            fields.push(format!("\"depth\": {depth}"));
            rows = rows
                .chunks(height.max(1))
                .map(|floor| format!("[{}]", floor.join(",\n     ")))
                .collect();
        }
        fields.push(format!("\"seed\": {}", self.seed));
        fields.push(format!("\"palette\": {}", serde_json::json!(self.palette)));
        fields.push(format!("\"cells\": [\n    {}\n  ]", rows.join(",\n    ")));
        let item = |(pos, tile): &(Pos, u32)| {
            let at = [pos.x, pos.y % height, pos.y / height];
            serde_json::json!({ "name": self.palette[*tile as usize], "at": at[..2 + usize::from(self.depth.is_some())] })
        };
        if !self.items.is_empty() {
            fields.push(format!(
                "\"items\": {}",
                self.items.iter().map(item).collect::<serde_json::Value>()
            ));
        }
        format!("{{\n  {}\n}}\n", fields.join(",\n  "))
    }

    /// Each row on a line, with each cell as its entry of `labels`.
    pub(crate) fn rows_of(&self, labels: &[String], separator: &str) -> String {
        let line = |row: &[u32]| {
            row.iter()
                .map(|&tile| labels[tile as usize].as_str())
                .collect::<Vec<&str>>()
                .join(separator)
                + "\n"
        };
        self.cells.rows().map(line).collect()
    }
}
