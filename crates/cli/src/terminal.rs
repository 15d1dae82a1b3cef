//! Results go to standard output, and all else to standard error.

use std::{
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind, Write},
    path::PathBuf,
};

use indicatif::{ProgressBar, ProgressStyle};
use wavesmith_jobs::{Error, Recipe, Rules};
use wavesmith_solver::Stats;
use wavesmith_tuning::Tuning;

const MAX_WARNINGS: usize = 8;

/// A reader that has gone away, as `head` does, is no failure.
pub(crate) fn print(text: &str) -> Result<(), Error> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Names the files that were written. They are the result, unless the command `has_result` of another kind to print.
pub(crate) fn list(files: &[PathBuf], has_result: bool) -> Result<(), Error> {
    for file in files {
        match has_result {
            true => note(&format!("wrote {}", file.display())),
            false => print(&format!("{}\n", file.display()))?,
        }
    }
    Ok(())
}

pub(crate) fn note(line: &str) {
    // There is nowhere left to report a failure to report.
    let _ = writeln!(io::stderr(), "{line}");
}

/// What there is to say of `rules` before any work.
pub(crate) fn introduce(rules: &Rules) {
    rules.notes().iter().for_each(|line| note(&format!("note: {line}")));
    warn(rules.warnings());
}

pub(crate) fn warn(warnings: &[String]) {
    warnings.iter().take(MAX_WARNINGS).for_each(|warning| note(&format!("warning: {warning}")));
    if warnings.len() > MAX_WARNINGS {
        note(&format!(
            "warning: and {} more, which `wavesmith rules` lists",
            warnings.len() - MAX_WARNINGS
        ));
    }
}

/// The `work` of the levels' first solves, and how often each heuristic has acted.
pub(crate) fn stats(work: Stats, tuning: &Tuning) {
    let Stats { observations, contradictions, repairs, reopened, restarts, .. } = work;
    note(&format!(
        "{observations} observations, {contradictions} contradictions, {repairs} repairs of {reopened} cells, {restarts} restarts"
    ));
    tuning.counts().iter().for_each(|(heuristic, count)| note(&format!("{count:>9} {heuristic}")));
}

/// Shown only on a terminal, and only for more than one step.
pub(crate) fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left {msg}")
        .expect("the template is valid");
    if steps > 1 { ProgressBar::new(steps).with_style(style) } else { ProgressBar::hidden() }
}

/// `seed`, or else a random one, which is announced so that the result can be made again.
pub(crate) fn seed_or_random(seed: Option<u64>) -> u64 {
    seed.unwrap_or_else(|| {
        let seed = RandomState::new().hash_one(0) % 1_000_000;
        note(&format!("seed {seed}"));
        seed
    })
}

/// Reports all `failures` but the last, which is the result.
pub(crate) fn last_of(mut failures: Vec<Error>) -> Result<(), Error> {
    let last = failures.pop();
    failures.iter().for_each(|error| note(&format!("error: {error}")));
    last.map_or(Ok(()), Err)
}

pub(crate) fn threads(recipe: &Recipe) -> usize {
    recipe.threads().unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

pub(crate) fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool, Error> {
    Ok(rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0).min(1024))
        .build()
        .map_err(io::Error::other)?)
}
