//! Where a level's zones go.

use wavesmith_blocks::mixed;
use wavesmith_grid::{Grid, Pos, Size, Transform};

use crate::Noise;

/// A border strays by up to this share of a sketch's cell, and by no more than so many of the level's.
const STRAY: f64 = 0.45;
const MOST_STRAY: f64 = 6.0;

/// Where zones go. They are numbered from 0.
#[derive(Clone, Debug)]
pub enum Sketch {
    /// A rough map of them, which is stretched to the level. Its borders wander a little.
    Drawn(Grid<u8>),
    /// Wherever the seed puts them.
    Noise {
        /// How many there are.
        zones: u8,
        /// About how many cells across an area of one is.
        size: usize,
    },
}

impl Sketch {
    /// The zone at `place` in a level of `size`, or in a world, whose borders have that `seed`.
    pub fn zone(&self, place: [i64; 2], size: Size, seed: u64) -> u8 {
        match self {
            Self::Drawn(rough) => {
                let strays = strays(rough.size(), size);
                let wave = (3.0 * strays[0].max(strays[1])) as usize + 6;
                let shift = |axis: usize| {
                    (2.0 * Noise::new(mixed(seed, axis as u64), wave).at(place) - 1.0)
                        * strays[axis]
                };
                stretched(rough, [0, 1].map(|axis| place[axis] as f64 + shift(axis)), size)
            }
            &Self::Noise { zones, size } => {
                let heights = Noise::several(seed, size, zones.into()).map(|noise| noise.at(place));
                (0..zones)
                    .zip(heights)
                    .max_by(|a, b| a.1.total_cmp(&b.1))
                    .map_or(0, |(zone, _)| zone)
            }
        }
    }

    /// The zone that `pos` is in however the borders wander, if there is one.
    pub fn sure_zone(&self, pos: Pos, size: Size) -> Option<u8> {
        let Self::Drawn(rough) = self else { return None };
        let [across, down] = strays(rough.size(), size);
        let ways = [-1.0, 0.0, 1.0];
        let mut zones = ways.into_iter().flat_map(|dy| {
            ways.map(|dx| {
                stretched(rough, [pos.x as f64 + dx * across, pos.y as f64 + dy * down], size)
            })
        });
        zones.next().filter(|&first| zones.all(|zone| zone == first))
    }

    /// Whether it has no zone but `these`.
    pub fn has_only(&self, these: &[u8]) -> bool {
        match self {
            Self::Drawn(rough) => rough.cells().iter().all(|zone| these.contains(zone)),
            Self::Noise { zones, .. } => (0..*zones).all(|zone| these.contains(&zone)),
        }
    }

    /// The zone that the sketch itself has at `pos`, if it is drawn.
    pub(crate) fn rough_zone(&self, pos: Pos, size: Size) -> Option<u8> {
        let Self::Drawn(rough) = self else { return None };
        Some(stretched(rough, [pos.x as f64, pos.y as f64], size))
    }

    pub(crate) fn drawn(&self, size: Size, seed: u64) -> Grid<u8> {
        Grid::from_fn(size, |pos| self.zone([pos.x as i64, pos.y as i64], size, seed))
    }

    pub(crate) fn is_kept_by(&self, transform: Transform) -> bool {
        match self {
            Self::Drawn(rough) => rough.transformed(transform) == *rough,
            Self::Noise { .. } => true,
        }
    }
}

/// Along x and y. A sketch with a cell for each of the level's is followed exactly.
fn strays(rough: Size, level: Size) -> [f64; 2] {
    [(level.width, rough.width), (level.height, rough.height)]
        .map(|(level, rough)| (STRAY * (level as f64 / rough as f64 - 1.0)).clamp(0.0, MOST_STRAY))
}

fn stretched(rough: &Grid<u8>, [x, y]: [f64; 2], level: Size) -> u8 {
    let along = |at: f64, rough: usize, level: usize| {
        (((at + 0.5) * rough as f64 / level as f64) as usize).min(rough - 1)
    };
    rough[Pos::new(
        along(x, rough.size().width, level.width),
        along(y, rough.size().height, level.height),
    )]
}
