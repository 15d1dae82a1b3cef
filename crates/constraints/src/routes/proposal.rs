//! Changes that routes ask the solver to try.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_solver::{
    State,
    constraint::{Proposal, Request},
};

use super::loops::is_narrow;
use crate::{Selection, Ways};

const LONGEST_PASSAGE: usize = 40;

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
        Self::show_all(tiles, &[site])
    }

    /// The same for each of `sites`.
    pub(super) fn show_all(tiles: &Selection, sites: &[usize]) -> Proposal {
        let layer = tiles.layer();
        let states = |&site: &usize| {
            let view = layer.view(site);
            (0..layer.views()[view].len() as State)
                .filter(|&state| tiles.shows(view, state))
                .collect()
        };
        Proposal {
            cells: sites.iter().map(|&site| layer.cell(site)).collect(),
            pins: sites.iter().map(states).collect(),
        }
    }

    pub(super) fn close(&self, ways: &Ways, site: usize) -> Proposal {
        self.show(&ways.walkable.selection.complement(), site)
    }

    /// That the narrow place at `site` be closed, or else the whole passage, which many rules do not let end.
    pub(super) fn close_passage(&mut self, ways: &Ways, site: usize) -> Proposal {
        let longest = if self.one_in(2) { 1 } else { LONGEST_PASSAGE };
        let mut sites = vec![site];
        let mut place = 0;
        while let Some(&site) = sites.get(place).filter(|_| sites.len() < longest) {
            place += 1;
            for next in ways.exits(site).filter(|&next| is_narrow(ways, next)) {
                if !sites.contains(&next) {
                    sites.push(next);
                }
            }
        }
        Self::show_all(&ways.walkable.selection.complement(), &sites)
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
        Proposal { cells: vec![ways.walkable.cell(site)], pins: Vec::new() }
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
