//! Lays the plain level that a [growth](crate::growth) starts from.
//!
//! A *ground* is a state that can fill an area by itself. It is laid on as many cells at once as will take
//! it, and the ordinary solve is left only the margins. It is *rich* if much can stand in the middle of it,
//! as on grass; in a sky nothing can, and a level that was grown from that would stay blank.

use std::{cmp::Reverse, sync::LazyLock};

use wavesmith_grid::{Size, Wrap};

use super::Engine;
use crate::{Relation, Ruleset, State, Topology, bits, topology::Links, wave::Wave};

/// Richness is judged in the middle of a ring of ground of this size.
const PLOT: Size = Size::new(25, 25);
static PLOT_GRID: LazyLock<Topology> =
    LazyLock::new(|| Topology::grid(PLOT, Wrap::NONE).expect("it has a few cells"));
/// A ground is rich if at least one in this many states can stand there.
const RICH: usize = 10;
/// Only so many of the heaviest grounds are compared.
const RIVALS: usize = 12;
/// Cells that will not take the ground together are halved, down to so many, and only so often.
const LEAST_BATCH: usize = 32;
const FAILURES: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Grounds {
    /// The best first. There is one at least.
    states: Vec<State>,
    pub(crate) is_rich: bool,
}

impl Engine {
    /// It needs the whole level to be under way.
    pub(crate) fn grounds(&mut self, rules: &Ruleset) -> Option<Grounds> {
        let relations = (0..self.topology().relations()).map(Relation::from_index);
        let weight = |state: State| rules.weights()[state as usize];
        let fills = |&state: &State| {
            weight(state) > 0.0
                && relations.clone().all(|relation| rules.allows(state, relation, state))
        };
        let mut states: Vec<State> = (0..rules.states() as State).filter(fills).collect();
        states.sort_by_cached_key(|&state| {
            let neighbours: usize =
                relations.clone().map(|relation| rules.allowed(state, relation).len()).sum();
            Reverse((weight(state).to_bits(), neighbours))
        });
        states.truncate(RIVALS);
        let cells = self.wave.cells();
        states.retain(|&state| {
            (0..cells).any(|cell| bits::contains(self.starting_domain(cell), state))
        });
        // What a constraint has put at some cells, as the sea round an island, is the ground that it wants.
        states.sort_by_cached_key(|&state| {
            let room = (0..cells)
                .filter(|&cell| bits::contains(self.starting_domain(cell), state))
                .count();
            Reverse((self.richness(rules, state) * RICH >= rules.states(), room))
        });
        let is_rich = self.richness(rules, *states.first()?) * RICH >= rules.states();
        Some(Grounds { states, is_rich })
    }

    /// Lays one of the `grounds` at the start of an attempt: in round 0 the best, and then each in turn.
    pub(crate) fn lay_ground(&mut self, grounds: &Grounds, round: usize) {
        let ground = grounds.states[round % grounds.states.len()];
        self.takes_vetoes = false;
        if self.sketch().is_err() {
            self.undo(0);
        }
        let is_decided = |&cell: &u32| bits::count(self.wave.domain(cell as usize)) == 1;
        self.sketched = self.wave.trail().iter().copied().filter(is_decided).collect();
        self.wave.forget_trail();
        self.lay(ground, &self.by_room_for(ground), &mut 0);
        self.drawer.favourites =
            bits::from_states(self.wave.words(), grounds.states.iter().copied());
    }

    fn lay(&mut self, ground: State, cells: &[u32], failures: &mut usize) {
        if *failures == FAILURES {
            return;
        }
        for cell in cells.iter().map(|&cell| cell as usize) {
            if bits::contains(self.wave.domain(cell), ground) {
                self.wave.assign(cell, ground);
            }
        }
        if self.propagate().is_err() {
            self.undo(0);
            *failures += 1;
            if cells.len() > LEAST_BATCH {
                let (inner, outer) = cells.split_at(cells.len() / 2);
                self.lay(ground, inner, failures);
                self.lay(ground, outer, failures);
            }
        }
    }

    /// The cells, those that are furthest from any that cannot be `ground` first.
    fn by_room_for(&self, ground: State) -> Vec<u32> {
        let cells = self.wave.cells();
        let mut is_listed: Vec<bool> =
            (0..cells).map(|cell| !bits::contains(self.wave.domain(cell), ground)).collect();
        let mut list: Vec<u32> =
            (0..cells as u32).filter(|&cell| is_listed[cell as usize]).collect();
        self.topology().spread(&mut list, 0, &mut is_listed, usize::MAX);
        list.extend((0..cells as u32).filter(|&cell| !is_listed[cell as usize]));
        list.reverse();
        list
    }

    /// How many states can stand amid `ground`. Only squares are examined, and elsewhere all are taken to.
    fn richness(&mut self, rules: &Ruleset, ground: State) -> usize {
        if !matches!(self.topology().links(), Links::Square(_)) {
            return rules.states();
        }
        let mut plot = Wave::new(PLOT.area(), rules.states());
        plot.enqueue_all();
        PLOT.positions()
            .filter(|&pos| PLOT.is_edge(pos))
            .for_each(|pos| plot.assign(PLOT.index(pos), ground));
        // In a sweep no cell is filed, so the plot's cells do not get among the level's.
        let sweep = self.propagator.agenda.sweep.replace(0);
        let result = self.propagator.propagate_on(PLOT_GRID.clone(), &mut plot);
        self.propagator.agenda.sweep = sweep;
        result.map_or(0, |()| bits::count(plot.domain(PLOT.area() / 2)))
    }
}
