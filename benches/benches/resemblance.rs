//! How like the corpus's maps levels are, and what that costs. With `PICTURES` naming a folder, it also
//! draws every level there.

use std::{path::Path, time::Instant};

use wavesmith::{Document, GenerateJob};
use wavesmith_benches::{corpus_file, job};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_metrics::{Comparison, Measure, Meter};

const SEEDS: u64 = 10;
/// Each with its tile size, if it is a picture.
const MAPS: [(&str, &str, Option<&str>); 13] = [
    ("amarelo", "maps/amarelo.png", Some("32")),
    ("blowharder", "maps/blowharder.png", Some("16")),
    ("forest-micro", "maps/forest-micro.png", Some("16")),
    ("island", "maps/island.png", Some("8")),
    ("kyst", "maps/kyst.png", Some("8")),
    ("overworld", "maps/overworld.png", Some("16")),
    ("pill-mortal", "maps/pill-mortal.png", Some("8")),
    ("psygen", "maps/psygen.png", Some("16")),
    ("vilenes", "maps/vilenes.png", Some("16")),
    ("city", "tiled/city/example-city-zlib.tmx", None),
    ("desert", "tiled/desert/desert.tmx", None),
    ("outside", "tiled/outside/orthogonal-outside.tmx", None),
    ("paths", "tiled/paths/map.tmx", None),
];

/// Any argument is a part of a name: of a map, or of the table `small` or `large`.
fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.iter().any(|word| name.contains(word));
    let maps: Vec<_> = MAPS
        .iter()
        .filter(|map| is_wanted(map.0) || !MAPS.iter().any(|map| is_wanted(map.0)))
        .collect();
    let recipes = || maps.iter().map(|&&(name, file, tile_size)| (name, recipe(file, tile_size)));
    if !is_wanted("large") {
        println!(
            "| sample | distance: plain | by context | ours | tiles used: plain, ours | copied: sample, other seeds | seconds |"
        );
        println!("|---|--:|--:|--:|--:|--:|--:|");
        let rows: Vec<[f64; 8]> =
            recipes().map(|(name, recipe)| print_row(name, small(name, &recipe))).collect();
        print_row(
            "**mean**",
            std::array::from_fn(|column| {
                rows.iter().map(|row| row[column]).sum::<f64>() / rows.len() as f64
            }),
        );
    }
    if !is_wanted("small") {
        println!(
            "\n| sample | distance at 512x512 | of its quarters | time a cell, against 64x64 |\n|---|--:|--:|--:|"
        );
        recipes().for_each(|(name, recipe)| large(name, &recipe));
    }
}

fn recipe(file: &str, tile_size: Option<&str>) -> Document {
    let mut recipe = Document::from_text(file, "level.size = 64");
    recipe.set("rules.from", &corpus_file(file).to_string_lossy(), "from");
    tile_size.into_iter().for_each(|size| recipe.set("rules.tile_size", size, "tile_size"));
    recipe
}

/// The levels of the first `seeds`, and the seconds that each took.
fn levels(job: &GenerateJob, seeds: u64, name: Option<&str>) -> (Vec<Grid<u32>>, f64) {
    let mut generator = job.generator();
    let started = Instant::now();
    let made: Vec<_> = (0..seeds).map(|seed| generator.generate(seed).unwrap()).collect();
    let seconds = started.elapsed().as_secs_f64() / seeds as f64;
    if let Some((folder, name)) = std::env::var_os("PICTURES").zip(name) {
        made.iter().for_each(|made| {
            job.save(made, &Path::new(&folder).join(format!("{name}-{}.png", made.seed))).unwrap()
        });
    }
    (made.into_iter().map(|made| made.level).collect(), seconds)
}

fn mean(levels: &[Grid<u32>], samples: &[Grid<u32>], measure: Measure) -> f64 {
    let mut comparison = Comparison::new(samples.to_vec(), Size::new(2, 2));
    levels.iter().map(|level| comparison.readings(level, &[measure])[0].1).sum::<f64>()
        / levels.len() as f64
}

fn small(name: &str, recipe: &Document) -> [f64; 8] {
    let plain = levels(&job(recipe, &[("search.resemble", "0")]), SEEDS, None).0;
    let by_context =
        levels(&job(recipe, &[("search.resemble", "0"), ("solver.draws", "context")]), SEEDS, None)
            .0;
    let job = job(recipe, &[]);
    let (ours, seconds) = levels(&job, SEEDS, Some(name));
    let samples = job.rules().samples();
    let between_seeds = (1..ours.len())
        .map(|seed| mean(&ours[seed..=seed], &ours[seed - 1..seed], Measure::Copied));
    [
        mean(&plain, samples, Measure::Distance),
        mean(&by_context, samples, Measure::Distance),
        mean(&ours, samples, Measure::Distance),
        mean(&plain, samples, Measure::TilesUsed),
        mean(&ours, samples, Measure::TilesUsed),
        mean(&ours, samples, Measure::Copied),
        between_seeds.sum::<f64>() / (SEEDS - 1) as f64,
        seconds,
    ]
}

fn print_row(name: &str, row: [f64; 8]) -> [f64; 8] {
    let [plain, by_context, ours, .., seconds] = row;
    let [_, _, _, used_plain, used, copied, shared, _] = row.map(|share| 100.0 * share);
    println!(
        "| {name} | {plain:.3} | {by_context:.3} | {ours:.3} | {used_plain:.0}%, {used:.0}% | {copied:.1}%, {shared:.1}% | {seconds:.2} |"
    );
    row
}

fn large(name: &str, recipe: &Document) {
    let (_, small_seconds) = levels(&job(recipe, &[]), 3, None);
    let job = job(recipe, &[("level.size", "512")]);
    let (level, seconds) = levels(&job, 1, None);
    let distance = |level: &[Grid<u32>]| mean(level, job.rules().samples(), Measure::Distance);
    let quarter = |pos: Pos| {
        distance(
            level[0].cropped(Pos::new(256 * pos.x, 256 * pos.y), Size::new(256, 256)).as_slice(),
        )
    };
    let mut quarters: Vec<f64> = Size::new(2, 2).positions().map(quarter).collect();
    quarters.sort_by(f64::total_cmp);
    let ratio = seconds / 64.0 / small_seconds;
    println!(
        "| {name} | {:.3} | {:.3} to {:.3} | {ratio:.2} |",
        distance(&level),
        quarters[0],
        quarters[3]
    );
}
