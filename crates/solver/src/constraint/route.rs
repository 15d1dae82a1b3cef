//! Ways between sites that wind as a river does: the cheapest over ground whose cost is random.

use std::{cmp::Reverse, collections::BinaryHeap};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const UNREACHED: usize = usize::MAX;

/// The steps that join the first of `ends` to each other one that it can reach, among so many `sites`.
pub(super) fn winding<I: Iterator<Item = usize>>(
    sites: usize,
    ends: &[usize],
    exits: impl Fn(usize) -> I,
    seed: u64,
) -> Vec<(usize, usize)> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut came_from = vec![UNREACHED; sites];
    let mut waiting = BinaryHeap::new();
    if let [first, _, ..] = *ends {
        came_from[first] = first;
        waiting.push(Reverse((0u64, first)));
    }
    while let Some(Reverse((cost, site))) = waiting.pop() {
        for next in exits(site) {
            if came_from[next] == UNREACHED {
                came_from[next] = site;
                // The more that costs differ, the further round a way will go.
                waiting.push(Reverse((cost + rng.random_range(1..16u64).pow(3), next)));
            }
        }
    }
    let mut steps = Vec::new();
    for mut site in ends.iter().copied() {
        // A site that leads to itself is on a way already.
        while let before = std::mem::replace(&mut came_from[site], site)
            && before != site
            && before != UNREACHED
        {
            steps.push((site, before));
            site = before;
        }
    }
    steps
}
