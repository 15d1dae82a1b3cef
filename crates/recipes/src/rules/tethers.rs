//! What a sample has only running off its edge, such as a town whose roads were never drawn to an end.
//!
//! Its tiles are no dead ends, since the roads can be made longer. But they are *tethered*: no level has
//! ground all round them, so they must be joined to one of its edges.

use std::collections::BTreeSet;

use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Solver, State, Tile, Topology};

use super::Rules;

/// A state is tethered if it cannot stand anywhere inside a ring of ground of this size.
const PLOT: Size = Size::new(48, 48);
/// With more, the plot would take a noticeable time.
const MOST_STATES: usize = 1024;
/// Of what the sample has besides its ground, a smaller share is not missed.
const LEAST_SHARE: f64 = 0.25;

impl Rules {
    /// The tethered tiles, if most of the sample is one ground, and they are much of the rest.
    pub(super) fn tethered_tiles(&self) -> Option<BTreeSet<Tile>> {
        let rules = self.model.rules();
        let states = || 0..rules.states() as State;
        let weight = |state: State| rules.weights()[state as usize];
        let total: f64 = rules.weights().iter().sum();
        let ground = states().find(|&state| 2.0 * weight(state) > total)?;
        let fills_area = Direction::ALL.iter().all(|&side| rules.allows(ground, side, ground));
        if !fills_area || rules.states() > MOST_STATES {
            return None;
        }
        let ring = PLOT.positions().filter(|&pos| PLOT.is_edge(pos)).map(|pos| PLOT.index(pos));
        let plot = Solver::builder(rules, &Topology::grid(PLOT, Wrap::NONE).ok()?);
        let plot = plot.restrict(ring, [ground]).build().ok()?;
        let mut is_free = vec![false; rules.states()];
        for state in (0..PLOT.area()).flat_map(|cell| plot.candidates(cell)) {
            is_free[state as usize] = true;
        }
        let (free, tethered): (Vec<State>, _) =
            states().partition(|&state| is_free[state as usize]);
        let lost: f64 = tethered.iter().map(|&state| weight(state)).sum();
        let tiles = |states: &[State]| -> BTreeSet<Tile> {
            states.iter().map(|&state| self.model.pattern(state).cells()[0]).collect()
        };
        Some(&tiles(&tethered) - &tiles(&free))
            .filter(|tiles| !tiles.is_empty() && lost > LEAST_SHARE * (total - weight(ground)))
    }
}
