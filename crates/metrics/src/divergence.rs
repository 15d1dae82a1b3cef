//! How far one level's mix of tiles or patterns is from another's.

use std::collections::BTreeMap;

use wavesmith_grid::{Grid, Pos, Size};

/// The weight given to something that the reference never has, so that a divergence stays finite.
const UNSEEN: f64 = 1e-6;

/// How often each tile or pattern occurs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frequencies(BTreeMap<Vec<u32>, f64>);

impl Frequencies {
    /// Tiles with these weights. A tile may be listed more than once.
    pub fn of_tiles(weights: impl IntoIterator<Item = (u32, f64)>) -> Self {
        let mut frequencies = Self::default();
        weights.into_iter().for_each(|(tile, weight)| frequencies.add(&[tile], weight));
        frequencies
    }

    /// The counts of every `pattern`-sized window in `levels`. With 1x1, those are tiles.
    pub fn of_patterns<'a>(levels: impl IntoIterator<Item = &'a Grid<u32>>, pattern: Size) -> Self {
        let mut frequencies = Self::default();
        let mut window = Vec::new();
        for level in levels {
            let fits = |level: usize, window: usize| (level + 1).saturating_sub(window);
            let corners = Size::new(
                fits(level.size().width, pattern.width),
                fits(level.size().height, pattern.height),
            );
            for corner in corners.positions() {
                window.clear();
                window.extend(
                    pattern
                        .positions()
                        .map(|pos| level[Pos::new(corner.x + pos.x, corner.y + pos.y)]),
                );
                frequencies.add(&window, 1.0);
            }
        }
        frequencies
    }

    /// The Kullback-Leibler divergence of these frequencies from `reference`, in nats: 0 if they are
    /// alike. Something that the reference lacks counts as having a share of one in a million there.
    pub fn divergence_from(&self, reference: &Self) -> f64 {
        let ours = self.0.values().sum::<f64>();
        let theirs = reference.0.values().sum::<f64>();
        let term = |(key, count): (&Vec<u32>, &f64)| {
            let expected = reference.0.get(key).map_or(UNSEEN, |count| count / theirs);
            count / ours * libm::log(count / ours / expected)
        };
        self.0.iter().map(term).sum::<f64>().max(0.0)
    }

    /// The squared Hellinger distance from `other`, which is 1 - Σ√(pq) over the shares in each.
    pub(crate) fn distance_from(&self, other: &Self) -> f64 {
        let totals = self.0.values().sum::<f64>() * other.0.values().sum::<f64>();
        let shared = self
            .0
            .iter()
            .filter_map(|(key, count)| Some((count * other.0.get(key)? / totals).sqrt()));
        (1.0 - shared.sum::<f64>()).max(0.0)
    }

    fn add(&mut self, key: &[u32], weight: f64) {
        if let Some(count) = self.0.get_mut(key) {
            *count += weight;
        } else if weight > 0.0 {
            self.0.insert(key.to_vec(), weight);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_tile_of_four_equal_ones_diverges_by_ln_4() {
        let even = Frequencies::of_tiles((0..4).map(|tile| (tile, 2.0)));
        let plain = Frequencies::of_patterns([&Grid::filled(Size::new(3, 3), 1)], Size::new(1, 1));
        assert!((plain.divergence_from(&even) - 4f64.ln()).abs() < 1e-12);
        assert_eq!(even.divergence_from(&even), 0.0);
    }

    #[test]
    fn patterns_tell_apart_what_tiles_cannot() {
        let stripes =
            |of: fn(Pos) -> usize| Grid::from_fn(Size::new(4, 4), |pos| of(pos) as u32 % 2);
        let divergence = |side| {
            let of = |level| Frequencies::of_patterns([&level], Size::new(side, side));
            of(stripes(|pos| pos.x)).divergence_from(&of(stripes(|pos| pos.y)))
        };
        assert!(divergence(1) == 0.0 && divergence(2) > 10.0);
    }
}
