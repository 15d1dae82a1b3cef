//! Works on the graph of what may still be walked. A site is *wanted* if it must be reachable.
//!
//! Invariant: after `enforce`, if any site is surely wanted, all that may be are in one part of that
//! graph. Any part that has split off since must touch a changed site, so a flood from round the
//! changes finds it without looking at the rest of the level.

use super::{
    Constraint, Contradiction, Domains,
    Presence::{Maybe, No, Yes},
    Selection,
    flood::Flood,
    tracker::{Pending, Tracker},
};
use crate::{Relation, SetupError, Topology};

/// Walkable sites can reach one another.
#[derive(Clone, Debug)]
pub struct Connected {
    walkable: Tracker,
    /// By relation, for those that some walkable tile is closed on: the tiles that are open.
    open: Vec<Option<Tracker>>,
    /// `None` if only the ends are wanted.
    wanted: Option<Tracker>,
    is_end: Vec<bool>,
    ends: Vec<usize>,
    topology: Topology,
    changed: Pending,
    /// Whether a site may be wanted that could not be before.
    has_gained: bool,
    /// Whether the invariant held before the changes.
    was_whole: bool,
    flood: Flood,
}

impl Connected {
    /// All sites that show one of `walkable` form one region.
    pub fn new(walkable: &Selection) -> Self {
        let sites = walkable.layer().sites();
        Self {
            walkable: Tracker::new(walkable),
            open: Vec::new(),
            wanted: Some(Tracker::new(walkable)),
            is_end: vec![false; sites],
            ends: Vec::new(),
            topology: walkable.layer().topology(),
            changed: Pending::new(sites),
            has_gained: false,
            was_whole: false,
            flood: Flood::new(sites),
        }
    }

    /// Only `sites`, and any that show one of `tiles`, must be walkable and reach one another.
    pub fn between(
        mut self,
        sites: impl IntoIterator<Item = usize>,
        tiles: Option<&Selection>,
    ) -> Result<Self, SetupError> {
        self.wanted = tiles.map(Tracker::new);
        for site in sites {
            let cells = self.is_end.len();
            if !std::mem::replace(
                self.is_end.get_mut(site).ok_or(SetupError::UnknownCell { cell: site, cells })?,
                true,
            ) {
                self.ends.push(site);
            }
        }
        Ok(self)
    }

    /// Only `tiles` can be left, or entered, by this `side`. By default all walkable ones can.
    #[must_use]
    pub fn open(mut self, side: impl Into<Relation>, tiles: &Selection) -> Self {
        let index = side.into().index();
        self.open.resize(self.open.len().max(index + 1), None);
        self.open[index] = Some(Tracker::new(tiles));
        self
    }

    fn is_surely_wanted(&self, site: usize) -> bool {
        self.is_end[site] || self.wanted.as_ref().is_some_and(|wanted| wanted.at(site) == Yes)
    }

    fn surely_wanted(&self) -> usize {
        let Some(wanted) = &self.wanted else { return self.ends.len() };
        wanted.count(Yes) + self.ends.iter().filter(|&&end| wanted.at(end) != Yes).count()
    }

    fn may_be_wanted(&self, site: usize) -> bool {
        self.is_end[site] || self.wanted.as_ref().is_some_and(|wanted| wanted.at(site) != No)
    }

    /// Whether it is surely wanted, and whether it is known to have been in the main part.
    #[inline]
    fn tally(&self, site: usize) -> [u32; 2] {
        [
            self.is_surely_wanted(site).into(),
            (self.may_be_wanted(site) && !self.changed.contains(site)).into(),
        ]
    }

    #[inline]
    fn exits(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        let may_open = |site: usize, side: Relation| match self.open.get(side.index()) {
            Some(Some(open)) => open.at(site) != No,
            _ => true,
        };
        self.topology.neighbours(site).filter_map(move |(next, side)| {
            (self.walkable.at(next) != No
                && may_open(site, side)
                && may_open(next, side.reversed()))
            .then_some(next)
        })
    }

    /// Wanted sites must be walkable.
    fn tie_wanted_to_walkable(&self, domains: &mut Domains) {
        for site in self.changed.iter().chain(self.ends.iter().copied()) {
            if self.is_surely_wanted(site) && self.walkable.at(site) != Yes {
                self.walkable.selection.force(domains, site);
            } else if let Some(wanted) = self
                .wanted
                .as_ref()
                .filter(|wanted| wanted.at(site) == Maybe && self.walkable.at(site) == No)
            {
                wanted.selection.ban(domains, site);
            }
        }
    }

    fn check(
        &self,
        flood: &mut Flood,
        domains: &mut Domains,
        total: usize,
    ) -> Result<(), Contradiction> {
        let mut seed = |site: usize| {
            if self.walkable.at(site) != No {
                flood.seed(site, self.tally(site));
            }
        };
        if self.was_whole {
            for site in self.changed.iter() {
                seed(site);
                self.topology.neighbours(site).for_each(|(next, _)| seed(next));
            }
        } else {
            (0..self.walkable.sites())
                .find(|&site| self.is_surely_wanted(site))
                .into_iter()
                .for_each(seed);
        }
        let mut main = None;
        let mut has_pockets = false;
        // The last flood need not go on, once it is sure to be part of what was whole before.
        let is_vouched_for = |flood: &mut Flood| {
            self.was_whole
                && (!self.has_gained || flood.upcoming().is_some_and(|pool| pool.tally[1] > 0))
        };
        while main.is_none()
            && (flood.rising() > 1 || (flood.rising() == 1 && !is_vouched_for(flood)))
        {
            let Some(pool) = flood.spread(|site| self.exits(site), |site| self.tally(site)) else {
                continue;
            };
            match flood.pool(pool).tally[0] as usize {
                0 => has_pockets = true,
                wanted if wanted == total => main = Some(pool),
                // The first sites reached are those next to the change.
                _ => return Err(Contradiction::at(self.walkable.cell(first_site_of(flood, pool)))),
            }
        }
        if !self.was_whole && main.is_none() {
            return Err(Contradiction::default());
        }
        let Some(wanted) = &self.wanted else { return Ok(()) };
        if let Some(main) = main {
            let cut_off: Vec<usize> =
                wanted.all(Maybe).filter(|&site| flood.complete_pool(site) != Some(main)).collect();
            // Sealing off a small region is lawful, but would leave most of the level solid.
            if domains.takes_vetoes && cut_off.len() > flood.reached() {
                return Err(Contradiction {
                    cell: Some(wanted.cell(first_site_of(flood, main))),
                    is_veto: true,
                });
            }
            cut_off.into_iter().for_each(|site| wanted.selection.ban(domains, site));
        } else if has_pockets {
            for place in 0..flood.reached() {
                if flood.complete_pool(flood.site(place)).is_some() {
                    wanted.selection.ban(domains, flood.site(place));
                }
            }
        }
        Ok(())
    }
}

fn first_site_of(flood: &mut Flood, pool: usize) -> usize {
    let place =
        (0..flood.reached()).find(|&place| flood.complete_pool(flood.site(place)) == Some(pool));
    flood.site(place.unwrap_or(0))
}

impl Constraint for Connected {
    fn notice(&mut self, domains: &Domains, cell: usize) {
        for tracker in self.open.iter_mut().flatten().chain([&mut self.walkable]) {
            tracker.notice(domains, cell, |site, before, now| {
                if before == No || now == No {
                    self.changed.push(site);
                }
            });
        }
        if let Some(wanted) = &mut self.wanted {
            wanted.notice(domains, cell, |site, before, now| {
                self.has_gained |= before == No;
                if before == No || (now == Yes && self.walkable.at(site) != Yes) {
                    self.changed.push(site);
                }
            });
            self.was_whole &= wanted.count(Yes) + self.ends.len() > 0;
        }
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        self.tie_wanted_to_walkable(domains);
        let total = self.surely_wanted();
        if total > 0 {
            let mut flood = std::mem::replace(&mut self.flood, Flood::new(0));
            let checked = self.check(&mut flood, domains, total);
            flood.clear();
            self.flood = flood;
            checked?;
            self.was_whole = true;
        }
        self.changed.clear();
        self.has_gained = false;
        Ok(())
    }
}
