//! Installs the binary as users would, and tries it where nothing of the project is at hand.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Result, ensure};

use crate::command::{project, succeed};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LIBRARIES: [&str; 21] = [
    "blocks",
    "cli",
    "constraints",
    "draw",
    "evolve",
    "files",
    "formats",
    "grid",
    "jobs",
    "layout",
    "ldtk",
    "level",
    "metrics",
    "recipes",
    "resemble",
    "rules",
    "sideview",
    "solver",
    "tiled",
    "tuning",
    "workbench",
];
/// Each command, and a file that it must write.
const TRIALS: [(&str, &str); 3] = [
    ("init level", "level/recipe.toml"),
    ("generate level/recipe.toml -o level.png", "level.png"),
    ("evolve --evaluations 2000 -o out", "out/level.png"),
];

pub(crate) fn run() -> Result<()> {
    let project = project()?;
    // It is outside the project, whose workspace would otherwise claim the unpacked crates.
    let scratch = tempfile::tempdir()?;
    // A target folder that was kept would pass off old builds of the same version as new.
    let (scratch, target) = (scratch.path(), scratch.path().join("target"));
    let cargo = |folder: &Path, verb: &str| {
        let mut command = Command::new(env!("CARGO"));
        command.current_dir(folder).arg(verb).arg("--target-dir").arg(&target);
        command
    };

    let mut package = cargo(project, "package");
    package.args(LIBRARIES.map(|library| format!("--package=wavesmith-{library}")));
    succeed(package.args(["--package=wavesmith", "--allow-dirty"]))?;
    let unpack = |name: &str| -> Result<PathBuf> {
        let package = target.join(format!("package/{name}-{VERSION}.crate"));
        succeed(Command::new("tar").current_dir(scratch).arg("-xzf").arg(package))?;
        Ok(scratch.join(format!("{name}-{VERSION}")))
    };
    let mut install = cargo(scratch, "install");
    install.arg("--path").arg(unpack("wavesmith")?);
    for name in LIBRARIES.map(|library| format!("wavesmith-{library}")) {
        let path = toml::Value::from(unpack(&name)?.to_string_lossy().as_ref());
        install.arg("--config").arg(format!("patch.crates-io.{name}.path={path}"));
    }
    try_installed(&mut install, &scratch.join("from-packages"))?;

    let mut install = cargo(scratch, "install");
    install.args(["--locked", "--git", &format!("file://{}", project.display()), "wavesmith"]);
    try_installed(&mut install, &scratch.join("from-git"))?;
    println!(
        "Installed from the packages and from the last commit, wavesmith runs init, generate and evolve."
    );
    Ok(())
}

fn try_installed(install: &mut Command, root: &Path) -> Result<()> {
    succeed(install.arg("--root").arg(root))?;
    let empty = root.join("empty");
    fs::create_dir(&empty)?;
    for (arguments, file) in TRIALS {
        succeed(
            Command::new(root.join("bin/wavesmith")).current_dir(&empty).args(arguments.split(' ')),
        )?;
        ensure!(empty.join(file).is_file(), "`wavesmith {arguments}` wrote no {file}");
    }
    Ok(())
}
