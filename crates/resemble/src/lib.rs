//! Makes a level look like its samples.
//!
//! WFC obeys a sample's rules but not its proportions: whatever is large or rare dies out, since it is
//! seldom begun and often cannot be finished. So this search counts the level's small windows, and changes
//! the level until their shares are the samples'. It has two kinds of stage.
//!
//! - A *draft* pastes patches of the samples over each other, and may break the rules at their seams for a
//!   price. That lets it move coasts and towns, which no lawful small step can. The solver then gets the
//!   draft as wishes, and mends the seams that are left.
//! - A *polish* reworks small regions of the valid level, and keeps those that bring it nearer.
//!
//! Invariant: the level changes only by reworks, so it obeys every rule and constraint whenever the search
//! stops. Effort is counted in steps and never in time, so a seed gives the same level on any machine.

mod aim;
mod atlas;
mod chooser;
mod context;
mod draft;
mod families;
mod fringe;
mod guide;
mod healing;
mod joining;
mod kinds;
mod layout;
mod leaning;
mod links;
mod marks;
mod numbers;
mod patch;
mod patience;
mod polish;
mod preference;
mod realising;

mod search;
mod shares;
mod shifts;
mod strata;
mod tally;
mod trimming;
mod walk;
mod zones;

use std::ops::Range;

use wavesmith_constraints::Layer;
use wavesmith_grid::{Grid, Size};
use wavesmith_rules::Model;
use wavesmith_solver::{Part, Solver};

pub use atlas::Sample;
use families::Families;
pub use guide::Guide;
use kinds::Kinds;
pub use leaning::{Factors, Leaning};
use search::{Search, Stage};
use walk::Walk;

/// A level is cut into blocks of about this side, each of which must resemble the samples by itself.
pub const BLOCK_SIDE: usize = 64;

/// What levels of one model should look like. It can serve any number of levels and threads.
#[derive(Debug)]
pub struct Target {
    kinds: Kinds,
    /// There are none for a tileset.
    families: Option<Families>,
    style: Style,
}

/// How levels should differ from their samples.
#[derive(Clone, Debug)]
pub struct Style {
    /// Where some tiles are preferred.
    pub leanings: Vec<Leaning>,
    /// How hard they are pushed away from copies of the samples, and from their layouts. The usual is 1.
    pub novelty: f32,
    /// If they have zones: for each sample, a bit for each zone that each of its cells [shows](Sample::showing).
    pub zones: Vec<Grid<u64>>,
}

impl Default for Style {
    fn default() -> Self {
        Self { leanings: Vec::new(), novelty: 1.0, zones: Vec::new() }
    }
}

/// How well levels should be walkable.
#[derive(Clone, Debug)]
pub struct Walking {
    /// By tile.
    pub is_walkable: Vec<bool>,
    /// The share of the walkable sites that should be in one region.
    pub reach: f64,
}

/// What the cells of a search's solver are.
#[derive(Clone)]
pub enum Scope<'a> {
    /// A whole level.
    Level,
    /// A small level that wraps, to be repeated.
    Periodic,
    /// A level or a block of a world, of which only some cells may change.
    Region {
        /// By cell.
        is_open: &'a dyn Fn(usize) -> bool,
        /// Along x and y: whether the level has ends, as a world has not.
        has_ends: [bool; 2],
    },
    /// A block of a large level.
    Block {
        /// All that it sees of the level.
        part: &'a Part,
        /// Its columns and rows that are kept.
        kept: [Range<usize>; 2],
        /// Whether it holds a part of a periodic start, and so is fixed on every side.
        is_enclosed: bool,
    },
}

/// One search.
pub struct Run<'a> {
    /// What the solver's cells are.
    pub scope: Scope<'a>,
    /// The size of one floor of them.
    pub size: Size,
    /// That of the whole level, without which leanings do not count.
    pub layer: Option<&'a Layer>,
    /// By cell of the whole level, if it is to have zones: the one that it is in, of those that the samples [show](Sample::showing).
    pub zones: Option<&'a [u8]>,
    /// The usual is 1.
    pub effort: f64,
    /// Whether the solver draws by the neighbours that a tile has in the samples.
    pub by_context: bool,
    /// The seed of its choices.
    pub seed: u64,
    /// It is asked now and then, with the share that is done.
    pub keep_going: &'a mut dyn FnMut(f64) -> bool,
}

/// The search was told to stop. The level is as far as it got.
#[derive(Debug)]
pub struct Stopped;

impl Target {
    /// For levels of `model`, which was learned from these `samples`. Where the model's weights are not the
    /// samples' counts, the weights decide the tiles' shares. With no samples, only those shares are aimed at.
    pub fn new(model: &Model, samples: &[Sample], style: Style) -> Self {
        let kinds = Kinds::new(model);
        let families = Families::new(samples, &kinds, model.window());
        Self { kinds, families, style }
    }

    /// Brings the finished level of `solver` nearer to the samples. If it had samples to search with, it returns how
    /// like them the level has become, from 0 to 1.
    ///
    /// # Panics
    /// If the level is not finished, or is of another model.
    pub fn improve(&self, solver: &mut Solver, mut run: Run) -> Result<Option<f32>, Stopped> {
        assert!(solver.level().is_some(), "the level is not finished");
        match &self.families {
            _ if run.effort <= 0.0 || run.effort.is_nan() => Ok(None),
            Some(families) => {
                let stage = Stage::new(self, families, solver, &run);
                let mut search = Search::new(&stage, solver, &mut run);
                search.run().map(|()| Some(search.tally.likeness()))
            }
            None => shares::improve(&self.kinds, solver, run).map(|()| None),
        }
    }

    /// Reworks the finished level of `solver` until it has the reach of `walking`, or no way to that is found, in the ways that cost
    /// the least likeness. Returns its reach, unless there are no samples or `run` has no layer.
    pub fn join(
        &self,
        solver: &mut Solver,
        mut run: Run,
        walking: &Walking,
    ) -> Result<Option<f64>, Stopped> {
        let Some((families, layer)) = self.families.as_ref().zip(run.layer) else {
            return Ok(None);
        };
        let mut walk = Walk::new(layer, &walking.is_walkable, solver.level().unwrap_or_default());
        if walk.reach() < walking.reach {
            let stage = Stage::new(self, families, solver, &run);
            Search::new(&stage, solver, &mut run).join(&mut walk, walking.reach)?;
        }
        Ok(Some(walk.reach()))
    }

    /// Along x and y: whether its samples are one thing at one end and another at the other, as a side view's sky and
    /// earth are. There is no answer without samples.
    pub fn layers(&self) -> Option<[bool; 2]> {
        self.families.as_ref().map(Families::are_layered)
    }

    /// Into how many groups its samples fall that have next to nothing in common. A level resembles only the group that it began in.
    pub fn families(&self) -> usize {
        self.families.as_ref().map_or(0, |families| families.atlases.len())
    }
}
