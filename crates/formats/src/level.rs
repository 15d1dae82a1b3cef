//! A level as JSON: a palette of names, and rows of indices into it.

use wavesmith_grid::Grid;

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
}

impl LevelFile {
    /// A level whose `cells` are indices into `palette`.
    pub fn new(cells: Grid<u32>, palette: Vec<String>, seed: u64) -> Self {
        Self { seed, palette, cells }
    }

    /// The text of a `.json` level, with one row of cells on each line.
    pub fn to_json(&self) -> String {
        let row = |row: &[u32]| format!("    {}", serde_json::json!(row));
        format!(
            "{{\n  \"format\": {FORMAT},\n  \"width\": {},\n  \"height\": {},\n  \"seed\": {},\n  \"palette\": {},\n  \"cells\": [\n{}\n  ]\n}}\n",
            self.cells.size().width,
            self.cells.size().height,
            self.seed,
            serde_json::json!(self.palette),
            self.cells.rows().map(row).collect::<Vec<String>>().join(",\n"),
        )
    }
}
