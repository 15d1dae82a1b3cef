use std::ops::RangeBounds;

use wavesmith_solver::{
    Part,
    constraint::{Constraint, Contradiction, Domains, Local, Quota, Reach},
};

use crate::{
    Presence::{No, Yes},
    Selection,
    by_site::BySite,
    neighbourhood::Neighbourhood,
    tracker::Pending,
    tracker::Tracker,
};

/// Keeps two sets of tiles apart: Sandhu et al.'s area propagation, in both directions.
#[derive(Clone, Debug)]
pub struct Exclude {
    sides: [Side; 2],
    near: Neighbourhood,
    /// How many there is room for, if it keeps tiles apart from their own kind on a grid.
    room: Option<usize>,
}

#[derive(Clone, Debug)]
struct Side {
    tiles: Tracker,
    /// By site: how many of the other side's tiles are in range.
    threats: BySite<u32>,
    pending: Pending,
}

impl Exclude {
    /// None of `tiles` stands at such a `distance` from any of `around`.
    pub fn new(around: &Selection, tiles: &Selection, distance: impl RangeBounds<usize>) -> Self {
        let sites = around.layer().sites();
        let side = |tiles: &Selection| Side {
            tiles: Tracker::new(tiles),
            threats: BySite::new(sites, 0),
            pending: Pending::new(sites),
        };
        Self {
            sides: [side(around), side(tiles)],
            near: Neighbourhood::new(around.layer(), distance),
            room: None,
        }
    }

    /// Any two of `tiles` are at least `distance` apart.
    pub fn separation(tiles: &Selection, distance: usize) -> Self {
        // Each square of that side holds one at most.
        let along = |length: usize| length.div_ceil(distance.max(1));
        let room = tiles.layer().as_grid().map(|(size, _)| along(size.width) * along(size.height));
        Self { room, ..Self::new(tiles, tiles, 1..distance) }
    }
}

impl Local for Exclude {
    fn distance(&self) -> usize {
        *self.near.distance.end()
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        let [around, tiles] = self.sides.each_ref().map(|side| side.tiles.selection.on(part));
        Self::new(&around, &tiles, self.near.distance.clone()).into()
    }
}

impl Constraint for Exclude {
    fn reach(&self) -> Reach<'_> {
        self.sides[0].tiles.selection.layer().reach(self)
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        for _ in 0..2 {
            let [ours, theirs] = &mut self.sides;
            ours.tiles.notice(domains, cell, |site, before, now| {
                if now != No && ours.threats[site] > 0 {
                    ours.pending.push(site);
                }
                if before == Yes || now == Yes {
                    self.near.for_each(site, |near| {
                        theirs.threats[near] = theirs.threats[near]
                            .wrapping_add_signed(if now == Yes { 1 } else { -1 });
                        if theirs.threats[near] > 0 && theirs.tiles.at(near) != No {
                            theirs.pending.push(near);
                        }
                    });
                }
            });
            self.sides.reverse();
        }
    }

    fn quotas(&self) -> Vec<Quota> {
        Vec::from_iter(self.room.map(|room| self.sides[0].tiles.selection.quota(0..=room)))
    }

    fn settle(&mut self) {
        self.sides.iter_mut().for_each(|side| side.pending.clear());
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        for side in &mut self.sides {
            while let Some(site) = side.pending.pop() {
                if side.threats[site] > 0 {
                    side.tiles.selection.ban(domains, site);
                }
            }
        }
        Ok(())
    }
}
