//! How many regions there are, and how large.

use std::ops::RangeInclusive;

use wavesmith_solver::constraint::Proposal;

use super::{Breaks, Proposer, loops};
use crate::Ways;

/// What a region too many or too few counts, besides its sites.
const FAULTS_A_REGION: usize = 8;

/// The sites of each region.
pub(super) fn all(ways: &Ways) -> Vec<Vec<usize>> {
    among(ways.sites(), (0..ways.sites()).filter(|&site| ways.may_walk(site)), |site| {
        ways.exits(site)
    })
}

/// The same for those that have one of the `firsts`, in a graph of so many `sites`.
pub(super) fn among<Exits: Iterator<Item = usize>>(
    sites: usize,
    firsts: impl Iterator<Item = usize>,
    exits: impl Fn(usize) -> Exits,
) -> Vec<Vec<usize>> {
    let mut is_listed = vec![false; sites];
    let mut regions = Vec::new();
    for first in firsts {
        if std::mem::replace(&mut is_listed[first], true) {
            continue;
        }
        let mut region = vec![first];
        let mut place = 0;
        while let Some(&site) = region.get(place) {
            place += 1;
            region
                .extend(exits(site).filter(|&next| !std::mem::replace(&mut is_listed[next], true)));
        }
        regions.push(region);
    }
    regions
}

#[derive(Clone, Debug)]
pub(super) struct Regions {
    pub(super) count: RangeInclusive<usize>,
    pub(super) least: usize,
}

impl Regions {
    pub(super) fn faults(&self, ways: &Ways, has_soft_faults: bool) -> u64 {
        let (wanted, spare) = self.sorted(ways, has_soft_faults);
        let least = self.least.min(ways.sites() + 1);
        let missing = self.count.start().saturating_sub(wanted.len()).min(ways.sites() + 1) as u64;
        let too_small: usize = wanted.iter().map(|region| least.saturating_sub(region.len())).sum();
        let too_many: usize = spare.iter().map(|region| FAULTS_A_REGION + region.len()).sum();
        // Loops are what keeps a region from being split.
        let to_split = if missing > 0 {
            missing * 4 * ways.sites() as u64 + loops::count(ways, |_| true)
        } else {
            0
        };
        to_split + (too_small + too_many) as u64 + u64::from(self.count.is_empty())
    }

    pub(super) fn propose(&self, ways: &Ways, proposer: &mut Proposer) -> Option<Proposal> {
        let (wanted, spare) = self.sorted(ways, proposer.has_soft_faults);
        if wanted.len() < *self.count.start() && proposer.one_in(2) {
            let bridges =
                loops::bridges(ways).into_iter().filter(|bridge| bridge.parts > self.least);
            return match proposer
                .pick(&bridges.map(|bridge| bridge.ends[0]).collect::<Vec<usize>>())
            {
                Some(site) if !proposer.one_in(4) => Some(proposer.close(ways, site)),
                _ => Breaks::new(ways).propose(ways, proposer),
            };
        }
        let is_spare = !spare.is_empty();
        let at_fault = if is_spare {
            spare
        } else {
            wanted.into_iter().filter(|region| region.len() < self.least).collect()
        };
        let region = proposer.pick(&at_fault.iter().collect::<Vec<_>>())?;
        let site = proposer.pick(region)?;
        Some(match is_spare && proposer.one_in(2) {
            _ if proposer.one_in(4) => Proposer::redo(ways, site),
            true => proposer.close(ways, site),
            false => proposer.open_beside(ways, site),
        })
    }

    /// The regions to keep, and those to fill in or to join to others. Unless it `has_soft_faults`, one that is
    /// too small may be kept, to be grown.
    fn sorted(&self, ways: &Ways, has_soft_faults: bool) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
        let mut regions = all(ways);
        regions.sort_by_key(|region| std::cmp::Reverse(region.len()));
        let large = regions.partition_point(|region| region.len() >= self.least);
        let spare = regions.split_off(
            large
                .min(*self.count.end())
                .max(if has_soft_faults { 0 } else { *self.count.start() })
                .min(regions.len()),
        );
        (regions, spare)
    }
}
