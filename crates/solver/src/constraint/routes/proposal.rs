//! Changes that routes ask the solver to try.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::{
    State, bits,
    constraint::{Selection, Ways},
};

/// The cells round which to rework, of which the first may have to take one of some states.
#[derive(Debug)]
pub(crate) struct Proposal {
    pub(crate) cells: Vec<usize>,
    pub(crate) pin: Option<Vec<State>>,
}

pub(crate) struct Proposer<'a> {
    pub(crate) rng: &'a mut Pcg64Mcg,
    /// The domains that the setup leaves, of so many words each.
    pub(crate) start: &'a [u64],
    pub(crate) words: usize,
    pub(crate) has_soft_faults: bool,
    /// How many proposals have been made for this level.
    pub(crate) tries: u64,
}

impl Proposer<'_> {
    pub(super) fn pick<T: Copy>(&mut self, those: &[T]) -> Option<T> {
        those.get(self.rng.random_range(0..those.len().max(1))).copied()
    }

    pub(super) fn one_in(&mut self, times: u32) -> bool {
        self.rng.random_ratio(1, times)
    }

    pub(super) fn may_show(&self, tiles: &Selection, site: usize) -> bool {
        let domain = &self.start[tiles.layer().cell(site) * self.words..][..self.words];
        domain.iter().zip(tiles.states_at(site)).any(|(word, mask)| word & mask != 0)
    }

    /// That `site` show one of `tiles`.
    pub(super) fn show(&self, tiles: &Selection, site: usize) -> Proposal {
        Proposal {
            cells: vec![tiles.layer().cell(site)],
            pin: Some(bits::iter(tiles.states_at(site)).collect()),
        }
    }

    pub(super) fn close(&self, ways: &Ways, site: usize) -> Proposal {
        self.show(&ways.walkable.selection.complement(), site)
    }

    /// That a neighbour of `site` become walkable, or else that their surroundings change somehow.
    pub(super) fn open_beside(&mut self, ways: &Ways, site: usize) -> Proposal {
        let walls: Vec<usize> = ways
            .topology
            .neighbours(site)
            .map(|(next, _)| next)
            .filter(|&next| !ways.may_walk(next))
            .collect();
        match self.pick(&walls) {
            Some(wall) => self.show(&ways.walkable.selection, wall),
            None => Self::redo(ways, site),
        }
    }

    pub(super) fn redo(ways: &Ways, site: usize) -> Proposal {
        Proposal { cells: vec![ways.walkable.cell(site)], pin: None }
    }

    pub(super) fn anything(&mut self, ways: &Ways) -> Proposal {
        let site = self.rng.random_range(0..ways.sites());
        match self.rng.random_range(0..3) {
            0 => Self::redo(ways, site),
            _ if ways.may_walk(site) => self.close(ways, site),
            _ => self.show(&ways.walkable.selection, site),
        }
    }
}
