//! Inputs that defeat a solve from the empty level, with default settings: how many seeds finish, in what
//! time, and how long a cancellation could have to wait. Any argument is a part of the names to run.

use std::time::Instant;

use wavesmith::{Document, Generator};
use wavesmith_benches::{corpus_file, job, project_file};

const MOST_SECONDS: f64 = 10.0;
/// A case is dropped after this many failures.
const MOST_FAILURES: usize = 3;

fn hard_rulesets() -> Vec<String> {
    let files =
        std::fs::read_dir(corpus_file("hard")).unwrap().map(|file| file.unwrap().file_name());
    let mut names: Vec<String> = files
        .filter_map(|file| Some(file.to_str()?.strip_suffix("-tiles.toml")?.to_owned()))
        .collect();
    names.sort();
    names
}

/// Whether it gave a level, and the seconds between its chances to be cancelled, from its start to its end.
fn run(generator: &mut Generator, seed: u64) -> (bool, Vec<f64>) {
    let started = Instant::now();
    let mut times = vec![0.0];
    let made = generator.generate_while(seed, |_| {
        let now = started.elapsed().as_secs_f64();
        times.push(now);
        now < MOST_SECONDS
    });
    times.push(started.elapsed().as_secs_f64());
    (made.is_ok(), times.windows(2).map(|pair| pair[1] - pair[0]).collect())
}

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let rulesets = hard_rulesets().into_iter().map(|name| {
        let recipe = corpus_file(&format!("hard/{name}.toml"));
        (name, recipe, "128", 50)
    });
    let connected = [("one-island", "c.toml"), ("one-river", "big.toml")].into_iter().flat_map(
        |(name, recipe)| {
            ["48", "200"].map(|size| {
                (
                    name.to_owned(),
                    project_file(&format!("crates/wavesmith/tests/cases/{name}/{recipe}")),
                    size,
                    100,
                )
            })
        },
    );
    println!(
        "| case | size | seeds solved | median, s | slowest, s | longest wait, ms |\n|---|--:|--:|--:|--:|--:|"
    );
    for (name, recipe, size, seeds) in rulesets.chain(connected) {
        if !wanted.is_empty() && !wanted.iter().any(|word| name.contains(word)) {
            continue;
        }
        let job = job(&Document::read(&recipe).unwrap(), &[("level.size", size)]);
        let mut generator = job.generator();
        let mut times = Vec::new();
        let mut failures = 0;
        let mut wait = 0.0f64;
        for seed in 0..seeds {
            let (is_solved, waits) = run(&mut generator, seed);
            times.push(waits.iter().sum::<f64>());
            failures += usize::from(!is_solved);
            // A seed's work is the same each time, so what is long only once was the machine's doing.
            if waits.iter().any(|&long| long > wait) {
                let again = run(&mut generator, seed).1;
                wait = waits.iter().zip(again).map(|(a, b)| a.min(b)).fold(wait, f64::max);
            }
            if failures == MOST_FAILURES {
                break;
            }
        }
        times.sort_by(f64::total_cmp);
        let tried = times.len();
        let [median, slowest] = [times[tried / 2], times[tried - 1]];
        println!(
            "| {name} | {size}x{size} | {}/{tried} | {median:.2} | {slowest:.2} | {:.1} |",
            tried - failures,
            wait * 1e3
        );
    }
}
