//! A level that can be made, changed in part, and changed back.

use std::sync::Arc;

use wavesmith_constraints::Layer;
use wavesmith_grid::Grid;
use wavesmith_rules::Model;
use wavesmith_solver::{Failure, Rework, Solver, Tile};

use crate::{Edit, Editor, Geometry};

/// Makes the levels of a [`Plan`](crate::Plan), and holds the latest. Clone it for other threads.
#[derive(Clone, Debug)]
pub struct Level {
    solver: Solver,
    geometry: Geometry,
    is_redo: bool,
    editor: Editor,
    rework: Rework,
}

impl Level {
    pub(crate) fn new(
        solver: Solver,
        layer: Layer,
        geometry: Geometry,
        model: Arc<Model>,
        is_redo: bool,
    ) -> Self {
        Self { solver, geometry, is_redo, editor: Editor::new(layer, model), rework: Rework::new() }
    }

    /// Makes the level for `seed`.
    pub fn generate(&mut self, seed: u64) -> Result<(), Failure> {
        self.start(seed);
        self.solver.finish_while(|| true).map(drop)
    }

    /// Begins the level for `seed`, dropping the one before.
    pub fn start(&mut self, seed: u64) {
        self.solver.start(seed);
        if self.is_redo {
            self.solver.start_rework(&Rework::new(), seed);
        }
    }

    /// Solves the sites of `edit` again, under every rule and constraint. No other site changes, nor the
    /// item on it. If it fails, the level is as it was.
    ///
    /// # Panics
    /// If the level has no such site.
    pub fn rework(&mut self, edit: &Edit, seed: u64) -> Result<(), Failure> {
        self.editor.translate(edit, self.solver.level(), &mut self.rework);
        self.solver.rework(&self.rework, seed).map(drop)
    }

    /// What turns its edits into reworks, for a [search](wavesmith_solver::Improve).
    pub fn editor(&self) -> Editor {
        self.editor.clone()
    }

    /// Takes back the latest rework. To keep one, just go on to the next.
    pub fn undo(&mut self) {
        self.solver.undo();
    }

    /// The tile at each site, if a level is finished.
    pub fn tiles(&self) -> Option<Grid<Tile>> {
        Grid::from_vec(self.geometry.storage(), self.editor.layer.read(self.solver.level()?))
    }

    /// Its sites.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The rules that it obeys.
    pub fn model(&self) -> &Model {
        &self.editor.model
    }

    /// How its sites show the solver's states.
    pub fn layer(&self) -> &Layer {
        &self.editor.layer
    }

    /// The solver, to look at a solve that is under way.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// The solver, to step it, or to rework cells and states instead of sites and tiles.
    pub fn solver_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }
}
