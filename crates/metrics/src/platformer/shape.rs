//! Measures that need no play.

use std::{collections::HashMap, hash::Hash};

use wavesmith_grid::{Grid, Pos};

use super::Game;

impl Game {
    /// The share of cells that are floor under a cell that is not. So the top row never counts, as
    /// Morris's figures imply.
    pub fn density(&self, level: &Grid<char>) -> f64 {
        let tops = self.tops(level);
        tops.cells().iter().filter(|&&is_top| is_top).count() as f64
            / tops.cells().len().max(1) as f64
    }

    /// The r squared of a line through the ends of all platforms. It is 1 if they are all at one height.
    pub fn linearity(&self, level: &Grid<char>) -> f64 {
        let mut ends: Vec<[f64; 2]> = Vec::new();
        for (y, row) in self.tops(level).rows().enumerate() {
            let mut x = 0;
            for run in row.chunk_by(|a, b| a == b) {
                if run[0] {
                    ends.extend([x, x + run.len() - 1].map(|x| [x as f64, y as f64]));
                }
                x += run.len();
            }
        }
        let mean =
            [0, 1].map(|axis| ends.iter().map(|end| end[axis]).sum::<f64>() / ends.len() as f64);
        let moment = |a: usize, b: usize| -> f64 {
            ends.iter().map(|end| (end[a] - mean[a]) * (end[b] - mean[b])).sum()
        };
        match (moment(0, 0), moment(1, 1)) {
            (0.0, _) => 0.0,
            (_, 0.0) => 1.0,
            (across, down) => moment(0, 1).powi(2) / (across * down),
        }
    }

    /// Rewards, less enemies and gaps, for each column. A gap is a run of columns with no floor.
    pub fn leniency(&self, level: &Grid<char>) -> f64 {
        let count = |glyphs: &str| {
            level.cells().iter().filter(|&&glyph| glyphs.contains(glyph)).count() as f64
        };
        let has_floor: Vec<bool> = columns(level)
            .map(|column| column.into_iter().any(|glyph| self.is_floor(glyph)))
            .collect();
        let gaps = has_floor.chunk_by(|a, b| a == b).filter(|run| !run[0]).count() as f64;
        (count(&self.rewards) - count(&self.enemies) - gaps) / level.size().width.max(1) as f64
    }

    fn tops(&self, level: &Grid<char>) -> Grid<bool> {
        let floor = level.map(|&glyph| self.is_floor(glyph));
        Grid::from_fn(level.size(), |pos| {
            floor[pos] && pos.y > 0 && !floor[Pos::new(pos.x, pos.y - 1)]
        })
    }
}

fn columns<T: Copy>(level: &Grid<T>) -> impl Iterator<Item = Vec<T>> {
    (0..level.size().width).map(|x| level.rows().map(|row| row[x]).collect())
}

/// The first of the longest runs of columns that are all the same.
pub fn longest_flat(level: &Grid<char>) -> std::ops::Range<usize> {
    let mut longest = 0..0;
    let mut start = 0;
    for run in columns(level).collect::<Vec<Vec<char>>>().chunk_by(|a, b| a == b) {
        if run.len() > longest.len() {
            longest = start..start + run.len();
        }
        start += run.len();
    }
    longest
}

/// The most columns in a row that `level` has just as `original` has them, wherever they are.
pub fn longest_copy(level: &Grid<char>, original: &Grid<char>) -> usize {
    longest_shared_columns(level, original)
}

pub(crate) fn longest_shared_columns<T: Copy + Eq + Hash>(
    level: &Grid<T>,
    original: &Grid<T>,
) -> usize {
    let mut places: HashMap<Vec<T>, Vec<usize>> = HashMap::new();
    columns(original).enumerate().for_each(|(x, column)| places.entry(column).or_default().push(x));
    // By column of the original: the length of the copy that ends just before it.
    let mut lengths = HashMap::new();
    let mut longest = 0;
    for column in columns(level) {
        let continued = |&x: &usize| (x + 1, lengths.get(&x).unwrap_or(&0) + 1);
        lengths = places.get(&column).into_iter().flatten().map(continued).collect();
        longest = lengths.values().copied().fold(longest, usize::max);
    }
    longest
}
