//! What levels should look like, and how hard the search for that works.

use std::{fmt::Debug, hash::Hash, sync::Arc};

use wavesmith_grid::{Grid, Size};
use wavesmith_resemble::{Guide, Run, Sample, Scope, Style, Target, Walking};
use wavesmith_rules::Model;
use wavesmith_solver::{Solver, Tile};

use crate::{Geometry, Level, LevelError, Map, Resembling};

/// By default a larger level gets the effort of one of this many cells, so that it is done sooner, down to the least
/// effort that is of use.
const FULL_EFFORT_CELLS: f64 = 512.0 * 512.0;
const LEAST_EFFORT: f64 = 0.25;

/// A sample as it was learned, so in one turn or flip, with the sites that it lies on.
pub type View = (Grid<Tile>, Geometry);

/// What levels of one model should look like. It can serve any number of levels and threads.
///
/// A [`Maker`](crate::Maker) uses one by itself. This brings any finished level nearer to its sample:
///
/// ```
/// use wavesmith_grid::{Grid, Size};
/// use wavesmith_level::{Design, Resemblance};
///
/// let rows = ["........", ".+--+...", ".|##|...", ".+--+...", "........", "........", "........"];
/// let sample = Grid::from_rows(rows.map(str::chars)).unwrap();
/// let mut map = Design::new(&sample, Size::new(24, 24)).build()?;
/// map.generate(1)?;
/// Resemblance::of_map(&mut map)?.improve(map.level(), 1.0, 1, |_| true);
/// assert!(map.values().unwrap().cells().contains(&'#'));
/// # Ok::<(), wavesmith_level::LevelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Resemblance {
    pub(crate) target: Arc<Target>,
    /// By cell, once a level with zones has been arranged.
    pub(crate) zones: Option<Arc<[u8]>>,
}

impl Resemblance {
    /// For levels of `model`, which was learned from these `samples`. Where the model's weights are not the
    /// samples' counts, the weights decide the tiles' shares. With no samples, only those shares are aimed at.
    pub fn new(model: &Model, samples: &[View]) -> Result<Self, LevelError> {
        Self::styled(model, samples, Style::default())
    }

    /// The same, for levels that should differ from the samples in this `style`.
    pub fn styled(model: &Model, samples: &[View], style: Style) -> Result<Self, LevelError> {
        let mut of_states = Vec::new();
        for (number, (tiles, geometry)) in samples.iter().enumerate() {
            let states = model.states_in(tiles, geometry.wrap());
            let floors = geometry.depth();
            let floor = Size::new(states.size().width, states.size().height / floors);
            if !states.cells().is_empty() {
                let sample =
                    Sample::new(tiles, states, geometry.clone().resized(floor).topology()?, floors);
                of_states.push(match style.zones.get(number) {
                    Some(zones) => sample.showing(|pos| zones[pos]),
                    None => sample,
                });
            }
        }
        Ok(Self { target: Target::new(model, &of_states, style).into(), zones: None })
    }

    /// For the levels of `map`.
    pub fn of_map<T: Clone + Debug + Eq + Hash>(map: &mut Map<T>) -> Result<Self, LevelError> {
        Self::new(map.maker().plan().model(), map.samples())
    }

    /// The effort that a level of so many `cells` gets unless another is asked for.
    pub fn usual_effort(cells: usize) -> f64 {
        (FULL_EFFORT_CELLS / cells as f64).clamp(LEAST_EFFORT, 1.0)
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
        let resembling = Resembling { resemblance: self.clone(), effort, draws_by_context: false };
        resembling.improve(Scope::Level, level, seed, &mut keep_going)
    }

    /// Whether its samples are one thing at the top and another at the bottom, as a side view's sky and earth are,
    /// and not also at the left and the right, as a room's walls are.
    pub fn has_layers(&self) -> bool {
        self.target.layers() == Some([false, true])
    }

    /// Into how many groups its samples fall that have next to nothing in common. A level resembles only the group that it began in.
    pub fn families(&self) -> usize {
        self.target.families()
    }

    /// Its samples, lent to another search over the levels of `solver`. There is none without samples.
    pub fn guide(&self, solver: &Solver) -> Option<Guide> {
        Guide::new(self.target.clone(), solver)
    }
}

impl Resembling {
    /// Returns whether it was left to finish.
    pub(crate) fn improve(
        &self,
        scope: Scope,
        level: &mut Level,
        seed: u64,
        keep_going: &mut dyn FnMut(f64) -> bool,
    ) -> bool {
        self.search(scope, level, seed, keep_going, Target::improve).is_ok()
    }

    /// Joins the regions of `level`, and returns its reach unless it was stopped.
    pub(crate) fn join(
        &self,
        walking: &Walking,
        level: &mut Level,
        seed: u64,
        keep_going: &mut dyn FnMut(f64) -> bool,
    ) -> Option<f64> {
        self.search(Scope::Level, level, seed, keep_going, |target, solver, run| {
            target.join(solver, run, walking)
        })
        .ok()?
    }

    fn search<T>(
        &self,
        scope: Scope,
        level: &mut Level,
        seed: u64,
        keep_going: &mut dyn FnMut(f64) -> bool,
        search: impl FnOnce(&Target, &mut Solver, Run) -> T,
    ) -> T {
        let layer = level.layer().clone();
        let size = level
            .solver()
            .topology()
            .tessellation()
            .map_or(level.geometry().size(), |cells| cells.size);
        let Self { ref resemblance, effort, draws_by_context: by_context } = *self;
        let run = Run {
            scope,
            size,
            layer: Some(&layer),
            zones: resemblance.zones.as_deref(),
            effort,
            by_context,
            seed,
            keep_going,
        };
        search(&resemblance.target, level.solver_mut(), run)
    }
}
