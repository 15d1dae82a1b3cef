//! What makes a world's blocks look like the samples, and like their biomes.

mod biomes;
mod features;

use wavesmith_blocks::{Block, Feature, Hook};
use wavesmith_grid::Size;
use wavesmith_resemble::{Run, Scope};
use wavesmith_rules::Model;
use wavesmith_solver::{Failure, State, Tile, constraint::Domains};

use crate::{Arranging, LevelError, Resemblance, Resembling, Style, View};
use biomes::Biomes;

/// A chunk should fit in a frame.
const EFFORT_A_BLOCK: f64 = 0.25;
/// A block gets effort for the share of it that lasts. But it needs this much to hand on any shapes at all.
const LEAST_LASTING: f64 = 0.25;
/// What a state weighs in a biome whose samples lack it, against its usual weight.
const FOREIGN: f64 = 1e-4;

/// A kind of place in a world.
#[derive(Clone, Debug)]
pub struct Biome {
    /// The world's model, with the weights that hold here.
    pub model: Model,
    /// What it should look like.
    pub samples: Vec<View>,
}

impl Biome {
    /// Gives the states the weights that they have in its own samples, which are only some of the model's.
    pub fn weigh_by_samples(&mut self) -> Result<(), LevelError> {
        let Self { model, samples } = self;
        let usual = model.rules().weights();
        let mut weights: Vec<f64> = usual.iter().map(|weight| weight * FOREIGN).collect();
        let seen = samples
            .iter()
            .flat_map(|(tiles, geometry)| model.states_in(tiles, geometry.wrap()).cells().to_vec());
        seen.flatten().for_each(|state| weights[state as usize] += 1.0);
        // A pattern's states with an item follow the one without.
        for state in (1..usual.len()).filter(|&state| model.item(state as State).is_some()) {
            weights[state] =
                usual[state] * weights[state - 1] / usual[state - 1].max(f64::MIN_POSITIVE);
        }
        Ok(model.set_weights(&weights)?)
    }

    /// Resemblance aims at the weights, so this makes those give `tiles` a share in this range.
    pub fn aim(&mut self, tiles: &[Tile], [least, most]: [f64; 2]) -> Result<(), LevelError> {
        let model = &mut self.model;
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
        Ok(model.set_weights(&scaled)?)
    }
}

/// A biome as blocks use it.
#[derive(Debug)]
struct Look {
    /// By state.
    factors: Vec<f64>,
    /// Whether all of those are 1.
    is_plain: bool,
    resemblance: Option<Resemblance>,
}

/// A world's biomes, and where they lie.
#[derive(Debug)]
pub struct Landscape {
    biomes: Vec<Look>,
    places: Biomes,
    effort: f64,
    draws_by_context: bool,
    arranging: Option<Arranging>,
    pub(crate) pins: Vec<features::Pin>,
    /// By state: the same without its item, if that has no weight and is pinned. A repair may fall back on such an item anywhere.
    unpinned: Vec<State>,
}

impl Landscape {
    /// For a world of `model`, with `biomes` whose areas are about `size` cells across, each of which is then
    /// [`Resembling`] its own samples, in this `style`.
    ///
    /// # Panics
    /// If there is no biome.
    pub fn new(
        model: &Model,
        biomes: &[Biome],
        size: u32,
        resembling: Option<&Resembling>,
        style: &Style,
    ) -> Result<Self, LevelError> {
        assert!(!biomes.is_empty(), "a world has a biome");
        let usual = model.rules().weights();
        let look = |Biome { model, samples }: &Biome| {
            let weights = model.rules().weights();
            Ok(Look {
                factors: weights
                    .iter()
                    .zip(usual)
                    .map(|(own, usual)| own / usual.max(f64::MIN_POSITIVE))
                    .collect(),
                is_plain: weights == usual,
                resemblance: resembling
                    .map(|_| Resemblance::styled(model, samples, style.clone()))
                    .transpose()?,
            })
        };
        let without_weightless_item = |state: State| {
            let is_weightless = usual[state as usize] == 0.0 && !model.loose().contains(&state);
            (0..=state)
                .rfind(|&plain| !is_weightless || model.item(plain).is_none())
                .unwrap_or(state)
        };
        Ok(Self {
            places: Biomes::new(biomes.len(), size),
            biomes: biomes.iter().map(look).collect::<Result<_, LevelError>>()?,
            effort: resembling.map_or(0.0, |resembling| resembling.effort * EFFORT_A_BLOCK),
            draws_by_context: resembling.is_some_and(|resembling| resembling.draws_by_context),
            arranging: None,
            pins: Vec::new(),
            unpinned: (0..usual.len() as State).map(without_weightless_item).collect(),
        })
    }

    /// The same with the zones and prefabs of a layout, whose sketch is noise, and with `pins`: places, each with the states that it may take.
    #[must_use]
    pub fn laid_out(
        mut self,
        arranging: Option<Arranging>,
        pins: Vec<([i64; 2], Vec<State>)>,
    ) -> Self {
        for (state, plain) in (0..).zip(&mut self.unpinned) {
            // A constraint may need any other.
            if !pins.iter().any(|(_, states)| states.contains(&state) && !states.contains(plain)) {
                *plain = state;
            }
        }
        Self { arranging, pins, ..self }
    }

    /// That of the biome which `block` is to look like. Where biomes meet, blocks of each are mixed by their shares.
    fn resemblance(&self, block: &Block) -> Option<&Resemblance> {
        let mut left = (block.seed >> 11) as f64 / (1u64 << 53) as f64;
        let is_drawn = |share: &f64| {
            left -= share;
            left < 0.0
        };
        let size = block.part.size;
        let shares =
            self.places.shares(block.level_seed, place(block.at, size.width / 2, size.height / 2));
        self.biomes[shares.iter().position(is_drawn).unwrap_or(0)].resemblance.as_ref()
    }
}

impl Hook for Landscape {
    fn draw(&self, block: &mut Block) -> Result<(), Failure> {
        let guide = self
            .resemblance(block)
            .filter(|_| self.draws_by_context)
            .and_then(|own| own.guide(block.solver));
        let is_plain = self.biomes.len() == 1 && self.biomes[0].is_plain;
        if is_plain && guide.is_none() {
            return ().draw(block);
        }
        let Block { at, level_seed, part, .. } = *block;
        let steer = |wave: &Domains, cell: usize, states: &[State], weights: &mut [f64]| {
            guide.iter().for_each(|guide| guide.steer(wave, cell, states, weights));
            let pos = part.size.pos(cell % part.size.area());
            let shares = self.places.shares(level_seed, place(at, pos.x, pos.y));
            for (&state, weight) in states.iter().zip(weights) {
                *weight *= self
                    .biomes
                    .iter()
                    .zip(&shares)
                    .map(|(biome, share)| share * biome.factors[state as usize])
                    .sum::<f64>();
            }
        };
        block.solver.finish_steered(steer, &mut *block.keep_going)
    }

    fn unpinned(&self, state: State) -> State {
        self.unpinned
            .get(state as usize)
            .copied()
            .filter(|_| !self.pins.is_empty())
            .unwrap_or(state)
    }

    fn features(&self, seed: u64, at: [i64; 2], size: Size, apart: usize) -> Vec<Feature> {
        let pins = features::of_pins(&self.pins, apart);
        let prefabs = self
            .arranging
            .iter()
            .flat_map(|arranging| features::of_prefabs(arranging, seed, (at, size), apart, &pins));
        prefabs.chain(pins.iter().cloned()).collect()
    }

    fn finish(&self, block: &mut Block) {
        let Some(resemblance) = self.resemblance(block) else { return };
        let (size, [columns, rows]) = (block.part.size, &block.kept);
        let is_open = &|cell: usize| {
            columns.contains(&(cell % size.width))
                && rows.contains(&(cell / size.width % size.height))
        };
        let is_side_view = block.part.whole.tessellation().is_some_and(|cells| !cells.wrap.y);
        let scope = Scope::Region { is_open, has_ends: [false, is_side_view] };
        let sketch = self.arranging.as_ref().and_then(|arranging| arranging.layout.sketch.as_ref());
        let zones: Option<Vec<u8>> = sketch.map(|sketch| {
            let places = (0..block.part.cells.cells()).map(|cell| size.pos(cell % size.area()));
            places
                .map(|pos| sketch.zone(place(block.at, pos.x, pos.y), size, block.level_seed))
                .collect()
        });
        let run = Run {
            scope,
            size,
            layer: None,
            zones: zones.as_deref(),
            effort: self.effort * block.lasting.max(LEAST_LASTING),
            by_context: self.draws_by_context,
            seed: block.seed,
            keep_going: &mut |_| true,
        };
        // It is never told to stop.
        let _ = resemblance.target.improve(block.solver, run);
    }
}

fn place([left, top]: [i64; 2], x: usize, y: usize) -> [i64; 2] {
    [left.wrapping_add(x as i64), top.wrapping_add(y as i64)]
}
