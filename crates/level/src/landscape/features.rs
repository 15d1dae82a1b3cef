//! Where a world's pins and prefabs are. The world is cut into square plots, each of which has at most one prefab.

use wavesmith_blocks::{Feature, mixed};
use wavesmith_grid::{Pos, Size};
use wavesmith_solver::State;

use crate::Arranging;

/// The cells round a pin, and round a prefab, that are solved again. Both are even.
const PIN_MARGIN: i64 = 20;
const PREFAB_MARGIN: usize = 10;
const LEAST_PLOT: usize = 48;
/// A prefab's count is about how many a square of this side has.
const COUNTED_SIDE: f64 = 96.0;

/// A place in a world, with the states that it may take.
pub(super) type Pin = ([i64; 2], Vec<State>);

/// The first and the last column and row of a rectangle.
type Bounds = [[i64; 2]; 2];

fn bounds(at: [i64; 2], size: Size) -> Bounds {
    [(at[0], size.width), (at[1], size.height)]
        .map(|(start, length)| [start, start.saturating_add(length as i64 - 1)])
}

fn are_near(one: Bounds, other: Bounds, apart: usize) -> bool {
    (0..2).all(|axis| {
        one[axis][0].saturating_sub(apart as i64) <= other[axis][1]
            && other[axis][0].saturating_sub(apart as i64) <= one[axis][1]
    })
}

/// One feature for each group of `pins` that are too near to be solved `apart`.
pub(super) fn of_pins(pins: &[Pin], apart: usize) -> Vec<Feature> {
    let mut groups: Vec<Bounds> = Vec::new();
    for (at, _) in pins {
        let mut own =
            at.map(|at| [at.saturating_sub(PIN_MARGIN) & !1, at.saturating_add(PIN_MARGIN)]);
        while let Some(place) = groups.iter().position(|&other| are_near(own, other, apart)) {
            let other = groups.swap_remove(place);
            own = [0, 1]
                .map(|axis| [own[axis][0].min(other[axis][0]), own[axis][1].max(other[axis][1])]);
        }
        groups.push(own);
    }
    let feature = |group @ [[left, right], [top, bottom]]: Bounds| {
        let own = pins.iter().filter(|(at, _)| are_near(group, bounds(*at, Size::new(1, 1)), 0));
        let pins = own.map(|([x, y], states)| {
            (Pos::new((x - left) as usize, (y - top) as usize), states.clone())
        });
        Feature {
            at: [left, top],
            size: Size::new((right - left + 1) as usize, (bottom - top + 1) as usize),
            margin: PIN_MARGIN as usize,
            pins: pins.collect(),
            loose: Vec::new(),
        }
    };
    groups.into_iter().map(feature).collect()
}

/// Those of the plots that a window has, but for any that are near the features that are `taken`.
pub(super) fn of_prefabs(
    arranging: &Arranging,
    seed: u64,
    (at, size): ([i64; 2], Size),
    apart: usize,
    taken: &[Feature],
) -> Vec<Feature> {
    let layout = &arranging.layout;
    let sizes =
        layout.prefabs.iter().flat_map(|prefab| &prefab.stamps).map(|stamp| stamp.cells.size());
    let Some(largest) = sizes.map(|size| size.width.max(size.height)).max() else {
        return Vec::new();
    };
    let plot = (largest + 2 * PREFAB_MARGIN + apart + 8).max(LEAST_PLOT).next_multiple_of(2);
    let mean = |count: &std::ops::RangeInclusive<usize>| {
        (*count.start() as f64 + (*count.end()).min(count.start().saturating_add(8)) as f64) / 2.0
    };
    let chances: Vec<f64> = layout
        .prefabs
        .iter()
        .map(|prefab| mean(&prefab.count) * (plot as f64 / COUNTED_SIDE).powi(2))
        .collect();
    let feature = |place: [i64; 2]| {
        let random =
            |draw: u64| [place[0] as u64, place[1] as u64, draw].into_iter().fold(seed, mixed);
        let mut left =
            (random(0) >> 11) as f64 / (1u64 << 53) as f64 * chances.iter().sum::<f64>().max(1.0);
        let prefab = chances.iter().position(|chance| {
            left -= chance;
            left < 0.0
        })?;
        let number = (random(1) % layout.prefabs[prefab].stamps.len() as u64) as usize;
        let (own, fit) =
            (layout.prefabs[prefab].stamps[number].cells.size(), &arranging.fits[prefab][number]);
        let size = Size::new(own.width + 2 * PREFAB_MARGIN, own.height + 2 * PREFAB_MARGIN);
        let start = |axis: usize, length: usize| {
            place[axis]
                .checked_mul(plot as i64)?
                .checked_add((random(2 + axis as u64) % (plot - length - apart) as u64) as i64 & !1)
        };
        let at = [start(0, size.width)?, start(1, size.height)?];
        let moved = |pos: &Pos| Pos::new(pos.x + PREFAB_MARGIN, pos.y + PREFAB_MARGIN);
        let zone = |pos: Pos| {
            Some(layout.sketch.as_ref()?.zone(
                [at[0].wrapping_add(pos.x as i64), at[1].wrapping_add(pos.y as i64)],
                size,
                seed,
            ))
        };
        let mut zones = fit.pins.iter().filter_map(|(pos, _)| zone(moved(pos)));
        let is_in_its_zone = zones.all(|zone| {
            layout.prefabs[prefab]
                .zone
                .map_or(!layout.solid_zones.contains(&zone), |own| own == zone)
        });
        let is_free = taken
            .iter()
            .all(|other| !are_near(bounds(at, size), bounds(other.at, other.size), apart));
        let pins = fit.pins.iter().map(|(pos, states)| (moved(pos), states.clone()));
        (is_in_its_zone && is_free).then(|| Feature {
            at,
            size,
            margin: PREFAB_MARGIN,
            pins: pins.collect(),
            loose: fit.loose.iter().map(moved).collect(),
        })
    };
    let [columns, rows] = bounds(at, size)
        .map(|[first, last]| first.div_euclid(plot as i64)..=last.div_euclid(plot as i64));
    rows.flat_map(|y| columns.clone().map(move |x| [x, y])).filter_map(feature).collect()
}
