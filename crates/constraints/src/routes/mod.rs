//! Guarantees about the whole shape of what can be walked: locks, lengths, loops and regions.
//!
//! Hardly anything follows from these for a level that is half decided, so propagation cannot reach them. They
//! are only checked, once all that they depend on is decided. The solver first lets them pass, and then
//! [mends](Mendable) the finished level: each says how many *faults* it has, and proposes small changes.
//!
//! Invariant: there are no faults exactly if the guarantee holds. Everything else here is heuristic.

mod breaks;
mod checked;
mod gates;
mod locks;
mod loops;
mod path;
mod pockets;
mod proposal;
mod regions;
mod siting;
mod span;
mod window;

use std::ops::RangeBounds;

use wavesmith_solver::{
    SetupError,
    constraint::{Constraint, Contradiction, Domains, Mendable, Proposal, Quota, Request},
};

use crate::{
    Count,
    Presence::{Maybe, Yes},
    Selection, Ways,
    neighbourhood::inclusive,
    tracker::Tracker,
};

use breaks::{Breaks, Detours};
use checked::Checked;
use path::Path;
use proposal::Proposer;
use regions::Regions;
use siting::Sited;
pub use siting::{DeadEnds, Siting};
use window::Window;

/// Where a path starts or ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a path has only two, and keeps neither")]
pub enum Landmark {
    /// This site, which must be walkable.
    Site(usize),
    /// The nearest walkable site that shows one of these, of which there must be one.
    Tiles(Selection),
}

#[derive(Clone, Debug)]
enum Demand {
    Locks,
    Path(Path),
    Regions(Regions),
    Siting(Sited),
    NoLoops,
    LoopsOnly,
}

/// A guarantee about the routes through a level.
///
/// ```
/// use wavesmith_grid::{Direction, Size, Wrap};
/// use wavesmith_constraints::{Landmark, Layer, Routes, Selection, Ways};
/// use wavesmith_solver::{Ruleset, Solver, Topology};
///
/// let (floor, wall) = (0, 1);
/// let mut rules = Ruleset::builder(2);
/// for side in Direction::ALL {
///     rules.allow(floor, side, floor).allow(floor, side, wall).allow(wall, side, wall);
/// }
/// let topology = Topology::grid(Size::new(3, 3), Wrap::NONE)?;
/// let ways = Ways::new(&Selection::new(&Layer::new(&topology, 0..2), [floor]));
/// let detour = Routes::path(ways, [Landmark::Site(0), Landmark::Site(2)], 6..)?;
/// let mut solver = Solver::builder(&rules.build()?, &topology).constraint(detour).build()?;
/// assert_eq!(solver.solve(1)?, [0, 1, 0, 0, 1, 0, 0, 0, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Routes {
    ways: Ways,
    /// The tiles or items that the demand speaks of.
    marks: Vec<Tracker>,
    demand: Demand,
    /// Whether it is known to hold, and nothing has changed since.
    holds: bool,
    /// The level on which it last held.
    checked: Checked,
}

impl Routes {
    /// There is one `start`, one `goal`, and one of each key and each lock. Each lock, alone, cuts the start off
    /// from the goal and from every later key, and each key can be reached with only the earlier locks open.
    ///
    /// `locks` has each key with its lock, and `ways` must lead over all of them. Add all the constraints.
    pub fn locks(
        ways: Ways,
        start: &Selection,
        goal: &Selection,
        locks: &[[Selection; 2]],
    ) -> Vec<Box<dyn Constraint>> {
        let marks = [start, goal].into_iter().chain(locks.as_flattened());
        let routes = Self::new(ways, marks.clone(), Demand::Locks);
        marks.map(|mark| Count::new(mark, 1..=1).into()).chain([routes.into()]).collect()
    }

    /// The shortest walk between the two `ends` takes so many `steps`.
    pub fn path(
        ways: Ways,
        ends: [Landmark; 2],
        steps: impl RangeBounds<usize>,
    ) -> Result<Self, SetupError> {
        let mut marks = Vec::new();
        let mut end = |end: &Landmark| match end {
            &Landmark::Site(cell) if cell >= ways.sites() => {
                Err(SetupError::UnknownCell { cell, cells: ways.sites() })
            }
            &Landmark::Site(site) => Ok(path::End::Site(site)),
            Landmark::Tiles(tiles) => {
                marks.push(tiles.clone());
                Ok(path::End::Mark(marks.len() - 1))
            }
        };
        let path = Path { ends: [end(&ends[0])?, end(&ends[1])?], steps: inclusive(steps) };
        Ok(Self::new(ways, &marks, Demand::Path(path)))
    }

    /// The walkable sites form so many regions, of at least `least` sites each.
    pub fn regions(ways: Ways, count: impl RangeBounds<usize>, least: usize) -> Self {
        Self::new(ways, [], Demand::Regions(Regions { count: inclusive(count), least }))
    }

    /// No walk leads round anything and back. A walk round nothing, as on the floor of a room, is no loop.
    pub fn no_loops(ways: Ways) -> Self {
        Self::new(ways, [], Demand::NoLoops)
    }

    /// The same, where only tiles of `floor` make a room's floor. Four others in a ring, such as bends of a road,
    /// lead round what lies between them.
    pub fn no_loops_but_on(ways: Ways, floor: &Selection) -> Self {
        Self::new(ways, [floor], Demand::NoLoops)
    }

    /// There is no dead end: every walkable site has a step, and every step can be undone by another way.
    pub fn loops_only(ways: Ways) -> Self {
        Self::new(ways, [], Demand::LoopsOnly)
    }

    /// Each site that shows one of `items` is as `siting` says. They are also spread out, as far as that is easy.
    ///
    /// # Panics
    /// Solving does, if `siting` names a site that the level does not have.
    pub fn siting(ways: Ways, items: &Selection, siting: Siting) -> Self {
        let (sited, marks) = Sited::new(items, siting);
        Self::new(ways, &marks, Demand::Siting(sited))
    }

    fn new<'a>(ways: Ways, marks: impl IntoIterator<Item = &'a Selection>, demand: Demand) -> Self {
        let (marks, checked) =
            (marks.into_iter().map(Tracker::new).collect(), Checked::new(ways.sites()));
        Self { ways, marks, demand, holds: false, checked }
    }

    /// For a demand of no loops.
    fn is_floor(&self, site: usize) -> bool {
        self.marks.iter().all(|floor| floor.at(site) == Yes)
    }

    fn marked(&self, mark: usize) -> impl Iterator<Item = usize> + '_ {
        self.marks[mark].all(Yes)
    }
}

impl Mendable for Routes {
    fn faults(&self, has_soft_faults: bool) -> u64 {
        match &self.demand {
            Demand::Locks => locks::faults(self, has_soft_faults),
            Demand::Path(path) => path.faults(self),
            Demand::Siting(sited) => sited.faults(self, has_soft_faults),
            Demand::Regions(regions) => regions.faults(&self.ways, has_soft_faults),
            Demand::NoLoops => loops::count(&self.ways, |site| self.is_floor(site)),
            Demand::LoopsOnly => loops::off_loops(&self.ways).len() as u64,
        }
    }

    fn faults_near(&self, cells: &[u32]) -> Option<u64> {
        let window = || Window::round_cells(&self.ways, cells);
        match self.demand {
            Demand::NoLoops => {
                Some(loops::count_near(&self.ways, &window(), |site| self.is_floor(site)))
            }
            Demand::LoopsOnly => Some(loops::off_loops_near(&self.ways, &window())),
            Demand::Locks | Demand::Path(_) | Demand::Regions(_) | Demand::Siting(_) => None,
        }
    }

    fn propose(&self, request: Request) -> Vec<Proposal> {
        let (ways, proposer) = (&self.ways, &mut Proposer::new(request));
        let proposals = match &self.demand {
            Demand::Locks => vec![locks::propose(self, proposer)],
            Demand::Path(path) => vec![path.propose(self, proposer)],
            Demand::Siting(sited) => vec![sited.propose(self, proposer)],
            Demand::Regions(regions) => vec![regions.propose(ways, proposer)],
            Demand::NoLoops => {
                let breaks = Breaks::new(ways);
                (0..request.most).map(|_| breaks.propose(ways, proposer)).collect()
            }
            Demand::LoopsOnly => {
                let detours = Detours::new(ways);
                (0..request.most).map(|_| detours.propose(ways, proposer)).collect()
            }
        };
        proposals
            .into_iter()
            .map(|proposal| proposal.unwrap_or_else(|| proposer.anything(ways)))
            .collect()
    }
}

impl Constraint for Routes {
    fn notice(&mut self, domains: &Domains, cell: usize) {
        let mut changed = |site: usize, _, _| {
            self.holds = false;
            self.checked.notice(site);
        };
        self.ways.notice(domains, cell, &mut changed);
        self.marks.iter_mut().for_each(|mark| mark.notice(domains, cell, &mut changed));
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        if let Demand::Path(path) = &self.demand {
            path.force_ends(&self.ways, domains);
        }
        let is_due = !self.holds && !domains.is_lenient;
        if is_due && self.ways.is_decided() && self.marks.iter().all(|mark| mark.count(Maybe) == 0)
        {
            let has_soft_faults =
                domains.has_soft_faults && domains.takes_vetoes && domains.region.is_some();
            self.holds = self.check(has_soft_faults, domains);
            if !self.holds {
                return Err(Contradiction::default().veto(has_soft_faults));
            }
        }
        Ok(())
    }

    fn quotas(&self) -> Vec<Quota> {
        let at_least = |sites: usize| self.ways.walkable.selection.quota(sites..=usize::MAX);
        match &self.demand {
            Demand::Regions(Regions { count, least }) => vec![
                self.ways.quota(count.clone()),
                at_least(count.start().saturating_mul((*least).max(1))),
            ],
            Demand::Path(path) => vec![at_least(path.steps.start().saturating_add(1))],
            Demand::Locks | Demand::Siting(_) | Demand::NoLoops | Demand::LoopsOnly => Vec::new(),
        }
    }

    fn mendable(&self) -> Option<&dyn Mendable> {
        Some(self)
    }
}
