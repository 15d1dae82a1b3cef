//! Loops, and steps that are on none.

use wavesmith_solver::{Relation, constraint::Proposal};

use super::{Proposer, regions, span::Span};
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
    let mut rings = Span::new(3 * ways.sites());
    let mut ring = Vec::new();
    let kinds = if ways.topology.sides() > THIRD.index() { &RINGS[..] } else { &RINGS[2..3] };
    for site in sites().filter(|&site| is_floor(site)) {
        for walks in kinds {
            ring.clear();
            let [one, other] = walks.map(|sides| {
                sides.iter().try_fold(site, |site, &side| {
                    ring.push((3 * site + side.index() / 2) as u32);
                    let step = ways.steps(site).find(|step| step.1 == side);
                    step.map(|(next, _)| next).filter(|&next| is_floor(next))
                })
            });
            if one.is_some() && one == other {
                rings.add(&mut ring);
            }
        }
    }
    cycles.saturating_sub(rings.rank()) as u64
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
    let exits: Vec<usize> = ways.exits(site).collect();
    let meet = |one: usize, other: usize| {
        ways.exits(one).any(|next| {
            next == other || (next != site && ways.exits(other).any(|also| also == next))
        })
    };
    matches!(exits[..], [one, other] if !meet(one, other))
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

/// By Tarjan's search.
pub(super) fn bridges(ways: &Ways) -> Vec<Bridge> {
    // By site: when it was reached, from 1, and the earliest that can be reached from below it.
    let mut times = vec![[0u32; 2]; ways.sites()];
    let mut clock = 0;
    let mut found = Vec::new();
    for root in (0..ways.sites()).filter(|&site| ways.may_walk(site)) {
        let mut stack =
            Vec::from_iter((times[root][0] == 0).then(|| (root, root, ways.exits(root))));
        let earlier = found.len();
        while let Some((site, parent, exits)) = stack.last_mut() {
            let (site, parent) = (*site, *parent);
            if times[site][0] == 0 {
                clock += 1;
                times[site] = [clock; 2];
            }
            match exits.find(|&next| next != parent) {
                Some(next) if times[next][0] == 0 => stack.push((next, site, ways.exits(next))),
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

pub(super) fn propose_break(ways: &Ways, proposer: &mut Proposer) -> Option<Proposal> {
    let mut is_on_loop: Vec<bool> = (0..ways.sites()).map(|site| ways.may_walk(site)).collect();
    off_loops(ways).into_iter().for_each(|site| is_on_loop[site] = false);
    let on_loops = (0..ways.sites()).filter(|&site| is_on_loop[site]);
    let narrows: Vec<usize> = on_loops.clone().filter(|&site| is_narrow(ways, site)).collect();
    if let Some(site) = proposer.pick(&narrows).filter(|_| !proposer.one_in(4)) {
        return Some(proposer.close(ways, site));
    }
    // What is left are loops round pillars, which have to go, or to grow until they touch a wall.
    let is_by_wall =
        |&site: &usize| ways.exits(site).count() < ways.topology.neighbours(site).count();
    let by_walls: Vec<usize> = on_loops.filter(is_by_wall).collect();
    let site = proposer.pick(&by_walls).filter(|_| !proposer.one_in(8))?;
    Some(if proposer.one_in(2) {
        proposer.close(ways, site)
    } else {
        proposer.open_beside(ways, site)
    })
}

pub(super) fn propose_way_round(ways: &Ways, proposer: &mut Proposer) -> Option<Proposal> {
    let site = proposer.pick(&off_loops(ways))?;
    Some(match proposer.one_in(2) {
        _ if proposer.one_in(3) => Proposer::redo(ways, site),
        true => proposer.close(ways, site),
        false => proposer.open_beside(ways, site),
    })
}
