//! How large the things in a file may be.

use std::path::Path;

use wavesmith_grid::Size;

use crate::InputError;

/// Of a sample.
pub const MAX_CELLS: usize = 1 << 24;
/// Of the samples together.
pub const MAX_TILES: usize = 1 << 16;
/// Of a tileset, counting each orientation.
pub const MAX_TILESET_TILES: usize = 8192;

/// Whether the file at `path` may hold a sample of this `size`.
pub fn check_size(path: &Path, size: Size) -> Result<(), InputError> {
    match size.area() {
        0 => Err(InputError::new(path, "the sample is empty")),
        1..=MAX_CELLS => Ok(()),
        _ => Err(InputError::new(
            path,
            format!("the sample has more than the limit of {MAX_CELLS} cells"),
        )),
    }
}

/// For a file with more than [`MAX_TILES`].
pub fn too_many_tiles(path: &Path) -> InputError {
    InputError::new(path, format!("it has more than the limit of {MAX_TILES} different tiles"))
}

/// The error is the cause to give.
pub fn check_weight(weight: f64) -> Result<f64, String> {
    if weight.is_finite() && weight >= 0.0 {
        Ok(weight)
    } else {
        Err(format!("a weight is a finite number, 0 or more, not {weight}"))
    }
}
