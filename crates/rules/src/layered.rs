//! Learns a map's layers apart.
//!
//! Most stacks of a real map are seen once, and so are their pairs, which chains a level to the sample. Here two stacks
//! may also meet if each layer's two tiles were seen side by side, or fit by their tileset's terrains.
//!
//! A pair of different tiles is trusted only if it was in plain view. Under a pair that differs too, it may be a seam that
//! the author hid, as water and grass under a bank. And if one layer ends where a lower one begins, a thing may go on there.

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Direction, Grid};
use wavesmith_solver::{Ruleset, State, Tile};

use crate::{
    LearnError, MAX_PAIRS, Model, Stacks, Things,
    stacks::{EMPTY, seen_pairs},
};

impl Stacks {
    /// Each layer with two of its tiles of which the second may lie on that `side` of the first.
    fn trusted(
        &self,
        samples: &[Grid<Tile>],
        things: &Things,
        side: Direction,
    ) -> FxHashSet<(usize, [u32; 2])> {
        let layers = 0..self.is_drawn.len();
        let mut trusted = FxHashSet::default();
        for stacks in seen_pairs(samples, side).into_keys() {
            let pair = |layer: usize| stacks.map(|tile| self.at(tile, layer));
            let changes = |layer: usize| self.is_drawn[layer] && pair(layer)[0] != pair(layer)[1];
            let is_in_view = |&layer: &usize| {
                let casts_doubt =
                    |other: usize| other > layer || other < layer && pair(other).contains(&EMPTY);
                !changes(layer) || !layers.clone().any(|other| changes(other) && casts_doubt(other))
            };
            trusted.extend(layers.clone().filter(is_in_view).map(|layer| (layer, pair(layer))));
        }
        let is_free = |&&(first, towards, second): &&(u32, Direction, u32)| {
            towards == side
                && !things.goes_on(first, side)
                && !things.goes_on(second, side.opposite())
        };
        for &(first, _, second) in self.fitting.iter().filter(is_free) {
            trusted.extend(layers.clone().map(|layer| (layer, [first, second])));
        }
        trusted
    }
}

impl Model {
    /// Lets the `stacks` of an adjacent model also meet wherever their layers do in `samples`. It does nothing if
    /// that would pass the limit of pairs.
    pub fn allow_by_layer(
        &mut self,
        samples: &[Grid<Tile>],
        stacks: &Stacks,
        things: &Things,
    ) -> Result<(), LearnError> {
        let states = 0..self.rules.states() as State;
        let at = |state: State, layer: usize| stacks.at(self.patterns[state as usize], layer);
        let layers = 0..stacks.is_drawn.len();
        let mut having: FxHashMap<(usize, u32), Vec<State>> = FxHashMap::default();
        for (state, layer) in
            states.clone().flat_map(|state| layers.clone().map(move |layer| (state, layer)))
        {
            having.entry((layer, at(state, layer))).or_default().push(state);
        }
        let mut rules = Ruleset::builder(states.len());
        let mut allowance = MAX_PAIRS / 2;
        for side in [Direction::East, Direction::South] {
            let trusted = stacks.trusted(samples, things, side);
            let mut beside: FxHashMap<(usize, u32), Vec<&[State]>> = FxHashMap::default();
            for &(layer, [first, second]) in &trusted {
                beside
                    .entry((layer, first))
                    .or_default()
                    .extend(having.get(&(layer, second)).map(Vec::as_slice));
            }
            for state in states.clone() {
                // The layer that admits the fewest stacks proposes them, and the others check them.
                let admitted = layers.clone().map(|layer| {
                    beside.get(&(layer, at(state, layer))).map_or(&[][..], Vec::as_slice)
                });
                let counted = admitted
                    .map(|lists| (lists.iter().map(|list| list.len()).sum::<usize>(), lists));
                let (count, proposed) = counted.min_by_key(|&(count, _)| count).unwrap_or_default();
                let Some(left) = allowance.checked_sub(count) else { return Ok(()) };
                allowance = left;
                let fits = |&&next: &&State| {
                    layers.clone().all(|layer| {
                        trusted.contains(&(layer, [at(state, layer), at(next, layer)]))
                    })
                };
                for &next in proposed
                    .iter()
                    .copied()
                    .flatten()
                    .filter(fits)
                    .chain(self.rules.allowed(state, side))
                {
                    rules.allow(state, side, next);
                }
                rules.weight(state, self.rules.weights()[state as usize]);
            }
        }
        self.rules = rules.build()?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Overlapping;

    /// Whether the second tile of `pair` may lie east of the first, once `row` has been learned.
    fn may_meet(stacks: &[[u32; 3]], row: &[Tile], pair: [Tile; 2]) -> bool {
        let samples = [Grid::from_rows([row.iter().copied()]).unwrap()];
        let mut model = Overlapping::adjacent().learn(&samples).unwrap();
        let stacks = Stacks {
            tiles: stacks.iter().map(Vec::from).collect(),
            is_drawn: vec![true; 3],
            ..Stacks::default()
        };
        model.allow_by_layer(&samples, &stacks, &Things::default()).unwrap();
        let [first, second] =
            pair.map(|tile| model.patterns.iter().position(|&own| own == tile).unwrap() as State);
        model.rules.allows(first, Direction::East, second)
    }

    #[test]
    fn things_on_two_layers_may_stand_side_by_side() {
        let [grass, bush, sign] = [[1, 0, 0], [1, 5, 0], [1, 0, 6]];
        assert!(may_meet(&[grass, bush, sign], &[0, 0, 1, 0, 2, 0], [1, 2]));
    }

    #[test]
    fn a_tree_that_was_drawn_on_two_layers_is_not_cut_in_half() {
        let [grass, left, right] = [[1, 0, 0], [1, 5, 0], [1, 0, 6]];
        assert!(!may_meet(&[grass, left, right], &[0, 0, 1, 2, 0], [1, 0]));
        assert!(!may_meet(&[grass, left, right], &[0, 0, 1, 2, 0], [0, 2]));
    }

    #[test]
    fn a_shore_keeps_its_bank() {
        let [grass, bank, water] = [[1, 0, 0], [2, 7, 0], [2, 0, 0]];
        assert!(!may_meet(&[grass, bank, water], &[0, 0, 1, 2, 2], [0, 2]));
    }
}
