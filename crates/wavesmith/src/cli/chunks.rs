//! `wavesmith generate --chunk`: a large part of an endless world, as many files.

use std::path::PathBuf;

use rayon::prelude::*;
use wavesmith::{Document, Error, GenerateJob, InputError, Recipe, Shard};
use wavesmith_grid::Size;

use crate::terminal;

/// Chunks are made down strips of about so many cells, so that what each needs of its neighbours is still cached.
const STRIP: usize = 1024;

pub(crate) fn write(mut document: Document, chunk: Size, shard: Shard) -> Result<(), Error> {
    let recipe = Recipe::from_document(document.clone())?;
    let needs = |what: &str| InputError::new("--chunk", format!("it needs {what}"));
    let at = recipe.at().ok_or_else(|| needs("--at"))?;
    let (area, depth) = recipe.size().ok_or_else(|| needs("the --size of the whole area"))?;
    let seed = recipe
        .seed()
        .ok_or_else(|| needs("a --seed, so that chunks made at any time are of one world"))?;
    let name = recipe.output().map(|path| path.to_string_lossy().into_owned()).unwrap_or_default();
    let chunks = Size::new(
        area.width.div_ceil(chunk.width.max(1)),
        area.height.div_ceil(chunk.height.max(1)),
    );
    if !(name.contains("{x}") && (name.contains("{y}") || chunks.height == 1)) {
        return Err(
            needs("an output with {x} and {y} in its name, for each chunk's top left").into()
        );
    }
    document.set(
        "level.size",
        &depth.map_or(chunk.to_string(), |depth| format!("{chunk}x{depth}")),
        "--chunk",
    );
    let job = GenerateJob::new(&Recipe::from_document(document)?)?;
    terminal::warn(job.rules().warnings());

    let across = (STRIP / chunk.width).max(1);
    let place = |number: usize| -> Result<([i64; 2], PathBuf), InputError> {
        let first = number / (across * chunks.height) * across;
        let within = Size::new(across.min(chunks.width - first), chunks.height)
            .pos(number - first * chunks.height);
        let [x, y] = [(at[0], (first + within.x) * chunk.width), (at[1], within.y * chunk.height)]
            .map(|(start, offset)| start.checked_add(offset as i64));
        let (x, y) = x.zip(y).ok_or_else(|| {
            InputError::new("--at", "the area reaches past the last place that 64 bits can name")
        })?;
        Ok((
            [x, y],
            name.replace("{x}", &x.to_string())
                .replace("{y}", &y.to_string())
                .replace("{seed}", &seed.to_string())
                .into(),
        ))
    };
    job.check_output(&place(0)?.1)?;
    let own = shard.stretch(chunks.area());
    let world = job.world(seed)?;
    let bar = terminal::progress_bar(own.len() as u64);
    let pool = terminal::thread_pool(Some(terminal::threads(&recipe)))?;
    let each = own.len().div_ceil(pool.current_num_threads()).max(1);
    let write_run = |first: usize| -> Result<(), Error> {
        let mut world = world.clone();
        for number in first..own.end.min(first + each) {
            let (at, path) = place(number)?;
            // A file appears whole or not at all, so one that exists is done.
            if !path.exists() {
                job.save(&world.window(at)?, &path)?;
                bar.suspend(|| terminal::print(&format!("{}\n", path.display())))?;
            }
            bar.inc(1);
        }
        Ok(())
    };
    let written =
        pool.install(|| own.clone().into_par_iter().step_by(each).try_for_each(write_run));
    bar.finish_and_clear();
    written
}
