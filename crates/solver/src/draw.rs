//! Draws the state that an observed cell takes.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{State, bits};

/// Stands for a cell with no boost. No domain contains it.
pub(crate) const NO_BOOST: State = State::MAX;

/// Holds groups of states to their share of the weights. The default has none, and does nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Balance {
    group_of: Vec<u32>,
    shares: Vec<f64>,
    drawn: Vec<u32>,
}

impl Balance {
    pub(crate) fn new(groups: &[usize], weights: &[f64]) -> Self {
        let mut names = groups.to_vec();
        names.sort_unstable();
        names.dedup();
        let number = |group: &usize| names.partition_point(|name| name < group) as u32;
        let group_of: Vec<u32> = groups.iter().map(number).collect();
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mut shares = vec![0.0; names.len()];
        for (&group, weight) in group_of.iter().zip(weights) {
            shares[group as usize] += weight / total;
        }
        Self { group_of, shares, drawn: vec![0; names.len()] }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Drawer {
    rng: Pcg64Mcg,
    weights: Vec<f64>,
    balance: Balance,
    /// Empty, or one state a cell.
    pub(crate) boosts: Vec<State>,
    pub(crate) boost_factor: f64,
    /// Empty, or the set of states whose weights a steered draw multiplies by `favour`.
    pub(crate) favourites: Vec<u64>,
    pub(crate) favour: f64,

    /// Space for the candidates of one draw, and their weights.
    candidates: (Vec<State>, Vec<f64>),
}

impl Drawer {
    pub(crate) fn new(weights: Vec<f64>, balance: Balance) -> Self {
        Self {
            rng: Pcg64Mcg::seed_from_u64(0),
            candidates: (vec![0; weights.len()], vec![0.0; weights.len()]),
            weights,
            balance,
            boosts: Vec::new(),
            boost_factor: 1.0,
            favourites: Vec::new(),
            favour: 1.0,
        }
    }

    pub(crate) fn seed(&mut self, seed: u64) {
        self.rng = Pcg64Mcg::seed_from_u64(seed);
    }

    /// Forgets what has been drawn, for a new attempt.
    pub(crate) fn restart(&mut self) {
        self.balance.drawn.fill(0);
    }

    pub(crate) fn random(&mut self) -> u64 {
        self.rng.random()
    }

    /// Draws, after `steer` has had its say on the candidates' weights.
    pub(crate) fn draw_steered(
        &mut self,
        cell: usize,
        domain: &[u64],
        steer: impl FnOnce(&[State], &mut [f64]),
    ) -> State {
        let (favourites, favour) = (std::mem::take(&mut self.favourites), self.favour);
        let state = self.hot().draw(cell, domain, |states, weights| {
            steer(states, weights);
            for (&state, weight) in states.iter().zip(weights).filter(|_| !favourites.is_empty()) {
                *weight *= if bits::contains(&favourites, state) { favour } else { 1.0 };
            }
        });
        self.favourites = favourites;
        state
    }

    #[inline(always)]
    pub(crate) fn hot(&mut self) -> HotDrawer<'_> {
        let (certain, weighed) = match self.boost_factor {
            f64::INFINITY => (self.boosts.as_slice(), &[][..]),
            _ => (&[][..], self.boosts.as_slice()),
        };
        HotDrawer {
            certain,
            weighed,
            boost_factor: self.boost_factor,
            rng: &mut self.rng,
            weights: &self.weights,
            group_of: &self.balance.group_of,
            shares: &self.balance.shares,
            drawn: &mut self.balance.drawn,
            candidates: (&mut self.candidates.0, &mut self.candidates.1),
        }
    }
}

/// A [`Drawer`], borrowed for a hot loop.
pub(crate) struct HotDrawer<'a> {
    /// The boosts, if they win outright.
    certain: &'a [State],
    /// The boosts, if they do not.
    weighed: &'a [State],
    boost_factor: f64,
    rng: &'a mut Pcg64Mcg,
    weights: &'a [f64],
    group_of: &'a [u32],
    shares: &'a [f64],
    drawn: &'a mut [u32],
    candidates: (&'a mut [State], &'a mut [f64]),
}

impl HotDrawer<'_> {
    #[inline(always)]
    pub(crate) fn draw(
        &mut self,
        cell: usize,
        domain: &[u64],
        steer: impl FnOnce(&[State], &mut [f64]),
    ) -> State {
        let state = match self.certain.get(cell) {
            Some(&boosted) if bits::contains(domain, boosted) => boosted,
            _ => self.draw_by_weight(
                domain,
                self.weighed.get(cell).copied().unwrap_or(NO_BOOST),
                steer,
            ),
        };
        if let Some(&group) = self.group_of.get(state as usize) {
            self.drawn[group as usize] += 1;
        }
        state
    }

    #[inline(always)]
    fn draw_by_weight(
        &mut self,
        domain: &[u64],
        boosted: State,
        steer: impl FnOnce(&[State], &mut [f64]),
    ) -> State {
        let random: f64 = self.rng.random();
        let draws = f64::from(self.drawn.iter().sum::<u32>() + 1);
        let (states, weights) = &mut self.candidates;
        let mut count = 0;
        bits::for_each(domain, |state| {
            let mut weight = self.weights[state as usize];
            if let Some(&group) = self.group_of.get(state as usize) {
                // Past its share, a group's weight falls to its due over its count.
                let due = self.shares[group as usize] * draws;
                let drawn = self.drawn[group as usize];
                weight *= (due / f64::from(drawn)).min(1.0);
            }
            if state == boosted {
                weight *= self.boost_factor;
            }
            states[count] = state;
            weights[count] = weight;
            count += 1;
        });
        let weights = &mut weights[..count];
        steer(&states[..count], weights);
        let total: f64 = weights.iter().sum();
        let mut so_far = 0.0;
        let mut passed = 0;
        for weight in weights {
            so_far += *weight;
            passed += usize::from(so_far <= random * total);
        }
        states[if total > 0.0 { passed } else { (random * count as f64) as usize }.min(count - 1)]
    }
}
