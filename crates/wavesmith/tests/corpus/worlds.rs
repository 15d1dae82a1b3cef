//! Endless worlds of other people's maps.

use crate::{common::*, corpus, gumin::file, original::Tileset};

#[test]
#[ignore = "needs the corpus"]
fn a_far_window_is_near_its_map_and_has_no_pair_that_it_lacks() {
    let folder = Folder::with(&[]);
    for (map, more) in [
        ("tiled/desert/desert.tmx", "--set rules.adjacency=seen"),
        ("maps/blowharder.png", "--tile-size 16"),
        ("maps/island.png", "--tile-size 8"),
    ] {
        let input = format!("'{}' {more}", corpus(map).display());
        folder.ok(&format!("generate {input} --at=-40,1000000000 --size 96 --seed 1 -o w.json"));
        let sample = input.split(" --set").next().unwrap();
        let score = folder.json(&format!("score w.json --sample {sample}"));
        let score = score.get(0).unwrap_or(&score);
        assert!(score["distance"].as_f64().unwrap() < 0.12, "{score}");
        if map.ends_with(".tmx") {
            let level = names(&serde_json::from_str(&folder.read("w.json")).unwrap());
            assert!(has_only_pairs_of(&level, &folder.sample(&corpus(map).display().to_string())));
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_window_of_many_blocks_obeys_the_originals_tilesets() {
    let folder = Folder::with(&[]);
    for name in ["Summer", "Castle"] {
        let input = file(&format!("tilesets/{name}.xml"));
        folder.ok(&format!("generate {input} --at=-33,7 --size 70 --seed 1 --scale 1 -o w.png"));
        let tileset = Tileset::read(name, None);
        assert!(tileset.is_obeyed(&tileset.recognise(&folder.picture("w.png"), 70), 70, false));
    }
}
