//! Where a map's cells lie.

use std::num::NonZeroU16;

use wavesmith_files::{Element, InputError};
use wavesmith_grid::{Pos, Size};
use wavesmith_level::{Geometry, Stagger};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Orientation {
    Orthogonal,
    Isometric,
    /// Diamonds in offset lines.
    Staggered,
    Hexagonal,
    /// Rectangles in slanting rows and columns.
    Oblique,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) orientation: Orientation,
    /// In pixels.
    pub(crate) cell: Size,
    /// The pixels of a hexagon's two straight sides.
    side: usize,
    stagger: Stagger,
    /// The pixels by which each row lies further right than the last, and each column further down.
    skew: [i16; 2],
    /// Whether cells are drawn from the right, and from the bottom.
    is_reversed: [bool; 2],
}

impl Layout {
    pub(crate) fn read(map: &Element) -> Result<Self, InputError> {
        const NAMES: [&str; 5] = ["orthogonal", "isometric", "staggered", "hexagonal", "oblique"];
        use Orientation::*;
        let name = map.attribute("orientation").unwrap_or(NAMES[0]);
        let known = NAMES.iter().position(|&known| known == name);
        let known =
            known.ok_or_else(|| map.error(InputError::unknown_name("orientation", name, NAMES)))?;
        let orientation = [Orthogonal, Isometric, Staggered, Hexagonal, Oblique][known];
        let [width, height] = ["tilewidth", "tileheight"].map(|key| map.need::<NonZeroU16>(key));
        let order = map
            .attribute("renderorder")
            .filter(|_| matches!(orientation, Orthogonal | Oblique))
            .unwrap_or_default();
        let [across, down] = ["skewx", "skewy"].map(|key| map.get::<i16>(key));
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
            skew: [across?, down?].map(|skew| skew.filter(|_| orientation == Oblique).unwrap_or(0)),
            is_reversed: [order.starts_with("left"), order.ends_with("up")],
        })
    }

    /// Whether each cell has neighbours to the east, south, west and north.
    pub(crate) fn is_square(self) -> bool {
        !matches!(self.orientation, Orientation::Staggered | Orientation::Hexagonal)
    }

    pub(crate) fn is_like(self, other: Self) -> bool {
        (self.orientation, self.cell) == (other.orientation, other.cell)
            && (self.is_square() || self.stagger.columns == other.stagger.columns)
    }

    /// The layout of the part of a map that starts at `corner`.
    pub(crate) fn starting_at(self, corner: [i64; 2]) -> Self {
        let is_odd = corner[usize::from(!self.stagger.columns)] % 2 != 0;
        Self { stagger: Stagger { even: self.stagger.even != is_odd, ..self.stagger }, ..self }
    }

    pub(crate) fn geometry(self, size: Size) -> Geometry {
        match self.orientation {
            Orientation::Orthogonal | Orientation::Isometric | Orientation::Oblique => {
                Geometry::squares(size)
            }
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
    pub(crate) fn extent(self, size: Size) -> Size {
        let Size { width, height } = self.cell;
        match self.orientation {
            Orientation::Orthogonal | Orientation::Oblique => {
                let [across, down] = self.skew.map(|skew| usize::from(skew.unsigned_abs()));
                Size::new(
                    size.width * width + size.height * across,
                    size.height * height + size.width * down,
                )
            }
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
    pub(crate) fn corner(self, pos: Pos, size: Size) -> Pos {
        let Size { width, height } = self.cell;
        match self.orientation {
            Orientation::Orthogonal | Orientation::Oblique => {
                let shift = |skew: i16, line: usize, lines: usize| {
                    usize::from(skew.unsigned_abs()) * if skew < 0 { lines - line } else { line }
                };
                // A tile stands on its cell's bottom left corner.
                Pos::new(
                    pos.x * width + shift(self.skew[0], pos.y + 1, size.height),
                    pos.y * height + shift(self.skew[1], pos.x, size.width),
                )
            }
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
    pub(crate) fn middle(self, pos: Pos, size: Size) -> Pos {
        let Size { width, height } = self.cell;
        match self.orientation {
            Orientation::Isometric => {
                Pos::new(pos.x * height + height / 2, pos.y * height + height / 2)
            }
            Orientation::Oblique => {
                Pos::new(pos.x * width + width / 2, pos.y * height + height / 2)
            }
            _ => Pos::new(
                self.corner(pos, size).x + width / 2,
                self.corner(pos, size).y + height / 2,
            ),
        }
    }

    /// How far apart cells are, in the units that Tiled has for objects.
    pub(crate) fn object_pitch(self) -> [usize; 2] {
        match self.orientation {
            Orientation::Orthogonal | Orientation::Oblique => [self.cell.width, self.cell.height],
            Orientation::Isometric => [self.cell.height; 2],
            Orientation::Staggered | Orientation::Hexagonal => {
                let [along, _, pitch] = self.pitch();
                self.stagger.by_rows([along.max(1), pitch.max(1)])
            }
        }
    }

    /// Where the part of a map that starts at the cell `corner` starts, in those units.
    pub(crate) fn object_origin(self, corner: [i64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| corner[axis] as f64 * self.object_pitch()[axis] as f64)
    }

    /// The cell of a map of `size` that `place` is in, in those units.
    pub(crate) fn cell_at(self, place: [f64; 2], size: Size) -> Option<Pos> {
        let [x, y] = [0, 1].map(|axis| (place[axis] / self.object_pitch()[axis] as f64) as usize);
        if !(place[0] >= 0.0 && place[1] >= 0.0 && x <= size.width && y <= size.height) {
            return None;
        }
        // In offset lines it may be the cell before.
        let before = usize::from(!self.is_square());
        let near = (y.saturating_sub(before)..=y)
            .flat_map(|y| (x.saturating_sub(before)..=x).map(move |x| Pos::new(x, y)));
        let distance = |&pos: &Pos| {
            let middle = self.middle(pos, size);
            (middle.x as f64 - place[0]).powi(2) + (middle.y as f64 - place[1]).powi(2)
        };
        near.filter(|&pos| size.contains(pos)).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The pixels across and down that a step in those units takes.
    pub(crate) fn on_screen(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [width, height] = [self.cell.width as f64, self.cell.height as f64];
        match self.orientation {
            Orientation::Isometric => [(x - y) * width / height / 2.0, (x + y) / 2.0],
            _ => {
                [x + y * f64::from(self.skew[0]) / height, y + x * f64::from(self.skew[1]) / width]
            }
        }
    }

    /// The step in those units that takes so many pixels across and down.
    pub(crate) fn off_screen(self, [right, down]: [f64; 2]) -> [f64; 2] {
        let across = right * self.cell.height as f64 / self.cell.width as f64;
        if self.orientation == Orientation::Isometric {
            [down + across, down - across]
        } else {
            [right, down]
        }
    }

    /// The cells of a map of `size`, each after those that it may cover.
    pub(crate) fn drawing_order(self, size: Size) -> Vec<Pos> {
        let mut cells: Vec<Pos> = size.positions().collect();
        cells.sort_by_key(|&pos| {
            let corner =
                if self.orientation == Orientation::Oblique { pos } else { self.corner(pos, size) };
            [(corner.y, self.is_reversed[1]), (corner.x, self.is_reversed[0])]
                .map(|(place, is_reversed)| if is_reversed { !place } else { place })
        });
        cells
    }
}
