//! Draws the state that an observed cell takes.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{State, bits};

/// Stands for a cell with no boost. No domain contains it.
const NO_BOOST: State = State::MAX;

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
    boosts: Vec<State>,
    boost_factor: f64,
    /// How many boosts win outright: all or none. As a flag, it would be tested again at each draw.
    certain_boosts: usize,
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
            certain_boosts: 0,
            favourites: Vec::new(),
            favour: 1.0,
        }
    }

    pub(crate) fn seed(&mut self, seed: u64) {
        self.rng = Pcg64Mcg::seed_from_u64(seed);
    }

    pub(crate) fn boost(&mut self, states: impl Iterator<Item = Option<State>>, factor: f64) {
        self.boosts.clear();
        self.boosts.extend(states.map(|state| state.unwrap_or(NO_BOOST)));
        self.boost_factor = factor;
        self.certain_boosts = if factor == f64::INFINITY { self.boosts.len() } else { 0 };
    }

    pub(crate) fn has_boosts(&self) -> bool {
        !self.boosts.is_empty()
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
        let steer = |states: &[State], weights: &mut [f64]| {
            steer(states, weights);
            for (&state, weight) in states.iter().zip(weights).filter(|_| !favourites.is_empty()) {
                *weight *= if bits::contains(&favourites, state) { favour } else { 1.0 };
            }
        };
        let state = self.hot().draw_with(cell, domain, Some(steer));
        self.favourites = favourites;
        state
    }

    #[inline(always)]
    pub(crate) fn hot(&mut self) -> HotDrawer<'_> {
        let (certain, weighed) = self.boosts.split_at(self.certain_boosts);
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
    pub(crate) fn draw(&mut self, cell: usize, domain: &[u64]) -> State {
        self.draw_with(cell, domain, None::<fn(&[State], &mut [f64])>)
    }

    #[inline(always)]
    fn draw_with(
        &mut self,
        cell: usize,
        domain: &[u64],
        steer: Option<impl FnOnce(&[State], &mut [f64])>,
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
        steer: Option<impl FnOnce(&[State], &mut [f64])>,
    ) -> State {
        let random: f64 = self.rng.random();
        let mut total = 0.0;
        let mut running_sum = |weight: f64| {
            total += weight;
            total
        };
        let count = match steer {
            // The end of each loop over the candidates is mispredicted, so this one does with one.
            None => self.list_candidates(domain, boosted, running_sum),
            Some(steer) => {
                let count = self.list_candidates(domain, boosted, |weight| weight);
                let weights = &mut self.candidates.1[..count];
                steer(&self.candidates.0[..count], weights);
                weights.iter_mut().for_each(|weight| *weight = running_sum(*weight));
                count
            }
        };
        let place = if total > 0.0 {
            self.candidates.1[..count - 1].partition_point(|&sum| sum <= random * total)
        } else {
            std::hint::cold_path();
            ((random * count as f64) as usize).min(count - 1)
        };
        self.candidates.0[place]
    }

    /// Lists the states of `domain`, each with the `entry` for its weight, and returns how many there are.
    #[inline(always)]
    fn list_candidates(
        &mut self,
        domain: &[u64],
        boosted: State,
        mut entry: impl FnMut(f64) -> f64,
    ) -> usize {
        let states = &mut self.candidates.0[..self.weights.len()];
        let entries = &mut self.candidates.1[..self.weights.len()];
        let mut count = 0;
        let mut list = |state: State, weight: f64| {
            states[count] = state;
            entries[count] = entry(weight);
            count += 1;
        };
        if self.group_of.is_empty() && boosted == NO_BOOST {
            bits::for_each(domain, |state| list(state, self.weights[state as usize]));
            return count;
        }
        let draws = f64::from(self.drawn.iter().sum::<u32>() + 1);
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
            list(state, weight);
        });
        count
    }
}
