//! Time for each finished level, failures counted, beside other crates on the same rules.

use std::time::{Duration, Instant};

use wavesmith_benches::{WfcPeer, ghx_solver, job, listed, race, race_net};

const EACH: Duration = Duration::from_secs(1);
/// Entries of samples.xml, by place and name.
const CASES: [(usize, &str); 13] = [
    (3, "Flowers"),
    (10, "Rooms"),
    (6, "Knot"),
    (35, "City"),
    (2, "Skyline"),
    (36, "Lake"),
    (34, "Cat"),
    (8, "Platformer"),
    (17, "Summer"),
    (18, "Castle"),
    (19, "Knots"),
    (29, "Rooms"),
    (30, "Circles"),
];

fn main() {
    println!(
        "| case | states | size | Wavesmith, ms | `wfc`, ms | ratio | from cold, ms | ratio without recovery |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for (index, name) in CASES {
        let entropy = ("solver.order", "entropy");
        let plain = job(&listed(index, name), &[entropy, ("solver.recovery", "plain")]);
        let job = job(&listed(index, name), &[entropy]);
        let (size, wrap) = job.layer().as_grid().unwrap();
        let mut ours = job.solver().clone();
        let mut plain = plain.solver().clone();
        let mut peer = WfcPeer::like(job.solver());

        let started = Instant::now();
        job.rules().model().layout(size, wrap).unwrap().0.build().unwrap().solve(0).unwrap();
        let cold = started.elapsed().as_secs_f64();
        let [ours, plain, theirs] = race_net(
            EACH,
            [
                &mut |seed| (ours.solve(seed).is_ok(), Duration::ZERO),
                &mut |seed| (plain.solve(seed).is_ok(), Duration::ZERO),
                &mut |seed| peer.solve(seed),
            ],
        );
        let kind = if job.rules().samples().is_empty() { " tiles" } else { "" };
        println!(
            "| {name}{kind} | {} | {size} | {:.3} | {:.2} | {:.1} | {:.2} | {:.1} |",
            job.solver().rules().states(),
            ours * 1e3,
            theirs * 1e3,
            theirs / ours,
            cold * 1e3,
            theirs / plain,
        );
        // The peer seldom finishes Castle, where the first ratio would only compare recovery with restarting.
        ratios.push([theirs / if name == "Castle" { plain } else { ours }, theirs / plain]);
    }
    // A case that a solver never finished has no ratio, and is left out.
    let mean = |column: usize| {
        let logs: Vec<f64> =
            ratios.iter().map(|row| row[column].ln()).filter(|log| log.is_finite()).collect();
        (logs.iter().sum::<f64>() / logs.len() as f64).exp()
    };
    println!("| **geometric mean** | | | | | **{:.1}** | | **{:.1}** |", mean(0), mean(1));

    let knots = job(&listed(19, "Knots"), &[("solver.order", "entropy")]);
    let mut ours = knots.solver().clone();
    let [ours, theirs] =
        race(EACH, [&mut |seed| ours.solve(seed).is_ok(), &mut ghx_solver(knots.solver())]);
    println!(
        "\nKnots tiles: Wavesmith {:.3} ms, ghx_proc_gen {:.2} ms, ratio {:.1}",
        ours * 1e3,
        theirs * 1e3,
        theirs / ours
    );
}
