//! Guarantees about the routes through a level.

use crate::common::{walks::*, *};

#[test]
fn a_door_tile_guards_the_exit() {
    let folder = Folder::case("lock-guards-nothing");
    let locks = "[[constraint]]\nkind = 'locks'\nstart = 'start'\ngoal = 'exit'\nlocks = [{ key = 'key', lock = '+' }]";
    folder.write("r.toml", folder.read("r.toml") + locks);
    for level in folder.json("generate r.toml --seed 1 --count 6").as_array().unwrap() {
        check_locks(level, &[".", "+"], ["start", "exit"], &[["key", "+"]]);
    }
    folder.write("same.toml", folder.read("r.toml").replace("key = 'key'", "key = 'exit'"));
    folder.fails("generate same.toml", 2, &["same.toml:", "of their own"]);
}

#[test]
fn the_template_has_two_locks_and_a_far_exit_also_once_evolved() {
    let folder = Folder::with(&[]);
    folder.ok("init locks");
    let mut levels =
        folder.json("generate locks/recipe.toml --seed 1 --count 2").as_array().unwrap().clone();
    folder.ok("evolve locks/recipe.toml --seed 1 --evaluations 300 -o out");
    levels.push(serde_json::from_str(&folder.read("out/level.json")).unwrap());
    for level in levels {
        check_locks(
            &level,
            &["."],
            ["start", "exit"],
            &[["red key", "red door"], ["gold key", "gold door"]],
        );
        let tiles = names(&level);
        assert!(
            steps(the(&level, "start"), |place| is_among(&tiles, &["."], place))
                [&the(&level, "exit")]
                > 60
        );
    }
}

#[test]
fn paths_regions_and_loops_are_as_asked() {
    let made = |keys: &str| {
        Folder::constrained("dungeon", &[&format!("{keys}; tiles = '.'")])
            .levels("r.toml --size 32", 3)
    };
    let reach = |level: &Names, from: Place| steps(from, |place| is_among(level, &["."], place));
    for level in made("kind = 'path'; between = [[3, 3], [28, 3]]; length = { min = 60, max = 66 }")
    {
        assert!((60..=66).contains(&reach(&level, (3, 3))[&(28, 3)]));
    }
    for level in made("kind = 'regions'; count = 2; size = { min = 60 }") {
        let regions = places(&level, ".").into_iter().map(|place| reach(&level, place));
        let regions: std::collections::HashSet<_> =
            regions.map(|all| (all.len(), all.into_keys().min())).collect();
        assert!(regions.len() == 2 && regions.iter().all(|region| region.0 >= 60), "{regions:?}");
    }
    for (kind, measure) in [("no_loops", "loops"), ("loops_only", "dead_ends")] {
        for level in made(&format!("kind = '{kind}'")) {
            let folder = Folder::with(&[("l.txt", &text(&level))]);
            assert_eq!(folder.json("score l.txt --walkable .")[0][measure], 0);
            assert!(places(&level, ".").len() > 50);
        }
    }
    let folder = Folder::constrained("dungeon", &["kind = 'no_loops'"]);
    folder.fails("generate r.toml", 2, &["r.toml:3", "`walkable`"]);
}

#[test]
fn a_graph_can_have_a_path_of_a_given_length() {
    let ring: String = (0..8).map(|node| format!("n{node} n{}\n", (node + 1) % 8)).collect();
    let recipe = "[rules]\nfrom = 'g.edges'\ntiles = { open = 1, shut = 1 }\npairs = [['open', 'open'], ['open', 'shut'], ['shut', 'shut']]
        [[constraint]]\nkind = 'path'\ntiles = 'open'\nbetween = ['n0', 'n2']\nlength = 6";
    let folder = Folder::with(&[
        ("g.edges", &ring),
        ("r.toml", recipe),
        ("no.toml", &recipe.replace('6', "5")),
    ]);
    let level = folder.json("generate r.toml --seed 1");
    assert!((0..8).all(|node| (level["nodes"][format!("n{node}")] == "shut") == (node == 1)));
    folder.fails("generate no.toml", 3, &["the path"]);
}

#[test]
fn items_stand_in_the_last_rows_and_columns_and_only_on_their_tiles() {
    let folder = Folder::case("item-right-edge");
    assert_eq!(the(&folder.json("generate i.toml --seed 1"), "exit"), (38, 15));
    folder.write(
        "many.toml",
        "rules = { from = 'd.txt', symmetry = 8 }\nitem = [{ name = 'gem', on = '.', weight = 5 }]",
    );
    let mut on_last = 0;
    for level in folder.json("generate many.toml --size 16 --seed 1 --count 20").as_array().unwrap()
    {
        for item in level["items"].as_array().into_iter().flatten() {
            let [x, y] = [0, 1].map(|axis| item["at"][axis].as_u64().unwrap() as usize);
            assert_eq!(names(level)[y][x], ".");
            on_last += usize::from(x.max(y) == 15);
        }
    }
    assert!(on_last > 10);
}
