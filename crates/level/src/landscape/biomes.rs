//! Where in a world each biome lies.

use wavesmith_layout::Noise;

/// How sharply one biome gives way to the next: a lead of one in so many halves the other's share.
const SHARPNESS: f64 = 25.0;

/// Smooth seeded noise, one for each biome. The highest rules, and blends with any that are near it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Biomes {
    count: usize,
    /// How many cells apart the noise's values are.
    size: usize,
}

impl Biomes {
    /// So many biomes, whose areas are about `size` cells across. Both count as 1 at least.
    pub(super) fn new(count: usize, size: u32) -> Self {
        Self { count: count.max(1), size: size as usize }
    }

    /// Each one's share at `place` in the world of `seed`. They sum to 1.
    pub(super) fn shares(&self, seed: u64, place: [i64; 2]) -> Vec<f64> {
        let mut shares: Vec<f64> =
            Noise::several(seed, self.size, self.count).map(|noise| noise.at(place)).collect();
        let highest = shares.iter().copied().fold(0.0, f64::max);
        shares
            .iter_mut()
            .for_each(|noise| *noise = (1.0 - (highest - *noise) * SHARPNESS / 2.0).max(0.0));
        let total: f64 = shares.iter().sum();
        shares.into_iter().map(|share| share / total).collect()
    }
}
