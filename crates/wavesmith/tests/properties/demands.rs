//! Random constraints, each with a literal check of a finished level.

use proptest::prelude::*;
use wavesmith_constraints::*;
use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::constraint::Constraint;

/// A set of the tiles 0 to 3, as bits.
type Set = u8;

#[derive(Clone, Debug)]
pub(crate) enum Demand {
    Pin { site: usize, tiles: Set },
    Count { tiles: Set, min: usize, extra: usize },
    Exclude { around: Set, tiles: Set, min: usize, extra: usize },
    Companion { tiles: Set, needs: Set, min: usize, extra: usize },
    Connected { walkable: Set, open: Option<[Set; 4]>, between: Option<(Vec<usize>, Set)> },
    Run { tiles: Set, across: bool, max: usize },
    Mirror { across: bool, swaps: bool },
    Ring { around: Set },
    Reweight { around: Set, tiles: Set },
}

pub(crate) fn demands() -> impl Strategy<Value = Vec<Demand>> {
    let set = || 1..15u8;
    let open = prop::option::weighted(
        0.3,
        [8..16u8, 8..16, 8..16, 8..16].prop_map(|sets| sets.map(|set| set.reverse_bits() >> 4)),
    );
    let between = prop::option::of((prop::collection::vec(0..99usize, 0..3), 0..8u8));
    let one = prop_oneof![
        2 => (0..99usize, set()).prop_map(|(site, tiles)| Demand::Pin { site, tiles }),
        2 => (set(), 0..5usize, 0..20usize).prop_map(|(tiles, min, extra)| Demand::Count { tiles, min, extra: extra * extra / 8 }),
        2 => (set(), set(), 0..3usize, 0..2usize).prop_map(|(around, tiles, min, extra)| Demand::Exclude { around, tiles, min, extra }),
        2 => (set(), set(), 0..3usize, 0..2usize).prop_map(|(tiles, needs, min, extra)| Demand::Companion { tiles, needs, min, extra }),
        4 => (set(), open, between).prop_map(|(walkable, open, between)| Demand::Connected { walkable, open, between }),
        2 => (set(), any::<bool>(), 0..4usize).prop_map(|(tiles, across, max)| Demand::Run { tiles, across, max }),
        1 => any::<(bool, bool)>().prop_map(|(across, swaps)| Demand::Mirror { across, swaps }),
        1 => set().prop_map(|around| Demand::Ring { around }),
        1 => (set(), set()).prop_map(|(around, tiles)| Demand::Reweight { around, tiles }),
    ];
    prop::collection::vec(one, 1..4)
}

fn has(set: Set, tile: u32) -> bool {
    set >> tile & 1 == 1
}

impl Demand {
    pub(crate) fn constraint(&self, layer: &Layer) -> Box<dyn Constraint> {
        let select = |set: Set| Selection::new(layer, (0..4).filter(|&tile| has(set, tile)));
        let axis = |across| if across { Axis::X } else { Axis::Y };
        match self.clone() {
            Self::Pin { site, tiles } => {
                Restrict::new(&select(tiles), [site % layer.sites()]).into()
            }
            Self::Count { tiles, min, extra } => {
                Count::new(&select(tiles), min..=min + extra).into()
            }
            Self::Exclude { around, tiles, min, extra } => {
                Exclude::new(&select(around), &select(tiles), min..=min + extra).into()
            }
            Self::Companion { tiles, needs, min, extra } => {
                Companion::new(&select(tiles), &select(needs), min..=min + extra).into()
            }
            Self::Connected { walkable, open, between } => {
                let mut connected = Connected::new(&select(walkable));
                for (side, set) in Direction::ALL.into_iter().zip(open.into_iter().flatten()) {
                    connected = connected.open(side, &select(set));
                }
                if let Some((ends, tiles)) = between {
                    let ends = ends.iter().map(|end| end % layer.sites());
                    connected = connected
                        .between(ends, (tiles != 0).then(|| select(tiles)).as_ref())
                        .unwrap();
                }
                connected.into()
            }
            Self::Run { tiles, across, max } => {
                LongestRun::new(&select(tiles), axis(across), max).unwrap().into()
            }
            Self::Mirror { across, swaps } => {
                Mirror::new(layer, axis(across), |tile| tile ^ u32::from(swaps && tile < 2))
                    .unwrap()
                    .into()
            }
            Self::Ring { around } => ObserveRing::new(&select(around), 1..=2).into(),
            Self::Reweight { around, tiles } => {
                Reweight::new(&select(around), &select(tiles), 0.0).unwrap().within(2).into()
            }
        }
    }

    pub(crate) fn holds(&self, level: &[u32], Size { width, height }: Size, wrap: Wrap) -> bool {
        let all = |set: Set| (0..level.len()).filter(move |&site| has(set, level[site]));
        let gap = |a: usize, b: usize, length: usize, wraps: bool| {
            if wraps { a.abs_diff(b).min(length - a.abs_diff(b)) } else { a.abs_diff(b) }
        };
        let distance = |a: usize, b: usize| {
            gap(a % width, b % width, width, wrap.x).max(gap(a / width, b / width, height, wrap.y))
        };
        // East, south, west, north.
        let step = |site: usize, way: usize| {
            let (x, y) = (
                site % width + width + [1, 0, 0, 0][way] - [0, 0, 1, 0][way],
                site / width + height + [0, 1, 0, 0][way] - [0, 0, 0, 1][way],
            );
            ((wrap.x || x / width == 1) && (wrap.y || y / height == 1))
                .then_some(y % height * width + x % width)
        };
        match self.clone() {
            Self::Pin { site, tiles } => has(tiles, level[site % level.len()]),
            Self::Count { tiles, min, extra } => (min..=min + extra).contains(&all(tiles).count()),
            Self::Exclude { around, tiles, min, extra } => all(around)
                .all(|a| all(tiles).all(|b| !(min..=min + extra).contains(&distance(a, b)))),
            Self::Companion { tiles, needs, min, extra } => all(tiles)
                .all(|a| all(needs).any(|b| (min..=min + extra).contains(&distance(a, b)))),
            Self::Connected { walkable, open, between } => {
                let wanted: Vec<usize> = match between {
                    Some((ends, tiles)) => {
                        ends.iter().map(|end| end % level.len()).chain(all(tiles)).collect()
                    }
                    None => all(walkable).collect(),
                };
                let is_open = |site: usize, way: usize| {
                    has(walkable & open.map_or(15, |open| open[way]), level[site])
                };
                let mut reached: Vec<usize> = wanted.iter().copied().take(1).collect();
                for place in 0..level.len() {
                    for way in 0..4 {
                        let next = reached
                            .get(place)
                            .filter(|&&site| is_open(site, way))
                            .and_then(|&site| step(site, way));
                        reached.extend(next.filter(|&next| {
                            is_open(next, (way + 2) % 4) && !reached.contains(&next)
                        }));
                    }
                }
                wanted.iter().all(|site| has(walkable, level[*site]) && reached.contains(site))
            }
            Self::Run { tiles, across, max } => all(tiles).all(|start| {
                let line = std::iter::successors(Some(start), |&site| {
                    step(site, usize::from(!across)).filter(|&next| next != start)
                });
                line.take_while(|&site| has(tiles, level[site])).count() <= max
            }),
            Self::Mirror { across, swaps } => (0..level.len()).all(|site| {
                let (x, y) = (site % width, site / width);
                let other = level
                    [if across { y * width + width - 1 - x } else { (height - 1 - y) * width + x }];
                level[site] == if swaps && other < 2 { 1 - other } else { other }
            }),
            Self::Ring { .. } | Self::Reweight { .. } => true,
        }
    }
}
