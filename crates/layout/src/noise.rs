//! Smooth seeded noise over an endless plane.

use wavesmith_blocks::mixed;

/// Values from 0 to 1 on a lattice, with smooth slopes between them.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    seed: u64,
    size: i64,
}

impl Noise {
    /// With its values so many cells apart, which counts as 1 at least.
    pub fn new(seed: u64, size: usize) -> Self {
        Self { seed, size: size.max(1) as i64 }
    }

    /// Its value at `place`.
    pub fn at(self, place: [i64; 2]) -> f64 {
        let Self { seed, size } = self;
        // Each seed's lattice is shifted, so that no grid shows.
        let place = [0, 1]
            .map(|axis| place[axis].wrapping_add((mixed(seed, axis as u64) % size as u64) as i64));
        let [x, y] = place.map(|at| at.div_euclid(size) as u64);
        let [across, down] = place
            .map(|at| at.rem_euclid(size) as f64 / size as f64)
            .map(|part| part * part * (3.0 - 2.0 * part));
        let at = |dx: u64, dy: u64| {
            (mixed(mixed(seed, x.wrapping_add(dx)), y.wrapping_add(dy)) >> 11) as f64
                / (1u64 << 53) as f64
        };
        let row = |dy: u64| at(0, dy) * (1.0 - across) + at(1, dy) * across;
        row(0) * (1.0 - down) + row(1) * down
    }

    /// One for each of so many `kinds` of place, in the world of `seed`.
    pub fn several(seed: u64, size: usize, kinds: usize) -> impl Iterator<Item = Self> {
        (0..kinds as u64).map(move |kind| Self::new(mixed(!seed, kind), size))
    }
}
