//! The supports of the wide domains met lately. With pairs that were learned from a map, the same ones come again and
//! again, and each would be read from rows all over a table that the cache cannot hold.
//!
//! Invariant: a slot holds exactly what would be computed for its domain, so what is remembered changes the speed
//! and never the result.

use super::{Row, lines::Lines};

const SLOTS: usize = 1 << 10;
/// With fewer words, the table of bytes stays in the cache.
pub(crate) const LEAST_RECALLED_WORDS: usize = 3;

#[derive(Debug)]
pub(crate) struct Recent {
    words: usize,
    /// By slot: a domain, and then its four supports. No domain that is looked up is empty.
    slots: Lines,
}

impl Recent {
    pub(crate) fn new(words: usize) -> Self {
        let slots = if words < LEAST_RECALLED_WORDS { 0 } else { SLOTS };
        Self { words, slots: Lines::zeroed(slots * 5 * words) }
    }

    #[inline(always)]
    pub(crate) fn get<const W: usize>(
        &mut self,
        domain: &[u64],
        compute: impl FnOnce() -> Row<W>,
    ) -> &Row<W> {
        let domain: [u64; W] = std::array::from_fn(|word| domain[word]);
        let mix = |hash: u64, word: &u64| {
            (hash.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let slot = domain.iter().fold(0, mix) >> (64 - SLOTS.ilog2());
        let slots = self.slots.as_chunks_mut::<W>().0.as_chunks_mut::<5>().0;
        let [known, supports @ ..] = &mut slots[slot as usize];
        if (0..W).fold(0, |differs, word| differs | known[word] ^ domain[word]) != 0 {
            *known = domain;
            *supports = compute();
        }
        supports
    }
}

impl Clone for Recent {
    fn clone(&self) -> Self {
        Self::new(self.words)
    }
}
