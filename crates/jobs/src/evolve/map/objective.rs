//! A recipe's `[fitness]` for a map, and the score that it gives a level.

use wavesmith_evolve::Score;
use wavesmith_formats::InputError;
use wavesmith_metrics::Measure;

use super::{RatedMap, Scorer};
use crate::{Gauge, GenerateJob, Generated, Recipe, recipe::keys::TermKey};

/// Unless the recipe weighs resemblance, all of it is worth so many times the size of the other terms. So a
/// level gives up a tenth of it only to change them by a fifth.
const RESEMBLANCE_WORTH: f64 = 2.0;
const LARGEST: f64 = 1e12;

#[derive(Clone, Copy, Debug)]
struct Term {
    /// Among the gauge's measures.
    place: usize,
    weight: f64,
    target: Option<f64>,
    within: f64,
}

impl Term {
    fn worth(&self, value: f64) -> f64 {
        self.weight
            * self.target.map_or(value, |target| (self.within - (value - target).abs()).min(0.0))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Objective {
    pub(super) gauge: Gauge,
    terms: Vec<Term>,
    /// The place of resemblance, until it has a weight.
    unweighed: Option<usize>,
    /// Those of the two features, if a gallery is wanted.
    pub(super) features: Option<[usize; 2]>,
}

impl Objective {
    pub(super) fn new(recipe: &Recipe, levels: &GenerateJob) -> Result<Self, InputError> {
        let rules = levels.rules();
        let mut gauge = Gauge::new(recipe, rules, levels.geometry())?;
        let mut terms = Vec::new();
        for (name, key) in recipe.keys.fitness.entries() {
            let (weight, target, within) = match *key.get_ref() {
                TermKey::Weight(weight) => (weight, None, 0.0),
                TermKey::Target { target, weight, within } => {
                    (weight.unwrap_or(1.0), Some(target), within.unwrap_or(0.0))
                }
            };
            if !([weight, within].into_iter().chain(target).all(|number| number.abs() <= LARGEST)
                && within >= 0.0)
            {
                return Err(recipe.error(
                    Some(key),
                    "weights and targets are numbers from -1e12 to 1e12, and `within` is 0 or more",
                ));
            }
            let place = gauge.add(name, rules).map_err(|cause| recipe.error(Some(key), cause))?;
            terms.extend((weight != 0.0).then_some(Term { place, weight, target, within }));
        }
        let resemblance = Measure::Resemblance.name();
        let unweighed = (recipe.keys.fitness.entries().all(|(name, _)| name != resemblance))
            .then(|| gauge.add(resemblance, rules).ok());
        Ok(Self { gauge, terms, unweighed: unweighed.flatten(), features: None })
    }

    /// With nothing else to aim at, a long route is.
    pub(super) fn aim_by_default(&mut self, levels: &GenerateJob) {
        let is_aimless = self.terms.is_empty() && self.unweighed.is_some();
        let route = if levels.rules().side_view().is_some() {
            Measure::RouteLength
        } else {
            Measure::LongestPath
        };
        let place = is_aimless.then(|| self.gauge.add(route.name(), levels.rules()).ok());
        self.terms.extend(place.flatten().map(|place| Term {
            place,
            weight: 1.0,
            target: None,
            within: 0.0,
        }));
    }

    /// Returns whether it has such a target.
    pub(super) fn retarget(&mut self, name: &str, target: f64) -> bool {
        let place = self.gauge.names().position(|known| known == name);
        let old = self
            .terms
            .iter_mut()
            .find(|term| Some(term.place) == place)
            .and_then(|term| term.target.as_mut());
        old.map(|old| *old = target).is_some()
    }

    /// Gives resemblance its default weight, by the size that the other terms have in the `first` level.
    pub(super) fn weigh_resemblance(&mut self, first: &Generated, users_score: Option<f64>) {
        let Some(place) = self.unweighed.take() else { return };
        let readings = self.gauge.readings(first);
        let size = |term: &Term| {
            let size =
                readings[term.place].unwrap_or(0.0).abs().max(term.target.unwrap_or(0.0).abs());
            term.weight.abs() * if size > 0.0 { size } else { 1.0 }
        };
        let sizes: f64 = self.terms.iter().map(size).chain(users_score.map(f64::abs)).sum();
        let weight = if sizes > 0.0 { RESEMBLANCE_WORTH * sizes } else { 1.0 };
        self.terms.push(Term { place, weight, target: None, within: 0.0 });
    }

    pub(super) fn trades_resemblance_for_targets(&self) -> bool {
        let place = self.gauge.names().position(|name| name == Measure::Resemblance.name());
        let is_resemblance = |term: &Term| Some(term.place) == place;
        self.terms.iter().any(is_resemblance)
            && self.terms.iter().all(|term| term.target.is_some() || is_resemblance(term))
    }

    /// Whether no level could be better than one of this `fitness`.
    pub(super) fn is_perfect(&self, fitness: f64) -> bool {
        fitness >= 0.0 && self.terms.iter().all(|term| term.target.is_some() && term.weight > 0.0)
    }

    /// The error is the scorer's.
    pub(super) fn score(
        &mut self,
        levels: &GenerateJob,
        made: &Generated,
        scorer: &mut Option<&mut Scorer>,
    ) -> Result<Score, String> {
        let readings = self.gauge.readings(made);
        let wanted =
            self.terms.iter().map(|term| term.place).chain(self.features.into_iter().flatten());
        let lacking = wanted.filter(|&place| readings[place].is_none()).count()
            + usize::from(!levels.is_playable(made));
        if lacking > 0 {
            return Ok(Score::invalid(lacking as u32));
        }
        let Some(users) = scorer.as_mut().map_or(Ok(Some(0.0)), |scorer| scorer(made))? else {
            return Ok(Score::invalid(1));
        };
        let value = |place: usize| readings[place].unwrap_or_default();
        let own: f64 = self.terms.iter().map(|term| term.worth(value(term.place))).sum();
        Ok(Score::valid(users + own)
            .with_features(self.features.map_or([0.0; 2], |places| places.map(value))))
    }

    pub(super) fn rated(&mut self, level: Generated, fitness: f64) -> RatedMap {
        let readings = self.gauge.readings(&level);
        let measures = self
            .gauge
            .names()
            .zip(readings)
            .filter_map(|(name, value)| Some((name.to_owned(), value?)))
            .collect();
        RatedMap { level, fitness, measures }
    }

    /// What to say of each target that `level` misses by more than a twentieth.
    pub(super) fn misses(&mut self, level: &Generated) -> Vec<String> {
        let readings = self.gauge.readings(level);
        let miss = |term: &Term| {
            let (target, value) =
                term.target.zip(readings[term.place]).filter(|_| term.weight > 0.0)?;
            let name = self.gauge.names().nth(term.place)?;
            ((value - target).abs() > term.within.max(target.abs() / 20.0)).then(|| {
                format!("`{name}` is {}, and its target {target}; more --evaluations, or a lower `fitness.resemblance`, may get nearer", (value * 1e4).round() / 1e4)
            })
        };
        self.terms.iter().filter_map(miss).collect()
    }
}
