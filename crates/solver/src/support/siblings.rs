//! Supports found from the states that a domain has lost, for four relations at once, without a branch.
//!
//! A state's *siblings* across a relation are those that allow the same neighbours there. With overlapping
//! patterns and with sockets, no other state allows any of them. So those neighbours lose their support
//! exactly when the last sibling goes.

use fearless_simd::{prelude::*, u64x4};

use super::{
    Row,
    lines::Lines,
    recent::{LEAST_RECALLED_STATES, Recent},
};
use crate::{Relation, Ruleset, State, bits};

/// By word, then relation: a vector holds one word of four sets, so no lane ever needs another.
type Sets<const W: usize> = [[u64; 4]; W];

#[derive(Debug)]
pub(crate) struct SiblingTable {
    /// For each state, its siblings and then what they allow. Last come all states, and all that they allow.
    sets: Lines,
}

impl SiblingTable {
    /// For the four relations from the `first` on, whose faces must be exclusive.
    pub(crate) fn new(rules: &Ruleset, first: usize) -> Self {
        let words = bits::words_for(rules.states());
        let mut sets = Lines::zeroed((rules.states() + 1) * 8 * words);
        let (by_state, of_all) = sets.split_at_mut(rules.states() * 8 * words);
        for lane in 0..4 {
            let relation = Relation::from_index(first + lane);
            let insert = |sets: &mut [u64], half: usize, state: State| {
                sets[(half * words + state as usize / 64) * 4 + lane] |= 1 << (state % 64);
            };
            for (state, sets) in (0..).zip(by_state.chunks_mut(8 * words)) {
                let allowed = rules.allowed(state, relation);
                let siblings =
                    allowed.first().map(|&next| rules.allowed(next, relation.reversed()));
                siblings.into_iter().flatten().for_each(|&sibling| insert(sets, 0, sibling));
                allowed.iter().for_each(|&next| insert(sets, 1, next));
                insert(of_all, 0, state);
                (4 * words + lane..8 * words).step_by(4).for_each(|at| of_all[at] |= sets[at]);
            }
        }
        Self { sets }
    }

    /// What [`SiblingView::of_domain`] needs for domains of so many `words`.
    pub(crate) fn recent(words: usize) -> Recent {
        Recent::new(6 * words)
    }

    /// The table for domains of `W` words.
    #[inline(always)]
    pub(crate) fn view<const W: usize>(&self) -> SiblingView<'_, W> {
        let sets = self.sets.as_chunks::<4>().0.as_chunks::<W>().0.as_chunks::<2>().0;
        let (of_all, by_state) = sets.split_last().expect("it has the sets of all states");
        SiblingView { by_state, of_all }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SiblingView<'a, const W: usize> {
    by_state: &'a [[Sets<W>; 2]],
    of_all: &'a [Sets<W>; 2],
}

impl<const W: usize> SiblingView<'_, W> {
    /// What the neighbours of `domain` may keep. If `before` is given, they must already fit that
    /// earlier, wider domain.
    #[inline(always)]
    pub(crate) fn of_domain<S: Simd>(
        self,
        domain: &[u64],
        before: Option<&[u64]>,
        recent: &mut Recent,
        simd: S,
    ) -> Row<W> {
        let left: [u64; W] = std::array::from_fn(|word| domain[word]);
        let lost: [u64; W] = match before {
            Some(before) => std::array::from_fn(|word| before[word] & !left[word]),
            None => std::array::from_fn(|word| self.of_all[0][word][0] & !left[word]),
        };
        // A state that is lost has twice as much to read as one that is left.
        let [losses, remains] = [2 * bits::count(&lost), bits::count(&left)];
        let lost = (losses < remains).then_some(lost);
        if losses.min(remains) < LEAST_RECALLED_STATES {
            return self.read(left, lost, simd);
        }
        let supports = recent.get(
            [&left, &lost.unwrap_or([0; W])],
            4 * W,
            #[inline(always)]
            |slot| slot.copy_from_slice(self.read(left, lost, simd).as_flattened()),
        );
        std::array::from_fn(|side| std::array::from_fn(|word| supports[side * W + word]))
    }

    /// From the states that are `lost`, if they are given, and otherwise from those that are `left`.
    #[inline(always)]
    fn read<S: Simd>(self, mut left: [u64; W], lost: Option<[u64; W]>, simd: S) -> Row<W> {
        let load = |words: &[u64; 4]| u64x4::load_array_ref(simd, words);
        let none = u64x4::splat(simd, 0);
        let [_, anywhere] = self.of_all;
        let mut sums = [none; W];
        if let Some(mut lost) = lost {
            bits::drain(
                &mut lost,
                #[inline(always)]
                |state| {
                    let [siblings, allowed] = &self.by_state[state as usize];
                    let mut survivors = none;
                    for word in 0..W {
                        survivors |= load(&siblings[word]) & u64x4::splat(simd, left[word]);
                    }
                    let is_last = survivors.simd_eq(none).select(!none, none);
                    for word in 0..W {
                        sums[word] |= load(&allowed[word]) & is_last;
                    }
                },
            );
            for word in 0..W {
                sums[word] ^= load(&anywhere[word]);
            }
        } else {
            bits::drain(
                &mut left,
                #[inline(always)]
                |state| {
                    let [_, allowed] = &self.by_state[state as usize];
                    for word in 0..W {
                        sums[word] |= load(&allowed[word]);
                    }
                },
            );
        }
        transposed(sums, none)
    }
}

#[inline(always)]
fn transposed<const W: usize, S: Simd>(by_word: [u64x4<S>; W], none: u64x4<S>) -> Row<W> {
    let mut row = [[0; W]; 4];
    for first in (0..W).step_by(4) {
        let word = |word: usize| by_word.get(first + word).copied().unwrap_or(none);
        let (even_low, even_high) = word(0).interleave(word(2));
        let (odd_low, odd_high) = word(1).interleave(word(3));
        let low = even_low.interleave(odd_low);
        let high = even_high.interleave(odd_high);
        let length = (W - first).min(4);
        for (set, words) in row.iter_mut().zip([low.0, low.1, high.0, high.1]) {
            set[first..][..length].copy_from_slice(&words.as_slice()[..length]);
        }
    }
    row
}
