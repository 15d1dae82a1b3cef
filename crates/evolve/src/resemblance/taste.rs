//! What a cell is worth for what and where it is, whatever its neighbours are.

use wavesmith_solver::{Layer, Tile};

use super::{
    atlas::Atlas,
    kinds::{FIRST_KIND, Kinds, Window},
    layout::Layout,
};

/// Anything can end at the level's edge with no seam, so without a cost all that is rare would gather there.
const CUT_COST: f32 = 1.0;
/// A factor of 0 counts as this one.
const LEAST_FACTOR: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct Leaning {
    pub(super) tiles: Vec<Tile>,
    /// By site.
    pub(super) factors: Vec<f64>,
}

pub(super) struct Taste<'a> {
    /// By cell and by kind: a bit for each side of the level, and of a sample, that it lies on.
    cell_edges: Vec<u8>,
    kind_edges: &'a [u8],
    prices: &'a [f32],
    /// For each leaning: by kind whether it is meant, and by cell what that gains.
    leanings: Vec<(Vec<bool>, Vec<f32>)>,
}

impl<'a> Taste<'a> {
    pub(super) fn new(
        atlas: &'a Atlas,
        kinds: &Kinds,
        leanings: &[Leaning],
        layer: &Layer,
        layout: &Layout,
    ) -> Self {
        let tabulate = |Leaning { tiles, factors }: &Leaning| {
            let is_meant = (0..kinds.end())
                .map(|kind| kind >= FIRST_KIND && tiles.contains(&kinds.tile(kind)));
            let gain = |&cell: &u32| {
                let factor =
                    layer.sites_of(cell as usize).next().and_then(|site| factors.get(site));
                libm::log(factor.map_or(1.0, |factor| factor.max(LEAST_FACTOR))) as f32 / 2.0
            };
            (is_meant.collect(), layout.in_level.iter().map(gain).collect())
        };
        Self {
            cell_edges: layout.edges.clone(),
            kind_edges: &atlas.edges,
            prices: &atlas.prices,
            leanings: leanings.iter().map(tabulate).collect(),
        }
    }

    #[inline]
    pub(super) fn worth(&self, cell: u32, kind: Window) -> f32 {
        let is_cut = self.cell_edges[cell as usize] & !self.kind_edges[kind as usize] != 0;
        let meant = self.leanings.iter().filter(|(is_meant, _)| is_meant[kind as usize]);
        meant.map(|(_, gains)| gains[cell as usize]).sum::<f32>()
            - CUT_COST * f32::from(is_cut)
            - self.prices[kind as usize]
    }
}
