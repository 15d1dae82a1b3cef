//! Socket tilesets for hexagons and for cubes.

use std::collections::HashMap;

use wavesmith_solver::{Relation, Ruleset, State};

use crate::{LearnError, MAX_PAIRS, Socket};

/// A grid whose cells have six sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lattice {
    /// For a [tessellation](wavesmith_grid::Tessellation) of hexagons. A tile turns in sixths.
    Hex,
    /// For a tessellation of cubes. A tile turns in quarters, about
    /// the vertical. A socket on top or underneath fits the same socket at any turn, unless it ends
    /// in `*`: then the two tiles must be turned alike.
    Cube,
}

impl Lattice {
    /// The names of the sides, in the order that sockets are given: clockwise from east, then up
    /// and down.
    pub const fn sides(self) -> [&'static str; 6] {
        match self {
            Self::Hex => ["east", "south_east", "south_west", "west", "north_west", "north_east"],
            Self::Cube => ["east", "south", "west", "north", "up", "down"],
        }
    }

    /// How the neighbour on each of [`Lattice::sides`] lies.
    pub fn relations(self) -> [Relation; 6] {
        let [a, b, c] = [0, 1, 2].map(Relation::new);
        match self {
            Self::Hex => [a, b, c, a.reversed(), b.reversed(), c.reversed()],
            Self::Cube => [a, b, a.reversed(), b.reversed(), c, c.reversed()],
        }
    }

    /// How many turns make a full circle.
    pub const fn turns(self) -> usize {
        match self {
            Self::Hex => 6,
            Self::Cube => 4,
        }
    }

    /// `sockets` after that many `turns` anticlockwise.
    fn turned(self, sockets: &[String; 6], turns: usize) -> [Socket; 6] {
        std::array::from_fn(|side| match &sockets[side] {
            _ if side < self.turns() => Socket::new(&sockets[(side + turns) % self.turns()]),
            // One label, which is its own reverse.
            flat if flat.ends_with('*') => Socket::label(format!("{flat}{}", turns % self.turns())),
            flat => Socket::label(flat.clone()),
        })
    }
}

/// Tiles on a [`Lattice`], which meet where their sockets fit.
#[derive(Clone, Debug)]
pub struct LatticeSet {
    lattice: Lattice,
    /// By state.
    states: Vec<([Socket; 6], f64)>,
}

impl LatticeSet {
    /// A set with no tiles yet.
    pub fn new(lattice: Lattice) -> Self {
        Self { lattice, states: Vec::new() }
    }

    /// Adds a tile, and returns its states: one for each turn that gives other sockets, or only one
    /// if it never `turns`. Each has the whole `weight`.
    pub fn add(
        &mut self,
        sockets: &[String; 6],
        weight: f64,
        turns: bool,
    ) -> std::ops::Range<State> {
        let first = self.states.len();
        let lattice = self.lattice;
        let is_new = |&turn: &usize| {
            turn == 0 || (turns && lattice.turned(sockets, turn) != lattice.turned(sockets, 0))
        };
        self.states.extend(
            (0..lattice.turns())
                .take_while(is_new)
                .map(|turn| (lattice.turned(sockets, turn), weight)),
        );
        first as State..self.states.len() as State
    }

    /// Adds a tile in every turn, for one that looks different in each whatever its sockets are.
    pub fn add_every_turn(&mut self, sockets: &[String; 6], weight: f64) -> std::ops::Range<State> {
        let (first, lattice) = (self.states.len(), self.lattice);
        self.states
            .extend((0..lattice.turns()).map(|turn| (lattice.turned(sockets, turn), weight)));
        first as State..self.states.len() as State
    }

    /// By state: its sockets, in the order of [`Lattice::sides`].
    pub fn sockets(&self) -> impl Iterator<Item = &[Socket; 6]> {
        self.states.iter().map(|(sockets, _)| sockets)
    }

    /// The states that fit `socket` on one of [`Lattice::sides`].
    pub fn fitting(&self, side: usize, socket: &str) -> Vec<State> {
        let fit = if side < self.lattice.turns() {
            Socket::new(socket).reversed()
        } else {
            Socket::label(socket.to_owned())
        };
        (0..)
            .zip(&self.states)
            .filter(|(_, (sockets, _))| sockets[side] == fit)
            .map(|(state, _)| state)
            .collect()
    }

    /// The rules between all turns of all tiles.
    pub fn rules(&self) -> Result<Ruleset, LearnError> {
        if self.states.len().pow(2) > MAX_PAIRS {
            return Err(LearnError::TooManyPairs { limit: MAX_PAIRS });
        }
        let mut rules = Ruleset::builder(self.states.len());
        let relations = self.lattice.relations();
        for relation in [0, 1, 2].map(Relation::new) {
            let side = |relation: Relation| {
                relations.iter().position(|&other| other == relation).unwrap_or(0)
            };
            let mut fitting: HashMap<Socket, Vec<State>> = HashMap::new();
            for (state, (sockets, _)) in (0..).zip(&self.states) {
                fitting
                    .entry(sockets[side(relation.reversed())].reversed())
                    .or_default()
                    .push(state);
            }
            for (state, (sockets, weight)) in (0..).zip(&self.states) {
                rules.weight(state, *weight);
                for &next in fitting.get(&sockets[side(relation)]).into_iter().flatten() {
                    rules.allow(state, relation, next);
                }
            }
        }
        Ok(rules.build()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_has_as_many_states_as_different_turns() {
        let count = |lattice, sockets: &str, turns| {
            let sockets: Vec<String> = sockets.split(' ').map(String::from).collect();
            LatticeSet::new(lattice).add(&sockets.try_into().unwrap(), 1.0, turns).len()
        };
        assert_eq!(
            ["a a a a a a", "a b a b a b", "a b b a b b", "a b b b b b"].map(|sockets| count(
                Lattice::Hex,
                sockets,
                true
            )),
            [1, 2, 3, 6]
        );
        assert_eq!(
            ["a a a a u d", "a b a b u d", "a a a a u* d"].map(|sockets| count(
                Lattice::Cube,
                sockets,
                true
            )),
            [1, 2, 4]
        );
        assert_eq!(count(Lattice::Hex, "a b b b b b", false), 1);
    }

    #[test]
    fn a_starred_socket_stacks_only_tiles_that_are_turned_alike() {
        let mut set = LatticeSet::new(Lattice::Cube);
        set.add(&["a", "b", "b", "b", "s*", "s*"].map(String::from), 1.0, true);
        let rules = set.rules().unwrap();
        assert!((0..4).all(|state| rules.allowed(state, Relation::new(2)) == [state]));
    }
}
