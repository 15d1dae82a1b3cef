//! All that is asked of a level, before a solver is built for it.

use std::sync::Arc;

use wavesmith_blocks::Blocks;
use wavesmith_constraints::{Axis, Layer, Selection};
use wavesmith_rules::Model;
use wavesmith_solver::{SetupError, Solver, SolverBuilder, State, Tile, constraint::Constraint};

use crate::{Geometry, Level, LevelError, Shape, Strokes, Surroundings};

/// Each smaller set of constraints gets this many contradictions to be proven impossible in.
const CLASH_BUDGET: u64 = 20_000;

/// A model of rules laid out on a geometry, and constraints, each with a label to blame it by.
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan {
    model: Arc<Model>,
    geometry: Geometry,
    pub(crate) builder: SolverBuilder,
    layer: Layer,
    /// One for each constraint of the builder's. Those that are part of the rules have an empty one.
    labels: Vec<String>,
    is_redo: bool,
}

impl Plan {
    /// A plan with no constraints yet.
    pub fn new(model: impl Into<Arc<Model>>, geometry: Geometry) -> Result<Self, LevelError> {
        Self::surrounded(model, geometry, &Surroundings::default())
    }

    /// A plan for a level that fits its `surroundings`.
    pub fn surrounded(
        model: impl Into<Arc<Model>>,
        geometry: Geometry,
        surroundings: &Surroundings,
    ) -> Result<Self, LevelError> {
        let model = model.into();
        if geometry.shape() != Shape::Square {
            if !surroundings.is_empty() || model.window().area() > 1 {
                return Err(SetupError::NeedsGrid { what: "a pattern, a join or overscan" }.into());
            }
            let topology = geometry.topology()?;
            let states = 0..model.rules().states() as State;
            let layer = Layer::new(&topology, states.map(|state| model.pattern(state).cells()[0]));
            let builder = Solver::builder(model.rules(), &topology);
            return Ok(Self {
                model,
                geometry,
                builder,
                layer,
                labels: Vec::new(),
                is_redo: false,
            });
        }
        let size = geometry.size();
        let canvas = surroundings.canvas(size, geometry.wrap(), model.window())?;
        let (builder, layer) = model.layout(canvas.size, geometry.wrap())?;
        let labels = vec![String::new(); builder.constraints().len()];
        let mut plan = Self { model, geometry, builder, layer, labels, is_redo: false };
        for (label, strokes) in surroundings.strokes(canvas, size) {
            plan = plan.paint(label, &strokes);
        }
        if canvas.size != size {
            plan.layer = plan.layer.cropped(canvas.origin, size)?;
        }
        Ok(plan)
    }

    /// Its sites.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The rules that it lays out.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// How its sites show the solver's states.
    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    /// These `tiles`, for a constraint to speak of.
    pub fn select(&self, tiles: impl IntoIterator<Item = Tile>) -> Selection {
        Selection::new(&self.layer, tiles)
    }

    /// Adds a constraint.
    pub fn require(
        mut self,
        label: impl ToString,
        constraint: impl Into<Box<dyn Constraint>>,
    ) -> Self {
        self.builder = self.builder.constraint(constraint);
        self.labels.push(label.to_string());
        self
    }

    /// Requires what is painted.
    pub fn paint(self, label: impl ToString, strokes: &Strokes) -> Self {
        let restriction = strokes.restriction(&self.layer);
        self.require(label, restriction)
    }

    /// Shows what is painted, even where it breaks the rules. Selections that were made before this do
    /// not see such sites as painted.
    pub fn paint_over(mut self, label: impl ToString, mut strokes: Strokes) -> Self {
        let window = self.model.window();
        if window.area() == 1 {
            let is_painted =
                |cell: usize| self.layer.sites_of(cell).any(|site| strokes.covers(site));
            self.builder = self.builder.exempt(|a, b| is_painted(a) && is_painted(b));
        }
        self.layer = self.layer.overlaid(strokes.take_unlawful(
            &self.builder,
            &self.layer,
            window,
            &self.geometry,
        ));
        self.paint(label, &strokes)
    }

    /// Shows `tile` at each site that `is_masked`, and frees the sites round them from the rules there. Selections
    /// that were made before this do not see such sites as masked.
    pub fn mask(self, tile: Tile, is_masked: impl Fn(usize) -> bool) -> Self {
        let masked = (0..self.layer.sites()).filter(|&site| is_masked(site));
        let layer = self.layer.overlaid(masked.map(|site| (site, tile)));
        let mut plan = self.showing(layer, is_masked);
        plan.builder = plan.model.keep_pieces_whole(plan.builder);
        plan
    }

    /// Makes the second half along `axis` a copy of the first, with the `image` of each tile. The rules are not applied
    /// across the middle, where each tile meets its own image. Selections that were made before do not see it.
    pub fn reflect(self, axis: Axis, image: impl Fn(Tile) -> Tile) -> Result<Self, LevelError> {
        let layer = self.layer.mirrored(axis, image)?;
        let size = self.geometry.size();
        Ok(self.showing(layer, |site| axis.opposite(size, site) < site))
    }

    /// Makes each site that has a `source` a copy of that, with the `image` of its tile. The rules are not applied between the two parts.
    pub fn copy(
        self,
        source: impl Fn(usize) -> Option<usize>,
        image: impl Fn(Tile) -> Tile,
    ) -> Self {
        let layer = self.layer.copied(&source, image);
        self.showing(layer, |site| source(site).is_some())
    }

    /// Takes `layer`, in which no cell decides the sites that `is_hidden`, and unlinks the cells that cover no other.
    fn showing(mut self, layer: Layer, is_hidden: impl Fn(usize) -> bool) -> Self {
        let mut is_idle = vec![false; layer.cells().cells()];
        for hides in [true, false] {
            let sites = (0..layer.sites()).filter(|&site| is_hidden(site) == hides);
            sites.flat_map(|site| layer.cells_over(site)).for_each(|cell| is_idle[cell] = hides);
        }
        self.builder = self.builder.exempt(|cell, _| is_idle[cell]);
        Self { layer, ..self }
    }

    /// Says that the paint is an older level with a hole in it. Making a level is then a rework of that
    /// hole, so that recovery neither looks at the rest nor measures its patience by it.
    pub fn redo(self) -> Self {
        Self { is_redo: true, ..self }
    }

    /// Changes the solver's settings. Add constraints with [`Plan::require`], so that they have labels.
    pub fn configure(self, change: impl FnOnce(SolverBuilder) -> SolverBuilder) -> Self {
        Self { builder: change(self.builder), ..self }
    }

    /// Checks the plan and propagates it, once for all the levels to come.
    pub fn build(&self) -> Result<Level, LevelError> {
        Ok(self.level(self.builder.clone().build()?))
    }

    /// The same, unless [`keep_going` says no](SolverBuilder::build_while).
    pub(crate) fn build_while(
        &self,
        keep_going: impl FnMut() -> bool,
    ) -> Result<Option<Level>, LevelError> {
        Ok(self.builder.clone().build_while(keep_going)?.map(|solver| self.level(solver)))
    }

    fn level(&self, solver: Solver) -> Level {
        Level::new(
            solver,
            self.layer.clone(),
            self.geometry.clone(),
            self.model.clone(),
            self.is_redo,
        )
    }

    /// The plan in blocks of about `side` by `side` cells, if it [can be made so](Blocks::new).
    pub(crate) fn blocks(&self, side: usize) -> Option<Blocks> {
        (!self.is_redo).then(|| Blocks::new(&self.builder, side))?
    }

    /// For a plan that has been proven unsatisfiable: the labels of a few of its constraints that already
    /// are. It looks for fewer while `keep_going` agrees.
    pub(crate) fn clash(&self, keep_going: impl FnMut() -> bool) -> Vec<String> {
        self.labels(self.builder.clash(CLASH_BUDGET, keep_going))
    }

    /// The labels of the constraints that one of its solvers [kept failing to meet](Solver::unmet).
    pub(crate) fn unmet(&self, solver: &Solver) -> Vec<String> {
        self.labels(solver.unmet())
    }

    pub(crate) fn labels(&self, places: Vec<usize>) -> Vec<String> {
        let mut labels: Vec<String> =
            places.into_iter().filter_map(|place| self.labels.get(place).cloned()).collect();
        labels.retain(|label| !label.is_empty());
        labels.dedup();
        labels
    }
}
