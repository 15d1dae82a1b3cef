//! The algorithm itself: observe the most urgent cell, propagate, repeat.
//!
//! What to do about a contradiction is left to [`crate::recovery`].

use std::sync::Arc;

use multiversion::multiversion;

use crate::{
    State, Topology, bits,
    draw::Drawer,
    frontier::Frontier,
    order::DECIDED,
    wave::{Emptied, Wave},
};

/// The wave before any choice. It is propagated once and shared by every solve.
#[derive(Debug)]
struct Start {
    domains: Vec<u64>,
    ranks: Vec<u8>,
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
    pub(crate) topology: Topology,
    pub(crate) wave: Wave,
    pub(crate) drawer: Drawer,
    start: Arc<Start>,
    frontier: Frontier,
    /// In a sweep, no cell before this one is undecided.
    sweep: Option<usize>,
    /// Whether choices stay on the trail, to be taken back later.
    keeps_choices: bool,
    pub(crate) choices: Vec<Choice>,
    pub(crate) observations: u64,
}

/// Calls a function that is generic over the domain width with the width that fits the wave.
macro_rules! by_width {
    ($wave:expr, $function:ident($($argument:expr),*)) => {
        match $wave.words::<0>() {
            1 => $function::<1>($($argument),*),
            2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4 => $function::<4>($($argument),*),
            _ => $function::<0>($($argument),*),
        }
    };
}

impl Engine {
    /// Propagates `wave`, and makes that the start of every solve, even if a cell was emptied.
    pub(crate) fn new(
        topology: Topology,
        mut wave: Wave,
        drawer: Drawer,
    ) -> (Self, Option<Emptied>) {
        let emptied = by_width!(wave, propagate(&mut wave, &topology)).err();
        let frontier = Frontier::new(wave.ranks());
        let (domains, ranks) = (wave.domains().to_vec(), wave.ranks().to_vec());
        let engine = Self {
            topology,
            wave,
            drawer,
            start: Arc::new(Start { domains, ranks, frontier: frontier.clone() }),
            frontier,
            sweep: None,
            keeps_choices: false,
            choices: Vec::new(),
            observations: 0,
        };
        (engine, emptied)
    }

    pub(crate) fn restart(&mut self, sweep: bool, keep_choices: bool) {
        self.wave.reset(&self.start.domains, &self.start.ranks);
        if !sweep {
            self.frontier.copy_from(&self.start.frontier);
        }
        self.sweep = sweep.then_some(0);
        self.keeps_choices = keep_choices;
        self.choices.clear();
        self.drawer.restart();
    }

    /// Observes until the level is done, a choice fails, or `observations` reaches `pause_at`.
    pub(crate) fn run(&mut self, pause_at: u64) -> Stop {
        by_width!(self.wave, run(self, pause_at))
    }

    /// Propagates changes made outside [`Engine::run`], and accepts them if they hold.
    pub(crate) fn propagate(&mut self) -> Result<(), Emptied> {
        by_width!(self.wave, propagate(&mut self.wave, &self.topology))?;
        self.settle();
        Ok(())
    }

    pub(crate) fn undo(&mut self, checkpoint: usize) {
        let (frontier, sweep) = (&mut self.frontier, &mut self.sweep);
        self.wave.undo(checkpoint, |cell, rank| refile(frontier, sweep, cell, rank));
    }

    /// Gives `cell` back every state that it had at the start.
    pub(crate) fn reopen(&mut self, cell: usize) {
        let start = &self.start.domains[cell * self.wave.words::<0>()..];
        self.wave.change::<0>(cell, |index, _| start[index]);
    }

    pub(crate) fn write_solution(&self, solution: &mut [State]) {
        by_width!(self.wave, write_solution(&self.wave, solution));
    }

    #[inline(always)]
    fn next_cell(&mut self) -> Option<usize> {
        let Some(first) = &mut self.sweep else { return self.frontier.first() };
        *first += self.wave.ranks()[*first..].iter().position(|&rank| rank != DECIDED)?;
        Some(*first)
    }

    #[inline(always)]
    fn settle(&mut self) {
        let (frontier, sweep) = (&mut self.frontier, &mut self.sweep);
        self.wave.settle(|cell, rank| refile(frontier, sweep, cell, rank));
        if self.choices.is_empty() {
            self.wave.forget_trail();
        } else {
            self.wave.reserve_trail();
        }
    }
}

#[inline(always)]
fn refile(frontier: &mut Frontier, sweep: &mut Option<usize>, cell: usize, rank: u8) {
    match sweep {
        Some(first) => *first = cell.min(*first),
        None => frontier.file(cell, rank),
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt+lzcnt"))]
fn run<const W: usize>(engine: &mut Engine, pause_at: u64) -> Stop {
    while let Some(cell) = engine.next_cell() {
        if engine.observations >= pause_at {
            return Stop::Paused;
        }
        engine.observations += 1;
        let state = engine.drawer.draw(cell, engine.wave.domain::<W>(cell));
        let choice = Choice { cell, state, checkpoint: engine.wave.checkpoint() };
        engine.wave.assign::<W>(cell, state);
        if let Err(Emptied(at)) = engine.wave.propagate::<W>(engine.topology.links()) {
            return Stop::Contradiction { choice, at };
        }
        if engine.keeps_choices {
            engine.choices.push(choice);
        }
        engine.settle();
    }
    Stop::Solved
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt+lzcnt"))]
fn propagate<const W: usize>(wave: &mut Wave, topology: &Topology) -> Result<(), Emptied> {
    wave.propagate::<W>(topology.links())
}

fn write_solution<const W: usize>(wave: &Wave, solution: &mut [State]) {
    for (state, domain) in solution.iter_mut().zip(wave.domains().chunks_exact(wave.words::<W>())) {
        *state = bits::only(domain);
    }
}
