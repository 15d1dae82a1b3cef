//! The distance from some samples, kept up to date for a search whose levels differ little from one to the next.

use std::collections::HashMap;

use wavesmith_grid::{Grid, Size};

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
    /// The latest level's windows that count, and those at each place.
    total: usize,
    windows: Vec<Option<Window>>,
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
                .flat_map(|sample| windows(sample, side, None))
                .flatten()
                .map(|window| (window, 1.0)),
        )
    }

    /// For levels whose tiles have these `weights`, by number, as their shares.
    pub fn of_weights(weights: &[f64]) -> Self {
        Self::new(1, (0..).zip(weights).map(|(tile, &weight)| (mixed(0, mixed(0, tile)), weight)))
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
            windows: Vec::new(),
            ignored: None,
        }
    }

    /// From 0 if the shares are the same, to 1 if `level` has nothing in common with them.
    pub fn distance(&mut self, level: &Grid<u32>) -> f64 {
        let places = corners(level.size(), self.side).area();
        if places != self.windows.len() {
            self.windows = vec![None; places];
            self.counts.fill(0);
            self.total = 0;
        }
        for (old, new) in self.windows.iter_mut().zip(windows(level, self.side, self.ignored)) {
            if *old == new {
                continue;
            }
            for (window, change) in [(std::mem::replace(old, new), -1), (new, 1)] {
                let Some(window) = window else { continue };
                self.total = self.total.wrapping_add_signed(change as isize);
                if let Some(&number) = self.numbers.get(&window) {
                    self.counts[number] = self.counts[number].wrapping_add_signed(change);
                }
            }
        }
        let shared: f64 = self
            .roots
            .iter()
            .zip(&self.counts)
            .map(|(root, &count)| root * f64::from(count).sqrt())
            .sum();
        (1.0 - shared / (self.total.max(1) as f64).sqrt()).max(0.0)
    }
}

fn corners(size: Size, side: usize) -> Size {
    Size::new((size.width + 1).saturating_sub(side), (size.height + 1).saturating_sub(side))
}

/// By place: its window, unless that has the `ignored` tile.
fn windows(level: &Grid<u32>, side: usize, ignored: Option<u32>) -> Vec<Option<Window>> {
    let of_run = |run: &[u32]| {
        run.iter()
            .try_fold(0, |hash, &tile| (Some(tile) != ignored).then(|| mixed(hash, tile.into())))
    };
    let runs: Vec<Option<u64>> =
        level.rows().flat_map(|row| row.windows(side).map(of_run)).collect();
    let corners = corners(level.size(), side);
    let window = |corner: usize| {
        (0..side).try_fold(0, |hash, down| Some(mixed(hash, runs[corner + down * corners.width]?)))
    };
    (0..corners.area()).map(window).collect()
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
