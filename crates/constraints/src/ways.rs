use std::ops::RangeInclusive;

use wavesmith_solver::{
    Part, Relation, State, Topology,
    constraint::{Counted, Domains, Quota},
};

use crate::{
    Presence::{self, Maybe, No, Yes},
    Selection,
    tracker::Tracker,
};

/// What can be walked on, and by which sides it can be entered and left.
#[derive(Clone, Debug)]
pub struct Ways {
    pub(crate) walkable: Tracker,
    /// By relation, for those that some walkable tile is closed on: the tiles that are open.
    open: Vec<Option<Tracker>>,
    pub(crate) topology: Topology,
}

impl Ways {
    /// Any two neighbours that show one of `walkable` are joined.
    pub fn new(walkable: &Selection) -> Self {
        Self {
            walkable: Tracker::new(walkable),
            open: Vec::new(),
            topology: walkable.layer().topology(),
        }
    }

    /// Only `tiles` can be left, or entered, by this `side`. By default all walkable ones can.
    #[must_use]
    pub fn open(mut self, side: impl Into<Relation>, tiles: &Selection) -> Self {
        let index = side.into().index();
        self.open.resize(self.open.len().max(index + 1), None);
        self.open[index] = Some(Tracker::new(tiles));
        self
    }

    /// The same on the sites of `part`.
    pub(crate) fn on(&self, part: &Part) -> Self {
        let on_part = |tiles: &Tracker| Tracker::new(&tiles.selection.on(part));
        let open = self.open.iter().map(|open| open.as_ref().map(on_part)).collect();
        Self { open, ..Self::new(&self.walkable.selection.on(part)) }
    }

    pub(crate) fn sites(&self) -> usize {
        self.walkable.sites()
    }

    #[inline]
    pub(crate) fn may_walk(&self, site: usize) -> bool {
        self.walkable.at(site) != No
    }

    /// The tiles that are open on `side`, unless all walkable ones are.
    fn open_on(&self, side: Relation) -> Option<&Tracker> {
        self.open.get(side.index())?.as_ref()
    }

    /// No tile is closed on a side whose number is this or more.
    pub(crate) fn sides_that_close(&self) -> usize {
        self.open.len()
    }

    /// The sides by which `site` cannot be left, even if it can be walked on.
    pub(crate) fn closed_sides(&self, site: usize) -> impl Iterator<Item = Relation> + '_ {
        let is_closed =
            move |&side: &Relation| self.open_on(side).is_some_and(|open| open.at(site) == No);
        (0..self.open.len()).map(Relation::from_index).filter(is_closed)
    }

    /// That they form so many regions.
    pub(crate) fn quota(&self, range: RangeInclusive<usize>) -> Quota {
        let all = [Some(&self.walkable)].into_iter().chain(self.open.iter().map(Option::as_ref));
        let key = all
            .flat_map(|tiles| tiles.into_iter().flat_map(|tiles| tiles.selection.key()).chain([0]));
        Quota { of: Counted::Key(key.collect()), range }
    }

    pub(crate) fn is_decided(&self) -> bool {
        self.open.iter().flatten().chain([&self.walkable]).all(|tiles| tiles.count(Maybe) == 0)
    }

    /// The sites that a step from `site` may lead to, and across which side.
    #[inline]
    pub(crate) fn steps(&self, site: usize) -> impl Iterator<Item = (usize, Relation)> + '_ {
        let may_open = |site: usize, side: Relation| match self.open.get(side.index()) {
            Some(Some(open)) => open.at(site) != No,
            _ => true,
        };
        self.topology.neighbours(site).filter(move |&(next, side)| {
            self.may_walk(next) && may_open(site, side) && may_open(next, side.reversed())
        })
    }

    #[inline]
    pub(crate) fn exits(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        self.steps(site).map(|(next, _)| next)
    }

    /// Whether `site` is walkable and undecided, has only one step for sure, and is open on more sides whatever it becomes.
    pub(crate) fn is_loose_end(&self, domains: &Domains, site: usize) -> bool {
        let layer = self.walkable.selection.layer();
        let sides = || self.open.iter().flatten();
        let goes_on = |state: State| {
            sides().filter(|open| open.selection.shows(layer.view(site), state)).count() > 1
        };
        self.walkable.at(site) == Yes
            && sides().filter(|open| open.at(site) == Yes).count() == 1
            && domains.candidates(layer.cell(site)).all(goes_on)
    }

    /// Whether `site` can be one tile that is open to both of these neighbours. A stair, for one, cannot turn a corner.
    pub(crate) fn may_pass(&self, domains: &Domains, site: usize, ends: [usize; 2]) -> bool {
        let layer = self.walkable.selection.layer();
        let sides = || {
            let used = self.topology.neighbours(site).filter(|(next, _)| ends.contains(next));
            used.filter_map(|(_, side)| self.open_on(side))
        };
        let is_open =
            |state: State| sides().all(|open| open.selection.shows(layer.view(site), state));
        self.open.is_empty() || domains.candidates(layer.cell(site)).any(is_open)
    }

    /// Whether `site` has fewer neighbours than the most, so that a way can leave the level there.
    pub(crate) fn is_on_edge(&self, site: usize) -> bool {
        self.topology.neighbours(site).count() < self.topology.sides()
    }

    /// Those across a side that is open for sure.
    pub(crate) fn sure_exits(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        let is_sure = move |side: Relation| matches!(self.open.get(side.index()), Some(Some(open)) if open.at(site) == Yes);
        self.steps(site).filter(move |&(_, side)| is_sure(side)).map(|(next, _)| next)
    }

    /// Makes two neighbours walkable, and open to each other.
    pub(crate) fn force_step(&self, domains: &mut Domains, from: usize, to: usize) {
        let Some((_, side)) = self.topology.neighbours(from).find(|&(next, _)| next == to) else {
            return;
        };
        for (site, side) in [(from, side), (to, side.reversed())] {
            let open = self.open_on(side);
            [&self.walkable]
                .into_iter()
                .chain(open)
                .for_each(|tiles| tiles.selection.force(domains, site));
        }
    }

    /// Closes `site` to every neighbour but `kept`.
    pub(crate) fn close_all_but(&self, domains: &mut Domains, site: usize, kept: usize) {
        let others = self.topology.neighbours(site).filter(|&(next, _)| next != kept);
        for open in others.filter_map(|(_, side)| self.open_on(side)) {
            open.selection.ban(domains, site);
        }
    }

    /// As [`Tracker::notice`], for the walkable tiles and for those of each side.
    #[inline]
    pub(crate) fn notice(
        &mut self,
        domains: &Domains,
        cell: usize,
        mut changed: impl FnMut(usize, Presence, Presence),
    ) {
        for tracker in self.open.iter_mut().flatten().chain([&mut self.walkable]) {
            tracker.notice(domains, cell, &mut changed);
        }
    }
}
