//! How much of a level is its samples over again.

use std::collections::{HashMap, HashSet};

use wavesmith_grid::{Grid, Pos, Size};

const SIDE: usize = 12;
/// A tenth of a window's cells.
const MOST_DIFFERENT: usize = SIDE * SIDE / 10;
/// A window is 16 squares of this side. A near copy has fewer different cells, so it has one square exactly.
const SQUARE: usize = 3;
/// A mark's tile is less than one in so many of the samples' cells.
const RARITY: usize = 50;

/// See [`Measure::Copied`](crate::Measure::Copied).
pub(crate) fn copied(level: &Grid<u32>, samples: &[Grid<u32>]) -> f64 {
    let mut sightings: HashMap<[u32; SQUARE * SQUARE], Vec<(&Grid<u32>, Pos)>> = HashMap::new();
    for sample in samples {
        // Plain ground has the same square all over, and no window there is nearly a busy one.
        let mut is_wanted = Grid::filled(sample.size(), false);
        for corner in
            corners(sample, SIDE).filter(|&corner| is_busy(sample, corner, MOST_DIFFERENT))
        {
            starts().for_each(|start| {
                is_wanted[Pos::new(corner.x + start.x, corner.y + start.y)] = true
            });
        }
        for pos in corners(sample, SQUARE).filter(|&pos| is_wanted[pos]) {
            sightings.entry(square(sample, pos)).or_default().push((sample, pos));
        }
    }
    let is_copy = |&corner: &Pos| {
        let seen = |start: Pos| {
            let sightings =
                sightings.get(&square(level, Pos::new(corner.x + start.x, corner.y + start.y)));
            (start, sightings.map_or(&[][..], Vec::as_slice))
        };
        let mut squares: Vec<_> = starts().map(seen).collect();
        squares.sort_by_key(|(_, sightings)| sightings.len());
        squares[..=MOST_DIFFERENT].iter().any(|&(start, sightings)| {
            sightings.iter().any(|&(sample, pos)| {
                let theirs = pos
                    .x
                    .checked_sub(start.x)
                    .zip(pos.y.checked_sub(start.y))
                    .map(|(x, y)| Pos::new(x, y));
                theirs
                    .filter(|pos| {
                        sample.size().contains(Pos::new(pos.x + SIDE - 1, pos.y + SIDE - 1))
                    })
                    .is_some_and(|theirs| {
                        let pairs = window(level, corner).zip(window(sample, theirs));
                        pairs.filter(|(ours, theirs)| ours != theirs).nth(MOST_DIFFERENT).is_none()
                    })
            })
        })
    };
    let busy: Vec<Pos> = corners(level, SIDE).filter(|&corner| is_busy(level, corner, 0)).collect();
    busy.iter().filter(|corner| is_copy(corner)).count() as f64 / busy.len().max(1) as f64
}

/// See [`Measure::SameLayout`](crate::Measure::SameLayout).
pub(crate) fn same_layout(level: &Grid<u32>, samples: &[Grid<u32>]) -> f64 {
    let mut sightings: HashMap<u32, Vec<(usize, Pos)>> = HashMap::new();
    for (number, sample) in samples.iter().enumerate() {
        sample
            .iter()
            .for_each(|(pos, &tile)| sightings.entry(tile).or_default().push((number, pos)));
    }
    let cells: usize = samples.iter().map(|sample| sample.size().area()).sum();
    let common: HashSet<u32> = sightings
        .extract_if(|_, places| places.len() * RARITY >= cells)
        .map(|(tile, _)| tile)
        .collect();
    let marks = || level.iter().filter(|(_, tile)| !common.contains(tile));
    let mut votes: HashMap<(usize, usize, usize), usize> = HashMap::new();
    for (ours, tile) in marks() {
        for &(sample, theirs) in sightings.get(tile).into_iter().flatten() {
            *votes
                .entry((sample, ours.x.wrapping_sub(theirs.x), ours.y.wrapping_sub(theirs.y)))
                .or_default() += 1;
        }
    }
    votes.into_values().max().unwrap_or(0) as f64 / marks().count().max(1) as f64
}

/// Those of a window's squares, from its top left.
fn starts() -> impl Iterator<Item = Pos> {
    Size::new(SIDE / SQUARE, SIDE / SQUARE)
        .positions()
        .map(|pos| Pos::new(pos.x * SQUARE, pos.y * SQUARE))
}

/// The top left of each square of this `side`.
fn corners(level: &Grid<u32>, side: usize) -> impl Iterator<Item = Pos> + use<> {
    let Size { width, height } = level.size();
    Size::new((width + 1).saturating_sub(side), (height + 1).saturating_sub(side)).positions()
}

fn square(level: &Grid<u32>, corner: Pos) -> [u32; SQUARE * SQUARE] {
    std::array::from_fn(|place| {
        level[Pos::new(corner.x + place % SQUARE, corner.y + place / SQUARE)]
    })
}

fn window(level: &Grid<u32>, corner: Pos) -> impl Iterator<Item = u32> {
    let first = level.size().index(corner);
    (0..SIDE)
        .flat_map(move |row| &level.cells()[first + row * level.size().width..][..SIDE])
        .copied()
}

/// Whether no tile fills three quarters of it, once so many `changes` have been made.
fn is_busy(level: &Grid<u32>, corner: Pos, changes: usize) -> bool {
    let mut tiles: Vec<u32> = window(level, corner).collect();
    // A tile that has more than half is the median.
    let median = *tiles.select_nth_unstable(SIDE * SIDE / 2).1;
    4 * tiles.iter().filter(|&&tile| tile == median).count() < 3 * tiles.len() + 4 * changes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(side: usize) -> Grid<u32> {
        Grid::from_fn(Size::new(side, side), |pos| (pos.y * side + pos.x) as u32)
    }

    #[test]
    fn a_window_is_a_copy_until_more_than_a_tenth_of_it_is_changed() {
        let changed = |count: usize| {
            let mut level = numbered(12);
            (0..count).for_each(|square| level[Pos::new(square % 4 * 3, square / 4 * 3)] = 999);
            copied(&level, &[numbered(12)])
        };
        assert_eq!([changed(14), changed(15)], [1.0, 0.0]);
    }

    #[test]
    fn a_sample_that_is_rolled_round_keeps_the_layout_of_its_larger_part() {
        let sample = numbered(10);
        let rolled = Grid::from_fn(sample.size(), |pos| sample[Pos::new((pos.x + 3) % 10, pos.y)]);
        assert_eq!(same_layout(&rolled, &[sample]), 0.7);
    }
}
