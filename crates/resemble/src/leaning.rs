//! Where the user prefers some tiles. A constraint says so by steering draws, which the search would undo.

use std::sync::Arc;

use wavesmith_constraints::Layer;
use wavesmith_solver::{State, Tile};

use crate::{
    kinds::{FIRST_KIND, Kinds, Window},
    layout::Layout,
    links::Links,
    marks::Flood,
};

/// A factor of 0 counts as this one.
const LEAST_FACTOR: f32 = 1e-6;

/// Tiles whose weights have other factors in some places.
#[derive(Clone, Debug)]
pub struct Leaning {
    /// The tiles.
    pub tiles: Vec<Tile>,
    /// The places, and the factors.
    pub factors: Factors,
}

/// Where a [`Leaning`] has which factor.
#[derive(Clone, Debug)]
pub enum Factors {
    /// One for each site, as in a weight map.
    BySite(Arc<[f32]>),
    /// One that holds near a trigger, wherever that comes to be.
    Near {
        /// The states that are one, in rising order.
        triggers: Vec<State>,
        /// How near. With none, it is anywhere in the level.
        radius: Option<usize>,
        /// The factor.
        factor: f32,
    },
}

/// A factor by kind, and one by cell. Their product is what a cell of that kind gains there.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) by_kind: Vec<f32>,
    pub(crate) by_cell: Vec<f32>,
    trigger: Option<Trigger>,
}

#[derive(Clone)]
struct Trigger {
    /// By state.
    is_one: Vec<bool>,
    radius: Option<usize>,
    gain: f32,
}

impl Leaning {
    /// Factors by site count only if there is a `layer` to find the sites by.
    pub(crate) fn terms(&self, kinds: &Kinds, layer: Option<&Layer>, layout: &Layout) -> Vec<Term> {
        let by_kind = |has: &dyn Fn(State) -> bool| {
            (0..kinds.end())
                .map(|kind| f32::from(kind >= FIRST_KIND && kinds.states(kind).all(has)))
                .collect()
        };
        let is_meant = |state: State| self.tiles.contains(&kinds.tile(kinds.of(state)));
        let gain = |factor: f32| libm::logf(factor.max(LEAST_FACTOR)) / 2.0;
        match (&self.factors, layer) {
            (Factors::BySite(_), None) => Vec::new(),
            (Factors::BySite(factors), Some(layer)) => {
                let at = |&cell: &u32| {
                    layer
                        .sites_of(cell as usize)
                        .next()
                        .and_then(|site| factors.get(site))
                        .map_or(0.0, |&factor| gain(factor))
                };
                vec![Term::fixed(by_kind(&is_meant), layout.in_level.iter().map(at).collect())]
            }
            (&Factors::Near { ref triggers, radius, factor }, _) => {
                let term = |meant: &dyn Fn(State) -> bool, is_trigger: &dyn Fn(State) -> bool| {
                    let is_one = (0..kinds.states(kinds.end() - 1).end).map(is_trigger).collect();
                    let trigger = Some(Trigger { is_one, radius, gain: gain(factor) });
                    Term {
                        by_kind: by_kind(meant),
                        by_cell: vec![0.0; layout.places.len()],
                        trigger,
                    }
                };
                let is_trigger = |state: State| triggers.binary_search(&state).is_ok();
                // A new trigger would spoil the tiles that are near it already.
                let reverse =
                    (factor < 1.0 && radius.is_some()).then(|| term(&is_trigger, &is_meant));
                [term(&is_meant, &is_trigger)].into_iter().chain(reverse).collect()
            }
        }
    }
}

impl Term {
    pub(crate) fn fixed(by_kind: Vec<f32>, by_cell: Vec<f32>) -> Self {
        Self { by_kind, by_cell, trigger: None }
    }

    /// Looks for its triggers again, in a draft that has `kind_at` each cell. Only the solver's `level` has items.
    pub(crate) fn follow(
        &mut self,
        kinds: &Kinds,
        links: &Links,
        level: &[State],
        kind_at: impl Fn(u32) -> Window,
    ) {
        let Some(Trigger { is_one, radius, gain }) = &self.trigger else { return };
        let is_trigger = |&cell: &u32| match (kind_at(cell), level[cell as usize]) {
            (kind, state) if kinds.of(state) == kind => is_one[state as usize],
            (kind, _) => kind >= FIRST_KIND && is_one[kinds.states(kind).start as usize],
        };
        let mut near = Flood::new(level.len());
        near.start((0..links.outside()).filter(is_trigger));
        let Some(radius) = *radius else {
            return self.by_cell.fill(if near.cells.is_empty() { 0.0 } else { *gain });
        };
        // On squares a step may be diagonal.
        let steps = |cell: u32| {
            let corners = [(0, 2), (0, 3), (1, 2), (1, 3)]
                .map(|(across, down)| links.step(links.step(cell, across), down));
            links.neighbours(cell).chain(
                corners
                    .into_iter()
                    .filter(|&corner| links.sides() == 4 && corner != links.outside()),
            )
        };
        (0..radius).take_while(|_| near.step(steps)).for_each(drop);
        self.by_cell.fill(0.0);
        near.cells.iter().for_each(|&cell| self.by_cell[cell as usize] = *gain);
    }
}
