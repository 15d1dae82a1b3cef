//! The few sites round a change, as a graph of their own.

use rustc_hash::FxHashMap;

use crate::Ways;

/// How far it reaches past a change.
const MARGIN: usize = 3;

pub(super) struct Window {
    /// Those from `border` on have neighbours outside, unless the level ends there.
    pub(super) sites: Vec<usize>,
    pub(super) border: usize,
    places: FxHashMap<usize, usize>,
}

impl Window {
    pub(super) fn round(ways: &Ways, sites: impl IntoIterator<Item = usize>) -> Self {
        Self::with_margin(ways, sites, MARGIN)
    }

    pub(super) fn with_margin(
        ways: &Ways,
        sites: impl IntoIterator<Item = usize>,
        margin: usize,
    ) -> Self {
        let mut window = Self { sites: Vec::new(), border: 0, places: FxHashMap::default() };
        sites.into_iter().for_each(|site| window.add(site));
        for _ in 0..margin {
            for place in std::mem::replace(&mut window.border, window.sites.len())..window.border {
                ways.topology
                    .neighbours(window.sites[place])
                    .for_each(|(next, _)| window.add(next));
            }
        }
        window
    }

    pub(super) fn round_cells(ways: &Ways, cells: &[u32]) -> Self {
        let layer = ways.walkable.selection.layer();
        Self::round(ways, cells.iter().flat_map(|&cell| layer.sites_of(cell as usize)))
    }

    /// Where `site` is among its sites.
    pub(super) fn place(&self, site: usize) -> Option<usize> {
        self.places.get(&site).copied()
    }

    /// By place: the last place that can be reached from there without leaving it.
    pub(super) fn pieces<Exits: Iterator<Item = usize>>(
        &self,
        exits: impl Fn(usize) -> Exits,
    ) -> Vec<usize> {
        let mut pieces = vec![usize::MAX; self.sites.len()];
        let mut pending = Vec::new();
        for first in (0..self.sites.len()).rev() {
            pending.push(first);
            while let Some(place) = pending.pop() {
                if pieces[place] == usize::MAX {
                    pieces[place] = first;
                    pending.extend(exits(self.sites[place]).filter_map(|next| self.place(next)));
                }
            }
        }
        pieces
    }

    fn add(&mut self, site: usize) {
        self.places.entry(site).or_insert_with(|| {
            self.sites.push(site);
            self.sites.len() - 1
        });
    }
}
