//! Shannon entropy from the *sums* of a set of states: of `w` in the low half, and of `w log2(1/p)` above.
//!
//! Invariant: one at a time or eight at once, it takes the same steps, and so gives the same bits.

use fearless_simd::{f32x8, i32x8, prelude::*};

/// Weights are scaled to sum to this, so that a sum of `w log2(1/p)` fits 32 bits too.
const TOTAL_WEIGHT: f64 = (1u32 << 27) as f64;
/// `log2(1 + x)` is about `x (a - b x)`. That is right to 0.008, and so to a rank for all but the smallest rulesets.
const LOG_FIT: [f32; 2] = [1.3466, 0.3466];
const FRACTION: i32 = 0x7F_FFFF;
const ONE: i32 = 0x3F80_0000;

/// What a state that has this `share` of all weight adds to the sums.
pub(crate) fn terms(share: f64) -> u64 {
    let scaled = (share * TOTAL_WEIGHT).ceil();
    let surprise = if scaled > 0.0 { scaled * libm::log2(TOTAL_WEIGHT / scaled) } else { 0.0 };
    scaled as u64 | (surprise as u64) << 32
}

#[inline(always)]
pub(crate) fn in_bits(sums: u64) -> f32 {
    let weight = (sums as u32).max(1) as f32;
    let surprise = (sums >> 32) as u32 as f32;
    let share = (weight / TOTAL_WEIGHT as f32).to_bits() as i32;
    let fraction = f32::from_bits((share & FRACTION | ONE) as u32) - 1.0;
    let log = ((share >> 23) - 127) as f32 + fraction * (LOG_FIT[0] - fraction * LOG_FIT[1]);
    log + surprise / weight
}

/// As [`in_bits`], from the low and the high halves of eight sums, which must fit 31 bits.
#[inline(always)]
pub(crate) fn of_eight<S: Simd>(weights: i32x8<S>, surprises: i32x8<S>) -> f32x8<S> {
    let weight: f32x8<S> = weights.max(1).to_float();
    let surprise: f32x8<S> = surprises.to_float();
    let share: i32x8<S> = (weight * TOTAL_WEIGHT.recip() as f32).bitcast();
    let fraction = (share & FRACTION | ONE).bitcast::<f32x8<S>>() - 1.0;
    let exponent: f32x8<S> = ((share >> 23) - 127).to_float();
    let log =
        exponent + fraction * (f32x8::splat(weights.simd, LOG_FIT[0]) - fraction * LOG_FIT[1]);
    log + surprise / weight
}
