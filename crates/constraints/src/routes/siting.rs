//! Where on the routes some items are: in dead ends, so far from somewhere, or behind a lock.

use std::ops::RangeInclusive;

use wavesmith_solver::constraint::Proposal;

use super::{
    Breaks, Landmark, Proposer, Routes,
    path::{End, UNREACHED, Walks},
    pockets,
};
use crate::{Presence::Yes, Selection};

/// The first mark of the routes.
const ITEMS: usize = 0;
/// What an item in a wrong place counts, where one that is too near another counts 1.
const ASTRAY: u64 = 4;
/// Items are spread out if they are this share as far apart as they could be on a grid.
const SPACING: f64 = 0.35;
/// More are as good as scattered.
const MOST_SPREAD: usize = 256;

/// What counts as a dead end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeadEnds {
    /// A site with only one way out.
    Sites,
    /// That, or a room with only one way out and nothing behind it.
    Rooms,
}

/// Where some items must be. All that is given must hold.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Siting {
    /// In one of these.
    pub dead_ends: Option<DeadEnds>,
    /// So many steps from there, by the shortest walk.
    pub steps: Option<(Landmark, RangeInclusive<usize>)>,
    /// Where a walk from the first of these, a start, must pass the second, a lock.
    pub behind: Option<[Selection; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct Sited {
    dead_ends: Option<DeadEnds>,
    steps: Option<(End, RangeInclusive<usize>)>,
    /// The marks of the start and the lock.
    behind: Option<[usize; 2]>,
}

impl Sited {
    /// With the marks that it speaks of.
    pub(super) fn new(
        items: &Selection,
        Siting { dead_ends, steps, behind }: Siting,
    ) -> (Self, Vec<Selection>) {
        let mut marks = vec![items.clone()];
        let mut mark = |tiles: Selection| {
            marks.push(tiles);
            marks.len() - 1
        };
        let steps = steps.map(|(from, steps)| match from {
            Landmark::Site(site) => (End::Site(site), steps),
            Landmark::Tiles(tiles) => (End::Mark(mark(tiles)), steps),
        });
        (Self { dead_ends, steps, behind: behind.map(|both| both.map(mark)) }, marks)
    }

    /// By site: whether an item may be there.
    fn fitting(&self, routes: &Routes) -> Vec<bool> {
        let ways = &routes.ways;
        let mut fits = match self.dead_ends {
            None => vec![true; ways.sites()],
            Some(DeadEnds::Sites) => (0..ways.sites())
                .map(|site| ways.may_walk(site) && ways.exits(site).count() == 1)
                .collect(),
            Some(DeadEnds::Rooms) => pockets::find(ways),
        };
        if let Some((from, steps)) = &self.steps {
            let walks = Walks::new(ways, from.sites(routes));
            let is_in_range =
                |distance: u32| distance != UNREACHED && steps.contains(&(distance as usize));
            fits.iter_mut()
                .zip(walks.distances)
                .for_each(|(fits, distance)| *fits &= is_in_range(distance));
        }
        if let Some([start, lock]) = self.behind {
            let is_lock = |site: usize| routes.marks[lock].at(site) == Yes;
            let [open, closed] = [false, true].map(|is_closed| {
                Walks::round(ways, routes.marked(start), |site| is_closed && is_lock(site))
            });
            for (site, fits) in fits.iter_mut().enumerate() {
                *fits &= open.distances[site] != UNREACHED
                    && closed.distances[site] == UNREACHED
                    && !is_lock(site);
            }
        }
        fits
    }

    pub(super) fn faults(&self, routes: &Routes, has_soft_faults: bool) -> u64 {
        let (fits, items) = (self.fitting(routes), Vec::from_iter(routes.marked(ITEMS)));
        let astray = items.iter().filter(|&&site| !fits[site]).count();
        let lacking = items.len().saturating_sub(fits.iter().filter(|&&fits| fits).count());
        let crowded = if has_soft_faults { crowded(routes, &items, &fits).len() } else { 0 };
        ASTRAY * (astray + lacking) as u64 + crowded as u64
    }

    pub(super) fn propose(&self, routes: &Routes, proposer: &mut Proposer) -> Option<Proposal> {
        let (ways, tiles) = (&routes.ways, &routes.marks[ITEMS].selection);
        let (fits, items) = (self.fitting(routes), Vec::from_iter(routes.marked(ITEMS)));
        let astray: Vec<usize> = items.iter().copied().filter(|&site| !fits[site]).collect();
        let moved =
            proposer.pick(&astray).or_else(|| proposer.pick(&crowded(routes, &items, &fits)))?;
        let is_free = |&site: &usize| {
            fits[site]
                && proposer.may_show(tiles, site)
                && routes.marks.iter().all(|mark| mark.at(site) != Yes)
        };
        let free: Vec<usize> = (0..ways.sites()).filter(is_free).collect();
        let others =
            || items.iter().copied().filter(|&site| site != moved && fits[site]).take(MOST_SPREAD);
        let rivals = (0..4).filter_map(|_| proposer.pick(&free));
        match rivals.max_by_key(|&site| others().map(|other| apart(routes, site, other)).min()) {
            Some(site) if !proposer.one_in(8) => {
                let mut proposal = proposer.show(tiles, site);
                proposal.cells.push(tiles.layer().cell(moved));
                Some(proposal)
            }
            _ if proposer.one_in(3) => Some(proposer.show(&tiles.complement(), moved)),
            _ if self.dead_ends.is_some() && proposer.one_in(2) => {
                Breaks::new(ways).propose(ways, proposer)
            }
            _ => None,
        }
    }
}

/// Those of the `items` that could be further from the others, among the sites that one `fits`.
fn crowded(routes: &Routes, items: &[usize], fits: &[bool]) -> Vec<usize> {
    let room = fits.iter().filter(|&&fits| fits).count();
    if items.len() > MOST_SPREAD || room < 2 * items.len() {
        return Vec::new();
    }
    let least = (SPACING * (fits.len().min(16 * room) as f64 / items.len() as f64).sqrt()) as usize;
    let is_crowded = |&site: &usize| {
        items.iter().any(|&other| other != site && apart(routes, site, other) < least)
    };
    items.iter().copied().filter(is_crowded).collect()
}

/// In columns or rows. Nodes of a graph are all far apart.
fn apart(routes: &Routes, one: usize, other: usize) -> usize {
    let layer = routes.ways.walkable.selection.layer();
    let places = layer.pos(one).zip(layer.pos(other));
    places.map_or(usize::MAX, |(one, other)| one.x.abs_diff(other.x).max(one.y.abs_diff(other.y)))
}
