//! A recipe's `[fitness]`: weights and targets for metrics, by name.

use std::ops::{Range, RangeInclusive};

use wavesmith_evolve::greyblock::{Metric, Persona, Term};
use wavesmith_formats::{InputError, KitFile};
use wavesmith_metrics::Measure;

use crate::{Recipe, recipe::keys::TermKey};

/// The paper's fitness alone is highest for a nearly empty room, which makes a poor first level.
const BUILT_IN_KL_PENALTY: f64 = 1.0;

/// Each metric's measure, and the values over which MAP-Elites spreads it by default.
const METRICS: [(Measure, Metric, RangeInclusive<f64>); 5] = [
    (Measure::Novelty, Metric::Novelty, 0.0..=1.0),
    (Measure::Safety, Metric::Safety, 0.895..=0.935),
    (Measure::Complexity, Metric::Complexity, 0.024..=0.044),
    (Measure::Coverage, Metric::Coverage, 0.0..=0.75),
    (Measure::Kl, Metric::Divergence, 0.0..=1.0),
];

pub(super) fn metric(
    recipe: &Recipe,
    kit: &KitFile,
    name: &str,
    span: Range<usize>,
) -> Result<(Metric, RangeInclusive<f64>), InputError> {
    let found = match name.strip_prefix("share ") {
        Some(module) => {
            kit.palette().select(module).map(|states| (Metric::Share(states), 0.0..=0.5))
        }
        None => METRICS
            .into_iter()
            .find(|(known, ..)| known.name() == name)
            .map(|(_, metric, range)| (metric, range))
            .ok_or_else(|| {
                InputError::unknown_name(
                    "key",
                    name,
                    METRICS.map(|(measure, ..)| measure.name()).into_iter().chain([
                        "share MODULE",
                        "penalty",
                        "kl_penalty",
                    ]),
                )
            }),
    };
    found.map_err(|cause| recipe.document.error(span, cause))
}

/// The paper's three terms stand unless the recipe gives them another weight.
pub(super) fn persona(recipe: &Recipe, kit: &KitFile) -> Result<Persona, InputError> {
    let mut persona = Persona::default();
    if !recipe.keys.rules.from.is_given()
        && recipe.keys.fitness.entries().next().is_none()
        && !recipe.keys.search.algorithm.is_given()
    {
        persona.kl_penalty = BUILT_IN_KL_PENALTY;
    }
    for (name, key) in recipe.keys.fitness.entries() {
        let (weight, target) = match *key.get_ref() {
            TermKey::Weight(weight) => (weight, None),
            TermKey::Target { within: Some(_), .. } => {
                return Err(recipe.error(
                    Some(key),
                    "`within` is for maps; a kit's search uses all its evaluations",
                ));
            }
            TermKey::Target { target, weight, .. } => (weight.unwrap_or(1.0), Some(target)),
        };
        if !(weight.abs() <= 1e12 && target.is_none_or(|target| target.abs() <= 1e12)) {
            return Err(
                recipe.error(Some(key), "weights and targets are numbers from -1e12 to 1e12")
            );
        }
        if name == "penalty" || name == "kl_penalty" {
            *if name == "penalty" { &mut persona.penalty } else { &mut persona.kl_penalty } =
                weight;
            continue;
        }
        let (metric, _) = metric(recipe, kit, name, key.span())?;
        let term = target.map_or(Term::weighted(metric.clone(), weight), |target| {
            Term::target(metric, target, weight)
        });
        match METRICS[..3].iter().position(|(known, ..)| known.name() == name) {
            Some(place) => persona.terms[place] = term,
            None => persona.terms.push(term),
        }
    }
    persona.drops = recipe.keys.player.drops.get().unwrap_or(persona.drops);
    Ok(persona)
}
