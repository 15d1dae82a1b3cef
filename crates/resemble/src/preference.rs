//! What a cell is worth for what and where it is, whatever its neighbours are.

use wavesmith_constraints::Layer;
use wavesmith_solver::State;
use wavesmith_tuning::{Heuristic, Tuning};

use crate::{
    atlas::{Atlas, GROUND_SHARE},
    fringe,
    kinds::{Kinds, Window},
    layout::Layout,
    leaning::{Leaning, Term},
    links::Links,
    strata::Strata,
};

/// Anything can end at the level's edge with no seam, so without a cost all that is rare would gather there.
const CUT_COST: f32 = 1.0;
/// For a cell at which the edge cuts a thing, such as a house. It is more than any thing gains by being there.
const THING_CUT_COST: f32 = 30.0;
/// For a cell outside its kind's [stratum](crate::strata).
const STRAY_COST: f32 = 1.0;
/// For a cell that is still as a periodic start has it, since that repeats. Nobody sees that of a ground.
const STALE_COST: f32 = 0.4;

#[derive(Clone)]
pub(crate) struct Preference<'a> {
    /// By cell and by kind: a bit for each side of the level, and of a sample, that it lies on.
    cell_edges: Vec<u8>,
    kind_edges: &'a [u8],
    /// What an edge costs a kind that the samples never have on it, and by kind, the sides on which that cuts a thing.
    cut_cost: f32,
    thing_cuts: Vec<u8>,
    prices: &'a [f32],
    /// By cell, on a periodic start: its kind there, and what that costs.
    stale: Vec<(Window, f32)>,
    /// Those along which the level has ends, and by cell its place.
    strata: Vec<&'a Strata>,
    places: Vec<[f32; 2]>,
    /// Those of the leanings, and one for the [fringe].
    pub(crate) terms: Vec<Term>,
}

impl<'a> Preference<'a> {
    pub(crate) fn new(
        atlas: &'a Atlas,
        kinds: &Kinds,
        leanings: &[Leaning],
        layer: Option<&Layer>,
        layout: &Layout,
        links: &Links,
        tuning: &Tuning,
    ) -> Self {
        let stale = |&state: &State| {
            let kind = kinds.of(state);
            (kind, STALE_COST * (1.0 - atlas.shares[kind as usize] / GROUND_SHARE).max(0.0))
        };
        let mut terms: Vec<Term> =
            leanings.iter().flat_map(|leaning| leaning.terms(kinds, layer, layout)).collect();
        if let Some(pulls) = atlas
            .pulls
            .as_ref()
            .filter(|_| layout.has_ends == [true; 2] && tuning.uses(Heuristic::Fringe))
        {
            // A kind goes where the user has said, if they have.
            let pull = |(kind, &pull): (usize, &f32)| {
                if terms.iter().any(|term| term.by_kind[kind] > 0.0) { 0.0 } else { pull }
            };
            let pulls = pulls.iter().enumerate().map(pull).collect();
            terms.push(Term::fixed(pulls, fringe::inwardness(layout, links)));
        }
        let has_edge_cost = tuning.uses(Heuristic::EdgeCost);
        let has_stale_cost = !layout.start.is_empty() && tuning.uses(Heuristic::StaleCost);
        Self {
            cell_edges: layout.edges.clone(),
            kind_edges: &atlas.edges,
            cut_cost: if has_edge_cost { CUT_COST } else { 0.0 },
            thing_cuts: if tuning.uses(Heuristic::WholeThings) {
                kinds.cuts.clone()
            } else {
                vec![0; kinds.cuts.len()]
            },
            prices: &atlas.prices,
            stale: layout.start.iter().filter(|_| has_stale_cost).map(stale).collect(),
            strata: atlas
                .strata
                .iter()
                .filter(|strata| layout.has_ends[strata.axis] && tuning.uses(Heuristic::Strata))
                .collect(),
            places: layout.places.clone(),
            terms,
        }
    }

    #[inline]
    pub(crate) fn cuts_thing(&self, cell: u32, kind: Window) -> bool {
        self.cell_edges[cell as usize] & self.thing_cuts[kind as usize] != 0
    }

    #[inline]
    pub(crate) fn worth(&self, cell: u32, kind: Window) -> f32 {
        let is_cut = self.cell_edges[cell as usize] & !self.kind_edges[kind as usize] != 0;
        let is_astray =
            self.strata.iter().any(|strata| strata.is_astray(kind, self.places[cell as usize]));
        let stale = self.stale.get(cell as usize);
        self.terms
            .iter()
            .map(|term| term.by_kind[kind as usize] * term.by_cell[cell as usize])
            .sum::<f32>()
            - self.cut_cost * f32::from(is_cut)
            - THING_CUT_COST * f32::from(self.cuts_thing(cell, kind))
            - STRAY_COST * f32::from(is_astray)
            - stale.map_or(0.0, |&(stale, cost)| cost * f32::from(stale == kind))
            - self.prices[kind as usize]
    }
}
