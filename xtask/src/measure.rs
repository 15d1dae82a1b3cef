//! Measures the figures of the manual's page on performance, in one sitting.

use std::{fs, path::PathBuf, process::Command};

use anyhow::{Context, Result};

use crate::{
    command::{binary_in, build, project, succeed},
    releases::{self, RELEASES},
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder of other people's files
    #[arg(long)]
    corpus: PathBuf,
    /// The ones to print: maps, routes, worlds, large, peers, evaluation or rework [default: all]
    tables: Vec<String>,
}

pub(crate) fn run(Arguments { corpus, tables }: &Arguments) -> Result<()> {
    let corpus =
        fs::canonicalize(corpus).with_context(|| format!("cannot read {}", corpus.display()))?;
    let project = project()?;
    let release = RELEASES[RELEASES.len() - 1];
    let target = project.join("target/releases").join(release);
    if !binary_in(&target).is_file() {
        build(releases::check_out(release)?.path(), &target)?;
    }
    build(project, &project.join("target"))?;
    let mut bench = Command::new(env!("CARGO"));
    bench.current_dir(project).args([
        "bench",
        "--package",
        "wavesmith-benches",
        "--bench",
        "manual",
        "--",
    ]);
    bench
        .env("WAVESMITH", binary_in(&project.join("target")))
        .env("WAVESMITH_RELEASED", binary_in(&target));
    succeed(bench.env("WAVESMITH_CORPUS", corpus).args(tables))
}
