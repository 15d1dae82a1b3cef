//! `wavesmith batch`.

use std::path::PathBuf;

use rayon::prelude::*;
use wavesmith_formats::{ListedJob, encode_png, read_job_list};
use wavesmith_jobs::{Error, GenerateJob, Output, Recipe};

use crate::{
    flags::{self, valued},
    terminal,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The job list, with samples/ and tilesets/ beside it
    #[arg(value_name = "SAMPLES.XML")]
    list: PathBuf,
    /// The folder for the pictures, each named INDEX-NAME-SEED.png
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The first seed of each entry that has none [default: a random one, printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Give up on a level after this long [default: after 60 s without progress]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<String>,
    /// How many entries at once [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<std::num::NonZeroUsize>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

struct Outcome {
    name: String,
    files: Vec<PathBuf>,
    error: Option<Error>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let entries = read_job_list(&arguments.list)?;
    let seed = terminal::seed_or_random(arguments.seed);
    let bar = terminal::progress_bar(entries.len() as u64);
    let run_entry = |(index, entry): (usize, Result<ListedJob, _>)| {
        let name = entry.as_ref().map(|entry| entry.name.clone()).unwrap_or_default();
        let mut files = Vec::new();
        let error = entry
            .map_err(Error::Input)
            .and_then(|entry| make(arguments, index, entry, seed, &mut files))
            .err();
        bar.inc(1);
        Outcome { name, files, error }
    };
    let pool = terminal::thread_pool(arguments.threads.map(Into::into))?;
    let outcomes: Vec<Outcome> = pool
        .install(|| entries.into_par_iter().with_max_len(1).enumerate().map(run_entry).collect());
    bar.finish_and_clear();
    terminal::print(&if arguments.json { to_json(&outcomes) } else { to_text(&outcomes) })?;

    let total = outcomes.len();
    let failed = |(index, outcome): (usize, Outcome)| Some((index, outcome.name, outcome.error?));
    let mut failures: Vec<(usize, String, Error)> =
        outcomes.into_iter().enumerate().filter_map(failed).collect();
    if !failures.is_empty() {
        terminal::note(&format!("{} of {total} entries failed:", failures.len()));
    }
    for (index, name, error) in &failures {
        terminal::note(&format!("  {index} {name}: {error}"));
    }
    failures.reverse();
    failures.pop().map_or(Ok(()), |(_, _, first)| Err(first))
}

fn make(
    arguments: &Arguments,
    index: usize,
    mut entry: ListedJob,
    seed: u64,
    files: &mut Vec<PathBuf>,
) -> Result<(), Error> {
    flags::apply(
        &mut entry.recipe,
        [
            valued("solver.timeout", &arguments.timeout),
            valued("search.resemble", &Some(0)),
            valued("rules.picture", &Some("pixels")),
        ],
    );
    let job = GenerateJob::new(&Recipe::from_document(entry.recipe)?)?;
    let mut generator = job.generator();
    let name = entry.name.replace(['/', '\\'], "-");
    for shot in 0..entry.screenshots {
        let seed = entry.seed.unwrap_or(seed).wrapping_add(shot.into());
        let path = arguments.output.join(format!("{index}-{name}-{seed}.png"));
        job.check_output(&path, [seed])?;
        if let Some(limit) = entry.limit {
            let picture = generator.preview(seed, limit, entry.black_background)?;
            job.rules().outputs().write(vec![(Output::named(&path), encode_png(&picture))])?;
        } else {
            let made = generator.generate(seed)?;
            job.save(&made, &path)?;
            if entry.text_output {
                job.save(&made, &path.with_extension("txt"))?;
                files.push(path.with_extension("txt"));
            }
        }
        files.push(path);
    }
    Ok(())
}

fn to_text(outcomes: &[Outcome]) -> String {
    outcomes
        .iter()
        .flat_map(|outcome| &outcome.files)
        .map(|file| format!("{}\n", file.display()))
        .collect()
}

fn to_json(outcomes: &[Outcome]) -> String {
    let entry = |Outcome { name, files, error }: &Outcome| {
        let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
        serde_json::json!({ "name": name, "files": files, "error": error.as_ref().map(Error::to_string) })
    };
    format!("{:#}\n", outcomes.iter().map(entry).collect::<serde_json::Value>())
}
