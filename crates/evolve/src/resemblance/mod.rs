//! Makes a level look like its samples.
//!
//! WFC obeys a sample's rules but not its proportions: whatever is large or rare dies out, since it is
//! seldom begun and often cannot be finished. So this search counts the level's small windows, and changes
//! the level until their shares are the samples'. It has two kinds of stage.
//!
//! - A *draft* pastes patches of the samples over each other, and may break the rules at their seams for a
//!   price. That lets it move coasts and towns, which no lawful small step can. The solver then gets the
//!   draft as wishes, and mends the seams.
//! - A *polish* reworks small regions of the valid level, and keeps those that bring it nearer.
//!
//! Invariant: the level changes only by reworks, so it obeys every rule and constraint whenever the search
//! stops. Effort is counted in steps and never in time, so a seed gives the same level on any machine.

mod atlas;
mod chooser;
mod context;
mod draft;
mod kinds;
mod layout;
mod links;
mod marks;
mod patch;
mod polish;
mod search;
mod shares;
mod tally;
mod taste;

use std::{fmt::Debug, hash::Hash};

use wavesmith_grid::Grid;
use wavesmith_level::{Geometry, Level, LevelError, Map};
use wavesmith_rules::Model;
use wavesmith_solver::{Failure, Tile};

use atlas::{Atlas, Sample};
use context::Contexts;
use kinds::Kinds;
use links::Links;
use search::Search;
use taste::Leaning;

/// How many choices the solver makes between questions whether to keep going.
const OBSERVATIONS_A_SLICE: u64 = 32;

/// What levels of one model should look like. It can serve any number of levels and threads.
///
/// ```
/// use wavesmith_evolve::Resemblance;
/// use wavesmith_grid::{Grid, Size};
/// use wavesmith_level::Design;
///
/// let rows = ["........", ".+--+...", ".|##|...", ".+--+...", "........", "........", "........"];
/// let sample = Grid::from_rows(rows.map(str::chars)).unwrap();
/// let mut map = Design::new(&sample, Size::new(24, 24)).build()?;
/// map.generate(1)?;
/// Resemblance::of_map(&mut map)?.improve(map.level(), 1.0, 1, |_| true);
/// assert!(map.values().unwrap().cells().contains(&'#'));
/// # Ok::<(), wavesmith_level::LevelError>(())
/// ```
#[derive(Debug)]
pub struct Resemblance {
    kinds: Kinds,
    /// There are none for a tileset.
    samples: Option<(Atlas, Contexts)>,
    leanings: Vec<Leaning>,
}

/// The search was told to stop.
struct Stopped;

impl Resemblance {
    /// For levels of `model`, which was learned from these `samples`: each as it was learned, so in every
    /// turn and flip. Where the model's weights are not the samples' counts, the weights decide the tiles'
    /// shares. With no samples, only those shares are aimed at.
    pub fn new(model: &Model, samples: &[(Grid<Tile>, Geometry)]) -> Result<Self, LevelError> {
        let mut of_states = Vec::new();
        for (tiles, geometry) in samples {
            let states = model.states_in(tiles, geometry.wrap());
            if !states.cells().is_empty() {
                of_states.push(Sample {
                    topology: geometry.clone().resized(states.size()).topology()?,
                    states,
                });
            }
        }
        let kinds = Kinds::new(model);
        let samples = (!of_states.is_empty()).then(|| {
            let atlas = Atlas::new(&of_states, &kinds, model.window());
            let contexts = Contexts::new(&atlas);
            (atlas, contexts)
        });
        Ok(Self { kinds, samples, leanings: Vec::new() })
    }

    /// For the levels of `map`.
    pub fn of_map<T: Clone + Debug + Eq + Hash>(map: &mut Map<T>) -> Result<Self, LevelError> {
        let samples = map.samples().to_vec();
        Self::new(map.level().model(), &samples)
    }

    /// Prefers `tiles` where `factors`, one for each site, are high, as a weight map does.
    #[must_use]
    pub fn leaning(mut self, tiles: Vec<Tile>, factors: Vec<f64>) -> Self {
        self.leanings.push(Leaning { tiles, factors });
        self
    }

    /// Brings a finished `level` nearer to the samples. An `effort` of 1 is the usual. `keep_going` is asked
    /// now and then, with the share that is done; if it says no, so does this, and the level is as far as it got.
    ///
    /// # Panics
    /// If the level is not finished, or is of another model or shape of sites.
    pub fn improve(
        &self,
        level: &mut Level,
        effort: f64,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> bool {
        assert!(level.solver().level().is_some(), "the level is not finished");
        match &self.samples {
            _ if effort <= 0.0 || effort.is_nan() => true,
            Some((atlas, contexts)) => {
                let stage = search::Stage::new(self, atlas, contexts, level);
                Search::new(&stage, level.solver_mut(), effort, seed, &mut keep_going).run().is_ok()
            }
            None => shares::improve(&self.kinds, level.solver_mut(), effort, seed, &mut keep_going)
                .is_ok(),
        }
    }

    /// As [`Level::finish_while`], with Bateni, Karth and Smith's context-sensitive draws. They cost little,
    /// and keep small shapes better than plain draws do, but not large or rare ones.
    pub fn finish_by_context(
        &self,
        level: &mut Level,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<(), Failure> {
        let Some((_, contexts)) = &self.samples else { return level.finish_while(keep_going) };
        let solver = level.solver_mut();
        let links = Links::new(std::slice::from_ref(solver.topology()));
        while !contexts.step(&self.kinds, &links, solver, OBSERVATIONS_A_SLICE)? {
            if !keep_going() {
                return Err(Failure::Cancelled);
            }
        }
        Ok(())
    }
}
