//! What a level's sites are, where they lie, and which of them touch.
//!
//! Every geometry stores its sites as one rectangle, row by row, so that any level is a
//! [`Grid`]. Cubes have the rows of each floor in turn, from the bottom, and a
//! graph's nodes are one row.

use std::fmt;

use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_rules::Overlapping;
use wavesmith_solver::{Tile, Topology};

use crate::LevelError;

/// The shape of one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// With four neighbours.
    Square,
    /// With six neighbours, in offset lines.
    Hexagon,
    /// In offset lines, and so with two neighbours in the line before and two in the next.
    Diamond,
    /// With six neighbours, on floors.
    Cube,
    /// A node of a graph.
    Node,
}

/// Which lines of hexagons or diamonds lie half a site further on. By default it is the odd rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stagger {
    /// Whether it is columns that are offset, and not rows.
    pub columns: bool,
    /// Whether it is the even lines, and not the odd ones.
    pub even: bool,
}

impl Stagger {
    /// Swaps x and y if it is columns that are offset, so that the rest can speak of rows.
    pub fn by_rows<T>(self, [x, y]: [T; 2]) -> [T; 2] {
        if self.columns { [y, x] } else { [x, y] }
    }

    /// Whether that row, or that column, is offset.
    pub fn is_offset(self, line: usize) -> bool {
        line.is_multiple_of(2) == self.even
    }
}

/// The sites of a level.
#[derive(Clone, Debug)]
pub struct Geometry {
    shape: Shape,
    /// Of one floor.
    size: Size,
    depth: usize,
    wrap: Wrap,
    stagger: Option<Stagger>,
    graph: Option<Topology>,
}

impl Geometry {
    /// A square grid.
    pub fn squares(size: Size) -> Self {
        Self { shape: Shape::Square, size, depth: 1, wrap: Wrap::NONE, stagger: None, graph: None }
    }

    /// Hexagons, whose relations are those of [`Topology::hex`].
    pub fn hexagons(size: Size, stagger: Stagger) -> Self {
        Self { shape: Shape::Hexagon, stagger: Some(stagger), ..Self::squares(size) }
    }

    /// The diamonds of a staggered isometric map.
    pub fn diamonds(size: Size, stagger: Stagger) -> Self {
        Self { shape: Shape::Diamond, ..Self::hexagons(size, stagger) }
    }

    /// So many floors of cubes, whose relations are those of [`Topology::volume`].
    pub fn cubes(floor: Size, depth: usize) -> Self {
        Self { shape: Shape::Cube, depth, ..Self::squares(floor) }
    }

    /// The nodes of any graph.
    pub fn graph(topology: Topology) -> Self {
        let row = Self::squares(Size::new(topology.cells(), 1));
        Self { shape: Shape::Node, graph: Some(topology), ..row }
    }

    /// Each of `samples` in each turn and flip that `learner` learns, with its geometry.
    pub fn of_views(learner: &Overlapping, samples: &[Grid<Tile>]) -> Vec<(Grid<Tile>, Self)> {
        let placed = |(tiles, wrap): (Grid<Tile>, Wrap)| {
            let geometry = Self::squares(tiles.size()).wrapped(wrap);
            (tiles, geometry)
        };
        learner.views(samples).map(placed).collect()
    }

    /// The same with floors of `size`. A graph stays as it is.
    #[must_use]
    pub fn resized(self, size: Size) -> Self {
        if self.graph.is_some() { self } else { Self { size, ..self } }
    }

    /// The same with these edges joined up. A graph stays as it is.
    #[must_use]
    pub fn wrapped(self, wrap: Wrap) -> Self {
        if self.graph.is_some() { self } else { Self { wrap, ..self } }
    }

    /// As much of `wrap` as it can have: offset lines join up only in pairs.
    pub fn possible_wrap(&self, wrap: Wrap) -> Wrap {
        let Some(stagger) = self.stagger else { return wrap };
        let [along, across] = stagger.by_rows([wrap.x, wrap.y]);
        let [_, lines] = stagger.by_rows([self.size.width, self.size.height]);
        let [x, y] = stagger.by_rows([along, across && lines.is_multiple_of(2)]);
        Wrap { x, y }
    }

    /// The shape of its sites.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Which lines are offset, if any are.
    pub fn stagger(&self) -> Option<Stagger> {
        self.stagger
    }

    /// Which of its edges join up.
    pub fn wrap(&self) -> Wrap {
        self.wrap
    }

    /// The size of one floor.
    pub fn size(&self) -> Size {
        self.size
    }

    /// How many floors it has, which is 1 for all but cubes.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The size of the grid that holds one value for each site.
    pub fn storage(&self) -> Size {
        Size::new(self.size.width, self.size.height.saturating_mul(self.depth))
    }

    /// Its length along x, y and z, as far as it has those. A graph has none.
    pub fn extent(&self) -> Vec<usize> {
        let axes = match self.shape {
            Shape::Node => 0,
            Shape::Cube => 3,
            Shape::Square | Shape::Hexagon | Shape::Diamond => 2,
        };
        [self.size.width, self.size.height, self.depth][..axes].to_vec()
    }

    /// The x, y and z of `site`.
    pub fn coordinates(&self, site: usize) -> [usize; 3] {
        let pos = self.storage().pos(site);
        [pos.x, pos.y % self.size.height, pos.y / self.size.height]
    }

    /// The site with these `coordinates`, one for each axis of [`Geometry::extent`], if there is one.
    pub fn site(&self, coordinates: &[usize]) -> Option<usize> {
        let extent = self.extent();
        let axes = coordinates.iter().zip(&extent);
        let is_inside = coordinates.len() == extent.len() && axes.clone().all(|(at, end)| at < end);
        (is_inside && !extent.is_empty())
            .then(|| axes.rev().fold(0, |site, (at, length)| site * length + at))
    }

    /// Which sites touch.
    pub fn topology(&self) -> Result<Topology, LevelError> {
        match (&self.graph, self.stagger) {
            (Some(graph), _) => Ok(graph.clone()),
            (_, Some(stagger)) => self.offset_lines(stagger),
            _ if self.shape == Shape::Cube => {
                Ok(Topology::volume(self.size, self.depth, self.wrap)?)
            }
            _ => Ok(Topology::grid(self.size, self.wrap)?),
        }
    }

    fn offset_lines(&self, stagger: Stagger) -> Result<Topology, LevelError> {
        let Self { size, wrap, .. } = *self;
        if self.possible_wrap(wrap) != wrap {
            let [_, lines] = stagger.by_rows(["columns", "rows"]);
            let [_, count] = stagger.by_rows([size.width, size.height]);
            return Err(LevelError::OddLines { lines, count });
        }
        let edges = |pos: Pos| {
            let shift = isize::from(stagger.is_offset(stagger.by_rows([pos.x, pos.y])[1]));
            // Diamonds in one line touch only at a corner.
            let steps = [[1, 0], [shift, 1], [shift - 1, 1]];
            let steps = steps.into_iter().skip(usize::from(self.shape == Shape::Diamond));
            (0..).zip(steps).filter_map(move |(label, step)| {
                let next = size.offset(pos, stagger.by_rows(step).into(), wrap)?;
                Some((size.index(pos), label, size.index(next)))
            })
        };
        Ok(Topology::from_edges(size.area(), size.positions().flat_map(edges))?)
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shape {
            Shape::Node => write!(f, "this graph of {} nodes", self.size.width),
            Shape::Cube => write!(f, "a level of {}x{}", self.size, self.depth),
            Shape::Square | Shape::Hexagon | Shape::Diamond => {
                write!(f, "a level of {}", self.size)
            }
        }
    }
}
