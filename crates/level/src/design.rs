//! Levels of the caller's own values: what is wanted.

use std::{
    fmt::{self, Debug},
    hash::Hash,
    ops::RangeBounds,
    sync::Arc,
};

use wavesmith_constraints::{Connected, Count, Exclude, Restrict, Selection};
use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_rules::{Model, Overlapping};
use wavesmith_solver::{SetupError, Tile, constraint::Constraint};

use crate::{
    Biome, Blueprint, Endless, Geometry, Landscape, LevelError, Maker, Map, Plan, Resemblance,
    Resembling, Shape, Style, View, values::Values,
};

const PATTERN: Size = Size::new(3, 3);

/// A sample of any values, such as characters, an enum or colours, and what is asked of the levels that
/// are made from it. The first mistake is reported by [`Design::build`].
///
/// ```
/// use wavesmith_grid::{Grid, Pos, Size};
/// use wavesmith_level::{Design, Geometry};
/// use wavesmith_rules::Overlapping;
///
/// #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
/// enum Land { Sea, Sand, Grass }
/// use Land::*;
///
/// let shore = [Sea, Sea, Sand, Grass, Grass];
/// let sample = Grid::from_fn(Size::new(5, 5), |pos| shore[pos.x.min(pos.y)]);
/// let learner = Overlapping::adjacent().symmetry(8);
/// let mut island = Design::learned(&learner, &[sample], Geometry::squares(Size::new(16, 16)))
///     .border([Sea])
///     .count([Grass], 40..)
///     .build()?;
/// assert_eq!(island.generate(1)?[Pos::new(0, 0)], Sea);
/// # Ok::<(), wavesmith_level::LevelError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Design<T> {
    values: Values<T>,
    samples: Vec<View>,
    geometry: Geometry,
    /// Or else the first mistake.
    model: Result<Arc<Model>, LevelError>,
    demands: Vec<Demand>,
    effort: Option<f64>,
    window: Option<[i64; 2]>,
}

type MakeConstraint = dyn Fn(&Selection) -> Box<dyn Constraint> + Send + Sync;

/// A constraint on some tiles. It is laid out last, since a world has other sites than a level.
#[derive(Clone)]
struct Demand {
    label: String,
    tiles: Vec<Tile>,
    constraint: Arc<MakeConstraint>,
}

impl Debug for Demand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label)
    }
}

impl<T: Clone + Debug + Eq + Hash> Design<T> {
    /// Levels of `size`, made of the 3x3 patterns of `sample` in all its turns and flips.
    pub fn new(sample: &Grid<T>, size: Size) -> Self {
        let learner = Overlapping::new(PATTERN).symmetry(8);
        Self::learned(&learner, std::slice::from_ref(sample), Geometry::squares(size))
    }

    /// Levels on a `geometry` of squares, made of what `learner` finds in `samples`.
    pub fn learned(learner: &Overlapping, samples: &[Grid<T>], geometry: Geometry) -> Self {
        let (values, samples) = Values::of(samples);
        let model = match geometry.shape() {
            Shape::Square => learner.learn(&samples).map(Arc::new).map_err(LevelError::from),
            _ => Err(SetupError::NeedsGrid { what: "a learner of patterns" }.into()),
        };
        let samples = Geometry::of_views(learner, &samples);
        Self { values, samples, geometry, model, demands: Vec::new(), effort: None, window: None }
    }

    /// Sets the effort spent on looking like the samples. It is 1 for a model of single tiles, and 0 for larger patterns.
    pub fn resemble(self, effort: f64) -> Self {
        Self { effort: Some(effort), ..self }
    }

    /// Makes each level the window of its seed's endless world whose top left is `at` this place. [`Map::world`] gives
    /// any other. A world can have only constraints that are local, such as [`Design::separation`].
    pub fn window(self, at: [i64; 2]) -> Self {
        Self { window: Some(at), ..self }
    }

    /// Every one of `values` can be reached from every other, by steps over such values.
    pub fn connected(self, values: impl IntoIterator<Item = T>) -> Self {
        self.require("connected", values, Connected::new)
    }

    /// The level has so many of `values` in all.
    pub fn count(
        self,
        values: impl IntoIterator<Item = T>,
        range: impl RangeBounds<usize>,
    ) -> Self {
        let range = (range.start_bound().cloned(), range.end_bound().cloned());
        self.require("the count of", values, move |tiles| Count::new(tiles, range))
    }

    /// No two of `values` are nearer to each other than `distance`.
    pub fn separation(self, values: impl IntoIterator<Item = T>, distance: usize) -> Self {
        self.require("the separation of", values, move |tiles| Exclude::separation(tiles, distance))
    }

    /// The level's edges have only `values`.
    pub fn border(self, values: impl IntoIterator<Item = T>) -> Self {
        self.require("the border of", values, |tiles| {
            let (size, _) = tiles.layer().as_grid().unwrap_or_default();
            Restrict::new(tiles, (0..size.area()).filter(|&site| size.is_edge(size.pos(site))))
        })
    }

    /// The level has `value` at this place.
    pub fn pin(self, at: Pos, value: T) -> Self {
        let size = self.geometry.size();
        if !size.contains(at) {
            return Self { model: self.model.and(Err(LevelError::Outside { at, size })), ..self };
        }
        self.require(&format!("at {at} the pin of"), [value], move |tiles| {
            Restrict::new(tiles, Some(size.index(at)).filter(|&site| site < tiles.layer().sites()))
        })
    }

    /// Adds any other constraint on `values`. A clash names it by `label` and those values.
    pub fn require<C: Constraint + 'static>(
        mut self,
        label: &str,
        values: impl IntoIterator<Item = T>,
        constraint: impl Fn(&Selection) -> C + Send + Sync + 'static,
    ) -> Self {
        let named: Vec<T> = values.into_iter().collect();
        let label = format!("{label} {named:?}");
        match named.iter().map(|value| self.values.tile(value)).collect() {
            Ok(tiles) => self.demands.push(Demand {
                label,
                tiles,
                constraint: Arc::new(move |tiles| constraint(tiles).into()),
            }),
            Err(error) => self.model = self.model.and(Err(error)),
        }
        self
    }

    /// Checks the design and prepares it, once for all the levels to come.
    pub fn build(self) -> Result<Map<T>, LevelError> {
        let model = self.model.clone()?;
        let cells = if self.window.is_some() { 1 } else { self.geometry.storage().area() };
        let usual = if model.window().area() > 1 { 0.0 } else { Resemblance::usual_effort(cells) };
        let effort = self.effort.unwrap_or(usual);
        let resemblance =
            (effort > 0.0).then(|| Resemblance::new(&model, &self.samples)).transpose()?;
        let resembling = resemblance.map(|resemblance| Resembling {
            resemblance,
            effort,
            draws_by_context: false,
        });
        let mut blueprint = match self.window {
            Some(at) => self.endless(&model, resembling.as_ref(), at)?,
            None => Blueprint::new(self.plan(model, self.geometry.clone())?),
        };
        blueprint.resembling = resembling;
        Ok(Map::new(self.values, self.samples, Maker::new(blueprint)?))
    }

    fn plan(&self, model: Arc<Model>, geometry: Geometry) -> Result<Plan, LevelError> {
        self.demands.iter().try_fold(
            Plan::new(model, geometry)?,
            |plan, Demand { label, tiles, constraint }| {
                let constraint = constraint(&plan.select(tiles.iter().copied()));
                self.window.map_or(Ok(()), |_| Endless::check(&*constraint, label))?;
                Ok(plan.require(label, constraint))
            },
        )
    }

    fn endless(
        &self,
        model: &Model,
        resembling: Option<&Resembling>,
        at: [i64; 2],
    ) -> Result<Blueprint, LevelError> {
        if self.geometry.wrap() != Wrap::NONE {
            return Err(LevelError::Endless { what: "a wrap".to_owned() });
        }
        let is_side_view = Endless::seems_side_view(model, resembling);
        let biome = Biome { model: model.clone(), samples: self.samples.clone() };
        let landscape = Landscape::new(model, &[biome], 1, resembling, &Style::default())?.into();
        let model = Arc::new(model.endless(is_side_view));
        let plan = self.plan(model.clone(), Endless::geometry(&self.geometry, is_side_view))?;
        let mut blueprint = Blueprint::new(Plan::new(model, self.geometry.clone())?);
        blueprint.endless = Some(Endless { at, plan, landscape });
        Ok(blueprint)
    }
}
