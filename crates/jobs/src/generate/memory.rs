//! How much memory a recipe's level needs, which is checked before any of it is taken.

use wavesmith_formats::InputError;
use wavesmith_grid::Size;
use wavesmith_level::{Geometry, Shape, memory};

use super::plan::overscan;
use crate::{Recipe, Rules};

/// For a level that is made in blocks: with nothing else asked of it, and with patterns or limits on its cells.
const BYTES_A_PLAIN_CELL: usize = 32;
const BYTES_A_LIMITED_CELL: usize = 72;
/// With a tile or two from auto-layers in each cell.
const BYTES_AN_LDTK_CELL: usize = 400;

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
        Shape::Node => memory::of_solved_cell(rules.model()),
        _ => BYTES_A_LIMITED_CELL,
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
    let cells = Size::new(solved(width, wrap.x), solved(height, wrap.y)).area();
    let Err(lack) = memory::check(cells, bytes_a_cell) else { return Ok(()) };
    let with_overscan =
        if overscan > 0 { format!(", with an overscan of {overscan},") } else { String::new() };
    Err(recipe.error(&recipe.keys.level.size, format!("{geometry}{with_overscan} {lack}")))
}

/// Whether an LDtk level of so many `cells` can be put together. The error is the cause to give.
pub(super) fn check_ldtk(cells: usize) -> Result<(), String> {
    memory::check(cells, BYTES_AN_LDTK_CELL).map_err(|lack| format!("writing it {lack}"))
}
