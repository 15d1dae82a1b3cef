//! Works on the graph of what may still be walked. A site is *wanted* if it must be reachable.
//!
//! Invariant: after `enforce`, if any site is surely wanted, all that may be are in one part of that
//! graph, the *main* part. Any part that has split off since must touch a changed site. So floods are
//! started from round the changes, and stop as soon as they have all met. A flood that runs dry first
//! is a pocket: its sites are banned, or if one is surely wanted, that is a contradiction.
//!
//! Two floods may meet only after a long way round. A rework cannot afford to find out, and vetoes
//! the choice once the floods have passed its horizon.

use wavesmith_solver::{
    Relation, SetupError,
    constraint::{Constraint, Contradiction, Domains, Quota},
};
use wavesmith_tuning::Heuristic;

use crate::{
    Presence::{Maybe, No, Yes},
    Selection, Ways,
    flood::Flood,
    tracker::Pending,
    tracker::Tracker,
    winding::winding,
};

/// Flooding a site counts as revising so many cells. Long floods are the sign of a solve in trouble.
const WORK_A_SITE: u64 = 5;

/// Walkable sites can reach one another.
#[derive(Clone, Debug)]
pub struct Connected {
    ways: Ways,
    /// `None` if only the ends are wanted.
    wanted: Option<Tracker>,
    is_end: Vec<bool>,
    ends: Vec<usize>,
    changed: Pending,
    /// Whether a site may be wanted that could not be before.
    has_gained: bool,
    /// Whether a way may be closed that was open before.
    has_lost: bool,
    /// Whether the invariant held before the changes.
    was_whole: bool,
    /// Whether this attempt has had its way between the wanted sites laid.
    is_sketched: bool,
    flood: Flood,
}

impl Connected {
    /// All sites that show one of `walkable` form one region.
    pub fn new(walkable: &Selection) -> Self {
        Self::along(Ways::new(walkable))
    }

    /// All walkable sites form one region, by these `ways`.
    pub fn along(ways: Ways) -> Self {
        let sites = ways.sites();
        Self {
            wanted: Some(ways.walkable.clone()),
            ways,
            is_end: vec![false; sites],
            ends: Vec::new(),

            changed: Pending::new(sites),
            has_gained: false,
            has_lost: false,
            was_whole: false,
            is_sketched: false,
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
    pub fn open(self, side: impl Into<Relation>, tiles: &Selection) -> Self {
        Self { ways: self.ways.open(side, tiles), ..self }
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

    /// Wanted sites must be walkable.
    fn tie_wanted_to_walkable(&self, domains: &mut Domains) {
        for site in self.changed.iter().chain(self.ends.iter().copied()) {
            if self.is_surely_wanted(site) && self.ways.walkable.at(site) != Yes {
                self.ways.walkable.selection.force(domains, site);
            } else if let Some(wanted) = self
                .wanted
                .as_ref()
                .filter(|wanted| wanted.at(site) == Maybe && self.ways.walkable.at(site) == No)
            {
                wanted.selection.ban(domains, site);
            }
        }
    }

    fn forget_changes(&mut self) {
        self.changed.clear();
        self.has_gained = false;
        self.has_lost = false;
    }

    /// Shows each changed site and each neighbour of one, if it may be walked on.
    #[inline]
    fn for_each_near_change(&self, mut visit: impl FnMut(usize)) {
        let mut visit = |site: usize| {
            if self.ways.walkable.at(site) != No {
                visit(site);
            }
        };
        for site in self.changed.iter() {
            visit(site);
            self.ways.topology.neighbours(site).for_each(|(next, _)| visit(next));
        }
    }

    fn seed(&self, flood: &mut Flood) {
        if !self.was_whole {
            let first = (0..self.ways.walkable.sites()).find(|&site| self.is_surely_wanted(site));
            if let Some(site) = first.filter(|&site| self.ways.walkable.at(site) != No) {
                flood.seed(site, self.tally(site));
            }
            return;
        }
        // With no way lost, the main part is still in one piece, however far round its sites meet.
        if !self.has_lost {
            if !self.has_gained {
                return;
            }
            self.for_each_near_change(|site| match self.tally(site) {
                [_, 0] => {}
                tally if flood.rising() == 0 => flood.seed(site, tally),
                tally => flood.seed_first_pool(site, tally),
            });
        }
        self.for_each_near_change(|site| flood.seed(site, self.tally(site)));
    }

    fn check(
        &self,
        flood: &mut Flood,
        domains: &mut Domains,
        total: usize,
    ) -> Result<(), Contradiction> {
        self.seed(flood);
        let horizon = if self.was_whole {
            flood.reached().saturating_add(domains.horizon)
        } else {
            usize::MAX
        };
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
            if flood.reached() > horizon {
                return Err(Contradiction::at(self.ways.walkable.cell(flood.site(0))).veto(true));
            }
            let Some(pool) = flood.spread(|site| self.ways.exits(site), |site| self.tally(site))
            else {
                continue;
            };
            match flood.pool(pool).tally[0] as usize {
                0 => has_pockets = true,
                wanted if wanted == total => main = Some(pool),
                // The first sites reached are those next to the change.
                _ => {
                    return Err(Contradiction::at(
                        self.ways.walkable.cell(first_site_of(flood, pool)),
                    ));
                }
            }
        }
        if !self.was_whole && main.is_none() {
            return Err(Contradiction::default());
        }
        let Some(wanted) = &self.wanted else { return Ok(()) };
        if let Some(main) = main {
            let mut cut_off = 0;
            wanted.for_each_open(domains.region, |site| {
                cut_off += usize::from(flood.complete_pool(site) != Some(main))
            });
            // Sealing off a small region is lawful, but would leave most of the level solid.
            if domains.takes_vetoes
                && cut_off > flood.reached()
                && domains.tuning.uses(Heuristic::Vetoes)
            {
                return Err(Contradiction::at(wanted.cell(first_site_of(flood, main))).veto(true));
            }
            wanted.ban_where(domains, |site| flood.complete_pool(site) != Some(main));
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
        self.ways.notice(domains, cell, |site, before, now| {
            if before == No || now == No {
                self.has_lost |= now == No;
                self.changed.push(site);
            }
        });
        if let Some(wanted) = &mut self.wanted {
            wanted.notice(domains, cell, |site, before, now| {
                self.has_gained |= before == No;
                if before == No || (now == Yes && self.ways.walkable.at(site) != Yes) {
                    self.changed.push(site);
                }
            });
            self.was_whole &= wanted.count(Yes) + self.ends.len() > 0;
        }
    }

    /// Lays a winding way from the first site that is surely wanted to each of the others. If those are joined, it leads
    /// a way that cannot end, such as a river, on to the level's edge.
    fn sketch(&mut self, domains: &mut Domains, random: u64) {
        let ways = &self.ways;
        let sites = 0..ways.sites();

        let steps = if !std::mem::replace(&mut self.is_sketched, true) {
            let is_wanted = |site: usize| self.is_surely_wanted(site);
            let wanted = self.surely_wanted();
            let Some(first) = sites.into_iter().find(|&site| wanted > 1 && is_wanted(site)) else {
                return;
            };
            winding(ways, domains, first, is_wanted, wanted, |_| true, random)
        } else {
            let Some(end) = sites
                .into_iter()
                .find(|&site| !ways.is_on_edge(site) && ways.is_loose_end(domains, site))
            else {
                return;
            };
            let unused = |site: usize| ways.walkable.at(site) != Yes;
            let is_outlet = |site: usize| ways.is_on_edge(site);
            let steps = winding(ways, domains, end, is_outlet, 1, unused, random);
            // Or it could turn back there, and wind through the whole field.
            if let Some(&(outlet, before)) = steps.first() {
                ways.close_all_but(domains, outlet, before);
            }
            steps
        };
        steps.into_iter().for_each(|(from, to)| ways.force_step(domains, from, to));
    }

    fn quotas(&self) -> Vec<Quota> {
        let joins_all = self
            .wanted
            .as_ref()
            .is_some_and(|wanted| wanted.selection.key().eq(self.ways.walkable.selection.key()));
        Vec::from_iter(joins_all.then(|| self.ways.quota(0..=1)))
    }

    fn settle(&mut self) {
        self.forget_changes();
        self.was_whole = self.surely_wanted() > 0;
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        self.tie_wanted_to_walkable(domains);
        let total = self.surely_wanted();
        if total > 0 {
            let mut flood = std::mem::replace(&mut self.flood, Flood::new(0));
            let checked = self.check(&mut flood, domains, total);
            domains.spend(WORK_A_SITE * flood.reached() as u64);
            flood.clear();
            self.flood = flood;
            checked?;
            self.was_whole = true;
        }
        self.forget_changes();
        Ok(())
    }
}
