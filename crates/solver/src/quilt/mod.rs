//! A large level, made a piece at a time.
//!
//! Pieces are solved from the top left, each against what lies to its left and above it, and with its other two
//! sides open. So a piece never has a hole to fill exactly. It is solved some way past the part that it keeps,
//! which shows that this part can be continued. If it fails, it reopens the edge of what is behind it,
//! and at last a wide area is [eroded](erosion).
//!
//! Only the finished states are held for the whole level, the work stays in the processor's cache, and pieces
//! on a slanting front can be made at once. The price is completeness: a quilt that gives up proves nothing.

mod backing;
mod board;
mod cuts;
mod erosion;
mod frame;
mod limits;
mod making;
mod schedule;

use std::{ops::Range, sync::Arc};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_tuning::Heuristic;

use crate::{Failure, Solver, State, Stats};
use board::{Board, FirstPiece, StopOnPanic};
use cuts::Cuts;
pub(crate) use limits::Limits;
use making::Task;
use schedule::{Schedule, Turn};

const LEAST_SIDE: usize = 8;
/// A quilt of fewer pieces makes no patient try, and leaves the time to a solve of the whole.
const MANY_PIECES: usize = 128;
/// Rules that are stuck within so many pieces are too rigid for a quilt.
const FEW_PIECES: usize = 8;

/// Makes large levels in little memory, and on several threads. See [`SolverBuilder::quilt`](crate::SolverBuilder::quilt).
///
/// ```
/// # use wavesmith_grid::{Direction, Size, Wrap};
/// # use wavesmith_solver::{Ruleset, Solver, Topology};
/// # let mut rules = Ruleset::builder(2);
/// # for side in Direction::ALL { rules.allow(0, side, 0).allow(0, side, 1); }
/// let topology = Topology::grid(Size::new(300, 300), Wrap::NONE)?;
/// let quilt = Solver::builder(&rules.build()?, &topology).quilt(100).unwrap();
/// let (level, _) = quilt.solve(7, 2, |_| {}, |_| true)?;
/// assert_eq!(level, quilt.solve(7, 1, |_| {}, |_| true)?.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Quilt {
    size: Size,
    /// Across, and down.
    cuts: [Cuts; 2],
    limits: Arc<Limits>,
    /// For a piece that nothing limits.
    blank: Solver,
    /// Of its backing, if it has one.
    swatch: Option<Arc<Grid<State>>>,
}

/// A piece of a [`Quilt`] that has been solved, and may be reworked before it is sewn on.
#[non_exhaustive]
pub struct Piece<'a> {
    /// It holds the piece as its level, in which the cells of earlier pieces are fixed. It must be left with one.
    pub solver: &'a mut Solver,
    /// The size of the whole level.
    pub whole: Size,
    /// Where its top left cell is in the whole level.
    pub origin: Pos,
    /// Its columns and rows that are kept. Later pieces make its other open cells again.
    pub kept: [Range<usize>; 2],
    /// Whether it holds a part of a [backing](Quilt::backed_by), and so is fixed on every side but the level's edges.
    pub is_backed: bool,
    /// A seed of its own.
    pub seed: u64,
    /// Long work should ask this now and then.
    pub keep_going: &'a mut dyn FnMut() -> bool,
}

impl Quilt {
    pub(crate) fn new(
        size: Size,
        side: usize,
        limits: Limits,
        blank: impl FnOnce(Size) -> Option<Solver>,
    ) -> Option<Self> {
        let side = side.clamp(LEAST_SIDE, size.area().max(LEAST_SIDE));
        let cuts = [size.width, size.height].map(|length| Cuts::new(length, side));
        let [width, height] = cuts.map(|cuts| cuts.span(0).len());
        let blank = blank(Size::new(width, height))?;
        Some(Self { size, cuts, limits: Arc::new(limits), blank, swatch: None })
    }

    /// Makes the level for `seed` on up to so many `threads`, the caller's included, and says what that took.
    ///
    /// Each piece goes through `finish`. `keep_going` is asked now and then, with the share that is done. If it
    /// gives up, a [`Solver`] may still find a level.
    pub fn solve(
        &self,
        seed: u64,
        threads: usize,
        finish: impl Fn(Piece) + Sync,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<(Vec<State>, Stats), Failure> {
        let board = Board::new(self.backing(), Schedule::new(self.cuts));
        std::thread::scope(|scope| {
            for _ in 1..threads.min(self.pieces().div_ceil(2)) {
                // Where there are no threads to be had, the caller's does it all.
                let _ = std::thread::Builder::new()
                    .spawn_scoped(scope, || self.work(&board, seed, &finish, &mut |_| true));
            }
            self.work(&board, seed, &finish, &mut keep_going);
        });
        board.into_level()
    }

    fn work(
        &self,
        board: &Board,
        seed: u64,
        finish: &dyn Fn(Piece),
        ask: &mut dyn FnMut(f64) -> bool,
    ) {
        let _guard = StopOnPanic(board);
        let mut solver = self.blank.clone();
        let mut keep_going = |done: f64| {
            if !board.is_stopped() && !ask(done) {
                board.stop(Failure::Cancelled);
            }
            !board.is_stopped()
        };
        let mut done = 0.0;
        while let Some(turn) = board.claim(|| keep_going(done)) {
            let Turn { piece, rank, is_stuck, share } = turn;
            done = share;
            let number = (piece.y * self.cuts[0].pieces + piece.x) as u64;
            let seed = Pcg64Mcg::seed_from_u64(seed).random::<u64>().wrapping_add(number << 8);
            let keep_going = &mut || keep_going(done);
            let mut task = Task { board, piece, seed, finish, keep_going, stats: Stats::default() };
            let made = match is_stuck {
                true => self.free(&mut task, &mut solver),
                false if self.swatch.is_some() => self.take_over(&mut task, &mut solver),
                false => self.make(&mut task, &mut solver),
            };
            match made {
                Ok(()) => board.hand_in(turn, task.stats),
                Err(Failure::GaveUp { .. })
                    if !is_stuck
                        && self.is_worth_saving(board, rank)
                        && self.blank.tuning().uses(Heuristic::Erosion) =>
                {
                    board.set_aside(turn, task.stats)
                }
                Err(failure) => board.stop(failure),
            }
        }
    }

    fn pieces(&self) -> usize {
        self.cuts[0].pieces * self.cuts[1].pieces
    }

    fn has_many_pieces(&self) -> bool {
        self.pieces() >= MANY_PIECES
    }

    /// Whether too much has gone into the pieces before that of this `rank` to start again with a solve of the whole.
    fn is_worth_saving(&self, board: &Board, rank: usize) -> bool {
        let is_costly = |first: FirstPiece| first.is_reworked || self.has_many_pieces();
        rank >= FEW_PIECES && (self.swatch.is_some() || board.lock().first.is_some_and(is_costly))
    }
}
