//! Rulesets that were learned from real maps, and defeat a plain solve.

use std::collections::{HashMap, HashSet};

use crate::{common::*, corpus};

#[test]
#[ignore = "needs the corpus"]
fn hard_rulesets_give_lawful_levels_that_are_not_blank() {
    let folder = Folder::with(&[]);
    for name in [
        "2bmmv",
        "blowharder",
        "forestmicro",
        "kyst",
        "oarpgo",
        "pillMortal",
        "psygen",
        "vilenes",
        "wangblob",
    ] {
        let tileset: toml::Table =
            std::fs::read_to_string(corpus(&format!("hard/{name}-tiles.toml")))
                .unwrap()
                .parse()
                .unwrap();
        let tiles = tileset["tile"].as_array().unwrap().iter();
        let tiles: HashMap<&str, &toml::Value> =
            tiles.map(|tile| (tile["name"].as_str().unwrap(), tile)).collect();
        let lists = |from: &str, side: &str, to: &str| {
            tiles[from][side].as_array().unwrap().contains(&to.into())
        };
        for level in
            folder.levels(&format!("'{}'", corpus(&format!("hard/{name}.toml")).display()), 2)
        {
            assert!(
                across(&level).all(|(a, b)| lists(a, "east", b))
                    && down(&level).all(|(a, b)| lists(a, "south", b)),
                "{name}"
            );
            let middle: HashSet<&String> =
                level[16..112].iter().flat_map(|row| &row[16..112]).collect();
            assert!(middle.len() > 40, "{name}: {}", middle.len());
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn holes_between_rivers_are_mended_without_starting_over() {
    let recipe = wavesmith::Recipe::read(corpus("hard/forestmicro.toml")).unwrap();
    let job = wavesmith::GenerateJob::new(&recipe).unwrap();
    let mut generator = job.generator();
    for seed in 0..12 {
        // One restart is for giving up bounded propagation.
        assert!(generator.generate(seed).unwrap().stats.restarts <= 1, "seed {seed}");
    }
}
