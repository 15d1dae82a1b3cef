//! Where a map's cells lie.

use std::num::NonZeroU16;

use wavesmith_grid::{Pos, Size};
use wavesmith_level::{Geometry, Stagger};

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
    stagger: Stagger,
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
            stagger: Stagger {
                columns: map.attribute("staggeraxis") == Some("x"),
                even: map.attribute("staggerindex") == Some("even"),
            },
            is_reversed: [order.starts_with("left"), order.ends_with("up")],
        })
    }

    /// Whether each cell has neighbours to the east, south, west and north.
    fn is_square(self) -> bool {
        matches!(self.orientation, Orientation::Orthogonal | Orientation::Isometric)
    }

    pub(super) fn is_like(self, other: Self) -> bool {
        (self.orientation, self.cell) == (other.orientation, other.cell)
            && (self.is_square() || self.stagger.columns == other.stagger.columns)
    }

    /// The layout of the part of a map that starts at `corner`.
    pub(super) fn starting_at(self, corner: [i64; 2]) -> Self {
        let is_odd = corner[usize::from(!self.stagger.columns)] % 2 != 0;
        Self { stagger: Stagger { even: self.stagger.even != is_odd, ..self.stagger }, ..self }
    }

    pub(super) fn geometry(self, size: Size) -> Geometry {
        match self.orientation {
            Orientation::Orthogonal | Orientation::Isometric => Geometry::squares(size),
            Orientation::Staggered => Geometry::diamonds(size, self.stagger),
            Orientation::Hexagonal => Geometry::hexagons(size, self.stagger),
        }
    }

    /// For offset lines: a cell's pixels along its line and across, and those from line to line.
    fn pitch(self) -> [usize; 3] {
        let [along, across] = self.stagger.by_rows([self.cell.width & !1, self.cell.height & !1]);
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
                let [cells, lines] = self.stagger.by_rows([size.width, size.height]);
                let [width, height] = self.stagger.by_rows([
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
                let [cell, line] = self.stagger.by_rows([pos.x, pos.y]);
                let [x, y] = self.stagger.by_rows([
                    cell * along + usize::from(self.stagger.is_offset(line)) * along / 2,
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
