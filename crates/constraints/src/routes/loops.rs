//! Loops, and steps that are on none.

use wavesmith_solver::Relation;

use super::{Window, regions, span::Span};
use crate::Ways;

const ACROSS: Relation = Relation::new(0);
const DOWN: Relation = Relation::new(1);
/// Up among cubes, and the third way among hexagons.
const THIRD: Relation = Relation::new(2);

/// The smallest rings, each as two walks from its first corner that meet again: squares in three planes, and
/// the triangles among hexagons.
const RINGS: [[&[Relation]; 2]; 5] = [
    [&[ACROSS, THIRD], &[DOWN]],
    [&[THIRD, ACROSS], &[DOWN]],
    [&[ACROSS, DOWN], &[DOWN, ACROSS]],
    [&[ACROSS, THIRD], &[THIRD, ACROSS]],
    [&[DOWN, THIRD], &[THIRD, DOWN]],
];

/// The first Betti number: the independent cycles of steps, less those that are made up of the smallest rings
/// of sites that are `is_floor`, which lead round nothing.
pub(super) fn count(ways: &Ways, is_floor: impl Fn(usize) -> bool) -> u64 {
    let sites = || (0..ways.sites()).filter(|&site| ways.may_walk(site));
    let steps = sites().map(|site| {
        ways.steps(site).filter(|&(next, side)| is_counted(ways, site, next, side)).count()
    });
    let cycles = (steps.sum::<usize>() + regions::all(ways).len()).saturating_sub(sites().count());
    cycles.saturating_sub(rings(ways, sites(), is_floor, Some, ways.sites())) as u64
}

/// How many of the smallest rings of floor that start at these `sites` are independent. Only those count whose sites all
/// have a `number`, which is below `end`.
fn rings(
    ways: &Ways,
    sites: impl Iterator<Item = usize>,
    is_floor: impl Fn(usize) -> bool,
    number: impl Fn(usize) -> Option<usize>,
    end: usize,
) -> usize {
    let mut rings = Span::new(3 * end);
    let mut ring = Vec::new();
    let kinds = if ways.topology.sides() > THIRD.index() { &RINGS[..] } else { &RINGS[2..3] };
    for site in sites.filter(|&site| is_floor(site)) {
        for walks in kinds {
            ring.clear();
            let [one, other] = walks.map(|sides| {
                sides.iter().try_fold(site, |site, &side| {
                    ring.push((3 * number(site)? + side.index() / 2) as u32);
                    let step = ways.steps(site).find(|step| step.1 == side);
                    step.map(|(next, _)| next).filter(|&next| is_floor(next))
                })
            });
            if one.is_some() && one == other {
                rings.add(&mut ring);
            }
        }
    }
    rings.rank()
}

/// Each step is met from both its ends, and on a graph with edges each way it is met twice from each.
fn is_counted(ways: &Ways, site: usize, next: usize, side: Relation) -> bool {
    let is_forwards = side.index().is_multiple_of(2);
    let is_both_ways = || {
        ways.topology.as_grid().is_none()
            && ways.steps(site).any(|step| step == (next, side.reversed()))
    };
    is_forwards && (site < next || !is_both_ways())
}

/// Whether `site` is a narrow place, in which closing it would part its neighbours or break a loop.
pub(super) fn is_narrow(ways: &Ways, site: usize) -> bool {
    let mut exits = ways.exits(site);
    let meet = |one: usize, other: usize| {
        ways.exits(one).any(|next| {
            next == other || (next != site && ways.exits(other).any(|also| also == next))
        })
    };
    matches!([(); 3].map(|()| exits.next()), [Some(one), Some(other), None] if !meet(one, other))
}

/// A step that is on no loop.
pub(super) struct Bridge {
    pub(super) ends: [usize; 2],
    /// How many sites the smaller of its two sides has.
    pub(super) parts: usize,
}

/// The walkable sites that have no step, or one that is on no loop.
pub(super) fn off_loops(ways: &Ways) -> Vec<usize> {
    let lone = (0..ways.sites())
        .filter(|&site| ways.may_walk(site) && ways.exits(site).all(|next| next == site));
    bridges(ways).into_iter().flat_map(|bridge| bridge.ends).chain(lone).collect()
}

pub(super) fn bridges(ways: &Ways) -> Vec<Bridge> {
    bridges_among(ways.sites(), (0..ways.sites()).filter(|&site| ways.may_walk(site)), |site| {
        ways.exits(site)
    })
}

/// By Tarjan's search from each of the `roots`, in a graph of so many `sites`.
fn bridges_among<Exits: Iterator<Item = usize>>(
    sites: usize,
    roots: impl Iterator<Item = usize>,
    exits_of: impl Fn(usize) -> Exits,
) -> Vec<Bridge> {
    // By site: when it was reached, from 1, and the earliest that can be reached from below it.
    let mut times = vec![[0u32; 2]; sites];
    let mut clock = 0;
    let mut found = Vec::new();
    for root in roots {
        let mut stack = Vec::from_iter((times[root][0] == 0).then(|| (root, root, exits_of(root))));
        let earlier = found.len();
        while let Some((site, parent, exits)) = stack.last_mut() {
            let (site, parent) = (*site, *parent);
            if times[site][0] == 0 {
                clock += 1;
                times[site] = [clock; 2];
            }
            match exits.find(|&next| next != parent) {
                Some(next) if times[next][0] == 0 => stack.push((next, site, exits_of(next))),
                Some(next) => times[site][1] = times[site][1].min(times[next][0]),
                None => {
                    stack.pop();
                    if times[site][1] > times[parent][0] {
                        found.push(Bridge {
                            ends: [site, parent],
                            parts: (clock + 1 - times[site][0]) as usize,
                        });
                    }
                    times[parent][1] = times[parent][1].min(times[site][1]);
                }
            }
        }
        let region = (clock + 1 - times[root][0]) as usize;
        found[earlier..]
            .iter_mut()
            .for_each(|bridge| bridge.parts = bridge.parts.min(region - bridge.parts));
    }
    found
}

/// The loops that show in `window`, if all that is outside it were one place.
pub(super) fn count_near(ways: &Ways, window: &Window, is_floor: impl Fn(usize) -> bool) -> u64 {
    let walkable =
        || window.sites.iter().copied().enumerate().filter(|&(_, site)| ways.may_walk(site));
    let pieces = window.pieces(|site| ways.exits(site).filter(move |_| ways.may_walk(site)));
    let enclosed =
        walkable().filter(|&(place, _)| pieces[place] == place && place < window.border).count();
    let inner = || walkable().filter(|&(place, _)| place < window.border).map(|(_, site)| site);
    // A step to the border is met from one end only.
    let ends = |site: usize| {
        ways.exits(site).map(|next| 1 + usize::from(window.place(next) >= Some(window.border)))
    };
    let steps = inner().flat_map(ends).sum::<usize>() / 2;
    let rings = rings(
        ways,
        walkable().map(|(_, site)| site),
        is_floor,
        |site| window.place(site),
        window.sites.len(),
    );
    // Rings on the border may be counted without their steps, but equally before and after a change.
    (window.sites.len() + steps + enclosed).saturating_sub(inner().count() + rings) as u64
}

/// How many of [`off_loops`] show in `window`, if all that is outside it were one place.
pub(super) fn off_loops_near(ways: &Ways, window: &Window) -> u64 {
    // Each site of the border is a node of its own, and has two ways to the outside.
    let [outside, beyond] = [0, 1].map(|extra| window.sites.len() + extra);
    let is_walkable = |&place: &usize| ways.may_walk(window.sites[place]);
    let mut exits = vec![Vec::new(); beyond + 1];
    for place in (0..outside).filter(is_walkable) {
        exits[place].extend(ways.exits(window.sites[place]).filter_map(|next| window.place(next)));
        for hub in [outside, beyond].into_iter().filter(|_| place >= window.border) {
            exits[place].push(hub);
            exits[hub].push(place);
        }
    }
    let lone = (0..outside).filter(is_walkable).filter(|&place| exits[place].is_empty()).count();
    let bridges = bridges_among(exits.len(), (0..outside).filter(is_walkable), |place| {
        exits[place].iter().copied()
    });
    (2 * bridges.len() + lone) as u64
}
