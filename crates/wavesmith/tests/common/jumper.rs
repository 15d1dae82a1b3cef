//! A second model of a player that moves in cells, one step at a time. Its jump fills a box, where the product's is a parabola.

use std::collections::HashSet;

pub(crate) type Cell = (i64, i64);

/// Rows in which `#` is solid, `H` a ladder and `^` deadly.
pub(crate) struct Jumper {
    pub(crate) rows: Vec<Vec<char>>,
    pub(crate) height: i64,
    pub(crate) length: i64,
}

impl Jumper {
    pub(crate) fn of(text: &str, height: i64, length: i64) -> Self {
        Self { rows: text.lines().map(|row| row.chars().collect()).collect(), height, length }
    }

    fn at(&self, (x, y): Cell) -> char {
        self.rows.get(y as usize).and_then(|row| row.get(x as usize)).copied().unwrap_or('^')
    }

    pub(crate) fn all(&self, glyph: char) -> Vec<Cell> {
        let cells = (0..self.rows.len() as i64)
            .flat_map(|y| (0..self.rows[0].len() as i64).map(move |x| (x, y)));
        cells.filter(|&cell| self.at(cell) == glyph).collect()
    }

    pub(crate) fn stands(&self, (x, y): Cell) -> bool {
        self.at((x, y + 1)) == '#' || self.at((x, y + 1)) == 'H' && self.at((x, y)) != 'H'
    }

    /// Every cell that it can touch from `start`.
    pub(crate) fn reach(&self, start: Cell) -> HashSet<Cell> {
        // A cell, the row of the take-off, the columns gone since, and whether it may still rise.
        let (mut seen, mut waiting) = (HashSet::new(), vec![(start, start.1, 0, false)]);
        while let Some(state @ ((x, y), from, gone, rises)) = waiting.pop() {
            if "#^".contains(self.at((x, y))) || !seen.insert(state) {
                continue;
            }
            let is_on_ladder = self.at((x, y)) == 'H';
            if self.stands((x, y)) || is_on_ladder {
                waiting.push(((x, y), y, 0, self.stands((x, y))));
            }
            if is_on_ladder || rises && from - y < self.height {
                waiting.push(((x, y - 1), from, gone, rises));
            }
            waiting.push(((x, y + 1), from, gone, false));
            let far = self.length + 1;
            if gone < if y > from { far + (far + 1) / 2 } else { far } {
                waiting.extend([-1, 1].map(|dx| ((x + dx, y), from, gone + 1, rises)));
            }
        }
        seen.into_iter().map(|state| state.0).collect()
    }

    /// An LDtk level's IntGrid, in which 2 is a ladder, and the cell of the feet of each entity.
    pub(crate) fn of_ldtk(
        level: &serde_json::Value,
        height: i64,
        length: i64,
    ) -> (Self, Vec<(String, Cell)>) {
        let layers = level["layerInstances"].as_array().unwrap();
        let grid = layers.iter().find(|layer| layer["__type"] == "IntGrid").unwrap();
        let cells: Vec<char> = grid["intGridCsv"]
            .as_array()
            .unwrap()
            .iter()
            .map(|value| ['.', '#', 'H', '#'][value.as_u64().unwrap() as usize])
            .collect();
        let rows =
            cells.chunks(grid["__cWid"].as_u64().unwrap() as usize).map(<[char]>::to_vec).collect();
        let entities = layers
            .iter()
            .flat_map(|layer| layer["entityInstances"].as_array().unwrap())
            .map(|entity| {
                let pixel = |axis: usize, size: &str, share: f64| {
                    let own = entity["px"][axis].as_f64().unwrap()
                        + entity[size].as_f64().unwrap()
                            * (share - entity["__pivot"][axis].as_f64().unwrap());
                    (own - 1.0) as i64 / grid["__gridSize"].as_i64().unwrap()
                };
                (
                    entity["__identifier"].as_str().unwrap().to_owned(),
                    (pixel(0, "width", 0.6), pixel(1, "height", 1.0)),
                )
            });
        (Self { rows, height, length }, entities.collect())
    }
}
