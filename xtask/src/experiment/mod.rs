//! Runs variants x runs of a recipe, and reports on them.
//!
//! Invariant: a run depends only on its variant's recipe, its input files and its seed, and the
//! report only on the saved runs. So threads, shards and interruptions cannot change a result.

mod config;
mod jobs;
mod report;
mod results;
mod schedule;
mod store;

use std::{num::NonZeroUsize, path::PathBuf};

use anyhow::Result;
use wavesmith::{Files, Output, Outputs};

use config::Experiment;
use results::Results;
use store::Store;
use wavesmith::Shard;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The experiment's TOML file
    config: PathBuf,
    /// Where runs and the report go [default: results/, then the name of the config]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Override a key, such as runs=2 or search.epochs=500; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_override)]
    set: Vec<(String, String)>,
    /// How many runs at once [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Do only share K of N; K counts from 1 or from 0
    #[arg(long, value_name = "K/N", default_value = "1/1")]
    shard: Shard,
    /// Redo runs that are already saved, as after a change to the code
    #[arg(long)]
    fresh: bool,
}

fn parse_override(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write KEY=VALUE")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let experiment = Experiment::read(&arguments.config, &arguments.set)?;
    let out =
        arguments.out.clone().unwrap_or_else(|| PathBuf::from("results").join(&experiment.name));
    let inputs = Files::on_disk();
    inputs.refer(&arguments.config);
    Outputs::new(&inputs).check(&Output::named(out.join("config.toml")), None)?;
    let store = Store::new(&out);
    schedule::run_missing(&experiment, &store, arguments)?;
    match Results::load(&experiment, &store)? {
        Ok(results) => {
            print!("{}", report::write(&results, &out)?);
            println!("\nReport: {}", out.join("report.html").display());
        }
        Err(missing) => println!(
            "{missing} runs of other shards are still to come; the last shard writes the report."
        ),
    }
    Ok(())
}
