//! The regular ways to lay cells side by side.

use crate::{Pos, Size, Wrap};

/// The shape of one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]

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

/// Cells of one shape in rows, columns and floors. They are numbered row by row, from the bottom floor up.
///
/// A cell's sides come in opposite pairs. The first of each pair is east, south and up for squares and cubes, and
/// east, south-east and south-west for hexagons in rows. Diamonds lack the hexagons' first pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tessellation {
    /// The shape of a cell.
    pub shape: Shape,
    /// The size of one floor.
    pub size: Size,
    /// How many floors it has, which is 1 for all but cubes.
    pub depth: usize,
    /// Which of its edges join up.
    pub wrap: Wrap,
    /// Which lines are offset, for hexagons and diamonds.
    pub stagger: Option<Stagger>,
}

impl Tessellation {
    /// One floor of `shape` that does not wrap. If that has offset lines, they are the odd rows.
    pub fn new(shape: Shape, size: Size) -> Self {
        let stagger = matches!(shape, Shape::Hexagon | Shape::Diamond).then(Stagger::default);
        Self { shape, size, depth: 1, wrap: Wrap::NONE, stagger }
    }

    /// The number of cells.
    pub const fn cells(&self) -> usize {
        self.size.area().saturating_mul(self.depth)
    }

    /// How many sides a cell can have a neighbour on.
    pub const fn sides(&self) -> usize {
        if self.depth > 1 || matches!(self.shape, Shape::Hexagon) { 6 } else { 4 }
    }

    /// Where `cell` lies on its floor.
    pub const fn pos(&self, cell: usize) -> Pos {
        self.size.pos(cell % self.size.area())
    }

    /// As much of `wrap` as it can have: offset lines join up only in pairs.
    pub fn possible_wrap(&self, wrap: Wrap) -> Wrap {
        let Some(stagger) = self.stagger else { return wrap };
        let [along, across] = stagger.by_rows([wrap.x, wrap.y]);
        let [_, lines] = stagger.by_rows([self.size.width, self.size.height]);
        let [x, y] = stagger.by_rows([along, across && lines.is_multiple_of(2)]);
        Wrap { x, y }
    }

    /// The cell across that `side` of the one at `pos` on `floor`, if there is one.
    #[inline]
    pub fn step(&self, pos: Pos, floor: usize, side: usize) -> Option<usize> {
        let way = if side.is_multiple_of(2) { 1 } else { -1 };
        let [x, y, z] = match self.stagger {
            None => *[[way, 0, 0], [0, way, 0], [0, 0, way]].get(side / 2)?,
            Some(stagger) => {
                let shift = isize::from(stagger.is_offset(stagger.by_rows([pos.x, pos.y])[1]));
                let steps =
                    [[1, 0], [-1, 0], [shift, 1], [shift - 1, -1], [shift - 1, 1], [shift, -1]];
                // Diamonds in one line touch only at a corner.
                let skipped = if self.shape == Shape::Diamond { 2 } else { 0 };
                let [x, y] = stagger.by_rows(*steps.get(side + skipped)?);
                [x, y, 0]
            }
        };
        let floor = floor.checked_add_signed(z).filter(|&floor| floor < self.depth)?;
        Some(floor * self.size.area() + self.size.index(self.size.offset(pos, (x, y), self.wrap)?))
    }
}
