//! Items in the last rows and columns, whose tiles are read from inside other cells' windows.
//!
//! Each such site has a cell of its own that touches no other. Only the item of its state is shown.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use wavesmith_constraints::Layer;
use wavesmith_grid::Pos;
use wavesmith_solver::{
    Part, State, Tile,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::Model;

/// An item in the margin stands on a tile that can carry it.
#[derive(Clone, Debug)]
pub(crate) struct Margin {
    layer: Layer,
    /// By state: its item, and the tiles that this may stand on.
    items: Arc<[Option<usize>]>,
    carriers: Arc<[Vec<Tile>]>,
    /// By cell: the margin's sites whose tile or item it decides. A site's own cell has the same number.
    sites: Arc<FxHashMap<usize, Vec<usize>>>,
    /// How far such a site can be from the cell that decides its tile.
    distance: usize,
    pending: Vec<usize>,
}

impl Margin {
    pub(crate) fn new(model: &Model, layer: &Layer) -> Self {
        let mut carriers =
            vec![Vec::new(); model.items.iter().flatten().max().map_or(0, |last| last + 1)];
        for (state, item) in
            (0..).zip(&model.items).filter_map(|(state, item)| Some((state, (*item)?)))
        {
            let tile = model.tile(state, Pos::default());
            if !carriers[item].contains(&tile) {
                carriers[item].push(tile);
            }
        }
        Self {
            layer: layer.clone(),
            items: model.items.clone().into(),
            carriers: carriers.into(),
            sites: sites(layer),
            distance: model.window.width.max(model.window.height) - 1,
            pending: Vec::new(),
        }
    }
}

fn sites(layer: &Layer) -> Arc<FxHashMap<usize, Vec<usize>>> {
    let mut sites: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for site in (0..layer.sites()).filter(|&site| layer.cell(site) != site) {
        [site, layer.cell(site)]
            .into_iter()
            .for_each(|cell| sites.entry(cell).or_default().push(site));
    }
    sites.into()
}

impl Local for Margin {
    fn distance(&self) -> usize {
        self.distance
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        let layer = self.layer.on(part);
        Self { sites: sites(&layer), layer, ..self.clone() }.into()
    }
}

impl Constraint for Margin {
    fn reach(&self) -> Reach<'_> {
        Reach::Near(self)
    }

    fn notice(&mut self, _: &Domains, cell: usize) {
        self.pending.extend(self.sites.get(&cell).into_iter().flatten());
    }

    fn settle(&mut self) {
        self.pending.clear();
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        for site in self.pending.drain(..) {
            let cell = self.layer.cell(site);
            let carries = |state: State, item: usize| {
                self.carriers[item].contains(&self.layer.tile(site, state))
            };
            let mut is_possible: Vec<bool> = (0..self.carriers.len())
                .map(|item| domains.candidates(cell).any(|state| carries(state, item)))
                .collect();
            domains.retain(site, |state| {
                self.items[state as usize].is_none_or(|item| is_possible[item])
            });
            if domains.candidates(site).all(|state| self.items[state as usize].is_some()) {
                is_possible.fill(false);
                domains
                    .candidates(site)
                    .filter_map(|state| self.items[state as usize])
                    .for_each(|item| is_possible[item] = true);
                domains.retain(cell, |state| {
                    (0..is_possible.len()).any(|item| is_possible[item] && carries(state, item))
                });
            }
        }
        Ok(())
    }
}
