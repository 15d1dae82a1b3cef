//! [Bounded propagation](crate::engine::Bound) for [`Recovery::Plain`](crate::Recovery::Plain), which must draw and fail as
//! full propagation does.
//!
//! Such a draw may be of a state that full propagation would have removed. That shows as a contradiction, sooner or
//! later. So choices are kept, and after one the wave *catches up*: it goes back to where full propagation still
//! holds, and makes the choices since then again. The first that is no longer possible is dropped with those after
//! it, which is rejection sampling. One that is possible and fails is the solve's true failure.
//!
//! Only the order of the cells can differ, since a wide domain may still have a few states too many.

use super::{Recoverer, Task};
use crate::{
    bits,
    engine::{Bound, Choice, Engine},
};

/// It also catches up after so much work, so that the trail stays short.
pub(super) const WORK_A_CHECK: u64 = 1 << 17;

impl Recoverer {
    /// Sets aside the latest choices, one more than so far, and catches up without them.
    pub(super) fn go_back(&mut self, engine: &mut Engine) {
        let first = engine.choices.len().saturating_sub(self.unchecked.len() + 1);
        let checkpoint = engine.choices[first].checkpoint;
        self.unchecked.extend(engine.choices.drain(first..).rev());
        engine.undo(checkpoint);
        self.catch_up(engine);
    }

    /// Leaves the wave to be propagated in full.
    pub(super) fn catch_up(&mut self, engine: &mut Engine) {
        engine.lift_bound();
        engine.enqueue_unrevised();
        self.task = Some(Task::CatchUp);
    }

    /// Goes on from a wave that has caught up: it makes the next choice again if it still can, or else speculates again.
    pub(super) fn replay(&mut self, engine: &mut Engine) {
        engine.choices.clear();
        engine.accept();
        match self.unchecked.pop() {
            Some(choice) if bits::contains(engine.wave.domain(choice.cell), choice.state) => {
                engine.wave.assign(choice.cell, choice.state);
                self.task = Some(Task::Replay(Choice { checkpoint: 0, ..choice }));
            }
            _ => {
                self.unchecked.clear();
                engine.set_bound(Bound::Speculative);
                self.allow_work(engine, self.phase);
            }
        }
    }
}
