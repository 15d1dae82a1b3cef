//! Time for each finished level, failures counted, beside other crates on the same rules.

use std::time::Duration;

use wavesmith::Document;
use wavesmith_benches::{WfcPeer, corpus_file, ghx_solver, job, listed, race, race_net};

use crate::{
    geometric_mean,
    process::{TODAY, generate},
};

const EACH: Duration = Duration::from_secs(1);
/// Samples of the original WFC on which the solver has not been tuned. Each has that program's usual settings.
const SAMPLES: [&str; 7] = ["Disk", "Hogs", "NotKnot", "RedMaze", "SimpleWall", "Wall", "Water"];
const FLAGS: &str = "--symmetry 8 --wrap-input --wrap --size 48";
const KEYS: [(&str, &str); 4] = [
    ("rules.symmetry", "8"),
    ("rules.wrap_input", "true"),
    ("level.wrap", "true"),
    ("level.size", "48"),
];

pub(crate) fn table() {
    println!(
        "| sample | states | `wfc`, ms | a solve | from file to file | a whole process |\n|---|--:|--:|--:|--:|--:|"
    );
    let ratios = SAMPLES.map(row);
    let [solve, files, process] =
        [0, 1, 2].map(|column| geometric_mean(ratios.iter().map(|row| row[column])));
    println!("| **geometric mean** | | | **{solve:.0}** | **{files:.0}** | **{process:.0}** |");

    let knots = job(&listed(19, "Knots"), &[("solver.order", "entropy")]);
    let mut ours = knots.solver().clone();
    let [ours, theirs] =
        race(EACH, [&mut |seed| ours.solve(seed).is_ok(), &mut ghx_solver(knots.solver())]);
    println!("\nOn the Knots tileset, `ghx_proc_gen` takes {:.0} times as long.", theirs / ours);
}

/// Returns how many times as long the peer's bare solve takes as each of our three.
fn row(name: &str) -> [f64; 3] {
    let (folder, sample) =
        (tempfile::tempdir().unwrap(), corpus_file(&format!("gumin/samples/{name}.png")));
    let mut recipe = Document::from_text(name, "");
    recipe.set("rules.from", &sample.to_string_lossy(), "from");
    let mut solver = job(&recipe, &KEYS).solver().clone();
    let mut peer = WfcPeer::like(&solver);
    let from_file_to_file = |seed: u64| {
        let job = job(&recipe, &KEYS);
        let made = job.generator().generate(seed);
        made.is_ok_and(|made| job.save(&made, &folder.path().join(format!("{seed}.png"))).is_ok())
    };
    let as_process = |seed: u64| {
        let flags = format!("{FLAGS} --seed {seed} --threads 1 -o process-{seed}.png");
        generate(TODAY, folder.path(), &sample, &flags).has_succeeded
    };
    let [theirs, ours @ ..] = race_net(
        EACH,
        [
            &mut |seed| peer.solve(seed),
            &mut |seed| (solver.solve(seed).is_ok(), Duration::ZERO),
            &mut |seed| (from_file_to_file(seed), Duration::ZERO),
            &mut |seed| (as_process(seed), Duration::ZERO),
        ],
    );
    let ratios @ [solve, files, process] = ours.map(|ours| theirs / ours);
    println!(
        "| {name} | {} | {:.0} | {solve:.0} | {files:.0} | {process:.0} |",
        solver.rules().states(),
        theirs * 1e3
    );
    ratios
}
