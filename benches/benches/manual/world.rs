//! Walks along endless worlds: what a new chunk costs, near the origin and far off, and whether its seams hold.

use std::{collections::HashSet, time::Instant};

use wavesmith::{Document, GenerateJob};
use wavesmith_benches::{corpus_file, job};
use wavesmith_grid::{Grid, Pos};
use wavesmith_solver::Tile;

use crate::median;

const SIDE: usize = 32;
/// The walk goes down a strip of so many chunks.
const ACROSS: usize = 20;
const CHUNKS: usize = 200;
const CASES: [(&str, Option<&str>); 5] = [
    ("gumin/tilesets/Summer.xml", None),
    ("gumin/tilesets/Castle.xml", None),
    ("tiled/desert/desert.tmx", None),
    ("maps/blowharder.png", Some("16")),
    ("maps/island.png", Some("8")),
];

/// The pairs of tiles that the rules allow, across and down.
fn allowed(job: &GenerateJob) -> [HashSet<[Tile; 2]>; 2] {
    let model = job.rules().model();
    let rules = model.rules();
    let tile = |state: u32| model.pattern(state).cells()[0];
    let states = || 0..rules.states() as u32;
    [wavesmith_grid::Direction::East, wavesmith_grid::Direction::South].map(|side| {
        let pairs = states().flat_map(|one| states().map(move |other| [one, other]));
        pairs
            .filter(|&[one, other]| rules.allows(one, side, other))
            .map(|pair| pair.map(tile))
            .collect()
    })
}

/// Returns the milliseconds of each chunk that has neighbours, the quickest first.
fn walk(job: &GenerateJob, start: i64) -> Vec<f64> {
    let [across, down] = allowed(job);
    let mut world = job.world(1).unwrap();
    let mut latest: Vec<Option<Grid<Tile>>> = vec![None; ACROSS];
    let mut times = Vec::new();

    for number in 0..CHUNKS {
        let [column, row] = [number % ACROSS, number / ACROSS];
        let started = Instant::now();
        let chunk =
            world.window([column, row].map(|place| start + (place * SIDE) as i64)).unwrap().level;
        times.extend((column > 0 && row > 0).then(|| started.elapsed().as_secs_f64() * 1e3));
        let west = column.checked_sub(1).and_then(|column| latest[column].as_ref());
        for (x, y) in (0..SIDE * SIDE).map(|cell| (cell % SIDE, cell / SIDE)) {
            let before = |place: usize| (place + SIDE - 1) % SIDE;
            let left =
                if x > 0 { Some(&chunk) } else { west }.map(|grid| grid[Pos::new(before(x), y)]);
            let above = if y > 0 { Some(&chunk) } else { latest[column].as_ref() }
                .map(|grid| grid[Pos::new(x, before(y))]);
            let fails = |pairs: &HashSet<[Tile; 2]>, other: Option<Tile>| {
                other.is_some_and(|other| !pairs.contains(&[other, chunk[Pos::new(x, y)]]))
            };
            assert!(!fails(&across, left) && !fails(&down, above), "a pair is broken");
        }
        latest[column] = Some(chunk);
    }
    times.sort_by(f64::total_cmp);
    times
}

pub(crate) fn table() {
    println!(
        "| input | resemblance | ms a chunk | a billion cells away | one chunk in 20 |\n|---|---|--:|--:|--:|"
    );
    for (file, tile_size) in CASES {
        // A tileset has no sample to resemble.
        for (effort, label) in
            [("0", "no"), ("1", "yes")].into_iter().take(if file.ends_with("xml") { 1 } else { 2 })
        {
            let mut recipe = Document::from_text(file, "level.at = [0, 0]");
            recipe.set("rules.from", &corpus_file(file).to_string_lossy(), "from");
            let mut keys = vec![("level.size", "32"), ("search.resemble", effort)];
            keys.extend(tile_size.map(|size| ("rules.tile_size", size)));
            let job = job(&recipe, &keys);
            let [near, far] = [0, 1_000_000_000].map(|start| walk(&job, start));
            let name = file.rsplit('/').next().unwrap_or(file);
            let slow = near[near.len() * 19 / 20];
            println!("| {name} | {label} | {:.1} | {:.1} | {slow:.1} |", median(near), median(far));
        }
    }
}
