//! What a level's sites are, where they lie, and which of them touch.
//!
//! Every geometry stores its sites as one rectangle, row by row, so that any level is a
//! [`Grid`]. Cubes have the rows of each floor in turn, from the bottom, and a
//! graph's nodes are one row.

use std::fmt;

use wavesmith_grid::{Grid, Shape, Size, Stagger, Tessellation, Wrap};
use wavesmith_rules::Overlapping;
use wavesmith_solver::{Tile, Topology};

use crate::LevelError;

/// The sites of a level.
#[derive(Clone, Debug)]
pub struct Geometry {
    cells: Tessellation,
    graph: Option<Topology>,
}

impl Geometry {
    /// A square grid.
    pub fn squares(size: Size) -> Self {
        Self { cells: Tessellation::new(Shape::Square, size), graph: None }
    }

    /// Hexagons, whose sides are as in a [`Tessellation`].
    pub fn hexagons(size: Size, stagger: Stagger) -> Self {
        Self {
            cells: Tessellation {
                stagger: Some(stagger),
                ..Tessellation::new(Shape::Hexagon, size)
            },
            graph: None,
        }
    }

    /// The diamonds of a staggered isometric map.
    pub fn diamonds(size: Size, stagger: Stagger) -> Self {
        Self {
            cells: Tessellation {
                stagger: Some(stagger),
                ..Tessellation::new(Shape::Diamond, size)
            },
            graph: None,
        }
    }

    /// So many floors of cubes, whose sides are as in a [`Tessellation`].
    pub fn cubes(floor: Size, depth: usize) -> Self {
        Self { cells: Tessellation { depth, ..Tessellation::new(Shape::Cube, floor) }, graph: None }
    }

    /// The nodes of any graph.
    pub fn graph(topology: Topology) -> Self {
        Self {
            cells: Tessellation::new(Shape::Node, Size::new(topology.cells(), 1)),
            graph: Some(topology),
        }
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
        if self.graph.is_some() {
            self
        } else {
            Self { cells: Tessellation { size, ..self.cells }, ..self }
        }
    }

    /// The same with these edges joined up. A graph stays as it is.
    #[must_use]
    pub fn wrapped(self, wrap: Wrap) -> Self {
        if self.graph.is_some() {
            self
        } else {
            Self { cells: Tessellation { wrap, ..self.cells }, ..self }
        }
    }

    /// As much of `wrap` as it can have: offset lines join up only in pairs.
    pub fn possible_wrap(&self, wrap: Wrap) -> Wrap {
        self.cells.possible_wrap(wrap)
    }

    /// The shape of its sites.
    pub fn shape(&self) -> Shape {
        self.cells.shape
    }

    /// Which lines are offset, if any are.
    pub fn stagger(&self) -> Option<Stagger> {
        self.cells.stagger
    }

    /// Which of its edges join up.
    pub fn wrap(&self) -> Wrap {
        self.cells.wrap
    }

    /// The size of one floor.
    pub fn size(&self) -> Size {
        self.cells.size
    }

    /// How many floors it has, which is 1 for all but cubes.
    pub fn depth(&self) -> usize {
        self.cells.depth
    }

    /// The size of the grid that holds one value for each site.
    pub fn storage(&self) -> Size {
        Size::new(self.cells.size.width, self.cells.size.height.saturating_mul(self.cells.depth))
    }

    /// Its length along x, y and z, as far as it has those. A graph has none.
    pub fn extent(&self) -> Vec<usize> {
        let axes = match self.cells.shape {
            Shape::Node => 0,
            Shape::Cube => 3,
            Shape::Square | Shape::Hexagon | Shape::Diamond => 2,
        };
        [self.cells.size.width, self.cells.size.height, self.cells.depth][..axes].to_vec()
    }

    /// The x, y and z of `site`.
    pub fn coordinates(&self, site: usize) -> [usize; 3] {
        let pos = self.storage().pos(site);
        [pos.x, pos.y % self.cells.size.height, pos.y / self.cells.size.height]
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
        Ok(self.graph.clone().map_or_else(|| Topology::tessellated(self.cells), Ok)?)
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cells.shape {
            Shape::Node => write!(f, "this graph of {} nodes", self.cells.size.width),
            Shape::Cube => write!(f, "a level of {}x{}", self.cells.size, self.cells.depth),
            Shape::Square | Shape::Hexagon | Shape::Diamond => {
                write!(f, "a level of {}", self.cells.size)
            }
        }
    }
}
