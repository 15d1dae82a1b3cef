//! The loop of a solve that nothing watches or steers. Its choices and their propagation share one pass,
//! since with few states it takes as long to begin a pass as to propagate a choice.

use fearless_simd::Simd;

use super::{Choice, Engine, Pause, Stop};
use crate::{
    vector::{Kernel, dispatch_width},
    wave::{Emptied, Progress},
};

impl Engine {
    /// As [`Engine::run`], for domains of `W` words.
    pub(super) fn run_plain<const W: usize>(&mut self, pause: Pause) -> Stop {
        let room = self.propagator.entries_a_choice();
        loop {
            let stop = if W == 1 && !self.keeps_choices() && self.propagator.is_lean(&self.wave) {
                dispatch_width::<1, _>(Run::<true> { engine: self, pause })
            } else {
                dispatch_width::<W, _>(Run::<false> { engine: self, pause })
            };
            // A pass also stops at a full trail. When that happens depends on earlier solves, so it must not show.
            match stop {
                Stop::Paused if self.wave.reserve(room) => {}
                Stop::Interrupted(choice) if self.wave.reserve(room) => {
                    match self.propagator.propagate(&mut self.wave, pause.interruption) {
                        Ok(Progress::Settled) if self.keeps_choices() => self.choices.push(choice),
                        Ok(Progress::Settled) => self.wave.forget_trail(),
                        Ok(Progress::Interrupted) => return stop,
                        Err(Emptied(at)) => return Stop::Contradiction { choice, at },
                    }
                }
                _ => return stop,
            }
        }
    }
}

/// `LEAN` is for a lean pass that keeps no choices, as a search's decodes are.
struct Run<'a, const LEAN: bool> {
    engine: &'a mut Engine,
    pause: Pause,
}

impl<const LEAN: bool> Kernel for Run<'_, LEAN> {
    type Output = Stop;

    #[inline(always)]
    fn run<const W: usize>(self, simd: impl Simd) -> Stop {
        let keeps_choices = !LEAN && self.engine.keeps_choices();
        let Engine { wave, drawer, propagator, choices, observations, .. } = self.engine;
        let mut pass = propagator.pass::<W, _>(wave, simd);
        if LEAN {
            pass.assert_lean();
        }
        let mut drawer = drawer.hot();
        let mut left = self.pause.observations.saturating_sub(*observations);
        *observations += left;
        let stop = loop {
            let Some(cell) = pass.next_cell() else { break Stop::Solved };
            if left == 0 || pass.wave.work() >= self.pause.work || !pass.has_room_to_choose() {
                break Stop::Paused;
            }
            left -= 1;
            let state = drawer.draw(cell, pass.wave.domain(cell));
            let choice = Choice { cell, state, checkpoint: pass.wave.revised() };
            match pass.choose(cell, state, self.pause.interruption) {
                Ok(Progress::Settled) => {}
                Ok(Progress::Interrupted) => break Stop::Interrupted(choice),
                Err(Emptied(at)) => break Stop::Contradiction { choice, at },
            }
            if keeps_choices {
                choices.push(choice);
            } else {
                pass.wave.forget_trail();
            }
        };
        *observations -= left;
        stop
    }
}
