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
mod kinds;
mod layout;
mod links;
mod marks;
mod numbers;
mod patch;
mod patience;
mod polish;
mod realising;
mod search;
mod shares;
mod slants;
mod strata;
mod swatch;
mod tally;
mod taste;

use std::{fmt::Debug, hash::Hash};

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Block, Geometry, Level, LevelError, Map};
use wavesmith_rules::Model;
use wavesmith_solver::{Failure, Layer, Piece, Solver, Tile};

use atlas::{Atlas, Sample};
use families::Families;
pub(crate) use guide::Guide;
use kinds::Kinds;
use layout::Layout;
use links::Links;
use search::{Search, Stage};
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
    families: Option<Families>,
    leanings: Vec<Leaning>,
}

/// The search was told to stop.
struct Stopped;

struct Run<'a> {
    effort: f64,
    seed: u64,
    keep_going: &'a mut dyn FnMut(f64) -> bool,
}

impl Resemblance {
    /// The side of the pieces in which a large level is best made. Each must resemble the samples by itself.
    pub const PIECE_SIDE: usize = 64;

    /// For levels of `model`, which was learned from these `samples`: each as it was learned, so in every
    /// turn and flip. Where the model's weights are not the samples' counts, the weights decide the tiles'
    /// shares. With no samples, only those shares are aimed at.
    pub fn new(model: &Model, samples: &[(Grid<Tile>, Geometry)]) -> Result<Self, LevelError> {
        let mut of_states = Vec::new();
        for (tiles, geometry) in samples {
            let states = model.states_in(tiles, geometry.wrap());
            let floors = geometry.depth();
            let floor = Size::new(states.size().width, states.size().height / floors);
            if !states.cells().is_empty() {
                of_states.push(Sample {
                    topology: geometry.clone().resized(floor).topology()?,
                    states,
                    floors,
                    is_enclosed: [0, 1].map(|axis| floors == 1 && has_like_rims(tiles, axis)),
                });
            }
        }
        let kinds = Kinds::new(model);
        let families = Families::new(&of_states, &kinds, model.window());
        Ok(Self { kinds, families, leanings: Vec::new() })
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
        let layer = level.layer().clone();
        let size = floor_of(level);
        let layout = |links: &Links, atlas: &Atlas| Layout::of_level(size, links, atlas.is_layered);
        let run = Run { effort, seed, keep_going: &mut keep_going };
        self.search(level.solver_mut(), &layer, layout, |_| true, run).is_ok()
    }

    /// The same, but only the sites that are open change.
    pub fn improve_region(
        &self,
        level: &mut Level,
        is_open: impl Fn(usize) -> bool,
        effort: f64,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> bool {
        let layer = level.layer().clone();
        let size = floor_of(level);
        let is_open = |cell: usize| layer.sites_of(cell).all(&is_open);
        let layout = |links: &Links, _: &Atlas| Layout::of_region(is_open, size, links);
        let run = Run { effort, seed, keep_going: &mut keep_going };
        self.search(level.solver_mut(), &layer, layout, is_open, run).is_ok()
    }

    /// The same for a `piece` of a quilt, whose whole level has this `layer`. Pieces of [`Resemblance::PIECE_SIDE`] suit it.
    pub fn improve_piece(
        &self,
        piece: Piece,
        layer: &Layer,
        effort: f64,
        mut keep_going: impl FnMut() -> bool,
    ) {
        let Some((size, _)) = piece.solver.topology().as_grid() else { return };
        let layout = Layout::of_piece(&piece, size);
        let run = Run {
            effort,
            seed: piece.seed,
            keep_going: &mut |_| (piece.keep_going)() && keep_going(),
        };
        // Whoever stopped it knows that.
        let _ = self.search(piece.solver, layer, |_, _| layout, |_| true, run);
    }

    /// The same for the open cells of a world's `block`, which `level` holds.
    pub fn improve_block(&self, block: &Block, level: &mut Level, effort: f64) {
        let layer = level.layer().clone();
        let size = floor_of(level);
        let run = Run { effort, seed: block.seed(), keep_going: &mut |_| true };
        let layout = |links: &Links, _: &Atlas| Layout::of_block(block, size, links);
        // Nothing stops it.
        let _ = self.search(level.solver_mut(), &layer, layout, |cell| block.is_open(cell), run);
    }

    /// Whether its samples are one thing at the top and another at the bottom, as a side view's sky and earth are,
    /// and not also at the left and the right, as a room's walls are.
    pub fn has_layers(&self) -> bool {
        self.families.as_ref().is_some_and(|families| families.are_layered() == [false, true])
    }

    /// Into how many groups its samples fall that have next to nothing in common. A level resembles only the group that it began in.
    pub fn families(&self) -> usize {
        self.families.as_ref().map_or(0, |families| families.atlases.len())
    }

    fn search(
        &self,
        solver: &mut Solver,
        layer: &Layer,
        layout: impl FnOnce(&Links, &Atlas) -> Layout,
        is_open: impl Fn(usize) -> bool,
        Run { effort, seed, keep_going }: Run,
    ) -> Result<(), Stopped> {
        match &self.families {
            _ if effort <= 0.0 || effort.is_nan() => Ok(()),
            Some(families) => {
                let stage = Stage::new(self, families, solver, Some(layer), layout, seed);
                Search::new(&stage, solver, effort, seed, keep_going).run()
            }
            None => shares::improve(&self.kinds, solver, is_open, Run { effort, seed, keep_going }),
        }
    }

    /// As [`Level::finish_while`], with Bateni, Karth and Smith's context-sensitive draws. They cost little,
    /// and keep small shapes better than plain draws do, but not large or rare ones.
    pub fn finish_by_context(
        &self,
        solver: &mut Solver,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<(), Failure> {
        let Some(Families { contexts, .. }) = &self.families else {
            return solver.finish_while(keep_going).map(drop);
        };
        let links = Links::new(std::slice::from_ref(solver.topology()));
        while !contexts.step(&self.kinds, &links, solver, OBSERVATIONS_A_SLICE)? {
            if !keep_going() {
                return Err(Failure::Cancelled);
            }
        }
        Ok(())
    }
}

/// The size of one floor of its cells.
fn floor_of(level: &Level) -> Size {
    level.solver().topology().as_grid().map_or(level.geometry().size(), |(size, _)| size)
}

/// Whether the first and the last line of `tiles` along `axis` are nearly the same, as the rock round a cave is.
fn has_like_rims(tiles: &Grid<Tile>, axis: usize) -> bool {
    let Size { width, height } = tiles.size();
    let (lines, length) = if axis == 0 { (width, height) } else { (height, width) };
    let tile = |line: usize, place: usize| {
        tiles[if axis == 0 { Pos::new(line, place) } else { Pos::new(place, line) }]
    };
    (0..length).filter(|&place| tile(0, place) == tile(lines - 1, place)).count() * 4 >= length * 3
}
