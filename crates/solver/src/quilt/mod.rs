//! A large level, made a piece at a time.
//!
//! Pieces are solved row by row, each against what lies to its left and above it, and with its other two
//! sides open. So a piece never has a hole to fill exactly. It is solved some way past the part that it keeps,
//! which shows that this part can be continued. If it fails, it reopens the edge of what is behind it.
//!
//! Only the finished states are held for the whole level, the work stays in the processor's cache, and pieces
//! on a slanting front can be made at once. The price is completeness: a quilt that gives up proves nothing.

mod board;
mod cuts;
mod limits;

use std::{ops::Range, sync::Arc};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Pos, Size};

use crate::{Failure, Solver, State, Stats, recoverer::Phase, wave::Wave};
use board::{Board, FirstPiece, StopOnPanic, UNSET};
use cuts::{BEHIND, Cuts};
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
        while let Some((piece, share)) = board.claim(|| keep_going(done)) {
            done = share;
            let number = (piece.y * self.cuts[0].pieces + piece.x) as u64;
            let seed = Pcg64Mcg::seed_from_u64(seed).random::<u64>().wrapping_add(number << 8);
            match self.make(board, &mut solver, piece, seed, finish, &mut || keep_going(done)) {
                Ok(()) => board.hand_in(piece),
                Err(failure) => board.stop(failure),
            }
        }
    }

    fn make(
        &self,
        board: &Board,
        solver: &mut Solver,
        piece: Pos,
        seed: u64,
        finish: &dyn Fn(Piece),
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Result<(), Failure> {
        let [columns, rows] = [self.cuts[0].span(piece.x), self.cuts[1].span(piece.y)];
        let origin = Pos::new(columns.start, rows.start);
        let size = Size::new(columns.len(), rows.len());
        let kept = [(self.cuts[0].kept(piece.x), origin.x), (self.cuts[1].kept(piece.y), origin.y)]
            .map(|(kept, start)| kept.start - start..kept.end - start);
        let in_level = |y: usize| (origin.y + y) * self.size.width + origin.x;
        let sewn = board.lock();
        let before: Vec<State> = (0..size.height)
            .flat_map(|y| &sewn.states[in_level(y)..][..size.width])
            .copied()
            .collect();
        let first = sewn.first;
        drop(sewn);

        let mut stats = Stats::default();
        let tries = TRIES.into_iter().filter(|(kind, _)| match kind {
            Try::Quick => true,
            Try::Sweep => first.is_some_and(|first| first.is_reworked),
            Try::Patient => self.cuts[0].pieces * self.cuts[1].pieces >= MANY_PIECES,
        });
        for (seed, (kind, reopened)) in (0..).map(|number| seed.wrapping_add(number)).zip(tries) {
            let phase = match kind {
                Try::Sweep => Some(Phase::Sweep),
                Try::Quick | Try::Patient => first.map(|first| first.phase),
            };
            let narrow =
                |wave: &mut Wave| self.narrow(wave, origin, size, &before, reopened, &kept);
            if solver
                .become_piece(&self.blank, phase, !matches!(kind, Try::Patient), narrow)
                .is_err()
            {
                continue;
            }
            let solved = solver.solve_while(seed, &mut *keep_going).map(|_| ());
            stats = stats.plus(solver.stats());
            match solved {
                Ok(()) => {}
                Err(Failure::Cancelled) => return solved,
                Err(_) => continue,
            }
            let phase = solver.last_phase();
            finish(Piece {
                solver,
                whole: self.size,
                origin,
                kept: kept.clone(),
                seed,
                keep_going,
            });
            let made = solver.level().filter(|_| !board.is_stopped()).ok_or(Failure::Cancelled)?;
            let mut sewn = board.lock();
            for (y, made) in made.chunks(size.width).enumerate() {
                let old = &mut sewn.states[in_level(y)..][..size.width];
                for (x, (old, &new)) in old.iter_mut().zip(made).enumerate() {
                    if *old != UNSET || (kept[0].contains(&x) && kept[1].contains(&y)) {
                        *old = new;
                    }
                }
            }
            sewn.stats = sewn.stats.plus(stats);
            sewn.first.get_or_insert(FirstPiece { phase, is_reworked: solver.has_reworked() });
            return Ok(());
        }
        Err(Failure::GaveUp { contradictions: stats.contradictions })
    }

    /// Limits the cells of the piece at `origin`, and fixes those that were set `before` and are not `reopened`.
    fn narrow(
        &self,
        wave: &mut Wave,
        origin: Pos,
        size: Size,
        before: &[State],
        reopened: usize,
        kept: &[Range<usize>; 2],
    ) {
        for (y, before) in before.chunks(size.width).enumerate() {
            for (x, &state) in before.iter().enumerate() {
                let cell = y * size.width + x;
                // The rim must stay, wherever it has cells beyond it to agree with.
                let is_fixed = || {
                    (x == 0 && origin.x > 0)
                        || (y == 0 && origin.y > 0)
                        || (x + 1 == size.width && origin.x + size.width < self.size.width)
                        || kept[0].start.saturating_sub(x).max(kept[1].start.saturating_sub(y))
                            > reopened
                };
                if state != UNSET && is_fixed() {
                    wave.assign(cell, state);
                } else if let Some(allowed) =
                    self.limits.of((origin.y + y) * self.size.width + origin.x + x)
                {
                    wave.change(cell, |index, word| word & allowed[index]);
                }
            }
        }
    }
}
