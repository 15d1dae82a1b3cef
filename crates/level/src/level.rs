//! A level that can be made, changed in part, and changed back.
//!
//! With overlapping patterns a site lies under several cells of the wave, and can change only if all of
//! them are opened. Those cells reach past the edit, so they could change sites that must stay. Mostly a
//! closed cell covers such a site too, and holds it. Where none does, as at the level's edge, it is pinned.

use std::sync::Arc;

use wavesmith_grid::Grid;
use wavesmith_rules::Model;
use wavesmith_solver::{Failure, Layer, Rework, Solver, State, Tile};

use crate::{Edit, Geometry};

/// Makes the levels of a [`Plan`](crate::Plan), and holds the latest. Clone it for other threads.
#[derive(Clone, Debug)]
pub struct Level {
    solver: Solver,
    layer: Layer,
    geometry: Geometry,
    model: Arc<Model>,
    is_redo: bool,
    rework: Rework,
    /// Those of the latest edit, in rising order, as are the cells.
    open_sites: Vec<usize>,
    open_cells: Vec<usize>,
}

impl Level {
    pub(crate) fn new(
        solver: Solver,
        layer: Layer,
        geometry: Geometry,
        model: Arc<Model>,
        is_redo: bool,
    ) -> Self {
        Self {
            solver,
            layer,
            geometry,
            model,
            is_redo,
            rework: Rework::new(),
            open_sites: Vec::new(),
            open_cells: Vec::new(),
        }
    }

    /// Makes the level for `seed`.
    pub fn generate(&mut self, seed: u64) -> Result<(), Failure> {
        self.start(seed);
        self.finish_while(|| true)
    }

    /// Begins the level for `seed`, dropping the one before.
    pub fn start(&mut self, seed: u64) {
        self.solver.start(seed);
        if self.is_redo {
            self.solver.start_rework(&Rework::new(), seed);
        }
    }

    /// Begins to go on from a finished level with these `states`, which fails unless they obey every rule and constraint.
    pub(crate) fn start_from(&mut self, states: &[State]) {
        let mut all = Rework::new();
        states.iter().enumerate().for_each(|(cell, &state)| _ = all.pin(cell, [state]));
        self.start(0);
        self.solver.start_rework(&all, 0);
    }

    /// Carries out what was begun. It asks `keep_going` now and then, and is cancelled if that says no;
    /// it can then be called again.
    pub fn finish_while(&mut self, keep_going: impl FnMut() -> bool) -> Result<(), Failure> {
        self.solver.finish_while(keep_going).map(|_| ())
    }

    /// Solves the sites of `edit` again, under every rule and constraint. No other site changes, nor the
    /// item on it. If it fails, the level is as it was.
    ///
    /// # Panics
    /// If the level has no such site.
    pub fn rework(&mut self, edit: &Edit, seed: u64) -> Result<(), Failure> {
        self.start_rework(edit, seed);
        self.finish_while(|| true)
    }

    /// Begins a [`Level::rework`].
    pub fn start_rework(&mut self, edit: &Edit, seed: u64) {
        self.open(edit);
        self.hold_the_rest();
        let Self { layer, rework, .. } = self;
        let states = 0..self.model.rules().states() as State;
        let showing = |site: usize, tile: Tile| {
            let layer = &*layer;
            states.clone().filter(move |&state| layer.tile(site, state) == tile)
        };
        for &(site, tile) in &edit.pins {
            rework.pin(layer.cell(site), showing(site, tile));
        }
        for &(site, tile) in &edit.wishes {
            rework.wish(layer.cell(site), showing(site, tile));
        }
        self.solver.start_rework(rework, seed);
    }

    /// Takes back the latest rework. To keep one, just go on to the next.
    pub fn undo(&mut self) {
        self.solver.undo();
    }

    /// The tile at each site, if a level is finished.
    pub fn tiles(&self) -> Option<Grid<Tile>> {
        Grid::from_vec(self.geometry.storage(), self.layer.read(self.solver.level()?))
    }

    /// Its sites.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The rules that it obeys.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// How its sites show the solver's states.
    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    /// The solver, to look at a solve that is under way.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// The solver, to step it, or to rework cells and states instead of sites and tiles.
    pub fn solver_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }

    fn open(&mut self, edit: &Edit) {
        let sites = self.layer.sites();
        self.open_sites.clone_from(&edit.sites);
        self.open_cells.clear();
        for &site in &edit.sites {
            assert!(site < sites, "there is no site {site}");
            self.open_cells.extend(self.layer.cells_over(site).chain(self.layer.label_cell(site)));
        }
        for list in [&mut self.open_sites, &mut self.open_cells] {
            list.sort_unstable();
            list.dedup();
        }
        self.rework
            .clear()
            .open(self.open_cells.iter().copied())
            .budget(edit.budget)
            .open_twins(edit.opens_twins);
    }

    fn hold_the_rest(&mut self) {
        let layer = &self.layer;
        let model = &self.model;
        let Some(old) = self.solver.level().filter(|_| model.window().area() > 1) else { return };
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
                    self.rework.pin(cell, states.filter(|&state| shown(state) == shown(old[cell])));
                }
            }
        }
    }
}
