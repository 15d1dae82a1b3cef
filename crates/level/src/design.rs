//! Levels of the caller's own values: what is wanted.

use std::{fmt::Debug, hash::Hash, ops::RangeBounds};

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_rules::Overlapping;
use wavesmith_solver::{
    SetupError, Tile,
    constraint::{Connected, Constraint, Count, Exclude, Restrict, Selection},
};

use crate::{Geometry, LevelError, Map, Plan, Shape, values::Values};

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
    samples: Vec<(Grid<Tile>, Geometry)>,
    plan: Result<Plan, LevelError>,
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
        Self { values, samples, plan: plan.and_then(|model| Plan::new(model, geometry)) }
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
        self.require("the separation of", values, |tiles| Exclude::separation(tiles, distance))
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
        let plan = self.plan.and_then(|plan| {
            let tiles: Result<Vec<Tile>, _> =
                named.iter().map(|value| self.values.tile(value)).collect();
            let constraint = constraint(&plan.select(tiles?));
            Ok(plan.require(format!("{label} {named:?}"), constraint))
        });
        Self { plan, ..self }
    }

    /// Checks the design and prepares it, once for all the levels to come.
    pub fn build(self) -> Result<Map<T>, LevelError> {
        Map::new(self.values, self.samples, self.plan?)
    }

    fn size(&self) -> Size {
        self.plan.as_ref().map_or(Size::default(), |plan| plan.geometry().size())
    }
}
