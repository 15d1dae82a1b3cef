//! Bateni, Karth and Smith's context-sensitive draws: a tile weighs as often as the samples have it among
//! the same decided neighbours, or as usual if they never have those neighbours.

use rustc_hash::FxHashMap;
use wavesmith_solver::{State, constraint::Domains};

use crate::{
    atlas::Atlas,
    kinds::{FIRST_KIND, Kinds, Window},
    links::{Links, MAX_SIDES},
};

#[derive(Debug)]
pub(crate) struct Contexts {
    /// By the sum of the terms of a kind and of any of its neighbours.
    counts: FxHashMap<u64, f32>,
}

/// The side that stands for the cell itself.
const OWN: usize = MAX_SIDES;

impl Contexts {
    pub(crate) fn new(atlases: &[Atlas]) -> Self {
        let mut whole: FxHashMap<[Window; OWN + 1], f32> = FxHashMap::default();
        for atlas @ Atlas { links, .. } in atlases {
            for cell in (0..links.outside()).filter(|&cell| atlas.kind(cell) >= FIRST_KIND) {
                let kinds = std::array::from_fn(|side| {
                    atlas.kind(if side < OWN { links.step(cell, side) } else { cell })
                });
                *whole.entry(kinds).or_default() += 1.0;
            }
        }
        let mut counts = FxHashMap::default();
        let mut sums = Vec::new();
        for (kinds, count) in whole {
            sums.clear();
            sums.push(term(OWN, kinds[OWN]));
            for side in (0..MAX_SIDES).filter(|&side| kinds[side] >= FIRST_KIND) {
                for place in 0..sums.len() {
                    sums.push(sums[place].wrapping_add(term(side, kinds[side])));
                }
            }
            sums.iter().for_each(|&sum| *counts.entry(sum).or_default() += count);
        }
        Self { counts }
    }

    /// Scales the `weights` of the `states` that `cell` may take.
    pub(crate) fn steer(
        &self,
        kinds: &Kinds,
        links: &Links,
        wave: &Domains,
        cell: usize,
        states: &[State],
        weights: &mut [f64],
    ) {
        let decided = |side: usize| {
            let next =
                Some(links.step(cell as u32, side)).filter(|&next| next != links.outside())?;
            Some(term(side, kinds.of(wave.decided(next as usize)?)))
        };
        let context = (0..links.sides()).filter_map(decided).fold(0, u64::wrapping_add);
        let count = |context: u64, state: State| {
            self.counts.get(&context.wrapping_add(term(OWN, kinds.of(state))))
        };
        for (&state, weight) in states.iter().zip(weights) {
            // If no state was ever seen in this context, all shrink alike, and so keep their usual odds.
            *weight *= count(context, state)
                .zip(count(0, state))
                .map_or(1e-12, |(here, anywhere)| f64::from(here / anywhere));
        }
    }
}

#[inline]
fn term(side: usize, kind: Window) -> u64 {
    let mixed = (u64::from(kind) << 3 | side as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}
