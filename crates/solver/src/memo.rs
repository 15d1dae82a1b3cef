//! Remembers the rank and supports of each domain met, since a level meets the same few again and
//! again.
//!
//! Invariant: a slot holds a domain and exactly what would be computed for it, so what is
//! remembered changes the speed and never the result. An untouched slot is all zeros, which is
//! right for the empty domain.

use std::sync::Arc;

use crate::{order::Ranker, support::Supports};

const MAX_BYTES: usize = 4 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Memo {
    /// Each slot is the domain, its rank, then its support across each relation.
    slots: Vec<u64>,
    shift: u32,
    relations: usize,
    scratch: Vec<u64>,
    source: Arc<(Supports, Ranker)>,
}

impl Memo {
    pub(crate) fn new(supports: Supports, ranker: Ranker, states: usize, relations: usize) -> Self {
        let slot_words = slot_words(crate::bits::words_for(states), relations);
        let slot_bits = (MAX_BYTES / 8 / slot_words).max(2).ilog2().min(states as u32 + 1);
        Self {
            slots: vec![0; slot_words << slot_bits],
            shift: 64 - slot_bits,
            relations,
            scratch: vec![0; supports.scratch_words()],
            source: Arc::new((supports, ranker)),
        }
    }

    pub(crate) fn relations(&self) -> usize {
        self.relations
    }

    /// The rank of `domain`, and its supports. Callers pass `relations` so it can be a constant.
    #[inline(always)]
    pub(crate) fn get(&mut self, domain: &[u64], relations: usize) -> (u8, &[u64]) {
        let words = domain.len();
        let length = slot_words(words, relations);
        let slot = &mut self.slots[(hash(domain) >> self.shift) as usize * length..][..length];
        if slot.iter().zip(domain).fold(0, |differs, (a, b)| differs | (a ^ b)) != 0 {
            fill(slot, domain, &self.source, &mut self.scratch);
        }
        (slot[words] as u8, &slot[words + 1..])
    }
}

#[inline(always)]
fn slot_words(words: usize, relations: usize) -> usize {
    words + 1 + words * relations
}

#[inline(always)]
fn hash(domain: &[u64]) -> u64 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    domain.iter().fold(0, |hash: u64, word| (hash.rotate_left(29) ^ word).wrapping_mul(GOLDEN))
}

#[cold]
#[inline(never)]
fn fill(slot: &mut [u64], domain: &[u64], source: &(Supports, Ranker), scratch: &mut [u64]) {
    let ((supports, ranker), words) = (source, domain.len());
    slot[..words].copy_from_slice(domain);
    slot[words] = ranker.rank(domain).into();
    supports.compute(domain, scratch, &mut slot[words + 1..]);
}
