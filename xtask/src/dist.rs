//! Builds the packages for other languages, and for Godot.

use std::{
    env::{self, consts},
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

use crate::command::{project, succeed};

const WASM: &str = "wasm32-unknown-unknown";
/// Where shared libraries are built. With MSVC, that for C would overwrite the binary's `wavesmith.pdb`.
const LIBRARIES: &str = if cfg!(target_env = "msvc") { "target/libraries" } else { "target" };
const LICENCES: [&str; 2] = ["LICENSE-MIT", "LICENSE-APACHE"];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Package {
    Python,
    C,
    Npm,
    Godot,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The ones to build [default: all]
    packages: Vec<Package>,
    /// Build them with little optimisation, to try them out
    #[arg(long)]
    quick: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    // Paths below are from there.
    env::set_current_dir(project()?)?;
    fs::create_dir_all("target/dist")?;
    let is_wanted =
        |package: Package| arguments.packages.is_empty() || arguments.packages.contains(&package);
    let profile = if arguments.quick { "quick" } else { "release" };
    if is_wanted(Package::Python) {
        wheel(profile)?;
    }
    // Built together, they share every crate under them.
    let libraries =
        [(Package::C, "--package=wavesmith-c"), (Package::Godot, "--package=wavesmith-godot")];
    let libraries = Vec::from_iter(
        libraries.into_iter().filter(|&(package, _)| is_wanted(package)).map(|(_, flag)| flag),
    );
    if !libraries.is_empty() {
        succeed(
            cargo("build --profile").args([profile, "--target-dir", LIBRARIES]).args(libraries),
        )?;
    }
    if is_wanted(Package::C) {
        c_library(profile)?;
    }
    if is_wanted(Package::Npm) {
        npm_package(if arguments.quick { profile } else { "web" })?;
    }
    if is_wanted(Package::Godot) {
        godot_add_on(profile)?;
    }
    println!("The packages are in target/dist.");
    Ok(())
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new("cargo");
    command.env("CARGO_TARGET_DIR", "target").args(arguments.split(' '));
    command
}

fn glue(arguments: &str) -> Result<()> {
    succeed(&mut cargo(&format!("run --profile quick --package glue -- {arguments}")))
}

fn copy_to(folder: &str, files: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    fs::create_dir_all(folder)?;
    for file in files {
        let file = file.as_ref();
        let copy = Path::new(folder).join(file.file_name().unwrap_or_default());
        fs::copy(file, copy).with_context(|| format!("cannot copy {}", file.display()))?;
    }
    Ok(())
}

fn wheel(profile: &str) -> Result<()> {
    let build =
        "build --strip --manifest-path crates/python/Cargo.toml --out target/dist --profile";
    succeed(Command::new("maturin").args(build.split(' ')).arg(profile))
        .context("the wheel needs `pip install maturin`")
}

fn c_library(profile: &str) -> Result<()> {
    let shared = shared_library("wavesmith");
    let others: &[&str] = if cfg!(target_env = "msvc") {
        &["wavesmith.lib", "wavesmith.dll.lib"]
    } else {
        &["libwavesmith.a"]
    };
    copy_to(
        "target/dist",
        others.iter().chain([&shared.as_str()]).map(|name| format!("{LIBRARIES}/{profile}/{name}")),
    )?;
    copy_to("target/dist", ["crates/c/csharp/Wavesmith.cs"].into_iter().chain(LICENCES))?;
    glue("header crates/c/src/lib.rs target/dist/wavesmith.h")
}

fn shared_library(name: &str) -> String {
    format!("{}{name}{}", consts::DLL_PREFIX, consts::DLL_SUFFIX)
}

fn files_in(folder: &str) -> Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

/// It lies in a project with the demo.
fn godot_add_on(profile: &str) -> Result<()> {
    let library = format!("{LIBRARIES}/{profile}/{}", shared_library("wavesmith_godot"));
    let own = [&library, "crates/godot/project/wavesmith.gdextension"];
    copy_to("target/dist/godot/addons/wavesmith", own.into_iter().chain(LICENCES))?;
    let art = "crates/recipes/templates/coast/coast.png".into();
    copy_to(
        "target/dist/godot/demo",
        files_in("crates/godot/project/demo")?.into_iter().chain([art]),
    )?;
    copy_to("target/dist/godot", ["crates/godot/project/project.godot"])
}

fn npm_package(profile: &str) -> Result<()> {
    // Where rustup has no such target, this names a cargo that can build for it.
    let mut build = Command::new(env::var_os("WAVESMITH_WASM_CARGO").unwrap_or("cargo".into()));
    build.args("build --package wavesmith-wasm --target-dir target --target".split(' ')).args([
        WASM,
        "--profile",
        profile,
    ]);
    succeed(&mut build)
        .with_context(|| format!("the npm package needs `rustup target add {WASM}`"))?;
    glue(&format!("script target/{WASM}/{profile}/wavesmith_wasm.wasm target/npm"))?;
    let own = files_in("crates/wasm/package")?;
    copy_to("target/npm", own.into_iter().chain(LICENCES.map(Into::into)))?;
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    succeed(Command::new(npm).current_dir("target/npm").args([
        "pack",
        "--silent",
        "--pack-destination",
        "../dist",
    ]))
}
