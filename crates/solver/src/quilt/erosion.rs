//! Frees a piece that is stuck, by changing as little as it can of a wide area round it.
//!
//! Earlier pieces can force two lines towards each other that cannot cross, and each may have begun long before
//! the piece. So the area is solved with the piece in it, and with what is sewn there only as wishes. Propagation
//! then refuses the beginning of one line. If both began still further away, the area is widened.

use std::ops::Range;

use wavesmith_grid::Wrap;

use super::{Quilt, board::UNSET, frame::Frame, making::Task};
use crate::{Failure, Recovery, Rework, Solver, State, Topology, bits, wave::Wave};

/// The wave of a larger area would take more memory than the rest of the quilt.
const MOST_WORDS: usize = 1 << 22;
/// Holes are filled so many rows behind the wishes.
const LAG: usize = 5;
const CELLS_A_CONTRADICTION: usize = 8;

impl Quilt {
    /// Returns a filling of the piece's span that agrees with what is then sewn.
    pub(super) fn erode(&self, task: &mut Task) -> Result<Vec<State>, Failure> {
        let span = self.span(task.piece);
        let words = bits::words_for(self.blank.rules().states());
        let mut margin = span[0].len().max(span[1].len()) / 2;
        loop {
            let widened = |span: &Range<usize>, length: usize| {
                span.start.saturating_sub(margin)..length.min(span.end + margin)
            };
            let area = [widened(&span[0], self.size.width), widened(&span[1], self.size.height)];
            if area[0].len() * area[1].len() * words > MOST_WORDS {
                return Err(task.gave_up());
            }
            let area = task.board.frame(self.size, area);
            if let Some(made) = self.solve_area(&area, task)? {
                area.sew(&made, &mut task.board.lock().states, |_| false);
                return Ok(Frame::new(&made, area.size, area.within(span)).before);
            }
            if area.size == self.size {
                return Err(task.gave_up());
            }
            margin *= 2;
        }
    }

    fn solve_area(&self, area: &Frame, task: &mut Task) -> Result<Option<Vec<State>>, Failure> {
        let grid = Topology::grid(area.size, Wrap::NONE).map_err(|_| task.gave_up())?;
        let blank =
            Solver::builder(self.blank.rules(), &grid).build().map_err(|_| task.gave_up())?;
        let mut solver = blank.clone();
        let all_but_rim = |wave: &mut Wave| self.narrow(wave, area, usize::MAX, &[0..0, 0..0]);
        if solver.become_piece(&blank, None, false, all_but_rim).is_err() {
            return Ok(None);
        }
        let mut rework = Rework::new();
        rework.recovery(Recovery::Sweep).fill_behind(LAG * area.size.width);
        rework.budget((area.size.area() / CELLS_A_CONTRADICTION) as u64);
        for (cell, &state) in area.before.iter().enumerate().filter(|&(_, &state)| state != UNSET) {
            rework.wish(cell, [state]);
        }
        solver.start_rework(&rework, task.seed);
        let made = match solver.finish_while(&mut *task.keep_going) {
            Err(Failure::Cancelled) => return Err(Failure::Cancelled),
            result => result.ok().map(<[State]>::to_vec),
        };
        task.stats = task.stats + solver.stats();
        Ok(made)
    }
}
