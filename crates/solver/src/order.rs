//! How urgent an undecided cell is, as a rank that depends on its domain alone.
//!
//! Ranks use only IEEE arithmetic and `libm`, so they are the same on every platform.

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
}

#[derive(Debug)]
pub(crate) struct Ranker {
    order: Order,
    /// Each state's `w` and `w ln w`.
    terms: Vec<(f64, f64)>,
    max_entropy: f64,
}

impl Ranker {
    pub(crate) fn new(order: Order, weights: &[f64]) -> Self {
        let term = |&w: &f64| (w, if w > 0.0 { w * libm::log(w) } else { 0.0 });
        let max_entropy = libm::log(weights.len().max(2) as f64);
        Self { order, terms: weights.iter().map(term).collect(), max_entropy }
    }

    pub(crate) fn rank(&self, domain: &[u64]) -> u8 {
        let count = bits::count(domain);
        if count <= 1 {
            return DECIDED;
        }
        let fraction = match self.order {
            Order::Auto | Order::Entropy => self.shannon(domain) / self.max_entropy,
            Order::Deviation => 1.0 - self.deviation(domain, count) / 2.0,
            Order::Fewest => return rank_by_count(count),
            Order::Scanline => 0.0,
        };
        ((fraction * f64::from(DECIDED - 1)).round() as u8).min(DECIDED - 1)
    }

    fn sums(&self, domain: &[u64]) -> (f64, f64) {
        bits::iter(domain)
            .map(|state| self.terms[state as usize])
            .fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1))
    }

    fn shannon(&self, domain: &[u64]) -> f64 {
        let (total, total_log) = self.sums(domain);
        if total > 0.0 { libm::log(total) - total_log / total } else { 0.0 }
    }

    fn deviation(&self, domain: &[u64], count: usize) -> f64 {
        let (total, even) = (self.sums(domain).0, 1.0 / count as f64);
        if total == 0.0 {
            return 0.0;
        }
        bits::iter(domain).map(|state| (even - self.terms[state as usize].0 / total).abs()).sum()
    }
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
        assert!((ranker.shannon(&[0b011]) - std::f64::consts::LN_2).abs() < 1e-12);
        // |1/3 - 1/8| twice, and |1/3 - 6/8|.
        assert!((ranker.deviation(&[0b111], 3) - 5.0 / 6.0).abs() < 1e-12);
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
