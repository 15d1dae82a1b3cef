//! Enforcement alone would spend a maximum where the solve starts, and pile a minimum up where it
//! ends. So a few required tiles are placed first, anywhere, and larger numbers are paced.

use std::ops::RangeBounds;

use wavesmith_solver::{
    Part, State,
    constraint::{Constraint, Contradiction, Domains, Local, Quota, Reach},
};

use crate::{
    Presence::{Maybe, No, Yes},
    Selection,
    neighbourhood::inclusive,
    tracker::Pending,
    tracker::Tracker,
};

/// A minimum is placed first if it is at most one in this many sites.
const SPARSE: usize = 40;
/// Propagation closes open sites too, so a minimum has to be paced faster than they are observed.
const HURRY: f64 = 1.5;
/// Below this share of the open sites, tiles are paced draw by draw. Above it they form shapes, which
/// that would break up.
const SCARCE: f64 = 0.04;

/// The number of sites that show some tiles is within a range.
#[derive(Clone, Debug)]
pub struct Count {
    tiles: Tracker,
    min: usize,
    max: usize,
    is_rough: bool,
    /// Includes every open site, so that closing them all does not take a scan.
    opened: Pending,
    /// How many sites were placed and open at the first draw.
    outset: Option<(usize, usize)>,
    suggested: Option<usize>,
    /// For one draw: how many new tiles each state would bring.
    gains: Vec<f64>,
}

impl Count {
    /// So many sites show one of `tiles`.
    pub fn new(tiles: &Selection, range: impl RangeBounds<usize>) -> Self {
        let (min, max) = inclusive(range).into_inner();
        Self {
            tiles: Tracker::new(tiles),
            min,
            max,
            is_rough: false,
            opened: Pending::new(tiles.layer().sites()),
            outset: None,
            suggested: None,
            gains: Vec::new(),
        }
    }

    /// Makes it only an aim, which steers draws and never fails. Each part of a level then aims at its own share.
    #[must_use]
    pub fn roughly(self) -> Self {
        Self { is_rough: true, ..self }
    }

    /// Leans on all draws alike, and only while the count so far is off course.
    fn lean(&self, cell: usize, states: &[State], weights: &mut [f64]) {
        let placed = self.tiles.count(Yes) as f64;
        let open = self.tiles.count(Maybe) as f64;
        let (placed_then, open_then) =
            self.outset.map_or((placed, open), |(placed, open)| (placed as f64, open as f64));
        let to_go = (open / open_then).min(1.0);
        let (min, max) = (self.min as f64, (self.max as f64).min(placed_then + open_then));
        let course = |goal: f64| goal - (goal - placed_then) * to_go;
        let slack = (max - min).min(0.1 * open_then) * to_go / 2.0;
        let off_course = placed.max(course(min) - slack).min(course(max) + slack) - placed;
        if off_course != 0.0 {
            let factor = libm::exp((off_course * 4.0 / open.sqrt()).clamp(-15.0, 15.0));
            self.tiles.scale(cell, states, weights, |_| factor);
        }
    }

    /// Tilts a draw so that the tiles that it is expected to bring keep pace with the open sites.
    fn pace(&mut self, cell: usize, states: &[State], weights: &mut [f64]) {
        let placed = self.tiles.count(Yes);
        let open = self.tiles.count(Maybe) as f64;
        self.gains.clear();
        self.gains.resize(states.len(), 0.0);
        let mut share = 0.0;
        self.tiles.selection.layer().for_each_under(cell, |site, view| {
            if self.tiles.at(site) == Maybe {
                share += 1.0 / open;
                for (&state, gain) in states.iter().zip(&mut self.gains) {
                    *gain += f64::from(self.tiles.selection.shows(view, state));
                }
            }
        });
        let (least, most) = self
            .gains
            .iter()
            .fold((f64::MAX, 0.0f64), |(least, most), &gain| (least.min(gain), most.max(gain)));
        let weighed = || self.gains.iter().zip(&*weights);
        let expected = weighed().map(|(gain, weight)| gain * weight).sum::<f64>()
            / weights.iter().sum::<f64>();
        let upper = self.max.saturating_sub(placed) as f64 * share;
        let lower = (self.min.saturating_sub(placed) as f64 * share * HURRY).min(upper);
        if least == most || expected.is_nan() || (lower..=upper).contains(&expected) {
            return;
        }
        // Exact when there are only two gains: it scales the odds of the higher one.
        let odds = |mean: f64| {
            let chance = ((mean - least) / (most - least)).clamp(1e-9, 1.0 - 1e-3);
            chance / (1.0 - chance)
        };
        let factor = odds(expected.clamp(lower, upper)) / odds(expected);
        for (gain, weight) in self.gains.iter().zip(weights) {
            *weight *= if *gain > expected { factor } else { 1.0 };
        }
    }
}

impl Local for Count {
    fn distance(&self) -> usize {
        0
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        let tiles = self.tiles.selection.on(part);
        let share = |count: usize| {
            (count as f64 * tiles.layer().sites() as f64 / self.tiles.sites() as f64).round()
                as usize
        };
        Self::new(&tiles, share(self.min)..=share(self.max)).roughly().into()
    }
}

impl Constraint for Count {
    fn reach(&self) -> Reach<'_> {
        if self.is_rough { self.tiles.selection.layer().reach(self) } else { Reach::Level }
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.tiles.notice(domains, cell, |site, _, now| {
            if now == Maybe {
                self.opened.push(site);
            }
        });
    }

    fn settle(&mut self) {
        self.opened.clear();
        self.outset = None;
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        if self.is_rough {
            return Ok(());
        }
        let placed = self.tiles.count(Yes);
        let possible = self.tiles.sites() - self.tiles.count(No);
        if placed > self.max || possible < self.min || self.min > self.max {
            return Err(Contradiction::default());
        }
        if placed == self.max || possible == self.min {
            // The list is kept until these changes are noticed, since they may yet be undone.
            for site in self.opened.iter().filter(|&site| self.tiles.at(site) == Maybe) {
                let close = if placed == self.max { Selection::ban } else { Selection::force };
                close(&self.tiles.selection, domains, site);
            }
            if placed == possible {
                self.opened.clear();
            }
        }
        Ok(())
    }

    fn quotas(&self) -> Vec<Quota> {
        Vec::from_iter((!self.is_rough).then(|| self.tiles.selection.quota(self.min..=self.max)))
    }

    fn suggest(&mut self, _: &Domains, random: u64) -> Option<usize> {
        let sites = self.tiles.sites();
        let is_due = self.tiles.count(Yes) < self.min && self.min <= sites.div_ceil(SPARSE);
        // Probes are fair, where a scan from a random start would favour the ends of gaps.
        let probes = (0..64).map(|probe| {
            let mixed = random.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(probe) >> 16;
            (mixed % sites as u64) as usize
        });
        self.suggested = probes.take_while(|_| is_due).find(|&site| self.tiles.at(site) == Maybe);
        self.suggested.map(|site| self.tiles.cell(site))
    }

    fn steer(&mut self, cell: usize, states: &[State], weights: &mut [f64]) {
        let placed = self.tiles.count(Yes);
        let open = self.tiles.count(Maybe);
        self.outset.get_or_insert((placed, open));
        let is_scarce = |goal: usize| (goal.saturating_sub(placed) as f64) < SCARCE * open as f64;
        match self.suggested.take() {
            Some(site) => self.tiles.insist(site, cell, states, weights),
            None if placed >= self.min && placed + open <= self.max => {}
            None if is_scarce(self.max)
                || (placed < self.min && is_scarce(self.min) && self.max >= placed + open) =>
            {
                self.pace(cell, states, weights)
            }
            None => self.lean(cell, states, weights),
        }
    }
}
