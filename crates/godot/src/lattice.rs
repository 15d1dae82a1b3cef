//! Godot numbers hexagons and diamonds in six layouts. A level has rows and columns, with every other line offset.

use godot::classes::{
    TileSet,
    tile_set::{TileLayout, TileOffsetAxis, TileShape},
};
use serde_json::{Value, json};

/// How the cells of a `TileSet` lie in a level. Both have their origin at the same cell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lattice {
    shape: Shape,
    /// Whether it is the columns that are offset, and not the rows.
    by_columns: bool,
    has_even_lines_offset: bool,
    /// For a layout with slanting axes: what a cell's x and y add to its half cells along a line, and to its line.
    slant: Option<[[i32; 2]; 2]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Shape {
    #[default]
    Squares,
    /// With axes through their sides, so that they are squares to a level.
    Diamonds,
    StaggeredDiamonds,
    Hexagons,
}

impl Lattice {
    pub(crate) fn of(tiles: &TileSet) -> Self {
        let layout = tiles.get_tile_layout();
        let is_diamond = [TileLayout::DIAMOND_DOWN, TileLayout::DIAMOND_RIGHT].contains(&layout);
        let shape = match tiles.get_tile_shape() {
            TileShape::SQUARE => return Self::default(),
            TileShape::ISOMETRIC if is_diamond => {
                return Self { shape: Shape::Diamonds, ..Self::default() };
            }
            TileShape::ISOMETRIC => Shape::StaggeredDiamonds,
            _ => Shape::Hexagons,
        };
        let by_columns = tiles.get_tile_offset_axis() == TileOffsetAxis::VERTICAL;
        let slant = match (layout, by_columns) {
            (TileLayout::STAIRS_RIGHT, false) => Some([[2, 1], [0, 1]]),
            (TileLayout::STAIRS_DOWN, false) => Some([[1, 0], [1, 2]]),
            (TileLayout::DIAMOND_RIGHT, false) => Some([[1, 1], [-1, 1]]),
            (TileLayout::DIAMOND_DOWN, false) => Some([[1, -1], [1, 1]]),
            (TileLayout::STAIRS_RIGHT, true) => Some([[0, 1], [2, 1]]),
            (TileLayout::STAIRS_DOWN, true) => Some([[1, 2], [1, 0]]),
            (TileLayout::DIAMOND_RIGHT, true) => Some([[-1, 1], [1, 1]]),
            (TileLayout::DIAMOND_DOWN, true) => Some([[1, 1], [1, -1]]),
            _ => None,
        };
        Self {
            shape,
            by_columns,
            has_even_lines_offset: layout == TileLayout::STACKED_OFFSET,
            slant,
        }
    }

    /// The column and the row of Godot's cell.
    pub(crate) fn to_level(self, [x, y]: [i32; 2]) -> [i32; 2] {
        let Some(slant) = self.slant else { return [x, y] };
        let [halves, line] = slant.map(|[by_x, by_y]| by_x * x + by_y * y);
        self.by_rows([halves.div_euclid(2), line])
    }

    pub(crate) fn to_godot(self, place: [i32; 2]) -> [i32; 2] {
        let Some([[a, b], [c, d]]) = self.slant else { return place };
        let [along, line] = self.by_rows(place);
        let halves = 2 * along + line.rem_euclid(2);
        [d * halves - b * line, a * line - c * halves].map(|value| value / (a * d - b * c))
    }

    /// The nearest corner, at or before this one, from which the same lines are offset as from the origin.
    pub(crate) fn aligned(self, corner: [i32; 2]) -> [i32; 2] {
        let [along, line] = self.by_rows(corner);
        if self.is_square() { corner } else { self.by_rows([along, line & !1]) }
    }

    /// Whether a cell's neighbours are those of a square.
    pub(crate) fn is_square(self) -> bool {
        matches!(self.shape, Shape::Squares | Shape::Diamonds)
    }

    /// The keys that say so in a Tiled map whose cells have so many `pixels`.
    pub(crate) fn for_tiled(self, pixels: [i32; 2]) -> Value {
        json!({
            "orientation": match self.shape {
                Shape::Squares => "orthogonal",
                Shape::Diamonds => "isometric",
                Shape::StaggeredDiamonds => "staggered",
                Shape::Hexagons => "hexagonal",
            },
            "staggeraxis": if self.by_columns { "x" } else { "y" },
            "staggerindex": if self.has_even_lines_offset { "even" } else { "odd" },
            "hexsidelength": self.by_rows(pixels)[1] / 2,
            "tilewidth": pixels[0],
            "tileheight": pixels[1],
        })
    }

    fn by_rows(self, [x, y]: [i32; 2]) -> [i32; 2] {
        if self.by_columns { [y, x] } else { [x, y] }
    }
}
