//! A level through each binding, beside one in Rust and one from the npm package `wavefunctioncollapse`.
//!
//! `.ci/bindings` must have run, since it installs the packages. Each worker makes a batch of levels for each line
//! that it reads, so the cost of the pipe counts against the binding.

use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Command, Stdio},
    time::Duration,
};

use wavesmith::prelude::*;
use wavesmith_benches::race;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const SETTINGS: &str = r#"{ "size": 48, "symmetry": 8, "wrap_input": true }"#;
const BATCH: u64 = 10;

fn worker(program: &str, arguments: &[&str]) -> impl FnMut(u64) -> bool + use<> {
    let mut command = Command::new(program);
    command.current_dir(Path::new(ROOT).join("target/installed")).args(arguments);
    command.args([&format!("{ROOT}/samples/dungeon.txt"), SETTINGS]);
    #[expect(clippy::zombie_processes, reason = "it ends with its input")]
    let child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("`.ci/bindings` has run");
    let (mut input, output) = child.stdin.zip(child.stdout).expect("both are piped");
    let mut answers = BufReader::new(output).lines();
    let mut batch = move |number: u64| {
        input
            .write_all(format!("{} {BATCH}\n", number * BATCH).as_bytes())
            .expect("the worker is running");
        answers.next().is_some()
    };
    // Starting, learning and compiling do not count.
    (0..3).for_each(|number| assert!(batch(number)));
    batch
}

fn main() -> Result<(), wavesmith::Error> {
    let sample = [Path::new(ROOT).join("samples/dungeon.txt")];
    let job = GenerateJob::new(&Recipe::with_settings(&Files::on_disk(), &sample, SETTINGS)?)?;
    let mut generator = job.generator();
    let mut rust = |number: u64| {
        (number * BATCH..).take(BATCH as usize).all(|seed| generator.generate(seed).is_ok())
    };
    let seconds = race(
        Duration::from_secs(5),
        [
            &mut rust,
            &mut worker(&format!("{ROOT}/target/python/bin/python"), &["worker.py"]),
            &mut worker(&format!("{ROOT}/target/installed/worker"), &[]),
            &mut worker("node", &["worker.mjs", "wavesmith"]),
            &mut worker("node", &["worker.mjs", "wavefunctioncollapse"]),
        ],
    );
    println!("| through | ms a level | times Rust |\n|---|--:|--:|");
    for (name, each) in
        ["Rust", "Python", "C", "WebAssembly in Node", "`wavefunctioncollapse` in Node"]
            .iter()
            .zip(seconds)
    {
        println!("| {name} | {:.3} | {:.2} |", each * 1e3 / BATCH as f64, each / seconds[0]);
    }
    Ok(())
}
