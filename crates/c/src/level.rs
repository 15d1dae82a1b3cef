//! A finished level.

use std::{ffi::c_char, sync::Arc};

use toolkit::{GenerateJob, Generated};

use crate::border::*;

/// A level that satisfies every rule and constraint.
pub struct WavesmithLevel {
    pub(crate) job: Arc<GenerateJob>,
    pub(crate) made: Generated,
}

/// How many cells a level has each way.
#[repr(C)]
#[derive(Default)]
pub struct WavesmithSize {
    /// For a graph, its nodes.
    pub width: u32,
    /// The rows of one floor.
    pub height: u32,
    /// It is 1 unless the level is of cubes.
    pub depth: u32,
}

/// Something that stands on a tile.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct WavesmithItem {
    /// The number of its name.
    pub number: u32,
    /// Its column.
    pub x: u32,
    /// Its row.
    pub y: u32,
    /// Its floor.
    pub z: u32,
}

/// Its size, which is all 0 for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_level_size(level: Option<&WavesmithLevel>) -> WavesmithSize {
    level.map_or_else(WavesmithSize::default, |level| {
        let geometry = level.job.geometry();
        WavesmithSize {
            width: geometry.size().width as u32,
            height: geometry.size().height as u32,
            depth: geometry.depth() as u32,
        }
    })
}

/// Copies the number of each cell's tile, in rows from the top, and in floors from the bottom.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_level_tiles(
    level: Option<&WavesmithLevel>,
    buffer: *mut u32,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    guarded(|| unsafe { fill(given(level, "level")?.made.level.cells(), buffer, capacity, needed) })
}

/// Copies its items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_level_items(
    level: Option<&WavesmithLevel>,
    buffer: *mut WavesmithItem,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    guarded(|| {
        let WavesmithLevel { job, made } = given(level, "level")?;
        let item = |&(pos, number): &(_, u32)| {
            let [x, y, z] =
                job.geometry().coordinates(made.level.size().index(pos)).map(|place| place as u32);
            WavesmithItem { number, x, y, z }
        };
        // SAFETY: The caller keeps the library's contract.
        unsafe {
            fill(
                &made.items.iter().map(item).collect::<Vec<WavesmithItem>>(),
                buffer,
                capacity,
                needed,
            )
        }
    })
}

/// Copies what makes it less than was hoped for, with one warning on each line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_level_warnings(
    level: Option<&WavesmithLevel>,
    buffer: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    guarded(|| unsafe {
        fill_text(&given(level, "level")?.made.warnings.join("\n"), buffer, capacity, needed)
    })
}

/// Copies the bytes that the file at `path` would have, in the format that its extension names. No zero is added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_level_encode(
    level: Option<&WavesmithLevel>,
    path: *const c_char,
    buffer: *mut u8,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    guarded(|| unsafe {
        let WavesmithLevel { job, made } = given(level, "level")?;
        let (_, bytes) = job.encode(made, text(path, "path")?.as_ref())?.pop().unwrap_or_default();
        fill(&bytes, buffer, capacity, needed)
    })
}

/// Writes that file, with any sheet or level file that it refers to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_level_save(
    level: Option<&WavesmithLevel>,
    path: *const c_char,
) -> WavesmithStatus {
    guarded(|| {
        let WavesmithLevel { job, made } = given(level, "level")?;
        // SAFETY: The caller keeps the library's contract.
        Ok(job.save(made, unsafe { text(path, "path") }?.as_ref())?)
    })
}

/// Frees a level, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_level_free(level: Option<Box<WavesmithLevel>>) {
    drop(level);
}
