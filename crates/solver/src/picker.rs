//! The orders that cannot be kept as a rank for each cell, and so have to search for the next one.
//!
//! A picker is asked only when no constraint has a cell to suggest.

use crate::{Order, bits, region::Region, wave::Wave};

/// Entropies are compared in steps of about the original's noise.
const STEPS_A_NAT: f64 = 1e6;
const DECIDED: i32 = i32::MAX;

#[derive(Clone, Debug)]
pub(crate) enum Picker {
    /// Every cell from `end` on is decided.
    BottomUp { end: usize },
    /// `terms` has `w` and `w ln w` for each state.
    Original { terms: Vec<[f64; 2]>, entropies: Vec<i32> },
}

impl Picker {
    /// `None` for the orders that the agenda keeps by itself.
    pub(crate) fn new(order: Order, weights: &[f64], cells: usize) -> Option<Self> {
        let terms = |&weight: &f64| [weight, weight * libm::log(weight.max(f64::MIN_POSITIVE))];
        match order {
            Order::BottomUp => Some(Self::BottomUp { end: cells }),
            Order::Original => Some(Self::Original {
                terms: weights.iter().map(terms).collect(),
                entropies: vec![DECIDED; cells],
            }),
            _ => None,
        }
    }

    pub(crate) fn notice(&mut self, wave: &Wave, cell: usize) {
        match self {
            Self::BottomUp { end } => *end = (cell + 1).max(*end),
            Self::Original { terms, entropies } => {
                entropies[cell] = entropy(wave.domain(cell), terms)
            }
        }
    }

    /// An undecided cell, if there is one.
    pub(crate) fn pick(&mut self, wave: &Wave, region: &Region, random: u64) -> Option<usize> {
        match (self, region.cells()) {
            (Self::BottomUp { end }, cells) => {
                let is_undecided = |cell: &usize| bits::count(wave.domain(*cell)) > 1;
                let last = match cells {
                    None => (0..*end).rfind(is_undecided),
                    Some(cells) => {
                        let before_end =
                            &cells[..cells.partition_point(|&cell| (cell as usize) < *end)];
                        before_end.iter().map(|&cell| cell as usize).rfind(is_undecided)
                    }
                }?;
                *end = last + 1;
                Some(last)
            }
            (Self::Original { entropies, .. }, None) => {
                any_least(entropies.iter().copied(), random)
            }
            (Self::Original { entropies, .. }, Some(cells)) => {
                let place = any_least(cells.iter().map(|&cell| entropies[cell as usize]), random)?;
                Some(cells[place] as usize)
            }
        }
    }
}

fn entropy(domain: &[u64], terms: &[[f64; 2]]) -> i32 {
    if bits::count(domain) < 2 {
        return DECIDED;
    }
    let terms = bits::iter(domain).map(|state| terms[state as usize]);
    let [sum, logs] = terms.fold([0.0; 2], |sums, terms| [sums[0] + terms[0], sums[1] + terms[1]]);
    ((libm::log(sum) - logs / sum) * STEPS_A_NAT) as i32
}

/// The place of one of the least of `entropies`.
fn any_least(entropies: impl Iterator<Item = i32> + Clone, random: u64) -> Option<usize> {
    let least = entropies.clone().min()?;
    let ties = entropies.clone().map(|entropy| u32::from(entropy == least)).sum::<u32>();
    let tied = entropies.enumerate().filter(|&(_, entropy)| entropy == least);
    tied.map(|(place, _)| place).nth((random % u64::from(ties)) as usize)
}
