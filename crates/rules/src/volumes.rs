//! The overlapping model for cubes.

use std::collections::HashMap;

use wavesmith_grid::{Grid, Size, Wrap};
use wavesmith_solver::{Relation, Ruleset, State, Tile};

use crate::{LearnError, MAX_PAIRS, Model, overlapping::MAX_PATTERNS};

const MAX_WINDOW_CELLS: u64 = 1 << 30;

impl Model {
    /// A model for cubes whose states are the patterns of `extent` (x, y and z) in `samples`. Each sample is its
    /// floors from the bottom, and its top floor is taken to go on upwards. A cell shows its pattern's first tile.
    pub fn of_volumes(
        samples: &[Vec<Grid<Tile>>],
        extent: [usize; 3],
        wrap: Wrap,
    ) -> Result<Self, LearnError> {
        let window = Size::new(extent[0], extent[1]);
        let cells: usize = samples.iter().flatten().map(|floor| floor.size().area()).sum();
        let work = extent.iter().fold(cells as u64, |work, &side| work.saturating_mul(side as u64));
        if !(1..=MAX_WINDOW_CELLS).contains(&work) {
            return Err(LearnError::TooManyWindows { limit: MAX_WINDOW_CELLS });
        }
        let offsets: Vec<[usize; 3]> = (0..extent[2])
            .flat_map(|z| window.positions().map(move |pos| [pos.x, pos.y, z]))
            .collect();
        let mut numbers: HashMap<Vec<Tile>, usize> = HashMap::new();
        let mut patterns: Vec<(Vec<Tile>, f64)> = Vec::new();
        for (sample, floors) in samples.iter().enumerate() {
            let size = floors.first().map_or(Size::new(0, 0), Grid::size);
            if size.width < window.width || size.height < window.height {
                return Err(LearnError::PatternTooLarge { sample, size, pattern: window });
            }
            let corners = Size::new(
                if wrap.x { size.width } else { size.width + 1 - window.width },
                if wrap.y { size.height } else { size.height + 1 - window.height },
            );
            for (floor, corner) in
                (0..floors.len()).flat_map(|z| corners.positions().map(move |pos| (z, pos)))
            {
                let tile = |&[x, y, z]: &[usize; 3]| {
                    let cell =
                        (corner.y + y) % size.height * size.width + (corner.x + x) % size.width;
                    floors[(floor + z).min(floors.len() - 1)].cells()[cell]
                };
                let number = *numbers.entry(offsets.iter().map(tile).collect()).or_insert_with_key(
                    |pattern| {
                        patterns.push((pattern.clone(), 0.0));
                        patterns.len() - 1
                    },
                );
                patterns[number].1 += 1.0;
                if number == MAX_PATTERNS {
                    return Err(LearnError::TooManyPatterns { limit: MAX_PATTERNS });
                }
            }
        }
        let rules = overlaps(&patterns, &offsets, extent)?;
        Ok(Self {
            patterns: patterns.iter().map(|(pattern, _)| pattern[0]).collect(),
            ..Self::tiled(rules)
        })
    }
}

/// Two patterns may be neighbours if they agree where they overlap.
fn overlaps(
    patterns: &[(Vec<Tile>, f64)],
    offsets: &[[usize; 3]],
    extent: [usize; 3],
) -> Result<Ruleset, LearnError> {
    let mut rules = Ruleset::builder(patterns.len());
    let mut pairs = 0;
    for axis in 0..3 {
        let without = |pattern: &[Tile], slice: usize| -> Vec<Tile> {
            pattern
                .iter()
                .zip(offsets)
                .filter(|(_, offset)| offset[axis] != slice)
                .map(|(&tile, _)| tile)
                .collect()
        };
        let mut by_start: HashMap<Vec<Tile>, Vec<State>> = HashMap::new();
        for (state, (pattern, _)) in (0..).zip(patterns) {
            by_start.entry(without(pattern, extent[axis] - 1)).or_default().push(state);
        }
        for (state, (pattern, count)) in (0..).zip(patterns) {
            rules.weight(state, *count);
            let fitting = by_start.get(&without(pattern, 0)).map_or(&[][..], Vec::as_slice);
            pairs += fitting.len();
            if pairs > MAX_PAIRS {
                return Err(LearnError::TooManyPairs { limit: MAX_PAIRS });
            }
            fitting
                .iter()
                .for_each(|&next| _ = rules.allow(state, Relation::new(axis as u16), next));
        }
    }
    Ok(rules.build()?)
}
