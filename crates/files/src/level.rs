//! A finished level as JSON, CSV or text.

use std::{collections::HashMap, path::Path};

use serde::{Deserialize, Serialize};
use wavesmith_grid::{Grid, Pos, Size};

use crate::{
    Files, InputError,
    document::newer_format,
    labelled::{Labelled, Labels},
    limits::check_size,
};

const FORMAT: u32 = 1;
const SHAPES: &str = "A level in JSON is a list of rows, such as [[1, 2], [2, 1]], or has `format`, `width`, \
    `height`, `palette` and `cells`";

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
    /// Its editor's objects, if they are to stay where they are. Otherwise its seed places them.
    pub props: Option<Vec<StoredProp>>,
    /// The places that its designer has painted.
    pub painted: Vec<Pos>,
    /// Whether its search was stopped early, so that its seed may give another level. This is written, and not read.
    pub is_cut_short: bool,
    /// More keys, for what the level is in its editor. These too are written, and not read.
    pub editor: Vec<(&'static str, serde_json::Value)>,
}

/// A copy of one of the samples' objects.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct StoredProp {
    /// Its column and row.
    pub at: [usize; 2],
    /// Its place among the samples' objects.
    pub number: usize,
    /// What it is called there, by which it is found if those have changed.
    pub name: String,
}

impl LevelFile {
    /// A level whose `cells` are indices into `palette`.
    pub fn new(cells: Grid<u32>, palette: Vec<String>, seed: u64) -> Self {
        Self {
            seed,
            palette,
            cells,
            items: Vec::new(),
            depth: None,
            props: None,
            painted: Vec::new(),
            is_cut_short: false,
            editor: Vec::new(),
        }
    }

    /// Reads a `.json` level.
    pub fn read_from(files: &Files, path: &Path) -> Result<Self, InputError> {
        #[derive(Deserialize)]
        struct Versioned {
            format: Option<u32>,
            depth: Option<usize>,
        }
        #[derive(Deserialize)]
        struct Designed {
            props: Option<Vec<StoredProp>>,
            #[serde(default)]
            painted: Vec<[usize; 2]>,
        }
        #[derive(Deserialize)]
        struct Stored<Cells> {
            width: usize,
            height: usize,
            #[serde(default)]
            seed: u64,
            palette: Vec<String>,
            cells: Cells,
            #[serde(default)]
            items: Vec<Item>,
        }
        #[derive(Deserialize)]
        struct Item {
            name: String,
            at: Vec<usize>,
        }
        let text = files.text(path)?;
        let explain = |error: serde_json::Error| InputError::from_json(path, &error);
        let Versioned { format, depth } = serde_json::from_str(&text).map_err(explain)?;
        let format = format.ok_or_else(|| {
            InputError::new(path, "the key `format` is missing").with_advice(SHAPES)
        })?;
        if format > FORMAT {
            return Err(InputError::new(path, newer_format(format, FORMAT)));
        }
        let Stored { width, height, seed, palette, cells, items } = match depth {
            None => serde_json::from_str(&text).map_err(explain)?,
            Some(depth) => {
                let Stored::<Vec<Vec<Vec<u32>>>> { width, height, seed, palette, cells, items } =
                    serde_json::from_str(&text).map_err(explain)?;
                if cells.len() != depth || cells.iter().any(|floor| floor.len() != height) {
                    return Err(InputError::new(
                        path,
                        format!("its cells must be {depth} floors of {height} rows each"),
                    ));
                }
                Stored {
                    width,
                    height: height * depth,
                    seed,
                    palette,
                    cells: cells.concat(),
                    items,
                }
            }
        };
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
        let Designed { props, painted } = serde_json::from_str(&text).map_err(explain)?;
        let mut places = props.iter().flatten().map(|prop| &prop.at).chain(&painted);
        if let Some([x, y]) = places.find(|&&[x, y]| x >= width || y >= height) {
            return Err(InputError::new(
                path,
                format!("({x}, {y}), in `props` or `painted`, is not in the level"),
            ));
        }
        let painted = painted.into_iter().map(|[x, y]| Pos::new(x, y)).collect();
        let mut file = Self { depth, props, painted, ..Self::new(grid, palette.clone(), seed) };
        for Item { name, at } in items {
            let [x, y] = match (&at[..], depth) {
                (&[x, y], None) => [x, y],
                (&[x, y, z], Some(depth)) if y < height / depth && z < depth => {
                    [x, z * (height / depth) + y]
                }
                _ => {
                    return Err(InputError::new(
                        path,
                        format!("the item `{name}` at {at:?} is not in the level"),
                    ));
                }
            };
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

    /// Whether the file at `path` says that it is a level of cubes.
    pub fn has_depth(files: &Files, path: &Path) -> bool {
        #[derive(Deserialize)]
        struct Deep {
            #[serde(rename = "depth")]
            _depth: usize,
        }
        files.text(path).is_ok_and(|text| serde_json::from_str::<Deep>(&text).is_ok())
    }

    /// Itself, for a use that has no room for floors.
    pub fn flat(self, path: &Path) -> Result<Self, InputError> {
        match self.depth {
            None => Ok(self),
            Some(_) => {
                Err(InputError::new(path, "it is a level of cubes, and this needs a flat one"))
            }
        }
    }

    /// One tile name for each cell. A name that a spreadsheet would run gets an apostrophe first.
    pub fn to_csv(&self) -> String {
        Labelled::new(&self.cells, Labels::for_csv(self.palette.iter())).to_text()
    }

    /// The text of a `.json` level, with one row of cells on each line.
    pub fn to_json(&self) -> String {
        let size = self.cells.size();
        let height = size.height / self.depth.unwrap_or(1).max(1);

        let mut fields = vec![
            format!("\"format\": {FORMAT}"),
            format!("\"width\": {}", size.width),
            format!("\"height\": {height}"),
        ];
        fields.extend(self.depth.map(|depth| format!("\"depth\": {depth}")));
        fields.push(format!("\"seed\": {}", self.seed));
        fields.extend(self.is_cut_short.then(|| "\"cut_short\": true".to_owned()));
        fields.push(format!("\"palette\": {}", serde_json::json!(self.palette)));
        let mut text = format!("{{\n  {},\n  \"cells\": [\n    ", fields.join(",\n  "));
        let tiles = self.cells.cells().iter().max().map_or(0, |&last| last as usize + 1);
        let numbers = Labels::new(0..tiles, ",");
        for (y, row) in self.cells.rows().enumerate() {
            let is_first = y % height.max(1) == 0;
            text += match (self.depth, is_first) {
                (None, _) if y == 0 => "[",
                (None, _) => ",\n    [",
                (_, true) if y == 0 => "[[",
                (_, true) => "],\n    [[",
                (_, false) => ",\n     [",
            };
            numbers.push_row(&mut text, row);
            text.push(']');
        }
        text += if self.depth.is_some() { "]\n  ]" } else { "\n  ]" };
        let item = |(pos, tile): &(Pos, u32)| {
            let at = [pos.x, pos.y % height, pos.y / height];
            serde_json::json!({ "name": self.palette[*tile as usize], "at": at[..2 + usize::from(self.depth.is_some())] })
        };
        if !self.items.is_empty() {
            text += &format!(
                ",\n  \"items\": {}",
                self.items.iter().map(item).collect::<serde_json::Value>()
            );
        }
        let painted = self.painted.iter().map(|pos| serde_json::json!([pos.x, pos.y]));
        let designed = [
            self.props.as_ref().map(|props| ("props", serde_json::json!(props))),
            (!self.painted.is_empty()).then(|| ("painted", painted.collect())),
        ];
        designed
            .iter()
            .flatten()
            .chain(&self.editor)
            .for_each(|(key, value)| text += &format!(",\n  \"{key}\": {value}"));
        text + "\n}\n"
    }
}
