//! Where a world's blocks lie.
//!
//! Along an endless axis there are two kinds of span in each period: one over its start, and one between two of
//! those. The four layers are their four combinations, so they cover corners, then edges, and last the squares
//! between. A chunk that is one period in size so needs the fewest blocks.
//!
//! Invariant: two blocks of one layer are at least a rim apart, so neither sees what the other does.

use std::ops::Range;

use crate::patch::{Area, Coordinate, shared};

pub(super) const LAYERS: usize = 4;
const LEAST_RIM: usize = 4;
const RIMS_A_PERIOD: Coordinate = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BlockId {
    pub(super) layer: usize,
    pub(super) place: [Coordinate; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cover {
    /// How far round itself a block sees. Every span starts at an even place, as offset lines need.
    pub(super) rim: usize,
    /// Of a side view, which is endless along x alone.
    pub(super) height: Option<usize>,
}

impl Cover {
    pub(super) fn new(reach: usize, height: Option<usize>) -> Self {
        Self { rim: reach.next_multiple_of(LEAST_RIM).max(LEAST_RIM), height }
    }

    pub(super) fn period(self) -> Coordinate {
        RIMS_A_PERIOD * self.rim as Coordinate
    }

    pub(super) fn layers(self) -> Range<usize> {
        0..if self.height.is_some() { 2 } else { LAYERS }
    }

    /// The cells that a block may change.
    pub(super) fn open(self, BlockId { layer, place }: BlockId) -> Area {
        let half_rim = self.rim as Coordinate / 2;
        let span = |axis: usize| {
            let start = place[axis] * self.period();
            match (self.height.filter(|_| axis == 1), layer >> axis & 1) {
                (Some(height), _) => 0..height as Coordinate,
                (None, 0) => start - 5 * half_rim..start + 5 * half_rim,
                (None, _) => start + half_rim..start + self.period() - half_rim,
            }
        };
        [span(0), span(1)]
    }

    /// The same with its rim.
    pub(super) fn seen(self, block: BlockId) -> Area {
        let [x, y] = self.open(block);
        let widened = |span: Range<Coordinate>| {
            span.start - self.rim as Coordinate..span.end + self.rim as Coordinate
        };
        [widened(x), if self.height.is_some() { y } else { widened(y) }]
    }

    /// The share of a block of `layer` that later layers leave as it is. Of a span over a period's start, that is one rim in five.
    pub(super) fn lasting(self, layer: usize) -> f64 {
        let axes = 0..if self.height.is_some() { 1 } else { 2 };
        axes.map(|axis| if layer >> axis & 1 == 0 { 0.2 } else { 1.0 }).product()
    }

    /// The blocks of the first `layers` that may change cells of `area`, layer by layer.
    pub(super) fn blocks(self, layers: usize, area: &Area) -> Vec<BlockId> {
        let near = |axis: usize| match self.height.filter(|_| axis == 1) {
            Some(_) => 0..=0,
            None => {
                area[axis].start.div_euclid(self.period())
                    ..=area[axis].end.div_euclid(self.period()) + 1
            }
        };
        let places = || near(1).flat_map(|y| near(0).map(move |x| [x, y]));
        let all = self
            .layers()
            .take(layers)
            .flat_map(|layer| places().map(move |place| BlockId { layer, place }));
        all.filter(|&block| shared(&self.open(block), area).iter().all(|span| !span.is_empty()))
            .collect()
    }
}
