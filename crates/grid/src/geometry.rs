use std::{fmt, str::FromStr};

use crate::Direction;

/// A cell's place, counted from 0 at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pos {
    /// Columns from the left.
    pub x: usize,
    /// Rows from the top.
    pub y: usize,
}

impl Pos {
    /// The cell in column `x` of row `y`.
    #[inline]
    pub const fn new(x: usize, y: usize) -> Self {
        Self { x, y }
    }
}

impl fmt::Display for Pos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)
    }
}

/// Which edges of a grid join their opposite edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Wrap {
    /// The east edge joins the west edge.
    pub x: bool,
    /// The south edge joins the north edge.
    pub y: bool,
}

impl Wrap {
    /// A plain rectangle.
    pub const NONE: Self = Self { x: false, y: false };
    /// A torus.
    pub const BOTH: Self = Self { x: true, y: true };
}

impl From<bool> for Wrap {
    fn from(both: bool) -> Self {
        Self { x: both, y: both }
    }
}

/// A grid's extent in cells. It is written and parsed as `WxH`; a single number is a square.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    /// The number of columns.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
}

impl Size {
    /// `width` columns by `height` rows.
    #[inline]
    pub const fn new(width: usize, height: usize) -> Self {
        Self { width, height }
    }

    /// The number of cells, or `usize::MAX` if that would overflow.
    #[inline]
    pub const fn area(self) -> usize {
        self.width.saturating_mul(self.height)
    }

    /// Whether `pos` is one of the cells.
    #[inline]
    pub const fn contains(self, pos: Pos) -> bool {
        pos.x < self.width && pos.y < self.height
    }

    /// Whether `pos` is in the first or last row or column.
    #[inline]
    pub const fn is_edge(self, pos: Pos) -> bool {
        pos.x == 0 || pos.y == 0 || pos.x + 1 == self.width || pos.y + 1 == self.height
    }

    /// The place of `pos` in row-by-row order.
    #[inline]
    pub const fn index(self, pos: Pos) -> usize {
        pos.y * self.width + pos.x
    }

    /// The inverse of [`Size::index`].
    #[inline]
    pub const fn pos(self, index: usize) -> Pos {
        Pos::new(index % self.width, index / self.width)
    }

    /// Every cell, row by row.
    pub fn positions(self) -> impl Iterator<Item = Pos> + Clone {
        (0..self.height).flat_map(move |y| (0..self.width).map(move |x| Pos::new(x, y)))
    }

    /// The cell at `(dx, dy)` from `pos`, or `None` past an edge that does not wrap.
    #[inline]
    pub fn offset(self, pos: Pos, (dx, dy): (isize, isize), wrap: Wrap) -> Option<Pos> {
        let along = |from: usize, by: isize, length: usize, wraps: bool| {
            let to = from as isize + by;
            if (0..length as isize).contains(&to) {
                Some(to as usize)
            } else {
                (wraps && length > 0).then(|| to.rem_euclid(length as isize) as usize)
            }
        };
        let x = along(pos.x, dx, self.width, wrap.x)?;
        Some(Pos::new(x, along(pos.y, dy, self.height, wrap.y)?))
    }

    /// The neighbour of `pos`, or `None` past an edge that does not wrap.
    #[inline]
    pub fn step(self, pos: Pos, direction: Direction, wrap: Wrap) -> Option<Pos> {
        self.offset(pos, direction.offset(), wrap)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// The text is not a [`Size`] of at least one cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseSizeError {
    text: String,
    empty: bool,
}

impl fmt::Display for ParseSizeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.empty {
            write!(f, "size `{}` has no cells: width and height must be at least 1", self.text)
        } else {
            write!(f, "`{}` is not a size: write WIDTHxHEIGHT, such as 48x32", self.text)
        }
    }
}

impl std::error::Error for ParseSizeError {}

impl FromStr for Size {
    type Err = ParseSizeError;

    fn from_str(text: &str) -> Result<Self, ParseSizeError> {
        let error = |empty: bool| ParseSizeError { text: text.to_owned(), empty };
        let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
        match (width.trim().parse(), height.trim().parse()) {
            (Ok(0), Ok(_)) | (Ok(_), Ok(0)) => Err(error(true)),
            (Ok(width), Ok(height)) => Ok(Self::new(width, height)),
            _ => Err(error(false)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_parse_or_say_why_not() {
        assert_eq!("48x32".parse(), Ok(Size::new(48, 32)));
        assert_eq!("3".parse(), Ok(Size::new(3, 3)));
        assert!("0x4".parse::<Size>().unwrap_err().to_string().contains("no cells"));
        assert!("4x-1".parse::<Size>().unwrap_err().to_string().contains("not a size"));
    }

    #[test]
    fn steps_wrap_only_on_the_axis_that_wraps() {
        let size = Size::new(3, 2);
        let wrap = Wrap { x: true, y: false };
        assert_eq!(size.step(Pos::new(0, 0), Direction::West, wrap), Some(Pos::new(2, 0)));
        assert_eq!(size.step(Pos::new(0, 0), Direction::North, wrap), None);
    }
}
