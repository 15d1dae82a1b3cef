//! Chooses what to paste where.
//!
//! Nearly all patches that are placed blindly make a level worse. So one end of a pair is chosen for
//! need: a window that the block is short of, or a cell whose window it has too many of. The other end is
//! found through an *anchor*, a place nearby where the level and the sample already agree.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{
    atlas::Atlas,
    kinds::{CUT_OFF, FIRST_KIND, UNLAWFUL, Window},
    layout::Layout,
    links::Links,
    patch::{Pair, Patch},
    tally::Tally,
};

/// The shares of pairs that lay a sample's edge on the level's, and that bring a wanted window.
const ALONG_EDGES: f32 = 0.03;
const WANTED: f32 = 0.47;
/// Of how many windows, and of up to how many cells, the neediest is taken.
const RIVAL_WINDOWS: usize = 4;
const RIVAL_CELLS: usize = 30;
const ZONE_TRIES: usize = 4;
/// Each try makes a window this much less urgent, since some fit nowhere.
const FATIGUE: f32 = 0.01;
/// Along a layered axis, a patch stays within this share of the way from where it is in the sample.
const DRIFT: f32 = 0.25;

/// Two sides, and the steps across each.
type Path = [(usize, usize); 2];

pub(crate) struct Chooser<'a> {
    atlas: &'a Atlas,
    links: &'a Links,
    layout: &'a Layout,
    pub(crate) rng: Pcg64Mcg,
    block: usize,
    /// The block's cells: all, by the kind that they had when it was entered, and by the edge that they lie on.
    cells: &'a [u32],
    by_kind: Vec<Vec<u32>>,
    rims: Vec<Vec<u32>>,
    /// By window of the first two scales.
    fatigue: Vec<f32>,
    /// If set, it is the unwanted cell of every pair.
    pub(crate) target: Option<u32>,
    /// How many steps it has taken.
    pub(crate) work: u64,
}

impl<'a> Chooser<'a> {
    pub(crate) fn new(atlas: &'a Atlas, links: &'a Links, layout: &'a Layout, seed: u64) -> Self {
        Self {
            atlas,
            links,
            layout,
            // The first solve has drawn from `seed` itself.
            rng: Pcg64Mcg::seed_from_u64(!seed),
            block: 0,
            cells: &[],
            by_kind: vec![Vec::new(); atlas.scales[0].end as usize],
            rims: vec![Vec::new(); links.sides()],
            fatigue: vec![0.0; atlas.scales[1].end as usize],
            target: None,
            work: 0,
        }
    }

    pub(crate) fn enter(&mut self, block: usize, cells: &'a [u32], tally: &Tally) {
        self.block = block;
        self.cells = cells;
        self.by_kind.iter_mut().chain(&mut self.rims).for_each(Vec::clear);
        self.fatigue.fill(0.0);
        for &cell in cells {
            self.by_kind[tally.window(cell, 0) as usize].push(cell);
            let open = self.layout.edges[cell as usize];
            (0..self.links.sides())
                .filter(|side| open >> side & 1 == 1)
                .for_each(|side| self.rims[side].push(cell));
        }
    }

    #[inline]
    pub(crate) fn below(&mut self, end: usize) -> usize {
        ((u64::from(self.rng.random::<u32>()) * end as u64) >> 32) as usize
    }

    pub(crate) fn chance(&mut self, share: f32) -> bool {
        self.rng.random::<f32>() < share
    }

    /// How far a patch of about this `radius` reaches on each side.
    pub(crate) fn reach(&mut self, radius: usize) -> [usize; 4] {
        [(); 4].map(|()| radius / 2 + self.below(radius - radius / 2 + 1))
    }

    /// A pair whose anchor is up to `distance` away.
    pub(crate) fn pair(&mut self, tally: &Tally, patch: &Patch, distance: usize) -> Option<Pair> {
        self.work += 10;
        let sides = self.links.sides();
        let side = self.below(sides);
        let path =
            [(side, self.below(distance + 1)), ((side + 2) % sides, self.below(distance / 2 + 1))];
        let pair = match self.rng.random::<f32>() {
            _ if self.target.is_some() => self.for_unwanted_cell(tally, path),
            share if share < ALONG_EDGES => self.along_edges(side, path[1].1),
            share if share < ALONG_EDGES + WANTED => self.for_wanted_window(tally, path),
            _ => self.for_unwanted_cell(tally, path),
        }?;
        let pair = patch.on_one_floor(pair);
        let is_in_its_layer = |axis: usize| {
            let place = self.layout.places[pair.cell as usize][axis];
            (place - self.atlas.places[pair.source as usize][axis]).abs() < DRIFT
        };
        (patch.admits(pair) && self.layout.layered_axes(self.atlas).all(is_in_its_layer))
            .then_some(pair)
    }

    /// Of so many `tries`, the pair whose patch of this `radius` would have the best seam.
    pub(crate) fn fitting_pair(
        &mut self,
        tally: &Tally,
        patch: &Patch,
        radius: usize,
        tries: usize,
    ) -> Option<Pair> {
        let atlas = self.atlas;
        let differs = |pair: Pair| u32::from(tally.window(pair.cell, 0) != atlas.kind(pair.source));
        let walk = |pair: Pair, side: usize, steps: usize| {
            (0..steps).fold(pair, |pair, _| patch.step(pair, side))
        };
        let misfit = |&middle: &Pair| {
            let on_side = |side: usize| {
                let half = radius.div_ceil(2);
                let halfway = walk(middle, side, half);
                let rim = walk(halfway, side, radius - half);
                let corner = walk(halfway, [2, 3, 1, 0][side], half);
                differs(rim) + differs(patch.step(rim, side)) + 2 * differs(corner)
            };
            // A patch that agrees in the middle too would change nothing.
            (0..4).map(on_side).sum::<u32>() + 3 * (1 - differs(middle))
        };
        self.work += (2 * radius * tries) as u64;
        (0..tries).filter_map(|_| self.pair(tally, patch, radius + 1)).min_by_key(misfit)
    }

    fn along_edges(&mut self, side: usize, depth: usize) -> Option<Pair> {
        let place = self.below(self.rims[side].len());
        let cell = *self.rims[side].get(place)?;
        let source = self.pick(self.atlas.rims.get(side)?)?;
        Some(Pair {
            cell: self.links.walk(cell, side ^ 1, depth),
            source: self.atlas.links.walk(source, side ^ 1, depth),
        })
    }

    fn for_wanted_window(&mut self, tally: &Tally, path: Path) -> Option<Pair> {
        let source = self.wanted_source(tally)?;
        let kind = self.atlas.kind(there(&self.atlas.links, source, path)) as usize;
        let place = self.below(self.by_kind[kind].len());
        let anchored = self.by_kind[kind].get(place).map(|&anchor| back(self.links, anchor, path));
        Some(Pair { cell: anchored.unwrap_or_else(|| self.unwanted_cell(tally)), source })
    }

    fn for_unwanted_cell(&mut self, tally: &Tally, path: Path) -> Option<Pair> {
        let cell = self.target.unwrap_or_else(|| self.unwanted_cell(tally));
        let anchor = there(self.links, cell, path);
        let windows = [self.below(2), 0].map(|scale| tally.window(anchor, scale));
        let source = match windows.into_iter().find(|&window| window >= FIRST_KIND) {
            Some(window) => back(&self.atlas.links, self.sighting(window)?, path),
            None => self.wanted_source(tally)?,
        };
        Some(Pair { cell, source })
    }

    fn wanted_source(&mut self, tally: &Tally) -> Option<u32> {
        let windows = self.fatigue.len() - FIRST_KIND as usize;
        let own = self.zone().map(|zone| &self.atlas.zones.windows[zone][..]);
        let rivals = [(); RIVAL_WINDOWS].map(|()| {
            own.and_then(|own| self.pick(own))
                .unwrap_or_else(|| FIRST_KIND + self.below(windows) as Window)
        });
        let urgency =
            |window: Window| tally.want(self.block, window) / (1.0 + self.fatigue[window as usize]);
        let (_, window) = rivals
            .map(|window| (urgency(window), window))
            .into_iter()
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.fatigue[window as usize] += FATIGUE;
        self.sighting(window)
    }

    fn unwanted_cell(&mut self, tally: &Tally) -> u32 {
        let mut least = (f32::INFINITY, self.cells[0]);
        for _ in 0..=self.below(RIVAL_CELLS) {
            let cell = self.cells[self.below(self.cells.len())];
            let want = match tally.window(cell, 1) {
                UNLAWFUL => return cell,
                CUT_OFF => 0.5,
                window => tally.want(self.block, window),
            };
            if want < least.0 {
                least = (want, cell);
            }
        }
        least.1
    }

    fn zone(&self) -> Option<usize> {
        self.layout
            .zones
            .get(self.block)
            .copied()
            .filter(|&zone| zone < self.atlas.zones.windows.len())
    }

    /// One in the block's zone, if a few tries find one.
    fn sighting(&mut self, window: Window) -> Option<u32> {
        let (atlas, zone) = (self.atlas, self.zone());
        let mut source = self.pick(atlas.sightings(window))?;
        for _ in 0..ZONE_TRIES {
            if zone.is_some_and(|zone| !atlas.zones.shows(source, zone)) {
                source = self.pick(atlas.sightings(window))?;
            }
        }
        Some(source)
    }

    fn pick(&mut self, cells: &[u32]) -> Option<u32> {
        cells.get(self.below(cells.len())).copied()
    }
}

fn there(links: &Links, cell: u32, path: Path) -> u32 {
    path.into_iter().fold(cell, |cell, (side, steps)| links.walk(cell, side, steps))
}

fn back(links: &Links, cell: u32, path: Path) -> u32 {
    path.into_iter().rev().fold(cell, |cell, (side, steps)| links.walk(cell, side ^ 1, steps))
}
