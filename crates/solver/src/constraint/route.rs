//! Ways between sites that wind as a river does: the cheapest over ground whose cost is random.

use std::{cmp::Reverse, collections::BinaryHeap};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Domains, Ways};

const UNREACHED: usize = usize::MAX;

/// The steps that join `first` to each of the sites that `is_end` and that it can reach, or if it is to `stop_early`,
/// to the nearest.
pub(super) fn winding(
    ways: &Ways,
    domains: &Domains,
    first: usize,
    is_end: impl Fn(usize) -> bool,
    stop_early: bool,
    may_enter: impl Fn(usize) -> bool,
    seed: u64,
) -> Vec<(usize, usize)> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut came_from = vec![UNREACHED; ways.sites()];
    let mut waiting = BinaryHeap::from([Reverse((0u64, first))]);
    let mut ends = Vec::new();
    came_from[first] = first;
    while let Some(Reverse((cost, site))) = waiting.pop().filter(|_| !stop_early || ends.is_empty())
    {
        ends.extend(is_end(site).then_some(site));
        let leads_on =
            |next: usize| may_enter(next) && ways.may_pass(domains, site, [came_from[site], next]);
        let mut entered: Vec<(usize, usize)> =
            ways.exits(site).filter(|&next| leads_on(next)).map(|next| (site, next)).collect();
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
