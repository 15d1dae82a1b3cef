//! Rectangular grids, and the ways to move on them and turn them.
//!
//! There is one convention, and every Wavesmith crate shares it: x grows to the east (right), y to
//! the south (down), cells are stored row by row from the top, and turns are anticlockwise.
//!
//! ```
//! use wavesmith_grid::{Grid, Pos, Size, Transform};
//!
//! let grid = Grid::from_vec(Size::new(2, 1), vec!['a', 'b']).unwrap();
//! let turned = grid.transformed(Transform::turns(1));
//! assert_eq!(turned.size(), Size::new(1, 2));
//! assert_eq!(turned[Pos::new(0, 0)], 'b');
//! ```

mod direction;
mod geometry;
mod grid;
mod isometry;
mod tessellation;
mod transform;

pub use direction::Direction;
pub use geometry::{ParseSizeError, Pos, Size, Wrap};
pub use grid::Grid;
pub use isometry::Isometry;
pub use tessellation::{Shape, Stagger, Tessellation};
pub use transform::Transform;
