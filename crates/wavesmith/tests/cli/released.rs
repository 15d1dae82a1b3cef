//! Files that a release wrote still open, whole. They are never to be written again.

use serde_json::Value;

use crate::common::{Folder, ROOT, names};

fn frozen() -> Folder {
    Folder::copy_of(format!("{ROOT}/crates/wavesmith/tests/released/78cd0bd"))
}

fn stored(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

/// The level that `input` gives when all of it is painted from `level`.
fn repainted(folder: &Folder, input: &str, level: &str) -> Value {
    folder.json(&format!(
        "generate {input} --seed 1 --set 'constraint=[{{kind=\"paint\",from=\"{level}\"}}]'"
    ))
}

#[test]
fn every_init_folder_runs() {
    let folder = frozen();
    for template in ["dungeon", "tileset", "platformer"] {
        let ran =
            folder.run(&format!("generate {template}/recipe.toml --seed 1 -o {template}.png"));
        assert!(ran.code == 0 && ran.err.is_empty(), "{template}: {}", ran.err);
    }
    folder.ok("evolve greyblock/recipe.toml --evaluations 300 --seed 1 -o out");
    assert!(folder.path("out/dressed.png").exists());
}

#[test]
fn a_level_is_the_same_in_every_format() {
    let folder = frozen();
    for format in ["json", "csv", "tmx", "tmj"] {
        let level = repainted(&folder, "tileset/village.toml", &format!("village.{format}"));
        assert_eq!(level, stored(&folder, "village.json"), "{format}");
    }
    // A glyph does not say which way its tile is turned.
    folder.ok("generate tileset/village.toml --set 'constraint=[{kind=\"paint\",from=\"village.txt\"}]' -o again.txt");
    assert_eq!(folder.read("again.txt"), folder.read("village.txt"));
}

#[test]
fn a_level_keeps_its_items() {
    let folder = frozen();
    assert_eq!(repainted(&folder, "items.toml", "items.json"), stored(&folder, "items.json"));
}

#[test]
fn saved_rules_keep_their_tiles_and_pairs() {
    let folder = frozen();
    assert_eq!(folder.json("rules saved.toml"), stored(&folder, "saved-counts.json"));
    assert_eq!(
        names(&repainted(&folder, "saved.toml", "saved.json")),
        names(&stored(&folder, "saved.json"))
    );
}

#[test]
fn an_evolved_level_keeps_its_scores() {
    let folder = frozen();
    assert_eq!(
        folder.json("score evolved.json --as greyblock"),
        stored(&folder, "evolved-scores.json")
    );
}

#[test]
fn levels_of_hexagons_cubes_and_nodes_still_obey_their_rules_and_are_written_alike() {
    let folder = frozen();
    for (input, name) in [
        ("rivers.toml --size 6x4", "hexagons.json"),
        ("towers.toml --size 4x4x3", "cubes.json"),
        ("graph.txt --colours 3", "graph.json"),
    ] {
        let level = stored(&folder, name);
        let mut pins = String::new();
        for (node, colour) in level["nodes"].as_object().into_iter().flatten() {
            pins += &format!(" --pin {node}={}", colour.as_str().unwrap());
        }
        for (place, tile) in cells(&level["cells"]) {
            pins += &format!(
                " --pin '{}={}'",
                place.join(","),
                level["palette"][tile].as_str().unwrap()
            );
        }
        folder.ok(&format!("generate {input} --seed 1 {pins} -o again.json"));
        assert_eq!(folder.read("again.json"), folder.read(name));
    }
}

/// The coordinates and the number of each cell in nested arrays.
fn cells(value: &Value) -> Vec<(Vec<String>, usize)> {
    let Some(parts) = value.as_array() else {
        return value.as_u64().map(|tile| (Vec::new(), tile as usize)).into_iter().collect();
    };
    let placed = |(at, part): (usize, &Value)| {
        cells(part)
            .into_iter()
            .map(move |(place, tile)| ([place, vec![at.to_string()]].concat(), tile))
    };
    parts.iter().enumerate().flat_map(placed).collect()
}

fn latest() -> Folder {
    Folder::copy_of(format!("{ROOT}/crates/wavesmith/tests/released/70854c1"))
}

#[test]
fn an_evolved_level_is_loaded_whole() {
    let folder = latest();
    assert_eq!(folder.ok("generate loaded.toml --json"), folder.read("evolved.json"));
    assert_eq!(
        folder.json("score evolved.json --as items.toml"),
        stored(&folder, "evolved-scores.json")
    );
}

#[test]
fn a_recipe_keeps_its_edits_and_its_items() {
    let folder = latest();
    let edited = folder.json("generate edits.toml");
    let [level, loaded] = [&edited, &stored(&folder, "evolved.json")].map(names);
    assert!(level.iter().zip(&loaded).all(|(row, old)| row[..6] == old[..6]));
    assert_eq!(level[6][13..15], ["~", "~"]);
    assert_eq!(edited["items"].as_array().unwrap().len(), 2);
    for name in ["items.json", "edits.json"] {
        let load =
            format!("generate items.toml --set 'edit=[{{kind=\"load\",from=\"{name}\"}}]' --json");
        assert_eq!(folder.ok(&load), folder.read(name));
    }
}

#[test]
fn cubes_open_as_a_level_and_as_samples() {
    let folder = latest();
    let load = "generate towers.toml --size 4x4x3 --set 'edit=[{kind=\"load\",from=\"cubes.json\"}]' --json";
    assert_eq!(folder.ok(load), folder.read("cubes.json"));
    assert_eq!(folder.json("rules cubes.vox"), stored(&folder, "cubes-counts.json"));
}

#[test]
fn a_folder_of_chunks_opens_and_is_never_mixed_with_another_world() {
    let folder = latest();
    let old = ["chunks/-8_0.json", "chunks/0_0.json"].map(|name| (name, stored(&folder, name)));
    for (name, chunk) in &old {
        assert_eq!(names(&repainted(&folder, "village.toml", name)), names(chunk));
    }
    let write = "generate village.toml --at=-8,0 --size 24x8 --chunk 8 -o chunks/{x}_{y}.json";
    folder.refuses(&format!("{write} --seed 8"), &["another world"]);
    // It goes on with the folder for as long as this version makes the same world of that seed.
    if folder.json("generate village.toml --at 0,0 --size 8 --seed 7") == old[1].1 {
        assert_eq!(folder.warns(&format!("{write} --seed 7"), &["2 of 3"]), "chunks/8_0.json\n");
    } else {
        folder.refuses(&format!("{write} --seed 7"), &["another world"]);
    }
}
