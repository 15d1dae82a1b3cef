//! The algorithm itself: observe the most urgent cell, propagate, repeat.
//!
//! What to do about a contradiction is left to [`crate::recoverer`].

mod blame;
mod bounds;
mod changes;
mod ground;
mod guided;
mod plain;
mod reworking;
mod start;
mod stripes;
mod wishes;

use std::sync::Arc;

use wavesmith_tuning::Tuning;

use crate::{
    State, Topology, bits,
    constraint::{Constraint, Contradiction},
    draw::Drawer,
    picker::Picker,
    propagate::Propagator,
    region::Region,
    wave::{Emptied, Wave},
};
use blame::Blame;
pub(crate) use bounds::{Bound, WIDEST_REVISED};
use changes::Unnoticed;
pub(crate) use ground::{Grounds, LAST_RESORT, Laying, Survey};
pub(crate) use guided::Steer;
use start::Start;
pub(crate) use stripes::Stripes;
use wishes::Batches;

/// The wave as constraints see it. A method would borrow the constraints too.
macro_rules! domains {
    ($engine:ident, $takes_vetoes:expr) => {
        $crate::constraint::Domains {
            wave: &mut $engine.wave,
            region: $engine.region.cells(),
            horizon: $engine.horizon,
            takes_vetoes: $takes_vetoes,
            is_lenient: $engine.is_lenient,
            has_soft_faults: $engine.has_soft_faults,
            tuning: &$engine.tuning,
        }
    };
}
use domains;

/// How one attempt goes about its choices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AttemptMode {
    pub(crate) sweeps: bool,
    pub(crate) bound: Option<Bound>,
    /// Choices stay on the trail, to be taken back later.
    pub(crate) keeps_choices: bool,
    /// Constraints may refuse what is lawful but poor.
    pub(crate) takes_vetoes: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub(crate) cell: usize,
    pub(crate) state: State,
    /// Undoing to here takes the choice back.
    pub(crate) checkpoint: usize,
}

/// The counts at which a run stops, before its next choice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pause {
    pub(crate) observations: u64,
    pub(crate) work: u64,
    /// The work at which it stops even amid a propagation.
    pub(crate) interruption: u64,
}

pub(crate) enum Stop {
    Solved,
    Paused,
    /// The choice has been propagated only in part.
    Interrupted(Choice),
    Contradiction {
        choice: Choice,
        at: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Engine {
    pub(crate) wave: Wave,
    pub(crate) drawer: Drawer,
    propagator: Propagator,
    start: Arc<Start>,
    keeps_choices: bool,
    bound: Option<Bound>,
    pub(crate) choices: Vec<Choice>,
    pub(crate) observations: u64,
    pub(crate) constraints: Vec<Box<dyn Constraint>>,
    picker: Option<Picker>,
    stripes: Stripes,
    pub(crate) region: Region,
    batches: Batches,
    /// How many sites a constraint may explore before it vetoes what it cannot vouch for.
    pub(crate) horizon: usize,
    /// Space for one domain: the states that a draw is made from.
    candidates: Vec<u64>,
    unnoticed: Unnoticed,
    /// The constraint whose turn is next in the propagation under way.
    turn: usize,
    pub(crate) takes_vetoes: bool,
    /// These two are as [constraints see them](crate::constraint::Domains).
    pub(crate) is_lenient: bool,
    pub(crate) has_soft_faults: bool,
    /// Whether this attempt has refused something lawful, so that its failure proves nothing.
    pub(crate) has_vetoed: bool,
    /// The cells that constraints decided before the latest ground was laid.
    pub(crate) sketched: Vec<u32>,
    pub(crate) blame: Blame,
    pub(crate) tuning: Tuning,
}

impl Engine {
    /// It must be [opened](Engine::open) before anything else.
    pub(crate) fn new(
        propagator: Propagator,
        wave: Wave,
        drawer: Drawer,
        picker: Option<Picker>,
        stripes: Stripes,
        tuning: Tuning,
    ) -> Self {
        Self {
            candidates: vec![0; wave.words()],
            wave,
            drawer,
            propagator,
            picker,
            stripes,
            region: Region::default(),
            batches: Batches::default(),
            horizon: usize::MAX,
            start: Arc::default(),
            keeps_choices: false,
            bound: None,
            choices: Vec::new(),
            observations: 0,
            constraints: Vec::new(),
            unnoticed: Unnoticed::default(),
            turn: 0,
            takes_vetoes: false,
            is_lenient: false,
            has_soft_faults: false,
            has_vetoed: false,
            sketched: Vec::new(),
            blame: Blame::default(),
            tuning,
        }
    }

    pub(crate) fn topology(&self) -> &Topology {
        self.propagator.topology()
    }

    /// How many cells may change.
    pub(crate) fn open_cells(&self) -> usize {
        self.region.cells().map_or(self.wave.cells(), <[u32]>::len)
    }

    /// Begins a new attempt. That can fail only in a region, whose opening the constraints have not seen.
    pub(crate) fn restart(&mut self, mode: AttemptMode) -> Result<(), Contradiction> {
        self.keeps_choices = mode.keeps_choices;
        self.takes_vetoes = mode.takes_vetoes;
        self.has_vetoed = false;
        self.choices.clear();
        self.drawer.restart();
        self.stripes.restart();
        if self.region.is_active() {
            return self.restart_region(mode);
        }
        match mode.bound {
            Some(bound) => self.set_bound(bound),
            None => self.lift_bound(),
        }
        self.drawer.favourites.clear();
        self.has_soft_faults = false;
        self.wave.reset(&self.start.domains);
        if !mode.sweeps {
            self.propagator.agenda.frontier.copy_from(&self.start.frontier);
        }
        self.propagator.agenda.sweep = mode.sweeps.then_some(0);
        if self.is_watched() {
            self.unnoticed.clear();
            self.constraints.clone_from(&self.start.constraints);
            self.picker.clone_from(&self.start.picker);
        }
        Ok(())
    }

    /// Observes until the level is done, a choice fails, or it is time to `pause`.
    pub(crate) fn run(&mut self, pause: Pause, steer: Option<&mut Steer>) -> Stop {
        let is_plain = !self.is_watched()
            && !self.region.is_active()
            && steer.is_none()
            && self.drawer.favourites.is_empty();
        // With wider domains a choice costs nothing beside its propagation.
        match self.propagator.width {
            1 if is_plain => self.run_plain::<1>(pause),
            2 if is_plain => self.run_plain::<2>(pause),
            _ => self.run_guided(pause, steer),
        }
    }

    /// Accepts a choice that has been propagated, unless it is better [drawn again](stripes).
    pub(crate) fn commit(&mut self, choice: Choice) {
        if self.keeps_choices() {
            self.choices.push(choice);
        } else if self.redraws(choice) {
            self.undo(choice.checkpoint);
        } else {
            self.wave.forget_trail();
        }
    }

    fn keeps_choices(&self) -> bool {
        self.keeps_choices || self.is_speculating()
    }

    /// Propagates the rules alone, to the end.
    fn propagate_rules(&mut self) -> Result<(), Contradiction> {
        let result = self.propagator.propagate(&mut self.wave, u64::MAX);
        result.map(|_| ()).map_err(|Emptied(cell)| Contradiction::at(cell))
    }

    /// Propagates changes that are not choices, to the end.
    fn propagate(&mut self) -> Result<(), Contradiction> {
        self.propagate_until(u64::MAX)?;
        self.accept();
        Ok(())
    }

    /// Accepts propagated changes that are not choices. With no choice on the trail, they are for good.
    pub(crate) fn accept(&mut self) {
        if self.choices.is_empty() {
            self.wave.forget_trail();
        }
    }

    /// Gives `cell` back every state that it had when the attempt began. It must be one that may
    /// change, and its neighbours must be enqueued.
    pub(crate) fn reopen(&mut self, cell: usize) {
        self.region.reopen(cell);
        let words = self.wave.words();
        let widest = match self.region.is_active() {
            true => self.region.opening(cell, words),
            false => &self.start.domains[cell * words..][..words],
        };
        self.wave.change(cell, |index, _| widest[index]);
    }

    pub(crate) fn write_solution(&self, solution: &mut [State]) {
        let domains = self.wave.domains();
        match self.wave.words() {
            1 => solution
                .iter_mut()
                .zip(domains)
                // The top bit spares the test for an empty word.
                .for_each(|(state, word)| *state = (word | 1 << 63).trailing_zeros()),
            words => solution
                .iter_mut()
                .zip(domains.chunks(words))
                .for_each(|(state, set)| *state = bits::only(set)),
        }
    }
}
