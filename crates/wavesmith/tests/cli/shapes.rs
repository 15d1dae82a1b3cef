//! A game's map gives a level with its collisions and triggers, which can be walked and is new.

use std::collections::{BTreeSet, HashSet};

use serde_json::Value;

use crate::common::{Folder, is_one_region, ldtk::list};

type Cells = BTreeSet<(usize, usize)>;

/// The numbers in the case's tileset of a house's tiles, and of the one that has its door.
const HOUSE: std::ops::RangeInclusive<u64> = 2..=7;
const DOOR: u64 = 6;

fn made(folder: &Folder, arguments: &str) -> Value {
    folder.ok(&format!("generate {arguments} -o out.tmj"));
    serde_json::from_str(&folder.read("out.tmj")).unwrap()
}

fn houses(map: &Value, is_meant: impl Fn(u64) -> bool) -> Cells {
    let width = map["width"].as_u64().unwrap() as usize;
    let tiles = list(&map["layers"][1]["data"]).iter().map(|gid| gid.as_u64().unwrap() & 0xFFFF);
    tiles
        .enumerate()
        .filter(|&(_, tile)| is_meant(tile))
        .map(|(cell, _)| (cell % width, cell / width))
        .collect()
}

/// The cells under the rectangles of a `layer`, once sure that none overlap.
fn covered(map: &Value, layer: usize) -> Cells {
    let mut cells = Cells::new();
    for object in list(&map["layers"][layer]["objects"]) {
        let [x, y, width, height] =
            ["x", "y", "width", "height"].map(|key| object[key].as_u64().unwrap() as usize / 8);
        assert!((y..y + height).all(|y| (x..x + width).all(|x| cells.insert((x, y)))));
    }
    cells
}

fn village(change: impl FnOnce(String) -> String) -> Folder {
    let folder = Folder::case("shapes-lost");
    folder.write("village.tmx", change(folder.read("village.tmx")));
    folder
}

#[test]
fn each_house_has_its_collision_and_its_door() {
    let folder = village(|map| map);
    folder.warns("generate village.tmx --seed 1", &["taken as solid: `Collisions`"]);
    for (seed, size) in ["", "--size 50x40"].into_iter().enumerate() {
        let map = made(&folder, &format!("village.tmx --seed {seed} {size}"));
        assert_eq!(map["width"], [20, 50][seed]);
        let height = map["height"].as_u64().unwrap() as usize;
        let doors = houses(&map, |tile| tile == DOOR);
        assert_eq!(covered(&map, 2), houses(&map, |tile| HOUSE.contains(&tile)));
        assert_eq!(
            covered(&map, 3),
            doors.iter().map(|&(x, y)| (x, y + 1)).filter(|&(_, y)| y < height).collect()
        );
        let rectangles = list(&map["layers"][2]["objects"]);
        assert!(doors.len() > 1 && rectangles.len() < 2 * doors.len());
        assert!(rectangles.iter().all(|object| object["type"] == "collision"));
    }
}

#[test]
fn a_polygon_comes_back_on_its_thing_and_a_zone_over_the_map_grows_with_it() {
    let folder = village(|map| {
        map.replace(r#" width="24" height="16">"#, r#"><polygon points="0,0 24,1 23,16 1,15"/>"#).replace(
            "</map>",
            r#"<objectgroup name="Camera"><object id="9" x="0" y="0" width="160" height="112"/></objectgroup></map>"#,
        )
    });
    let map = made(&folder, "village.tmx --seed 1 --size 40");
    let polygons =
        list(&map["layers"][2]["objects"]).iter().filter(|object| object["polygon"][1]["x"] == 24);
    let corners: Cells = polygons
        .map(|object| ["x", "y"].map(|key| object[key].as_u64().unwrap() as usize / 8).into())
        .collect();
    let whole = houses(&map, |tile| tile == 2).into_iter().filter(|&(x, y)| x < 38 && y < 39);
    assert!(corners.len() > 3 && corners == whole.collect());
    assert_eq!(covered(&map, 4).len(), 40 * 40);
}

#[test]
fn a_mirror_gives_each_object_its_twin() {
    let folder = village(|map| map);
    folder.write("r.toml", "rules.from = 'village.tmx'\nconstraint = [{ kind = 'mirror' }]");
    let map = made(&folder, "r.toml --seed 1 --size 40x30");
    for cells in [covered(&map, 2), covered(&map, 3)] {
        assert!(!cells.is_empty() && cells.iter().all(|&(x, y)| cells.contains(&(39 - x, y))));
    }
}

#[test]
fn the_recipe_can_say_what_is_solid() {
    let folder = village(|map| map.replace("Collisions", "Boxes").replace("collision", "box"));
    assert!(!folder.run("generate village.tmx --seed 1").err.contains("solid"));
    for name in ["Boxes", "box"] {
        let map =
            made(&folder, &format!("village.tmx --seed 1 --size 40 --set level.solid={name}"));
        assert_eq!(covered(&map, 2), houses(&map, |tile| HOUSE.contains(&tile)));
    }
    folder.fails("generate village.tmx --set level.solid=Boxs", 2, &["`Boxs`"]);
}

#[test]
fn json_has_the_objects_and_what_each_tile_is_in_tiled() {
    let folder = village(|map| map);
    let (level, map) =
        (folder.json("generate village.tmx --seed 1"), made(&folder, "village.tmx --seed 1"));
    assert_eq!(level["layers"], serde_json::json!(["ground", "houses"]));
    let upper = list(&level["cells"])
        .iter()
        .flat_map(list)
        .map(|tile| &level["stacks"][tile.as_u64().unwrap() as usize][1]);
    assert!(upper.eq(list(&map["layers"][1]["data"])));
    let doors = list(&level["objects"]).iter().filter(|object| object["layer"] == "Doors");
    assert!(
        doors
            .map(|door| &door["x"])
            .eq(list(&map["layers"][3]["objects"]).iter().map(|door| &door["x"]))
    );
}

#[test]
fn a_recipe_that_names_a_place_beyond_its_map_has_room_for_it() {
    let map = made(&village(|map| map), "village.tmx --seed 1 --pin 45,45=house");
    assert!(houses(&map, |tile| tile > 0).contains(&(45, 45)));
}

#[test]
fn open_ground_that_hangs_together_in_the_sample_does_in_the_level() {
    let rows = [
        "############",
        "#...#......#",
        "#...#.####.#",
        "#.....#..#.#",
        "###.###..#.#",
        "#.....#....#",
        "#.###.####.#",
        "#...#......#",
        "############",
    ];
    let folder = Folder::with(&[("maze.txt", &(rows.join("\n") + "\n"))]);
    let is_joined =
        |level: &crate::common::Names| is_one_region(&crate::common::places(level, "."));
    let arguments = "maze.txt --model adjacent --size 40";
    assert!(!folder.levels(arguments, 4).iter().any(is_joined));
    assert!(
        folder.levels(&format!("{arguments} --set 'level.solid=[\"#\"]'"), 4).iter().all(is_joined)
    );
}

#[test]
fn a_level_of_its_samples_size_is_no_copy_of_it() {
    let folder = Folder::case("remix-is-a-copy");
    let sample = folder.read("arena.txt");
    let levels = folder.levels("arena.txt --size 24x12 --edges --resemble 1", 20);
    let texts: HashSet<String> = levels.iter().map(crate::common::text).collect();
    let changed = |text: &String| text.chars().zip(sample.chars()).filter(|(a, b)| a != b).count();
    assert!(texts.len() >= 19 && texts.iter().all(|text| changed(text) > 10), "{texts:#?}");
}
