//! A ruleset whose states are windows of tiles, and its layout on a level.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use wavesmith_constraints::Layer;
use wavesmith_grid::{Direction, Grid, Pos, Size, Wrap};
use wavesmith_solver::{
    Relation, Ruleset, SetupError, Solver, SolverBuilder, State, Tile, Topology,
};

use crate::{DeadEnd, LearnError, Things, dead_ends, margin::Margin, pieces::Role};

/// States that are tied to one side of the level.
#[derive(Clone, Debug)]
pub(crate) struct Rim {
    pub(crate) side: Direction,
    /// The only states that may lie along that side.
    pub(crate) allowed: Vec<State>,
    /// The states that may lie nowhere else.
    pub(crate) confined: Vec<State>,
}

/// Rules for a square grid, and the tiles that each of their states stands for.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) rules: Ruleset,
    pub(crate) window: Size,
    /// By state, then place in the window.
    pub(crate) patterns: Vec<Tile>,
    pub(crate) rims: Vec<Rim>,
    /// How many rows of the bottom windows hang below a level that does not wrap.
    pub(crate) overhang: usize,
    /// Patterns that contain a forbidden pair.
    pub(crate) banned: Vec<State>,
    /// By state, if there are items: the one that stands on the window's top left tile.
    pub(crate) items: Vec<Option<usize>>,
    pub(crate) things: Arc<Things>,
    /// By state, if there are [pieces](crate::pieces), and the grid that those lie on.
    pub(crate) roles: Vec<Role>,
    pub(crate) module: Size,
    /// So many of the last states are loose.
    pub(crate) loose: usize,
}

impl Model {
    /// The model in which each state is the tile of the same number.
    pub fn tiled(rules: Ruleset) -> Self {
        let patterns = (0..rules.states() as Tile).collect();
        Self {
            rules,
            window: Size::new(1, 1),
            patterns,
            rims: Vec::new(),
            overhang: 0,
            banned: Vec::new(),
            items: Vec::new(),
            things: Arc::default(),
            roles: Vec::new(),
            module: Size::new(1, 1),
            loose: 0,
        }
    }

    /// The adjacent model on any topology: so many `tiles`, which may meet as they do in `samples`, and
    /// weigh as much as they are seen. Each sample is its cells, and the tile in each; a number that
    /// is no tile marks a cell as unknown. A tile that is never seen has weight 0.
    pub fn of_neighbours(
        tiles: usize,
        samples: &[(Topology, Vec<Tile>)],
    ) -> Result<Self, LearnError> {
        let mut rules = Ruleset::builder(tiles);
        let mut seen = BTreeSet::new();
        let mut counts = vec![0.0; tiles];
        let is_known = |tile: Tile| (tile as usize) < tiles;
        for (topology, sample) in samples {
            if sample.len() != topology.cells() {
                return Err(SetupError::WrongLength {
                    what: "a sample",
                    expected: topology.cells(),
                    found: sample.len(),
                }
                .into());
            }
            for (cell, &tile) in sample.iter().enumerate().filter(|(_, tile)| is_known(**tile)) {
                counts[tile as usize] += 1.0;
                seen.extend(
                    topology
                        .neighbours(cell)
                        .filter(|&(next, _)| is_known(sample[next]))
                        .map(|(next, relation)| (tile, relation, sample[next])),
                );
            }
        }
        (0..).zip(counts).for_each(|(tile, count)| _ = rules.weight(tile, count));
        seen.into_iter().for_each(|(from, relation, to)| _ = rules.allow(from, relation, to));
        Ok(Self::tiled(rules.build()?))
    }

    /// Gives each state its entry of `weights`.
    pub fn set_weights(&mut self, weights: &[f64]) -> Result<(), LearnError> {
        let expected = self.rules.states();
        let found = weights.len();
        if expected != found {
            return Err(SetupError::WrongLength { what: "weights", expected, found }.into());
        }
        if weights != self.rules.weights() {
            self.rules =
                self.rules
                    .refined(&(0..).zip(weights.iter().copied()).collect::<Vec<(State, f64)>>())?;
        }
        Ok(())
    }

    /// Its rules, between states.
    pub fn rules(&self) -> &Ruleset {
        &self.rules
    }

    /// The size of its patterns, which is 1x1 for a tileset and for the adjacent model.
    pub fn window(&self) -> Size {
        self.window
    }

    /// What its tiles form, and a level should keep whole.
    pub fn things(&self) -> &Things {
        &self.things
    }

    /// Tells it of those.
    pub fn set_things(&mut self, things: Things) {
        self.things = things.into();
    }

    /// Whether it has a layer of items.
    pub fn has_items(&self) -> bool {
        !self.items.is_empty()
    }

    /// The tiles that `state` stands for.
    ///
    /// # Panics
    /// If there is no such state.
    pub fn pattern(&self, state: State) -> Grid<Tile> {
        Grid::from_fn(self.window, |pos| self.tile(state, pos))
    }

    /// The first state whose pattern starts at each place of `sample`, if there is one. As in a wave, the
    /// last places along an axis that does not wrap are left out.
    pub fn states_in(&self, sample: &Grid<Tile>, wrap: Wrap) -> Grid<Option<State>> {
        let patterns = self.patterns.chunks(self.window.area());
        let states: HashMap<&[Tile], State> =
            patterns.zip(0..self.rules.states() as State).rev().collect();
        let size = sample.size();
        let corners = Size::new(
            windows_along(size.width, self.window.width, wrap.x),
            windows_along(size.height, self.window.height, wrap.y),
        );
        let mut pattern = Vec::new();
        Grid::from_fn(corners, |corner| {
            let tile = |pos: Pos| {
                sample[Pos::new((corner.x + pos.x) % size.width, (corner.y + pos.y) % size.height)]
            };
            pattern.clear();
            pattern.extend(self.window.positions().map(tile));
            states.get(&pattern[..]).copied()
        })
    }

    /// The states that cannot stand in the middle of a large level, and why.
    pub fn dead_ends(&self) -> Vec<DeadEnd> {
        dead_ends::find(&self.rules)
    }

    /// Keeps tiles apart: `forbidden(a, side, b)` says that `b` may not lie on that `side` of `a`.
    /// It is asked only about east and south.
    pub fn forbid(
        &mut self,
        forbidden: impl Fn(Tile, Direction, Tile) -> bool,
    ) -> Result<(), LearnError> {
        let window = self.window;
        let states = 0..self.rules.states() as State;
        let mut rules = Ruleset::builder(states.len());
        let mut banned = self.banned.clone();
        for (state, &weight) in states.zip(self.rules.weights()) {
            rules.weight(state, weight);
            for side in [Direction::East, Direction::South] {
                let clashes = |from: Pos, other: State, to: Pos| {
                    forbidden(self.tile(state, from), side, self.tile(other, to))
                };
                if window.positions().any(|pos| {
                    window.step(pos, side, Wrap::NONE).is_some_and(|next| clashes(pos, state, next))
                }) {
                    banned.push(state);
                }
                // The neighbour's window is one step on, so its tile at the same place is the next.
                for &next in self.rules.allowed(state, side) {
                    if !window.positions().any(|pos| clashes(pos, next, pos)) {
                        rules.allow(state, side, next);
                    }
                }
            }
        }
        banned.sort_unstable();
        self.rules = rules.build()?;
        self.banned = banned;
        Ok(())
    }

    /// For a tileset of any shape: keeps the tiles for which `forbidden` holds from being neighbours in any way.
    pub fn separate(&mut self, forbidden: impl Fn(Tile, Tile) -> bool) -> Result<(), LearnError> {
        let mut rules = Ruleset::builder(self.rules.states());
        for (state, &weight) in (0..).zip(self.rules.weights()) {
            rules.weight(state, weight);
            for relation in (0..self.rules.labels()).map(Relation::new) {
                let is_allowed = |&&next: &&State| {
                    !forbidden(self.tile(state, Pos::default()), self.tile(next, Pos::default()))
                };
                self.rules
                    .allowed(state, relation)
                    .iter()
                    .filter(is_allowed)
                    .for_each(|&next| _ = rules.allow(state, relation, next));
            }
        }
        self.rules = rules.build()?;
        Ok(())
    }

    /// Adds a layer of items. Each is its weight, where standing empty has weight 1, and the tiles
    /// that it may stand on. Every state then has a variant for each item that it can carry. The cell that stands for a
    /// room carries that, as one of the items after these.
    pub fn add_items(&mut self, items: &[(f64, Vec<Tile>)]) -> Result<(), LearnError> {
        let mut variants = Vec::new();
        let mut carried = Vec::new();
        for (state, weight) in (0..).zip(self.rules.weights()) {
            let fitting = items
                .iter()
                .enumerate()
                .filter(|(_, (_, on))| on.contains(&self.tile(state, Pos::default())));
            let room = self.roles.get(state as usize).and_then(|role| role.anchors);
            let loads: Vec<(Option<usize>, f64)> = [(room.map(|room| items.len() + room), 1.0)]
                .into_iter()
                .chain(
                    fitting
                        .filter(|_| room.is_none())
                        .map(|(item, (weight, _))| (Some(item), *weight)),
                )
                .collect();
            let total: f64 = loads.iter().map(|(_, share)| share).sum();
            variants.extend(loads.iter().map(|(_, share)| (state, weight * share / total)));
            carried.extend(loads.iter().map(|(item, _)| *item));
        }
        self.rules = self.rules.refined(&variants)?;
        let lists = self.rims.iter_mut().flat_map(|rim| [&mut rim.allowed, &mut rim.confined]);
        for list in lists.chain([&mut self.banned]) {
            *list = (0..)
                .zip(&variants)
                .filter(|(_, (state, _))| list.binary_search(state).is_ok())
                .map(|(variant, _)| variant)
                .collect();
        }
        let area = self.window.area();
        self.patterns = variants
            .iter()
            .flat_map(|&(state, _)| &self.patterns[state as usize * area..][..area])
            .copied()
            .collect();
        self.items = carried;
        self.roles = variants
            .iter()
            .filter_map(|&(state, _)| self.roles.get(state as usize).copied())
            .collect();
        Ok(())
    }

    /// The item that `state` carries, by its place in the list given to [`Model::add_items`].
    pub fn item(&self, state: State) -> Option<usize> {
        self.items.get(state as usize).copied().flatten()
    }

    /// The states that have the pattern of `state`: the one without an item, and then those with one.
    pub fn with_any_item(&self, state: State) -> std::ops::Range<State> {
        let has_none = |&state: &State| self.item(state).is_none();
        (0..=state).rfind(has_none).unwrap_or(0)..(state + 1..).find(has_none).unwrap_or(State::MAX)
    }

    /// Whether some of its states are tied to the top or the bottom of a level, as a side view's ground is.
    pub fn has_ground(&self) -> bool {
        self.rims.iter().any(|rim| matches!(rim.side, Direction::North | Direction::South))
    }

    /// The same rules for a part of a world that has no end along x, nor along y unless it is a `side_view`. Along
    /// such an axis each cell shows only the first tile of its pattern, and there are no edges.
    #[must_use]
    pub fn endless(&self, side_view: bool) -> Self {
        let window = Size::new(1, if side_view { self.window.height } else { 1 });
        let states = 0..self.rules.states() as State;
        let is_kept =
            |rim: &&Rim| side_view && matches!(rim.side, Direction::North | Direction::South);
        Self {
            window,
            patterns: states
                .flat_map(|state| window.positions().map(move |pos| self.tile(state, pos)))
                .collect(),
            rims: self.rims.iter().filter(is_kept).cloned().collect(),
            overhang: if side_view { self.overhang } else { 0 },
            ..self.clone()
        }
    }

    /// A solver for levels of `size`, and the layer that reads their tiles from its solutions.
    pub fn layout(&self, size: Size, wrap: Wrap) -> Result<(SolverBuilder, Layer), LearnError> {
        let wave = Size::new(
            windows_along(size.width, self.window.width, wrap.x),
            windows_along(size.height, self.window.height - self.overhang, wrap.y),
        );
        if wave.area() == 0 && size.area() > 0 {
            return Err(LearnError::LevelTooSmall { size, pattern: self.window });
        }
        // An item stands on a window's first tile, so the last rows and columns get cells that only carry theirs.
        let all = if self.has_items() { size } else { wave };
        let topology = Topology::grid(all, wrap)?;
        let windows = || wave.positions().map(|pos| all.index(pos));
        let all_but = |states: &[State]| -> Vec<State> {
            (0..self.rules.states() as State)
                .filter(|state| states.binary_search(state).is_err())
                .collect()
        };
        let mut builder = self.keep_pieces_whole(Solver::builder(&self.rules, &topology));
        if !self.banned.is_empty() {
            builder = builder.restrict(windows(), all_but(&self.banned));
        }
        for rim in &self.rims {
            let is_on_rim =
                |cell: &usize| wave.step(all.pos(*cell), rim.side, Wrap::NONE).is_none();
            builder = builder.restrict(windows().filter(is_on_rim), rim.allowed.iter().copied());
            if !rim.confined.is_empty() {
                builder = builder
                    .restrict(windows().filter(|cell| !is_on_rim(cell)), all_but(&rim.confined));
            }
        }
        if all == wave {
            return Ok((builder, Layer::windows(&topology, size, self.window, &self.patterns)?));
        }
        let layer = Layer::windows_with_margin(&topology, wave, self.window, &self.patterns)?;
        let is_margin =
            |cell: usize| all.pos(cell).x >= wave.width || all.pos(cell).y >= wave.height;
        Ok((builder.exempt(|cell, _| is_margin(cell)).constraint(Margin::new(self, &layer)), layer))
    }

    pub(crate) fn tile(&self, state: State, pos: Pos) -> Tile {
        self.patterns[state as usize * self.window.area() + self.window.index(pos)]
    }
}

fn windows_along(length: usize, window: usize, wraps: bool) -> usize {
    if wraps { length } else { length.saturating_sub(window - 1) }
}
