//! What is known of the one-word domains met lately, since a level meets the same few again and
//! again. Overlapping patterns' wider domains repeat too seldom for this to pay.
//!
//! Invariant: a slot holds exactly what would be computed for its domain, so what is remembered
//! changes the speed and never the result.

#![allow(unsafe_code)]

use crate::{
    order::DECIDED,
    unchecked::{at, at_mut},
};

const MOST_SLOTS: usize = 1 << 12;
/// A solver that makes one small level should not pay for clearing a large table.
const FIRST_SLOTS: usize = 1 << 6;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Slot {
    pub(crate) domain: u64,
    pub(crate) supports: [u64; 6],
    pub(crate) rank: u8,
}

const EMPTY: Slot = Slot { domain: 0, supports: [0; 6], rank: DECIDED };

#[derive(Debug)]
pub(crate) struct Memo {
    /// A power of two of them, with room for the most, so that growing allocates nothing.
    slots: Vec<Slot>,
    misses: usize,
}

impl Memo {
    pub(crate) fn new() -> Self {
        let mut slots = Vec::with_capacity(MOST_SLOTS);
        slots.resize(FIRST_SLOTS, EMPTY);
        Self { slots, misses: 0 }
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, domain: u64, compute: impl FnOnce() -> Slot) -> &Slot {
        let hash = domain.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - MOST_SLOTS.ilog2());
        let index = hash as usize & (self.slots.len() - 1);
        // SAFETY: the mask keeps the index below the length, which is a power of two.
        if unsafe { at(&self.slots, index) }.domain != domain {
            std::hint::cold_path();
            self.slots[index] = compute();
            self.misses += 1;
            if self.misses == self.slots.len() {
                self.grow();
            }
        }
        // SAFETY: as above, and the table never shrinks.
        unsafe { at_mut(&mut self.slots, index) }
    }

    /// A slot is still right for its domain where the hash no longer points to it.
    #[cold]
    fn grow(&mut self) {
        self.slots.resize(MOST_SLOTS.min(4 * self.slots.len()), EMPTY);
    }
}

impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::new()
    }
}
