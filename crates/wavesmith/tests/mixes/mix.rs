//! What one recipe asks for.

use std::ops::RangeInclusive;

use crate::space::Space;

pub(crate) type Tile = usize;

/// The items that `locks` has, after the one that other constraints may name.
pub(crate) const ITEMS: [&str; 5] = ["i", "S", "G", "k", "D"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell {
    /// A masked place has none.
    pub(crate) tile: Option<Tile>,
    pub(crate) item: Option<usize>,
    pub(crate) is_flipped: bool,
}

pub(crate) type Level = Vec<Cell>;

#[derive(Clone, Debug)]
pub(crate) enum Input {
    /// By tile and side: whether its socket is a way.
    Sockets(Vec<Vec<bool>>),
    /// A Tiled map of two layers, whose pairs are learned.
    Map(Vec<Vec<Tile>>),
    /// A text whose 2x2 patterns are learned.
    Patterns(Vec<Vec<Tile>>),
}

/// What a constraint speaks of.
#[derive(Clone, Debug)]
pub(crate) enum Thing {
    Tiles(Vec<Tile>),
    Item,
}

#[derive(Clone, Debug)]
pub(crate) enum Walk {
    Tiles(Vec<Tile>),
    Sockets,
}

#[derive(Clone, Debug)]
pub(crate) enum Demand {
    Pin(usize, Thing),
    Ban(usize, Thing),
    /// To the columns up to this one.
    Bound(Thing, usize),
    Border(Thing),
    Count(Thing, RangeInclusive<usize>),
    Separation(Thing, usize),
    LongestRun(Thing, usize),
    Mirror,
    Companion(Thing, Thing, usize),
    Exclude(Thing, Thing, usize),
    Ring(Thing, Thing, usize),
    /// The second to the east of the first.
    Forbid(Tile, Tile),
    Connected(Walk),
    Regions(Walk, RangeInclusive<usize>, usize),
    Path(Walk, [usize; 2], RangeInclusive<usize>),
    NoLoops(Walk),
    LoopsOnly(Walk),
    Locks(Vec<Tile>),
}

/// An area is the sites of a rectangle, in order.
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Lock(Vec<usize>),
    Paint(Tile, Vec<usize>),
    Reroll(Vec<usize>),
}

#[derive(Clone, Debug)]
pub(crate) struct Mix {
    pub(crate) space: Space,
    pub(crate) tiles: usize,
    pub(crate) input: Input,
    pub(crate) masked: Vec<usize>,
    /// By item of [`ITEMS`]: the tiles that it stands on, if it is there.
    pub(crate) items: [Option<Vec<Tile>>; 5],
    pub(crate) demands: Vec<Demand>,
    pub(crate) edits: Vec<Edit>,
    /// If it is evolved.
    pub(crate) algorithm: Option<&'static str>,
    /// If it is a part of an endless world.
    pub(crate) window: Option<[i64; 2]>,
}

impl Mix {
    /// Whether its right half is its left with the tiles flipped.
    pub(crate) fn is_flipped(&self) -> bool {
        matches!(self.input, Input::Map(_))
            && self.demands.iter().any(|demand| matches!(demand, Demand::Mirror))
    }
}
