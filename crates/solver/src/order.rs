//! How urgent an undecided cell is, as a rank that depends on its domain alone.
//!
//! Ranks use only integers, IEEE arithmetic and `libm`, so they are the same on every platform.

use std::hint::select_unpredictable;

use fearless_simd::{i32x8, prelude::*};

use crate::{bits, entropy};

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
pub(crate) const MOST_RANKED_AT_ONCE: usize = 192;
const MOST_TABULATED_WORDS: usize = 16;

/// How many domains are ranked together, at most.
pub(crate) const BATCH: usize = 64;

#[derive(Debug)]
pub(crate) struct Ranker {
    order: Order,
    weights: Vec<f64>,
    /// By byte of a domain and its value: the [sums](entropy) of those states. Bytes come in fours.
    sums: Vec<[u64; 256]>,
    /// The same by state, if cells are filed by an estimate.
    terms: Vec<u64>,
    ranks_a_bit: f32,
    /// By the number of states in a wide domain: a rank that it cannot be below.
    floors: Vec<u8>,
}

impl Ranker {
    pub(crate) fn new(order: Order, weights: &[f64]) -> Self {
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let terms = |weight: &f64| entropy::terms(weight / total);
        let mut sums = vec![[0; 256]; weights.len().div_ceil(32) * 4];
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
            terms: Vec::new(),
            sums,
            ranks_a_bit: f32::from(DECIDED - 1) / libm::log2f(weights.len().max(2) as f32),
        };
        if weights.len() > MOST_RANKED_AT_ONCE && ranker.is_by_entropy() {
            let terms = |state: usize| ranker.sums[state / 8][1 << (state % 8)];
            ranker.terms = (0..weights.len()).map(terms).collect();
            ranker.floors = ranker.floors();
        }
        ranker
    }

    #[inline(always)]
    fn is_by_entropy(&self) -> bool {
        matches!(self.order, Order::Auto | Order::Entropy | Order::Original)
    }

    /// Of all sets of one size, a few of the heaviest states with the lightest others have the least entropy.
    fn floors(&self) -> Vec<u8> {
        let states = self.weights.len();
        let mut terms = self.terms.clone();
        terms.sort_unstable_by_key(|&terms| terms as u32);
        let mut floors = vec![DECIDED; states + 1];
        for heavy in (0..=states.ilog2()).map(|power| 1 << power) {
            let (light, heaviest) = terms.split_at(states - heavy);
            let mut sums: u64 = heaviest.iter().sum();
            for (floor, terms) in floors[heavy + 1..].iter_mut().zip(light) {
                sums += terms;
                *floor = ((entropy::in_bits(sums) * self.ranks_a_bit) as u8)
                    .min(DECIDED - 1)
                    .min(*floor);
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
        // A closure might not be inlined, and would then lack the vector instructions.
        match self.floors.get(bits::count(domain)) {
            Some(&floor) => floor,
            None => self.rank(domain),
        }
    }

    /// Whether [`Ranker::rank_batch`] may stand in for [`Ranker::estimate`].
    #[inline(always)]
    pub(crate) fn ranks_batches(&self) -> bool {
        self.is_by_entropy() && !self.estimates()
    }

    /// The ranks by entropy of up to [`BATCH`] domains. One alone is a long chain of steps that wait for each other.
    #[inline(always)]
    pub(crate) fn rank_batch<'a, S: Simd>(
        &self,
        domains: impl ExactSizeIterator<Item = &'a [u64]>,
        simd: S,
    ) -> [i32; BATCH] {
        let vectors = domains.len().div_ceil(8);
        let mut weights = [0; BATCH];
        let mut surprises = [0; BATCH];
        let mut ranks = [0; BATCH];
        for (place, domain) in domains.enumerate().take(BATCH) {
            let sums = self.sums_of(domain);
            weights[place] = sums as i32;
            surprises[place] = (sums >> 32) as i32;
            ranks[place] = select_unpredictable(bits::count(domain) > 1, 0, DECIDED.into());
        }
        for (vector, ranks) in ranks.as_chunks_mut::<8>().0.iter_mut().enumerate().take(vectors) {
            let weights = i32x8::from_slice(simd, &weights[8 * vector..][..8]);
            let surprises = i32x8::from_slice(simd, &surprises[8 * vector..][..8]);
            let found: i32x8<S> =
                (entropy::of_eight(weights, surprises) * self.ranks_a_bit).to_int();
            found
                .min(i32::from(DECIDED - 1))
                .max(i32x8::load_array_ref(simd, ranks))
                .store_array(ranks);
        }
        ranks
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
        select_unpredictable(count > 1, rank.min(DECIDED - 1), DECIDED)
    }

    #[inline(always)]
    fn shannon_bits(&self, domain: &[u64]) -> f32 {
        // The tables of a very wide domain outgrow the cache.
        if domain.len() > MOST_TABULATED_WORDS && bits::count(domain) < 16 * domain.len() {
            let mut sums = 0;
            bits::for_each(
                domain,
                #[inline(always)]
                |state| sums += self.terms[state as usize],
            );
            return entropy::in_bits(sums);
        }
        entropy::in_bits(self.sums_of(domain))
    }

    #[inline(always)]
    fn sums_of(&self, domain: &[u64]) -> u64 {
        let mut sums = 0;
        for (half, tables) in self.sums.as_chunks::<4>().0.iter().enumerate().take(2 * domain.len())
        {
            for (byte, table) in tables.iter().enumerate() {
                sums += table[bits::byte(domain, 4 * half + byte)];
            }
        }
        sums
    }

    #[inline(never)]
    fn deviation(&self, domain: &[u64]) -> f64 {
        let weights = || bits::iter(domain).map(|state| self.weights[state as usize]);
        let total = weights().sum::<f64>();
        let even = 1.0 / bits::count(domain) as f64;
        if total > 0.0 { weights().map(|weight| (even - weight / total).abs()).sum() } else { 0.0 }
    }
}

/// Exact up to 128 states, where the difference matters, and by square root above.
fn rank_by_count(count: usize) -> u8 {
    let rank = count.min(128) + count.saturating_sub(128).isqrt();
    rank.min(usize::from(DECIDED - 1)) as u8
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;

    #[test]
    fn a_batch_has_the_ranks_of_its_domains() {
        let mut rng = Pcg64Mcg::seed_from_u64(1);
        for states in [2, 33, 65, 130, MOST_RANKED_AT_ONCE] {
            let weight = |state| if state % 7 == 6 { 0.0 } else { rng.random::<f64>().powi(9) };
            let ranker = Ranker::new(Order::Entropy, &(0..states).map(weight).collect::<Vec<_>>());
            for length in 1..=BATCH {
                let domain = |_| {
                    let count = rng.random_range(1..=2 * states).min(rng.random_range(1..=states));
                    let members = (0..count).map(|_| rng.random_range(0..states as u32));
                    bits::from_states(bits::words_for(states), members)
                };
                let domains: Vec<_> = (0..length).map(domain).collect();
                let all = || domains.iter().map(Vec::as_slice);
                let ranks = dispatch!(Level::new(), simd => ranker.rank_batch(all(), simd));
                assert!(all().zip(ranks).all(|(domain, rank)| rank == ranker.rank(domain).into()));
            }
        }
    }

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
