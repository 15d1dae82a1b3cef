//! Sketches, prefabs, rooms, large tiles and symmetry, as a designer asks for them.

use crate::common::{
    Folder, Names, ROOT,
    dungeon::*,
    names, places,
    tiled::{TILESET, layer, layers, map, with_art},
};

fn dungeon(folder: &Folder, arguments: &str) -> Dungeon {
    Dungeon::new(folder.json(&format!("generate {arguments}")))
}

fn share(level: &Names, rows: std::ops::Range<usize>, glyph: &str) -> f64 {
    level[rows.clone()].concat().iter().filter(|name| name.starts_with(glyph)).count() as f64
        / (rows.len() * level[0].len()) as f64
}

#[test]
fn rooms_lie_whole_in_a_grid_and_all_can_be_reached() {
    let folder = Folder::case("room-templates");
    let level = dungeon(&folder, "recipe.toml --seed 1");
    let rooms = ["hall", "pool", "vault", "bend"]
        .map(|name| level.copies(&rows_of(&folder.read(&format!("{name}.txt")))))
        .concat();
    assert!(rooms.len() == 15 && rooms.iter().all(|(x, y)| x % 9 == 0 && y % 7 == 0));
    assert_eq!(level.walk(level.all('.')[0], &[]).len(), level.all('.').len());
    folder.fails("generate recipe.toml --resemble 1", 2, &["nothing to resemble"]);
}

#[test]
fn a_large_tile_is_whole_counts_as_one_and_turns_as_one() {
    let folder = Folder::case("big-tile");
    for seed in 0..20 {
        let level = Dungeon {
            json: ().into(),
            rows: rows_of(&folder.ok(&format!("generate farm.toml --size 24x12 --seed {seed}"))),
        };
        let mut left = level.rows.clone();
        for (x, y) in level.all('B') {
            if left[y][x] == 'B' {
                assert!(
                    (0..6)
                        .all(|cell| std::mem::replace(&mut left[y + cell / 3][x + cell % 3], '.')
                            == 'B')
                );
            }
        }
    }
    folder.write(
        "bent.toml",
        folder
            .read("farm.toml")
            .replace("size = [3, 2]", "shape = ['##', '#.']\nsymmetry = 'L'")
            .replace("\"B\"", "'abc'")
            .replace("weight = 20", "weight = 20\nsymmetry = 'X'"),
    );
    folder.write("r.toml", "rules.from = 'bent.toml'\nconstraint = [{ kind = 'count', tiles = 'barn', min = 30, max = 30 }]");
    let level = Dungeon {
        json: ().into(),
        rows: rows_of(&folder.ok("generate r.toml --size 24 --seed 1")),
    };
    let ways = turns(rows_of("ab\nc?"))
        .chain(turns(rows_of("ac\nb?")))
        .map(|turn| level.copies(&turn).len());
    assert!(
        ways.filter(|&copies| copies > 0).count() >= 4
            && ['a', 'b', 'c'].map(|cell| level.all(cell).len()) == [30; 3]
    );
}

#[test]
fn a_level_equals_itself_after_a_half_or_a_quarter_turn_and_has_no_mirror_axis() {
    let folder = Folder::case("rotational-symmetry");
    for order in [2, 4] {
        folder.write(
            "r.toml",
            folder.read("recipe.toml").replace("order = 2", &format!("order = {order}")),
        );
        let rows = dungeon(&folder, "r.toml --seed 1").rows;
        assert!(
            turns(rows.clone()).nth(4 / order).unwrap() == rows
                && !rows.iter().eq(rows.iter().rev())
        );
    }
    folder.fails("generate r.toml --size 20x30", 2, &["r.toml:9", "as wide as it is high"]);
}

/// The cell across a side of a hexagon, clockwise from east.
fn hex_step((x, y): Cell, side: usize) -> Cell {
    let right = x.wrapping_add(y % 2);
    let left = right.wrapping_sub(1);
    [
        (x.wrapping_add(1), y),
        (right, y.wrapping_add(1)),
        (left, y.wrapping_add(1)),
        (x.wrapping_sub(1), y),
        (left, y.wrapping_sub(1)),
        (right, y.wrapping_sub(1)),
    ][side]
}

#[test]
fn hexagons_mirror_and_turn_with_their_streets() {
    let folder = Folder::case("hex-symmetry");
    let family = |name: &String| name.split(' ').next().unwrap().to_owned();
    let levels = folder.levels("recipe.toml", 5);
    assert!(levels.iter().any(|level| !places(level, "turn").is_empty()));
    assert!(levels.iter().all(|level| {
        level.iter().flatten().map(family).eq(level.iter().rev().flatten().map(family))
    }));
    for order in [3, 6] {
        folder.write("r.toml", format!("rules.from = 'hexes.toml'\nlevel.size = 15\nconstraint = [{{ kind = 'rotation', order = {order} }}]"));
        let level = folder.levels("r.toml", 1).remove(0);
        for (straight, aside) in
            (0..5).flat_map(|straight| (0..3).map(move |aside| (straight, aside)))
        {
            let end = |side: usize| {
                [vec![side; straight], vec![(side + 1) % 6; aside]]
                    .concat()
                    .into_iter()
                    .fold((7, 7), hex_step)
            };
            let tiles: Vec<String> =
                (0..6).step_by(6 / order).map(end).map(|(x, y)| family(&level[y][x])).collect();
            assert!(tiles.iter().all(|tile| *tile == tiles[0]));
        }
    }
}

#[test]
fn no_street_of_hexagons_runs_too_far_along_any_axis() {
    for level in Folder::case("hex-long-streets").levels("recipe.toml --share street=8", 5) {
        let streets = places(&level, "street");
        let run = |first: Cell, side: usize| {
            std::iter::successors(Some(first), |&cell| Some(hex_step(cell, side)))
                .take_while(|cell| streets.contains(cell))
                .count()
        };
        assert_eq!(
            streets.iter().flat_map(|&first| (0..3).map(move |side| run(first, side))).max(),
            Some(4)
        );
    }
}

#[test]
fn a_connected_world_seals_nothing_and_its_windows_agree_round_a_pin() {
    let folder = Folder::case("endless-dungeon");
    let [wide, part] = ["-40,-40 --size 128x96", "-5,-9 --size 20"].map(|window| {
        dungeon(&folder, &format!("recipe.toml --seed 3 --pin=-2,3=. --at={window}"))
    });
    assert!(
        wide.sealed() == 0
            && wide.at((38, 43)) == Some('.')
            && wide.copies(&part.rows).contains(&(35, 31))
    );
    assert!(4 * wide.all('#').len() > 128 * 96);
}

#[test]
fn a_sketch_in_text_or_as_a_picture_says_where_each_zone_goes() {
    let sample = [
        "............",
        "..T..T..~~~.",
        "........~~~.",
        ".T..T...~~~.",
        "............",
        "..T...T.....",
        "............",
    ]
    .join("\n");
    let recipe = "rules = { from = 's.txt', model = 'adjacent' }\nlevel.size = 40\nzone = [{ name = 'wood', area = '0,0,7x7' }, { name = 'lake', tiles = '~', colour = '#0000ff' }]";
    let folder = Folder::with(&[
        ("s.txt", &sample),
        ("r.toml", recipe),
        ("sketch.txt", "w\nl\n"),
        ("wrong.txt", "w\nx\n"),
    ]);
    image::RgbImage::from_fn(1, 2, |_, y| image::Rgb([[240, 20, 20], [10, 10, 230]][y as usize]))
        .save(folder.path("sketch.png"))
        .unwrap();
    let [text, picture] = ["txt", "png"].map(|kind| {
        folder.json(&format!("generate r.toml --seed 1 --set level.sketch=sketch.{kind}"))
    });
    let level = names(&text);
    assert!(text == picture && text["zone_names"][1] == "lake" && text["zones"][39][0] == 1);
    assert!(
        share(&level, 0..12, "~") < 0.02
            && share(&level, 0..12, "T") > 0.05
            && share(&level, 28..40, "~") > 0.9
    );
    folder.fails(
        "generate r.toml --set level.sketch=wrong.txt",
        2,
        &["wrong.txt", "(0, 1)", "`l` for lake"],
    );
}

#[test]
fn a_tilesets_zones_are_where_its_tiles_are_common() {
    let recipe = format!(
        "rules.from = '{ROOT}/samples/village/village.toml'\nlevel.sketch = 's.txt'\nzone = [{{ name = 'wood', tiles = 'tree' }}, {{ name = 'lawn', tiles = 'grass' }}]"
    );
    let level =
        Folder::with(&[("r.toml", &recipe), ("s.txt", "w\nl\n")]).levels("r.toml", 1).remove(0);
    assert!(share(&level, 0..16, "tree") > 10.0 * share(&level, 32..48, "tree") + 0.2);
}

#[test]
fn zones_are_proposed_for_a_sketch_that_has_none() {
    let folder = Folder::coast();
    assert!(
        folder
            .ok("rules coast.tmx -o rules.png")
            .contains("zone2        `2` or #00a000 in a sketch")
    );
    folder.write("s.txt", "12\n");
    let level = folder.json("generate coast.tmx --seed 1 --set level.sketch=s.txt");
    assert!(
        level["zone_names"][0] == "zone1"
            && level["zones"][9][0] == 0
            && level["zones"][9][43] == 1
    );
}

fn cave() -> Folder {
    let folder = Folder::copy_of(format!("{ROOT}/crates/recipes/templates/locks"));
    folder.write("boss.txt", BOSS);
    folder.write("r.toml", "rules = { from = 'dungeon.txt', symmetry = 8 }\nlevel = { size = 40, walkable = '.' }\nprefab = [{ name = 'boss', from = 'boss.txt' }]\n");
    folder
}

#[test]
fn a_prefab_opens_on_the_level_can_be_pinned_and_survives_a_stored_levels_edits() {
    let folder = cave();
    let level = dungeon(&folder, "r.toml --seed 1 --pin 9,8=boss");
    assert!(
        level.items("boss") == [(9, 8)]
            && level.walk((9, 8), &[]).keys().any(|&(x, y)| x.min(y) >= 25)
    );
    folder.ok("generate r.toml --seed 2 -o old.json");
    folder.write("e.toml", folder.read("r.toml") + "edit = [{ kind = 'load', from = 'old.json' }, { kind = 'reroll', area = '0,0,40x40', seed = 5 }]");
    let [old, new] =
        ["r.toml --seed 2", "e.toml --seed 9"].map(|arguments| dungeon(&folder, arguments));
    assert!(
        old.rows != new.rows
            && old.copies(&rows_of(BOSS)) == new.copies(&rows_of(BOSS))
            && new.all('B').len() == 1
    );
    folder.fails("generate r.toml --size 8", 4, &["r.toml:3", "the prefab `boss`", "no place"]);
}

#[test]
fn evolution_moves_a_prefab_and_keeps_it_whole() {
    let folder = cave();
    folder.write("r.toml", "pin = ['2,2=start']\nitem = [{ name = 'start', on = '.', frequency = 1 }]\nconstraint = [{ kind = 'connected' }]\nfitness = { 'path start boss' = 1, resemblance = 0 }\nsearch.resemble = 0\n".to_owned() + &folder.read("r.toml"));
    let moved = (0..4).filter(|seed| {
        folder.ok(&format!("evolve r.toml --seed {seed} --evaluations 1000 -o out{seed}"));
        let evolved = Dungeon::new(folder.read(&format!("out{seed}/level.json")).parse().unwrap());
        assert_eq!(evolved.copies(&rows_of(BOSS)).len(), 1);
        evolved.items("boss") != dungeon(&folder, &format!("r.toml --seed {seed}")).items("boss")
    });
    assert!(moved.count() > 0);
}

#[test]
fn a_tiled_prefab_brings_its_own_tiles_and_objects_and_a_rotation_gives_them_twins() {
    let chest = "<objectgroup name='things'><object id='1' type='chest' x='6' y='2'><point/></object><object id='2' type='chest' x='2' y='6'><point/></object></objectgroup>";
    let field =
        map("", (4, 2), &[TILESET, &layer("name='ground'", 4, &[1, 1, 2, 1, 1, 1, 1, 1])].concat());
    let hut =
        map("", (2, 2), &[TILESET, &layer("name='ground'", 2, &[5, 6, 7, 8]), chest].concat());
    let recipe = "rules.from = 'field.tmx'\nlevel.size = 24\nprefab = [{ name = 'hut', from = 'hut.tmx' }]\n";
    let folder = with_art(&[("field.tmx", &field), ("hut.tmx", &hut)]);
    for (order, constraint) in [
        (1, ""),
        (2, "constraint = [{ kind = 'rotation' }]"),
        (4, "constraint = [{ kind = 'rotation', order = 4 }]"),
    ] {
        folder.write("r.toml", [recipe, constraint].concat());
        folder.ok("generate r.toml --seed 1 -o new.tmx");
        let written = folder.read("new.tmx");
        let tiles: Vec<u32> = layers(&written)[0].iter().map(|gid| gid % (1 << 28)).collect();
        assert_eq!(
            (tiles.iter().filter(|&&tile| tile >= 5).count(), written.matches("\"chest\"").count()),
            (4 * order, 2 * order)
        );
        assert!(order == 1 || tiles.iter().eq(tiles.iter().rev()));
    }
}
