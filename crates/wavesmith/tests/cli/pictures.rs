//! Pictures of maps as samples.

use image::imageops::{self, FilterType};

use crate::common::*;

/// The coast as `map.png`, which has 44x31 tiles of 16 pixels.
fn pictured() -> Folder {
    let folder = Folder::coast();
    folder.ok("generate coast.tmx --set 'constraint=[{kind=\"paint\",from=\"coast.tmx\"}]' --seed 1 -o map.png");
    folder
}

#[test]
fn a_picture_of_a_map_has_the_rules_of_that_map() {
    let folder = pictured();
    let counts = |input: &str| {
        let json = folder.json(&format!("rules {input}"));
        ["states", "east_pairs", "south_pairs"].map(|key| json[key].clone())
    };
    let map = "coast.tmx --set rules.adjacency=seen";
    for flags in ["--tile-size 16", "--tile-size auto", "--picture map"] {
        assert_eq!(counts(&format!("map.png {flags}")), counts(map), "{flags}");
    }
    assert_eq!(counts("map.png --tile-size 16 --pattern 2"), counts("coast.tmx --pattern 2"));
    assert_eq!(counts("map.png map.png --tile-size 16"), counts(map));
    assert_ne!(counts("map.png --tile-size 16 --picture sheet"), counts(map));
}

#[test]
fn its_levels_are_pictures_or_tiled_maps_like_it() {
    let folder = pictured();
    for output in ["level.png", "level.tmx"] {
        let ran = folder.run(&format!("generate map.png --tile-size 16 --seed 1 -o {output}"));
        assert_eq!((ran.code, ran.err.as_str()), (0, ""));
    }
    assert!(
        folder.picture("level.png").dimensions() == folder.picture("map.png").dimensions()
            && folder.path("level-tiles.png").exists()
    );
    let scores = folder.json("score level.png level.tmx --sample map.png --tile-size auto");
    assert!(
        scores[0]["distance"] == scores[1]["distance"]
            && scores[0]["distance"].as_f64().unwrap() < 0.08
    );
}

#[test]
fn a_screenshot_is_cut_whatever_its_offset_edge_and_enlargement() {
    let folder = pictured();
    let map = folder.picture("map.png");
    let tiles = folder.json("rules coast.tmx")["tiles"].clone();
    for (scale, left, top, sizes) in
        [(1, 5, 11, ["16", "auto"]), (3, 7, 20, ["16", "auto"]), (2, 0, 3, ["32", "auto"])]
    {
        let large =
            imageops::resize(&map, map.width() * scale, map.height() * scale, FilterType::Nearest);
        let shot = imageops::crop_imm(
            &large,
            left,
            top,
            large.width() - left - 3,
            large.height() - top - 2,
        );
        shot.to_image().save(folder.path("shot.png")).unwrap();
        let side = 16 * scale;
        // Tiles with plain edges can be cut a pixel or two off with the same result.
        let cut = format!("tiles of {side} pixels, from pixel ({},", (side - left) % side);
        for size in sizes {
            let ran = folder.run(&format!("rules shot.png --tile-size {size} --json"));
            assert!(ran.out.contains(&cut), "{scale} {size}: {}", ran.out);
            let found = serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()["tiles"]
                .as_u64()
                .unwrap();
            assert!(found <= tiles.as_u64().unwrap() && found + 8 > tiles.as_u64().unwrap());
        }
    }
    assert!(
        folder
            .run("rules shot.png --tile-size 32 --offset 0,29")
            .err
            .lines()
            .all(|line| !line.contains("cut into"))
    );
}

#[test]
fn its_tiles_turn_with_it() {
    let folder = pictured();
    folder.ok(
        "generate map.png --tile-size 16 --symmetry 2 --size 24 --seed 0 --count 8 -o {seed}.png",
    );
    let map = folder.picture("map.png");
    let pairs = |picture: &image::RgbaImage| -> std::collections::HashSet<Vec<u8>> {
        let places = (0..picture.height() / 16)
            .flat_map(|y| (0..picture.width() / 16 - 1).map(move |x| (x, y)));
        places
            .map(|(x, y)| imageops::crop_imm(picture, 16 * x, 16 * y, 32, 16).to_image().into_raw())
            .collect()
    };
    let made: std::collections::HashSet<_> =
        (0..8).flat_map(|seed| pairs(&folder.picture(&format!("{seed}.png")))).collect();
    assert!(
        made.is_subset(&(&pairs(&map) | &pairs(&imageops::flip_horizontal(&map))))
            && !made.is_subset(&pairs(&map))
    );
}

#[test]
fn a_picture_that_is_plainly_a_map_is_cut_unasked() {
    let folder = pictured();
    let unasked =
        folder.warns("generate map.png --seed 1 --size 12", &["note", "tiles of 16 pixels"]);
    assert_eq!(unasked, folder.ok("generate map.png --seed 1 --size 12 --tile-size 16"));
    let by_pixels = folder.json("generate map.png --picture pixels --model adjacent --size 4");
    assert!(by_pixels["palette"][0].as_str().unwrap().starts_with('#'));
    let sheet = format!("'{ROOT}/samples/overworld/overworld.png'");
    folder.fails(
        &format!("generate {sheet} --tile-size auto"),
        2,
        &["overworld.png", "--tile-size N"],
    );
    assert!(
        folder
            .run(&format!("rules {sheet} --tile-size 16 --pattern 2"))
            .err
            .contains("--picture map")
    );
    assert!(
        folder
            .run(&format!("rules {sheet} --tile-size 16 --picture map"))
            .err
            .contains("hardly any of them repeat")
    );
    folder.fails("generate map.png --tile-size 0", 2, &["--tile-size", "auto"]);
    folder.fails(
        "generate map.png --tile-size 900 --picture map",
        2,
        &["map.png", "no whole tile"],
    );
}
