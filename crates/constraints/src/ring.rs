use std::ops::RangeBounds;

use wavesmith_solver::{
    Part,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::{
    Presence::Yes, Selection, neighbourhood::Neighbourhood, tracker::Pending, tracker::Tracker,
};

/// Sandhu et al.'s forced observation: once a tile is placed, a ring round it is decided next.
///
/// This changes only the order. To say what the ring holds, add an [`Exclude`](super::Exclude).
#[derive(Clone, Debug)]
pub struct ObserveRing {
    around: Tracker,
    near: Neighbourhood,
    triggers: Pending,
    /// What is left of the ring being observed.
    ring: Vec<usize>,
    centre: usize,
}

impl ObserveRing {
    /// The sites at such a `distance` from one of `around` are observed as soon as it is placed.
    pub fn new(around: &Selection, distance: impl RangeBounds<usize>) -> Self {
        let near = Neighbourhood::new(around.layer(), distance);
        let triggers = Pending::new(around.layer().sites());
        Self { around: Tracker::new(around), near, triggers, ring: Vec::new(), centre: 0 }
    }
}

impl Local for ObserveRing {
    fn distance(&self) -> usize {
        *self.near.distance.end()
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        Self::new(&self.around.selection.on(part), self.near.distance.clone()).into()
    }
}

impl Constraint for ObserveRing {
    fn reach(&self) -> Reach<'_> {
        self.around.selection.layer().reach(self)
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.around.notice(domains, cell, |site, _, now| {
            if now == Yes {
                self.triggers.push(site);
            }
        });
    }

    fn settle(&mut self) {
        self.triggers.clear();
        self.ring.clear();
    }

    fn enforce(&mut self, _: &mut Domains) -> Result<(), Contradiction> {
        Ok(())
    }

    fn suggest(&mut self, domains: &Domains, _: u64) -> Option<usize> {
        loop {
            match self.ring.last().map(|&site| self.around.cell(site)) {
                Some(cell)
                    if self.around.at(self.centre) == Yes && domains.decided(cell).is_none() =>
                {
                    return Some(cell);
                }
                Some(_) => drop(self.ring.pop()),
                None => {
                    self.centre = self.triggers.pop()?;
                    self.near.for_each(self.centre, |site| self.ring.push(site));
                }
            }
        }
    }
}
