//! Rules of over 512 states, with default settings and no resemblance, beside the `wfc` crate.

use std::time::Duration;

use wavesmith::Document;
use wavesmith_benches::{WfcPeer, corpus_file, job, listed, race_net};

const EACH: Duration = Duration::from_secs(3);

fn map(path: &str) -> Document {
    let mut recipe = Document::from_text(path, "search.resemble = 0");
    recipe.set("rules.from", &corpus_file(path).to_string_lossy(), "from");
    recipe
}

fn row(name: &str, recipe: &Document, keys: &[(&str, &str)]) {
    let ready = job(recipe, keys);
    let mut ours = ready.solver().clone();
    let mut cold =
        |seed: u64| (job(recipe, keys).generator().generate(seed).is_ok(), Duration::ZERO);
    let mut warm = |seed: u64| (ours.solve(seed).is_ok(), Duration::ZERO);
    // The peer panics on some rules that have dead ends.
    let [cold, ours, theirs] = if ready.rules().model().dead_ends().is_empty() {
        let mut peer = WfcPeer::like(ready.solver());
        race_net(EACH, [&mut cold, &mut warm, &mut |seed| peer.solve(seed)])
    } else {
        let [cold, ours] = race_net(EACH, [&mut cold, &mut warm]);
        [cold, ours, f64::INFINITY]
    };
    let beside = match theirs.is_finite() {
        true => format!("{:.0} | {:.0}", theirs * 1e3, theirs / ours),
        false => "none |".to_owned(),
    };
    println!(
        "| {name} | {} | {} | {:.0} | {:.1} | {beside} |",
        ready.solver().rules().states(),
        ready.geometry().size(),
        cold * 1e3,
        ours * 1e3,
    );
}

fn main() {
    println!("| case | states | size | from the recipe, ms | a solve, ms | `wfc`, ms | ratio |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (index, name, side) in [(10, "Rooms", "5"), (36, "Lake", "4")] {
        let keys = [("rules.pattern", side), ("level.size", "48"), ("level.wrap", "false")];
        row(&format!("{name}, {side}x{side}"), &listed(index, name), &keys);
    }
    for (name, path, side) in [
        ("city", "tiled/city/example-city-zlib.tmx", "3"),
        ("outside", "tiled/outside/orthogonal-outside.tmx", "2"),
    ] {
        let keys = [("rules.pattern", side), ("level.size", "48")];
        row(&format!("{name}, {side}x{side}"), &map(path), &keys);
    }
    for name in ["psygen", "wangblob"] {
        row(name, &Document::read(&corpus_file(&format!("hard/{name}.toml"))).unwrap(), &[]);
    }
}
