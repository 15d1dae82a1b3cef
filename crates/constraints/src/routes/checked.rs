//! Spares a rework the check of the whole level, where what it has changed plainly cannot matter.
//!
//! That is so for any guarantee if the change shows in none of its tiles. It is so for keys and locks if none of them is near, and
//! the sites on the border of a [window](Window) round the change are joined inside it just as they were.

use wavesmith_solver::{
    Relation,
    constraint::{Domains, Mendable},
};

use super::{Demand, Routes, Window, locks};
use crate::{Presence::Yes, by_site::BySite, tracker::Pending};

/// What a site shows: a bit for being walkable, one for each side that is closed, and one for each mark.
type Look = u64;

const WALKABLE: Look = 1;
const FIRST_MARK: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Checked {
    /// Of the level on which the guarantee last held, if there has been one.
    looks: BySite<Look>,
    has_held: bool,
    /// The sites that may have changed since.
    touched: Pending,
    /// How many more sites may change before a part between two locks could have become dull.
    slack: usize,
}

impl Checked {
    pub(super) fn new(sites: usize) -> Self {
        Self {
            looks: BySite::new(sites, 0),
            has_held: false,
            touched: Pending::new(sites),
            slack: 0,
        }
    }

    #[inline]
    pub(super) fn notice(&mut self, site: usize) {
        if self.has_held {
            self.touched.push(site);
        }
    }
}

impl Routes {
    /// Whether it has no faults, now that all its sites are decided.
    pub(super) fn check(&mut self, has_soft_faults: bool, domains: &mut Domains) -> bool {
        let Checked { looks, touched, has_held, slack } = &self.checked;
        let changed: Vec<usize> =
            touched.iter().filter(|&site| self.look(site) != looks[site]).collect();
        let has_slack = !has_soft_faults || changed.len() <= *slack;
        if *has_held && (changed.is_empty() || has_slack && self.keeps_locks(&changed)) {
            self.checked.slack = slack.saturating_sub(changed.len());
        } else {
            domains.spend(self.ways.sites() as u64);
            let slack = match self.demand {
                Demand::Locks => locks::slack(self, has_soft_faults),
                _ => (self.faults(has_soft_faults) == 0).then_some(0),
            };
            let Some(slack) = slack else { return false };
            self.checked.slack = slack;
        }
        let fits_a_look = self.ways.sides_that_close() < FIRST_MARK
            && self.marks.len() <= Look::BITS as usize - FIRST_MARK;
        // A solve of the whole level changes all of it.
        if fits_a_look && domains.region.is_some() {
            let sites =
                if self.checked.has_held { changed } else { (0..self.ways.sites()).collect() };
            sites.into_iter().for_each(|site| self.checked.looks[site] = self.look(site));
            self.checked.touched.clear();
            self.checked.has_held = true;
        }
        true
    }

    fn look(&self, site: usize) -> Look {
        let closed = self.ways.closed_sides(site).map(|side| side.index() + 1);
        let marks = (FIRST_MARK..)
            .zip(&self.marks)
            .filter(|(_, mark)| mark.at(site) == Yes)
            .map(|(bit, _)| bit);
        closed.chain(marks).fold(Look::from(self.ways.may_walk(site)), |look, bit| look | 1 << bit)
    }

    fn keeps_locks(&self, changed: &[usize]) -> bool {
        let Demand::Locks = self.demand else { return false };
        let window = Window::round(&self.ways, changed.iter().copied());
        let looks = &self.checked.looks;
        let was_open = |site: usize, side: Relation| {
            let is_closed =
                side.index() < self.ways.sides_that_close() && looks[site] & 2 << side.index() != 0;
            looks[site] & WALKABLE != 0 && !is_closed
        };
        let before = window.pieces(|site| {
            let neighbours = self.ways.topology.neighbours(site);
            neighbours
                .filter(move |&(next, side)| {
                    was_open(site, side) && was_open(next, side.reversed())
                })
                .map(|(next, _)| next)
        });
        let after =
            window.pieces(|site| self.ways.exits(site).filter(move |_| self.ways.may_walk(site)));
        let has_mark = |&site: &usize| (looks[site] | self.look(site)) >> FIRST_MARK != 0;
        before[window.border..] == after[window.border..] && !window.sites.iter().any(has_mark)
    }
}
