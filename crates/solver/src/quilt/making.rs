//! How one piece is made: the tries at it, each with more of what is behind it reopened.

use std::ops::Range;

use wavesmith_grid::Pos;

use super::{
    Piece, Quilt,
    board::{Board, FirstPiece, UNSET},
    cuts::BEHIND,
    frame::Frame,
};
use crate::{Failure, Rework, Solver, Stats, recoverer::Phase, wave::Wave};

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

#[derive(Clone, Copy)]
enum Try {
    /// Only in the phase that solved the first piece.
    Quick,
    /// It leaves a grain, and so is only for pieces that are then reworked.
    Sweep,
    /// It can take as long as dozens of pieces.
    Patient,
}

/// One go at one piece.
pub(super) struct Task<'a> {
    pub(super) board: &'a Board,
    pub(super) piece: Pos,
    pub(super) seed: u64,
    pub(super) finish: &'a dyn Fn(Piece),
    pub(super) keep_going: &'a mut dyn FnMut() -> bool,
    pub(super) stats: Stats,
}

impl Task<'_> {
    pub(super) fn gave_up(&self) -> Failure {
        Failure::GaveUp { contradictions: self.stats.contradictions }
    }
}

impl Quilt {
    /// The columns and rows of the level that `piece` is solved on.
    pub(super) fn span(&self, piece: Pos) -> [Range<usize>; 2] {
        [self.cuts[0].span(piece.x), self.cuts[1].span(piece.y)]
    }

    /// Its frame, and the columns and rows of that which are open to it.
    pub(super) fn take_out(&self, Task { board, piece, .. }: &Task) -> (Frame, [Range<usize>; 2]) {
        let frame = board.frame(self.size, self.span(*piece));
        let open = frame.within([self.cuts[0].open(piece.x), self.cuts[1].open(piece.y)]);
        (frame, open)
    }

    pub(super) fn make(&self, task: &mut Task, solver: &mut Solver) -> Result<(), Failure> {
        let (frame, open) = self.take_out(task);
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
            let narrow = |wave: &mut Wave| self.narrow(wave, &frame, reopened, &open);
            let is_quick = !matches!(kind, Try::Patient);
            if solver.become_piece(&self.blank, phase, is_quick, narrow).is_ok() {
                let solved = solver.solve_while(task.seed, &mut *task.keep_going).map(|_| ());
                task.stats = task.stats + solver.stats();
                match solved {
                    Ok(()) => return self.finish(task, solver, &frame),
                    Err(Failure::Cancelled) => return solved,
                    Err(_) => {}
                }
            }
            task.seed = task.seed.wrapping_add(1);
        }
        Err(task.gave_up())
    }

    /// Makes a piece that was stuck.
    pub(super) fn free(&self, task: &mut Task, solver: &mut Solver) -> Result<(), Failure> {
        let mut filling = Rework::new();
        (0..).zip(self.erode(task)?).for_each(|(cell, state)| _ = filling.pin(cell, [state]));
        let (frame, open) = self.take_out(task);
        solver.become_piece(&self.blank, None, true, |wave| self.narrow(wave, &frame, 0, &open))?;
        solver.start(task.seed);
        solver.rework(&filling, task.seed)?;
        self.finish(task, solver, &frame)
    }

    /// Hands the caller the piece that `solver` holds, and sews it on.
    pub(super) fn finish(
        &self,
        task: &mut Task,
        solver: &mut Solver,
        frame: &Frame,
    ) -> Result<(), Failure> {
        let kept = frame.within([self.cuts[0].kept(task.piece.x), self.cuts[1].kept(task.piece.y)]);
        let phase = solver.last_phase();
        (task.finish)(Piece {
            solver,
            whole: self.size,
            origin: frame.origin,
            kept: kept.clone(),
            is_backed: self.swatch.is_some(),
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

    /// Limits the cells of a piece, and fixes those that were set before, unless they are `open` or within `reopened` cells of that.
    pub(super) fn narrow(
        &self,
        wave: &mut Wave,
        frame: &Frame,
        reopened: usize,
        open: &[Range<usize>; 2],
    ) {
        let outside = |at: usize, open: &Range<usize>| {
            open.start.saturating_sub(at).max((at + 1).saturating_sub(open.end))
        };
        for (y, before) in frame.before.chunks(frame.size.width).enumerate() {
            for (x, &state) in before.iter().enumerate() {
                let (pos, cell) = (Pos::new(x, y), y * frame.size.width + x);
                let behind = outside(x, &open[0]).max(outside(y, &open[1]));
                if state != UNSET && (behind > reopened || frame.is_on_rim(pos)) {
                    wave.assign(cell, state);
                } else if let Some(allowed) = self.limits.of(frame.in_level(pos)) {
                    wave.change(cell, |index, word| word & allowed[index]);
                }
            }
        }
    }
}
