//! The samples, with every window of them numbered.
//!
//! A window is made of four smaller ones that overlap, so its number is looked up from their four
//! numbers, whatever its size. The largest has only its corners.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::{State, Tile, Topology};

use crate::{
    fringe,
    kinds::{CUT_OFF, FIRST_KIND, Kinds, Window},
    layout::places,
    links::Links,
    numbers::{Numbers, key},
    shifts,
    strata::Strata,
    zones::Zones,
};

pub(crate) const SCALES: usize = 5;
/// The largest windows are not wanted: they are copies.
pub(crate) const COPY_SCALE: usize = SCALES - 1;
/// A window of so many tiles a side is a copy if the samples have its four corners of 2x2 so. If all of it had to agree,
/// the search would change one tuft of grass in each.
const COPY_SIDE: usize = 10;
/// A window that the samples have at most so often is a *mark*, by which a player knows a place. In small
/// samples it is at most once in so many cells.
const MOST_SIGHTINGS_OF_MARK: usize = 12;
const CELLS_A_SIGHTING: usize = 60;
/// One that is this share of the samples is plain.
const PLAIN_SHARE: f32 = 0.03;
/// What the windows of 1, 2, 3 and 5 cells a side weigh.
const WEIGHTS: [f32; COPY_SCALE] = [0.7, 1.0, 0.3, 0.05];
/// A kind whose weight the user changed is held to its share this much more firmly. Otherwise the windows
/// round it, which were not changed, would hold it back.
const INSISTENCE: f32 = 12.0;
/// A kind that is so large a share of the samples is a ground, on which the others stand.
pub(crate) const GROUND_SHARE: f32 = 0.1;
/// An end of a sample is this part of it. Two ends differ if less than the second of their mix is shared.
const END: f32 = 1.0 / 6.0;
const LITTLE_SHARED: f32 = 0.25;

/// A sample as it was learned, so in one turn or flip.
#[derive(Debug)]
pub struct Sample {
    pub(crate) states: Grid<Option<State>>,
    pub(crate) topology: Topology,
    pub(crate) floors: usize,
    /// Along x and along y: whether it ends in the same at both ends.
    pub(crate) is_enclosed: [bool; 2],
    /// By cell, if there are zones: a bit for each that it shows.
    pub(crate) zones: Vec<u64>,
}

impl Sample {
    /// Its `tiles`, the `states` that they are in a model, and how those touch. Both have the rows of each of so many
    /// `floors` in turn.
    pub fn new(
        tiles: &Grid<Tile>,
        states: Grid<Option<State>>,
        topology: Topology,
        floors: usize,
    ) -> Self {
        let is_enclosed = [0, 1].map(|axis| floors == 1 && has_like_rims(tiles, axis));
        Self { states, topology, floors, is_enclosed, zones: Vec::new() }
    }

    /// The same, where the window that starts at each place shows some zones, which are the bits of a number.
    #[must_use]
    pub fn showing(self, zones: impl Fn(Pos) -> u64) -> Self {
        Self { zones: self.states.size().positions().map(zones).collect(), ..self }
    }

    fn area(&self) -> usize {
        self.states.size().area() / self.floors
    }
}

#[derive(Debug)]
pub(crate) struct Atlas {
    pub(crate) links: Links,
    /// For each scale but the first: the steps between the parts of its windows.
    pub(crate) strides: [usize; SCALES - 1],
    /// By cell: the window of each scale that starts there.
    pub(crate) windows: Vec<[Window; SCALES]>,
    /// By cell: how far across and down its sample it is, from 0 to 1.
    pub(crate) places: Vec<[f32; 2]>,
    /// By cell: its [place for shifts](crate::shifts::place).
    pub(crate) shift_places: Vec<u32>,
    /// By window: its scale's weight, times the root of its share of that scale. For a copy it is 1.
    pub(crate) worth: Vec<f32>,
    /// By window: its share of its scale, as the samples have it.
    pub(crate) shares: Vec<f32>,
    /// By kind: what each cell of it costs, which offsets any insistence once it has its share.
    pub(crate) prices: Vec<f32>,
    /// The numbers of each scale.
    pub(crate) scales: [Range<Window>; SCALES],
    /// By side: the cells that have no neighbour there.
    pub(crate) rims: Vec<Vec<u32>>,
    /// By kind: a bit for each side of a sample that it lies on.
    pub(crate) edges: Vec<u8>,
    /// Along x and along y: whether the samples are one thing at one end and another at the other.
    pub(crate) is_layered: [bool; 2],
    /// For each axis that is layered.
    pub(crate) strata: Vec<Strata>,
    /// By kind: how hard it is pulled away from the level's edge, if the samples have a [fringe].
    pub(crate) pulls: Option<Vec<f32>>,
    pub(crate) zones: Zones,
    /// Of one floor of the largest sample.
    pub(crate) area: usize,
    /// Whether its cells are cubes.
    pub(crate) has_floors: bool,
    /// By window of the first two scales.
    sightings: Vec<Vec<u32>>,
    /// For each scale but the first.
    pub(crate) numbers: [Numbers; SCALES - 1],
}

impl Atlas {
    /// The `emphasis` is as [`Kinds::emphasis`] gives it.
    pub(crate) fn new(samples: &[&Sample], kinds: &Kinds, emphasis: &[f32], pattern: Size) -> Self {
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
            strides: [1, 1, 2, copy_side - 2],
            windows: singles.chain([CUT_OFF]).map(|single| [single; SCALES]).collect(),
            places: samples
                .iter()
                .flat_map(|sample| {
                    let Size { width, height } = sample.states.size();
                    (0..sample.floors)
                        .flat_map(move |_| places(Size::new(width, height / sample.floors)))
                })
                .collect(),
            shift_places: (0..)
                .zip(samples)
                .flat_map(|(number, sample)| {
                    sample.states.size().positions().map(move |pos| shifts::place(pos, number))
                })
                .collect(),
            worth: Vec::new(),
            shares: Vec::new(),
            prices: vec![0.0; kinds.end() as usize],
            scales: std::array::from_fn(|_| FIRST_KIND..kinds.end()),
            rims: (0..links.sides()).map(rim).collect(),
            edges: vec![0; kinds.end() as usize],
            is_layered: [false; 2],
            strata: Vec::new(),
            pulls: None,
            zones: Zones::default(),
            area: samples.iter().map(|sample| sample.area()).max().unwrap_or(0),
            has_floors: samples.iter().any(|sample| sample.floors > 1),
            sightings: Vec::new(),
            numbers: Default::default(),
            links,
        };
        let emphasis = atlas.number(emphasis);
        atlas.weigh(&emphasis);
        atlas.sightings = vec![Vec::new(); atlas.scales[1].end as usize];
        for (cell, windows) in (0..).zip(&atlas.windows) {
            atlas.edges[windows[0] as usize] |= atlas.links.open_sides(cell);
            windows[..2]
                .iter()
                .filter(|&&window| window >= FIRST_KIND)
                .for_each(|&window| atlas.sightings[window as usize].push(cell));
        }
        atlas.zones =
            Zones::new(&atlas, samples.iter().flat_map(|sample| &sample.zones).copied().collect());
        atlas.is_layered = [0, 1].map(|axis| {
            !samples.iter().all(|sample| sample.is_enclosed[axis]) && atlas.ends_differ(axis)
        });
        let layered = (0..2).filter(|&axis| atlas.is_layered[axis]);
        atlas.strata = layered.map(|axis| Strata::new(&atlas, kinds, axis)).collect();
        // In a side view, and among cubes, the edges are not all alike.
        if atlas.strata.is_empty() && !atlas.has_floors {
            let mut end = 0;
            let ranges = topologies.iter().map(|sample| {
                let start = end;
                end += sample.cells() as u32;
                start..end
            });
            atlas.pulls = fringe::pulls(&atlas, kinds, ranges);
        }
        atlas
    }

    #[inline]
    pub(crate) fn kind(&self, cell: u32) -> Window {
        self.windows[cell as usize][0]
    }

    /// Whether it is a kind, and no ground.
    pub(crate) fn is_thing(&self, kind: Window) -> bool {
        kind >= FIRST_KIND && self.shares[kind as usize] < GROUND_SHARE
    }

    /// The cells where a window of one cell or of four starts.
    pub(crate) fn sightings(&self, window: Window) -> &[u32] {
        &self.sightings[window as usize]
    }

    /// Numbers the windows. For each it returns the least and the greatest emphasis among its cells.
    fn number(&mut self, of_kinds: &[f32]) -> Vec<[f32; 2]> {
        let mut emphasis = vec![[0.0; 2]; FIRST_KIND as usize];
        emphasis.extend(of_kinds.iter().map(|factor| [factor.min(1.0), factor.max(1.0)]));
        for (scale, stride) in (1..).zip(self.strides) {
            let strides = self.links.strides(stride);
            let first = emphasis.len() as Window;
            let mut numbers = FxHashMap::default();
            for cell in 0..self.links.outside() {
                let parts = parts(&self.windows, &strides, cell, scale);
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
                    *numbers.entry(key(parts)).or_insert_with(add)
                };
            }
            self.numbers[scale - 1] = Numbers::new(&numbers);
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
            let sighted = self.shares[windows.clone()].iter().sum::<f32>().max(1.0);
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
        let strides = self.links.strides(self.strides[COPY_SCALE - 1]);
        for cell in 0..self.links.outside() {
            // Open ground is no copy, and nor is one thing on it.
            let corners = parts(&self.windows, &strides, cell, COPY_SCALE);
            let busy = corners
                .iter()
                .filter(|&&corner| self.shares[corner as usize] < PLAIN_SHARE)
                .count();
            let window = self.windows[cell as usize][COPY_SCALE];
            if window >= FIRST_KIND && busy >= 2 {
                self.worth[window as usize] = 1.0;
            }
        }
    }

    /// Where the samples have this `window` of one cell or of four, if it is a mark.
    #[inline]
    pub(crate) fn marks(&self, window: Window) -> &[u32] {
        let sightings = self.sightings(window);
        if sightings.len() <= MOST_SIGHTINGS_OF_MARK.min(self.places.len() / CELLS_A_SIGHTING) {
            sightings
        } else {
            &[]
        }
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

/// The scale of the parts of a window of this `scale`.
#[inline(always)]
pub(crate) fn part_scale(scale: usize) -> usize {
    if scale == COPY_SCALE { 1 } else { scale - 1 }
}

/// The four parts of the window of this `scale` at `cell`.
#[inline(always)]
pub(crate) fn parts(
    windows: &[[Window; SCALES]],
    strides: &[[u32; 4]],
    cell: u32,
    scale: usize,
) -> [Window; 4] {
    let [across, _, down, _] = strides[cell as usize];
    let part = |corner: u32| windows[corner as usize][part_scale(scale)];
    [part(cell), part(across), part(down), part(strides[across as usize][2])]
}

/// Whether the first and the last line of `tiles` along `axis` are nearly the same, as the rock round a cave is.
fn has_like_rims(tiles: &Grid<Tile>, axis: usize) -> bool {
    let Size { width, height } = tiles.size();
    let (lines, length) = if axis == 0 { (width, height) } else { (height, width) };
    let tile = |line: usize, place: usize| {
        tiles[if axis == 0 { Pos::new(line, place) } else { Pos::new(place, line) }]
    };
    (0..length).filter(|&place| tile(0, place) == tile(lines - 1, place)).count() * 4 >= length * 3
}
