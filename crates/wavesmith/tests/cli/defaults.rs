//! What an input is taken for when nothing is said.

use std::collections::HashSet;

use crate::common::{Folder, ROOT, names, window_distance};

/// Whether the pixels on both sides of each seam between tiles of this `side` are the same.
fn has_no_seam(map: &image::RgbaImage, side: usize) -> bool {
    let mut places = (0..map.width())
        .step_by(side)
        .skip(1)
        .flat_map(|seam| (0..map.width()).map(move |along| (seam, along)));
    places.all(|(seam, along)| {
        map[(seam - 1, along)] == map[(seam, along)] && map[(along, seam - 1)] == map[(along, seam)]
    })
}

#[test]
fn a_sheet_with_one_turn_of_each_shore_gives_a_varied_map_with_no_seam() {
    let folder = Folder::with(&[]);
    for seed in 0..3 {
        let line = format!(
            "generate '{ROOT}/samples/overworld/overworld.png' --tile-size 16 --seed {seed}"
        );
        let level = names(&folder.json(&format!("{line} -o map.png")));
        let drawn: HashSet<&str> =
            level.iter().flatten().filter_map(|name| name.split(' ').next()).collect();
        // Of 71, with water, a shore and a road among them. The house is never turned.
        assert!(
            drawn.len() > 50 && ["x1y0", "x2y0", "x8y0"].iter().all(|name| drawn.contains(name)),
            "{drawn:?}"
        );
        assert!(level.iter().flatten().all(|name| !name.starts_with("x6y0 ")));
        assert!(has_no_seam(&folder.picture("map.png"), 16));
    }
}

#[test]
fn only_exact_matches_meet_where_a_sheet_has_them() {
    let folder = Folder::case("sheet-neighbours");
    for option in ["", "--tolerance 0"] {
        let rules = folder.json(&format!("rules sheet.png --tile-size 9 {option}"));
        assert_eq!([&rules["east_pairs"], &rules["south_pairs"]], [128, 128]);
    }
    folder.ok("generate sheet.png --tile-size 9 --size 30 --seed 1 --count 10 -o {seed}.png");
    assert!((1..=10).all(|seed| has_no_seam(&folder.picture(&format!("{seed}.png")), 9)));
}

#[test]
fn a_table_of_many_tiles_is_learned_as_a_drawn_map() {
    let folder = Folder::coast();
    let sample = folder.sample("coast.tmx");
    folder.write("map.csv", sample.iter().map(|row| row.join(",") + "\n").collect::<String>());
    folder.warns("rules map.csv", &["note: map.csv", "drawn map"]);
    assert!(window_distance(&folder.levels("map.csv --size 64", 1)[0], &sample) < 0.06);
    assert!(folder.ok("rules map.csv --pattern 3").contains("3x3 patterns"));
}

#[test]
fn a_cave_is_no_side_view() {
    let folder = Folder::case("top-down-taken-for-side-view");
    for learning in ["--symmetry 8", "--wrap-input", "--model adjacent"] {
        let window = folder.ok(&format!(
            "generate sample.txt {learning} --resemble 1 --at 0,100 --size 8 --seed 1"
        ));
        assert_eq!(window.lines().count(), 8);
    }
}

#[test]
fn names_in_text_are_quoted_and_can_be_read_back() {
    let folder = Folder::case("text-output-unquoted");
    folder.ok("init coast");
    for input in ["tiles.toml", "coast/coast.tmx"] {
        let level = folder.json(&format!("generate {input} --seed 1 --size 12x4 -o level.txt"));
        let again = format!(
            "generate {input} --seed 1 --set 'constraint=[{{kind=\"paint\",from=\"level.txt\"}}]'"
        );
        assert_eq!(folder.json(&again), level);
    }
    folder
        .ok("generate tiles.toml --size 2x1 --pin '0,0=wall, mossy' --pin 1,0=floor -o level.txt");
    assert_eq!(folder.read("level.txt"), "\"wall, mossy\",floor\n");
    // Here a comma is a tile.
    folder.write("glyphs.txt", "a,b,\nb,a,\n");
    assert_eq!(folder.json("rules glyphs.txt --model adjacent")["tiles"], 3);
}
