//! The cost of reworking 16x16 sites of a small level and of a large one.

use std::time::Duration;

use wavesmith::Document;
use wavesmith_benches::{job, listed, project_file, race};
use wavesmith_level::{Edit, Level};

const SIDES: [usize; 2] = [64, 2048];
const REGION: usize = 16;
/// The edits stay in a part as large as the small level, as a brush does.
const PLACES: usize = SIDES[0] - REGION;

pub(crate) fn table() {
    let mut village = Document::from_text("village", "");
    village.set(
        "rules.from",
        &project_file("samples/village/village.toml").to_string_lossy(),
        "from",
    );
    println!(
        "| rules | constraints | 64x64, µs | 2048x2048, µs | ratio | anywhere in 2048x2048, µs |"
    );
    println!("|---|---|--:|--:|--:|--:|");
    let rooms = listed(10, "Rooms");
    let both = "[{ kind = 'connected', tiles = '#ffffff' }, \
                { kind = 'count', tiles = '#ffffff', share = { min = 0.2, max = 0.9 } }]";
    for (name, recipe, label, constraints) in [
        ("village", &village, "none", "[]"),
        ("Rooms", &rooms, "none", "[]"),
        ("Rooms", &rooms, "connected, count", both),
    ] {
        let [mut small, mut large] = SIDES.map(|side| solved(recipe, side, constraints));
        let mut roamed = large.clone();
        let [mut near, mut far, mut anywhere] = [(); 3].map(|()| Edit::new());
        let [small, large, roamed] = race(
            Duration::from_secs(2),
            [
                &mut |seed| rework(&mut small, &mut near, PLACES, seed),
                &mut |seed| rework(&mut large, &mut far, PLACES, seed),
                &mut |seed| rework(&mut roamed, &mut anywhere, SIDES[1] - REGION, seed),
            ],
        )
        .map(|seconds| seconds * 1e6);
        println!(
            "| {name} | {label} | {small:.0} | {large:.0} | {:.2} | {roamed:.0} |",
            large / small
        );
    }
}

fn solved(recipe: &Document, side: usize, constraints: &str) -> Level {
    let size = side.to_string();
    let job =
        job(recipe, &[("level.size", &size), ("level.wrap", "false"), ("constraint", constraints)]);
    let mut generator = job.generator();
    generator.generate(1).unwrap();
    // The first rework sets up its tables.
    generator.level().rework(&Edit::new(), 0).unwrap();
    generator.level().clone()
}

/// Reworks a square that starts within so many `places` of the level's middle, and takes that back.
fn rework(level: &mut Level, edit: &mut Edit, places: usize, seed: u64) -> bool {
    let side = level.geometry().size().width;
    let first = (side - REGION - places) / 2;
    let [x, y] = [7919, 104_729].map(|step| first + seed as usize * step / 3 % places);
    let sites = (0..REGION * REGION).map(|place| (y + place / REGION) * side + x + place % REGION);
    let is_done = level.rework(edit.clear().open(sites), seed).is_ok();
    level.undo();
    is_done
}
