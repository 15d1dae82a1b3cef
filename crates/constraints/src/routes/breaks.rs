//! Proposals that break loops, and that put steps on them.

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
