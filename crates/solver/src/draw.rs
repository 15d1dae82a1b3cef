//! Draws the state that an observed cell takes.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{State, bits};

/// Stands for a cell with no boost. No domain contains it.
pub(crate) const NO_BOOST: State = State::MAX;

/// Holds groups of states to their share of the weights.
#[derive(Clone, Debug)]
pub(crate) struct Balance {
    group_of: Vec<u32>,
    shares: Vec<f64>,
    drawn: Vec<u32>,
    draws: u32,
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
        Self { group_of, shares, drawn: vec![0; names.len()], draws: 0 }
    }

    /// 1 while the state's group is within its share, and its due over its count beyond that.
    #[inline(always)]
    fn factor(&self, state: State) -> f64 {
        let group = self.group_of[state as usize] as usize;
        let due = self.shares[group] * f64::from(self.draws + 1);
        let drawn = f64::from(self.drawn[group]);
        if drawn > due { due / drawn } else { 1.0 }
    }

    #[inline(always)]
    fn record(&mut self, state: State) {
        self.drawn[self.group_of[state as usize] as usize] += 1;
        self.draws += 1;
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Drawer {
    rng: Pcg64Mcg,
    weights: Vec<f64>,
    balance: Option<Balance>,
    /// Empty, or one state a cell.
    pub(crate) boosts: Vec<State>,
    pub(crate) boost_factor: f64,
    /// The candidates of one draw, each with the running total of weights.
    running: Vec<(f64, State)>,
}

impl Drawer {
    pub(crate) fn new(weights: Vec<f64>, balance: Option<Balance>) -> Self {
        Self {
            rng: Pcg64Mcg::seed_from_u64(0),
            running: vec![(0.0, 0); weights.len()],
            weights,
            balance,
            boosts: Vec::new(),
            boost_factor: 1.0,
        }
    }

    pub(crate) fn seed(&mut self, seed: u64) {
        self.rng = Pcg64Mcg::seed_from_u64(seed);
    }

    /// Forgets what has been drawn, for a new attempt.
    pub(crate) fn restart(&mut self) {
        if let Some(balance) = &mut self.balance {
            balance.drawn.fill(0);
            balance.draws = 0;
        }
    }

    #[inline(always)]
    pub(crate) fn draw(&mut self, cell: usize, domain: &[u64]) -> State {
        // Every observation takes one number, so one boost does not shift the luck of later cells.
        let luck: f64 = self.rng.random();
        let boosted = self.boosts.get(cell).copied().unwrap_or(NO_BOOST);
        let state = if self.boost_factor == f64::INFINITY && bits::contains(domain, boosted) {
            boosted
        } else {
            self.draw_by_weight(domain, boosted, luck)
        };
        if let Some(balance) = &mut self.balance {
            balance.record(state);
        }
        state
    }

    #[inline(always)]
    fn draw_by_weight(&mut self, domain: &[u64], boosted: State, luck: f64) -> State {
        let (mut total, mut count) = (0.0, 0);
        bits::iter(domain).for_each(|state| {
            let mut weight = self.weights[state as usize];
            if let Some(balance) = &self.balance {
                weight *= balance.factor(state);
            }
            if state == boosted {
                weight *= self.boost_factor;
            }
            total += weight;
            self.running[count] = (total, state);
            count += 1;
        });
        let running = &self.running[..count];
        let passed = if total > 0.0 {
            running.iter().filter(|&&(so_far, _)| so_far <= luck * total).count()
        } else {
            (luck * count as f64) as usize
        };
        running[passed.min(count - 1)].1
    }
}
