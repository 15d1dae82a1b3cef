//! The distance from some samples, kept up to date for a search whose levels differ little from one to the next.

use std::collections::HashMap;

use wavesmith_grid::{Grid, Pos, Size};

/// A hash of a window's tiles. Two share one about once in 2^64, and would then only be counted as one.
type Window = u64;

/// Takes [`Measure::Distance`](crate::Measure::Distance) for square windows, and looks only at those that have changed.
#[derive(Clone, Debug)]
pub struct Likeness {
    side: usize,
    numbers: HashMap<Window, usize>,
    /// By number: the root of its share of the samples, and its count in `level`.
    roots: Vec<f64>,
    counts: Vec<u32>,
    /// The latest level, and how many of its windows count.
    level: Grid<u32>,
    total: usize,
    ignored: Option<u32>,
}

impl Likeness {
    /// For levels like `samples` in their windows of this `side`, or of the largest that one of them has.
    pub fn of_samples(samples: &[Grid<u32>], side: usize) -> Self {
        let largest =
            samples.iter().map(|sample| sample.size().width.min(sample.size().height)).max();
        let side = side.min(largest.unwrap_or(1)).max(1);
        Self::new(
            side,
            samples
                .iter()
                .flat_map(|sample| {
                    corners(sample.size(), side)
                        .positions()
                        .filter_map(move |corner| window(sample, corner, side, None))
                })
                .map(|window| (window, 1.0)),
        )
    }

    /// For levels whose tiles have these `weights`, by number, as their shares.
    pub fn of_weights(weights: &[f64]) -> Self {
        Self::new(1, (0..).zip(weights).map(|(tile, &weight)| (mixed(0, tile), weight)))
    }

    /// Leaves out of a level any window that has `tile`.
    #[must_use]
    pub fn ignoring(self, tile: Option<u32>) -> Self {
        Self { ignored: tile, ..self }
    }

    fn new(side: usize, weighed: impl Iterator<Item = (Window, f64)>) -> Self {
        let mut numbers = HashMap::new();
        let mut weights = Vec::new();
        for (window, weight) in weighed {
            let number = *numbers.entry(window).or_insert(weights.len());
            weights.resize(numbers.len(), 0.0);
            weights[number] += weight;
        }
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let roots = weights.iter().map(|weight| (weight / total).sqrt()).collect();
        Self {
            side,
            numbers,
            roots,
            counts: vec![0; weights.len()],
            total: 0,
            level: Grid::filled(Size::default(), 0),
            ignored: None,
        }
    }

    /// From 0 if the shares are the same, to 1 if `level` has nothing in common with them.
    pub fn distance(&mut self, level: &Grid<u32>) -> f64 {
        if level.size() == self.level.size() {
            let touched = self.touched(level);
            self.count(touched.iter().copied(), -1);
            self.level.cells_mut().copy_from_slice(level.cells());
            self.count(touched.into_iter(), 1);
        } else {
            self.level = level.clone();
            self.counts.fill(0);
            self.total = 0;
            self.count(corners(level.size(), self.side).positions(), 1);
        }
        let shared: f64 = self
            .roots
            .iter()
            .zip(&self.counts)
            .map(|(root, &count)| root * f64::from(count).sqrt())
            .sum();
        (1.0 - shared / (self.total.max(1) as f64).sqrt()).max(0.0)
    }

    /// The corners of the windows in which `level` differs from the latest.
    fn touched(&self, level: &Grid<u32>) -> Vec<Pos> {
        let corners = corners(level.size(), self.side);
        let over =
            |at: usize, length: usize| (at + 1).saturating_sub(self.side)..length.min(at + 1);
        let mut touched = Vec::new();
        let rows = self.level.rows().zip(level.rows()).enumerate();
        for (y, (old, new)) in rows.filter(|(_, (old, new))| old != new) {
            for x in (0..new.len()).filter(|&x| old[x] != new[x]) {
                for top in over(y, corners.height) {
                    touched.extend(over(x, corners.width).map(|left| Pos::new(left, top)));
                }
            }
        }
        touched.sort_unstable_by_key(|&corner| corners.index(corner));
        touched.dedup();
        touched
    }

    fn count(&mut self, corners: impl Iterator<Item = Pos>, change: i32) {
        for window in
            corners.filter_map(|corner| window(&self.level, corner, self.side, self.ignored))
        {
            self.total = self.total.wrapping_add_signed(change as isize);
            if let Some(&number) = self.numbers.get(&window) {
                self.counts[number] = self.counts[number].wrapping_add_signed(change);
            }
        }
    }
}

fn corners(size: Size, side: usize) -> Size {
    Size::new((size.width + 1).saturating_sub(side), (size.height + 1).saturating_sub(side))
}

/// There is none if it has the `ignored` tile.
fn window(level: &Grid<u32>, corner: Pos, side: usize, ignored: Option<u32>) -> Option<Window> {
    let rows = level.cells()[level.size().index(corner)..].chunks(level.size().width).take(side);
    rows.flat_map(|row| &row[..side])
        .try_fold(0, |hash, &tile| (Some(tile) != ignored).then(|| mixed(hash, tile.into())))
}

fn mixed(hash: u64, part: u64) -> u64 {
    let product = (hash ^ part).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ product >> 29
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::{Comparison, Measure, Meter};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn it_is_the_distance_whatever_came_before(levels in prop::collection::vec(prop::collection::vec(0..3u32, 20), 4)) {
            let levels: Vec<_> = levels.into_iter().map(|cells| Grid::from_vec(Size::new(5, 4), cells).unwrap()).collect();
            let mut likeness = Likeness::of_samples(&levels[..1], 2);
            let mut afresh = Comparison::new(levels[..1].to_vec(), Size::new(2, 2));
            for level in &levels {
                prop_assert!((likeness.distance(level) - afresh.readings(level, &[Measure::Distance])[0].1).abs() < 1e-9);
            }
        }
    }
}
