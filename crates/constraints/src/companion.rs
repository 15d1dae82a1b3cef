//! Invariant: after `enforce`, each placed tile either has its companion, or is listed as waiting
//! and has at least two sites left for one.

use std::ops::RangeBounds;

use wavesmith_grid::Pos;
use wavesmith_solver::{
    Part, State,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::{
    Presence::{Maybe, No, Yes},
    Selection,
    by_site::BySite,
    neighbourhood::Neighbourhood,
    tracker::Pending,
    tracker::Tracker,
};

/// With no more sites than this left for companions, it pays to rule out all that they cannot serve.
const FEW: usize = 16;

/// Each of some tiles has another within a range of distances: a lock has its key.
///
/// As in Sandhu et al., the companion is placed as soon as the tile is, at a random site in range.
#[derive(Clone, Debug)]
pub struct Companion {
    tiles: Tracker,
    needs: Tracker,
    near: Neighbourhood,
    /// By site: how many companions are placed in range.
    served: BySite<u32>,
    waiting: Pending,
    /// Whether a site has opened for a tile or closed for a companion.
    may_be_stranded: bool,
    suggested: Option<usize>,
    open: Vec<usize>,
}

impl Companion {
    /// Each of `tiles` has one of `needs` at such a `distance`.
    pub fn new(tiles: &Selection, needs: &Selection, distance: impl RangeBounds<usize>) -> Self {
        let sites = tiles.layer().sites();
        Self {
            tiles: Tracker::new(tiles),
            needs: Tracker::new(needs),
            near: Neighbourhood::new(tiles.layer(), distance),
            served: BySite::new(sites, 0),
            waiting: Pending::new(sites),
            may_be_stranded: true,
            suggested: None,
            open: Vec::new(),
        }
    }

    fn list_open_sites(&mut self, site: usize) {
        self.open.clear();
        self.near.for_each(site, |near| {
            self.open.extend((self.needs.at(near) == Maybe).then_some(near))
        });
    }

    fn ban_stranded(&mut self, domains: &mut Domains) {
        let mut is_covered = vec![false; self.tiles.sites()];
        for site in self.needs.all(Maybe) {
            self.near.for_each(site, |near| is_covered[near] = true);
        }
        for site in
            self.tiles.all(Maybe).filter(|&site| !is_covered[site] && self.served[site] == 0)
        {
            self.tiles.selection.ban(domains, site);
        }
    }
}

impl Local for Companion {
    fn distance(&self) -> usize {
        // A part must see every companion of each tile that one of its cells may be a companion to.
        self.near.distance.end().saturating_mul(2)
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        let tiles = self.tiles.selection.on(part);
        let mut own = Self::new(&tiles, &self.needs.selection.on(part), self.near.distance.clone());
        // A tile whose companion may lie outside is another part's concern.
        let is_outer = |pos: Pos| part.is_near_outside(pos, *self.near.distance.end());
        for site in
            (0..own.tiles.sites()).filter(|&site| tiles.layer().pos(site).is_some_and(is_outer))
        {
            own.served[site] = 1;
        }
        own.into()
    }
}

impl Constraint for Companion {
    fn reach(&self) -> Reach<'_> {
        self.tiles.selection.layer().reach(self)
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.tiles.notice(domains, cell, |site, before, now| {
            self.may_be_stranded |= before == No && self.served[site] == 0;
            if now == Yes {
                self.waiting.push(site);
            }
        });
        self.needs.notice(domains, cell, |site, before, now| {
            self.may_be_stranded |= now == No;
            if before == Yes || now == Yes {
                self.near.for_each(site, |near| {
                    self.served[near] =
                        self.served[near].wrapping_add_signed(if now == Yes { 1 } else { -1 });
                    if self.served[near] == 0 && self.tiles.at(near) == Yes {
                        self.waiting.push(near);
                    }
                });
            }
        });
    }

    fn settle(&mut self) {
        self.waiting.clear();
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        self.waiting.retain(|site| self.tiles.at(site) == Yes && self.served[site] == 0);
        for place in 0..self.waiting.len() {
            let site = self.waiting.site(place);
            self.list_open_sites(site);
            match self.open[..] {
                [] => return Err(Contradiction::at(self.tiles.cell(site))),
                [last] => self.needs.selection.force(domains, last),
                _ => {}
            }
        }
        // Ruling out takes a look at the whole level, which a rework cannot afford.
        let is_scarce =
            self.needs.sites() - self.needs.count(No) <= FEW && domains.region.is_none();
        if is_scarce && std::mem::take(&mut self.may_be_stranded) && self.tiles.count(Maybe) > 0 {
            self.ban_stranded(domains);
        }
        Ok(())
    }

    fn suggest(&mut self, _: &Domains, random: u64) -> Option<usize> {
        let site = self.waiting.iter().next()?;
        self.list_open_sites(site);
        self.suggested = Some(self.open[random.checked_rem(self.open.len() as u64)? as usize]);
        self.suggested.map(|site| self.needs.cell(site))
    }

    fn steer(&mut self, cell: usize, states: &[State], weights: &mut [f64]) {
        if let Some(site) = self.suggested.take() {
            self.needs.insist(site, cell, states, weights);
        }
    }
}
