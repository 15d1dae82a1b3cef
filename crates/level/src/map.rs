//! Levels of the caller's own values: making and changing them.

use std::{fmt::Debug, hash::Hash};

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::{Failure, Tile};

use crate::{Edit, Geometry, Level, LevelError, Plan, values::Values};

/// Under constraints a rework can give up by bad luck, and then succeed with another seed.
const REWORK_TRIES: u64 = 8;

/// Makes the levels of a [`Design`](crate::Design), and holds the latest.
#[derive(Clone, Debug)]
pub struct Map<T> {
    values: Values<T>,
    samples: Vec<(Grid<Tile>, Geometry)>,
    plan: Plan,
    level: Level,
}

impl<T: Clone + Debug + Eq + Hash> Map<T> {
    pub(crate) fn new(
        values: Values<T>,
        samples: Vec<(Grid<Tile>, Geometry)>,
        plan: Plan,
    ) -> Result<Self, LevelError> {
        Ok(Self { level: plan.build()?, values, samples, plan })
    }

    /// The level for `seed`.
    pub fn generate(&mut self, seed: u64) -> Result<Grid<T>, LevelError> {
        self.generate_while(seed, || true)
    }

    /// As [`Map::generate`], but asks `keep_going` now and then, and is cancelled if it says no.
    pub fn generate_while(
        &mut self,
        seed: u64,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<Grid<T>, LevelError> {
        self.level.start(seed);
        match self.level.finish_while(&mut keep_going) {
            Err(Failure::Unsatisfiable { .. }) => {
                Err(LevelError::Clash { constraints: self.plan.clash(keep_going) })
            }
            result => self.outcome(result),
        }
    }

    /// The latest level, with the rectangle of `size` at `corner` solved again so that it has these
    /// `pins`. If that fails, the level is as it was.
    pub fn rework(
        &mut self,
        corner: Pos,
        size: Size,
        pins: &[(Pos, T)],
        seed: u64,
    ) -> Result<Grid<T>, LevelError> {
        let whole = self.level.geometry().size();
        let site = |at: Pos| {
            whole
                .contains(at)
                .then(|| whole.index(at))
                .ok_or(LevelError::Outside { at, size: whole })
        };
        let mut edit = Edit::new();
        for pos in size.positions() {
            edit.open([site(Pos::new(
                corner.x.saturating_add(pos.x),
                corner.y.saturating_add(pos.y),
            ))?]);
        }
        for (at, value) in pins {
            edit.pin(site(*at)?, self.values.tile(value)?);
        }
        let mut result = Ok(());
        for attempt in 0..REWORK_TRIES {
            result = self.level.rework(&edit, seed.wrapping_add(attempt << 32));
            if !matches!(result, Err(Failure::GaveUp { .. })) {
                break;
            }
        }
        self.outcome(result)
    }

    /// The latest level, if one is finished.
    pub fn values(&self) -> Option<Grid<T>> {
        Some(self.values.read(&self.level.tiles()?))
    }

    /// The samples in each turn and flip that was learned. Their values are numbered as tiles in the
    /// order that they first appear.
    pub fn samples(&self) -> &[(Grid<Tile>, Geometry)] {
        &self.samples
    }

    /// The level in terms of those tiles, to undo a rework, to step a solve, or to hand to a search.
    pub fn level(&mut self) -> &mut Level {
        &mut self.level
    }

    fn outcome(&self, result: Result<(), Failure>) -> Result<Grid<T>, LevelError> {
        result?;
        Ok(self.values().expect("it has just been finished"))
    }
}
