//! Finds a few narrow places that together part two sites, so that closing all but one of them leaves a cut.
//!
//! A site's *depth* is the fewest narrow places on a walk to it from the inner site. Every walk from the outer site
//! then passes each depth at a narrow place. Closing one of those changes no lesser depth, so the others stay as they are.

use std::ops::RangeInclusive;

use super::{loops::is_narrow, path::UNREACHED};
use crate::Ways;

/// The fewest such places between `outer` and `inner` that leave so many `sites` on the outer side. Only the sites for
/// which `is_within` holds count.
pub(super) fn narrowest(
    ways: &Ways,
    [outer, inner]: [usize; 2],
    is_within: impl Fn(usize) -> bool,
    sites: RangeInclusive<usize>,
) -> Option<Vec<usize>> {
    let depths = depths(ways, inner, is_within);
    let mut is_outside = vec![false; ways.sites()];
    is_outside[outer] = true;
    let (mut pending, mut outside) = (vec![outer], 0);
    let mut narrowest: Option<Vec<usize>> = None;
    for depth in (1..=Some(depths[outer]).filter(|&depth| depth != UNREACHED)?).rev() {
        let (mut gate, mut shallower) = (Vec::new(), Vec::new());
        while let Some(site) = pending.pop() {
            outside += 1;
            for next in ways.exits(site).filter(|&next| depths[next] != UNREACHED) {
                let is_shallower = depths[next] < depth;
                if is_shallower && gate.last() != Some(&site) {
                    gate.push(site);
                }
                if !std::mem::replace(&mut is_outside[next], true) {
                    if is_shallower { shallower.push(next) } else { pending.push(next) }
                }
            }
        }
        let is_narrower = narrowest.as_ref().is_none_or(|best| gate.len() < best.len());
        if is_narrower && gate.len() > 1 && sites.contains(&(outside - gate.len())) {
            narrowest = Some(gate);
        }
        pending = shallower;
    }
    narrowest
}

/// By site.
fn depths(ways: &Ways, from: usize, is_within: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut depths = vec![UNREACHED; ways.sites()];
    depths[from] = 0;
    let (mut pending, mut deeper) = (vec![from], Vec::new());
    while !pending.is_empty() {
        while let Some(site) = pending.pop() {
            for next in ways.exits(site) {
                if depths[next] == UNREACHED && is_within(next) {
                    let is_narrow = is_narrow(ways, next);
                    depths[next] = depths[site] + u32::from(is_narrow);
                    if is_narrow { deeper.push(next) } else { pending.push(next) }
                }
            }
        }
        std::mem::swap(&mut pending, &mut deeper);
    }
    depths
}
