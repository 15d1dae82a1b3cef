//! Pieces of several cells, such as rooms and large tiles. Each cell of one is a state, which fits only its own neighbours.

use std::ops::Range;

use wavesmith_grid::{Direction, Grid, Pos, Size, Wrap};
use wavesmith_solver::{Relation, Ruleset, SolverBuilder, State, Tile};

use crate::{LearnError, MAX_PAIRS, Model, overlapping::MAX_PATTERNS};

/// What the rock between rooms weighs, against a cell of the largest room. It is only for where none fits.
const ROCK: f64 = 0.01;

/// What a state is in its piece.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Role {
    /// By side: whether it cannot lie on that edge of a level.
    goes_on: [bool; 4],
    /// Its place in a module, if pieces lie on a grid of those.
    slot: Option<Pos>,
    /// If it stands for its piece: the number of that.
    pub(crate) anchors: Option<usize>,
}

/// A drawn room, in one turn or flip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Room {
    /// Its tiles.
    pub cells: Grid<Tile>,
    /// The cell that stands for it.
    pub anchor: Pos,
    /// Which room it is.
    pub number: usize,
}

impl Room {
    /// The largest size of which each of `rooms` is a whole number.
    pub fn module(rooms: impl IntoIterator<Item = Size>) -> Size {
        let divisor = |mut a: usize, mut b: usize| {
            while b > 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        let both = |all: Size, room: Size| {
            Size::new(divisor(all.width, room.width), divisor(all.height, room.height))
        };
        rooms.into_iter().fold(Size::default(), both)
    }
}

impl Model {
    /// Levels of whole `rooms`, which meet where their sides agree: `wall` on wall, and any other tile on itself. If they
    /// `need_rock`, a cell of wall may stand by itself. Unless they `open_outward`, no door lies on the level's edge.
    pub fn of_rooms(
        rooms: &[Room],
        wall: Tile,
        need_rock: bool,
        open_outward: bool,
    ) -> Result<Self, LearnError> {
        let module = Room::module(rooms.iter().map(|room| room.cells.size()));
        let largest = rooms
            .iter()
            .map(|room| room.cells.size().area())
            .max()
            .ok_or(LearnError::EmptySample)?;
        let count = rooms.iter().map(|room| room.cells.size().area()).sum::<usize>()
            + usize::from(need_rock);
        if count > MAX_PATTERNS {
            return Err(LearnError::TooManyPatterns { limit: MAX_PATTERNS });
        }
        let mut rules = Ruleset::builder(count);
        let (mut patterns, mut roles) = (Vec::new(), Vec::new());
        // By side: the states that lie along it, each with its tile.
        let mut rims: [Vec<(State, Tile)>; 4] = Default::default();
        for Room { cells, anchor, number } in rooms {
            let (first, size) = (patterns.len(), cells.size());
            let state = |pos: Pos| (first + size.index(pos)) as State;
            let turns = rooms.iter().filter(|room| room.number == *number).count();
            for (pos, &tile) in cells.iter() {
                let next = Direction::ALL.map(|side| size.step(pos, side, Wrap::NONE));
                for (side, next) in Direction::ALL.into_iter().zip(next) {
                    match next {
                        Some(next) => _ = rules.allow(state(pos), side, state(next)),
                        None => rims[side as usize].push((state(pos), tile)),
                    }
                }
                rules.weight(state(pos), largest as f64 / (turns * size.area()) as f64);
                patterns.push(tile);
                roles.push(Role {
                    goes_on: next.map(|next| next.is_some() || tile != wall && !open_outward),
                    slot: Some(Pos::new(pos.x % module.width, pos.y % module.height)),
                    anchors: (pos == *anchor).then_some(*number),
                });
            }
        }
        if need_rock {
            rules.weight(patterns.len() as State, ROCK);
            rims.iter_mut().for_each(|rim| rim.push((patterns.len() as State, wall)));
            patterns.push(wall);
            roles.push(Role::default());
        }
        if rims[0].len().max(rims[1].len()).pow(2) > MAX_PAIRS / 2 {
            return Err(LearnError::TooManyPairs { limit: MAX_PAIRS });
        }
        for side in [Direction::East, Direction::South] {
            for &(state, tile) in &rims[side as usize] {
                let fitting =
                    rims[side.opposite() as usize].iter().filter(|&&(_, other)| other == tile);
                fitting.for_each(|&(next, _)| _ = rules.allow(state, side, next));
            }
        }
        Ok(Self { patterns, roles, module, ..Self::tiled(rules.build()?) })
    }

    /// Keeps each of these states from a level's edge on that side, where the rest of its piece would be.
    pub fn keep_inside(&mut self, sides: impl IntoIterator<Item = (State, Direction)>) {
        for (state, side) in sides {
            self.roles.resize(self.rules.states(), Role::default());
            self.roles[state as usize].goes_on[side as usize] = true;
        }
    }

    /// Whether some of its states are cells of rooms or of large tiles.
    pub fn has_pieces(&self) -> bool {
        !self.roles.is_empty()
    }

    /// Limits the cells of `builder` so that no piece is cut, wherever they have no neighbour.
    pub fn keep_pieces_whole(&self, mut builder: SolverBuilder) -> SolverBuilder {
        let topology = builder.topology().clone();
        let Some(cells) = topology.tessellation().filter(|_| self.has_pieces()) else {
            return builder;
        };
        let those = |is_meant: &dyn Fn(&Role) -> bool| -> Vec<State> {
            (0..)
                .zip(&self.roles)
                .filter(|(_, role)| is_meant(role))
                .map(|(state, _)| state)
                .collect()
        };
        let shown = || {
            (0..cells.cells())
                .filter(|&cell| cells.cells() == 1 || topology.neighbours(cell).next().is_some())
        };
        for side in Direction::ALL {
            let rim = shown().filter(|&cell| topology.step(cell, side.into()).is_none());
            builder = builder.restrict(rim, those(&|role| !role.goes_on[side as usize]));
        }
        for slot in self.module.positions().filter(|_| self.module.area() > 1) {
            let columns = (slot.x..cells.size.width).step_by(self.module.width);
            let rows = (slot.y..cells.size.height).step_by(self.module.height);
            let places =
                rows.flat_map(|y| columns.clone().map(move |x| cells.size.index(Pos::new(x, y))));
            builder =
                builder.restrict(places, those(&|role| role.slot.is_none_or(|own| own == slot)));
        }
        builder
    }

    /// Adds a *loose* state for each tile with each item, if any, that it has in `shown`. That has no neighbours, and so is only
    /// for a cell that is exempt from the rules, as the inside of a prefab is.
    pub fn add_loose(&mut self, shown: &[(Tile, Option<usize>)]) -> Result<(), LearnError> {
        // As everywhere, a tile's state with no item comes first.
        let mut shown: Vec<_> =
            shown.iter().flat_map(|&(tile, item)| [(tile, None), (tile, item)]).collect();
        shown.sort_unstable();
        shown.dedup();
        let states = self.rules.states();
        let mut rules = Ruleset::builder(states + shown.len());
        for state in 0..(states + shown.len()) as State {
            rules.weight(state, self.rules.weights().get(state as usize).copied().unwrap_or(0.0));
        }
        for (state, side) in (0..states as State).flat_map(|state| {
            (0..self.rules.labels()).map(move |label| (state, Relation::new(label)))
        }) {
            self.rules
                .allowed(state, side)
                .iter()
                .for_each(|&next| _ = rules.allow(state, side, next));
        }
        self.rules = rules.build()?;
        self.items.resize(states, None);
        for (tile, item) in shown {
            self.patterns.extend(std::iter::repeat_n(tile, self.window.area()));
            self.items.push(item);
            self.loose += 1;
        }
        self.roles.resize(if self.has_pieces() { self.rules.states() } else { 0 }, Role::default());
        Ok(())
    }

    /// The [loose](Self::add_loose) states, which are the last.
    pub fn loose(&self) -> Range<State> {
        (self.rules.states() - self.loose) as State..self.rules.states() as State
    }

    /// The one of those that shows `tile` with `item`.
    pub fn loose_state(&self, tile: Tile, item: Option<usize>) -> Option<State> {
        self.loose()
            .find(|&state| self.tile(state, Pos::default()) == tile && self.item(state) == item)
    }
}
