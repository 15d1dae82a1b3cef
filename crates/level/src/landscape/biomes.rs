//! Where in a world each biome lies.

use wavesmith_blocks::mixed;

/// How sharply one biome gives way to the next: a lead of one in so many halves the other's share.
const SHARPNESS: f64 = 25.0;

/// Smooth seeded noise, one for each biome. The highest rules, and blends with any that are near it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Biomes {
    count: usize,
    /// How many cells apart the noise's values are.
    size: i64,
}

impl Biomes {
    /// So many biomes, whose areas are about `size` cells across. Both count as 1 at least.
    pub(super) fn new(count: usize, size: u32) -> Self {
        Self { count: count.max(1), size: size.max(1).into() }
    }

    /// Each one's share at `place` in the world of `seed`. They sum to 1.
    pub(super) fn shares(&self, seed: u64, place: [i64; 2]) -> Vec<f64> {
        let mut shares: Vec<f64> =
            (0..self.count as u64).map(|biome| self.noise(mixed(!seed, biome), place)).collect();
        let highest = shares.iter().copied().fold(0.0, f64::max);
        shares
            .iter_mut()
            .for_each(|noise| *noise = (1.0 - (highest - *noise) * SHARPNESS / 2.0).max(0.0));
        let total: f64 = shares.iter().sum();
        shares.into_iter().map(|share| share / total).collect()
    }

    fn noise(&self, seed: u64, place: [i64; 2]) -> f64 {
        // Each biome's lattice is shifted, so that no grid shows.
        let place = [0, 1].map(|axis| {
            place[axis].wrapping_add((mixed(seed, axis as u64) % self.size as u64) as i64)
        });
        let [x, y] = place.map(|at| at.div_euclid(self.size) as u64);
        let [across, down] = place
            .map(|at| at.rem_euclid(self.size) as f64 / self.size as f64)
            .map(|part| part * part * (3.0 - 2.0 * part));
        let at = |dx: u64, dy: u64| {
            (mixed(mixed(seed, x.wrapping_add(dx)), y.wrapping_add(dy)) >> 11) as f64
                / (1u64 << 53) as f64
        };
        let row = |dy: u64| at(0, dy) * (1.0 - across) + at(1, dy) * across;
        row(0) * (1.0 - down) + row(1) * down
    }
}
