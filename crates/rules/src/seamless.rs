//! Lets a tile stand in for another whose pixels along a side are the same.

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Direction, Grid};
use wavesmith_solver::{Ruleset, State, Tile};

use crate::{LearnError, MAX_PAIRS, Model, Stacks, Things, seams::edge, stacks::seen_pairs};

impl Model {
    /// Lets two tiles of an adjacent model also meet if their seam is, pixel for pixel, one that `samples` have. `arts`
    /// has the picture of each of the `stacks`. It does nothing if that would pass the limit of pairs.
    pub fn allow_by_pixels(
        &mut self,
        samples: &[Grid<Tile>],
        arts: &[Grid<[u8; 4]>],
        stacks: &Stacks,
        things: &Things,
    ) -> Result<(), LearnError> {
        let states = 0..self.rules.states() as State;
        let mut rules = Ruleset::builder(states.len());
        let mut allowance = MAX_PAIRS / 2;
        for side in [Direction::East, Direction::South] {
            let [ours, theirs] =
                [side, side.opposite()].map(|side| faces(arts, stacks, things, side));
            let mut showing: FxHashMap<usize, Vec<State>> = FxHashMap::default();
            for state in states.clone() {
                showing
                    .entry(theirs[self.patterns[state as usize] as usize])
                    .or_default()
                    .push(state);
            }
            let mut met: FxHashMap<usize, FxHashSet<usize>> = FxHashMap::default();
            for [first, second] in seen_pairs(samples, side).into_keys() {
                met.entry(ours[first as usize]).or_default().insert(theirs[second as usize]);
            }
            for state in states.clone() {
                let faces =
                    met.get(&ours[self.patterns[state as usize] as usize]).into_iter().flatten();
                for &next in faces
                    .filter_map(|face| showing.get(face))
                    .flatten()
                    .chain(self.rules.allowed(state, side))
                {
                    let Some(left) = allowance.checked_sub(1) else { return Ok(()) };
                    allowance = left;
                    rules.allow(state, side, next);
                }
                rules.weight(state, self.rules.weights()[state as usize]);
            }
        }
        self.rules = rules.build()?;
        Ok(())
    }
}

/// By tile: a number that is the same for those that can stand in for each other on this `side`.
fn faces(arts: &[Grid<[u8; 4]>], stacks: &Stacks, things: &Things, side: Direction) -> Vec<usize> {
    let oversized = stacks.oversized();
    let mut known = FxHashMap::default();
    let face = |(tile, (art, stack)): (usize, (&Grid<[u8; 4]>, &Vec<u32>))| {
        let pixels = edge(art, side);
        // What the pixels do not tell: a collision, a part that reaches further, or a thing that goes on.
        let is_hidden = |&(layer, &part): &(usize, &u32)| {
            part != 0
                && (!stacks.is_drawn[layer]
                    || oversized.contains(&part)
                    || things.goes_on(part, side))
        };
        let hidden: Vec<u32> =
            stack.iter().enumerate().filter(is_hidden).map(|(_, &part)| part).collect();
        // Nor do clear ones tell what rests on what, in a side view.
        let may_float = side.offset().0 == 0 && pixels.iter().all(|&[.., alpha]| alpha == 0);
        let number = known.len();
        *known.entry((pixels, hidden, may_float.then_some(tile))).or_insert(number)
    };
    arts.iter().zip(&stacks.tiles).enumerate().map(face).collect()
}
