//! Supports looked up a byte of the domain at a time, for four relations at once.

use fearless_simd::{prelude::*, u64x4};

use super::{Row, lines::Lines};
use crate::{Relation, Ruleset, State, bits};

/// In a rework most domains are nearly decided. With many words, such a one is read a state at a time.
const LEAST_SPARSE_WORDS: usize = 4;
const SPARSE_STATES_A_WORD: usize = 2;

#[derive(Debug)]
pub(crate) struct ByteTable {
    /// By byte of the domain, its value, relation and word.
    rows: Lines,
}

impl ByteTable {
    /// For the four relations from the `first` on.
    pub(crate) fn new(rules: &Ruleset, first: usize) -> Self {
        let words = bits::words_for(rules.states());
        let bytes = rules.states().div_ceil(8);
        let row = 4 * words;
        let mut rows = Lines::zeroed(bytes * 256 * row);
        let mut support = vec![0; row];
        for (byte, table) in rows.chunks_mut(256 * row).enumerate() {
            for (bit, state) in (byte * 8..rules.states()).take(8).enumerate() {
                support.fill(0);
                for (relation, set) in support.chunks_mut(words).enumerate() {
                    let allowed =
                        rules.allowed(state as State, Relation::from_index(first + relation));
                    allowed.iter().for_each(|&next| bits::insert(set, next));
                }
                // A value with this as its top bit adds this state to a value already filled in.
                let (below, above) = table.as_chunks_mut::<4>().0.split_at_mut(words << bit);
                let with_state =
                    |(with, (without, added)): (&mut [u64; 4], (&[u64; 4], &[u64; 4]))| {
                        *with = std::array::from_fn(|word| without[word] | added[word]);
                    };
                match support.as_chunks::<4>().0 {
                    // On its own, the commonest width keeps `added` in registers.
                    &[added] => above
                        .iter_mut()
                        .zip(below.iter().map(|without| (without, &added)))
                        .for_each(with_state),
                    added => above
                        .iter_mut()
                        .zip(below.iter().zip(added.iter().cycle()))
                        .for_each(with_state),
                }
            }
        }
        Self { rows }
    }

    /// The table for domains of `W` words, by byte and value.
    #[inline(always)]
    pub(crate) fn view<const W: usize>(&self) -> ByteView<'_, W> {
        let sets = self.rows.as_chunks::<W>().0;
        ByteView(sets.as_chunks::<4>().0.as_chunks::<256>().0)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ByteView<'a, const W: usize>(&'a [[Row<W>; 256]]);

impl<'a, const W: usize> ByteView<'a, W> {
    #[inline(always)]
    pub(crate) fn of_state(self, state: State) -> &'a Row<W> {
        &self.0[state as usize / 8][1 << (state % 8)]
    }

    #[inline(always)]
    pub(crate) fn of_domain(self, domain: &[u64], simd: impl Simd) -> Row<W> {
        // Without explicit vectors, the compiler keeps the sums in scalar registers and spills them.
        let mut sums = [u64x4::splat(simd, 0); W];
        if W >= LEAST_SPARSE_WORDS && bits::count(domain) <= SPARSE_STATES_A_WORD * W {
            let mut states: [u64; W] = std::array::from_fn(|word| domain[word]);
            bits::drain(
                &mut states,
                #[inline(always)]
                |state| add(&mut sums, self.of_state(state)),
            );
        } else {
            for (byte, table) in self.0.iter().enumerate().take(8 * W) {
                add(&mut sums, &table[bits::byte(domain, byte)]);
            }
        }
        let mut supports = [[0; W]; 4];
        for (sum, words) in sums.iter().zip(supports.as_flattened_mut().as_chunks_mut::<4>().0) {
            sum.store_array(words);
        }
        supports
    }
}

#[inline(always)]
fn add<const W: usize, S: Simd>(sums: &mut [u64x4<S>; W], row: &Row<W>) {
    for (sum, words) in sums.iter_mut().zip(row.as_flattened().as_chunks::<4>().0) {
        *sum |= u64x4::load_array_ref(sum.simd, words);
    }
}
