//! Levels of the caller's own values: making and changing them.

use std::{fmt::Debug, hash::Hash};

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Failure;

use crate::{Edit, Level, LevelError, Maker, View, Watch, World, values::Values};

/// Makes the levels of a [`Design`](crate::Design), and holds the latest.
#[derive(Clone, Debug)]
pub struct Map<T> {
    values: Values<T>,
    samples: Vec<View>,
    maker: Maker,
    /// That of the latest window.
    world: Option<World>,
}

impl<T: Clone + Debug + Eq + Hash> Map<T> {
    pub(crate) fn new(values: Values<T>, samples: Vec<View>, maker: Maker) -> Self {
        Self { values, samples, maker, world: None }
    }

    /// Lets it use up to so many `threads` for one large level. The level is the same on any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { maker: self.maker.threads(threads), ..self }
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
        let keep_going = &mut |_| keep_going();
        let mut watch = Watch::new(None, keep_going);
        self.maker.make(seed, &mut watch)?;
        self.outcome(if watch.has_cut_short() { Err(Failure::Cancelled) } else { Ok(()) })
    }

    /// The window of the endless world of `seed` whose top left is `at` this place, if the design has a
    /// [window](crate::Design::window). It is the same whatever was asked for before.
    pub fn world(&mut self, seed: u64, at: [i64; 2]) -> Result<Grid<T>, LevelError> {
        let world = self.world.take().map_or_else(|| self.maker.world(seed), Ok)?;
        let plan = self.maker.plan();
        let size = plan.geometry().size();
        let tiles = plan.layer().read(&self.world.insert(world.seeded(seed)).states(at, size));
        Ok(self.values.read(&Grid::from_vec(size, tiles).expect("its layer has its sites")))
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
        self.maker.check_editable()?;
        let whole = self.maker.plan().geometry().size();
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
        self.maker.rework(&edit, seed, &mut Watch::new(None, &mut |_| true))?;
        self.outcome(Ok(()))
    }

    /// The latest level, if one is finished.
    pub fn values(&self) -> Option<Grid<T>> {
        Some(self.values.read(&self.maker.tiles()?))
    }

    /// The samples in each turn and flip that was learned. Their values are numbered as tiles in the
    /// order that they first appear.
    pub fn samples(&self) -> &[View] {
        &self.samples
    }

    /// The level in terms of those tiles, to undo a rework, to step a solve, or to hand to a search.
    ///
    /// # Panics
    /// If the level is so large that it can be made only in blocks.
    pub fn level(&mut self) -> &mut Level {
        self.maker.level().unwrap_or_else(|error| panic!("{error}"))
    }

    pub(crate) fn maker(&self) -> &Maker {
        &self.maker
    }

    fn outcome(&self, result: Result<(), Failure>) -> Result<Grid<T>, LevelError> {
        result?;
        Ok(self.values().expect("it has just been finished"))
    }
}
