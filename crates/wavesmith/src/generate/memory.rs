//! Refuses a level that there is no memory for, since running out of it later would abort the program.

use wavesmith_formats::InputError;
use wavesmith_level::{Geometry, Shape};

use crate::{Recipe, Rules};

/// As measured for one level, from reading to writing: for each cell, and for each 64 states of a cell.
const BYTES_A_CELL: usize = 104;
const BYTES_A_WORD: usize = 40;
/// For a level that is made in pieces: with nothing else asked of it, and with patterns or limits on its cells.
const BYTES_A_PLAIN_CELL: usize = 32;
const BYTES_A_LIMITED_CELL: usize = 72;
/// Less than this is taken to be there.
const MODEST: usize = 1 << 28;

/// The bytes for each cell of a level that is solved as a whole.
pub(super) fn for_whole(rules: &Rules) -> usize {
    BYTES_A_CELL + BYTES_A_WORD * rules.model().rules().states().div_ceil(64)
}

/// The bytes for each cell that it takes at least, which must be there before its constraints are laid out.
pub(super) fn for_plan(recipe: &Recipe, rules: &Rules, geometry: &Geometry) -> usize {
    match geometry.shape() {
        Shape::Square
            if recipe.keys.constraint.is_empty() && rules.model().window().area() == 1 =>
        {
            BYTES_A_PLAIN_CELL
        }
        Shape::Square => BYTES_A_LIMITED_CELL,
        _ => for_whole(rules),
    }
}

pub(super) fn check(
    recipe: &Recipe,
    geometry: &Geometry,
    bytes_a_cell: usize,
) -> Result<(), InputError> {
    let bytes = geometry.storage().area().saturating_mul(bytes_a_cell);
    // Asking costs nothing, since none of it is touched.
    if bytes <= MODEST
        || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
    {
        return Ok(());
    }
    let gigabytes = bytes as f64 / 1e9;
    let cause = format!(
        "{geometry} needs about {gigabytes:.1} GB of memory, which is over the limit of what this program can get"
    );
    Err(recipe.error(recipe.keys.level.size.as_ref(), cause))
}
