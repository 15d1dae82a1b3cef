//! An endless world, after Boris the Brave's "Infinite Modifying in Blocks".
//!
//! The world begins as a valid background that repeats. Four layers of blocks then rework it, and together cover
//! it all. A block depends only on its place, the seed, and the few blocks of earlier layers that it overlaps; if it
//! fails, it leaves what was there. So a window costs the same anywhere, in any order, and cannot fail.
//!
//! Invariant: the cache holds only what would be computed again, so it changes the speed and never the result.

mod background;
mod cover;
mod feature;

use std::{
    collections::{BTreeSet, HashMap},
    fmt,
    sync::Arc,
};

use wavesmith_grid::{Size, Wrap};
use wavesmith_solver::{Failure, Part, Rework, Solver, SolverBuilder, State, Stats};
use wavesmith_tuning::Heuristic;

use crate::{
    Block, Hook,
    ladder::Ladder,
    mixed,
    patch::{self, Area, Coordinate, Patch, UNSET},
    setup::Setup,
};
use cover::{BlockId, Cover, LAYERS};
pub use feature::Feature;

/// If rules have no background, so much is solved to see whether they can fill anything large at all.
const TRIAL: Size = Size::new(48, 48);
const TRIAL_STEPS: usize = 500;
/// About 10 MB of flat blocks, which are 500 chunks of 32x32.
const USUAL_CAPACITY: usize = 2048;
const LEAST_CAPACITY: usize = 128;

/// Any window of an endless level. Clone it for other threads.
///
/// ```
/// use wavesmith_blocks::World;
/// use wavesmith_grid::{Direction, Size, Wrap};
/// use wavesmith_solver::{Ruleset, Solver, Topology};
///
/// let mut rules = Ruleset::builder(2);
/// for side in Direction::ALL {
///     rules.allow(0, side, 0).allow(0, side, 1);
/// }
/// let anywhere = Solver::builder(&rules.build()?, &Topology::grid(Size::new(2, 2), Wrap::BOTH)?);
/// let mut world = World::new(&anywhere, std::sync::Arc::new(())).unwrap().seeded(7);
/// let wide = world.states([-1_000_000_000, 5], Size::new(20, 1));
/// assert_eq!(world.states([-999_999_990, 5], Size::new(10, 1)), wide[10..]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct World {
    setup: Arc<Setup>,
    cover: Cover,
    background: Arc<Patch>,
    /// By layer: the cells of a block, a solver that only the rules hold, and one to work in.
    layers: Arc<[(Part, Solver)]>,
    solvers: Vec<Solver>,
    hook: Arc<dyn Hook + Send>,
    seed: u64,
    /// Each block with when it was last used.
    cache: HashMap<BlockId, (Arc<Patch>, u64)>,
    clock: u64,
    capacity: usize,
}

/// Why a setup has no world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WorldError {
    /// The constraint in this place looks too far. With none, it is the cells that cannot go on.
    Finite(Option<usize>),
    /// It is proven that the rules cannot fill even this much.
    NoPlane(Size),
    /// Nothing was found that repeats.
    NoBackground,
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("World").field("seed", &self.seed).finish_non_exhaustive()
    }
}

impl World {
    /// A world in which every part obeys what a part of `builder`'s level does, and goes through `hook`. That level must
    /// wrap along x, and be alike all along. Unless it wraps along y too, the world is a side view of its height.
    pub fn new(builder: &SolverBuilder, hook: Arc<dyn Hook + Send>) -> Result<Self, WorldError> {
        let setup = Setup::new(builder).map_err(WorldError::Finite)?;
        let cells =
            Some(setup.cells).filter(|cells| cells.wrap.x).ok_or(WorldError::Finite(None))?;
        let backgrounds: Vec<Arc<Patch>> =
            background::candidates(&setup).into_iter().map(Arc::new).collect();
        let background = backgrounds.first().ok_or_else(|| why_none(&setup))?.clone();
        let cover = Cover::new(setup.reach, (!cells.wrap.y).then_some(cells.size.height));
        let layer = |layer: usize| {
            let part = setup.part(&cover.seen(BlockId { layer, place: [0; 2] }), Wrap::NONE)?;
            let budget = Rework::usual_budget(part.cells.cells());
            let blank = builder.bare(&part.cells).budget(budget).build().ok()?;
            Some((part, blank))
        };
        let layers: Arc<[_]> =
            cover.layers().map(layer).collect::<Option<_>>().ok_or(WorldError::Finite(None))?;
        let mut world = Self {
            setup: setup.into(),
            cover,
            background,
            solvers: layers.iter().map(|(_, blank)| blank.clone()).collect(),
            layers,
            hook: Arc::new(()),
            seed: 0,
            cache: HashMap::new(),
            clock: 0,
            capacity: USUAL_CAPACITY,
        };
        // Much can stand on grass, and nothing in a sky.
        let richness = |background: &Arc<Patch>| {
            world.background = background.clone();
            let mut states: BTreeSet<State> = (0..2)
                .flat_map(|x| world.make(BlockId { layer: 0, place: [x, 0] }).states)
                .collect();
            states.retain(|state| !background.states.contains(state));
            // Of those that are about as rich, the smallest.
            (states.len() as u64 + 1).saturating_pow(3).ilog2()
        };
        let background =
            backgrounds.into_iter().rev().max_by_key(richness).expect("it has a first");
        Ok(Self { background, hook, ..world })
    }

    /// The world of `seed`.
    #[must_use]
    pub fn seeded(mut self, seed: u64) -> Self {
        if seed != std::mem::replace(&mut self.seed, seed) {
            self.cache.clear();
        }
        self
    }

    /// Keeps at most so many `blocks`, of which a chunk of 32x32 adds four. The default is 2048, and the least 128.
    #[must_use]
    pub fn capacity(self, blocks: usize) -> Self {
        Self { capacity: blocks.max(LEAST_CAPACITY), ..self }
    }

    /// How many blocks it holds.
    pub fn cached(&self) -> usize {
        self.cache.len()
    }

    /// Makes one of the blocks that a window lacks, and returns whether it has all. To spread a chunk over frames,
    /// call this in each until it has.
    pub fn prepare(&mut self, at: [i64; 2], size: Size) -> bool {
        let mut wanted = self.cover.blocks(LAYERS, &self.area(at, size));
        // A window that the cache cannot hold can never be ready.
        if 2 * wanted.len() > self.capacity {
            return true;
        }
        let mut next = None;
        while let Some(block) = wanted.iter().copied().find(|&block| self.look_up(block).is_none())
        {
            next = Some(block);
            wanted = self.cover.blocks(block.layer, &self.cover.seen(block));
        }
        next.map(|block| self.block(block)).is_none()
    }

    /// The states of the window of `size` whose top left is `at`, as the cells of a level of that size. A side
    /// view has its own rows, whatever is asked.
    pub fn states(&mut self, at: [i64; 2], size: Size) -> Vec<State> {
        self.states_while(at, size, |_| true).unwrap_or_default()
    }

    /// The same, unless `keep_going` says no. It is asked now and then, with the share that is done.
    pub fn states_while(
        &mut self,
        at: [i64; 2],
        size: Size,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Option<Vec<State>> {
        let area = self.area(at, size);
        let mut window = self.background.repeated(area.clone());
        // Strips keep what is needed again within the cache, however wide the window is.
        let period = self.cover.period() as usize;
        let strip = period * (self.capacity / 32);
        let starts = |span: &std::ops::Range<Coordinate>, step: usize| {
            span.clone().step_by(step).map(move |start| start..start + step as Coordinate)
        };
        let mut done = 0;
        for columns in
            starts(&area[0], strip).map(|columns| columns.start..columns.end.min(area[0].end))
        {
            for part in starts(&area[1], period).flat_map(|rows| {
                starts(&columns, period).map(move |columns| [columns, rows.clone()])
            }) {
                keep_going(done as f64 / patch::size(&area).area() as f64).then_some(())?;
                let part = patch::shared(&part, &area);
                self.lay(&mut window, LAYERS, &part);
                done += patch::size(&part).area();
            }
        }
        self.lay_features(&mut window, at);
        Some(window.states)
    }

    fn area(&self, at: [i64; 2], size: Size) -> Area {
        let span = |start: i64, length: usize| {
            start.into()..Coordinate::from(start) + length as Coordinate
        };
        [
            span(at[0], size.width),
            self.cover.height.map_or(span(at[1], size.height), |rows| span(0, rows)),
        ]
    }

    /// Lays the first `layers` on a `part` of `patch`.
    fn lay(&mut self, patch: &mut Patch, layers: usize, part: &Area) {
        for block in self.cover.blocks(layers, part) {
            patch.overlay(&self.block(block), &patch::shared(&self.cover.open(block), part));
        }
    }

    fn block(&mut self, block: BlockId) -> Arc<Patch> {
        self.look_up(block).unwrap_or_else(|| {
            let patch = Arc::new(self.make(block));
            self.remember(block, patch)
        })
    }

    fn remember(&mut self, block: BlockId, patch: Arc<Patch>) -> Arc<Patch> {
        if self.cache.len() >= self.capacity {
            let mut uses: Vec<u64> = self.cache.values().map(|&(_, used)| used).collect();
            let oldest_kept = *uses.select_nth_unstable(self.cache.len() / 4).1;
            self.cache.retain(|_, (_, used)| *used >= oldest_kept);
        }
        self.clock += 1;
        self.cache.insert(block, (patch.clone(), self.clock));
        patch
    }

    fn look_up(&mut self, block: BlockId) -> Option<Arc<Patch>> {
        let (patch, used) = self.cache.get_mut(&block)?;
        self.clock += 1;
        *used = self.clock;
        Some(patch.clone())
    }

    fn make(&mut self, id: BlockId) -> Patch {
        let seen = self.cover.seen(id);
        let mut patch = self.background.repeated(seen.clone());
        self.lay(&mut patch, id.layer, &seen);
        let seed = [id.layer as u64, id.place[0] as u64, id.place[1] as u64]
            .into_iter()
            .fold(self.seed, mixed);
        let open = patch.within(&self.cover.open(id));
        let (part, blank) = &self.layers[id.layer];
        let ladder = Ladder {
            setup: &self.setup,
            blank,
            hook: &*self.hook,
            before: &patch.states,
            open: open.clone(),
            may_reopen: false,
            is_patient: false,
            attempt: Some(Heuristic::BoundedPropagation),
        };
        let mut block = Block {
            solver: &mut self.solvers[id.layer],
            part,
            at: seen.map(|span| span.start as i64),
            kept: open,
            is_enclosed: true,
            lasting: self.cover.lasting(id.layer),
            level_seed: self.seed,
            seed,
            keep_going: &mut || true,
        };
        if ladder.climb(&mut block, &mut Stats::default()).is_ok()
            && let Some(made) = block.solver.level()
        {
            patch.states.copy_from_slice(made);
        }
        patch
    }
}

/// For a setup in which no background was found.
fn why_none(setup: &Setup) -> WorldError {
    let size = Size::new(
        TRIAL.width,
        if setup.cells.wrap.y { TRIAL.height } else { setup.cells.size.height },
    );
    let trial = || {
        let part = setup.part(&patch::area_of(size), Wrap::NONE)?;
        let blank = setup.blank(&part)?;
        let (mut solver, mut steps) = (blank.clone(), 0..TRIAL_STEPS);
        let laid =
            setup.lay(&mut solver, &blank, &part, &vec![UNSET; part.cells.cells()], |_| false);
        laid.and_then(|()| solver.solve_while(0, || steps.next().is_some())).err()
    };
    match trial() {
        Some(Failure::Unsatisfiable { .. }) => WorldError::NoPlane(size),
        _ => WorldError::NoBackground,
    }
}
