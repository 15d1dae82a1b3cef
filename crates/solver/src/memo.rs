//! What is known of the one-word domains met lately, since a level meets the same few again and
//! again. Wider domains repeat too seldom for this to pay.
//!
//! Invariant: a slot holds exactly what would be computed for its domain, so what is remembered
//! changes the speed and never the result.

use crate::{order::DECIDED, support::Row};

const SLOT_BITS: u32 = 12;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Slot {
    pub(crate) domain: u64,
    pub(crate) supports: Row<1>,
    pub(crate) rank: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct Memo(Box<[Slot; 1 << SLOT_BITS]>);

impl Memo {
    pub(crate) fn new() -> Self {
        let empty = Slot { domain: 0, supports: [[0]; 4], rank: DECIDED };
        Self(vec![empty; 1 << SLOT_BITS].try_into().expect("the length is that of the array"))
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, domain: u64, compute: impl FnOnce() -> Slot) -> &Slot {
        let slot =
            &mut self.0[(domain.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize];
        if slot.domain != domain {
            std::hint::cold_path();
            *slot = compute();
        }
        slot
    }
}
