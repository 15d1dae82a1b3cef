//! How urgent an undecided cell is, as a rank that depends on its domain alone.
//!
//! Ranks use only integers, IEEE arithmetic and `libm`, so they are the same on every platform.

use crate::bits;

/// The rank of a cell with one state left. Undecided cells rank below it, the most urgent at 0.
pub(crate) const DECIDED: u8 = u8::MAX;

/// Which undecided cell is observed next.
///
/// Entropies are compared in 255 steps. Among equals, the cell that has waited longest goes first,
/// which keeps the decided region compact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// [`Order::Entropy`], until the recovery finds that a sweep would do better.
    #[default]
    Auto,
    /// The lowest Shannon entropy of the remaining states' weights.
    Entropy,
    /// The lowest `-Σ|1/N - p|`: Bailly and Levieux's entropy without a logarithm.
    Deviation,
    /// The fewest remaining states.
    Fewest,
    /// The lowest cell number: on a grid, row by row.
    Scanline,
    /// The original WFC's: the lowest exact entropy, and among equals one at random. It scans every
    /// cell for each choice, and so is for reproducing results that depend on it.
    Original,
    /// The highest cell number: on a grid, from the bottom row up, so that in a side view what stands
    /// on a cell is drawn after it.
    BottomUp,
}

/// With more states a cell is filed by an estimate, and ranked only if that brings it to the front.
const MOST_RANKED_AT_ONCE: usize = 192;

/// Weights are scaled to sum to this, so that a sum of `w log2(1/p)` fits 32 bits too.
const TOTAL_WEIGHT: f64 = (1u32 << 27) as f64;

#[derive(Debug)]
pub(crate) struct Ranker {
    order: Order,
    weights: Vec<f64>,
    /// By byte of a domain and its value: the sum of `w` in the low half, of `w log2(1/p)` above.
    sums: Vec<[u64; 256]>,
    ranks_a_bit: f32,
    /// By the number of states in a wide domain: a rank that it cannot be below.
    floors: Vec<u8>,
}

impl Ranker {
    pub(crate) fn new(order: Order, weights: &[f64]) -> Self {
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let terms = |weight: &f64| {
            let scaled = (weight / total * TOTAL_WEIGHT).ceil();
            let surprise =
                if scaled > 0.0 { scaled * libm::log2(TOTAL_WEIGHT / scaled) } else { 0.0 };
            scaled as u64 | (surprise as u64) << 32
        };
        let mut sums = vec![[0; 256]; weights.len().div_ceil(8)];
        // A tile's orientations weigh the same, and share a logarithm.
        let runs = weights.chunk_by(|a, b| a == b);
        for (state, terms) in
            runs.flat_map(|run| std::iter::repeat_n(terms(&run[0]), run.len())).enumerate()
        {
            let (below, above) = sums[state / 8].split_at_mut(1 << (state % 8));
            above.iter_mut().zip(below).for_each(|(with, without)| *with = *without + terms);
        }
        let mut ranker = Self {
            order,
            floors: Vec::new(),
            weights: weights.to_vec(),
            sums,
            ranks_a_bit: f32::from(DECIDED - 1) / libm::log2f(weights.len().max(2) as f32),
        };
        if weights.len() > MOST_RANKED_AT_ONCE
            && matches!(order, Order::Auto | Order::Entropy | Order::Original)
        {
            ranker.floors = ranker.floors();
        }
        ranker
    }

    /// Of all sets of one size, a few of the heaviest states with the lightest others have the least entropy.
    fn floors(&self) -> Vec<u8> {
        let states = self.weights.len();
        let mut terms: Vec<u64> =
            (0..states).map(|state| self.sums[state / 8][1 << (state % 8)]).collect();
        terms.sort_unstable_by_key(|&terms| terms as u32);
        let mut floors = vec![DECIDED; states + 1];
        for heavy in (0..=states.ilog2()).map(|power| 1 << power) {
            let (light, heaviest) = terms.split_at(states - heavy);
            let mut sums: u64 = heaviest.iter().sum();
            for (floor, terms) in floors[heavy + 1..].iter_mut().zip(light) {
                sums += terms;
                *floor =
                    ((entropy_bits(sums) * self.ranks_a_bit) as u8).min(DECIDED - 1).min(*floor);
            }
        }
        floors
    }

    /// Whether [`Ranker::estimate`] can differ from the rank.
    #[inline(always)]
    pub(crate) fn estimates(&self) -> bool {
        !self.floors.is_empty()
    }

    /// The rank or, if that takes long to find, a lower one.
    #[inline(always)]
    pub(crate) fn estimate(&self, domain: &[u64]) -> u8 {
        self.floors.get(bits::count(domain)).copied().unwrap_or_else(|| self.rank(domain))
    }

    #[inline(always)]
    pub(crate) fn rank(&self, domain: &[u64]) -> u8 {
        let count = bits::count(domain);
        let rank = match self.order {
            Order::Auto | Order::Entropy | Order::Original => {
                (self.shannon_bits(domain) * self.ranks_a_bit) as u8
            }
            Order::Deviation => {
                ((1.0 - self.deviation(domain) / 2.0) * f64::from(DECIDED - 1)) as u8
            }
            Order::Fewest => rank_by_count(count),
            Order::Scanline | Order::BottomUp => 0,
        };
        std::hint::select_unpredictable(count > 1, rank.min(DECIDED - 1), DECIDED)
    }

    #[inline(always)]
    fn shannon_bits(&self, domain: &[u64]) -> f32 {
        let mut sums = 0;
        for (byte, table) in self.sums.iter().enumerate().take(8 * domain.len()) {
            sums += table[bits::byte(domain, byte)];
        }
        entropy_bits(sums)
    }

    #[inline(never)]
    fn deviation(&self, domain: &[u64]) -> f64 {
        let weights = || bits::iter(domain).map(|state| self.weights[state as usize]);
        let total = weights().sum::<f64>();
        let even = 1.0 / bits::count(domain) as f64;
        if total > 0.0 { weights().map(|weight| (even - weight / total).abs()).sum() } else { 0.0 }
    }
}

#[inline(always)]
fn entropy_bits(sums: u64) -> f32 {
    let weight = (sums as u32).max(1) as f32;
    let surprise = (sums >> 32) as u32 as f32;
    rough_log2(weight / TOTAL_WEIGHT as f32) + surprise / weight
}

/// Right to 0.008, which is within a rank for all but the smallest rulesets.
#[inline(always)]
fn rough_log2(x: f32) -> f32 {
    let exponent = (x.to_bits() >> 23) as i32 - 127;
    let fraction = f32::from_bits(x.to_bits() & 0x7F_FFFF | 0x3F80_0000) - 1.0;
    exponent as f32 + fraction * (1.3466 - 0.3466 * fraction)
}

/// Exact up to 128 states, where the difference matters, and by square root above.
fn rank_by_count(count: usize) -> u8 {
    let rank = count.min(128) + count.saturating_sub(128).isqrt();
    rank.min(usize::from(DECIDED - 1)) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entropies_match_their_formulas() {
        let ranker = Ranker::new(Order::Entropy, &[1.0, 1.0, 6.0]);
        assert!((ranker.shannon_bits(&[0b011]) - 1.0).abs() < 0.01);
        assert!((ranker.shannon_bits(&[0b101]) - 0.5917).abs() < 0.01);
        // |1/3 - 1/8| twice, and |1/3 - 6/8|.
        assert!((ranker.deviation(&[0b111]) - 5.0 / 6.0).abs() < 1e-12);
    }

    #[test]
    fn the_orders_disagree_where_their_formulas_do() {
        let rank = |order, domain| Ranker::new(order, &[1.0, 1.0, 2.0]).rank(&[domain]);
        assert!(rank(Order::Entropy, 0b011) < rank(Order::Entropy, 0b111));
        assert!(rank(Order::Fewest, 0b011) < rank(Order::Fewest, 0b111));
        assert!(rank(Order::Deviation, 0b011) > rank(Order::Deviation, 0b111));
        assert_eq!(rank(Order::Deviation, 0b100), DECIDED);
    }
}
