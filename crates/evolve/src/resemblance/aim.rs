//! The mix of windows that one search aims at.
//!
//! A small level has no room for all that the samples show. It has one best choice of what to leave out, which
//! every seed would find: the same islet, or bare sand. So it leans toward a few *foci*, places in the samples that
//! its seed picks.

use std::borrow::Cow;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{
    atlas::{Atlas, COPY_SCALE},
    layout::Layout,
};

/// The foci's share of the aim falls to nothing as the open cells grow to a square of this side.
const ROOMY_SIDE: f32 = 32.0;
const FOCI: usize = 2;
/// A focus takes in one cell of the samples for so many open ones.
const OPEN_CELLS_A_CELL: usize = 4;

/// By window, as [`Atlas::worth`].
pub(super) fn worth<'a>(atlas: &'a Atlas, layout: &Layout, seed: u64) -> Cow<'a, [f32]> {
    let cells: usize = layout.blocks.cells.iter().map(Vec::len).sum();
    let floors = layout.places.len() / layout.size.area();
    let lean = 1.0 - ((cells / floors) as f32).sqrt() / ROOMY_SIDE;
    if lean <= 0.0 || atlas.scales[1].is_empty() {
        return Cow::Borrowed(&atlas.worth);
    }
    let counts = count_round_foci(atlas, cells / OPEN_CELLS_A_CELL, seed);
    let mut worth = atlas.worth.clone();
    // A share that the user has set stays as it is.
    let is_free = |&window: &usize| atlas.prices.get(window).is_none_or(|&price| price == 0.0);
    for scale in &atlas.scales[..COPY_SCALE] {
        let windows = scale.start as usize..scale.end as usize;
        let total = counts[windows.clone()].iter().sum::<u32>().max(1) as f32;
        for window in windows.filter(is_free) {
            let surplus =
                counts[window] as f32 / total / atlas.shares[window].max(f32::MIN_POSITIVE);
            worth[window] *= (1.0 - lean + lean * surplus).sqrt();
        }
    }
    Cow::Owned(worth)
}

/// By window: how often it starts among so many `cells` round each focus.
fn count_round_foci(atlas: &Atlas, cells: usize, seed: u64) -> Vec<u32> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed.rotate_left(32));
    let mut counts = vec![0; atlas.scales[COPY_SCALE].start as usize];
    for _ in 0..FOCI {
        // Each different window is as likely, so a focus is seldom open ground.
        let sightings = atlas.sightings(rng.random_range(atlas.scales[1].clone()));
        let focus = sightings[rng.random_range(0..sightings.len() as u32) as usize];
        for cell in atlas.links.nearest(focus, cells.max(1)) {
            for &window in &atlas.windows[cell as usize][..COPY_SCALE] {
                counts[window as usize] += 1;
            }
        }
    }
    counts
}
