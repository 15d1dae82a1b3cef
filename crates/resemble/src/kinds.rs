//! States that look the same. With items, a pattern has a state for each that it can carry.

use std::ops::Range;

use wavesmith_grid::{Direction, Wrap};
use wavesmith_rules::Model;
use wavesmith_solver::{Ruleset, State, Tile};

use crate::links::{MAX_SIDES, relation};

/// The number of a window. Those of single cells come first, by their kind.
pub(crate) type Window = u32;
/// It is not in the samples.
pub(crate) const NOVEL: Window = 0;
/// It has four cells, and the first may not even lie beside the second or the third.
pub(crate) const UNLAWFUL: Window = 1;
/// It reaches over the edge, and does not count.
pub(crate) const CUT_OFF: Window = 2;
pub(crate) const FIRST_KIND: Window = 3;

/// A table of more would not stay in the cache.
const MAX_TABULATED: Window = 4096;

#[derive(Debug)]
pub(crate) struct Kinds {
    by_state: Vec<Window>,
    /// From the first kind on: its states, and their weight.
    kinds: Vec<(Range<State>, f64)>,
    /// By state: the first tile of its pattern.
    tiles: Vec<Tile>,
    /// By kind: whether it fits only near an edge.
    is_dead_end: Vec<bool>,
    /// By kind: a bit for each side on which the level's edge would cut a thing.
    pub(crate) cuts: Vec<u8>,
    rules: Ruleset,
    /// Empty if it would be large. By kind, side and other kind: a bit if they may meet.
    pairs: Vec<u64>,
}

impl Kinds {
    pub(crate) fn new(model: &Model) -> Self {
        let mut kinds: Vec<(Range<State>, f64)> = Vec::new();
        let mut by_state = Vec::new();
        for (state, &weight) in (0..).zip(model.rules().weights()) {
            // A pattern's state with no item comes first.
            match kinds.last_mut().filter(|_| model.item(state).is_some()) {
                Some((states, total)) => {
                    states.end = state + 1;
                    *total += weight;
                }
                None => kinds.push((state..state + 1, weight)),
            }
            by_state.push(FIRST_KIND + kinds.len() as Window - 1);
        }
        let tiles =
            (0..by_state.len() as State).map(|state| model.pattern(state).cells()[0]).collect();
        let mut is_dead_end = vec![false; FIRST_KIND as usize + kinds.len()];
        for dead_end in model.dead_ends() {
            is_dead_end[by_state[dead_end.state as usize] as usize] = true;
        }
        let cuts = kinds.iter().map(|(states, _)| cuts(model, states.start));
        let mut all = Self {
            cuts: [0; FIRST_KIND as usize].into_iter().chain(cuts).collect(),
            by_state,
            kinds,
            tiles,
            is_dead_end,
            rules: model.rules().clone(),
            pairs: Vec::new(),
        };
        if all.end() <= MAX_TABULATED {
            all.pairs = all.tabulate_pairs();
        }
        all
    }

    /// Whether `other` may lie on that `side` of `kind`.
    #[inline(always)]
    pub(crate) fn may_meet(&self, kind: Window, side: usize, other: Window) -> bool {
        if self.pairs.is_empty() {
            return self.rules_allow(kind, side, other);
        }
        let bit = self.pair(kind, side, other);
        self.pairs[bit / 64] >> (bit % 64) & 1 == 1
    }

    #[inline(never)]
    fn rules_allow(&self, kind: Window, side: usize, other: Window) -> bool {
        kind.min(other) >= FIRST_KIND
            && self.rules.allows(self.states(kind).start, relation(side), self.states(other).start)
    }

    /// The kinds that may lie on that `side` of `kind`, with repeats.
    pub(crate) fn beside(&self, kind: Window, side: usize) -> impl Iterator<Item = Window> {
        self.rules
            .allowed(self.states(kind).start, relation(side))
            .iter()
            .map(|&state| self.of(state))
    }

    #[inline]
    pub(crate) fn of(&self, state: State) -> Window {
        self.by_state[state as usize]
    }

    #[inline]
    pub(crate) fn states(&self, kind: Window) -> Range<State> {
        self.kinds[(kind - FIRST_KIND) as usize].0.clone()
    }

    pub(crate) fn tile(&self, kind: Window) -> Tile {
        self.tiles[self.states(kind).start as usize]
    }

    pub(crate) fn is_dead_end(&self, kind: Window) -> bool {
        self.is_dead_end[kind as usize]
    }

    pub(crate) fn weight(&self, kind: Window) -> f64 {
        self.kinds[(kind - FIRST_KIND) as usize].1
    }

    /// The number after the last kind.
    pub(crate) fn end(&self) -> Window {
        FIRST_KIND + self.kinds.len() as Window
    }

    #[inline]
    fn pair(&self, kind: Window, side: usize, other: Window) -> usize {
        (kind as usize * MAX_SIDES + side) * self.end() as usize + other as usize
    }

    fn tabulate_pairs(&self) -> Vec<u64> {
        let mut pairs = vec![0; self.pair(self.end(), 0, 0).div_ceil(64)];
        for kind in FIRST_KIND..self.end() {
            for side in 0..MAX_SIDES {
                for other in self.beside(kind, side) {
                    let bit = self.pair(kind, side, other);
                    pairs[bit / 64] |= 1 << (bit % 64);
                }
            }
        }
        pairs
    }

    /// For each kind: its weight, over how often it is `seen`. That is 1 unless the user changed it.
    pub(crate) fn emphasis(&self, seen: impl Iterator<Item = Window>) -> impl Iterator<Item = f32> {
        let mut counts = vec![0.0; self.end() as usize];
        seen.for_each(|kind| counts[kind as usize] += 1.0);
        (FIRST_KIND..self.end()).map(move |kind| {
            (self.weight(kind) / f64::max(counts[kind as usize], 1.0)).min(1e6) as f32
        })
    }
}

fn cuts(model: &Model, state: State) -> u8 {
    let pattern = model.pattern(state);
    let is_cut = |side: Direction| {
        let mut outermost =
            pattern.iter().filter(|&(pos, _)| pattern.size().step(pos, side, Wrap::NONE).is_none());
        outermost.any(|(_, &tile)| model.things().is_cut(tile, side))
    };
    let sides = [Direction::East, Direction::West, Direction::South, Direction::North];
    sides.into_iter().rev().fold(0, |cuts, side| cuts << 1 | u8::from(is_cut(side)))
}
