//! Parker's extraction: the rules are the neighbouring pairs of a drawn sample.
//!
//! Invariant: each pair and each count is recorded under all four rotations, so it does not matter
//! which way up the sample was drawn.

use wavesmith_grid::{Direction, Grid, Pos, Size, Transform, Wrap};
use wavesmith_solver::{Ruleset, SetupError, State};

use crate::{LearnError, Tiles};

/// Learns a ruleset from samples drawn with oriented tiles.
#[derive(Clone, Debug)]
#[must_use]
pub struct Parker<'a> {
    tiles: &'a Tiles,
    air: Option<State>,
    border: Option<State>,
    turns: bool,
}

impl<'a> Parker<'a> {
    /// Learns about `tiles`, with no air and no border.
    pub fn new(tiles: &'a Tiles) -> Self {
        Self { tiles, air: None, border: None, turns: true }
    }

    /// Sets whether samples are learned in all four rotations, as they are by default.
    pub fn turns(mut self, turns: bool) -> Self {
        self.turns = turns;
        self
    }

    /// Fills blank cells with `state`. Without it, blank cells teach nothing.
    pub fn air(mut self, state: State) -> Self {
        self.air = Some(state);
        self
    }

    /// Puts a ring of `state` round each sample. The ring adds rules, and no weight.
    pub fn border(mut self, state: State) -> Self {
        self.border = Some(state);
        self
    }

    /// Allows every pair seen in `samples`, and weighs each state by how often it is seen.
    pub fn learn(&self, samples: &[Grid<Option<State>>]) -> Result<Ruleset, LearnError> {
        let states = self.tiles.states();
        let drawn = || samples.iter().flat_map(Grid::cells).filter_map(|cell| cell.or(self.air));
        if let Some(state) = drawn().chain(self.border).find(|&state| state as usize >= states) {
            return Err(SetupError::UnknownState { state, states }.into());
        }
        drawn().next().ok_or(LearnError::EmptySample)?;

        let mut rules = Ruleset::builder(states);
        let mut weights = vec![0.0; states];
        let rotations = &Transform::ROTATIONS[..if self.turns { 4 } else { 1 }];
        let mut seen = Vec::new();
        let mut counts = vec![0.0; states];
        drawn().for_each(|state| counts[state as usize] += 1.0 / rotations.len() as f64);
        for sample in samples {
            seen.reserve(2 * sample.size().area());
            let completed = self.air.or(self.border).map(|_| self.completed(sample));
            pairs(completed.as_ref().unwrap_or(sample), Wrap::NONE)
                .for_each(|pair| seen.push(pair));
        }
        seen.sort_unstable_by_key(|&(from, side, to)| {
            (u64::from(from) << 34) + (u64::from(to) << 2) + side as u64
        });
        seen.dedup();
        let mut turned = Vec::with_capacity(states);
        for &rotation in rotations {
            turned.clear();
            turned
                .extend((0..states as State).map(|state| self.tiles.transformed(state, rotation)));
            turned.iter().zip(&counts).for_each(|(&state, count)| weights[state as usize] += count);
            for &(from, side, to) in &seen {
                rules.allow(turned[from as usize], rotation.direction(side), turned[to as usize]);
            }
        }
        for (state, weight) in (0..).zip(weights) {
            rules.weight(state, weight);
        }
        Ok(rules.build()?)
    }

    fn completed(&self, sample: &Grid<Option<State>>) -> Grid<Option<State>> {
        let size = Size::new(sample.size().width + 2, sample.size().height + 2);
        Grid::from_fn(size, |pos| match size.is_edge(pos) {
            true => self.border,
            false => sample[Pos::new(pos.x - 1, pos.y - 1)].or(self.air),
        })
    }
}

/// Each cell with its neighbours to the east and to the south, where neither is blank.
pub(crate) fn pairs(
    sample: &Grid<Option<State>>,
    wrap: Wrap,
) -> impl Iterator<Item = (State, Direction, State)> + '_ {
    sample.iter().flat_map(move |(pos, &from)| {
        [Direction::East, Direction::South].into_iter().filter_map(move |side| {
            Some((from?, side, sample[sample.size().step(pos, side, wrap)?]?))
        })
    })
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::Symmetry::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_rotated_sample_gives_the_same_rules(
            width in 1..6usize,
            height in 1..6usize,
            cells in prop::collection::vec(prop::option::of(0..22u32), 25),
            turns in 1..4usize,
        ) {
            let tiles = Tiles::new([X, X, I, Diagonal, L, T, F]);
            let sample = Grid::from_fn(Size::new(width, height), |pos| cells[pos.y * 5 + pos.x]);
            let turn = Transform::turns(turns);
            let rotated = sample.transformed(turn).map(|cell| cell.map(|s| tiles.transformed(s, turn)));
            let parker = Parker::new(&tiles).air(0).border(1);
            prop_assert_eq!(parker.learn(&[sample]).unwrap(), parker.learn(&[rotated]).unwrap());
        }
    }

    #[test]
    fn it_learns_what_was_drawn_and_nothing_else() {
        let tiles = Tiles::new([X, X, T]);
        let air = 0;
        let border = 1;
        let stairs = tiles.state(2, 0);
        let sample = Grid::from_vec(Size::new(1, 3), vec![Some(stairs), None, None]).unwrap();
        let rules = Parker::new(&tiles).air(air).border(border).learn(&[sample]).unwrap();
        assert_eq!(rules.allowed(stairs, Direction::South), [air]);
        assert_eq!(rules.allowed(stairs, Direction::North), [border]);
        assert_eq!(rules.allowed(tiles.state(2, 1), Direction::East), [air]);
        assert_eq!(rules.weights(), [2.0, 0.0, 0.25, 0.25, 0.25, 0.25]);
    }

    #[test]
    fn an_empty_sample_is_an_error() {
        let learned = Parker::new(&Tiles::new([X])).air(0).learn(&[Grid::default()]);
        assert_eq!(learned, Err(LearnError::EmptySample));
    }
}
