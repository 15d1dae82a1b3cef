use crate::common::cubes::{cubes, floor};
use crate::common::{DUNGEON, Folder, across, down, names, places, text, windows};

fn dungeon(constraint: &str) -> Folder {
    let recipe =
        format!("rules.from = 'd.txt'\n[[constraint]]\n{}", constraint.replace("; ", "\n"));
    Folder::with(&[("d.txt", DUNGEON), ("r.toml", &recipe)])
}

fn is_lawful(level: &str) -> bool {
    windows(level, 3, 3).is_subset(&windows(DUNGEON, 3, 3))
}

#[test]
fn a_painted_part_is_kept_and_the_rest_filled_in() {
    let folder = dungeon("kind = 'paint'; from = 'p.txt'; at = [5, 4]");
    folder.write("p.txt", "~~~?????\n~~~????#\n");
    for level in folder.levels("r.toml --size 20", 10) {
        assert!(
            is_lawful(&text(&level)) && level[4][5..8].concat() == "~~~" && level[5][12] == "#"
        );
    }
}

#[test]
fn paint_that_breaks_the_rules_is_located_or_kept_on_request() {
    let painting = format!(
        "{}?????????~#?????????\n{}",
        "????????????????????\n".repeat(9),
        "????????????????????\n".repeat(9)
    );
    let folder = dungeon("kind = 'paint'; from = 'p.txt'");
    folder.write("p.txt", &painting);
    folder.fails("generate r.toml", 3, &["p.txt", ", 9)", "keep = true"]);

    folder.write("r.toml", folder.read("r.toml") + "\nkeep = true");
    for level in folder.levels("r.toml", 10) {
        let part = |rows: &[Vec<String>]| text(&rows.to_vec());
        assert_eq!(level[9][9..11].concat(), "~#");
        assert!(
            level.len() == 19 && is_lawful(&part(&level[..9])) && is_lawful(&part(&level[10..]))
        );
    }
}

#[test]
fn with_tiles_only_the_painted_pair_itself_breaks_a_rule() {
    let recipe = "rules = { from = 's.txt', model = 'adjacent', symmetry = 8 }\n[[constraint]]\nkind = 'paint'\nfrom = 'p.txt'\nat = [4, 4]";
    let folder = Folder::with(&[("s.txt", "aabbcc\naabbcc"), ("p.txt", "ac"), ("r.toml", recipe)]);
    folder.fails("generate r.toml --size 9", 3, &["nothing fits at (", ", 4)"]);
    folder.write("r.toml", format!("{recipe}\nkeep = true"));
    for level in folder.levels("r.toml --size 9", 30) {
        let clashes = across(&level)
            .chain(down(&level))
            .filter(|&pair| pair == ("a", "c") || pair == ("c", "a"));
        assert!(clashes.count() == 1 && level[4][4..6].concat() == "ac");
    }
}

#[test]
fn redoing_a_rectangle_changes_only_that_and_keeps_the_items_outside() {
    let items = "[[item]]\nname = 'gold'\non = '.'\nweight = 0.1\n";
    let folder = dungeon(&format!(
        "kind = 'redo'; from = 'old.json'; x = {{ min = 5, max = 24 }}; y = {{ min = 8, max = 21 }}; {items}"
    ));
    folder.write("first.toml", format!("rules.from = 'd.txt'\n{items}"));
    let old = folder.json("generate first.toml --size 40x30 --seed 1 -o old.json");
    let is_outside = |&(x, y): &(usize, usize)| !((5..=24).contains(&x) && (8..=21).contains(&y));
    let gold = |level: &serde_json::Value| -> Vec<_> {
        level["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| serde_json::from_value(item["at"].clone()).unwrap())
            .filter(is_outside)
            .collect()
    };
    let made = folder.json("generate r.toml --seed 2 --count 10");
    for new in made.as_array().unwrap() {
        let before = names(&old);
        let after = names(new);
        assert!(
            places(&before, "")
                .into_iter()
                .filter(is_outside)
                .all(|(x, y)| before[y][x] == after[y][x])
        );
        assert!(is_lawful(&text(&after)) && gold(new) == gold(&old) && !gold(&old).is_empty());
    }
    assert!(made.as_array().unwrap().iter().any(|new| names(new) != names(&old)));
}

#[test]
fn a_chunk_joins_its_finished_neighbours_without_a_seam() {
    let folder = dungeon(
        "kind = 'join'; north = 'ne.txt'; west = 'sw.txt'; north_west = 'nw.txt'; [[constraint]]; kind = 'count'; tiles = '~'; min = 10",
    );
    for (name, side) in [("ne", "west"), ("sw", "north")] {
        folder.write(
            &format!("{name}.toml"),
            format!("rules.from = 'd.txt'\n[[constraint]]\nkind = 'join'\n{side} = 'nw.txt'"),
        );
    }
    for seed in 0..5 {
        for (recipe, chunk) in
            [("d.txt", "nw"), ("ne.toml", "ne"), ("sw.toml", "sw"), ("r.toml", "se")]
        {
            folder.ok(&format!(
                "generate {recipe} --size 24x20 --set level.overscan=6 --seed {seed} -o {chunk}.txt"
            ));
        }
        let band = |west: &str, east: &str| {
            folder
                .read(west)
                .lines()
                .zip(folder.read(east).lines())
                .map(|(a, b)| format!("{a}{b}\n"))
                .collect::<String>()
        };
        let world = band("nw.txt", "ne.txt") + &band("sw.txt", "se.txt");
        assert!(
            world.len() == 49 * 40
                && is_lawful(&world)
                && folder.read("se.txt").matches('~').count() >= 10
        );
    }
    folder.fails("generate r.toml --size 24x20 -o ne.txt", 2, &["never replaces"]);
    folder.fails("generate r.toml --size 10x20", 2, &["ne.txt", "24x20"]);
}

#[test]
fn cubes_are_painted_by_floor_and_keep_what_breaks_the_rules() {
    let tile = |name: &str| {
        format!(
            "[[tile]]\nname = '{name}'\nsockets = ['{name}', '{name}', '{name}', '{name}', 'any', 'any']\n"
        )
    };
    let folder =
        Folder::with(&[("t.toml", &format!("lattice = 'cube'\n{}{}", tile("a"), tile("b")))]);
    let paint = |cells: &str, keys: &str| {
        folder.write("p.json", format!(r#"{{ "format": 1, "width": 2, "height": 1, "depth": 2, "palette": ["?", "a", "b"], "cells": {cells} }}"#));
        format!(
            "generate t.toml --size 4x3x3 --seed 1 --set 'constraint=[{{kind=\"paint\",from=\"p.json\",at=[1,2,1]{keys}}}]'"
        )
    };
    let level = cubes(&folder.json(&paint("[[[1, 0]], [[0, 2]]]", "")));
    assert!(floor(&level, 1) == ["a"].into() && floor(&level, 2) == ["b"].into());
    folder.fails(&paint("[[[1, 2]], [[0, 0]]]", ""), 3, &["p.json"]);
    let level = cubes(&folder.json(&paint("[[[1, 2]], [[0, 0]]]", ",keep=true")));
    assert_eq!([&level[&[1, 2, 1]], &level[&[2, 2, 1]]], ["a", "b"]);
}
