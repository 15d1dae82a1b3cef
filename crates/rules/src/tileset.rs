//! Rules that are declared: lists of neighbours, and sockets on edges.

use std::collections::HashMap;

use wavesmith_grid::{Direction, Transform};
use wavesmith_solver::{Ruleset, State};

use crate::{LearnError, MAX_PAIRS, Socket, Symmetry, Tiles};

#[derive(Clone, Debug)]
struct Declared {
    symmetry: Option<Symmetry>,
    weight: f64,
    sockets: Option<[Socket; 4]>,
}

/// Tiles, and which may meet. Its methods panic on a tile or state that it does not have.
///
/// ```
/// use wavesmith_grid::Direction;
/// use wavesmith_rules::{Socket, Symmetry, Tileset};
///
/// let mut set = Tileset::new([(Some(Symmetry::X), 4.0), (Some(Symmetry::I), 1.0)]);
/// set.sockets(0, ["grass"; 4].map(Socket::new));
/// set.sockets(1, ["road", "grass", "road", "grass"].map(Socket::new));
/// let (grass, across) = (set.tiles().state(0, 0), set.tiles().state(1, 0));
/// let rules = set.rules()?;
/// assert!(rules.allows(across, Direction::South, grass) && !rules.allows(across, Direction::East, grass));
/// # Ok::<(), wavesmith_rules::LearnError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tileset {
    declared: Vec<Declared>,
    tiles: Tiles,
    pairs: Vec<(State, Direction, State)>,
}

impl Tileset {
    /// Tiles with these classes and weights. A tile with no class never turns or mirrors. Each
    /// orientation of a tile has the tile's whole weight, as in the original WFC.
    pub fn new(tiles: impl IntoIterator<Item = (Option<Symmetry>, f64)>) -> Self {
        let declared: Vec<Declared> = tiles
            .into_iter()
            .map(|(symmetry, weight)| Declared { symmetry, weight, sockets: None })
            .collect();
        let tiles = Tiles::new(declared.iter().map(|tile| tile.symmetry.unwrap_or(Symmetry::X)));
        Self { declared, tiles, pairs: Vec::new() }
    }

    /// The numbering of the tiles' orientations.
    pub fn tiles(&self) -> &Tiles {
        &self.tiles
    }

    /// Lets `to` lie on that `side` of `from`. If both tiles have a class, the pair also holds under
    /// all eight turns and mirrors.
    pub fn allow(&mut self, from: State, side: Direction, to: State) -> &mut Self {
        let turns = |state: State| self.declared[self.tiles.tile(state)].symmetry.is_some();
        if self.pairs.len() > MAX_PAIRS {
            return self;
        }
        for &transform in &Transform::ALL[..if turns(from) && turns(to) { 8 } else { 1 }] {
            let [from, to] = [from, to].map(|state| self.tiles.transformed(state, transform));
            self.pairs.push((from, transform.direction(side), to));
        }
        self
    }

    /// Gives `tile` a socket on each of [`Direction::ALL`]. It may then meet any that fits.
    pub fn sockets(&mut self, tile: usize, sockets: [Socket; 4]) -> &mut Self {
        self.declared[tile].sockets = Some(sockets);
        self
    }

    /// The rules between all orientations.
    pub fn rules(&self) -> Result<Ruleset, LearnError> {
        if self.pairs.len() > MAX_PAIRS {
            return Err(LearnError::TooManyPairs { limit: MAX_PAIRS });
        }
        let mut rules = Ruleset::builder(self.tiles.states());
        for state in 0..self.tiles.states() as State {
            rules.weight(state, self.declared[self.tiles.tile(state)].weight);
        }
        for &(from, side, to) in &self.pairs {
            rules.allow(from, side, to);
        }
        let socketed = self.socketed_states()?;
        let mut pairs = 0;
        for side in [Direction::East, Direction::South] {
            let mut fitting: HashMap<Socket, Vec<State>> = HashMap::new();
            for (state, sockets) in &socketed {
                fitting
                    .entry(sockets[side.opposite() as usize].reversed())
                    .or_default()
                    .push(*state);
            }
            for (state, sockets) in &socketed {
                for &next in fitting.get(&sockets[side as usize]).into_iter().flatten() {
                    rules.allow(*state, side, next);
                    pairs += 1;
                }
                if pairs > MAX_PAIRS {
                    return Err(LearnError::TooManyPairs { limit: MAX_PAIRS });
                }
            }
        }
        Ok(rules.build()?)
    }

    /// Each state of a tile that has sockets, with those on each of [`Direction::ALL`].
    pub fn socketed_states(&self) -> Result<Vec<(State, [Socket; 4])>, LearnError> {
        let mut socketed = Vec::new();
        for (tile, declared) in self.declared.iter().enumerate() {
            let Some(sockets) = &declared.sockets else { continue };
            let states = self.tiles.states_of(tile);
            // Turned once for each orientation, a tile must be itself again.
            if declared.symmetry.is_some()
                && placed(sockets, Transform::turns(states.len())) != *sockets
            {
                return Err(LearnError::LopsidedSockets { tile });
            }
            socketed.extend(states.enumerate().map(|(orientation, state)| {
                (state, placed(sockets, Symmetry::placement(orientation)))
            }));
        }
        Ok(socketed)
    }
}

fn placed(sockets: &[Socket; 4], transform: Transform) -> [Socket; 4] {
    Direction::ALL.map(|side| {
        let socket = &sockets[transform.inverse().direction(side) as usize];
        if transform.is_mirrored() { socket.mirrored() } else { socket.clone() }
    })
}

#[cfg(test)]
mod tests {
    use wavesmith_grid::{Grid, Pos, Size};

    use super::*;

    #[test]
    fn sockets_fit_exactly_where_the_pixels_of_a_lopsided_tile_do() {
        let picture = Grid::from_vec(Size::new(3, 3), "001100000".chars().collect()).unwrap();
        let mut set = Tileset::new([(Some(Symmetry::F), 1.0)]);
        let rules = set.sockets(0, ["100", "000", "010", "001"].map(Socket::new)).rules().unwrap();
        let lying = |state: u32| picture.transformed(Symmetry::placement(state as usize));
        for (a, b) in (0..8).flat_map(|a| (0..8).map(move |b| (a, b))) {
            let across = (0..3).all(|y| lying(a)[Pos::new(2, y)] == lying(b)[Pos::new(0, y)]);
            let down = (0..3).all(|x| lying(a)[Pos::new(x, 2)] == lying(b)[Pos::new(x, 0)]);
            assert_eq!(
                (rules.allows(a, Direction::East, b), rules.allows(a, Direction::South, b)),
                (across, down)
            );
        }
    }

    #[test]
    fn sockets_must_have_the_symmetry_of_their_class() {
        let mut set = Tileset::new([(Some(Symmetry::I), 1.0)]);
        set.sockets(0, ["1", "0", "0", "0"].map(Socket::new));
        assert_eq!(set.rules(), Err(LearnError::LopsidedSockets { tile: 0 }));
    }
}
