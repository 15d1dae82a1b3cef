//! What users wait for, beside the last release: whole commands with default settings, on one thread.

use std::{fs, path::Path};

use wavesmith::Document;
use wavesmith_benches::{corpus_file, job, project_file};

use crate::{
    geometric_mean, median,
    process::{Cost, RELEASED, TODAY, generate},
};

const GAMES: [&str; 3] = ["games/tuxemon/maps", "games/quilly/map", "games/mana-world/maps"];
const SEEDS: u64 = 3;
/// The release is stopped here, and its time is then the least that it would have taken.
const TIME_OUT: u32 = 90;

/// Prints the means of so many `seeds`, which the two binaries take in turn, and returns those of the release and of today.
fn compare(name: &str, input: &Path, flags: &str, seeds: u64) -> [f64; 2] {
    let run = |seed: u64| {
        [RELEASED, TODAY].map(|binary| {
            let flags = format!("{flags} --seed {seed} --threads 1 --timeout {TIME_OUT}");
            generate(binary, tempfile::tempdir().unwrap().path(), input, &flags)
        })
    };
    let runs: Vec<[Cost; 2]> = (1..=seeds).map(run).collect();
    assert!(runs.iter().all(|[_, today]| today.has_succeeded), "{name} failed");
    let [before, now] =
        [0, 1].map(|side| runs.iter().map(|run| run[side].seconds).sum::<f64>() / seeds as f64);
    let memory = [0, 1].map(|side| runs.iter().map(|run| run[side].megabytes).fold(0.0, f64::max));
    let over = if runs.iter().all(|[released, _]| released.has_succeeded) { "" } else { "over " };
    println!(
        "| {name} | {now:.2} | {over}{before:.2} | {over}{:.1} | {:.0}, {:.0} |",
        before / now,
        memory[1],
        memory[0]
    );
    [before, now]
}

fn print_heading(what: &str) {
    println!(
        "| {what} | seconds | the last release | ratio | MB: now, then |\n|---|--:|--:|--:|--:|"
    );
}

pub(crate) fn maps() {
    print_heading("map");
    let mut times = Vec::new();
    for folder in GAMES {
        let mut maps: Vec<_> =
            fs::read_dir(corpus_file(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
        maps.retain(|map| map.extension().is_some_and(|extension| extension == "tmx"));
        maps.sort();
        for map in maps {
            let own =
                job(&Document::from_text("map", ""), &[("rules.from", &map.to_string_lossy())]);
            let size = own.rules().samples()[0].size();
            let name = format!("{}, {size}", map.file_stem().unwrap().display());
            times.push(compare(&name, &map, &format!("--size {size} -o level.tmx"), SEEDS));
        }
    }
    let [before, now] = [0, 1].map(|side| times.iter().map(|time| time[side]).sum::<f64>());
    println!("| **all** | {now:.2} | {before:.2} | **{:.1}** | |", before / now);
    println!(
        "\nThe geometric mean of the ratios is {:.1}.",
        geometric_mean(times.iter().map(|[before, now]| before / now))
    );
}

pub(crate) fn routes() {
    print_heading("level");
    let locks = project_file("crates/recipes/templates/locks/recipe.toml");
    compare("two locks, 56x40", &locks, "-o level.txt", 10);
    compare("two locks, 400x400", &locks, "--size 400 -o level.txt", 1);
    let folder = tempfile::tempdir().unwrap();
    fs::copy(locks.with_file_name("dungeon.txt"), folder.path().join("dungeon.txt")).unwrap();
    let dungeon = "rules = { from = 'dungeon.txt', symmetry = 8, edges = true }\nlevel.walkable = '.'\nsearch.resemble = 1";
    for (name, more, size) in [
        ("`connected`", "", 200),
        (
            "that and `path`",
            "{ kind = 'path', between = [[4, 4], [123, 4]], length = { min = 300 } }",
            128,
        ),
        ("that and `no_loops`", "{ kind = 'no_loops' }", 128),
        ("that and `loops_only`", "{ kind = 'loops_only' }", 128),
    ] {
        let recipe = folder.path().join("recipe.toml");
        fs::write(&recipe, format!("{dungeon}\nconstraint = [{{ kind = 'connected' }}, {more}]"))
            .unwrap();
        compare(
            &format!("{name}, {size}x{size}"),
            &recipe,
            &format!("--size {size} -o level.txt"),
            1,
        );
    }
    let seconds = |seed: u64| {
        let cost = generate(
            TODAY,
            folder.path(),
            &locks,
            &format!("--seed {seed} --threads 1 -o level.txt"),
        );
        assert!(cost.has_succeeded, "seed {seed} failed");
        cost.seconds
    };
    let times: Vec<f64> = (1..=100).map(seconds).collect();
    let slowest = times.iter().copied().fold(0.0, f64::max);
    println!(
        "\nOf 100 seeds with two locks at 56x40, the slowest takes {:.1} times the median.",
        slowest / median(times)
    );
}
