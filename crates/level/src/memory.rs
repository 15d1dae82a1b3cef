//! Refuses work that there is no memory for, since running out of it later would abort the program.

use wavesmith_rules::Model;

use crate::LevelError;

/// As measured for one level, from reading to writing: for each cell, and for each 64 states of a cell.
const BYTES_A_CELL: usize = 104;
const BYTES_A_WORD: usize = 40;
/// Less than this is taken to be there.
const MODEST: usize = 1 << 28;

/// The bytes for each cell of a level of `model` that is solved as a whole.
pub fn of_solved_cell(model: &Model) -> usize {
    BYTES_A_CELL + BYTES_A_WORD * model.rules().states().div_ceil(64)
}

/// Whether so many `cells` of so many bytes each can be had.
pub fn check(cells: usize, bytes_a_cell: usize) -> Result<(), LevelError> {
    let bytes = cells.saturating_mul(bytes_a_cell);
    // Asking costs nothing, since none of it is touched.
    let is_there = bytes <= MODEST
        || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    is_there.then_some(()).ok_or(LevelError::OutOfMemory { bytes })
}
