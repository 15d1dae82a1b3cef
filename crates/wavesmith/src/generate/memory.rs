//! Refuses a level that there is no memory for, since running out of it later would abort the program.

use wavesmith_formats::InputError;
use wavesmith_grid::Size;
use wavesmith_level::{Geometry, Shape};

use super::plan::overscan;
use crate::{Recipe, Rules};

/// As measured for one level, from reading to writing: for each cell, and for each 64 states of a cell.
const BYTES_A_CELL: usize = 104;
const BYTES_A_WORD: usize = 40;
/// For a level that is made in pieces: with nothing else asked of it, and with patterns or limits on its cells.
const BYTES_A_PLAIN_CELL: usize = 32;
const BYTES_A_LIMITED_CELL: usize = 72;
/// With a tile or two from auto-layers in each cell.
const BYTES_AN_LDTK_CELL: usize = 400;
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
            if recipe.keys.constraint.is_empty()
                && !recipe.keys.level.overscan.is_given()
                && rules.model().window().area() == 1 =>
        {
            BYTES_A_PLAIN_CELL
        }
        Shape::Square => BYTES_A_LIMITED_CELL,
        _ => for_whole(rules),
    }
}

pub(super) fn check(
    recipe: &Recipe,
    rules: &Rules,
    geometry: &Geometry,
    bytes_a_cell: usize,
) -> Result<(), InputError> {
    let overscan = overscan(recipe, rules, geometry);
    let (Size { width, height }, wrap) = (geometry.storage(), geometry.wrap());
    let solved =
        |length: usize, wraps: bool| length.saturating_add(if wraps { 0 } else { 2 * overscan });
    let bytes = Size::new(solved(width, wrap.x), solved(height, wrap.y))
        .area()
        .saturating_mul(bytes_a_cell);
    let Some(lack) = lack(bytes) else { return Ok(()) };
    let with_overscan =
        if overscan > 0 { format!(", with an overscan of {overscan},") } else { String::new() };
    Err(recipe.error(&recipe.keys.level.size, format!("{geometry}{with_overscan} {lack}")))
}

/// Whether an LDtk level of so many `cells` can be put together. The error is the cause to give.
pub(super) fn check_ldtk(cells: usize) -> Result<(), String> {
    lack(cells.saturating_mul(BYTES_AN_LDTK_CELL))
        .map_or(Ok(()), |lack| Err(format!("writing it {lack}")))
}

/// What to say if so many `bytes` cannot be had.
fn lack(bytes: usize) -> Option<String> {
    // Asking costs nothing, since none of it is touched.
    let is_there = bytes <= MODEST
        || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    let gigabytes = bytes as f64 / 1e9;
    (!is_there).then(|| format!("needs about {gigabytes:.1} GB of memory, which is over the limit of what this program can get"))
}
