//! The supports of the wide domains met lately. With rules that were learned from a map, the same ones come again and
//! again, and each would be read from rows all over a table that the cache cannot hold.
//!
//! Invariant: a slot holds exactly what would be computed for its key, so what is remembered changes the speed
//! and never the result.

use super::lines::Lines;

const SLOTS: usize = 1 << 10;
/// Very wide domains get fewer slots.
const MOST_WORDS: usize = 1 << 18;
/// With fewer words, the table of bytes stays in the cache.
pub(crate) const LEAST_RECALLED_WORDS: usize = 3;
/// The supports of fewer states are read sooner than they are looked up.
pub(super) const LEAST_RECALLED_STATES: usize = 32;

#[derive(Debug)]
pub(crate) struct Recent {
    slot_words: usize,
    /// A power of two.
    slots: usize,
    /// By slot: a key, and then its supports. No key that is looked up is empty.
    words: Lines,
}

impl Recent {
    pub(crate) fn new(slot_words: usize) -> Self {
        let slots = 1 << (MOST_WORDS / slot_words.max(1)).clamp(1, SLOTS).ilog2();
        Self { slot_words, slots, words: Lines::zeroed(slots * slot_words) }
    }

    /// The `length` words for a `key` of sets of one width. Together they must fill a slot.
    #[inline(always)]
    pub(crate) fn get<const SETS: usize>(
        &mut self,
        key: [&[u64]; SETS],
        length: usize,
        compute: impl FnOnce(&mut [u64]),
    ) -> &[u64] {
        let width = key[0].len();
        let mut hash = 0u64;
        for word in 0..width {
            let mixed = key.iter().fold(hash, |mixed, set| mixed.rotate_left(23) ^ set[word]);
            hash = mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
        let slot = (hash >> (64 - SLOTS.ilog2())) as usize & (self.slots - 1);
        let slot_words = SETS * width + length;
        debug_assert_eq!(slot_words, self.slot_words);
        let (known, supports) =
            self.words[slot * slot_words..][..slot_words].split_at_mut(SETS * width);
        let mut differs = 0;
        for set in 0..SETS {
            let pairs = known[set * width..][..width].iter().zip(key[set]);
            differs |= pairs.fold(0, |differs, (known, word)| differs | known ^ word);
        }
        if differs != 0 {
            (0..SETS).for_each(|set| known[set * width..][..width].copy_from_slice(key[set]));
            compute(supports);
        }
        supports
    }
}

impl Clone for Recent {
    fn clone(&self) -> Self {
        Self::new(self.slot_words)
    }
}
