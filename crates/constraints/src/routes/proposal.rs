//! Changes that routes ask the solver to try.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_solver::{
    State,
    constraint::{Proposal, Request},
};

use crate::{Selection, Ways};

pub(super) struct Proposer<'a> {
    rng: Pcg64Mcg,
    /// These three are as in a [`Request`].
    start: &'a [u64],
    pub(super) has_soft_faults: bool,
    pub(super) tries: u64,
}

impl<'a> Proposer<'a> {
    pub(super) fn new(Request { random, start, has_soft_faults, tries, .. }: Request<'a>) -> Self {
        Self { rng: Pcg64Mcg::seed_from_u64(random), start, has_soft_faults, tries }
    }

    pub(super) fn pick<T: Copy>(&mut self, those: &[T]) -> Option<T> {
        those.get(self.rng.random_range(0..those.len().max(1))).copied()
    }

    pub(super) fn one_in(&mut self, times: u32) -> bool {
        self.rng.random_ratio(1, times)
    }

    pub(super) fn may_show(&self, tiles: &Selection, site: usize) -> bool {
        let states = tiles.states_at(site);
        self.start[tiles.layer().cell(site) * states.len()..]
            .iter()
            .zip(states)
            .any(|(word, mask)| word & mask != 0)
    }

    /// That `site` show one of `tiles`.
    pub(super) fn show(&self, tiles: &Selection, site: usize) -> Proposal {
        let (layer, view) = (tiles.layer(), tiles.layer().view(site));
        let states =
            (0..layer.views()[view].len() as State).filter(|&state| tiles.shows(view, state));
        Proposal { cells: vec![layer.cell(site)], pin: Some(states.collect()) }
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
