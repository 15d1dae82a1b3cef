//! What a world has at one place, such as a prefab. It is worked in once all layers of blocks are made, so that no block sees it.

use std::sync::Arc;

use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_solver::{Recovery, Rework, State};

use super::{
    World,
    cover::{BlockId, LAYERS},
};
use crate::{
    mixed,
    patch::{self, Area, Coordinate, Patch},
};

const LEAST_MARGIN: usize = 4;

/// A rectangle of a flat world that is solved again, with some pins. If that fails, it stays as it was.
#[derive(Clone, Debug)]
pub struct Feature {
    /// Its top left, which is at even places.
    pub at: [i64; 2],
    /// With its margin.
    pub size: Size,
    /// The cells round the pins, in which the rules lead up to them.
    pub margin: usize,
    /// Places from its top left, each with the states that it may take.
    pub pins: Vec<(Pos, Vec<State>)>,
    /// Those of the places that are exempt from the rules.
    pub loose: Vec<Pos>,
}

impl Feature {
    fn area(&self, margin: usize) -> Area {
        let span = |start: i64, length: usize| {
            Coordinate::from(start) - margin as Coordinate
                ..Coordinate::from(start) + (length + margin) as Coordinate
        };
        [span(self.at[0], self.size.width), span(self.at[1], self.size.height)]
    }
}

impl World {
    /// Lays the features that reach into `window`, which is `at` this place, on it.
    pub(super) fn lay_features(&mut self, window: &mut Patch, at: [i64; 2]) {
        window.states.iter_mut().for_each(|state| *state = self.hook.unpinned(*state));
        for feature in self.hook.features(self.seed, at, patch::size(&window.area), self.cover.rim)
        {
            let part = patch::shared(&feature.area(0), &window.area);
            if part.iter().all(|span| !span.is_empty()) {
                let id = BlockId { layer: LAYERS, place: feature.at.map(Into::into) };
                let made = self.look_up(id).unwrap_or_else(|| {
                    let made = Arc::new(self.make_feature(&feature));
                    self.remember(id, made)
                });
                window.overlay(&made, &part);
            }
        }
    }

    fn make_feature(&mut self, feature: &Feature) -> Patch {
        let (rim, seen) = (self.cover.rim, feature.area(self.cover.rim));
        let mut patch = self.background.repeated(seen.clone());
        self.lay(&mut patch, LAYERS, &seen);
        patch.states.iter_mut().for_each(|state| *state = self.hook.unpinned(*state));
        let Some(part) = self.setup.part(&seen, Wrap::NONE) else { return patch };
        let cell = |pos: &Pos| part.size.index(Pos::new(pos.x + rim, pos.y + rim));
        let mut is_loose = vec![false; part.size.area()];
        feature.loose.iter().for_each(|pos| is_loose[cell(pos)] = true);
        let budget = 4 * Rework::usual_budget(part.size.area());
        let Some(blank) = self.setup.loosened(&part, |cell| is_loose[cell], budget) else {
            return patch;
        };
        let mut solver = blank.clone();
        let seed = feature.at.into_iter().fold(self.seed, |seed, at| mixed(seed, at as u64));
        // What leads into a rectangle may not fit round the pins, so several are tried, the smallest first.
        let insets = (0..=feature.margin.saturating_sub(LEAST_MARGIN)).rev();
        let attempts = [true, false]
            .into_iter()
            .flat_map(|keeps| insets.clone().map(move |inset| (keeps, inset)));
        for (attempt, (keeps, inset)) in (0..).zip(attempts) {
            let is_fixed = |pos| part.is_near_outside(pos, rim + inset);
            if self.setup.lay(&mut solver, &blank, &part, &patch.states, is_fixed).is_err() {
                continue;
            }
            let mut rework = Rework::new();
            rework.recovery(Recovery::Repair).budget(budget).far_sighted(true);
            feature
                .pins
                .iter()
                .for_each(|(pos, states)| _ = rework.pin(cell(pos), states.iter().copied()));
            let old = patch.states.iter().enumerate().filter(|_| keeps);
            old.for_each(|(cell, &state)| _ = rework.wish(cell, [state]));
            solver.start(mixed(seed, attempt));
            if let Ok(made) = solver.rework(&rework, mixed(seed, attempt)) {
                patch
                    .states
                    .iter_mut()
                    .zip(made)
                    .for_each(|(old, &new)| *old = self.hook.unpinned(new));
                feature.pins.iter().for_each(|(pos, _)| patch.states[cell(pos)] = made[cell(pos)]);
                break;
            }
        }
        patch
    }
}
