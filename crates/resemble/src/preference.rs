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
/// Where no things are known, a mark stands for one: half a house shows more than half a wood.
const MARK_CUT_COST: f32 = 2.0;
/// A zone of so few kinds pays for any other. Its windows alone would bring the banks of a sample's pond into a whole lake.
const MOST_KINDS_OF_PLAIN_ZONE: usize = 4;
const INTRUSION_COST: f32 = 2.0;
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
    /// By kind: what an edge costs it if the samples never have it there, and the sides on which that cuts a thing.
    cut_costs: Vec<f32>,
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
        terms.extend(plain_zones(atlas, kinds, layout));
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
        let has_things = kinds.cuts.iter().any(|&sides| sides != 0);
        let cut_cost = |kind: Window| match has_edge_cost {
            false => 0.0,
            true if has_things || atlas.marks(kind).is_empty() => CUT_COST,
            true => MARK_CUT_COST,
        };
        let has_stale_cost = !layout.start.is_empty() && tuning.uses(Heuristic::StaleCost);
        Self {
            cell_edges: layout.edges.clone(),
            kind_edges: &atlas.edges,
            cut_costs: (0..kinds.end()).map(cut_cost).collect(),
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
            - self.cut_costs[kind as usize] * f32::from(is_cut)
            - THING_CUT_COST * f32::from(self.cuts_thing(cell, kind))
            - STRAY_COST * f32::from(is_astray)
            - stale.map_or(0.0, |&(stale, cost)| cost * f32::from(stale == kind))
            - self.prices[kind as usize]
    }
}

/// A term for each zone of only a few kinds, against all others.
fn plain_zones(atlas: &Atlas, kinds: &Kinds, layout: &Layout) -> Vec<Term> {
    let term = |(zone, windows): (usize, &Vec<Window>)| {
        let own = &windows[..windows.partition_point(|&window| window < kinds.end())];
        let cost = |kind: Window| -INTRUSION_COST * f32::from(!own.contains(&kind));
        let is_inside = |&block: &_| f32::from(layout.zones.get(block as usize) == Some(&zone));
        (own.len() <= MOST_KINDS_OF_PLAIN_ZONE && layout.zones.contains(&zone)).then(|| {
            Term::fixed(
                (0..kinds.end()).map(cost).collect(),
                layout.blocks.of.iter().map(is_inside).collect(),
            )
        })
    };
    atlas.zones.windows.iter().enumerate().filter_map(term).collect()
}
