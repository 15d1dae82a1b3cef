//! A drawn map's things, and the pairs that it does not have itself.

use std::collections::HashSet;

use crate::common::{
    Folder, across, has_only_pairs_of,
    tiled::{TILESET, layer, layers, map, with_art},
};

/// A house is the left half of the sheet, on grass that is its last tile.
fn village() -> Folder {
    let rows = [
        "............",
        ".ab.........",
        ".ef....ab...",
        ".......ef...",
        "............",
        "...ab.......",
        "...ef.......",
        "............",
    ];
    let houses: Vec<u32> =
        rows.concat().bytes().map(|glyph| glyph.saturating_sub(b'a' - 1).into()).collect();
    let body =
        [TILESET, &layer("name='ground'", 12, &[4; 96]), &layer("name='houses'", 12, &houses)]
            .concat();
    with_art(&[("map.tmx", &map("", (12, 8), &body))])
}

#[test]
fn a_house_is_listed_named_and_counted_and_the_edge_never_cuts_one() {
    let folder = village();
    assert!(
        folder
            .ok("rules map.tmx -o rules.png")
            .contains("thing1       2x2 at (1, 1); the samples have 3")
    );
    folder.write("r.toml", "rules = { from = 'map.tmx', things.house = '2,2' }\n[[constraint]]\nkind = 'count'\ntiles = 'house'\nmin = 7\nmax = 7");
    for (input, seed) in
        ["map.tmx", "r.toml"].into_iter().flat_map(|input| (0..8).map(move |seed| (input, seed)))
    {
        folder.ok(&format!("generate {input} --size 17x13 --seed {seed} -o new.tmx"));
        let houses = layers(&folder.read("new.tmx")).remove(1);
        let counts = [1, 2, 5, 6].map(|part| houses.iter().filter(|&&own| own == part).count());
        assert!(
            counts[0] > 0 && counts == [if input == "r.toml" { 7 } else { counts[0] }; 4],
            "{input} {seed}: {counts:?}"
        );
    }
    folder.fails("generate r.toml --set rules.things.house=0,0", 2, &["`0,0` is no thing"]);
}

#[test]
fn half_a_house_can_still_be_pinned_at_the_edge() {
    let level = village().levels("map.tmx --pin 0,3=1", 1).remove(0);
    assert_eq!(level[3][0], "3|1");
}

fn east_pairs(folder: &Folder, arguments: &str) -> u64 {
    folder.json(&format!("rules {arguments}"))["east_pairs"].as_u64().unwrap()
}

#[test]
fn tiles_of_one_terrain_may_meet_though_the_map_keeps_them_apart() {
    let tiles: String =
        (0..3).map(|id| format!("<wangtile tileid='{id}' wangid='0,1,0,1,0,1,0,1'/>")).collect();
    let terrain = format!(
        "<wangsets><wangset type='corner'><wangcolor name='grass'/>{tiles}</wangset></wangsets></tileset>"
    );
    let body =
        TILESET.replace("</tileset>", &terrain) + &layer("", 5, &[1, 2, 1, 3, 1, 1, 1, 1, 1, 1]);
    let folder = with_art(&[("map.tmx", &map("", (5, 2), &body))]);
    assert_eq!(
        [east_pairs(&folder, "map.tmx"), east_pairs(&folder, "map.tmx --set rules.adjacency=seen")],
        [9, 5]
    );
}

#[test]
fn a_picture_keeps_to_its_own_pairs_unless_asked_to_match_pixels() {
    // Two flowers with grass all round them, and water, which has other edges.
    let rows = ["......", ".a.b..", "......", ".~~.a.", ".~~...", "......"];
    let pixel =
        |x: u32, y: u32| match (rows[y as usize / 4].as_bytes()[x as usize / 4], [x % 4, y % 4]) {
            (b'~', _) => image::Rgb([0, 0, 200]),
            (glyph, [1 | 2, 1 | 2]) => image::Rgb([glyph, 0, 0]),
            _ => image::Rgb([0, 200, 0]),
        };
    let folder = Folder::with(&[]);
    image::RgbImage::from_fn(24, 24, pixel).save(folder.path("map.png")).unwrap();
    let own = "map.png --tile-size 4 --picture map";
    assert_eq!(
        [
            east_pairs(&folder, own),
            east_pairs(&folder, &format!("{own} --set rules.adjacency=pixels"))
        ],
        [8, 16]
    );
    assert!(folder.levels(own, 3).iter().flat_map(across).all(|pair| pair != ("x1y1", "x3y1")));
}

#[test]
fn a_layer_with_parallax_is_a_backdrop_and_levels_that_were_stored_with_it_still_load() {
    let body = [
        TILESET,
        &layer("name='sky' parallaxx='0.5'", 3, &[1, 2, 3, 1, 2, 3]),
        &layer("name='land'", 3, &[0, 0, 0, 6, 6, 6]),
    ]
    .concat();
    let stored = r#"{"format": 1, "width": 2, "height": 2, "palette": ["0|-", "1|5"], "cells": [[0, 0], [1, 1]]}"#;
    let recipe = "rules.from = 'map.tmx'\n[[edit]]\nkind = 'load'\nfrom = 'old.json'";
    let folder =
        with_art(&[("map.tmx", &map("", (3, 2), &body)), ("old.json", stored), ("r.toml", recipe)]);
    folder.warns("generate map.tmx --size 5x2 --seed 1 -o new.tmx", &["backdrop", "`sky`"]);
    assert_eq!(layers(&folder.read("new.tmx"))[0], [1, 2, 3, 1, 2, 1, 2, 3, 1, 2]);
    folder.ok("generate r.toml -o old.tmx");
    assert_eq!(layers(&folder.read("old.tmx"))[1], [0, 0, 6, 6]);
}

#[test]
fn a_pair_that_no_layer_of_the_map_has_shows_a_seam_that_the_map_does() {
    let folder = Folder::coast();
    let sample = folder.sample("coast.tmx");
    folder.ok("generate coast.tmx --set 'constraint=[{kind=\"paint\",from=\"coast.tmx\",unknown=\"none\"}]' --resemble 0 -o old.png");
    folder.ok("generate coast.tmx --seed 0 -o new.png");
    let (level, old, new) = (
        folder.levels("coast.tmx", 1).remove(0),
        folder.picture("old.png"),
        folder.picture("new.png"),
    );
    let side = old.height() / sample.len() as u32;
    let seam = |picture: &image::RgbaImage, (x, y): (usize, usize)| -> Vec<_> {
        (0..2 * side)
            .map(|at| {
                *picture.get_pixel((x as u32 + 1) * side - 1 + at % 2, y as u32 * side + at / 2)
            })
            .collect()
    };
    let places = (0..sample.len()).flat_map(|y| (0..sample[0].len() - 1).map(move |x| (x, y)));
    let seams: HashSet<_> = places.clone().map(|place| seam(&old, place)).collect();
    let mut novel = places
        .filter(|&(x, y)| !has_only_pairs_of(&vec![level[y][x..x + 2].to_vec()], &sample))
        .peekable();
    assert!(novel.peek().is_some() && novel.all(|place| seams.contains(&seam(&new, place))));
}
