//! Running other programs, and finding the project's files.

use std::{
    env::consts::EXE_SUFFIX,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};

pub(crate) fn project() -> Result<&'static Path> {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("xtask is in the project")
}

pub(crate) fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// Builds the binary of the project in `source`.
pub(crate) fn build(source: &Path, target: &Path) -> Result<()> {
    let mut build = Command::new(env!("CARGO"));
    build.current_dir(source).args(["build", "--release", "--bin", "wavesmith", "--target-dir"]);
    succeed(build.arg(target))
}

pub(crate) fn binary_in(target: &Path) -> PathBuf {
    target.join(format!("release/wavesmith{EXE_SUFFIX}"))
}

pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.sort();
    Ok(paths)
}
