//! A large level, made a piece at a time.
//!
//! Pieces are solved row by row, each against what lies to its left and above it, and with its other two
//! sides open. So a piece never has a hole to fill exactly. It is solved some way past the part that it keeps,
//! which shows that this part can be continued. If it fails, it reopens the edge of what is behind it,
//! and at last a wide area is [eroded](erosion).
//!
//! Only the finished states are held for the whole level, the work stays in the processor's cache, and pieces
//! on a slanting front can be made at once. The price is completeness: a quilt that gives up proves nothing.

mod board;
mod cuts;
mod erosion;
mod frame;
mod limits;

use std::{ops::Range, sync::Arc};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Pos, Size};

use crate::{Failure, Rework, Solver, State, Stats, recoverer::Phase, wave::Wave};
use board::{Board, FirstPiece, StopOnPanic, Turn, UNSET};
use cuts::{BEHIND, Cuts};
use frame::Frame;
pub(crate) use limits::Limits;

const LEAST_SIDE: usize = 8;
/// The tries at a piece, each with how many cells of what is behind it are reopened, as far as the piece reaches.
const TRIES: [(Try, usize); 8] = [
    (Try::Quick, 0),
    (Try::Sweep, 0),
    (Try::Quick, 8),
    (Try::Quick, BEHIND),
    (Try::Sweep, usize::MAX),
    (Try::Patient, usize::MAX),
    (Try::Patient, usize::MAX),
    (Try::Patient, usize::MAX),
];
/// A quilt of fewer pieces makes no patient try, and leaves the time to a solve of the whole.
const MANY_PIECES: usize = 128;
/// Rules that are stuck within so many pieces are too rigid for a quilt.
const FEW_PIECES: u64 = 8;

#[derive(Clone, Copy)]
enum Try {
    /// Only in the phase that solved the first piece.
    Quick,
    /// It leaves a grain, and so is only for pieces that are then reworked.
    Sweep,
    /// It can take as long as dozens of pieces.
    Patient,
}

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
    /// Its columns and rows that are kept. Later pieces make the cells past those again.
    pub kept: [Range<usize>; 2],
    /// A seed of its own.
    pub seed: u64,
    /// Long work should ask this now and then.
    pub keep_going: &'a mut dyn FnMut() -> bool,
}

/// One go at one piece.
struct Task<'a> {
    board: &'a Board,
    piece: Pos,
    seed: u64,
    finish: &'a dyn Fn(Piece),
    keep_going: &'a mut dyn FnMut() -> bool,
    stats: Stats,
}

impl Task<'_> {
    fn gave_up(&self) -> Failure {
        Failure::GaveUp { contradictions: self.stats.contradictions }
    }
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
        Some(Self { size, cuts, limits: Arc::new(limits), blank: blank(Size::new(width, height))? })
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
        let board = Board::new(self.size.area(), self.cuts);
        let [across, down] = self.cuts.map(|cuts| cuts.pieces);
        std::thread::scope(|scope| {
            for _ in 1..threads.min(across.div_ceil(2)).min(down) {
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
        while let Some(Turn { piece, is_stuck, share }) = board.claim(|| keep_going(done)) {
            done = share;
            let number = (piece.y * self.cuts[0].pieces + piece.x) as u64;
            let seed = Pcg64Mcg::seed_from_u64(seed).random::<u64>().wrapping_add(number << 8);
            let keep_going = &mut || keep_going(done);
            let mut task = Task { board, piece, seed, finish, keep_going, stats: Stats::default() };
            let made = match is_stuck {
                true => self.free(&mut task, &mut solver),
                false => self.make(&mut task, &mut solver),
            };
            match made {
                Ok(()) => board.hand_in(piece, task.stats),
                Err(Failure::GaveUp { .. }) if !is_stuck && self.is_worth_saving(board, number) => {
                    board.set_aside(piece, task.stats)
                }
                Err(failure) => board.stop(failure),
            }
        }
    }

    fn has_many_pieces(&self) -> bool {
        self.cuts[0].pieces * self.cuts[1].pieces >= MANY_PIECES
    }

    /// Whether too much has gone into the pieces before that of this `number` to start again with a solve of the whole.
    fn is_worth_saving(&self, board: &Board, number: u64) -> bool {
        let is_costly = |first: FirstPiece| first.is_reworked || self.has_many_pieces();
        number >= FEW_PIECES && board.lock().first.is_some_and(is_costly)
    }

    /// The columns and rows of the level that `piece` is solved on.
    fn span(&self, piece: Pos) -> [Range<usize>; 2] {
        [self.cuts[0].span(piece.x), self.cuts[1].span(piece.y)]
    }

    /// Its frame, and the columns and rows of that which it keeps.
    fn take_out(&self, Task { board, piece, .. }: &Task) -> (Frame, [Range<usize>; 2]) {
        let frame = Frame::new(&board.lock().states, self.size, self.span(*piece));
        let Pos { x, y } = frame.origin;
        let kept = [(self.cuts[0].kept(piece.x), x), (self.cuts[1].kept(piece.y), y)];
        (frame, kept.map(|(kept, start)| kept.start - start..kept.end - start))
    }

    fn make(&self, task: &mut Task, solver: &mut Solver) -> Result<(), Failure> {
        let (frame, kept) = self.take_out(task);
        let first = task.board.lock().first;
        let tries = TRIES.into_iter().filter(|(kind, _)| match kind {
            Try::Quick => true,
            Try::Sweep => first.is_some_and(|first| first.is_reworked),
            Try::Patient => self.has_many_pieces(),
        });
        for (kind, reopened) in tries {
            let phase = match kind {
                Try::Sweep => Some(Phase::Sweep),
                Try::Quick | Try::Patient => first.map(|first| first.phase),
            };
            let narrow = |wave: &mut Wave| self.narrow(wave, &frame, reopened, &kept);
            let is_quick = !matches!(kind, Try::Patient);
            if solver.become_piece(&self.blank, phase, is_quick, narrow).is_ok() {
                let solved = solver.solve_while(task.seed, &mut *task.keep_going).map(|_| ());
                task.stats = task.stats.plus(solver.stats());
                match solved {
                    Ok(()) => return self.finish(task, solver, &frame, kept),
                    Err(Failure::Cancelled) => return solved,
                    Err(_) => {}
                }
            }
            task.seed = task.seed.wrapping_add(1);
        }
        Err(task.gave_up())
    }

    /// Makes a piece that was stuck.
    fn free(&self, task: &mut Task, solver: &mut Solver) -> Result<(), Failure> {
        let mut filling = Rework::new();
        (0..).zip(self.erode(task)?).for_each(|(cell, state)| _ = filling.pin(cell, [state]));
        let (frame, kept) = self.take_out(task);
        solver.become_piece(&self.blank, None, true, |wave| self.narrow(wave, &frame, 0, &kept))?;
        solver.start(task.seed);
        solver.rework(&filling, task.seed)?;
        self.finish(task, solver, &frame, kept)
    }

    /// Hands the caller the piece that `solver` holds, and sews it on.
    fn finish(
        &self,
        task: &mut Task,
        solver: &mut Solver,
        frame: &Frame,
        kept: [Range<usize>; 2],
    ) -> Result<(), Failure> {
        let phase = solver.last_phase();
        (task.finish)(Piece {
            solver,
            whole: self.size,
            origin: frame.origin,
            kept: kept.clone(),
            seed: task.seed,
            keep_going: task.keep_going,
        });
        let made = solver.level().filter(|_| !task.board.is_stopped()).ok_or(Failure::Cancelled)?;
        let mut sewn = task.board.lock();
        let is_kept = |pos: Pos| kept[0].contains(&pos.x) && kept[1].contains(&pos.y);
        frame.sew(made, &mut sewn.states, is_kept);
        sewn.first.get_or_insert(FirstPiece { phase, is_reworked: solver.has_reworked() });
        Ok(())
    }

    /// Limits the cells of a piece, and fixes those that were set before and are not `reopened`.
    fn narrow(&self, wave: &mut Wave, frame: &Frame, reopened: usize, kept: &[Range<usize>; 2]) {
        for (y, before) in frame.before.chunks(frame.size.width).enumerate() {
            for (x, &state) in before.iter().enumerate() {
                let (pos, cell) = (Pos::new(x, y), y * frame.size.width + x);
                let behind = kept[0].start.saturating_sub(x).max(kept[1].start.saturating_sub(y));
                if state != UNSET && (behind > reopened || frame.is_on_rim(pos)) {
                    wave.assign(cell, state);
                } else if let Some(allowed) = self.limits.of(frame.in_level(pos)) {
                    wave.change(cell, |index, word| word & allowed[index]);
                }
            }
        }
    }
}
