//! A finite level. On an open start its blocks are solved from the top left, each against what lies to its left and
//! above it. So a block never has a hole to fill exactly, unless the level wraps, and those on a slanting front can be made at once.

mod board;
mod cover;
mod schedule;
mod start;

use std::{ops::Range, sync::Arc};

use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_solver::{Failure, Part, Solver, SolverBuilder, State, Stats, Topology};

use crate::{
    Block, Hook,
    ladder::{Ladder, distance},
    mixed,
    patch::{Area, Coordinate, Patch},
    setup::Setup,
};
use board::{Board, StopOnPanic};
use cover::Cover;
use schedule::Schedule;

const LEAST_SIDE: usize = 8;
/// A level of fewer blocks makes no patient try, and leaves the time to a solve of the whole.
const MANY_BLOCKS: usize = 128;

/// Makes large levels in little memory, and on several threads.
#[derive(Clone, Debug)]
pub struct Blocks {
    setup: Arc<Setup>,
    /// Across, and down.
    covers: [Cover; 2],
    /// For a block that only the rules hold.
    blank: Solver,
    /// Of its start, if that is periodic.
    period: Option<Arc<Patch>>,
}

/// A level that was made in blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Made {
    /// The cells of one floor.
    pub size: Size,
    /// By cell.
    pub states: Vec<State>,
    /// The work of the blocks' first solves.
    pub stats: Stats,
    /// The columns and rows that each block kept, in the order in which one thread makes them.
    pub blocks: Vec<[Range<usize>; 2]>,
}

/// What one thread goes by.
struct Worker<'a> {
    board: &'a Board,
    hook: &'a dyn Hook,
    seed: u64,
    solver: Solver,
}

impl Blocks {
    /// The levels of `builder`, in blocks of about `side` by `side` cells. There are none for a graph, nor if a constraint
    /// [looks further](wavesmith_solver::constraint::Constraint::reach) than [`MOST_REACH`](crate::MOST_REACH), nor
    /// unless its [settings are local](SolverBuilder::has_local_settings).
    pub fn new(builder: &SolverBuilder, side: usize) -> Option<Self> {
        let setup = builder.has_local_settings().then(|| Setup::new(builder).ok())??;
        let (size, wrap) = (setup.cells.size, setup.cells.wrap);
        let side = side.clamp(LEAST_SIDE, size.area().max(LEAST_SIDE));
        let covers = [(size.width, wrap.x), (size.height, wrap.y)]
            .map(|(length, wraps)| Cover::new(length, wraps, side, setup.reach));
        let (_, first) = seen(&setup, covers, Pos::default())?;
        let blank =
            builder.bare(&Topology::tessellated(first.cells.tessellation()?).ok()?).build().ok()?;
        Some(Self { setup: setup.into(), covers, blank, period: None })
    }

    /// Makes the level for `seed` on up to so many `threads`, the caller's included. It is the same on any number.
    ///
    /// `keep_going` is asked now and then, with the share that is done. If it gives up, a [`Solver`] may still find a level.
    pub fn solve(
        &self,
        seed: u64,
        threads: usize,
        hook: &dyn Hook,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Made, Failure> {
        let board = Board::new(self.start(), Schedule::new(self.covers));
        let worker = || Worker { board: &board, hook, seed, solver: self.blank.clone() };
        std::thread::scope(|scope| {
            for _ in 1..threads.min(self.count().div_ceil(2)) {
                // Where there are no threads to be had, the caller's does it all.
                let _ = std::thread::Builder::new()
                    .spawn_scoped(scope, || self.work(worker(), &mut |_| true));
            }
            self.work(worker(), &mut keep_going);
        });
        let shared = board.finish()?;
        let blocks = shared
            .schedule
            .order
            .iter()
            .map(|&place| shared.level.within(&self.area(place, Cover::kept)))
            .collect();
        Ok(Made {
            size: self.setup.cells.size,
            states: shared.level.states,
            stats: shared.stats,
            blocks,
        })
    }

    fn work(&self, mut worker: Worker, ask: &mut dyn FnMut(f64) -> bool) {
        let board = worker.board;
        let _guard = StopOnPanic(board);
        let mut keep_going = |done: f64| {
            if !board.is_stopped() && !ask(done) {
                board.stop(Failure::Cancelled);
            }
            !board.is_stopped()
        };
        while let Some((place, done)) = board.claim(&mut keep_going) {
            match self.make(place, &mut worker, &mut || keep_going(done)) {
                Ok(()) => board.hand_in(place),
                Err(failure) => board.stop(failure),
            }
        }
    }

    fn make(
        &self,
        place: Pos,
        worker: &mut Worker,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<(), Failure> {
        let (area, part) = seen(&self.setup, self.covers, place).expect("it is like the first");
        let (mut patch, attempt) = {
            let shared = worker.board.lock();
            (shared.level.repeated(area), shared.attempt.filter(|_| self.period.is_none()))
        };
        // Its cells are linked in a way of their own, as under a mask.
        let own_blank = part.is_cut().then(|| self.setup.blank(&part)).flatten();
        let mut own_solver = own_blank.clone();
        let mut block = Block {
            solver: own_solver.as_mut().unwrap_or(&mut worker.solver),
            part: &part,
            at: [part.origin.x as i64, part.origin.y as i64],
            kept: patch.within(&self.area(place, Cover::kept)),
            is_enclosed: self.period.is_some(),
            lasting: 1.0,
            level_seed: worker.seed,
            seed: mixed(worker.seed, (place.y * self.covers[0].blocks + place.x) as u64),
            keep_going,
        };
        let ladder = Ladder {
            setup: &self.setup,
            blank: own_blank.as_ref().unwrap_or(&self.blank),
            hook: worker.hook,
            before: &patch.states,
            open: patch.within(&self.area(place, Cover::open)),
            may_reopen: true,
            is_patient: self.count() >= MANY_BLOCKS,
            attempt,
        };
        let mut stats = Stats::default();
        let attempt = ladder.climb(&mut block, &mut stats)?;
        let made = block.solver.level().filter(|_| !worker.board.is_stopped());
        patch.states.copy_from_slice(made.ok_or(Failure::Cancelled)?);
        let mut shared = worker.board.lock();
        shared.level.write_back(&patch, |pos| distance(&block.kept, pos) == 0);
        shared.stats = shared.stats + stats;
        shared.attempt.get_or_insert(attempt);
        Ok(())
    }

    fn area(&self, place: Pos, span: fn(Cover, usize) -> Range<Coordinate>) -> Area {
        [span(self.covers[0], place.x), span(self.covers[1], place.y)]
    }

    fn count(&self) -> usize {
        self.covers[0].blocks * self.covers[1].blocks
    }
}

/// What the block at this `place` sees.
fn seen(setup: &Setup, [across, down]: [Cover; 2], place: Pos) -> Option<(Area, Part)> {
    let area = [across.seen(place.x), down.seen(place.y)];
    let part = setup.part(&area, Wrap { x: across.block_wraps(), y: down.block_wraps() })?;
    Some((area, part))
}
