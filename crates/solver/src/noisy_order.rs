//! [`Order::Original`](crate::Order::Original), as a constraint that does nothing but pick cells.

use crate::{
    bits,
    constraint::{Constraint, Contradiction, Domains},
};

/// Entropies are compared in steps of about the original's noise.
const STEPS_A_NAT: f64 = 1e6;
const DECIDED: i32 = i32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct NoisyOrder {
    /// By state: `w` and `w ln w`.
    terms: Vec<[f64; 2]>,
    entropies: Vec<i32>,
}

impl NoisyOrder {
    pub(crate) fn new(weights: &[f64], cells: usize) -> Self {
        let terms = |&weight: &f64| [weight, weight * libm::log(weight.max(f64::MIN_POSITIVE))];
        Self { terms: weights.iter().map(terms).collect(), entropies: vec![DECIDED; cells] }
    }
}

impl Constraint for NoisyOrder {
    fn notice(&mut self, domains: &Domains, cell: usize) {
        let domain = domains.wave.domain(cell);
        self.entropies[cell] = if bits::count(domain) < 2 {
            DECIDED
        } else {
            let terms = bits::iter(domain).map(|state| self.terms[state as usize]);
            let [sum, logs] =
                terms.fold([0.0; 2], |sums, terms| [sums[0] + terms[0], sums[1] + terms[1]]);
            ((libm::log(sum) - logs / sum) * STEPS_A_NAT) as i32
        };
    }

    fn enforce(&mut self, _: &mut Domains) -> Result<(), Contradiction> {
        Ok(())
    }

    fn suggest(&mut self, _: &Domains, random: u64) -> Option<usize> {
        let least = self.entropies.iter().copied().min()?;
        let ties = self.entropies.iter().map(|&entropy| u32::from(entropy == least)).sum::<u32>();
        let tied = (0..).zip(&self.entropies).filter(|&(_, &entropy)| entropy == least);
        tied.map(|(cell, _)| cell).nth(random as usize % ties as usize)
    }
}
