//! A run of 50 genes and 50 generations beside the bare solves in it.

use std::{path::Path, time::Duration};

use wavesmith::{PatternJob, Recipe};
use wavesmith_benches::race;
use wavesmith_formats::Document;

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../samples/overworld");
    for subset in ["simple", "medium", "full"] {
        let text = format!("rules = {{ from = 'overworld.toml', subset = '{subset}' }}");
        let recipe =
            Recipe::from_document(Document::from_text(folder.join("recipe.toml"), text)).unwrap();
        let job = PatternJob::new(&recipe).unwrap();
        let (search, mut solves) = (job.search(), Vec::new());
        search
            .run(1, None, |gene| solves.push((search.rules(&gene.sample).mapper(), gene.seeds[0])));
        let [run, bare] = race(
            Duration::from_secs(2),
            [&mut |_| !search.run(1, None, |_| {}).is_empty(), &mut |_| {
                solves.iter_mut().filter_map(|(solve, seed)| solve(*seed)).count() > 0
            }],
        );
        println!(
            "{subset}: a run takes {:.0} ms, {:.2} times its {} solves",
            run * 1e3,
            run / bare,
            solves.len()
        );
    }
}
