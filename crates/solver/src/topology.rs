//! Which cells are neighbours.

use std::sync::{Arc, OnceLock};

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};
use rustc_hash::FxHashSet;
use wavesmith_grid::{Shape, Size, Tessellation, Wrap};

use crate::{
    Relation, SetupError,
    links::{Link, Links},
};

const MAX_CELLS: usize = 1 << 26;

/// The cells of a level, numbered from 0, and how they touch. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Topology {
    cells: usize,
    /// A tessellation's are laid when they are first needed, which for a large level may be never.
    links: Arc<OnceLock<Links>>,
    tessellation: Option<Tessellation>,
    /// By cell of a tessellation, if any links were taken out: a bit for each side that has lost one.
    pub(crate) cuts: Option<Arc<[u8]>>,
}

impl Topology {
    /// A square grid, its cells numbered row by row.
    pub fn grid(size: Size, wrap: Wrap) -> Result<Self, SetupError> {
        Self::tessellated(Tessellation { wrap, ..Tessellation::new(Shape::Square, size) })
    }

    /// Squares, hexagons, diamonds or cubes. Each pair of opposite sides is a label, from 0.
    pub fn tessellated(cells: Tessellation) -> Result<Self, SetupError> {
        if let Some(stagger) =
            cells.stagger.filter(|_| cells.possible_wrap(cells.wrap) != cells.wrap)
        {
            let [_, lines] = stagger.by_rows(["columns", "rows"]);
            let [_, count] = stagger.by_rows([cells.size.width, cells.size.height]);
            return Err(SetupError::OddLines { lines, count });
        }
        Ok(Self {
            cells: checked_cells(cells.cells())?,
            links: Arc::default(),
            tessellation: Some(cells),
            cuts: None,
        })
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
    #[inline]
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The size and wrap, if this is a square grid.
    pub fn as_grid(&self) -> Option<(Size, Wrap)> {
        let squares = self.tessellation.filter(|cells| cells.shape == Shape::Square)?;
        Some((squares.size, squares.wrap))
    }

    /// How its cells lie, unless it is a graph.
    pub fn tessellation(&self) -> Option<Tessellation> {
        self.tessellation
    }

    /// The cell across that `side` of `cell` in a tessellation. Unlike [`Topology::neighbours`], it needs no table.
    pub fn step(&self, cell: usize, side: Relation) -> Option<usize> {
        let cells = self.tessellation.filter(|_| !self.is_cut(cell, side.index()))?;
        cells.step(cells.pos(cell), cell / cells.size.area(), side.index())
    }

    fn is_cut(&self, cell: usize, side: usize) -> bool {
        self.cuts.as_ref().is_some_and(|cuts| side < 8 && cuts[cell] >> side & 1 == 1)
    }

    /// The most neighbours that a cell has room for.
    pub fn sides(&self) -> usize {
        self.links().most()
    }

    /// Up to `most` cells, from `middle` outwards.
    pub fn around(&self, middle: usize, most: usize) -> Vec<usize> {
        let mut cells = vec![middle];
        let mut listed = FxHashSet::from_iter([middle]);
        let mut place = 0;
        while let Some(&cell) = cells.get(place).filter(|_| cells.len() < most) {
            place += 1;
            cells.extend(
                self.neighbours(cell).map(|(next, _)| next).filter(|&next| listed.insert(next)),
            );
        }
        cells.truncate(most.max(1));
        cells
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

    /// All cells, by their distance from those that are `sources`. Any that cannot be reached come last.
    pub(crate) fn nearest_first(&self, is_source: impl Fn(usize) -> bool) -> Vec<u32> {
        let mut is_listed: Vec<bool> = (0..self.cells).map(is_source).collect();
        let cells = || 0..self.cells as u32;
        let mut list: Vec<u32> = cells().filter(|&cell| is_listed[cell as usize]).collect();
        let mut place = 0;
        while let Some(&cell) = list.get(place) {
            place += 1;
            let new = self
                .neighbours(cell as usize)
                .filter(|&(next, _)| !std::mem::replace(&mut is_listed[next], true));
            list.extend(new.map(|(next, _)| next as u32));
        }
        list.extend(cells().filter(|&cell| !is_listed[cell as usize]));
        list
    }

    /// The size and wrap of a square grid that has all its links.
    pub(crate) fn as_whole_grid(&self) -> Option<(Size, Wrap)> {
        self.as_grid().filter(|_| self.cuts.is_none())
    }

    #[inline]
    pub(crate) fn links(&self) -> &Links {
        self.links.get_or_init(|| {
            let cells = self.tessellation.expect("only a tessellation's links are put off");
            Links::tessellated(cells, |cell, side| self.is_cut(cell, side))
        })
    }

    /// One more than the highest relation index in use.
    pub(crate) fn relations(&self) -> usize {
        let (Links::Regular { relations, .. } | Links::Listed { relations, .. }) = self.links();
        *relations
    }

    /// The same cells, without the links between pairs for which `is_cut` holds either way round.
    #[must_use]
    pub fn cut(&self, is_cut: impl Fn(usize, usize) -> bool) -> Self {
        let is_cut = |a: usize, b: usize| is_cut(a, b) || is_cut(b, a);
        if let Some(cells) = self.tessellation {
            let lost = |cell: usize| {
                let is_lost = |&side: &usize| match self.step(cell, Relation::from_index(side)) {
                    Some(next) => is_cut(cell, next),
                    None => self.is_cut(cell, side),
                };
                (0..cells.sides()).filter(is_lost).fold(0, |sides, side| sides | 1 << side)
            };
            return Self {
                links: Arc::default(),
                cuts: Some((0..self.cells).map(lost).collect()),
                ..*self
            };
        }
        let links = (0..self.cells()).flat_map(|cell| {
            self.neighbours(cell).map(move |(next, relation)| (cell, next, relation))
        });
        let kept = links.filter(|&(cell, next, _)| !is_cut(cell, next));
        let kept = kept
            .map(|(cell, next, relation)| (cell as u32, (next as u32, relation.index() as u32)));
        Self::from_links(self.cells(), kept.collect())
    }

    fn from_links(cells: usize, listed: Vec<(u32, Link)>) -> Self {
        let relations =
            listed.iter().map(|&(_, (_, relation))| relation as usize + 1).max().unwrap_or(1);
        let links = Links::regular(cells, &listed, relations)
            .unwrap_or_else(|| Links::listed(cells, listed, relations));
        Self { cells, links: Arc::new(links.into()), tessellation: None, cuts: None }
    }
}

fn checked_cells(cells: usize) -> Result<usize, SetupError> {
    match cells {
        0 => Err(SetupError::NoCells),
        1..=MAX_CELLS => Ok(cells),
        _ => Err(SetupError::TooManyCells { cells, limit: MAX_CELLS }),
    }
}
