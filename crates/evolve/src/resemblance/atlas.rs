//! The samples, with every window of them numbered.
//!
//! A window is made of four smaller ones that overlap, so its number is looked up from their four
//! numbers, whatever its size. A window that has a part that the samples lack is lacking too, with no lookup.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wavesmith_grid::{Grid, Size};
use wavesmith_solver::{State, Topology};

use super::{
    kinds::{CUT_OFF, FIRST_KIND, Kinds, NOVEL, Window},
    layout::places,
    links::Links,
};

pub(super) const SCALES: usize = 5;
/// The largest windows are not wanted: they are copies.
pub(super) const COPY_SCALE: usize = SCALES - 1;
/// A window of so many tiles a side that the samples have too is a copy.
const COPY_SIDE: usize = 10;
/// What the windows of 1, 2, 3 and 5 cells a side weigh.
const WEIGHTS: [f32; COPY_SCALE] = [0.7, 1.0, 0.3, 0.05];
/// A kind whose weight the user changed is held to its share this much more firmly. Otherwise the windows
/// round it, which were not changed, would hold it back.
const INSISTENCE: f32 = 12.0;
/// An end of a sample is this part of it. Two ends differ if less than the second of their mix is shared.
const END: f32 = 1.0 / 6.0;
const LITTLE_SHARED: f32 = 0.25;

pub(super) struct Sample {
    pub(super) states: Grid<Option<State>>,
    pub(super) topology: Topology,
    pub(super) floors: usize,
}

#[derive(Debug)]
pub(super) struct Atlas {
    pub(super) links: Links,
    /// For each scale but the first: the steps between the parts of its windows.
    pub(super) strides: [usize; SCALES - 1],
    /// By cell: the window of each scale that starts there.
    pub(super) windows: Vec<[Window; SCALES]>,
    /// By cell: how far across and down its sample it is, from 0 to 1.
    pub(super) places: Vec<[f32; 2]>,
    /// By window: its scale's weight, times the root of its share of that scale. For a copy it is 1.
    pub(super) worth: Vec<f32>,
    /// By window: its share of its scale, as the samples have it.
    pub(super) shares: Vec<f32>,
    /// By kind: what each cell of it costs, which offsets any insistence once it has its share.
    pub(super) prices: Vec<f32>,
    /// The numbers of each scale.
    pub(super) scales: [Range<Window>; SCALES],
    /// By side: the cells that have no neighbour there.
    pub(super) rims: Vec<Vec<u32>>,
    /// By kind: a bit for each side of a sample that it lies on.
    pub(super) edges: Vec<u8>,
    /// Along x and along y: whether the samples are one thing at one end and another at the other.
    pub(super) is_layered: [bool; 2],
    /// Whether its cells are cubes.
    pub(super) has_floors: bool,
    /// By window of the first two scales.
    sightings: Vec<Vec<u32>>,
    numbers: FxHashMap<u64, Window>,
}

impl Atlas {
    pub(super) fn new(samples: &[Sample], kinds: &Kinds, pattern: Size) -> Self {
        let topologies: Vec<_> = samples.iter().map(|sample| sample.topology.clone()).collect();
        let links = Links::new(&topologies);
        // What has no weight is never placed, and so is as good as unknown.
        let single = |state: &Option<State>| {
            state
                .map(|state| kinds.of(state))
                .filter(|&kind| kinds.weight(kind) > 0.0)
                .unwrap_or(CUT_OFF)
        };
        let copy_side = COPY_SIDE.saturating_sub(pattern.width.min(pattern.height) - 1).max(6);
        let singles = samples.iter().flat_map(|sample| sample.states.cells()).map(single);
        let rim = |side: usize| {
            (0..links.outside()).filter(|&cell| links.step(cell, side) == links.outside()).collect()
        };
        let mut atlas = Self {
            strides: [1, 1, 2, copy_side - 5],
            windows: singles.chain([CUT_OFF]).map(|single| [single; SCALES]).collect(),
            places: samples
                .iter()
                .flat_map(|sample| {
                    let Size { width, height } = sample.states.size();
                    (0..sample.floors)
                        .flat_map(move |_| places(Size::new(width, height / sample.floors)))
                })
                .collect(),
            worth: Vec::new(),
            shares: Vec::new(),
            prices: vec![0.0; kinds.end() as usize],
            scales: std::array::from_fn(|_| FIRST_KIND..kinds.end()),
            rims: (0..links.sides()).map(rim).collect(),
            edges: vec![0; kinds.end() as usize],
            is_layered: [false; 2],
            has_floors: samples.iter().any(|sample| sample.floors > 1),
            sightings: Vec::new(),
            numbers: FxHashMap::default(),
            links,
        };
        let emphasis = atlas.number(kinds);
        atlas.weigh(&emphasis);
        atlas.sightings = vec![Vec::new(); atlas.scales[1].end as usize];
        for (cell, windows) in (0..).zip(&atlas.windows) {
            atlas.edges[windows[0] as usize] |= atlas.links.open_sides(cell);
            windows[..2]
                .iter()
                .filter(|&&window| window >= FIRST_KIND)
                .for_each(|&window| atlas.sightings[window as usize].push(cell));
        }
        atlas.is_layered = [0, 1].map(|axis| atlas.ends_differ(axis));
        atlas
    }

    #[inline]
    pub(super) fn kind(&self, cell: u32) -> Window {
        self.windows[cell as usize][0]
    }

    /// The cells where a window of one cell or of four starts.
    pub(super) fn sightings(&self, window: Window) -> &[u32] {
        &self.sightings[window as usize]
    }

    /// The window that is made of these `parts`.
    #[inline]
    pub(super) fn window(&self, parts: [Window; 4]) -> Window {
        if parts.iter().any(|&part| part < FIRST_KIND) {
            NOVEL
        } else {
            self.numbers.get(&key(parts)).copied().unwrap_or(NOVEL)
        }
    }

    /// Numbers the windows. For each it returns the least and the greatest emphasis among its cells.
    fn number(&mut self, kinds: &Kinds) -> Vec<[f32; 2]> {
        let mut emphasis = vec![[0.0; 2]; FIRST_KIND as usize];
        emphasis.extend(
            kinds
                .emphasis(self.windows.iter().map(|windows| windows[0]))
                .map(|factor| [factor.min(1.0), factor.max(1.0)]),
        );
        for (scale, stride) in (1..).zip(self.strides) {
            let strides = self.links.strides(stride);
            let first = emphasis.len() as Window;
            for cell in 0..self.links.outside() {
                let parts =
                    corners(&strides, cell).map(|corner| self.windows[corner as usize][scale - 1]);
                let add =
                    || {
                        let of_parts = parts.map(|part| emphasis[part as usize]);
                        emphasis.push(of_parts.into_iter().fold([1.0, 1.0], |all, part| {
                            [all[0].min(part[0]), all[1].max(part[1])]
                        }));
                        emphasis.len() as Window - 1
                    };
                self.windows[cell as usize][scale] = if parts.contains(&CUT_OFF) {
                    CUT_OFF
                } else {
                    *self.numbers.entry(key(parts)).or_insert_with(add)
                };
            }
            self.scales[scale] = first..emphasis.len() as Window;
        }
        emphasis
    }

    fn weigh(&mut self, emphasis: &[[f32; 2]]) {
        let mut counts = vec![0.0f64; emphasis.len()];
        self.shares = vec![0.0; emphasis.len()];
        for &window in self.windows.as_flattened() {
            self.shares[window as usize] += 1.0;
            let [least, greatest] = emphasis[window as usize];
            counts[window as usize] += f64::from(least * greatest);
        }
        self.worth = vec![0.0; counts.len()];
        for (scale, weight) in self.scales.iter().zip(WEIGHTS) {
            let windows = scale.start as usize..scale.end as usize;
            let total = counts[windows.clone()].iter().sum::<f64>().max(f64::MIN_POSITIVE);
            let sighted = self.shares[windows.clone()].iter().sum::<f32>();
            for window in windows {
                self.worth[window] = weight * (counts[window] / total).sqrt() as f32;
                self.shares[window] /= sighted;
            }
        }
        for kind in self.scales[0].clone().map(|kind| kind as usize) {
            let [least, greatest] = emphasis[kind];
            if greatest - least > 0.01 {
                self.worth[kind] *= 1.0 + INSISTENCE / WEIGHTS[0];
                self.prices[kind] = INSISTENCE / 2.0;
            }
        }
        for cell in 0..self.links.outside() {
            let window = self.windows[cell as usize][COPY_SCALE] as usize;
            if window >= FIRST_KIND as usize && self.worth[window] == 0.0 && self.is_busy(cell) {
                self.worth[window] = 1.0;
            }
        }
    }

    /// Whether no kind fills most of the largest window at `corner`. Open ground is no copy.
    fn is_busy(&self, corner: u32) -> bool {
        let mut kinds = [0; COPY_SIDE * COPY_SIDE];
        let mut start = corner;
        for row in kinds.chunks_mut(COPY_SIDE) {
            let mut cell = start;
            for kind in row {
                *kind = self.kind(cell);
                cell = self.links.step(cell, 0);
            }
            start = self.links.step(start, 2);
        }
        // A kind that has more than half is the median.
        let median = *kinds.select_nth_unstable(COPY_SIDE * COPY_SIDE / 2).1;
        kinds.iter().filter(|&&kind| kind == median).count() * 8 < kinds.len() * 7
    }

    fn ends_differ(&self, axis: usize) -> bool {
        let mut counts = vec![[0.0f32; 2]; self.scales[0].end as usize];
        for (windows, place) in
            self.windows.iter().zip(&self.places).filter(|(windows, _)| windows[0] >= FIRST_KIND)
        {
            counts[windows[0] as usize][0] += f32::from(place[axis] < END);
            counts[windows[0] as usize][1] += f32::from(place[axis] > 1.0 - END);
        }
        let [first, last] = [0, 1].map(|end| counts.iter().map(|counts| counts[end]).sum::<f32>());
        let shared: f32 = counts.iter().map(|[a, b]| (a * b).sqrt()).sum();
        shared < LITTLE_SHARED * (first * last).sqrt()
    }
}

/// Where the four parts of the window at `cell` start.
#[inline]
pub(super) fn corners(strides: &[[u32; 4]], cell: u32) -> [u32; 4] {
    let [across, _, down, _] = strides[cell as usize];
    [cell, across, down, strides[across as usize][2]]
}

/// Two windows share a key about once in 2^64, and would then only be counted as one.
#[inline]
fn key([a, b, c, d]: [Window; 4]) -> u64 {
    let pair = |low: Window, high: Window| u64::from(low) | u64::from(high) << 32;
    let mixed = pair(a, b).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 29).wrapping_add(pair(c, d).wrapping_mul(0xD6E8_FEB8_6659_FD93))
}
