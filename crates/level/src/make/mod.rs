//! The one way to make a level: an arrangement, a start, then blocks or one solve, then resemblance and any requirement,
//! then the joining of its regions, then edits.
//!
//! Invariant: a level depends only on the blueprint, the seed and the edits since, unless a [`Watch`] has cut it short.

mod arranged;
mod blocks;
mod blueprint;
mod brush;
mod editing;
mod endless;
mod kept;
mod locks;
mod refit;
mod relaxed;
mod stages;
mod watch;

use std::{ops::Range, sync::Arc};

use wavesmith_constraints::Layer;
use wavesmith_grid::Grid;
use wavesmith_layout::Arrangement;
use wavesmith_solver::{State, Stats, Tile};
use wavesmith_tuning::Tuning;

use crate::{Level, LevelError, Plan, World};
use blueprint::Shared;
pub use blueprint::{Blueprint, Requirement, Resembling};
pub use brush::Miss;
pub use endless::Endless;
pub use kept::{Hold, Kept};
use locks::Locks;
pub use watch::{TimeLimit, Watch};

/// Makes the levels of a [`Blueprint`], one at a time, and holds the latest. Clone it for other threads.
///
/// ```
/// use wavesmith_grid::{Grid, Pos, Size};
/// use wavesmith_level::{Blueprint, Geometry, Maker, Plan, Watch};
/// use wavesmith_rules::Overlapping;
///
/// let sample = Grid::from_rows([[0, 0, 0], [0, 1, 0], [0, 0, 0]]).unwrap();
/// let plan = Plan::new(Overlapping::adjacent().learn(&[sample])?, Geometry::squares(Size::new(8, 8)))?;
/// let mut maker = Maker::new(Blueprint::new(plan))?;
/// let keep_going = &mut |_| true;
/// let watch = &mut Watch::new(None, keep_going);
/// maker.make(7, watch)?;
/// maker.paint(1, &[Pos::new(4, 4)], watch)?;
/// assert_eq!(maker.tiles().unwrap()[Pos::new(4, 4)], 1);
/// # Ok::<(), wavesmith_level::LevelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Maker {
    /// The blueprint that it was given, and the same with the latest arrangement, if it has a layout.
    base: Arc<Shared>,
    shared: Arc<Shared>,
    arrangement: Option<Arrangement>,
    /// It is set up when it is first needed.
    level: Option<Level>,
    /// The latest level, if that was made in blocks or is a window, and `level` has not taken it over.
    loose_states: Option<Vec<State>>,
    threads: usize,
    /// That of the latest seed, if its levels are windows.
    world: Option<World>,
    locks: Locks,
    report: Report,
}

/// How the latest level came about, or why it did not.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The work of its first solve, without any reworks after that.
    pub stats: Stats,
    /// If it was made in blocks: the columns and rows of each, in turn.
    pub blocks: Vec<[Range<usize>; 2]>,
    /// Whether it is that solve's own level, since the one that resembled the samples could not be mended.
    pub has_lost_resemblance: bool,
    /// The share of its walkable sites that are in one region, if its regions were to be joined.
    pub reach: Option<f64>,
    /// Where its edits' paint did not land.
    pub misses: Vec<Miss>,
    /// After a failure: the site at which nothing fitted, if that showed at one.
    pub stuck_at: Option<usize>,
    /// After giving up: the labels of the constraints that it kept failing to meet.
    pub unmet: Vec<String>,
}

impl Maker {
    /// Checks the `blueprint`. What takes long to prepare is left to the first level, where it can be stopped.
    pub fn new(blueprint: Blueprint) -> Result<Self, LevelError> {
        Ok(Self::of_shared(Arc::new(Shared::new(blueprint)?)))
    }

    fn of_shared(shared: Arc<Shared>) -> Self {
        Self {
            base: shared.clone(),
            shared,
            arrangement: None,
            level: None,
            loose_states: None,
            threads: 1,
            world: None,
            locks: Locks::default(),
            report: Report::default(),
        }
    }

    /// Lets it use up to so many `threads` for one large level. The level is the same on any number.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// What it was made from. Once it has arranged a level, that is laid on it.
    pub fn blueprint(&self) -> &Blueprint {
        &self.shared.blueprint
    }

    /// The sites, rules and constraints of its levels.
    pub fn plan(&self) -> &Plan {
        &self.blueprint().plan
    }

    /// Of the latest level.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The state of each cell, if a level is finished.
    pub fn states(&self) -> Option<&[State]> {
        self.loose_states.as_deref().or_else(|| self.level.as_ref()?.solver().level())
    }

    /// The tile at each site, if a level is finished.
    pub fn tiles(&self) -> Option<Grid<Tile>> {
        Grid::from_vec(self.plan().geometry().storage(), self.layer().read(self.states()?))
    }

    /// A level as a whole, before any solve. One that can be made only in blocks has none.
    pub fn blank(&self) -> Result<&Level, LevelError> {
        self.shared.blank_while(|| true).map(|level| level.expect("it was never told to stop"))
    }

    /// The latest level, in a solver that keeps whatever is locked, to rework it or to hand it to a search.
    pub fn level(&mut self) -> Result<&mut Level, LevelError> {
        self.blank()?;
        let mut states = self.loose_states.take();
        if self.locks.take_change() {
            states = states.or_else(|| Some(self.states()?.to_vec()));
            self.level = states
                .as_ref()
                .map(|states| self.locks.level(self.blueprint(), states))
                .transpose()?;
        }
        let level = self.whole_level()?;
        if let Some(states) = states {
            level.solver_mut().load(&states)?;
        }
        Ok(level)
    }

    /// Drops the latest level with its locks, and begins the first solve of the whole, for [`Maker::step_to`] to carry out.
    pub fn start(&mut self, seed: u64) -> Result<(), LevelError> {
        self.forget();
        self.arrange_for(seed)?;
        self.whole_level().map(|level| level.start(seed))
    }

    /// Drops the locks and the report of the latest level, before another takes its place.
    pub fn forget(&mut self) {
        if std::mem::take(&mut self.locks).was_used() {
            self.level = None;
        }
        self.report = Report::default();
    }

    /// The solver for the level as a whole. Any level that was made in blocks is dropped.
    fn whole_level(&mut self) -> Result<&mut Level, LevelError> {
        self.loose_states = None;
        let level = self.level.take().map_or_else(|| self.blank().cloned(), Ok)?;
        Ok(self.level.insert(level))
    }

    fn layer(&self) -> &Layer {
        self.plan().layer()
    }

    fn tuning(&self) -> &Tuning {
        &self.blueprint().tuning
    }
}
