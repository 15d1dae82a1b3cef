//! A recipe that has been read and checked.

use std::{
    ffi::c_char,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use toolkit::{Error, Files, GenerateJob, Generator, Recipe};

use crate::{WavesmithLevel, border::*};

/// A file in memory.
#[repr(C)]
pub struct WavesmithFile {
    /// The path by which other files refer to it.
    pub path: *const c_char,
    /// What it holds.
    pub bytes: *const u8,
    /// How many bytes that is.
    pub length: usize,
}

/// Rules and settings, ready to make any number of levels.
#[derive(Clone)]
pub struct WavesmithJob {
    pub(crate) job: Arc<GenerateJob>,
    /// Each thread takes one, and puts it back for the next level.
    idle: Arc<Mutex<Vec<Generator<'static>>>>,
}

impl WavesmithJob {
    pub(crate) fn generate(
        &self,
        seed: u64,
        keep_going: impl FnMut(f64) -> bool,
    ) -> Result<WavesmithLevel, Error> {
        let idle = self.idle().pop();
        let mut generator = idle.unwrap_or_else(|| self.job.shared_generator());
        let made = generator.generate_in_time_while(seed, keep_going);
        self.idle().push(generator);
        Ok(WavesmithLevel { job: self.job.clone(), made: made? })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Generator<'static>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Learns from `input`, which is a recipe or whatever `wavesmith generate` takes.
///
/// `settings` is a JSON object of recipe keys, or null. If `count` is 0, files come from the disk. Otherwise there
/// are only `files`, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_job_new(
    input: *const c_char,
    settings: *const c_char,
    files: *const WavesmithFile,
    count: usize,
    out: *mut *mut WavesmithJob,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    unsafe {
        hand_out(out, || {
            let settings = if settings.is_null() { "{}" } else { text(settings, "settings")? };
            let file = |file: &WavesmithFile| {
                Ok((text(file.path, "path")?, list(file.bytes, file.length, "bytes")?))
            };
            let files: Vec<(&str, &[u8])> =
                list(files, count, "files")?.iter().map(file).collect::<Result<_, Fault>>()?;
            let files = if files.is_empty() { Files::on_disk() } else { Files::in_memory(files) };
            let recipe = Recipe::with_settings(&files, &[text(input, "input")?.into()], settings)?;
            Ok(WavesmithJob { job: GenerateJob::new(&recipe)?.into(), idle: Arc::default() })
        })
    }
}

/// Makes the level for `seed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_job_generate(
    job: Option<&WavesmithJob>,
    seed: u64,
    out: *mut *mut WavesmithLevel,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    unsafe { hand_out(out, || Ok(given(job, "job")?.generate(seed, |_| true)?)) }
}

/// How many names of tiles and items it has, or 0 for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_job_name_count(job: Option<&WavesmithJob>) -> u32 {
    job.map_or(0, |job| job.job.rules().palette().count() as u32)
}

/// Copies the name of the tile or item with this `number`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_job_name(
    job: Option<&WavesmithJob>,
    number: u32,
    buffer: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    guarded(|| {
        let palette = given(job, "job")?.job.rules().palette();
        if number as usize >= palette.count() {
            return Err(Fault::argument(format!("there is no tile {number}")));
        }
        // SAFETY: The caller keeps the library's contract.
        unsafe { fill_text(palette.name(number), buffer, capacity, needed) }
    })
}

/// Copies what looks like a mistake in its files, with one warning on each line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_job_warnings(
    job: Option<&WavesmithJob>,
    buffer: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    guarded(|| unsafe {
        fill_text(&given(job, "job")?.job.rules().warnings().join("\n"), buffer, capacity, needed)
    })
}

/// Frees a job, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_job_free(job: Option<Box<WavesmithJob>>) {
    drop(job);
}
