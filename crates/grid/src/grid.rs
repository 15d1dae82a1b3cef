use std::{
    fmt::{self, Write},
    ops::{Index, IndexMut},
};

use crate::{Pos, Size, Transform};

/// A rectangle of values, stored row by row from the top.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Grid<T> {
    size: Size,
    cells: Vec<T>,
}

impl<T> Grid<T> {
    /// A grid with `value` in every cell.
    pub fn filled(size: Size, value: T) -> Self
    where
        T: Clone,
    {
        Self { size, cells: vec![value; size.area()] }
    }

    /// A grid whose cells are made by `make`, row by row.
    pub fn from_fn(size: Size, make: impl FnMut(Pos) -> T) -> Self {
        let mut cells = Vec::with_capacity(size.area());
        cells.extend(size.positions().map(make));
        Self { size, cells }
    }

    /// A grid of `cells` in row order, or `None` if their number does not fit `size`.
    pub fn from_vec(size: Size, cells: Vec<T>) -> Option<Self> {
        (cells.len() == size.area()).then_some(Self { size, cells })
    }

    /// A grid of these `rows`, from the top, if they are all as long.
    ///
    /// ```
    /// let grid = wavesmith_grid::Grid::from_rows("#.#\n...".lines().map(str::chars)).unwrap();
    /// assert_eq!(grid.to_string(), "#.#\n...\n");
    /// ```
    pub fn from_rows(rows: impl IntoIterator<Item: IntoIterator<Item = T>>) -> Option<Self> {
        let mut grid = Self { size: Size::default(), cells: Vec::new() };
        for row in rows {
            let before = grid.cells.len();
            grid.cells.extend(row);
            let width = grid.cells.len() - before;
            if grid.size.height > 0 && width != grid.size.width {
                return None;
            }
            grid.size = Size::new(width, grid.size.height + 1);
        }
        Some(grid)
    }

    /// The part of `size` whose top left is at `corner`, if all of that is within the grid.
    pub fn cropped(&self, corner: Pos, size: Size) -> Option<Self>
    where
        T: Clone,
    {
        let fits = corner.x.saturating_add(size.width) <= self.size.width
            && corner.y.saturating_add(size.height) <= self.size.height;
        fits.then(|| {
            let mut cells = Vec::with_capacity(size.area());
            for y in corner.y..corner.y + size.height {
                cells
                    .extend_from_slice(&self.cells[y * self.size.width + corner.x..][..size.width]);
            }
            Self { size, cells }
        })
    }

    /// Its width and height.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The cell at `pos`, if that is inside.
    pub fn get(&self, pos: Pos) -> Option<&T> {
        self.size.contains(pos).then(|| &self.cells[self.size.index(pos)])
    }

    /// All cells, row by row.
    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    /// All cells, row by row, to change.
    pub fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        self.cells.chunks(self.size.width.max(1))
    }

    /// Every cell with its place, row by row.
    pub fn iter(&self) -> impl Iterator<Item = (Pos, &T)> {
        self.size.positions().zip(&self.cells)
    }

    /// A grid of the same size with `convert` applied to each cell.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Grid<U> {
        Grid { size: self.size, cells: self.cells.iter().map(convert).collect() }
    }

    /// A turned or mirrored copy. The values move, and stay as they are.
    pub fn transformed(&self, transform: Transform) -> Self
    where
        T: Clone,
    {
        if transform == Transform::IDENTITY {
            return self.clone();
        }
        let size = transform.size(self.size);
        let back = transform.inverse();
        Self::from_fn(size, |pos| self[back.pos(pos, size)].clone())
    }

    #[inline]
    #[track_caller]
    fn checked_index(&self, pos: Pos) -> usize {
        assert!(self.size.contains(pos), "{pos} is outside a {} grid", self.size);
        self.size.index(pos)
    }
}

/// A line for each row.
impl fmt::Display for Grid<char> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows().flat_map(|row| row.iter().chain(&['\n'])).try_for_each(|&c| f.write_char(c))
    }
}

impl<T> Index<Pos> for Grid<T> {
    type Output = T;

    #[track_caller]
    fn index(&self, pos: Pos) -> &T {
        &self.cells[self.checked_index(pos)]
    }
}

impl<T> IndexMut<Pos> for Grid<T> {
    #[track_caller]
    fn index_mut(&mut self, pos: Pos) -> &mut T {
        let index = self.checked_index(pos);
        &mut self.cells[index]
    }
}
