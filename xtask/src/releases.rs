//! The project as it was released.

use std::process::Command;

use anyhow::Result;
use tempfile::TempDir;

use crate::command::{project, succeed};

/// The commit of each, the latest last.
pub(crate) const RELEASES: [&str; 2] = ["78cd0bd", "70854c1"];

pub(crate) fn check_out(release: &str) -> Result<TempDir> {
    let folder = tempfile::tempdir()?;
    succeed(
        Command::new("git")
            .args(["clone", "--quiet", "--no-checkout"])
            .args([project()?, folder.path()]),
    )?;
    succeed(Command::new("git").current_dir(&folder).args(["checkout", "--quiet", release]))?;
    Ok(folder)
}
