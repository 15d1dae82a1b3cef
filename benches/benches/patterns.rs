//! A run of 50 genes and 50 generations beside the bare solves in it.

use std::{hint::black_box, time::Instant};

use wavesmith::{PatternJob, Recipe};
use wavesmith_benches::project_file;
use wavesmith_formats::Document;

const SEEDS: u32 = 5;

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64()
}

fn main() {
    for subset in ["simple", "medium", "full"] {
        let text = format!("rules = {{ from = 'overworld.toml', subset = '{subset}' }}");
        let document = Document::from_text(project_file("samples/overworld").join("r.toml"), text);
        let job = PatternJob::new(&Recipe::from_document(document).unwrap()).unwrap();
        let search = job.search();
        let mut run = 0.0;
        let mut bare = 0.0;
        for seed in (0..SEEDS).map(u64::from) {
            run += seconds(|| search.run(seed, None, |_| {}));
            // Each is a solver's first solve, as in the run. A repeat would find its lookups cached.
            search.run(seed, None, |gene| {
                let mut solve = search.rules(&gene.sample).mapper();
                bare += seconds(|| solve(gene.seeds[0]));
            });
        }
        println!(
            "{subset}: a run takes {:.0} ms, {:.2} times its solves",
            run * 1e3 / f64::from(SEEDS),
            run / bare
        );
    }
}
