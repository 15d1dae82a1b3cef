//! The cost of connectivity, a count and two pins on the original's Rooms sample, as the level grows.

use std::time::Duration;

use wavesmith_benches::{job, listed, race};

fn main() {
    println!(
        "| size | unconstrained, ms | constrained, ms | ratio | constrained, µs a cell |\n|--:|--:|--:|--:|--:|"
    );
    for side in [64usize, 200, 400] {
        let size = side.to_string();
        let far = side - 6;
        let area = side * side;
        let free = [("level.size", size.as_str()), ("level.wrap", "false")];
        let pins = format!("['5,5=#ffffff', '{far},{far}=#ffffff']");
        let (min, max) = (area * 1400 / 4096, area * 1900 / 4096);
        let constraints = format!(
            "[{{ kind = 'connected', tiles = '#ffffff' }}, {{ kind = 'count', tiles = '#ffffff', min = {min}, max = {max} }}]"
        );
        let jobs = [
            job(&listed(10, "Rooms"), &free),
            job(
                &listed(10, "Rooms"),
                &[free[0], free[1], ("pin", &pins), ("constraint", &constraints)],
            ),
        ];
        let [mut free, mut constrained] = jobs.each_ref().map(|job| job.generator());
        let [free, constrained] = race(
            Duration::from_secs(4),
            [&mut |seed| free.generate(seed).is_ok(), &mut |seed| {
                constrained.generate(seed).is_ok()
            }],
        );
        println!(
            "| {side}x{side} | {:.1} | {:.1} | {:.1} | {:.2} |",
            free * 1e3,
            constrained * 1e3,
            constrained / free,
            constrained * 1e6 / area as f64
        );
    }
}
