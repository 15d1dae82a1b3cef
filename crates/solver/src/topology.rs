//! Which cells are neighbours.

use std::sync::{Arc, OnceLock};

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};
use wavesmith_grid::{Direction, Pos, Size, Wrap};

use crate::{
    Relation, SetupError,
    links::{Link, Links},
};

const MAX_CELLS: usize = 1 << 26;

/// The cells of a level, numbered from 0, and how they touch. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Topology {
    cells: usize,
    /// A grid's are laid when they are first needed, which for a large level may be never.
    links: Arc<OnceLock<Links>>,
    grid: Option<(Size, Wrap)>,
    /// Whether some links have been taken out.
    is_cut: bool,
}

impl Topology {
    /// A square grid, its cells numbered row by row.
    pub fn grid(size: Size, wrap: Wrap) -> Result<Self, SetupError> {
        let cells = checked_cells(size.area())?;
        Ok(Self { cells, links: Arc::default(), grid: Some((size, wrap)), is_cut: false })
    }

    /// Hexagons with a corner at the top, numbered row by row, with odd rows half a cell to the east.
    /// Label 0 runs east, 1 south-east and 2 south-west.
    pub fn hex(size: Size, wrap: Wrap) -> Result<Self, SetupError> {
        if wrap.y && size.height % 2 == 1 {
            return Err(SetupError::OddHexRows { rows: size.height });
        }
        let edges = |pos: Pos| {
            let shift = (pos.y % 2) as isize;
            let ends =
                [(1, 0), (shift, 1), (shift - 1, 1)].map(|offset| size.offset(pos, offset, wrap));
            (0..)
                .zip(ends)
                .filter_map(move |(label, end)| Some((size.index(pos), label, size.index(end?))))
        };
        Self::from_edges(size.area(), size.positions().flat_map(edges))
    }

    /// `depth` square grids, numbered from the bottom one up. Label 0 runs east, 1 south and 2 up.
    pub fn volume(size: Size, depth: usize, wrap: Wrap) -> Result<Self, SetupError> {
        let edges = |cell: usize| {
            let floor = cell - cell % size.area();
            let pos = size.pos(cell % size.area());
            let beside =
                |side: Direction| size.step(pos, side, wrap).map(|next| floor + size.index(next));
            let above = Some(cell + size.area()).filter(|above| above / size.area() < depth);
            (0..)
                .zip([beside(Direction::East), beside(Direction::South), above])
                .filter_map(move |(label, end)| Some((cell, label, end?)))
        };
        let cells = size.area().saturating_mul(depth);
        Self::from_edges(cells, (0..cells).flat_map(edges))
    }

    /// `cells` joined by directed `edges`, each from a cell, with a label, to a cell.
    ///
    /// A repeated edge counts once. A cell with an edge to itself takes only states that may be
    /// their own neighbour.
    pub fn from_edges(
        cells: usize,
        edges: impl IntoIterator<Item = (usize, u16, usize)>,
    ) -> Result<Self, SetupError> {
        let cells = checked_cells(cells)?;
        let mut listed = Vec::new();
        for (from, label, to) in edges {
            if from.max(to) >= cells {
                return Err(SetupError::UnknownCell { cell: from.max(to), cells });
            }
            let from = from as u32;
            let relation = Relation::new(label);
            let to = to as u32;
            listed.extend([
                (from, (to, relation.index() as u32)),
                (to, (from, relation.reversed().index() as u32)),
            ]);
        }
        Ok(Self::from_links(cells, listed))
    }

    /// A petgraph graph, with its node indices as cells and label 0 on every edge. An undirected
    /// edge counts as one each way, so its pair of states must be allowed in both orders.
    ///
    /// ```
    /// use wavesmith_solver::{Relation, Ruleset, Solver, Topology};
    ///
    /// let triangle = petgraph::graph::UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 0)]);
    /// let mut solver = Solver::builder(&Ruleset::colouring(3)?, &Topology::from_graph(&triangle)?).build()?;
    /// assert_eq!(solver.solve(1)?.iter().sum::<u32>(), 0 + 1 + 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_graph<G: IntoEdgeReferences + NodeIndexable + GraphProp>(
        graph: G,
    ) -> Result<Self, SetupError> {
        Self::from_labelled_graph(graph, |_| 0)
    }

    /// As [`Topology::from_graph`], with each edge's label given by `label`.
    pub fn from_labelled_graph<G: IntoEdgeReferences + NodeIndexable + GraphProp>(
        graph: G,
        label: impl Fn(G::EdgeRef) -> u16,
    ) -> Result<Self, SetupError> {
        let each_way = |edge: G::EdgeRef| {
            let from = graph.to_index(edge.source());
            let label = label(edge);
            let to = graph.to_index(edge.target());
            [(from, label, to), (to, label, from)].into_iter().take(if graph.is_directed() {
                1
            } else {
                2
            })
        };
        Self::from_edges(graph.node_bound(), graph.edge_references().flat_map(each_way))
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The size and wrap, if this is a square grid.
    pub fn as_grid(&self) -> Option<(Size, Wrap)> {
        self.grid
    }

    /// The cells that touch `cell`, once for each way in which they lie from it.
    ///
    /// # Panics
    /// If there is no such cell.
    #[inline]
    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = (usize, Relation)> + '_ {
        let cells = self.cells();
        let links = self.links().of(cell).filter(move |&(next, _)| (next as usize) < cells);
        links.map(|(next, relation)| (next as usize, Relation::from_index(relation as usize)))
    }

    /// Adds to `list` the neighbours of its cells from `place` on, then theirs, until it has `most`.
    pub(crate) fn spread(
        &self,
        list: &mut Vec<u32>,
        mut place: usize,
        is_listed: &mut [bool],
        most: usize,
    ) {
        while let Some(&cell) = list.get(place).filter(|_| list.len() < most) {
            for (next, _) in self.neighbours(cell as usize) {
                if list.len() < most && !std::mem::replace(&mut is_listed[next], true) {
                    list.push(next as u32);
                }
            }
            place += 1;
        }
    }

    /// The size and wrap of a square grid that has all its links.
    pub(crate) fn as_whole_grid(&self) -> Option<(Size, Wrap)> {
        self.grid.filter(|_| !self.is_cut)
    }

    #[inline]
    pub(crate) fn links(&self) -> &Links {
        self.links.get_or_init(|| {
            let (size, wrap) = self.grid.expect("only a grid's links are put off");
            Links::of_grid(size, wrap)
        })
    }

    /// One more than the highest relation index in use.
    pub(crate) fn relations(&self) -> usize {
        let (Links::Regular { relations, .. } | Links::Listed { relations, .. }) = self.links();
        *relations
    }

    /// The same cells, without the links between pairs for which `is_cut` holds either way round.
    pub(crate) fn cut(&self, is_cut: impl Fn(usize, usize) -> bool) -> Self {
        let links = (0..self.cells()).flat_map(|cell| {
            self.neighbours(cell).map(move |(next, relation)| (cell, next, relation))
        });
        let kept = links.filter(|&(cell, next, _)| !is_cut(cell, next) && !is_cut(next, cell));
        let kept = kept
            .map(|(cell, next, relation)| (cell as u32, (next as u32, relation.index() as u32)));
        Self { grid: self.grid, is_cut: true, ..Self::from_links(self.cells(), kept.collect()) }
    }

    fn from_links(cells: usize, listed: Vec<(u32, Link)>) -> Self {
        let relations =
            listed.iter().map(|&(_, (_, relation))| relation as usize + 1).max().unwrap_or(1);
        let links = Links::regular(cells, &listed, relations)
            .unwrap_or_else(|| Links::listed(cells, listed, relations));
        Self { cells, links: Arc::new(links.into()), grid: None, is_cut: false }
    }
}

fn checked_cells(cells: usize) -> Result<usize, SetupError> {
    match cells {
        0 => Err(SetupError::NoCells),
        1..=MAX_CELLS => Ok(cells),
        _ => Err(SetupError::TooManyCells { cells, limit: MAX_CELLS }),
    }
}
