use std::fs;

use wavesmith::{Document, GenerateJob, Recipe};

use crate::{
    common::Folder,
    corpus,
    original::{Tileset, has_ground, patterns, windows},
};

/// A path in the corpus, quoted for [`Folder::run`].
pub(crate) fn file(path: &str) -> String {
    format!("'{}'", corpus(&format!("gumin/{path}")).display())
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn every_rule_count_matches() {
    let counts: Vec<serde_json::Value> =
        serde_json::from_slice(&fs::read(corpus("gumin/rule-counts.json")).unwrap()).unwrap();
    assert!(counts.len() > 40);
    for entry in counts {
        let arguments = match entry["sample"].as_str() {
            Some(name) => {
                let wrap = if entry["wrap_input"] == true { "--wrap-input" } else { "" };
                format!(
                    "{} --pattern {} --symmetry {} {wrap}",
                    file(&format!("samples/{name}.png")),
                    entry["pattern"],
                    entry["symmetry"]
                )
            }
            None => {
                let subset = entry["subset"]
                    .as_str()
                    .map(|name| format!("--subset '{name}'"))
                    .unwrap_or_default();
                format!(
                    "{} {subset}",
                    file(&format!("tilesets/{}.xml", entry["tileset"].as_str().unwrap()))
                )
            }
        };
        let rules = Folder::with(&[]).json(&format!("rules {arguments}"));
        assert!(
            ["states", "east_pairs", "south_pairs"].iter().all(|key| rules[key] == entry[key]),
            "{entry}: {rules}"
        );
    }
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn the_originals_job_list_is_made_but_for_the_odd_chessboard() {
    let folder = Folder::with(&[]);
    folder.fails(
        &format!("batch {} -o . --seed 1", file("samples.xml")),
        3,
        &["1 of 48 entries failed", "1 Chess: no level is possible"],
    );
    let text = fs::read_to_string(corpus("gumin/samples.xml")).unwrap();
    let xml = roxmltree::Document::parse(&text).unwrap();
    for (index, entry) in xml
        .root_element()
        .children()
        .filter(|node| node.is_element())
        .enumerate()
        .filter(|(index, _)| *index != 1)
    {
        let name = entry.attribute("name").unwrap();
        let number =
            |key, default: u32| entry.attribute(key).map_or(default, |text| text.parse().unwrap());
        let flag = |key, default| entry.attribute(key).map_or(default, |text| text == "True");
        for seed in 1..=number("screenshots", 2) {
            let level = folder.picture(&format!("{index}-{name}-{seed}.png"));
            let wraps = flag("periodic", false);
            if entry.has_tag_name("overlapping") {
                let known = patterns(
                    name,
                    number("N", 3),
                    number("symmetry", 8) as usize,
                    flag("periodicInput", true),
                );
                assert_eq!(level.dimensions(), (number("size", 48), number("size", 48)));
                assert!(
                    windows(&level, number("N", 3), wraps).all(|window| known.contains(&window)),
                    "{index} {name}"
                );
                assert!(!flag("ground", false) || has_ground(name, &level), "{index} {name}");
                continue;
            }
            let set = Tileset::read(name, entry.attribute("subset"));
            let side = number("size", 24);
            let cells = set.recognise(&level, side);
            if entry.has_attribute("limit") {
                assert!(
                    (25..100).contains(&cells.iter().filter(|tiles| !tiles.is_empty()).count())
                );
            } else {
                assert!(set.is_obeyed(&cells, side as usize, wraps), "{index} {name}");
            }
            if flag("textOutput", false) {
                let text = folder.read(&format!("{index}-{name}-{seed}.txt"));
                let names: Vec<&str> = text.lines().flat_map(|line| line.split(", ")).collect();
                assert!(
                    names.len() == cells.len()
                        && names.iter().zip(&cells).all(|(name, tiles)| tiles
                            .iter()
                            .any(|&tile| set.names[tile] == *name))
                );
            }
        }
    }
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn tilesets_that_defeat_restarts_are_solved_at_large_sizes() {
    for (name, subset, side, wraps, seeds) in [
        ("Summer", None, 200, false, 10),
        ("Castle", None, 200, false, 10),
        ("Knots", Some("CE"), 100, false, 100),
        ("Knots", Some("CE"), 100, true, 10),
        ("Knots", Some("TE"), 100, false, 100),
        ("Knots", Some("T"), 100, false, 100),
    ] {
        let set = Tileset::read(name, subset);
        let flags = subset.map(|name| format!("--subset {name}")).unwrap_or_default()
            + if wraps { " --wrap" } else { "" };
        for level in Folder::with(&[]).levels(
            &format!("{} --size {side} {flags}", file(&format!("tilesets/{name}.xml"))),
            seeds,
        ) {
            let cells: Vec<_> = level
                .iter()
                .flatten()
                .map(|name| vec![set.names.iter().position(|known| known == name).unwrap()])
                .collect();
            assert!(set.is_obeyed(&cells, side, wraps), "{name} {subset:?}");
        }
    }
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn cat_is_solved_at_256x256() {
    let folder = Folder::with(&[]);
    let known = patterns("Cat", 3, 2, true);
    folder.ok(&format!("generate {} --symmetry 2 --wrap-input --wrap --size 256 --seed 0 --count 4 -o {{seed}}.png", file("samples/Cat.png")));
    assert!((0..4).all(|seed| {
        windows(&folder.picture(&format!("{seed}.png")), 3, true)
            .all(|window| known.contains(&window))
    }));
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn ground_lies_along_the_bottom_of_a_level_that_does_not_wrap() {
    for (flags, symmetry, wraps) in [("", 1, false), ("--wrap-input --symmetry 2", 2, true)] {
        let folder = Folder::with(&[]);
        let known = patterns("Flowers", 3, symmetry, wraps);
        folder.ok(&format!(
            "generate {} --ground {flags} --seed 0 --count 50 -o {{seed}}.png",
            file("samples/Flowers.png")
        ));
        for level in (0..50).map(|seed| folder.picture(&format!("{seed}.png"))) {
            assert!(
                has_ground("Flowers", &level)
                    && windows(&level, 3, false).all(|window| known.contains(&window))
            );
        }
    }
}

/// Work is counted in choices, since a clock would make the test depend on the machine.
#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn no_seed_of_a_thousand_takes_a_hundred_times_the_median() {
    for (name, symmetry) in [("Cat", 2), ("Wall", 8), ("City", 8)] {
        let recipe = format!(
            "rules = {{ from = '{name}.png', symmetry = {symmetry}, wrap_input = true }}\nlevel = {{ size = 40, wrap = true }}"
        );
        let recipe = Recipe::from_document(Document::from_text(
            corpus("gumin/samples").join("recipe.toml"),
            recipe,
        ));
        let job = GenerateJob::new(&recipe.unwrap()).unwrap();
        let mut generator = job.generator();
        let mut work: Vec<u64> =
            (0..1000).map(|seed| generator.generate(seed).unwrap().stats.observations).collect();
        work.sort_unstable();
        assert!(work[999] < 100 * work[500], "{name}: median {}, worst {}", work[500], work[999]);
    }
}
