//! `wavesmith generate --chunk`: a large part of an endless world, as many files.

mod names;
mod record;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use wavesmith_grid::Size;
use wavesmith_jobs::{Document, Error, GenerateJob, InputError, Recipe, Shard};

use crate::{flags::RuleFlags, terminal};
use names::Names;

/// Chunks are made down strips of about so many cells, so that what each needs of its neighbours is still cached.
const STRIP: usize = 1024;

/// The chunks that cover an area.
struct Cover {
    at: [i64; 2],
    chunk: Size,
    /// How many there are each way.
    chunks: Size,
}

impl Cover {
    fn new(at: [i64; 2], area: Size, chunk: Size) -> Result<Self, InputError> {
        let chunks =
            Size::new(area.width.div_ceil(chunk.width), area.height.div_ceil(chunk.height));
        let reaches = |start: i64, length: usize| {
            i64::try_from(length).ok().and_then(|length| start.checked_add(length - 1))
        };
        match reaches(at[0], area.width).zip(reaches(at[1], area.height)) {
            Some(_) => Ok(Self { at, chunk, chunks }),
            None => Err(InputError::new(
                "--at",
                "the area reaches past the last place that 64 bits can name",
            )),
        }
    }

    fn corner(&self, column: usize, row: usize) -> [i64; 2] {
        [
            self.at[0] + (column * self.chunk.width) as i64,
            self.at[1] + (row * self.chunk.height) as i64,
        ]
    }

    /// The corner of the chunk that is made as this `number`.
    fn place(&self, number: usize) -> [i64; 2] {
        let Size { width, height } = self.chunks;
        let across = (STRIP / self.chunk.width).max(1);
        let first = number / (across * height) * across;
        let within = Size::new(across.min(width - first), height).pos(number - first * height);
        self.corner(first + within.x, within.y)
    }
}

pub(crate) fn write(
    mut document: Document,
    chunk: Size,
    shard: Shard,
    flags: &RuleFlags,
) -> Result<(), Error> {
    let recipe = Recipe::from_document(document.clone())?;
    let needs = |what: &str| InputError::new("--chunk", format!("it needs {what}"));
    let at = recipe.at().ok_or_else(|| needs("--at"))?;
    let (area, depth) = recipe.size().ok_or_else(|| needs("the --size of the whole area"))?;
    let seed = recipe
        .seed()
        .ok_or_else(|| needs("a --seed, so that chunks made at any time are of one world"))?;
    if recipe.count() > 1 {
        return Err(needs("one seed, and so no `count`").into());
    }
    if area.area() == 0 || chunk.area() == 0 {
        return Err(needs("an area and a chunk of at least one cell").into());
    }
    let cover = Cover::new(at, area, chunk)?;
    let names = Names::new(
        &recipe.output().unwrap_or_default(),
        seed,
        (cover.chunks.height == 1).then_some(at[1]),
    )
    .map_err(needs)?;
    document.set(
        "level.size",
        &depth.map_or(chunk.to_string(), |depth| format!("{chunk}x{depth}")),
        "--chunk",
    );
    let job = GenerateJob::for_chunks(&Recipe::from_document(document)?)?;
    terminal::introduce(job.rules());
    let mut world = job.world(seed)?;
    // If the second chunk each way can start where it does, so can all.
    world
        .check_window(
            cover.corner((cover.chunks.width - 1).min(1), (cover.chunks.height - 1).min(1)),
        )
        .map_err(|error| error.with_advice("Give --chunk an even number of lines"))?;
    let own = shard.stretch(cover.chunks.area());
    for path in own.clone().map(|number| names.path(cover.place(number))) {
        job.check_output(&path, [seed])?;
    }
    record::claim(&names, &job, &mut world, seed)?;
    flags.save(job.rules(), [], false)?;
    let covered = Size::new(cover.chunks.width * chunk.width, cover.chunks.height * chunk.height);
    if covered != area {
        terminal::note(&format!("note: chunks are always whole, so they cover {covered}"));
    }

    let bar = terminal::progress_bar(own.len() as u64);
    let pool = terminal::thread_pool(Some(terminal::threads(&recipe)))?;
    let each = own.len().div_ceil(pool.current_num_threads()).max(1);
    let kept = AtomicUsize::new(0);
    let write_run = |first: usize| -> Result<(), Error> {
        let mut world = world.clone();
        for at in (first..own.end.min(first + each)).map(|number| cover.place(number)) {
            let path = names.path(at);
            // A file appears whole or not at all, so one that exists is done.
            if names.exists(at) {
                kept.fetch_add(1, Relaxed);
            } else {
                let outputs = job.check_output(&path, [seed])?;
                job.save(&world.window(at)?, &path)?;
                let files: Vec<_> = outputs.iter().map(|output| output.path().to_owned()).collect();
                bar.suspend(|| terminal::list(&files, false))?;
            }
            bar.inc(1);
        }
        Ok(())
    };
    let written =
        pool.install(|| own.clone().into_par_iter().step_by(each).try_for_each(write_run));
    bar.finish_and_clear();
    if let kept @ 1.. = kept.into_inner() {
        terminal::note(&format!(
            "note: {kept} of {} chunks were there already, and are kept",
            own.len()
        ));
    }
    written
}
