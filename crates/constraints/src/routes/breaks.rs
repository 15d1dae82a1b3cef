//! Proposals that break loops, and that put steps on them.

use std::collections::HashSet;

use wavesmith_solver::constraint::Proposal;

use super::{
    Proposer, Window,
    loops::{bridges, is_narrow, off_loops},
    path::obstacles_by,
    regions,
};
use crate::Ways;

/// The most sites that are opened at once.
const MOST_OPENED: usize = 40;
/// How far a detour may lead from the step that it goes round.
const LONGEST_DETOUR: usize = 16;
/// A new passage starts among so many sites on one side of such a step, and so many starts are tried.
const STARTS: [usize; 2] = [200, 60];

/// Where loops could be broken.
pub(super) struct Breaks {
    /// The narrow places on loops.
    narrows: Vec<usize>,
    /// The sites of each thing that can be walked round, such as a pillar or a pond.
    islands: Vec<Vec<usize>>,
}

impl Breaks {
    pub(super) fn new(ways: &Ways) -> Self {
        let mut is_on_loop: Vec<bool> = (0..ways.sites()).map(|site| ways.may_walk(site)).collect();
        off_loops(ways).into_iter().for_each(|site| is_on_loop[site] = false);
        let narrows = (0..ways.sites()).filter(|&site| is_on_loop[site] && is_narrow(ways, site));
        let is_solid = |&site: &usize| !ways.may_walk(site);
        let mut islands =
            regions::among(ways.sites(), (0..ways.sites()).filter(is_solid), |site| {
                ways.topology.neighbours(site).map(|(next, _)| next).filter(is_solid)
            });
        islands.retain(|sites| !sites.iter().any(|&site| ways.is_on_edge(site)));
        Self { narrows: narrows.collect(), islands }
    }

    pub(super) fn propose(&self, ways: &Ways, proposer: &mut Proposer) -> Option<Proposal> {
        if let Some(site) = proposer.pick(&self.narrows).filter(|_| !proposer.one_in(3)) {
            return Some(proposer.close_passage(ways, site));
        }
        // An island has to go, or to grow until it touches a wall.
        let island =
            proposer.pick(&Vec::from_iter(&self.islands)).filter(|_| !proposer.one_in(8))?;
        if island.len() <= MOST_OPENED && proposer.one_in(2) {
            return Some(Proposer::show_all(&ways.walkable.selection, island));
        }
        let beside =
            island.iter().flat_map(|&site| ways.topology.neighbours(site)).map(|(next, _)| next);
        let shore: Vec<usize> = beside.filter(|&site| ways.may_walk(site)).collect();
        let site = proposer.pick(&shore)?;
        Some(if proposer.one_in(2) {
            proposer.close(ways, site)
        } else {
            proposer.open_beside(ways, site)
        })
    }
}

/// What is on no loop.
pub(super) struct Detours {
    sites: Vec<usize>,
    steps: Vec<[usize; 2]>,
}

impl Detours {
    pub(super) fn new(ways: &Ways) -> Self {
        Self {
            sites: off_loops(ways),
            steps: bridges(ways).into_iter().map(|bridge| bridge.ends).collect(),
        }
    }

    pub(super) fn propose(&self, ways: &Ways, proposer: &mut Proposer) -> Option<Proposal> {
        let walkable = &ways.walkable.selection;
        let ends = proposer.pick(&self.steps).filter(|_| !proposer.one_in(4));
        if let Some(passage) = ends.and_then(|ends| passage(ways, ends, proposer)) {
            return Some(Proposer::show_all(walkable, &passage));
        }
        if let Some(ends @ [one, other]) = proposer.pick(&self.steps).filter(|_| proposer.one_in(2))
        {
            let window = Window::with_margin(ways, ends, LONGEST_DETOUR);
            let may_take = |from: usize, to: usize| {
                [from, to] != ends && window.place(to).is_some() && proposer.may_show(walkable, to)
            };
            let detour = obstacles_by(ways, &[one], |site| site == other, may_take);
            if (1..=MOST_OPENED).contains(&detour.len()) {
                return Some(Proposer::show_all(walkable, &detour));
            }
        }
        let site = proposer.pick(&self.sites)?;
        Some(match proposer.one_in(2) {
            _ if proposer.one_in(3) => Proposer::redo(ways, site),
            true => proposer.close(ways, site),
            false => proposer.open_beside(ways, site),
        })
    }
}

/// A new passage, with one bend at most, from one side of the step between `ends` to any other walkable site. It touches none on
/// its way. The shortest detour would only widen a corridor, which a dungeon's rules allow only by making a hall of it.
fn passage(ways: &Ways, [one, other]: [usize; 2], proposer: &mut Proposer) -> Option<Vec<usize>> {
    let [first, barred] = if proposer.one_in(2) { [one, other] } else { [other, one] };
    let mut near = vec![first];
    let mut seen = HashSet::from([first, barred]);
    for place in 0..STARTS[0] {
        let Some(&site) = near.get(place) else { break };
        near.extend(ways.exits(site).filter(|&next| seen.insert(next)));
    }
    let walkable = &ways.walkable.selection;
    let mut dig = || {
        let mut site = proposer.pick(&near)?;
        let mut side = proposer.pick(&Vec::from_iter(ways.topology.neighbours(site)))?.1;
        let (mut passage, mut may_bend) = (Vec::new(), true);
        while passage.len() < MOST_OPENED {
            let next = ways.topology.neighbours(site).find(|step| step.1 == side)?.0;
            let is_beside =
                |(other, way): (usize, _)| other != site && way != side && ways.may_walk(other);
            if ways.may_walk(next) {
                return (!passage.is_empty() && !seen.contains(&next)).then_some(passage);
            } else if ways.topology.neighbours(next).any(is_beside)
                || !proposer.may_show(walkable, next)
            {
                return None;
            }
            passage.push(next);
            site = next;
            if may_bend && passage.len() > 2 && proposer.one_in(8) {
                let turns = ways
                    .topology
                    .neighbours(site)
                    .map(|step| step.1)
                    .filter(|way| way.index() / 2 != side.index() / 2);
                (side, may_bend) = (proposer.pick(&Vec::from_iter(turns))?, false);
            }
        }
        None
    };
    (0..STARTS[1]).filter_map(|_| dig()).min_by_key(Vec::len)
}
