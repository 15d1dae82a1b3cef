//! How large a level in a file may be.

use std::path::Path;

use wavesmith_grid::Size;

use crate::InputError;

pub(crate) const MAX_CELLS: usize = 1 << 24;
pub(crate) const MAX_TILES: usize = 1 << 16;

pub(crate) fn check_size(path: &Path, size: Size) -> Result<(), InputError> {
    match size.area() {
        0 => Err(InputError::new(path, "the sample is empty")),
        1..=MAX_CELLS => Ok(()),
        _ => Err(InputError::new(
            path,
            format!("the sample has more than the limit of {MAX_CELLS} cells"),
        )),
    }
}

pub(crate) fn too_many_tiles(path: &Path) -> InputError {
    InputError::new(path, format!("it has more than the limit of {MAX_TILES} different tiles"))
}
