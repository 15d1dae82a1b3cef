//! An endless world, after Boris the Brave's "Infinite Modifying in Blocks".
//!
//! The world begins as a valid background that repeats. Four layers of blocks then rework it, and together cover
//! it all. A block depends only on its place, the seed, and the few blocks of earlier layers that it overlaps; if it
//! fails, it leaves what was there. So a window costs the same anywhere, in any order, and cannot fail.
//!
//! Invariant: the cache holds only what would be computed again, so it changes the speed and never the result.

mod background;
mod biomes;
mod block;
mod landscape;
mod lattice;
mod patch;

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use wavesmith_grid::Size;
use wavesmith_solver::State;

use crate::{Geometry, Level};
use block::Block;
pub use landscape::{Biome, Landscape};
use lattice::{Area, BlockId, Coordinate, LAYERS, Lattice, lengths};
use patch::Patch;

/// About 10 MB of flat blocks, which are 500 chunks of 32x32.
const USUAL_CAPACITY: usize = 2048;
const LEAST_CAPACITY: usize = 128;

/// Any window of an endless level. Clone it for other threads.
///
/// ```
/// use wavesmith_grid::{Grid, Size};
/// use wavesmith_level::{Geometry, Plan, World};
/// use wavesmith_rules::Overlapping;
///
/// let sample = Grid::from_rows([[0, 0, 0], [0, 1, 0], [0, 0, 0]]).unwrap();
/// let model = Overlapping::adjacent().learn(&[sample])?.endless(false);
/// let build = |geometry, _| Plan::new(model.clone(), geometry)?.build();
/// let mut world = World::new(&Geometry::squares(Size::new(1, 1)), false, 0, build)?.unwrap().seeded(7);
/// let wide = world.states([-1_000_000_000, 5], Size::new(20, 1));
/// assert_eq!(world.states([-999_999_990, 5], Size::new(10, 1)), wide[10..]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct World {
    lattice: Lattice,
    background: Arc<Patch>,
    /// By layer.
    levels: Vec<Level>,
    landscape: Option<Arc<Landscape>>,
    seed: u64,
    /// Each block with when it was last used.
    cache: HashMap<BlockId, (Arc<Patch>, u64)>,
    clock: u64,
    capacity: usize,
}

impl World {
    /// A world of sites like those of `shape`, or `None` if no background is found for it. Cubes keep their
    /// floors, and a `side_view` its height.
    ///
    /// `build` makes a level of an [endless](wavesmith_rules::Model::endless) model on any geometry. Its constraints may
    /// look as far as `reach`, and must ask nothing for the cells that are within the given distance of an open edge.
    pub fn new<E>(
        shape: &Geometry,
        side_view: bool,
        reach: usize,
        build: impl Fn(Geometry, usize) -> Result<Level, E>,
    ) -> Result<Option<Self>, E> {
        let height = side_view.then_some(shape.size().height);
        let backgrounds =
            background::candidates(shape, height, reach, |geometry| build(geometry, 0))?;
        let Some(first) = backgrounds.first() else { return Ok(None) };
        // With patterns, a side view has fewer rows of cells than of sites.
        let lattice = Lattice::new(reach, height.map(|_| lengths(&first.area)[1]));
        let level = |layer: usize| {
            let [width, rows] = lengths(&lattice.seen(BlockId { layer, place: [0; 2] }));
            build(shape.clone().resized(Size::new(width, height.unwrap_or(rows))), lattice.rim / 2)
        };
        let levels = lattice.layers().map(level).collect::<Result<_, E>>()?;
        let background = Arc::new(first.clone());
        let mut world = Self {
            lattice,
            background,
            levels,
            landscape: None,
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
        let richest = backgrounds.into_iter().map(Arc::new).rev().max_by_key(richness);
        Ok(richest.map(|background| Self { background, ..world }))
    }

    /// The world of `seed`.
    #[must_use]
    pub fn seeded(mut self, seed: u64) -> Self {
        if seed != std::mem::replace(&mut self.seed, seed) {
            self.cache.clear();
        }
        self
    }

    /// The same with `landscape` having a say in its blocks.
    #[must_use]
    pub(crate) fn painted(self, landscape: Arc<Landscape>) -> Self {
        Self { landscape: Some(landscape), cache: HashMap::new(), ..self }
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
        let mut wanted = self.lattice.blocks(LAYERS, &self.area(at, size));
        // A window that the cache cannot hold can never be ready.
        if 2 * wanted.len() > self.capacity {
            return true;
        }
        let mut next = None;
        while let Some(block) = wanted.iter().copied().find(|&block| self.look_up(block).is_none())
        {
            next = Some(block);
            wanted = self.lattice.blocks(block.layer, &self.lattice.seen(block));
        }
        next.map(|block| self.block(block)).is_none()
    }

    /// The states of the window of `size` whose top left is `at`, as the cells of a level of that size. A side
    /// view has its own rows, whatever is asked.
    pub fn states(&mut self, at: [i64; 2], size: Size) -> Vec<State> {
        self.states_while(at, size, |_| true).unwrap_or_default()
    }

    /// The same, unless `keep_going` says no. It is asked now and then, with the share that is done.
    pub(crate) fn states_while(
        &mut self,
        at: [i64; 2],
        size: Size,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Option<Vec<State>> {
        let area = self.area(at, size);
        let mut window = self.background.repeated(area.clone());
        // Strips keep what is needed again within the cache, however wide the window is.
        let period = self.lattice.period() as usize;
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
                keep_going(done as f64 / lengths(&area).iter().product::<usize>() as f64)
                    .then_some(())?;
                let part = lattice::shared(&part, &area);
                self.lay(&mut window, LAYERS, &part);
                done += lengths(&part).iter().product::<usize>();
            }
        }
        Some(window.states)
    }

    fn area(&self, at: [i64; 2], size: Size) -> Area {
        let span = |start: i64, length: usize| {
            start.into()..Coordinate::from(start) + length as Coordinate
        };
        [
            span(at[0], size.width),
            self.lattice.height.map_or(span(at[1], size.height), |rows| span(0, rows)),
        ]
    }

    /// Lays the first `layers` on a `part` of `patch`.
    fn lay(&mut self, patch: &mut Patch, layers: usize, part: &Area) {
        for block in self.lattice.blocks(layers, part) {
            patch.overlay(&self.block(block), &lattice::shared(&self.lattice.open(block), part));
        }
    }

    fn block(&mut self, block: BlockId) -> Arc<Patch> {
        self.look_up(block).unwrap_or_else(|| {
            let patch = Arc::new(self.make(block));
            if self.cache.len() >= self.capacity {
                let mut uses: Vec<u64> = self.cache.values().map(|&(_, used)| used).collect();
                let oldest_kept = *uses.select_nth_unstable(self.cache.len() / 4).1;
                self.cache.retain(|_, (_, used)| *used >= oldest_kept);
            }
            self.clock += 1;
            self.cache.insert(block, (patch.clone(), self.clock));
            patch
        })
    }

    fn look_up(&mut self, block: BlockId) -> Option<Arc<Patch>> {
        let (patch, used) = self.cache.get_mut(&block)?;
        self.clock += 1;
        *used = self.clock;
        Some(patch.clone())
    }

    fn make(&mut self, id: BlockId) -> Patch {
        let seen = self.lattice.seen(id);
        let mut patch = self.background.repeated(seen.clone());
        self.lay(&mut patch, id.layer, &seen);
        let seed = [id.layer as u64, id.place[0] as u64, id.place[1] as u64]
            .into_iter()
            .fold(self.seed, mixed);
        let block = Block::new(
            seen,
            &self.lattice.open(id),
            [self.seed, seed],
            self.lattice.height.is_some(),
        );
        block.make(&mut patch, &mut self.levels[id.layer], self.landscape.as_deref());
        patch
    }
}

/// SplitMix64's output, for a `seed` and one more `part` of it.
fn mixed(seed: u64, part: u64) -> u64 {
    let mut bits = seed.wrapping_add(0x9E37_79B9_7F4A_7C15u64.wrapping_mul(part.wrapping_add(1)));
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}
