use crate::common::{DUNGEON, Folder, ROOT, distance, is_one_region, names, places, text, windows};

#[test]
fn two_pins_that_clash_are_named_and_the_innocent_ones_are_not() {
    let folder = Folder::constrained(
        "village",
        &["kind = 'pin'; at = [9, 9]; tile = 'house'", "kind = 'count'; tiles = 'tree'; max = 50"],
    );
    let pins = "--pin 1,1=tree --pin 4,5=crossing --pin 7,7=bend --pin 5,5=grass";
    let message = folder.fails(
        &format!("generate r.toml {pins}"),
        3,
        &["`crossing` at (4, 5)", "`grass` at (5, 5)"],
    );
    assert!(
        ["tree", "bend", "house"].iter().all(|innocent| !message.contains(innocent)),
        "{message}"
    );
}

#[test]
fn constraints_of_different_kinds_that_clash_are_named_by_their_lines() {
    let folder = Folder::constrained(
        "village",
        &[
            "kind = 'count'; tiles = 'house'; min = 5",
            "kind = 'border'; tiles = 'grass'",
            "kind = 'bound'; tiles = 'house'; x = 3; y = { min = 2, max = 4 }",
        ],
    );
    let message = folder.fails(
        "generate r.toml --size 8",
        3,
        &["r.toml:3:", "count of `house`", "r.toml:10:", "bound on `house`"],
    );
    assert!(!message.contains("border"));
}

#[test]
fn a_pin_is_at_exactly_its_cell_also_in_the_last_row_and_column() {
    let pins = [(0, 0, "~"), (19, 11, "~"), (10, 11, "#"), (19, 4, "."), (8, 5, ".")];
    let flags: String = pins.iter().map(|(x, y, tile)| format!(" --pin {x},{y}={tile}")).collect();
    for level in
        Folder::constrained("dungeon", &[]).levels(&format!("r.toml --size 20x12{flags}"), 20)
    {
        assert!(pins.iter().all(|&(x, y, tile)| level[y][x] == tile));
    }
}

#[test]
fn a_name_covers_every_orientation_unless_one_is_named() {
    let folder = Folder::constrained(
        "village",
        &["kind = 'bound'; tiles = ['house', 'bend 1']; x = { max = 9 }"],
    );
    let levels = folder.levels("r.toml --size 20 --pin 5,5=house", 40);
    let strays = |prefix| {
        levels.iter().flat_map(|level| places(level, prefix)).filter(|(x, _)| *x > 9).count()
    };
    assert!(strays("house") == 0 && strays("bend 1") == 0 && strays("bend 2") > 0);
    assert_eq!(
        levels.iter().map(|level| &level[5][5]).collect::<std::collections::BTreeSet<_>>().len(),
        4
    );
}

#[test]
fn roads_connect_by_their_open_sides() {
    let open = "{ road = ['east', 'west'], bend = ['north', 'east'], fork = ['east', 'west', 'south'], house = ['south'] }";
    let folder = Folder::constrained(
        "village",
        &[
            &format!("kind = 'connected'; open = {open}; tiles = 'crossing'"),
            "kind = 'count'; tiles = 'house'; min = 6",
        ],
    );
    for level in folder.levels("r.toml --size 16", 30) {
        // Each tile as 3x3 pixels, of which its arms are road.
        let arms = |name: &str| {
            let (tile, turns) = name
                .split_once(' ')
                .map_or((name, 0), |(tile, turns)| (tile, turns.parse().unwrap()));
            let upright: &[(usize, usize)] = match tile {
                "road" => &[(1, 1), (0, 1), (2, 1)],
                "bend" => &[(1, 1), (1, 0), (2, 1)],
                "fork" => &[(1, 1), (0, 1), (2, 1), (1, 2)],
                "house" => &[(1, 1), (1, 2)],
                "crossing" => &[(1, 1), (0, 1), (2, 1), (1, 2), (1, 0)],
                _ => &[],
            };
            upright.iter().map(move |&pixel| (0..turns).fold(pixel, |(x, y), _: u8| (y, 2 - x)))
        };
        let road = places(&level, "")
            .into_iter()
            .flat_map(|(x, y)| arms(&level[y][x]).map(move |(i, j)| (3 * x + i, 3 * y + j)));
        assert!(is_one_region(&road.collect::<Vec<_>>()) && places(&level, "house").len() >= 6);
    }
}

#[test]
fn spacing_constraints_hold_together_on_patterns() {
    let folder = Folder::constrained(
        "dungeon",
        &[
            "kind = 'mirror'; axis = 'both'",
            "kind = 'longest_run'; tiles = '.'; max = 12; axis = 'x'",
            "kind = 'exclude'; around = '~'; tiles = '#'; radius = 2",
            "kind = 'count'; tiles = '~'; min = 8",
            "kind = 'border'; tiles = '#'; width = 2",
        ],
    );
    for level in folder.levels("r.toml --size 36x31", 10) {
        let drawn = text(&level);
        assert!(
            drawn.lines().eq(drawn.lines().rev())
                && drawn.lines().all(|row| row.chars().eq(row.chars().rev()))
        );
        assert!(
            !drawn.contains(&".".repeat(13))
                && drawn.starts_with(&format!("{}\n", "#".repeat(36)).repeat(2))
        );
        let water = places(&level, "~");
        let rock = places(&level, "#");
        assert!(
            water.len() >= 8 && water.iter().all(|&a| rock.iter().all(|&b| distance(a, b) > 2))
        );
    }
}

#[test]
fn a_mirror_turns_tiles_round_and_rings_and_separations_hold() {
    let folder = Folder::constrained(
        "village",
        &[
            "kind = 'mirror'",
            "kind = 'separation'; tiles = 'house'; min = 5",
            "kind = 'ring'; around = 'house'; distance = 1; tiles = ['tree', 'road']",
        ],
    );
    for level in folder.levels("r.toml --size 21 --pin '2,2=house 1'", 20) {
        let houses = places(&level, "house");
        assert_eq!(level[2][18], "house 3");
        assert!(houses.iter().all(|&a| houses.iter().all(|&b| a == b || distance(a, b) >= 5)));
        let ring = places(&level, "")
            .into_iter()
            .filter(|&place| houses.iter().any(|&house| distance(house, place) == 1));
        assert!(
            ring.map(|(x, y)| &level[y][x]).all(|name| name == "tree" || name.starts_with("road"))
        );
    }
}

#[test]
fn area_propagation_succeeds_on_a_hundred_seeds_at_100x100() {
    let folder = Folder::constrained(
        "village",
        &["kind = 'exclude'; around = 'house'; tiles = ['tree', 'road', 'bend']; radius = 4"],
    );
    for level in folder.levels("r.toml --size 100 --pin 50,50=house", 100) {
        for (x, y) in places(&level, "house") {
            let mut near = level[y.saturating_sub(4)..(y + 5).min(100)]
                .iter()
                .flat_map(|row| &row[x.saturating_sub(4)..(x + 5).min(100)]);
            assert!(near.all(|name| {
                !["tree", "road", "bend"].iter().any(|banned| name.starts_with(banned))
            }));
        }
    }
}

#[test]
fn the_example_dungeon_is_connected_and_has_its_key_at_a_distance_from_its_lock() {
    let made = Folder::with(&[])
        .json(&format!("generate '{ROOT}/configs/examples/dungeon.toml' --seed 0 --count 20"));
    for json in made.as_array().unwrap() {
        let floor = places(&names(json), ".");
        let item = |name: &str| {
            let found: Vec<_> = json["items"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|item| item["name"] == name)
                .collect();
            assert_eq!(found.len(), 1);
            serde_json::from_value::<(usize, usize)>(found[0]["at"].clone()).unwrap()
        };
        assert!(is_one_region(&floor) && floor.len() * 10 >= 64 * 48 * 3);
        assert!(floor.contains(&item("key")) && floor.contains(&item("lock")));
        assert!((20..=40).contains(&distance(item("key"), item("lock"))));
    }
}

#[test]
fn the_example_island_is_one_piece_in_the_sea() {
    for level in Folder::with(&[]).levels(&format!("'{ROOT}/configs/examples/island.toml'"), 10) {
        let land = [":", ".", "T"].map(|tile| places(&level, tile)).concat();
        assert!(
            is_one_region(&land)
                && land.iter().all(|(x, y)| (2..62).contains(x) && (2..46).contains(y))
        );
    }
}

#[test]
fn weights_follow_a_picture_and_a_trigger() {
    let folder = Folder::constrained(
        "village",
        &[
            "kind = 'weight_map'; from = 'm.png'; tiles = 'tree'",
            "kind = 'reweight'; around = 'crossing'; tiles = 'grass'; factor = 0; radius = 3",
        ],
    );
    image::GrayImage::from_fn(2, 1, |x, _| [x as u8 * 255].into())
        .save(folder.path("m.png"))
        .unwrap();
    for level in
        folder.levels("r.toml --size 30 --pin 22,10=crossing --set solver.order=scanline", 5)
    {
        assert!(
            places(&level, "tree").len() > 30
                && places(&level, "tree").iter().filter(|(x, _)| *x < 15).count() == 0
        );
        assert!(places(&level, "grass").iter().all(|&place| distance(place, (22, 10)) > 3));
    }
}

#[test]
fn mistakes_in_a_constraint_are_placed_and_named() {
    for (keys, parts) in [
        ("kind = 'conected'", ["r.toml:3", "`connected`"]),
        ("kind = 'count'; tiles = '.'; radius = 2", ["r.toml:5", "unknown key `radius`"]),
        ("kind = 'count'; tiles = 'x'; min = 1", ["r.toml:4", "unknown tile `x`"]),
        ("kind = 'exclude'; around = '.'; tiles = '~'", ["r.toml:3", "needs `radius`"]),
        ("kind = 'pin'; at = [48, 0]; tile = '.'", ["r.toml:4", "outside"]),
        ("kind = 'bound'; tiles = '.'; y = { mni = 3 }", ["r.toml:5", "min ="]),
    ] {
        Folder::constrained("dungeon", &[keys]).fails("generate r.toml", 2, &parts);
    }
    Folder::constrained("dungeon", &[]).fails(
        "generate r.toml --pin 3=.",
        2,
        &["--pin", "2 numbers"],
    );
}

#[test]
fn items_stand_in_for_their_tiles_in_text() {
    let recipe = "rules.from = 'd.txt'\n[[item]]\nname = 'gold'\nglyph = '$'\non = '.'\nfrequency = { min = 3, max = 5 }";
    let level = Folder::with(&[("d.txt", DUNGEON), ("r.toml", recipe)])
        .ok("generate r.toml --pin 7,7=gold");
    assert!(
        (3..=5).contains(&level.matches('$').count())
            && level.lines().nth(7).unwrap().as_bytes()[7] == b'$'
    );
    assert!(windows(&level.replace('$', "."), 3, 3).is_subset(&windows(DUNGEON, 3, 3)));
}

#[test]
fn a_culprit_with_many_tiles_is_told_in_short() {
    let recipe = "rules = { from = 's.txt', model = 'adjacent' }\nlevel.size = 7
        constraint = [{ kind = 'ban', at = [1, 1], tiles = ['a', 'b', 'c', 'd', 'e', 'f', 'g'] }]";
    let folder = Folder::with(&[("s.txt", "abcdefga\nabcdefga\n"), ("r.toml", recipe)]);
    folder.fails("generate r.toml", 3, &["ban `a`, `b`, `c`, `d` and 3 more tiles at (1, 1)"]);
}
