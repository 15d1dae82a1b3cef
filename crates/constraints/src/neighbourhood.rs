//! The sites within a range of distances from a site.

use std::ops::{Bound, RangeBounds, RangeInclusive};

use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_solver::Topology;

use crate::{Layer, tracker::Pending};

/// Any kind of range, as its first and last members. An empty one stays empty.
pub(crate) fn inclusive(range: impl RangeBounds<usize>) -> RangeInclusive<usize> {
    let first = match range.start_bound() {
        Bound::Included(&first) => first,
        Bound::Excluded(&before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    match range.end_bound() {
        Bound::Included(&last) => first..=last,
        Bound::Excluded(0) => first.max(1)..=0,
        Bound::Excluded(&after) => first..=after - 1,
        Bound::Unbounded => first..=usize::MAX,
    }
}

#[derive(Clone, Debug)]
enum Shape {
    Grid(Size, Wrap),
    Graph { topology: Topology, met: Pending, layers: [Vec<usize>; 2] },
}

#[derive(Clone, Debug)]
pub(crate) struct Neighbourhood {
    shape: Shape,
    pub(crate) distance: RangeInclusive<usize>,
}

impl Neighbourhood {
    pub(crate) fn new(layer: &Layer, distance: impl RangeBounds<usize>) -> Self {
        let shape = match layer.as_grid() {
            Some((size, wrap)) => Shape::Grid(size, wrap),
            None => Shape::Graph {
                topology: layer.topology(),
                met: Pending::new(layer.sites()),
                layers: Default::default(),
            },
        };
        Self { shape, distance: inclusive(distance) }
    }

    /// Shows once each site in range of `site`. The relation is symmetric.
    pub(crate) fn for_each(&mut self, site: usize, mut visit: impl FnMut(usize)) {
        let range = &self.distance;
        let far = *self.distance.end();
        match &mut self.shape {
            Shape::Grid(size, wrap) => {
                let centre = size.pos(site);
                for (y, down) in along(centre.y, size.height, wrap.y, far) {
                    for (x, across) in along(centre.x, size.width, wrap.x, far) {
                        if range.contains(&down.max(across)) {
                            visit(size.index(Pos::new(x, y)));
                        }
                    }
                }
            }
            Shape::Graph { topology, met, layers: [this, next] } => {
                met.push(site);
                this.push(site);
                let mut distance = 0;
                while !this.is_empty() {
                    for site in this.drain(..) {
                        if range.contains(&distance) {
                            visit(site);
                        }
                        for (neighbour, _) in topology.neighbours(site).filter(|_| distance < far) {
                            if !met.contains(neighbour) {
                                met.push(neighbour);
                                next.push(neighbour);
                            }
                        }
                    }
                    std::mem::swap(this, next);
                    distance += 1;
                }
                met.clear();
            }
        }
    }
}

/// The coordinates within `far` of `centre` on one axis, each with its distance.
fn along(
    centre: usize,
    length: usize,
    wraps: bool,
    far: usize,
) -> impl Iterator<Item = (usize, usize)> {
    let (back, on) =
        if wraps { ((length - 1) / 2, length / 2) } else { (centre, length - 1 - centre) };
    (centre + length - back.min(far)..=centre + length + on.min(far)).map(move |at| {
        let once = if at >= length { at - length } else { at };
        (if once >= length { once - length } else { once }, at.abs_diff(centre + length))
    })
}
