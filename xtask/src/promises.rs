//! Checks that programs written against each release still work.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result};
use toml::{Table, Value};

use crate::command::{project, succeed};

/// The commit of each release.
const RELEASES: [&str; 1] = ["78cd0bd"];
/// The examples that need arguments.
const ARGUMENTS: [(&str, &[&str]); 1] = [("draw_level", &["samples/dungeon.txt", "level.png"])];

pub(crate) fn run() -> Result<()> {
    let project = project()?;
    let mut version = Command::new(env!("CARGO"));
    succeed(version.args(["semver-checks", "--version"]).stderr(Stdio::null()))
        .context("this needs `cargo install --locked cargo-semver-checks`")?;
    for release in RELEASES {
        let scratch = tempfile::tempdir()?;
        let old = scratch.path();
        succeed(
            Command::new("git").args(["clone", "--quiet", "--no-checkout"]).args([project, old]),
        )?;
        succeed(Command::new("git").current_dir(old).args(["checkout", "--quiet", release]))?;
        check_interfaces(project, old)?;
        run_examples(project, old)?;
        println!("Today's crates have all the interfaces of {release}, and run its examples.");
    }
    Ok(())
}

fn check_interfaces(project: &Path, old: &Path) -> Result<()> {
    let mut check = Command::new(env!("CARGO"));
    check
        .current_dir(project)
        .args(["semver-checks", "--release-type", "minor", "--baseline-root"])
        .arg(old);
    for folder in entries(&old.join("crates"))? {
        check.args(["--package", &package_name(&folder)?]);
    }
    succeed(&mut check)
}

/// Makes one package of the release's examples, which depends on today's crates.
fn run_examples(project: &Path, old: &Path) -> Result<()> {
    let workspace: Table = fs::read_to_string(old.join("Cargo.toml"))?.parse()?;
    let mut dependencies = Table::new();
    dependencies
        .insert("petgraph".to_owned(), workspace["workspace"]["dependencies"]["petgraph"].clone());
    let mut examples = Vec::new();
    for folder in entries(&old.join("crates"))? {
        let today = project.join(folder.strip_prefix(old)?).to_string_lossy().into_owned();
        dependencies.insert(package_name(&folder)?, toml::toml!(path = today).into());
        examples
            .extend(entries(&folder.join("examples"))?.into_iter().filter(|file| file.is_file()));
    }
    let name = |file: &Path| file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let target = |file: &PathBuf| -> Value {
        let path = file.to_string_lossy().into_owned();
        Table::from_iter([("name".to_owned(), name(file).into()), ("path".to_owned(), path.into())])
            .into()
    };
    let mut manifest = toml::toml! { package = { name = "examples", edition = "2024" } };
    manifest.insert("dependencies".to_owned(), dependencies.into());
    manifest.insert("bin".to_owned(), Value::Array(examples.iter().map(target).collect()));
    // Examples find their files from the folder of their own crate.
    let package = old.join("crates/wavesmith");
    fs::remove_file(old.join("Cargo.toml"))?;
    fs::remove_dir_all(package.join("src"))?;
    fs::write(package.join("Cargo.toml"), manifest.to_string())?;
    fs::copy(project.join("Cargo.lock"), package.join("Cargo.lock"))?;
    for example in examples.iter().map(|file| name(file)) {
        let arguments =
            ARGUMENTS.iter().find(|(name, _)| *name == example).map_or(&[][..], |found| found.1);
        let mut run = Command::new(env!("CARGO"));
        run.current_dir(old).args(["run", "--quiet", "--bin", &example]);
        run.arg("--manifest-path").arg(package.join("Cargo.toml"));
        run.arg("--target-dir").arg(project.join("target/promises"));
        succeed(run.arg("--").args(arguments).stdout(Stdio::null()))?;
    }
    Ok(())
}

fn package_name(folder: &Path) -> Result<String> {
    let manifest: Table = fs::read_to_string(folder.join("Cargo.toml"))?.parse()?;
    Ok(manifest["package"]["name"].as_str().context("a package has a name")?.to_owned())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.sort();
    Ok(paths)
}
