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
