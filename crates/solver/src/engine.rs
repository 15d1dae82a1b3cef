//! The algorithm itself: observe the most urgent cell, propagate, repeat.
//!
//! What to do about a contradiction is left to [`crate::recovery`].

use std::sync::Arc;

use fearless_simd::Simd;

use crate::{
    State, Topology, bits,
    draw::Drawer,
    frontier::Frontier,
    propagate::Propagator,
    vector::{Kernel, dispatch},
    wave::{Emptied, Wave},
};

/// The wave before any choice. It is propagated once and shared by every solve.
#[derive(Debug)]
struct Start {
    domains: Vec<u64>,
    frontier: Frontier,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub(crate) cell: usize,
    pub(crate) state: State,
    /// Undoing to here takes the choice back.
    pub(crate) checkpoint: usize,
}

pub(crate) enum Stop {
    Solved,
    Paused,
    Contradiction { choice: Choice, at: usize },
}

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    pub(crate) wave: Wave,
    pub(crate) drawer: Drawer,
    propagator: Propagator,
    start: Arc<Start>,
    /// Whether choices stay on the trail, to be taken back later.
    keeps_choices: bool,
    pub(crate) choices: Vec<Choice>,
    pub(crate) observations: u64,
}

impl Engine {
    /// Propagates `wave`, and makes that the start of every solve, even if a cell was emptied.
    pub(crate) fn new(
        mut propagator: Propagator,
        mut wave: Wave,
        drawer: Drawer,
    ) -> (Self, Option<Emptied>) {
        let emptied = dispatch(propagator.width, Propagate(&mut propagator, &mut wave)).err();
        wave.keeps_trail = true;
        (0..wave.cells()).for_each(|cell| propagator.agenda.hot().update(cell, wave.domain(cell)));
        let start = Start {
            domains: wave.domains().to_vec(),
            frontier: propagator.agenda.frontier.clone(),
        };
        let engine = Self {
            wave,
            drawer,
            propagator,
            start: Arc::new(start),
            keeps_choices: false,
            choices: Vec::new(),
            observations: 0,
        };
        (engine, emptied)
    }

    pub(crate) fn topology(&self) -> &Topology {
        self.propagator.topology()
    }

    pub(crate) fn restart(&mut self, sweep: bool, keep_choices: bool) {
        self.wave.reset(&self.start.domains);
        if !sweep {
            self.propagator.agenda.frontier.copy_from(&self.start.frontier);
        }
        self.propagator.agenda.sweep = sweep.then_some(0);
        self.keeps_choices = keep_choices;
        self.choices.clear();
        self.drawer.restart();
    }

    /// Observes until the level is done, a choice fails, or `observations` reaches `pause_at`.
    pub(crate) fn run(&mut self, pause_at: u64) -> Stop {
        dispatch(self.propagator.width, Run { engine: self, pause_at })
    }

    /// Propagates changes made outside [`Engine::run`].
    pub(crate) fn propagate(&mut self) -> Result<(), Emptied> {
        dispatch(self.propagator.width, Propagate(&mut self.propagator, &mut self.wave))?;
        if self.choices.is_empty() {
            self.wave.forget_trail();
        }
        Ok(())
    }

    pub(crate) fn undo(&mut self, checkpoint: usize) {
        self.wave
            .undo(checkpoint, |cell, domain| self.propagator.agenda.hot().update(cell, domain));
    }

    /// Gives `cell` back every state that it had at the start. Its neighbours must be enqueued.
    pub(crate) fn reopen(&mut self, cell: usize) {
        let start = &self.start.domains[cell * self.wave.words()..];
        self.wave.change(cell, |index, _| start[index]);
    }

    pub(crate) fn write_solution(&self, solution: &mut [State]) {
        let domains = self.wave.domains();
        match self.wave.words() {
            1 => solution
                .iter_mut()
                .zip(domains)
                .for_each(|(state, word)| *state = word.trailing_zeros()),
            words => solution
                .iter_mut()
                .zip(domains.chunks(words))
                .for_each(|(state, set)| *state = bits::only(set)),
        }
    }
}

struct Run<'a> {
    engine: &'a mut Engine,
    pause_at: u64,
}

impl Kernel for Run<'_> {
    type Output = Stop;

    #[inline(always)]
    fn run<const W: usize>(self, simd: impl Simd) -> Stop {
        let Engine { wave, drawer, propagator, keeps_choices, choices, observations, .. } =
            self.engine;
        let (mut pass, keeps_choices) = (propagator.pass::<W, _>(wave, simd), *keeps_choices);
        let mut drawer = drawer.hot();
        let mut left = self.pause_at.saturating_sub(*observations);
        *observations += left;
        let stop = loop {
            let Some(cell) = pass.next_cell() else { break Stop::Solved };
            if left == 0 {
                break Stop::Paused;
            }
            left -= 1;
            let state = drawer.draw(cell, pass.wave.domain(cell));
            let choice = Choice { cell, state, checkpoint: pass.wave.revised() };
            if let Err(Emptied(at)) = pass.choose(cell, state) {
                break Stop::Contradiction { choice, at };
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

struct Propagate<'a>(&'a mut Propagator, &'a mut Wave);

impl Kernel for Propagate<'_> {
    type Output = Result<(), Emptied>;

    #[inline(always)]
    fn run<const W: usize>(self, simd: impl Simd) -> Self::Output {
        self.0.pass::<W, _>(self.1, simd).propagate()
    }
}
