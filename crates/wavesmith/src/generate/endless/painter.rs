//! What makes a world's blocks look like the samples, and like their biomes.

use std::sync::Arc;

use wavesmith_evolve::Resemblance;
use wavesmith_formats::InputError;
use wavesmith_level::{Biomes, Block, Level, Painter};
use wavesmith_rules::Model;
use wavesmith_solver::{State, Tile};

use crate::{
    Recipe, Rules,
    generate::resembling::Resembling,
    recipe::{
        constraint_keys::Kind,
        keys::{BiomeKeys, value},
    },
};

const USUAL_BIOME_SIZE: u32 = 96;
/// Blocks overlap, so each place is worked on about three times.
const EFFORT_A_BLOCK: f64 = 0.4;
/// What a state weighs in a biome whose sample lacks it, against its usual weight.
const FOREIGN: f64 = 1e-4;

#[derive(Debug)]
struct Biome {
    /// By state.
    factors: Vec<f64>,
    /// Whether all of those are 1.
    is_plain: bool,
    target: Option<Resemblance>,
}

#[derive(Debug)]
pub(super) struct Landscape {
    biomes: Vec<Biome>,
    places: Biomes,
    effort: f64,
}

impl Landscape {
    pub(super) fn new(
        recipe: &Recipe,
        rules: &Rules,
        resembling: Option<&Resembling>,
    ) -> Result<Arc<Self>, InputError> {
        let effort = resembling.map_or(0.0, |resembling| resembling.effort) * EFFORT_A_BLOCK;
        let keys: Vec<Option<&BiomeKeys>> = match &recipe.keys.biome[..] {
            [] => vec![None],
            all => all.iter().map(|keys| Some(keys.get_ref())).collect(),
        };
        let biomes: Vec<Biome> = keys
            .into_iter()
            .map(|keys| Biome::new(recipe, rules, keys, effort > 0.0))
            .collect::<Result<_, _>>()?;
        let size = recipe
            .keys
            .level
            .biome_size
            .get_if(biomes.len() > 1)
            .map_or(USUAL_BIOME_SIZE, Into::into);
        Ok(Arc::new(Self { places: Biomes::new(biomes.len(), size), biomes, effort }))
    }
}

impl Biome {
    fn new(
        recipe: &Recipe,
        rules: &Rules,
        keys: Option<&BiomeKeys>,
        resembles: bool,
    ) -> Result<Self, InputError> {
        let usual = rules.model().rules().weights();
        let mut model = rules.model().clone();
        let mut views = rules.views();
        let blame = |error: &dyn std::fmt::Display| InputError::new(recipe.document.path(), error);
        if let Some(name) = keys.and_then(|keys| keys.from.as_ref()) {
            let names =
                recipe.keys.rules.from.read().map_or(&[][..], |names| names.get_ref().as_slice());
            let place = names
                .iter()
                .position(|known| known == name.get_ref())
                .filter(|_| !views.is_empty());
            let place = place.ok_or_else(|| {
                recipe.error(Some(name), "a biome's sample must be one of `from` under [rules]")
            })?;
            let each = views.len() / names.len();
            views = views[place * each..][..each].to_vec();
            let mut weights: Vec<f64> = usual.iter().map(|weight| weight * FOREIGN).collect();
            let seen = views.iter().flat_map(|(tiles, geometry)| {
                model.states_in(tiles, geometry.wrap()).cells().to_vec()
            });
            seen.flatten().for_each(|state| weights[state as usize] += 1.0);
            // A pattern's states with an item follow the one without.
            for state in (1..usual.len()).filter(|&state| model.item(state as State).is_some()) {
                weights[state] =
                    usual[state] * weights[state - 1] / usual[state - 1].max(f64::MIN_POSITIVE);
            }
            model.set_weights(&weights).map_err(|error| blame(&error))?;
        }
        for (name, factor) in keys.iter().flat_map(|keys| &keys.share) {
            rules.scale_share(recipe, &mut model, name, factor)?;
        }
        for keys in recipe
            .keys
            .constraint
            .iter()
            .filter(|keys| *keys.kind.get_ref() == Kind::Count && resembles)
        {
            let Some((names, share)) = keys.tiles.as_ref().zip(value(&keys.share)) else {
                continue;
            };
            aim(
                &mut model,
                &rules.select_all(recipe, names)?,
                [share.min.unwrap_or(0.0), share.max.unwrap_or(1.0)],
            )
            .map_err(|error| blame(&error))?;
        }
        let factors = model
            .rules()
            .weights()
            .iter()
            .zip(usual)
            .map(|(own, usual)| own / usual.max(f64::MIN_POSITIVE))
            .collect();
        let target = resembles
            .then(|| Resemblance::new(&model, &views))
            .transpose()
            .map_err(|error| blame(&error))?;
        Ok(Self { is_plain: model.rules().weights() == usual, factors, target })
    }
}

/// Resemblance aims at the weights, so those must give `tiles` a share in this range.
fn aim(
    model: &mut Model,
    tiles: &[Tile],
    [least, most]: [f64; 2],
) -> Result<(), wavesmith_rules::LearnError> {
    let weights = model.rules().weights();
    let is_meant = |state: usize| tiles.contains(&model.pattern(state as State).cells()[0]);
    let share = (0..weights.len())
        .filter(|&state| is_meant(state))
        .map(|state| weights[state])
        .sum::<f64>()
        / weights.iter().sum::<f64>();
    let odds = |share: f64| share / (1.0 - share).max(1e-6);
    // It aims a little inside the range, since the rules pull back.
    let margin = (most - least) / 4.0;
    let factor = if share > 0.0 && !(least..=most).contains(&share) {
        odds(share.max(least + margin).min(most - margin)) / odds(share)
    } else {
        1.0
    };
    let scaled: Vec<f64> = (0..weights.len())
        .map(|state| weights[state] * if is_meant(state) { factor } else { 1.0 })
        .collect();
    model.set_weights(&scaled)
}

impl Painter for Landscape {
    fn steer(&self, block: &Block, cell: usize, states: &[State], weights: &mut [f64]) {
        if self.biomes.len() > 1 || !self.biomes[0].is_plain {
            let shares = self.places.shares(block.world_seed(), block.place(cell));
            for (&state, weight) in states.iter().zip(weights) {
                *weight *= self
                    .biomes
                    .iter()
                    .zip(&shares)
                    .map(|(biome, share)| share * biome.factors[state as usize])
                    .sum::<f64>();
            }
        }
    }

    fn finish(&self, block: &Block, level: &mut Level) {
        // Where biomes meet, blocks of each are mixed by their shares.
        let mut left = (block.seed() >> 11) as f64 / (1u64 << 53) as f64;
        let is_drawn = |share: &f64| {
            left -= share;
            left < 0.0
        };
        let biome = self
            .places
            .shares(block.world_seed(), block.middle())
            .iter()
            .position(is_drawn)
            .unwrap_or(0);
        self.biomes[biome]
            .target
            .iter()
            .for_each(|target| target.improve_block(block, level, self.effort));
    }
}
