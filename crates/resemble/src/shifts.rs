//! Keeps a level from being its sample, shifted.
//!
//! Each [mark](Atlas::marks) of the level votes for the shifts that would take one of its sightings there. A house
//! is a few dozen votes for one shift, and a street hundreds. Past an allowance, each vote costs.

use wavesmith_grid::Pos;

use crate::{atlas::Atlas, kinds::Window, layout::Layout};

/// Shifts share so many counters. Those that lie near each other never share one.
const COUNTERS: usize = 1 << 16;
const ROW: u32 = 256;
/// Shifts that differ only in these bits count as one, since a street that is moved by a cell is still that street.
const SLACK: usize = 0x0303;
const SAMPLE: u32 = 40_503;
/// The share of a level's marks that one shift may explain for nothing, and how many it always may.
const FREE_SHARE: f32 = 0.2;
const LEAST_FREE: f32 = 16.0;
const COST: f32 = 1.15;

/// A number for `pos` in a `sample`, such that the difference of two numbers stands for a shift.
pub(crate) fn place(pos: Pos, sample: u32) -> u32 {
    (pos.y as u32)
        .wrapping_mul(ROW)
        .wrapping_add(pos.x as u32)
        .wrapping_add(sample.wrapping_mul(SAMPLE))
}

pub(crate) struct Shifts<'a> {
    atlas: &'a Atlas,
    /// By cell of the level.
    places: Vec<u32>,
    votes: Box<[u32; COUNTERS]>,
    allowance: u32,
    cost: f32,
}

impl<'a> Shifts<'a> {
    pub(crate) fn new(atlas: &'a Atlas, layout: &Layout, novelty: f32) -> Self {
        let cells = layout.places.len();
        let marks: usize = atlas.scales[1].clone().map(|window| atlas.marks(window).len()).sum();
        // In a larger level a part of the sample shows less, but it may not have all of it.
        let room = (cells as f32 * cells.min(atlas.area) as f32).sqrt();
        let expected = marks as f32 / atlas.places.len() as f32 * room;
        Self {
            atlas,
            places: (0..cells).map(|cell| place(layout.size.pos(cell), 0)).collect(),
            votes: vec![0; COUNTERS].try_into().expect("it has that length"),
            allowance: (FREE_SHARE * expected / novelty.max(1.0)).max(LEAST_FREE) as u32,
            cost: COST * novelty,
        }
    }

    /// Takes note that the `new` window of 2x2 is at `cell` in place of the `old`, and returns the gain.
    #[inline]
    pub(crate) fn replace(&mut self, cell: u32, old: Window, new: Window) -> f32 {
        let Self { atlas, places, votes, allowance, cost } = self;
        let shift = |&source: &u32| {
            let shift = places[cell as usize].wrapping_sub(atlas.shift_places[source as usize]);
            (shift as usize % COUNTERS) & !SLACK
        };
        let mut spared = 0;
        for shift in atlas.marks(old).iter().map(shift) {
            spared += i32::from(votes[shift] > *allowance);
            votes[shift] -= 1;
        }
        for shift in atlas.marks(new).iter().map(shift) {
            votes[shift] += 1;
            spared -= i32::from(votes[shift] > *allowance);
        }
        *cost * spared as f32
    }
}
