//! Where a map's cells lie, and which of them touch.

use std::num::NonZeroU16;

use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_solver::Topology;

use crate::{InputError, xml::Element};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Orientation {
    Orthogonal,
    Isometric,
    /// Diamonds in offset lines.
    Staggered,
    Hexagonal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub(super) orientation: Orientation,
    /// In pixels.
    pub(super) cell: Size,
    /// The pixels of a hexagon's two straight sides.
    side: usize,
    /// Whether it is columns that are offset, and not rows.
    offsets_columns: bool,
    offsets_even_lines: bool,
    /// Whether cells are drawn from the right, and from the bottom.
    is_reversed: [bool; 2],
}

impl Layout {
    pub(super) fn read(map: &Element) -> Result<Self, InputError> {
        const NAMES: [&str; 4] = ["orthogonal", "isometric", "staggered", "hexagonal"];
        use Orientation::*;
        let name = map.attribute("orientation").unwrap_or(NAMES[0]);
        let known = NAMES.iter().position(|&known| known == name);
        let known =
            known.ok_or_else(|| map.error(InputError::unknown_name("orientation", name, NAMES)))?;
        let orientation = [Orthogonal, Isometric, Staggered, Hexagonal][known];
        let [width, height] = ["tilewidth", "tileheight"].map(|key| map.need::<NonZeroU16>(key));
        let order =
            map.attribute("renderorder").filter(|_| orientation == Orthogonal).unwrap_or_default();
        Ok(Self {
            orientation,
            cell: Size::new(width?.get().into(), height?.get().into()),
            side: map
                .get::<u16>("hexsidelength")?
                .filter(|_| orientation == Hexagonal)
                .unwrap_or(0)
                .into(),
            offsets_columns: map.attribute("staggeraxis") == Some("x"),
            offsets_even_lines: map.attribute("staggerindex") == Some("even"),
            is_reversed: [order.starts_with("left"), order.ends_with("up")],
        })
    }

    /// Whether each cell has neighbours to the east, south, west and north.
    pub(super) fn is_square(self) -> bool {
        matches!(self.orientation, Orientation::Orthogonal | Orientation::Isometric)
    }

    pub(super) fn is_like(self, other: Self) -> bool {
        (self.orientation, self.cell) == (other.orientation, other.cell)
            && (self.is_square() || self.offsets_columns == other.offsets_columns)
    }

    /// The layout of the part of a map that starts at `corner`.
    pub(super) fn starting_at(self, corner: [i64; 2]) -> Self {
        let is_odd = corner[usize::from(!self.offsets_columns)] % 2 != 0;
        Self { offsets_even_lines: self.offsets_even_lines != is_odd, ..self }
    }

    /// Swaps x and y if it is columns that are offset, so that the rest can speak of rows.
    fn by_rows<T>(self, [x, y]: [T; 2]) -> [T; 2] {
        if self.offsets_columns { [y, x] } else { [x, y] }
    }

    fn is_offset(self, line: usize) -> bool {
        line.is_multiple_of(2) == self.offsets_even_lines
    }

    /// As much of `wrap` as a map of `size` can have: offset lines join up only in pairs.
    pub(super) fn possible_wrap(self, size: Size, wrap: Wrap) -> Wrap {
        let [along, across] = self.by_rows([wrap.x, wrap.y]);
        let [x, y] = self.by_rows([
            along,
            across
                && (self.is_square()
                    || self.by_rows([size.width, size.height])[1].is_multiple_of(2)),
        ]);
        Wrap { x, y }
    }

    /// The error is the cause to give.
    pub(super) fn topology(self, size: Size, wrap: Wrap) -> Result<Topology, String> {
        if self.is_square() {
            return Topology::grid(size, wrap).map_err(|error| error.to_string());
        }
        if self.possible_wrap(size, wrap) != wrap {
            return Err(format!(
                "this layout wraps only with an even number of {}",
                self.by_rows(["columns", "rows"])[1]
            ));
        }
        let edges = |pos: Pos| {
            let shift = isize::from(self.is_offset(self.by_rows([pos.x, pos.y])[1]));
            // Diamonds in one line touch only at a corner.
            let steps = [[shift, 1], [shift - 1, 1], [1, 0]]
                .into_iter()
                .take(if self.orientation == Orientation::Hexagonal { 3 } else { 2 });
            (0..).zip(steps).filter_map(move |(label, step)| {
                Some((
                    size.index(pos),
                    label,
                    size.index(size.offset(pos, self.by_rows(step).into(), wrap)?),
                ))
            })
        };
        Topology::from_edges(size.area(), size.positions().flat_map(edges))
            .map_err(|error| error.to_string())
    }

    /// For offset lines: a cell's pixels along its line and across, and those from line to line.
    fn pitch(self) -> [usize; 3] {
        let [along, across] = self.by_rows([self.cell.width & !1, self.cell.height & !1]);
        let slope = across.saturating_sub(self.side) / 2;
        [along, 2 * slope + self.side, slope + self.side]
    }

    /// The pixels of a map of `size`.
    pub(super) fn extent(self, size: Size) -> Size {
        let Size { width, height } = self.cell;
        match self.orientation {
            Orientation::Orthogonal => Size::new(size.width * width, size.height * height),
            Orientation::Isometric => Size::new(
                (size.width + size.height) * width / 2,
                (size.width + size.height) * height / 2,
            ),
            Orientation::Staggered | Orientation::Hexagonal => {
                let [along, across, pitch] = self.pitch();
                let [cells, lines] = self.by_rows([size.width, size.height]);
                let [width, height] = self.by_rows([
                    cells * along + if lines > 1 { along / 2 } else { 0 },
                    (lines - 1) * pitch + across,
                ]);
                Size::new(width, height)
            }
        }
    }

    /// The top left of the rectangle round the cell at `pos` in a map of `size`, in pixels.
    pub(super) fn corner(self, pos: Pos, size: Size) -> Pos {
        let Size { width, height } = self.cell;
        match self.orientation {
            Orientation::Orthogonal => Pos::new(pos.x * width, pos.y * height),
            Orientation::Isometric => Pos::new(
                (pos.x + size.height - 1 - pos.y) * width / 2,
                (pos.x + pos.y) * height / 2,
            ),
            Orientation::Staggered | Orientation::Hexagonal => {
                let [along, _, pitch] = self.pitch();
                let [cell, line] = self.by_rows([pos.x, pos.y]);
                let [x, y] = self.by_rows([
                    cell * along + usize::from(self.is_offset(line)) * along / 2,
                    line * pitch,
                ]);
                Pos::new(x, y)
            }
        }
    }

    /// Where an object in the middle of that cell is, in the units that Tiled has for objects.
    pub(super) fn middle(self, pos: Pos, size: Size) -> Pos {
        let Size { width, height } = self.cell;
        match self.orientation {
            Orientation::Isometric => {
                Pos::new(pos.x * height + height / 2, pos.y * height + height / 2)
            }
            _ => Pos::new(
                self.corner(pos, size).x + width / 2,
                self.corner(pos, size).y + height / 2,
            ),
        }
    }

    /// The cells of a map of `size`, each after those that it may cover.
    pub(super) fn drawing_order(self, size: Size) -> Vec<Pos> {
        let mut cells: Vec<Pos> = size.positions().collect();
        cells.sort_by_key(|&pos| {
            let corner = self.corner(pos, size);
            [(corner.y, self.is_reversed[1]), (corner.x, self.is_reversed[0])]
                .map(|(place, is_reversed)| if is_reversed { !place } else { place })
        });
        cells
    }
}
