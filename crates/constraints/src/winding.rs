//! Ways between sites that wind as a river does: the cheapest over ground whose cost is random.

use std::{cmp::Reverse, collections::BinaryHeap};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_solver::constraint::Domains;

use crate::Ways;

const UNREACHED: usize = usize::MAX;

/// The steps that join `first` to the nearest sites that `is_end`: `most_ends` of them, if it can reach so many.
pub(crate) fn winding(
    ways: &Ways,
    domains: &Domains,
    first: usize,
    is_end: impl Fn(usize) -> bool,
    most_ends: usize,
    may_enter: impl Fn(usize) -> bool,
    seed: u64,
) -> Vec<(usize, usize)> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut came_from = vec![UNREACHED; ways.sites()];
    let mut waiting = BinaryHeap::from([Reverse((0u64, first))]);
    let mut ends = Vec::new();
    let mut entered = Vec::new();
    came_from[first] = first;
    while let Some(Reverse((cost, site))) = waiting.pop().filter(|_| ends.len() < most_ends) {
        ends.extend(is_end(site).then_some(site));
        let leads_on = |next: usize| {
            came_from[next] == UNREACHED
                && may_enter(next)
                && ways.may_pass(domains, site, [came_from[site], next])
        };
        entered.extend(ways.exits(site).filter(|&next| leads_on(next)).map(|next| (site, next)));
        while let Some((from, next)) = entered.pop() {
            if came_from[next] == UNREACHED {
                came_from[next] = from;
                // A stretch that is laid already is followed to its end, since a second way into it would be a fork.
                entered.extend(ways.sure_exits(next).map(|further| (next, further)));
                // The more that costs differ, the further round a way will go.
                waiting.push(Reverse((cost + rng.random_range(1..16u64).pow(3), next)));
            }
        }
    }
    let mut steps = Vec::new();
    for mut site in ends {
        // A site that leads to itself is on a way already.
        while let before = std::mem::replace(&mut came_from[site], site)
            && before != site
        {
            steps.push((site, before));
            site = before;
        }
    }
    steps
}
