//! Lays the plain level that a [growth](crate::improve) starts from.
//!
//! A *ground* is a state that can fill an area by itself. It is laid on as many cells at once as will take
//! it, and the ordinary solve is left only the margins. It is *rich* if much can stand in the middle of it,
//! as on grass; in a sky nothing can, and a level that was grown from that would stay blank.

use std::{cmp::Reverse, ops::Range, sync::LazyLock};

use wavesmith_grid::{Size, Wrap};
use wavesmith_tuning::Heuristic;

use super::Engine;
use crate::{
    Relation, Ruleset, State, Topology, bits,
    constraint::Contradiction,
    wave::{Progress, Wave},
};

/// Richness is judged in the middle of a ring of ground of this size.
const PLOT: Size = Size::new(25, 25);
static PLOT_GRID: LazyLock<Topology> =
    LazyLock::new(|| Topology::grid(PLOT, Wrap::NONE).expect("it has a few cells"));
/// A ground is rich if at least one in this many states can stand there.
const RICH: usize = 10;
/// A ground that is not rich gives a nearly blank level, which is taken only from this round on.
pub(crate) const LAST_RESORT: usize = 4;
/// Only so many of the heaviest grounds are compared.
const RIVALS: usize = 12;
/// Cells that will not take the ground together are halved, down to so many, and only so often.
const LEAST_BATCH: usize = 32;
const ROOMY_BATCH: usize = 4096;
/// For each constraint.
const SKETCHES: usize = 4;
const FAILURES: usize = 12;
/// What the grounds' weights are multiplied by in the margins. It is finite, so that a repair does not go round in circles.
const FAVOUR: f64 = 1000.0;
const ROOMY_FAVOUR: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct Grounds {
    /// The best first. There is one at least.
    pub(crate) states: Vec<State>,
    /// How many of them are rich.
    pub(crate) rich: usize,
}

/// The search for the grounds, a little at a time. It needs the whole level to be under way.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    /// The heaviest first, each with how many cells may take it.
    rivals: Vec<(State, usize)>,
    /// Of the rivals so far.
    is_rich: Vec<bool>,
    /// The next one's, if it has been begun.
    plot: Option<Wave>,
}

impl Survey {
    pub(crate) fn new(engine: &Engine, rules: &Ruleset) -> Self {
        let relations = (0..engine.topology().relations()).map(Relation::from_index);
        let weight = |state: State| rules.weights()[state as usize];
        let mut states: Vec<State> = rules.grounds(relations.len()).collect();
        states.sort_by_cached_key(|&state| {
            let neighbours: usize =
                relations.clone().map(|relation| rules.allowed(state, relation).len()).sum();
            Reverse((weight(state).to_bits(), neighbours))
        });
        let with_room = |state: State| {
            let cells = 0..engine.wave.cells();
            (
                state,
                cells.filter(|&cell| bits::contains(engine.starting_domain(cell), state)).count(),
            )
        };
        let rivals = states.into_iter().take(RIVALS).map(with_room).filter(|&(_, room)| room > 0);
        Self { rivals: rivals.collect(), is_rich: Vec::new(), plot: None }
    }

    /// Does up to so much more `work`. Only squares are examined, and elsewhere every ground is taken for rich.
    pub(crate) fn advance(
        &mut self,
        engine: &mut Engine,
        rules: &Ruleset,
        mut work: u64,
    ) -> Progress {
        if engine.topology().as_whole_grid().is_none() {
            self.is_rich.resize(self.rivals.len(), true);
        }
        while let Some(&(ground, _)) = self.rivals.get(self.is_rich.len()) {
            let plot = self.plot.get_or_insert_with(|| {
                let mut plot = Wave::new(PLOT.area(), rules.states());
                plot.enqueue_all();
                plot.keeps_trail = true;
                let ring = PLOT.positions().filter(|&pos| PLOT.is_edge(pos));
                ring.for_each(|pos| plot.assign(PLOT.index(pos), ground));
                plot
            });
            plot.work = 0;
            let richness = match engine.propagator.propagate_on(&PLOT_GRID, plot, work) {
                Ok(Progress::Interrupted) => return Progress::Interrupted,
                Ok(Progress::Settled) => bits::count(plot.domain(PLOT.area() / 2)),
                Err(_) => 0,
            };
            work = work.saturating_sub(plot.work);
            self.is_rich.push(richness * RICH >= rules.states());
            self.plot = None;
        }
        Progress::Settled
    }

    /// What it has found, once it has settled.
    pub(crate) fn grounds(&self) -> Option<Grounds> {
        let mut rivals: Vec<_> = self.rivals.iter().zip(&self.is_rich).collect();
        // What a constraint has put at some cells, as the sea round an island, is the ground that it wants.
        rivals.sort_by_key(|&(&(_, room), &is_rich)| Reverse((is_rich, room)));
        let rich = self.is_rich.iter().filter(|&&is_rich| is_rich).count();
        let states: Vec<State> = rivals.iter().map(|&(&(state, _), _)| state).collect();
        (!states.is_empty()).then_some(Grounds { states, rich })
    }
}

/// A ground being laid at the start of an attempt: first each constraint's sketch, and then batches of cells.
#[derive(Clone, Debug)]
pub(crate) struct Laying {
    /// Those that draws are to favour.
    favourites: Vec<State>,
    favour: f64,
    ground: State,
    /// Grounds to try on all cells at once first, since a constraint may rule out the best: stripes are not one river.
    shortcuts: Vec<State>,
    /// How many have been asked for.
    sketches: usize,
    /// Once the sketches are done.
    cells: Vec<u32>,
    /// The last is the one being propagated.
    batches: Vec<Range<usize>>,
    failures: usize,
    least_batch: usize,
}

impl Laying {
    /// Of one of the `grounds`: in round 0 the best, and then each in turn, if need be also those that are not rich.
    pub(crate) fn new(grounds: &Grounds, round: usize) -> Self {
        let choice = if grounds.rich > 0 && round < LAST_RESORT {
            grounds.rich
        } else {
            grounds.states.len()
        };
        Self {
            favourites: grounds.states.clone(),
            favour: FAVOUR,
            ground: grounds.states[round % choice],
            shortcuts: Vec::new(),

            sketches: 0,
            cells: Vec::new(),
            batches: Vec::new(),
            failures: 0,
            least_batch: LEAST_BATCH,
        }
    }

    /// Leaves room round the cells that will not take the ground, for something large to be built there.
    /// Draws then shun the ground, which would wall that in before it is whole.
    pub(crate) fn roomy(self) -> Self {
        Self {
            favourites: vec![self.ground],
            favour: ROOMY_FAVOUR,
            least_batch: ROOMY_BATCH,
            ..self
        }
    }

    /// Takes note of whether its last change held or was undone, and makes the next. Returns whether there is one.
    pub(crate) fn go_on(&mut self, engine: &mut Engine, last: Result<(), Contradiction>) -> bool {
        let has_held = last.is_ok();
        engine.takes_vetoes = false;
        engine.wave.work += engine.wave.cells() as u64;
        if self.shortcuts.pop().is_some() {
            if has_held {
                self.shortcuts.clear();
                self.batches.clear();
            }
        } else if let Some(batch) = self.batches.pop() {
            self.failures += usize::from(!has_held);
            if !has_held && batch.len() > self.least_batch {
                if let Err(Contradiction { cell: Some(trouble), .. }) = last {
                    // The half that is far from the trouble is likely to hold.
                    let mut nearness = vec![0; engine.wave.cells()];
                    (0..)
                        .zip(engine.furthest_first(|cell| cell == trouble))
                        .for_each(|(place, cell)| nearness[cell as usize] = place);
                    self.cells[batch.clone()].sort_unstable_by_key(|&cell| nearness[cell as usize]);
                }
                let middle = batch.start + batch.len() / 2;
                self.batches.extend([middle..batch.end, batch.start..middle]);
            }
        } else if has_held
            && self.sketches < SKETCHES * engine.constraints.len()
            && engine.tuning.uses(Heuristic::RouteFirst)
        {
            engine.sketch(self.sketches / SKETCHES);
            self.sketches += 1;
            return true;
        } else {
            let is_decided = |&cell: &u32| bits::count(engine.wave.domain(cell as usize)) == 1;

            engine.sketched = engine.wave.trail().iter().copied().filter(is_decided).collect();
            self.cells = engine
                .furthest_first(|cell| !bits::contains(engine.wave.domain(cell), self.ground));

            self.batches.push(0..self.cells.len());
            if !engine.sketched.is_empty() {
                self.shortcuts = self.favourites.iter().rev().copied().collect();
            }
        }
        engine.wave.forget_trail();
        let Some(batch) = self.batches.last().filter(|_| self.failures < FAILURES) else {
            engine.drawer.favour = self.favour;
            engine.drawer.favourites =
                bits::from_states(engine.wave.words(), self.favourites.iter().copied());
            return false;
        };
        let ground = self.shortcuts.last().copied().unwrap_or(self.ground);
        for cell in self.cells[batch.clone()].iter().map(|&cell| cell as usize) {
            if bits::contains(engine.wave.domain(cell), ground) {
                engine.wave.assign(cell, ground);
            }
        }
        true
    }
}

impl Engine {
    /// The cells, those that are furthest from any source first.
    fn furthest_first(&self, is_source: impl Fn(usize) -> bool) -> Vec<u32> {
        let mut list = self.topology().nearest_first(is_source);
        list.reverse();
        list
    }
}
