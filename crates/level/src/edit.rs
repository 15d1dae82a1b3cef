//! A change to a level in terms of sites and tiles, and the rework of cells and states that it takes.
//!
//! With overlapping patterns a site lies under several cells of the wave, and can change only if all of
//! them are opened. Those cells reach past the edit, so they could change sites that must stay. Mostly a
//! closed cell covers such a site too, and holds it. Where none does, as at the level's edge, it is pinned.

use std::sync::Arc;

use wavesmith_constraints::Layer;
use wavesmith_rules::Model;
use wavesmith_solver::{Rework, State, Tile};

/// Sites of a [`Level`](crate::Level) to solve again, with any wishes for them.
///
/// Keep one and [`clear`](Edit::clear) it, and then reworking allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Edit {
    /// With repeats.
    sites: Vec<usize>,
    pins: Vec<(usize, Tile)>,
    wishes: Vec<(usize, Tile)>,
    budget: Option<u64>,
    opens_twins: bool,
}

impl Edit {
    /// An edit of no sites yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forgets the sites, pins and wishes, and keeps the other settings.
    pub fn clear(&mut self) -> &mut Self {
        self.sites.clear();
        self.pins.clear();
        self.wishes.clear();
        self
    }

    /// Lets these `sites` change.
    pub fn open(&mut self, sites: impl IntoIterator<Item = usize>) -> &mut Self {
        self.sites.extend(sites);
        self
    }

    /// Opens `site`, which must show `tile`, or else the rework fails.
    pub fn pin(&mut self, site: usize, tile: Tile) -> &mut Self {
        self.pins.push((site, tile));
        self.open([site])
    }

    /// Opens `site`, which shows `tile` if it still can when its turn comes.
    pub fn wish(&mut self, site: usize, tile: Tile) -> &mut Self {
        self.wishes.push((site, tile));
        self.open([site])
    }

    /// Sets whether the sites that a constraint ties to the open ones, such as their mirror images, change with them.
    pub fn open_twins(&mut self, opens_twins: bool) -> &mut Self {
        self.opens_twins = opens_twins;
        self
    }

    /// Gives up after this many contradictions, as [`Rework::budget`](wavesmith_solver::Rework::budget) does.
    pub fn budget(&mut self, contradictions: u64) -> &mut Self {
        self.budget = Some(contradictions);
        self
    }
}

/// Turns the edits of a [`Level`](crate::Level) into reworks, for a search that drives its solver.
#[derive(Clone, Debug)]
pub struct Editor {
    /// How the level's sites show the solver's states.
    pub layer: Layer,
    pub(crate) model: Arc<Model>,
    /// Those of the latest edit, in rising order, as are the cells.
    open_sites: Vec<usize>,
    open_cells: Vec<usize>,
}

impl Editor {
    pub(crate) fn new(layer: Layer, model: Arc<Model>) -> Self {
        Self { layer, model, open_sites: Vec::new(), open_cells: Vec::new() }
    }

    /// Makes `rework` the one that carries out `edit` on the `old` states, if there are any.
    ///
    /// # Panics
    /// If the level has no such site.
    pub fn translate(&mut self, edit: &Edit, old: Option<&[State]>, rework: &mut Rework) {
        let Self { layer, model, open_sites, open_cells } = self;
        open_sites.clone_from(&edit.sites);
        open_cells.clear();
        for &site in &edit.sites {
            assert!(site < layer.sites(), "there is no site {site}");
            open_cells.extend(layer.cells_over(site).chain(layer.label_cell(site)));
        }
        for list in [open_sites, open_cells] {
            list.sort_unstable();
            list.dedup();
        }
        let states = 0..model.rules().states() as State;
        rework
            .clear()
            .open(self.open_cells.iter().copied())
            .budget(edit.budget)
            .open_twins(edit.opens_twins);
        if let Some(old) = old.filter(|_| self.model.window().area() > 1) {
            self.hold_the_rest(old, rework);
        }
        let layer = &self.layer;
        let showing = |site: usize, tile: Tile| {
            states.clone().filter(move |&state| layer.tile(site, state) == tile)
        };
        for &(site, tile) in &edit.pins {
            rework.pin(layer.cell(site), showing(site, tile));
        }
        for &(site, tile) in &edit.wishes {
            rework.wish(layer.cell(site), showing(site, tile));
        }
    }

    fn hold_the_rest(&self, old: &[State], rework: &mut Rework) {
        let Self { layer, model, .. } = self;
        let is_open = |cell: usize| self.open_cells.binary_search(&cell).is_ok();
        for &cell in &self.open_cells {
            let kept =
                layer.sites_of(cell).filter(|site| self.open_sites.binary_search(site).is_err());
            for site in kept {
                // An item stands on the first site of its cell.
                let holds_item = model.has_items() && layer.sites_of(cell).next() == Some(site);
                if holds_item || layer.cells_over(site).all(is_open) {
                    let shown = |state: State| {
                        (layer.tile(site, state), model.item(state).filter(|_| holds_item))
                    };
                    let states = 0..model.rules().states() as State;
                    rework.pin(cell, states.filter(|&state| shown(state) == shown(old[cell])));
                }
            }
        }
    }
}
