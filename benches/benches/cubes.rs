//! Merrell's models with default settings: how many seeds finish, how soon, and how like the sample they are.
//! An argument is the one side to run.

use std::{collections::HashSet, time::Instant};

use wavesmith::Document;
use wavesmith_benches::{corpus_file, job};
use wavesmith_grid::Grid;
use wavesmith_solver::Tile;

const SEEDS: u64 = 20;
const DEPTH: usize = 10;

/// Each axis with two tiles that follow each other along it.
fn pairs(level: &Grid<Tile>, depth: usize) -> HashSet<(usize, Tile, Tile)> {
    let cells = level.cells();
    let strides = [1, level.size().width, cells.len() / depth, cells.len()];
    let along = |axis: usize| {
        let inner = (0..cells.len())
            .filter(move |cell| cell % strides[axis + 1] + strides[axis] < strides[axis + 1]);
        inner.map(move |cell| (axis, cells[cell], cells[cell + strides[axis]]))
    };
    (0..3).flat_map(along).collect()
}

fn main() {
    let only: Option<usize> = std::env::args().find_map(|word| word.parse().ok());
    println!(
        "| model | size | seeds solved | unseen pairs | tiles used: least, mean | median, s |\n|---|--:|--:|--:|--:|--:|"
    );
    for side in [40, 200].into_iter().filter(|&side| only.is_none_or(|only| only == side)) {
        for (name, depth) in [("castle", 8), ("canyon", 8), ("escheresque", 9)] {
            let mut recipe = Document::from_text(name, "");
            recipe.set(
                "rules.from",
                &corpus_file(&format!("voxels/{name}.json")).to_string_lossy(),
                "from",
            );
            let size = format!("{side}x{side}x{DEPTH}");
            let job = job(&recipe, &[("level.size", &size)]);
            let sample = &job.rules().samples()[0];
            let known = pairs(sample, depth);
            let kinds = |level: &Grid<Tile>| level.cells().iter().collect::<HashSet<&Tile>>().len();
            let mut generator = job.generator();
            let (mut times, mut used, mut unseen) = (Vec::new(), Vec::new(), 0);
            for seed in 0..SEEDS {
                let started = Instant::now();
                let made = generator.generate(seed);
                times.push(started.elapsed().as_secs_f64());
                if let Ok(made) = made {
                    used.push(100 * kinds(&made.level) / kinds(sample));
                    unseen += pairs(&made.level, DEPTH).difference(&known).count();
                }
            }
            times.sort_by(f64::total_cmp);
            let [least, mean] = [
                used.iter().copied().min().unwrap_or(0),
                used.iter().sum::<usize>() / used.len().max(1),
            ];
            println!(
                "| {name} | {size} | {}/{SEEDS} | {unseen} | {least}%, {mean}% | {:.2} |",
                used.len(),
                times[times.len() / 2]
            );
        }
    }
}
