//! Finds the states that a level without edges could never use.

use std::collections::VecDeque;

use wavesmith_grid::Direction;
use wavesmith_solver::{Ruleset, State};

/// A state that can stand only near an edge of a level, and not at all in one that wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeadEnd {
    /// The state.
    pub state: State,
    /// The side on which it runs out of neighbours.
    pub side: Direction,
    /// `None` if nothing at all may lie on that side. Otherwise all that may are dead ends too, and
    /// this is one of them.
    pub through: Option<State>,
}

/// Causes come before their effects.
pub(crate) fn find(rules: &Ruleset) -> Vec<DeadEnd> {
    let states = 0..rules.states() as State;
    let mut living: Vec<[usize; 4]> = states
        .clone()
        .map(|state| Direction::ALL.map(|side| rules.allowed(state, side).len()))
        .collect();
    let bare = |state: State| {
        let side =
            Direction::ALL.into_iter().find(|&side| living[state as usize][side as usize] == 0)?;
        Some(DeadEnd { state, side, through: None })
    };
    let mut pending: VecDeque<DeadEnd> = states.filter_map(bare).collect();
    let mut found = Vec::new();
    let mut is_dead = vec![false; rules.states()];
    while let Some(dead) = pending.pop_front() {
        if std::mem::replace(&mut is_dead[dead.state as usize], true) {
            continue;
        }
        found.push(dead);
        for side in Direction::ALL {
            for &state in rules.allowed(dead.state, side.opposite()) {
                living[state as usize][side as usize] -= 1;
                if living[state as usize][side as usize] == 0 {
                    pending.push_back(DeadEnd { state, side, through: Some(dead.state) });
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dead_end_kills_what_depends_on_it() {
        let mut rules = Ruleset::builder(3);
        rules.allow(0, Direction::East, 0).allow(0, Direction::East, 1).allow(
            1,
            Direction::East,
            2,
        );
        for state in 0..3 {
            rules.allow(state, Direction::South, state);
        }
        let dead = |state, through| DeadEnd { state, side: Direction::East, through };
        assert_eq!(find(&rules.build().unwrap()), [dead(2, None), dead(1, Some(2))]);
    }
}
