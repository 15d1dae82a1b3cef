//! Refuses a level that there is no memory for, since running out of it later would abort the program.

use wavesmith_formats::InputError;
use wavesmith_level::Geometry;

use crate::{Recipe, Rules};

/// As measured for one level, from reading to writing: for each cell, and for each 64 states of a cell.
const BYTES_A_CELL: usize = 104;
const BYTES_A_WORD: usize = 40;
/// Less than this is taken to be there.
const MODEST: usize = 1 << 28;

pub(super) fn check(recipe: &Recipe, rules: &Rules, geometry: &Geometry) -> Result<(), InputError> {
    let words = rules.model().rules().states().div_ceil(64);
    let bytes = geometry.storage().area().saturating_mul(BYTES_A_CELL + BYTES_A_WORD * words);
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
