//! Which states may stand next to which.
//!
//! Invariant: `b` is allowed across a relation from `a` exactly when `a` is allowed across the
//! reversed relation from `b`. The builder records every pair in both directions.

use std::sync::Arc;

use wavesmith_grid::Direction;

use crate::{SetupError, State, faces::Faces};

const MAX_STATES: usize = 1 << 16;

/// How one cell lies from another: the label of the edge between them, and which way it is walked.
///
/// On a square grid label 0 runs east and label 1 south, and a [`Direction`] converts into one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Relation(u32);

impl Relation {
    /// Along an edge with this label.
    pub const fn new(label: u16) -> Self {
        Self(label as u32 * 2)
    }

    /// The same edge, walked the other way.
    #[inline]
    pub const fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Its number, which in a tessellation is that of the side.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The relation with this number.
    #[inline]
    pub const fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

impl From<Direction> for Relation {
    fn from(direction: Direction) -> Self {
        match direction {
            Direction::East => Self::new(0),
            Direction::West => Self::new(0).reversed(),
            Direction::South => Self::new(1),
            Direction::North => Self::new(1).reversed(),
        }
    }
}

/// States, their weights, and the pairs that may be neighbours. It is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Ruleset {
    weights: Arc<[f64]>,
    relations: Arc<[Faces]>,
}

impl Ruleset {
    /// Starts a ruleset of states `0..states`, each of weight 1, in which no pair is allowed.
    pub fn builder(states: usize) -> RulesetBuilder {
        let error = match states {
            0 => Some(SetupError::NoStates),
            1..=MAX_STATES => None,
            _ => Some(SetupError::TooManyStates { states, limit: MAX_STATES }),
        };
        RulesetBuilder { weights: vec![1.0; states.min(MAX_STATES)], pairs: Vec::new(), error }
    }

    /// So many `colours`, any two of which may touch along label 0 unless they are the same.
    pub fn colouring(colours: usize) -> Result<Self, SetupError> {
        const LIMIT: usize = 4096;
        if colours > LIMIT {
            return Err(SetupError::TooManyStates { states: colours, limit: LIMIT });
        }
        let mut rules = Self::builder(colours);
        for a in 0..colours as State {
            for b in (0..colours as State).filter(|&b| b != a) {
                rules.allow(a, Relation::new(0), b);
            }
        }
        rules.build()
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.weights.len()
    }

    /// One more than the highest label across which any pair is allowed.
    pub fn labels(&self) -> u16 {
        (self.relations.len() / 2) as u16
    }

    /// How often each state should be drawn, relative to the others.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The states that may lie across `relation` from `state`, in rising order.
    ///
    /// # Panics
    /// If there is no such state.
    pub fn allowed(&self, state: State, relation: impl Into<Relation>) -> &[State] {
        assert!((state as usize) < self.states(), "there is no state {state}");
        self.faces(relation.into())
            .map_or(&[], |faces| faces.allowed.get(faces.face_of[state as usize]))
    }

    /// Whether `to` may lie across `relation` from `from`.
    pub fn allows(&self, from: State, relation: impl Into<Relation>, to: State) -> bool {
        self.allowed(from, relation).binary_search(&to).is_ok()
    }

    /// The number of pairs allowed across `relation`.
    pub fn pairs(&self, relation: impl Into<Relation>) -> usize {
        let relation = relation.into();
        (0..self.states() as State).map(|state| self.allowed(state, relation).len()).sum()
    }

    /// A ruleset whose states are variants of these. Each of `variants` is the state whose
    /// neighbours it shares, and its own weight.
    pub fn refined(&self, variants: &[(State, f64)]) -> Result<Self, SetupError> {
        let mut rules = Self::builder(variants.len());
        let mut variants_of = vec![Vec::new(); self.states()];
        for (variant, &(state, weight)) in (0..).zip(variants) {
            let unknown = SetupError::UnknownState { state, states: self.states() };
            variants_of.get_mut(state as usize).ok_or(unknown)?.push(variant);
            rules.weight(variant, weight);
        }
        for relation in (0..self.relations.len()).step_by(2).map(Relation::from_index) {
            for (variant, &(state, _)) in (0..).zip(variants) {
                for &next in self
                    .allowed(state, relation)
                    .iter()
                    .flat_map(|&next| &variants_of[next as usize])
                {
                    rules.allow(variant, relation, next);
                }
            }
        }
        rules.build()
    }

    /// Whether some state allows nothing across one of the first `relations`. If none does, cells
    /// that may take any state already support each other.
    pub(crate) fn has_dead_end(&self, relations: usize) -> bool {
        let has_empty_face = |faces: &Faces| {
            (0..faces.allowed.len() as u32).any(|face| faces.allowed.get(face).is_empty())
        };
        (0..relations).any(|relation| self.relations.get(relation).is_none_or(has_empty_face))
    }

    /// The states that are ever drawn, and can fill an area by themselves across the first `relations`.
    pub(crate) fn grounds(&self, relations: usize) -> impl Iterator<Item = State> + '_ {
        (0..self.states() as State).filter(move |&state| {
            self.weights[state as usize] > 0.0
                && (0..relations)
                    .all(|index| self.allows(state, Relation::from_index(index), state))
        })
    }

    /// Whether no two faces of a relation allow the same state, as with overlapping patterns.
    pub(crate) fn has_exclusive_faces(&self) -> bool {
        self.relations.iter().all(|faces| {
            let mut is_claimed = vec![false; self.states()];
            let mut allowed =
                (0..faces.allowed.len() as u32).flat_map(|face| faces.allowed.get(face));
            allowed.all(|&state| !std::mem::replace(&mut is_claimed[state as usize], true))
        })
    }

    pub(crate) fn faces(&self, relation: Relation) -> Option<&Faces> {
        self.relations.get(relation.index())
    }
}

/// Collects weights and pairs. The first mistake is reported by [`RulesetBuilder::build`].
#[derive(Clone, Debug)]
pub struct RulesetBuilder {
    weights: Vec<f64>,
    /// By label: the states at the start and the end of an edge.
    pairs: Vec<Vec<(State, State)>>,
    error: Option<SetupError>,
}

impl RulesetBuilder {
    /// Sets a state's weight. A state of weight 0 is placed only where nothing else fits.
    pub fn weight(&mut self, state: State, weight: f64) -> &mut Self {
        if !(weight.is_finite() && weight >= 0.0) {
            self.error.get_or_insert(SetupError::BadWeight { state, weight });
        } else if self.knows(state) {
            self.weights[state as usize] = weight;
        }
        self
    }

    /// Lets `to` lie across `relation` from `from`, and so `from` across its reverse from `to`.
    pub fn allow(&mut self, from: State, relation: impl Into<Relation>, to: State) -> &mut Self {
        let relation = relation.into();
        if self.knows(from) && self.knows(to) {
            let label = relation.index() / 2;
            let is_reversed = relation.index() % 2 == 1;
            if self.pairs.len() <= label {
                self.pairs.resize(label + 1, Vec::new());
                self.pairs[label].reserve(2 * self.weights.len());
            }
            self.pairs[label].push(if is_reversed { (to, from) } else { (from, to) });
        }
        self
    }

    /// The finished ruleset.
    pub fn build(self) -> Result<Ruleset, SetupError> {
        if let Some(error) = self.error {
            return Err(error);
        }
        let states = self.weights.len();
        let both_ways = self.pairs.iter().flat_map(|pairs| {
            let reversed = pairs.iter().map(|&(from, to)| (to, from));
            [Faces::group(states, pairs.iter().copied()), Faces::group(states, reversed)]
        });
        Ok(Ruleset { relations: both_ways.collect(), weights: self.weights.into() })
    }

    fn knows(&mut self, state: State) -> bool {
        let states = self.weights.len();
        if state as usize >= states {
            self.error.get_or_insert(SetupError::UnknownState { state, states });
        }
        (state as usize) < states
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_holds_from_both_ends() {
        let mut rules = Ruleset::builder(2);
        rules.allow(0, Direction::North, 1).allow(0, Direction::North, 1);
        let rules = rules.build().unwrap();
        assert_eq!(rules.allowed(1, Direction::South), [0]);
        assert_eq!((rules.pairs(Direction::South), rules.pairs(Direction::East)), (1, 0));
    }

    #[test]
    fn bad_setups_are_typed_errors() {
        assert_eq!(Ruleset::builder(0).build(), Err(SetupError::NoStates));
        for weight in [-1.0, f64::NAN, f64::INFINITY] {
            let mut rules = Ruleset::builder(1);
            rules.weight(0, weight);
            assert!(matches!(rules.build(), Err(SetupError::BadWeight { state: 0, .. })));
        }
        let mut rules = Ruleset::builder(1);
        rules.allow(0, Direction::East, 1);
        assert_eq!(rules.build(), Err(SetupError::UnknownState { state: 1, states: 1 }));
    }
}
