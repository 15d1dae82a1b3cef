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
fn a_dungeon_with_no_dead_ends_keeps_its_rock_and_its_corridors() {
    let folder = Folder::with(&[]);
    folder.ok("init dungeon");
    folder.write(
        "dungeon/recipe.toml",
        folder.read("dungeon/recipe.toml") + "[[constraint]]\nkind = 'loops_only'",
    );
    for seed in 0..6 {
        let level = folder.ok(&format!("generate dungeon/recipe.toml --seed {seed}"));
        assert!(
            level.matches('#').count() > 64 * 48 / 2 && level.matches("#.#").count() > 30,
            "{level}"
        );
    }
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

/// The budgets count contradictions and tries at mending, so they stand for time on any machine.
#[test]
fn no_seed_stalls_on_loops() {
    let folder = Folder::case("routes-stall-by-seed");
    for (recipe, floor) in
        [("recipe.toml", &["."][..]), ("items/recipe.toml", &["1|-", "1|3", "2|-"])]
    {
        for level in folder.levels(&format!("{recipe} --set solver.budget=10000"), 20) {
            let (width, wraps) = (level[0].len(), floor.len() > 1);
            let exits = |(x, y): Place| {
                let across = if wraps {
                    [(x + 1) % width, (x + width - 1) % width]
                } else {
                    [x + 1, x.wrapping_sub(1)]
                };
                let all = [(across[0], y), (across[1], y), (x, y + 1), (x, y.wrapping_sub(1))];
                all.into_iter().filter(|&place| is_among(&level, floor, place)).count()
            };
            let walkable: Vec<Place> = floor.iter().flat_map(|tile| places(&level, tile)).collect();
            assert!(walkable.len() > 10 && walkable.into_iter().all(|place| exits(place) >= 2));
        }
    }
}

#[test]
fn no_seed_stalls_on_locks_round_a_painted_room() {
    let folder = Folder::case("locks-slow-seed");
    let levels = folder.json("generate recipe.toml --seed 1 --count 6 --set solver.budget=500");
    for level in levels.as_array().unwrap() {
        let tiles = names(level);
        assert!((4..=6).contains(&places(&tiles, "$").len()));
        assert!(is_one_region(&[".", "$", "X"].map(|tile| places(&tiles, tile)).concat()));
    }
}

#[test]
fn a_large_dungeon_without_loops_still_has_rooms_and_passages() {
    let folder = Folder::with(&[]);
    folder.ok("init locks");
    let recipe = "rules = { from = 'locks/dungeon.txt', symmetry = 8, edges = true }\nlevel.walkable = '.'\n\
                  search.resemble = 1\nconstraint = [{ kind = 'connected' }, { kind = 'no_loops' }]";
    folder.write("r.toml", recipe);
    let level = &folder.levels("r.toml --size 100", 1)[0];
    assert!(window_distance(level, &folder.sample("locks/dungeon.txt")) < 0.12);
    let floor = places(level, ".");
    // Euler's formula, for one region.
    let count = |steps: &[Place]| {
        floor
            .iter()
            .filter(|(x, y)| steps.iter().all(|(dx, dy)| is_among(level, &["."], (x + dx, y + dy))))
            .count()
    };
    assert!(is_one_region(&floor));
    assert_eq!(
        floor.len() + count(&[(1, 0), (0, 1), (1, 1)]),
        count(&[(1, 0)]) + count(&[(0, 1)]) + 1
    );
}
