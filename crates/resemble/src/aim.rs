//! The mix of windows that one search aims at. It is the samples' own, but for three cases.
//!
//! A block that lies in a [zone](crate::zones) aims at the parts of the samples that show it.
//!
//! A part of a side view should not have some of everything, or houses would stand underground. So it leans toward the
//! *band* of the samples that is as high up as it is.
//!
//! A small level has no room for all that the samples show. It has one best choice of what to leave out, which
//! every seed would find: the same islet, or bare sand. So it leans toward a few *foci*, places in the samples that
//! its seed picks.

use std::borrow::Cow;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_tuning::{Heuristic, Tuning};

use crate::{
    atlas::{Atlas, COPY_SCALE},
    layout::Layout,
    marks::Flood,
};

/// The foci's share of the aim falls to nothing as the open cells grow to a square of this share of a sample's side,
/// within these bounds.
const ROOMY_SHARE: f32 = 0.7;
const ROOMY_SIDES: [f32; 2] = [32.0, crate::BLOCK_SIDE as f32];
const FOCI: usize = 2;
/// A focus takes in one cell of the samples for so many open ones.
const OPEN_CELLS_A_CELL: usize = 4;

/// A band's share of the aim, how far it reaches past the cells that are kept, and how much of the samples it may be.
const BAND_LEAN: f32 = 0.9;
const BAND_MARGIN: f32 = 0.02;
const WIDEST_BAND: f32 = 0.75;
/// The little that a zone leaves of the aim lets its borders be drawn as the samples draw them.
const ZONE_LEAN: f32 = 0.998;

/// Cells of the samples, and their share of the aim.
struct Bias {
    sources: Vec<u32>,
    lean: f32,
}

/// By window, as [`Atlas::worth`]. With zones it is by block, and then by each window that is no copy.
pub(crate) fn worth<'a>(
    atlas: &'a Atlas,
    layout: &Layout,
    seed: u64,
    tuning: &Tuning,
) -> Cow<'a, [f32]> {
    if !layout.zones.is_empty() {
        return Cow::Owned(zoned(atlas, layout));
    }
    let band = band(atlas, layout).filter(|_| tuning.uses(Heuristic::Bands));
    match band.or_else(|| foci(atlas, layout, seed).filter(|_| tuning.uses(Heuristic::Foci))) {
        Some(bias) => Cow::Owned(biased(atlas, bias)),
        None => Cow::Borrowed(&atlas.worth),
    }
}

fn zoned(atlas: &Atlas, layout: &Layout) -> Vec<f32> {
    let aim = |zone: usize| {
        biased(atlas, Bias { sources: atlas.zones.sources(zone).collect(), lean: ZONE_LEAN })
    };
    let aims: Vec<Vec<f32>> = (0..atlas.zones.windows.len()).map(aim).collect();
    // The tally counts as if each block were as large as the largest.
    let largest = layout.blocks.cells.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let of_block = |(cells, &zone): (&Vec<u32>, &usize)| {
        let scale = (cells.len() as f32 / largest as f32).sqrt();
        let aim = aims.get(zone).unwrap_or(&atlas.worth);
        aim[..atlas.scales[COPY_SCALE].start as usize].iter().map(move |worth| worth * scale)
    };
    layout.blocks.cells.iter().zip(&layout.zones).flat_map(of_block).collect()
}

fn band(atlas: &Atlas, layout: &Layout) -> Option<Bias> {
    let kept = layout.blocks.cells[..layout.kept_blocks].iter().flatten();
    let span = |axis: usize| {
        let places = kept.clone().map(|&cell| layout.places[cell as usize][axis]);
        let first = places.clone().fold(1.0, f32::min);
        (axis, first - BAND_MARGIN..places.fold(0.0, f32::max) + BAND_MARGIN)
    };
    let spans: Vec<_> = layout.layered_axes(atlas).map(span).collect();
    spans.iter().find(|(_, span)| span.end - span.start < WIDEST_BAND)?;
    let is_in_band = |&cell: &u32| {
        spans.iter().all(|(axis, span)| span.contains(&atlas.places[cell as usize][*axis]))
    };
    let sources: Vec<u32> = (0..atlas.links.outside()).filter(is_in_band).collect();
    (!sources.is_empty()).then_some(Bias { sources, lean: BAND_LEAN })
}

fn foci(atlas: &Atlas, layout: &Layout, seed: u64) -> Option<Bias> {
    let cells: usize = layout.blocks.cells.iter().map(Vec::len).sum();
    let floors = layout.places.len() / layout.size.area();
    let roomy_side =
        (ROOMY_SHARE * (atlas.area as f32).sqrt()).clamp(ROOMY_SIDES[0], ROOMY_SIDES[1]);
    let lean = 1.0 - ((cells / floors) as f32).sqrt() / roomy_side;
    if lean <= 0.0 || atlas.scales[1].is_empty() {
        return None;
    }
    let mut rng = Pcg64Mcg::seed_from_u64(seed.rotate_left(32));
    let most = (cells / OPEN_CELLS_A_CELL).max(1);
    let mut flood = Flood::new(atlas.places.len());
    let mut sources = Vec::new();
    for _ in 0..FOCI {
        // Each different window is as likely, so a focus is seldom open ground.
        let sightings = atlas.sightings(rng.random_range(atlas.scales[1].clone()));
        flood.start([sightings[rng.random_range(0..sightings.len() as u32) as usize]]);
        while flood.cells.len() < most && flood.step(|cell| atlas.links.neighbours(cell)) {}
        sources.extend(flood.cells.iter().take(most));
    }
    Some(Bias { sources, lean })
}

fn biased(atlas: &Atlas, Bias { sources, lean }: Bias) -> Vec<f32> {
    let mut counts = vec![0u32; atlas.scales[COPY_SCALE].start as usize];
    for cell in sources {
        for &window in &atlas.windows[cell as usize][..COPY_SCALE] {
            counts[window as usize] += 1;
        }
    }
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
    worth
}
