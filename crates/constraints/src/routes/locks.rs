//! Keys and locks.
//!
//! A site that cuts the start off from the goal lies on every walk between them, and so on a shortest one.
//! Each other site gets a *stage*: the first place on that walk from which it can be reached without going further
//! along it. Closing a cut then shuts out exactly the sites of its stage and later, so one pass tells all.

use std::ops::Range;

use wavesmith_solver::constraint::Proposal;

use super::{
    Proposer, Routes, gates, loops,
    path::{UNREACHED, Walks, obstacles, propose_breach},
};
use crate::{Presence::Yes, Ways};

/// The marks of the routes are the start, the goal, and then each key and its lock.
const START: usize = 0;
const GOAL: usize = 1;
/// To be of interest, each part between two locks has at least one in so many of its even share of the sites.
const LEAST_SHARE: usize = 3;
/// The first so many proposals move the start and the goal apart.
const PARTINGS: u64 = 4;
/// Each of these faults outweighs any number of the next.
const UNJOINED: u64 = 1 << 40;
const CUT_MISSING: u64 = 1 << 32;
const NO_GATE: u64 = 1 << 20;
const LOCK_ASTRAY: u64 = 1 << 8;

struct Stages {
    walk: Vec<usize>,
    /// By site.
    stage_of: Vec<u32>,
    /// By stage: whether its site is a cut, and how many sites come before it. Last comes the number of all.
    is_cut: Vec<bool>,
    before: Vec<usize>,
}

impl Stages {
    fn new(ways: &Ways, start: usize, goal: usize) -> Option<Self> {
        let walk = Walks::new(ways, [start]).to(goal)?;
        let mut stage_of = vec![UNREACHED; ways.sites()];
        (0..).zip(&walk).for_each(|(stage, &site)| stage_of[site] = stage);
        let mut is_cut = Vec::new();
        let mut before = vec![0];
        let mut furthest = 0;
        let mut count = 0;
        for (stage, &first) in (0..).zip(&walk) {
            is_cut.push(furthest <= stage);
            let mut waiting = vec![first];
            while let Some(site) = waiting.pop() {
                count += 1;
                for next in ways.exits(site) {
                    if stage_of[next] == UNREACHED {
                        stage_of[next] = stage;
                        waiting.push(next);
                    }
                    furthest = furthest.max(stage_of[next]);
                }
            }
            before.push(count);
        }
        Some(Self { walk, stage_of, is_cut, before })
    }

    /// The stage of a lock at `site`, if that is a cut.
    fn cut_at(&self, site: usize) -> Option<usize> {
        let stage = self.stage_of[site] as usize;
        (self.walk.get(stage) == Some(&site) && self.is_cut[stage]).then_some(stage)
    }

    fn sites(&self) -> usize {
        self.before[self.walk.len()]
    }

    /// From the last lock back: the latest cut for each that leaves every part after it so many sites.
    fn latest_cuts(&self, least: usize) -> impl Iterator<Item = usize> + '_ {
        let earlier = move |&end: &usize| {
            (0..end).rfind(|&stage| {
                self.is_cut[stage] && self.before[end] - self.before[stage] >= least
            })
        };
        std::iter::successors(Some(self.walk.len()), earlier)
            .skip(1)
            .filter(move |&stage| self.before[stage] >= least)
    }
}

/// What is to be done next.
enum Trouble {
    Unjoined(Vec<usize>),
    /// So many cuts are `missing`. Any [gate](gates) is where the next could be made.
    Cuts {
        stages: Box<Stages>,
        missing: usize,
        gate: Option<Vec<usize>>,
    },
    /// This mark should be in this range of stages.
    Astray {
        stages: Stages,
        mark: usize,
        range: Range<usize>,
    },
}

pub(super) fn faults(routes: &Routes, has_soft_faults: bool) -> u64 {
    let locks = routes.marks.len() as u64 / 2 - 1;
    match survey(routes, has_soft_faults).err() {
        None => 0,
        Some(Trouble::Unjoined(obstacles)) => UNJOINED + obstacles.len() as u64,
        Some(Trouble::Cuts { missing, gate, .. }) => {
            // Loops are what keeps narrow places from being cuts.
            let loops = || NO_GATE + loops::count(&routes.ways, |_| true);
            CUT_MISSING * missing as u64 + gate.map_or_else(loops, |gate| gate.len() as u64)
        }
        Some(Trouble::Astray { mark, .. }) => {
            (locks + 1 - mark as u64 / 2) * if is_lock(mark) { LOCK_ASTRAY * locks } else { 1 }
        }
    }
}

/// If there are no faults: how many sites the least part between two locks has to spare.
pub(super) fn slack(routes: &Routes, has_soft_faults: bool) -> Option<usize> {
    survey(routes, has_soft_faults).ok()
}

pub(super) fn propose(routes: &Routes, proposer: &mut Proposer) -> Option<Proposal> {
    let ways = &routes.ways;
    let trouble = survey(routes, proposer.has_soft_faults).err()?;
    let is_settled =
        matches!(trouble, Trouble::Astray { .. } | Trouble::Cuts { gate: Some(_), .. });
    if proposer.tries < PARTINGS || proposer.one_in(if is_settled { 16 } else { 4 }) {
        let [moved, other] =
            if proposer.tries.is_multiple_of(2) { [GOAL, START] } else { [START, GOAL] };
        let walks = Walks::new(ways, routes.marked(other));
        let far = &walks.reached
            [walks.reached.len() * if proposer.tries < PARTINGS { 19 } else { 10 } / 20..];
        return moving(routes, moved, far.iter().copied(), proposer);
    }
    match trouble {
        Trouble::Unjoined(obstacles) => propose_breach(ways, &obstacles, proposer),
        Trouble::Cuts { gate: Some(gate), .. } if !proposer.one_in(8) => {
            proposer.pick(&gate).map(|site| proposer.close_passage(ways, site))
        }
        Trouble::Cuts { stages, .. } => {
            let bypassed =
                || stages.walk.iter().copied().filter(|&site| stages.cut_at(site).is_none());
            let narrows: Vec<usize> =
                bypassed().filter(|&site| loops::is_narrow(ways, site)).collect();
            let sites = if narrows.is_empty() || proposer.one_in(4) {
                bypassed().collect()
            } else {
                narrows
            };
            let site = proposer.pick(&sites).filter(|_| !proposer.one_in(8))?;
            Some(proposer.close(ways, site))
        }
        Trouble::Astray { stages, mark, range } if is_lock(mark) => {
            let cuts = || {
                range.clone().filter(|&stage| stages.is_cut[stage]).map(|stage| stages.walk[stage])
            };
            // A door belongs in a passage, and not in the corner of a room.
            let is_choosy = !proposer.one_in(8) && cuts().any(|site| loops::is_narrow(ways, site));
            moving(
                routes,
                mark,
                cuts().filter(|&site| !is_choosy || loops::is_narrow(ways, site)),
                proposer,
            )
        }
        Trouble::Astray { stages, mark, range } => {
            // A key belongs well off the way.
            let mut sites = Walks::new(ways, stages.walk.iter().copied()).reached;
            sites.retain(|&site| range.contains(&(stages.stage_of[site] as usize)));
            let near = if proposer.one_in(4) { 0 } else { sites.len() * 9 / 10 };
            moving(routes, mark, sites[near..].iter().copied(), proposer)
        }
    }
}

fn is_lock(mark: usize) -> bool {
    mark % 2 == 1
}

/// The [slack], or else what is to be done next. Locks are put right before keys, and each in turn.
fn survey(routes: &Routes, has_soft_faults: bool) -> Result<usize, Trouble> {
    let ways = &routes.ways;
    let sites: Option<Vec<usize>> =
        (0..routes.marks.len()).map(|mark| routes.marked(mark).next()).collect();
    let Some(sites) = sites else { return Err(Trouble::Unjoined(Vec::new())) };
    let Some(stages) = Stages::new(ways, sites[START], sites[GOAL]) else {
        return Err(Trouble::Unjoined(obstacles(ways, &sites[START..=START], |site| {
            site == sites[GOAL]
        })));
    };
    let locks = sites.len() / 2 - 1;
    let interesting = (stages.sites() / (locks + 1) / LEAST_SHARE).max(2);
    let least = if has_soft_faults { interesting } else { 1 };
    let mut latest: Vec<usize> = stages.latest_cuts(least).take(locks).collect();
    if latest.len() < locks {
        let (missing, end) =
            (locks - latest.len(), latest.last().copied().unwrap_or(stages.walk.len()));
        let gate = gates::narrowest(
            ways,
            [sites[START], stages.walk[end - 1]],
            |site| (stages.stage_of[site] as usize) < end,
            missing * least..=stages.before[end].saturating_sub(least),
        );
        return Err(Trouble::Cuts { stages: stages.into(), missing, gate });
    }
    latest.reverse();
    let mut doors = vec![0];
    for (mark, last) in (3..).step_by(2).zip(latest) {
        let room = stages.before[doors[doors.len() - 1]] + least;
        let range = stages.before.partition_point(|&sites| sites < room)..last + 1;
        match stages.cut_at(sites[mark]).filter(|stage| range.contains(stage)) {
            Some(stage) => doors.push(stage),
            None => return Err(Trouble::Astray { stages, mark, range }),
        }
    }
    let ranges = (2..).step_by(2).zip(doors.windows(2).map(|doors| doors[0]..doors[1]));
    let mut astray =
        ranges.filter(|(mark, range)| !range.contains(&(stages.stage_of[sites[*mark]] as usize)));
    if let Some((mark, range)) = astray.next() {
        return Err(Trouble::Astray { stages, mark, range });
    }
    doors.push(stages.walk.len());
    let parts = doors.windows(2).map(|doors| stages.before[doors[1]] - stages.before[doors[0]]);
    Ok(parts.min().unwrap_or(0).saturating_sub(interesting))
}

/// That `mark` move to one of `sites` that can have it, and has no other.
fn moving(
    routes: &Routes,
    mark: usize,
    sites: impl Iterator<Item = usize>,
    proposer: &mut Proposer,
) -> Option<Proposal> {
    let tiles = &routes.marks[mark].selection;
    let is_free = |site: usize| routes.marks.iter().all(|other| other.at(site) != Yes);
    let sites: Vec<usize> =
        sites.filter(|&site| proposer.may_show(tiles, site) && is_free(site)).collect();
    let site = proposer.pick(&sites)?;
    let mut proposal = proposer.show(tiles, site);
    proposal.cells.extend(routes.marked(mark).map(|old| tiles.layer().cell(old)));
    Some(proposal)
}
