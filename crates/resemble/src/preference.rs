//! What a cell is worth for what and where it is, whatever its neighbours are.

use wavesmith_solver::{Layer, State, Tile};
use wavesmith_tuning::{Heuristic, Tuning};

use crate::{
    atlas::{Atlas, GROUND_SHARE},
    fringe,
    kinds::{FIRST_KIND, Kinds, Window},
    layout::Layout,
    links::Links,
    strata::Strata,
};

/// Anything can end at the level's edge with no seam, so without a cost all that is rare would gather there.
const CUT_COST: f32 = 1.0;
/// For a cell outside its kind's [stratum](crate::strata).
const STRAY_COST: f32 = 1.0;
/// For a cell that is still as the backing has it, since the backing repeats. Nobody sees that of a ground.
const STALE_COST: f32 = 0.4;
/// A factor of 0 counts as this one.
const LEAST_FACTOR: f64 = 1e-6;

#[derive(Debug)]
pub(crate) struct Leaning {
    pub(crate) tiles: Vec<Tile>,
    /// By site.
    pub(crate) factors: Vec<f64>,
}

pub(crate) struct Preference<'a> {
    /// By cell and by kind: a bit for each side of the level, and of a sample, that it lies on.
    cell_edges: Vec<u8>,
    kind_edges: &'a [u8],
    prices: &'a [f32],
    /// By cell, if there is a backing: its kind there, and what that costs.
    stale: Vec<(Window, f32)>,
    /// Those along which the level has ends, and by cell its place.
    strata: Vec<&'a Strata>,
    places: Vec<[f32; 2]>,
    /// For each leaning, and for the [fringe]: a factor by kind, and one by cell. Their product is the gain.
    leanings: Vec<(Vec<f32>, Vec<f32>)>,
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
        let tabulate = |layer: &Layer, Leaning { tiles, factors }: &Leaning| {
            let is_meant = (0..kinds.end())
                .map(|kind| f32::from(kind >= FIRST_KIND && tiles.contains(&kinds.tile(kind))));
            let gain = |&cell: &u32| {
                let factor =
                    layer.sites_of(cell as usize).next().and_then(|site| factors.get(site));
                libm::log(factor.map_or(1.0, |factor| factor.max(LEAST_FACTOR))) as f32 / 2.0
            };
            (is_meant.collect(), layout.in_level.iter().map(gain).collect())
        };
        let stale = |&state: &State| {
            let kind = kinds.of(state);
            (kind, STALE_COST * (1.0 - atlas.shares[kind as usize] / GROUND_SHARE).max(0.0))
        };
        let mut leanings: Vec<(Vec<f32>, Vec<f32>)> =
            leanings.iter().filter_map(|leaning| Some(tabulate(layer?, leaning))).collect();
        if let Some(pulls) = atlas
            .pulls
            .as_ref()
            .filter(|_| layout.has_ends == [true; 2] && tuning.uses(Heuristic::Fringe))
        {
            // A kind goes where the user has said, if they have.
            let pull = |(kind, &pull): (usize, &f32)| {
                if leanings.iter().any(|(by_kind, _)| by_kind[kind] > 0.0) { 0.0 } else { pull }
            };
            let pulls = pulls.iter().enumerate().map(pull).collect();
            leanings.push((pulls, fringe::inwardness(layout, links)));
        }
        let has_edge_cost = tuning.uses(Heuristic::EdgeCost);
        let has_stale_cost = !layout.backing.is_empty() && tuning.uses(Heuristic::StaleCost);
        Self {
            cell_edges: layout
                .edges
                .iter()
                .map(|&sides| if has_edge_cost { sides } else { 0 })
                .collect(),
            kind_edges: &atlas.edges,
            prices: &atlas.prices,
            stale: layout.backing.iter().filter(|_| has_stale_cost).map(stale).collect(),
            strata: atlas
                .strata
                .iter()
                .filter(|strata| layout.has_ends[strata.axis] && tuning.uses(Heuristic::Strata))
                .collect(),
            places: layout.places.clone(),
            leanings,
        }
    }

    #[inline]
    pub(crate) fn worth(&self, cell: u32, kind: Window) -> f32 {
        let is_cut = self.cell_edges[cell as usize] & !self.kind_edges[kind as usize] != 0;
        let is_astray =
            self.strata.iter().any(|strata| strata.is_astray(kind, self.places[cell as usize]));
        let stale = self.stale.get(cell as usize);
        let leanings = self.leanings.iter();
        leanings
            .map(|(by_kind, by_cell)| by_kind[kind as usize] * by_cell[cell as usize])
            .sum::<f32>()
            - CUT_COST * f32::from(is_cut)
            - STRAY_COST * f32::from(is_astray)
            - stale.map_or(0.0, |&(stale, cost)| cost * f32::from(stale == kind))
            - self.prices[kind as usize]
    }
}
