//! Levels of the caller's own values: what is wanted.

use std::{fmt::Debug, hash::Hash, ops::RangeBounds, sync::Arc};

use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_rules::{Model, Overlapping};
use wavesmith_solver::{
    SetupError, Tile,
    constraint::{Connected, Constraint, Count, Exclude, Restrict, Selection},
};

use crate::{
    Biome, Blueprint, Endless, Geometry, Landscape, LevelError, Maker, Map, Plan, Resemblance,
    Resembling, Shape, View, values::Values,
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
    plan: Result<Plan, LevelError>,
    effort: Option<f64>,
    /// What a world can have: tiles, each with how far apart they must be.
    separations: Vec<(Vec<Tile>, usize)>,
    /// The label of the first constraint that it cannot have.
    finite_only: Option<String>,
    window: Option<[i64; 2]>,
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
        let plan = match geometry.shape() {
            Shape::Square => learner.learn(&samples).map_err(LevelError::from),
            _ => Err(SetupError::NeedsGrid { what: "a learner of patterns" }.into()),
        };
        let samples = Geometry::of_views(learner, &samples);
        let plan = plan.and_then(|model| Plan::new(model, geometry));
        Self {
            values,
            samples,
            plan,
            effort: None,
            separations: Vec::new(),
            finite_only: None,
            window: None,
        }
    }

    /// Sets the effort spent on looking like the samples. It is 1 for a model of single tiles, and 0 for larger patterns.
    pub fn resemble(self, effort: f64) -> Self {
        Self { effort: Some(effort), ..self }
    }

    /// Makes each level the window of its seed's endless world whose top left is `at` this place. [`Map::world`] gives
    /// any other. Of the constraints, a world can have only [`Design::separation`].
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
        self.require("the count of", values, |tiles| Count::new(tiles, range))
    }

    /// No two of `values` are nearer to each other than `distance`.
    pub fn separation(self, values: impl IntoIterator<Item = T>, distance: usize) -> Self {
        let values: Vec<T> = values.into_iter().collect();
        let tiles = values.iter().filter_map(|value| self.values.tile(value).ok()).collect();
        let finite_only = self.finite_only.clone();
        let mut design =
            self.require("the separation of", values, |tiles| Exclude::separation(tiles, distance));
        design.separations.push((tiles, distance));
        Self { finite_only, ..design }
    }

    /// The level's edges have only `values`.
    pub fn border(self, values: impl IntoIterator<Item = T>) -> Self {
        let size = self.size();
        let edge = size.positions().filter(|&pos| size.is_edge(pos)).map(|pos| size.index(pos));
        self.require("the border of", values, |tiles| Restrict::new(tiles, edge))
    }

    /// The level has `value` at this place.
    pub fn pin(self, at: Pos, value: T) -> Self {
        let size = self.size();
        if !size.contains(at) {
            return Self { plan: self.plan.and(Err(LevelError::Outside { at, size })), ..self };
        }
        self.require(&format!("at {at} the pin of"), [value], |tiles| {
            Restrict::new(tiles, [size.index(at)])
        })
    }

    /// Adds any other constraint on `values`. A clash names it by `label` and those values.
    pub fn require<C: Constraint + 'static>(
        self,
        label: &str,
        values: impl IntoIterator<Item = T>,
        constraint: impl FnOnce(&Selection) -> C,
    ) -> Self {
        let named: Vec<T> = values.into_iter().collect();
        let label = format!("{label} {named:?}");
        let plan = self.plan.and_then(|plan| {
            let tiles: Result<Vec<Tile>, _> =
                named.iter().map(|value| self.values.tile(value)).collect();
            let constraint = constraint(&plan.select(tiles?));
            Ok(plan.require(&label, constraint))
        });
        Self { plan, finite_only: self.finite_only.or(Some(label)), ..self }
    }

    /// Checks the design and prepares it, once for all the levels to come.
    pub fn build(self) -> Result<Map<T>, LevelError> {
        let plan = self.plan.clone()?;
        let cells = if self.window.is_some() { 1 } else { plan.geometry().storage().area() };
        let has_patterns = plan.model().window().area() > 1;
        let effort = self.effort.unwrap_or(if has_patterns {
            0.0
        } else {
            Resemblance::usual_effort(cells)
        });
        let resemblance =
            (effort > 0.0).then(|| Resemblance::new(plan.model(), &self.samples)).transpose()?;
        let mut blueprint = Blueprint::new(plan);
        blueprint.resembling = resemblance.map(|resemblance| Resembling {
            resemblance,
            effort,
            draws_by_context: false,
        });
        if let Some(at) = self.window {
            self.make_endless(&mut blueprint, at)?;
        }
        Ok(Map::new(self.values, self.samples, Maker::new(blueprint)?))
    }

    fn make_endless(&self, blueprint: &mut Blueprint, at: [i64; 2]) -> Result<(), LevelError> {
        let Blueprint { plan, resembling, .. } = &*blueprint;
        let wraps = (plan.geometry().wrap() != Wrap::NONE).then(|| "a wrap".to_owned());
        if let Some(what) = self.finite_only.clone().or(wraps) {
            return Err(LevelError::Endless { what });
        }
        let is_side_view = Endless::seems_side_view(plan.model(), resembling.as_ref());
        let biome = Biome { model: Model::clone(plan.model()), samples: self.samples.clone() };
        let effort = resembling.as_ref().map_or(0.0, |resembling| resembling.effort);
        let landscape = Landscape::new(plan.model(), &[biome], 1, effort)?.into();
        let model = Arc::new(plan.model().endless(is_side_view));
        blueprint.plan = Plan::new(model.clone(), plan.geometry().clone())?;
        let separations = self.separations.clone();
        let reach = separations.iter().map(|&(_, distance)| distance).max().unwrap_or(0);
        Endless::check_reach(reach)?;
        let lay_out = Arc::new(move |geometry: Geometry, _: usize| {
            Ok(separations.iter().fold(
                Plan::new(model.clone(), geometry)?,
                |plan, (tiles, distance)| {
                    let separation =
                        Exclude::separation(&plan.select(tiles.iter().copied()), *distance);
                    plan.require("a separation", separation)
                },
            ))
        });
        blueprint.endless = Some(Endless { at, is_side_view, reach, landscape, lay_out });
        Ok(())
    }

    fn size(&self) -> Size {
        self.plan.as_ref().map_or(Size::default(), |plan| plan.geometry().size())
    }
}
