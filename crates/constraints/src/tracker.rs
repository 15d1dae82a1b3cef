//! What most constraints remember: where some tiles are present, and where that has just changed.

use wavesmith_solver::{State, constraint::Domains};

use crate::{Presence, Selection, by_site::BySite};

/// Sites that wait to be looked at, each listed once.
#[derive(Clone, Debug)]
pub(crate) struct Pending {
    sites: Vec<u32>,
    is_listed: BySite<bool>,
}

impl Pending {
    pub(crate) fn new(sites: usize) -> Self {
        Self { sites: Vec::new(), is_listed: BySite::new(sites, false) }
    }

    pub(crate) fn push(&mut self, site: usize) {
        if !std::mem::replace(&mut self.is_listed[site], true) {
            self.sites.push(site as u32);
        }
    }

    pub(crate) fn pop(&mut self) -> Option<usize> {
        let site = self.sites.pop()? as usize;
        self.is_listed[site] = false;
        Some(site)
    }

    pub(crate) fn len(&self) -> usize {
        self.sites.len()
    }

    pub(crate) fn site(&self, place: usize) -> usize {
        self.sites[place] as usize
    }

    pub(crate) fn contains(&self, site: usize) -> bool {
        self.is_listed[site]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.sites.iter().map(|&site| site as usize)
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        self.sites.retain(|&site| {
            self.is_listed[site as usize] = keep(site as usize);
            self.is_listed[site as usize]
        });
    }

    pub(crate) fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tracker {
    pub(crate) selection: Selection,
    presence: BySite<Presence>,
    /// By presence: how many sites have it.
    counts: [usize; 3],
}

impl Tracker {
    /// Starts with no presence anywhere, so that the first notices report every site that has some.
    pub(crate) fn new(selection: &Selection) -> Self {
        let sites = selection.layer().sites();
        Self {
            selection: selection.clone(),
            presence: BySite::new(sites, Presence::No),
            counts: [sites, 0, 0],
        }
    }

    pub(crate) fn sites(&self) -> usize {
        self.presence.sites()
    }

    pub(crate) fn at(&self, site: usize) -> Presence {
        self.presence[site]
    }

    pub(crate) fn count(&self, presence: Presence) -> usize {
        self.counts[presence as usize]
    }

    pub(crate) fn all(&self, presence: Presence) -> impl Iterator<Item = usize> + '_ {
        (0..self.sites()).filter(move |&site| self.presence[site] == presence)
    }

    /// Bans the tiles from each open site that `is_ruled_out`.
    pub(crate) fn ban_where(
        &self,
        domains: &mut Domains,
        mut is_ruled_out: impl FnMut(usize) -> bool,
    ) {
        let region = domains.region;
        self.for_each_open(region, |site| {
            if is_ruled_out(site) {
                self.selection.ban(domains, site);
            }
        });
    }

    /// Shows each open site. In a rework, only those of its `region` are looked at.
    pub(crate) fn for_each_open(&self, region: Option<&[u32]>, visit: impl FnMut(usize)) {
        match region {
            None => self.all(Presence::Maybe).for_each(visit),
            Some(cells) => cells
                .iter()
                .flat_map(|&cell| self.selection.layer().sites_of(cell as usize))
                .filter(|&site| self.at(site) == Presence::Maybe)
                .for_each(visit),
        }
    }

    pub(crate) fn cell(&self, site: usize) -> usize {
        self.selection.layer().cell(site)
    }

    /// Reads the sites of `cell` again, and shows each that changed with its old and new presence.
    #[inline]
    pub(crate) fn notice(
        &mut self,
        domains: &Domains,
        cell: usize,
        mut changed: impl FnMut(usize, Presence, Presence),
    ) {
        for site in self.selection.layer().sites_of(cell) {
            let now = self.selection.presence(domains, site);
            let before = std::mem::replace(&mut self.presence[site], now);
            if before != now {
                self.counts[before as usize] -= 1;
                self.counts[now as usize] += 1;
                changed(site, before, now);
            }
        }
    }

    /// Multiplies the weight of each of `states` by `factor(site)`, for each open site under the
    /// window of `cell` at which that state would put one of the tiles.
    pub(crate) fn scale(
        &self,
        cell: usize,
        states: &[State],
        weights: &mut [f64],
        factor: impl Fn(usize) -> f64,
    ) {
        self.selection.layer().for_each_under(cell, |site, view| {
            if self.presence[site] == Presence::Maybe {
                let factor = factor(site);
                for (&state, weight) in states.iter().zip(&mut *weights) {
                    *weight *= if self.selection.shows(view, state) { factor } else { 1.0 };
                }
            }
        });
    }

    /// Makes the draw put one of the tiles at `site`, if `cell` is the one that decides it.
    pub(crate) fn insist(&self, site: usize, cell: usize, states: &[State], weights: &mut [f64]) {
        let view = self.selection.layer().view(site);
        for (&state, weight) in states.iter().zip(weights).filter(|_| self.cell(site) == cell) {
            *weight =
                if self.selection.shows(view, state) { weight.max(f64::MIN_POSITIVE) } else { 0.0 };
        }
    }
}
