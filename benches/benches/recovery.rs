//! Large and hard levels with default settings: how many seeds succeed, how fast, and how true to
//! the sample's mix of tiles.

use std::time::Instant;

use wavesmith::{Document, GenerateJob};
use wavesmith_benches::{job, listed};
use wavesmith_grid::{Grid, Size};
use wavesmith_metrics::Frequencies;

const TILE: Size = Size::new(1, 1);

/// The levels of the first `seeds` that succeed, and the seconds that all took.
fn levels(job: &GenerateJob, seeds: u64) -> (Vec<Grid<u32>>, f64) {
    let mut generator = job.generator();
    let started = Instant::now();
    let levels = (0..seeds)
        .filter_map(|seed| generator.generate(seed).ok())
        .map(|made| made.level)
        .collect();
    (levels, started.elapsed().as_secs_f64())
}

/// From the sample's tiles or, for a tileset, from its weights.
fn divergence(job: &GenerateJob, levels: &[Grid<u32>]) -> f64 {
    let reference = match job.rules().samples() {
        [] => Frequencies::of_tiles((0..).zip(job.solver().rules().weights().iter().copied())),
        samples => Frequencies::of_patterns(samples, TILE),
    };
    Frequencies::of_patterns(levels, TILE).divergence_from(&reference)
}

fn row(name: &str, recipe: &Document, size: usize, seeds: u64, plain_size: usize) {
    let large = job(recipe, &[("level.size", &size.to_string()), ("solver.order", "auto")]);
    let plain = job(
        recipe,
        &[
            ("level.size", &plain_size.to_string()),
            ("solver.order", "entropy"),
            ("solver.recovery", "plain"),
        ],
    );
    let (made, seconds) = levels(&large, seeds);
    let (plainly_made, _) = levels(&plain, 300);
    println!(
        "| {name} | {size}x{size} | {}/{seeds} | {:.0} | {:.3} | {:.3} at {plain_size}x{plain_size} |",
        made.len(),
        seconds * 1e9 / (seeds as usize * size * size) as f64,
        divergence(&large, &made),
        divergence(&plain, &plainly_made),
    );
}

fn main() {
    println!(
        "| case | size | seeds solved | ns a cell | KL | KL of the plain solver |\n|---|--:|--:|--:|--:|--:|"
    );
    for (label, index, name, size, plain_size) in [
        ("Summer", 17, "Summer", 200, 20),
        ("Castle", 18, "Castle", 200, 20),
        ("Knots CE, wrapped", 25, "Knots", 100, 24),
        ("Knots TE", 22, "Knots", 100, 24),
        ("Knots T", 23, "Knots", 100, 24),
        ("Cat, wrapped", 34, "Cat", 256, 48),
        ("Rooms, an easy sample", 10, "Rooms", 48, 48),
    ] {
        row(label, &listed(index, name), size, 100, plain_size);
    }
    for (index, name) in [(17, "Summer"), (18, "Castle")] {
        for size in [256, 1024] {
            row(name, &listed(index, name), size, 10, 20);
        }
    }
}
