//! Rooms that are dead ends: the leaves of the tree of biconnected components, by Hopcroft and Tarjan's search.

use crate::Ways;

/// A larger leaf is a part of the level, and no room.
const MOST_SITES: usize = 150;

/// By site: whether it is in a small part with one way in, through which no way leads to any other.
pub(super) fn find(ways: &Ways) -> Vec<bool> {
    // By site: when it was reached, from 1, the earliest that can be reached from below it, and how many components it is in.
    let mut times = vec![[0u32; 2]; ways.sites()];
    let mut memberships = vec![0u8; ways.sites()];
    let mut components: Vec<Vec<usize>> = Vec::new();
    let mut clock = 0;
    let mut waiting = Vec::new();
    for root in (0..ways.sites()).filter(|&site| ways.may_walk(site)) {
        let mut stack =
            Vec::from_iter((times[root][0] == 0).then(|| (root, root, ways.exits(root))));
        while let Some((site, parent, exits)) = stack.last_mut() {
            let (site, parent) = (*site, *parent);
            if times[site][0] == 0 {
                clock += 1;
                times[site] = [clock; 2];
                waiting.push(site);
            }
            match exits.next() {
                Some(next) if times[next][0] == 0 => stack.push((next, site, ways.exits(next))),
                Some(next) => times[site][1] = times[site][1].min(times[next][0]),
                None => {
                    stack.pop();
                    times[parent][1] = times[parent][1].min(times[site][1]);
                    if site != parent && times[site][1] >= times[parent][0] {
                        let first = waiting.iter().rposition(|&other| other == site).unwrap_or(0);
                        let component: Vec<usize> =
                            waiting.drain(first..).chain([parent]).collect();
                        component.iter().for_each(|&site| {
                            memberships[site] = memberships[site].saturating_add(1)
                        });
                        components.push(component);
                    }
                }
            }
        }
    }
    let mut is_in_pocket = vec![false; ways.sites()];
    let is_leaf = |sites: &&Vec<usize>| {
        sites.len() <= MOST_SITES
            && sites.iter().filter(|&&site| memberships[site] > 1).count() == 1
    };
    for &site in components.iter().filter(is_leaf).flatten() {
        is_in_pocket[site] = memberships[site] == 1;
    }
    is_in_pocket
}
