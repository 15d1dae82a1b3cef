//! States that force a slanting line which never ends, as a shore that is drawn only as a diagonal does.
//!
//! In a small level such a line soon runs off the edge. In a large one it turns all beside it into stripes.

use wavesmith_solver::{Ruleset, State};

use crate::links::relation;

/// A line is followed for so many cells, which is more than any building has.
const LENGTH: usize = 256;
/// It has ended once the states that may come next have this share of all weight.
const FREE_SHARE: f64 = 0.02;
/// If more of the sample than this slants, stripes are what it is made of.
const MOST_SHARE: f64 = 0.1;
/// The two sides that each diagonal lies between.
const DIAGONALS: [[usize; 2]; 4] = [[0, 2], [0, 3], [1, 2], [1, 3]];

/// Those that a large level is better without, in rising order.
pub(crate) fn slanting_states(rules: &Ruleset) -> Vec<State> {
    let total: f64 = rules.weights().iter().sum();
    let share = |states: &[State]| {
        states.iter().map(|&state| rules.weights()[state as usize]).sum::<f64>() / total
    };
    let never_ends = |state: State, sides: [usize; 2]| {
        let line =
            std::iter::successors(Some(vec![state]), |states| Some(diagonal(rules, states, sides)));
        line.take(LENGTH).all(|states| !states.is_empty() && share(&states) < FREE_SHARE)
    };
    let slanting: Vec<State> = (0..rules.states() as State)
        .filter(|&state| DIAGONALS.into_iter().any(|sides| never_ends(state, sides)))
        .collect();
    if share(&slanting) < MOST_SHARE { slanting } else { Vec::new() }
}

/// What may stand a step towards both `sides` from one of `states`, by either way round.
fn diagonal(rules: &Ruleset, states: &[State], [first, second]: [usize; 2]) -> Vec<State> {
    let step = |states: &[State], side: usize| {
        let mut next: Vec<State> = states
            .iter()
            .flat_map(|&state| rules.allowed(state, relation(side)))
            .copied()
            .collect();
        next.sort_unstable();
        next.dedup();
        next
    };
    let other_way = step(&step(states, second), first);
    let mut both = step(&step(states, first), second);
    both.retain(|state| other_way.binary_search(state).is_ok());
    both
}

#[cfg(test)]
mod tests {
    use wavesmith_grid::{Grid, Size};
    use wavesmith_rules::Overlapping;

    use super::*;

    fn slanting_tiles(sample: Grid<u16>) -> Vec<usize> {
        let model = Overlapping::adjacent().learn(&[sample.map(|&tile| tile.into())]).unwrap();
        let tile = |&state: &State| model.pattern(state).cells()[0] as usize;
        let mut tiles: Vec<usize> = slanting_states(model.rules()).iter().map(tile).collect();
        tiles.sort_unstable();
        tiles
    }

    #[test]
    fn a_diagonal_that_runs_off_both_edges_slants_but_a_straight_road_or_a_hut_does_not() {
        let field = |tile: fn(usize, usize) -> u16| {
            slanting_tiles(Grid::from_fn(Size::new(300, 12), |pos| tile(pos.x, pos.y)))
        };
        let diagonal =
            |x: usize, y: usize| if (y + 5..y + 7).contains(&x) { (x - y - 4) as u16 } else { 0 };
        assert_eq!(field(diagonal), [1, 2]);
        assert_eq!(field(|x, _| u16::from(x == 5)), []);
        let hut = |x: usize, y: usize| {
            if x / 2 == 2 && y / 2 == 2 { (1 + x % 2 + y % 2 * 2) as u16 } else { 0 }
        };
        assert_eq!(field(hut), []);
    }
}
