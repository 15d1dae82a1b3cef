//! How a try at a level went.

use std::fmt;

use wavesmith_grid::{Grid, Pos};

use crate::graph::{Graph, Node};

/// What keeps a level from being playable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It lacks its start, its goal or a key.
    Incomplete,
    /// On the way to the goal or to a key, the player gets no further than this.
    Stuck(Pos),
    /// What is here cannot be fetched on the way.
    OutOfReach(Pos),
    /// The player can land here, and then never finish.
    Trap(Pos),
}

impl Fault {
    /// Where it shows.
    pub fn place(self) -> Option<Pos> {
        match self {
            Self::Incomplete => None,
            Self::Stuck(pos) | Self::OutOfReach(pos) | Self::Trap(pos) => Some(pos),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Incomplete => write!(f, "no start, no goal or no key"),
            Self::Stuck(pos) => write!(f, "the player stuck at {pos}"),
            Self::OutOfReach(pos) => write!(f, "something out of the player's reach at {pos}"),
            Self::Trap(pos) => write!(f, "a trap at {pos}, from which the player cannot finish"),
        }
    }
}

/// What a player can do in a level.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Play {
    /// The first thing that is wrong with the level.
    pub fault: Option<Fault>,
    /// The footings of the route with the fewest jumps, as far as it gets. It fetches the keys, but nothing else.
    pub route: Vec<Pos>,
    /// The cells where a player stands who can get there and still finish, if the goal can be reached.
    pub ground: Option<Grid<bool>>,
    /// On how many footings a player can land and then never finish.
    pub traps: usize,
    pub(crate) totals: Option<[usize; 2]>,
    /// What it would take to mend the level: first to reach the goal, and then for the rest.
    pub(crate) work: [u32; 2],
    /// The stretches of that work.
    pub(crate) gaps: Vec<Vec<Pos>>,
}

impl Play {
    /// Whether the level has all that its course asks for.
    pub fn is_won(&self) -> bool {
        self.fault.is_none()
    }

    /// The fewest jumps that lead to the goal.
    pub fn jumps(&self) -> Option<usize> {
        self.totals.map(|[jumps, _]| jumps)
    }

    /// The cells that the player passes on that route, across, up and down.
    pub fn length(&self) -> Option<usize> {
        self.totals.map(|[_, steps]| steps)
    }
}

impl Play {
    pub(crate) fn add_gaps(&mut self, graph: &Graph, nodes: &[Node]) {
        let stretches = nodes.chunk_by(|&a, &b| graph.is_built(a) == graph.is_built(b));
        let built = stretches.filter(|stretch| graph.is_built(stretch[0]));
        self.gaps
            .extend(built.map(|stretch| stretch.iter().map(|&node| graph.pos(node)).collect()));
    }

    pub(crate) fn add_work(&mut self, fault: Fault, work: u32, graph: &Graph, nodes: &[Node]) {
        self.fault.get_or_insert(fault);
        self.work[1] = self.work[1].saturating_add(work);
        self.add_gaps(graph, nodes);
    }
}
