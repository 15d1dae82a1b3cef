//! A walk between two places, and its length.

use std::{collections::VecDeque, ops::RangeInclusive};

use rustc_hash::FxHashMap;
use wavesmith_solver::constraint::{Domains, Proposal};

use super::{Proposer, Routes};
use crate::Ways;

pub(super) const UNREACHED: u32 = u32::MAX;

/// Shortest walks from some sites to all others.
pub(super) struct Walks {
    /// By site.
    pub(super) distances: Vec<u32>,
    came_from: Vec<u32>,
    /// The sites that are reached, the nearest first.
    pub(super) reached: Vec<usize>,
}

impl Walks {
    pub(super) fn new(ways: &Ways, from: impl IntoIterator<Item = usize>) -> Self {
        Self::round(ways, from, |_| false)
    }

    /// The same, round the sites that are closed.
    pub(super) fn round(
        ways: &Ways,
        from: impl IntoIterator<Item = usize>,
        is_closed: impl Fn(usize) -> bool,
    ) -> Self {
        let mut distances = vec![UNREACHED; ways.sites()];
        let mut came_from = distances.clone();
        let mut reached: Vec<usize> =
            from.into_iter().filter(|&site| ways.may_walk(site)).collect();
        reached.iter().for_each(|&site| distances[site] = 0);
        let mut place = 0;
        while let Some(&site) = reached.get(place) {
            place += 1;
            for next in ways.exits(site) {
                if distances[next] == UNREACHED && !is_closed(next) {
                    distances[next] = distances[site] + 1;
                    came_from[next] = site as u32;
                    reached.push(next);
                }
            }
        }
        Self { distances, came_from, reached }
    }

    /// With both its ends.
    pub(super) fn to(&self, end: usize) -> Option<Vec<usize>> {
        let before = |&site: &usize| {
            Some(self.came_from[site] as usize).filter(|_| self.distances[site] > 0)
        };
        let end = Some(end).filter(|&end| self.distances[end] != UNREACHED)?;
        let mut path: Vec<usize> = std::iter::successors(Some(end), before).collect();
        path.reverse();
        Some(path)
    }
}

/// The fewest sites to break into, to get from one of `from` to a site that `is_end`. It is empty if there is no way.
pub(super) fn obstacles(ways: &Ways, from: &[usize], is_end: impl Fn(usize) -> bool) -> Vec<usize> {
    obstacles_by(ways, from, is_end, |_, _| true)
}

/// The same, by only the steps from one site to another that it `may_take`.
pub(super) fn obstacles_by(
    ways: &Ways,
    from: &[usize],
    is_end: impl Fn(usize) -> bool,
    may_take: impl Fn(usize, usize) -> bool,
) -> Vec<usize> {
    // By site: the one before it, and whether the step from there is an obstacle.
    let mut came_from: FxHashMap<usize, (usize, bool)> = FxHashMap::default();
    let mut waiting: VecDeque<_> =
        from.iter().map(|&site| (site, (site, !ways.may_walk(site)))).collect();
    while let Some((site, step)) = waiting.pop_front() {
        if came_from.contains_key(&site) {
            continue;
        }
        came_from.insert(site, step);
        if is_end(site) {
            let before = |&site: &usize| Some(came_from[&site].0).filter(|&before| before != site);
            let is_obstacle = |&site: &usize| came_from[&site].1;
            return std::iter::successors(Some(site), before).filter(is_obstacle).collect();
        }
        let is_new = |&next: &usize| !came_from.contains_key(&next) && may_take(site, next);
        ways.exits(site).filter(is_new).for_each(|next| waiting.push_front((next, (site, false))));
        let neighbours = ways.topology.neighbours(site).map(|(next, _)| next);
        waiting.extend(neighbours.filter(is_new).map(|next| (next, (site, true))));
    }
    Vec::new()
}

pub(super) fn propose_breach(
    ways: &Ways,
    obstacles: &[usize],
    proposer: &mut Proposer,
) -> Option<Proposal> {
    let site = proposer.pick(obstacles)?;
    Some(if ways.may_walk(site) || proposer.one_in(4) {
        Proposer::redo(ways, site)
    } else {
        proposer.show(&ways.walkable.selection, site)
    })
}

#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    Site(usize),
    Mark(usize),
}

impl End {
    /// In rising order.
    pub(super) fn sites(self, routes: &Routes) -> Vec<usize> {
        match self {
            Self::Site(site) => vec![site],
            Self::Mark(mark) => routes.marked(mark).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Path {
    pub(super) ends: [End; 2],
    pub(super) steps: RangeInclusive<usize>,
}

impl Path {
    pub(super) fn force_ends(&self, ways: &Ways, domains: &mut Domains) {
        for end in self.ends {
            if let End::Site(site) = end {
                ways.walkable.selection.force(domains, site);
            }
        }
    }

    pub(super) fn faults(&self, routes: &Routes) -> u64 {
        let [from, to] = self.sites(routes);
        // Any walk is better than none, and one obstacle is better than two.
        let none =
            (routes.ways.sites() as u64).saturating_add(*self.steps.start() as u64).min(1 << 40);
        match shortest(&routes.ways, &from, &to) {
            Some(path) => {
                let steps = path.len() - 1;
                (self
                    .steps
                    .start()
                    .saturating_sub(steps)
                    .max(steps.saturating_sub(*self.steps.end())) as u64)
                    .min(none)
            }
            None if from.is_empty() || to.is_empty() => {
                none * (2 + u64::from(from.len() + to.len() == 0))
            }
            None => {
                none + obstacles(&routes.ways, &from, |site| to.binary_search(&site).is_ok()).len()
                    as u64
            }
        }
    }

    pub(super) fn propose(&self, routes: &Routes, proposer: &mut Proposer) -> Option<Proposal> {
        let ways = &routes.ways;
        let sites = self.sites(routes);
        let [from, to] = &sites;
        let side = usize::from(proposer.one_in(2));
        if let End::Mark(mark) = self.ends[side]
            && (sites[side].is_empty() || proposer.one_in(2))
        {
            // Moving an end is the least change of all.
            let tiles = &routes.marks[mark].selection;
            let walks = Walks::new(ways, sites[1 - side].iter().copied());
            let is_in_range = |&site: &usize| {
                walks.reached.is_empty() || self.steps.contains(&(walks.distances[site] as usize))
            };
            let possible = (0..ways.sites()).filter(|&site| proposer.may_show(tiles, site));
            let fitting: Vec<usize> = possible
                .filter(|&site| walks.reached.is_empty() || walks.distances[site] != UNREACHED)
                .filter(is_in_range)
                .collect();
            let site = proposer.pick(&fitting).or(walks.reached.last().copied())?;
            let mut proposal = proposer.show(tiles, site);
            proposal.cells.extend(sites[side].iter().take(1).map(|&old| tiles.layer().cell(old)));
            return Some(proposal);
        }
        let Some(path) = shortest(ways, from, to) else {
            return propose_breach(
                ways,
                &obstacles(ways, from, |site| to.binary_search(&site).is_ok()),
                proposer,
            );
        };
        let site = proposer.pick(&path)?;
        Some(match path.len() - 1 < *self.steps.start() {
            _ if proposer.one_in(3) => Proposer::redo(ways, site),
            true => proposer.close(ways, site),
            false => proposer.open_beside(ways, site),
        })
    }

    /// Of each end, in rising order.
    fn sites(&self, routes: &Routes) -> [Vec<usize>; 2] {
        self.ends.map(|end| end.sites(routes))
    }
}

fn shortest(ways: &Ways, from: &[usize], to: &[usize]) -> Option<Vec<usize>> {
    let walks = Walks::new(ways, from.iter().copied());
    walks.to(to.iter().copied().min_by_key(|&site| walks.distances[site])?)
}
