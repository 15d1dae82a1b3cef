//! Checks that programs written against each release still work.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use toml::{Table, Value};

use crate::{
    command::{entries, project, succeed},
    releases::{self, RELEASES},
};

/// What the examples use besides our crates.
const OTHER_CRATES: [&str; 4] = ["petgraph", "rand", "rand_pcg", "spade"];
/// Their examples are not in Rust.
const BINDINGS: [&str; 3] = ["c", "python", "wasm"];
/// The examples that need arguments.
const ARGUMENTS: [(&str, &[&str]); 1] = [("draw_level", &["samples/dungeon.txt", "level.png"])];

pub(crate) fn run() -> Result<()> {
    let project = project()?;
    let mut build = Command::new(env!("CARGO"));
    build.current_dir(project).args(["build", "--release", "--bin", "wavesmith", "--target-dir"]);
    succeed(build.arg(project.join("target")))?;
    for release in RELEASES {
        let scratch = releases::check_out(release)?;
        let old = scratch.path();
        let commands = run_commands(&project.join("target/release/wavesmith"), old)?;
        run_examples(project, old)?;
        println!(
            "The {commands} commands in the manual of {release}, and its examples, run today."
        );
    }
    Ok(())
}

/// Runs each page's commands in a folder with the release's samples, and returns how many there are.
fn run_commands(binary: &Path, old: &Path) -> Result<usize> {
    let mut pages = entries(&old.join("docs"))?;
    pages.retain(|page| page.is_file());
    let mut commands = 0;
    for page in pages.into_iter().chain([old.join("README.md")]) {
        let folder = tempfile::tempdir()?;
        let mut export = Command::new("git");
        export.current_dir(old).arg("--work-tree").arg(folder.path());
        succeed(export.args(["checkout", "--quiet", "HEAD", "--", "samples", "configs"]))?;
        let text = fs::read_to_string(&page)?;
        let blocks = text.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
        for line in blocks.flat_map(str::lines).filter_map(|line| line.strip_prefix("wavesmith ")) {
            let words =
                shlex::split(line).with_context(|| format!("`{line}` has an open quote"))?;
            let mut command = Command::new(binary);
            succeed(command.current_dir(folder.path()).args(words).stdout(Stdio::null()))?;
            commands += 1;
        }
    }
    ensure!(commands > 0, "no command was found in the manual");
    Ok(commands)
}

/// Makes one package of the release's examples, which depends on today's crates.
fn run_examples(project: &Path, old: &Path) -> Result<()> {
    let workspace: Table = fs::read_to_string(old.join("Cargo.toml"))?.parse()?;
    let mut dependencies = Table::new();
    let theirs =
        workspace["workspace"]["dependencies"].as_table().context("it has dependencies")?;
    dependencies.extend(
        theirs.clone().into_iter().filter(|(name, _)| OTHER_CRATES.contains(&name.as_str())),
    );
    let mut examples = Vec::new();
    let mut folders = entries(&old.join("crates"))?;
    folders.retain(|folder| !BINDINGS.iter().any(|binding| folder.ends_with(binding)));
    for folder in folders {
        let today = project.join(folder.strip_prefix(old)?).to_string_lossy().into_owned();
        dependencies.insert(package_name(&folder)?, toml::toml!(path = today).into());
        if folder.join("examples").is_dir() {
            examples.extend(
                entries(&folder.join("examples"))?.into_iter().filter(|file| file.is_file()),
            );
        }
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
