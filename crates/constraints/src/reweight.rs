//! Weights that differ from place to place. They steer each draw, and rule nothing out.

use std::sync::Arc;

use wavesmith_solver::{
    Part, SetupError, State,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::{
    Presence::Yes, Selection, by_site::BySite, neighbourhood::Neighbourhood, tracker::Tracker,
};

/// Beyond this, a product of factors over a window could overflow.
const MAX_FACTOR: f64 = 1e6;

fn check_factor(factor: f64) -> Result<f64, SetupError> {
    if (0.0..=MAX_FACTOR).contains(&factor) {
        Ok(factor)
    } else {
        Err(SetupError::BadFactor { factor, limit: MAX_FACTOR })
    }
}

/// Sandhu et al.'s weight recalculation: some tiles' weights change once a trigger is placed.
#[derive(Clone, Debug)]
pub struct Reweight {
    around: Tracker,
    tiles: Tracker,
    factor: f64,
    /// With a radius: the sites in it, and by site how many triggers are that near.
    nearby: Option<(Neighbourhood, BySite<u32>)>,
}

impl Reweight {
    /// While one of `around` is placed, the weights of `tiles` are multiplied by `factor`.
    pub fn new(around: &Selection, tiles: &Selection, factor: f64) -> Result<Self, SetupError> {
        Ok(Self {
            around: Tracker::new(around),
            tiles: Tracker::new(tiles),
            factor: check_factor(factor)?,
            nearby: None,
        })
    }

    /// Changes them only within `radius` of a trigger.
    #[must_use]
    pub fn within(mut self, radius: usize) -> Self {
        self.nearby = Some((
            Neighbourhood::new(self.around.selection.layer(), ..=radius),
            BySite::new(self.around.sites(), 0),
        ));
        self
    }
}

impl Local for Reweight {
    fn distance(&self) -> usize {
        self.nearby.as_ref().map_or(usize::MAX, |(within, _)| *within.distance.end())
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        let [around, tiles] =
            [&self.around, &self.tiles].map(|tiles| Tracker::new(&tiles.selection.on(part)));
        Self { around, tiles, factor: self.factor, nearby: None }.within(self.distance()).into()
    }
}

impl Constraint for Reweight {
    fn reach(&self) -> Reach<'_> {
        if self.nearby.is_some() { self.tiles.selection.layer().reach(self) } else { Reach::Level }
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.tiles.notice(domains, cell, |_, _, _| {});
        self.around.notice(domains, cell, |site, before, now| {
            if let Some((within, triggers)) =
                self.nearby.as_mut().filter(|_| before == Yes || now == Yes)
            {
                within.for_each(site, |near| {
                    triggers[near] =
                        triggers[near].wrapping_add_signed(if now == Yes { 1 } else { -1 })
                });
            }
        });
    }

    fn enforce(&mut self, _: &mut Domains) -> Result<(), Contradiction> {
        Ok(())
    }

    fn steer(&mut self, cell: usize, states: &[State], weights: &mut [f64]) {
        if self.around.count(Yes) > 0 {
            let is_near =
                |site: usize| self.nearby.as_ref().is_none_or(|(_, triggers)| triggers[site] > 0);
            self.tiles.scale(
                cell,
                states,
                weights,
                |site| if is_near(site) { self.factor } else { 1.0 },
            );
        }
    }
}

/// Some tiles' weights have a factor for each site.
#[derive(Clone, Debug)]
pub struct WeightMap {
    tiles: Tracker,
    factors: Arc<[f32]>,
}

impl WeightMap {
    /// The weights of `tiles` are multiplied by each site's entry of `factors`.
    pub fn new(tiles: &Selection, factors: Arc<[f32]>) -> Result<Self, SetupError> {
        factors.iter().try_for_each(|&factor| check_factor(factor.into()).map(drop))?;
        let expected = tiles.layer().sites();
        let found = factors.len();
        if expected != found {
            return Err(SetupError::WrongLength { what: "a weight map", expected, found });
        }
        Ok(Self { tiles: Tracker::new(tiles), factors })
    }
}

impl Local for WeightMap {
    fn distance(&self) -> usize {
        0
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        let factors =
            self.tiles.selection.layer().sites_on(part).map(|site| self.factors[site]).collect();
        Self { tiles: Tracker::new(&self.tiles.selection.on(part)), factors }.into()
    }
}

impl Constraint for WeightMap {
    fn reach(&self) -> Reach<'_> {
        self.tiles.selection.layer().reach(self)
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.tiles.notice(domains, cell, |_, _, _| {});
    }

    fn enforce(&mut self, _: &mut Domains) -> Result<(), Contradiction> {
        Ok(())
    }

    fn steer(&mut self, cell: usize, states: &[State], weights: &mut [f64]) {
        self.tiles.scale(cell, states, weights, |site| self.factors[site].into());
    }
}
