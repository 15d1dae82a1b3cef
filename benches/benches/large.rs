//! One large level, from its recipe to its text file: time a cell, the gain from a second thread, and memory.

use std::{path::Path, time::Duration};

use wavesmith::Document;
use wavesmith_benches::{corpus_file, job, listed, race};

/// Long enough for the slowest level to be made several times.
const EACH: Duration = Duration::from_secs(25);

/// The most memory that this process has had, where the system tells.
fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kilobytes.trim().trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0)
}

fn row(name: &str, recipe: &Document, side: usize) {
    let make = |threads: usize| {
        let job = job(recipe, &[("level.size", &side.to_string())]);
        let mut generator = job.generator().threads(threads);
        let made = generator.generate(1).unwrap();
        generator.save(&made, &Path::new(env!("CARGO_TARGET_TMPDIR")).join("large.txt")).unwrap();
        made.level
    };
    let [one, two] =
        race(EACH, [&mut |_| make(1).size().width == side, &mut |_| make(2).size().width == side]);
    let cells = (side * side) as f64;
    let memory = peak_bytes().map_or(String::new(), |bytes| format!("{:.0}", bytes / cells));
    let is_same = make(1) == make(2);
    println!(
        "| {name} | {side}x{side} | {:.0} | {:.2} | {is_same} | {memory} |",
        one * 1e9 / cells,
        one / two
    );
}

fn main() {
    println!(
        "| case | size | ns a cell | gain on two threads | the same level | peak bytes a cell |\n|---|--:|--:|--:|---|--:|"
    );
    let mut desert = Document::from_text("desert", "");
    desert.set("rules.from", &corpus_file("tiled/desert/desert.tmx").to_string_lossy(), "from");
    // The peak never falls, so the smallest come first.
    row("desert, with resemblance", &desert, 384);
    for side in [1024, 4096] {
        row("Castle", &listed(18, "Castle"), side);
    }
}
