//! A recipe's edits, and what it draws on its sample.

use crate::common::{
    DUNGEON, Folder, Names, has_only_pairs_of, is_one_region, places, text, windows,
};

const DUNGEON_RECIPE: &str = "rules = { from = 'd.txt', symmetry = 8 }\nlevel.size = 40\nconstraint = [{ kind = 'connected', tiles = '.' }]";

fn edited(folder: &Folder, recipe: &str, edits: &str) -> Vec<Names> {
    folder.write("r.toml", format!("{recipe}\nedit = [{edits}]"));
    folder.levels("r.toml", 4)
}

fn changes(a: &Names, b: &Names) -> Vec<(usize, usize)> {
    (0..a.len())
        .flat_map(|y| (0..a[0].len()).map(move |x| (x, y)))
        .filter(|&(x, y)| a[y][x] != b[y][x])
        .collect()
}

#[test]
fn paint_is_placed_under_every_rule_and_changes_little_else() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    let recipe = DUNGEON_RECIPE.replace("symmetry = 8", "symmetry = 1");
    let stroke = "{ kind = 'paint', tile = '.', at = '18,20 19,20 20,20' }";
    for (before, after) in edited(&folder, &recipe, "").iter().zip(edited(&folder, &recipe, stroke))
    {
        assert_eq!(after[20][18..21].concat(), "...");
        assert!(
            windows(&text(&after), 3, 3).is_subset(&windows(DUNGEON, 3, 3))
                && is_one_region(&places(&after, "."))
        );
        assert!(changes(before, &after).len() < 200);
    }
}

#[test]
fn a_reroll_keeps_to_its_rectangle_and_out_of_locks() {
    let folder = Folder::coast();
    let recipe = "rules = { from = 'coast.tmx', adjacency = 'seen' }\nlevel.size = 32";
    let edits = "{ kind = 'lock', area = '0,0,32x12' }, { kind = 'unlock', area = '0,10,32x2' }, { kind = 'reroll', area = '4,4,20x20', seed = 1 }";
    let sample = folder.sample("coast.tmx");
    for (before, after) in edited(&folder, recipe, "").iter().zip(edited(&folder, recipe, edits)) {
        let changes = changes(before, &after);
        assert!(
            changes.len() > 20
                && changes.iter().all(|(x, y)| (4..24).contains(x) && (10..24).contains(y)),
            "{changes:?}"
        );
        assert!(has_only_pairs_of(&after, &sample));
    }
}

#[test]
fn a_stored_level_is_loaded_with_its_items() {
    let folder = Folder::with(&[]);
    folder.ok("init locks");
    folder.ok("generate locks/recipe.toml --seed 5 -o kept.json");
    let again = folder.ok("generate locks/recipe.toml --seed 6 --set 'edit=[{kind=\"load\",from=\"kept.json\"}]' --json");
    assert_eq!(again, folder.read("kept.json"));
}

#[test]
fn an_edit_that_cannot_be_made_is_named_by_its_line() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    for (edit, code, cause) in [
        ("kind = 'paint', tile = '.', at = '40,0'", 2, "outside a level of 40x40"),
        ("kind = 'paint', tile = 'x', at = '0,0'", 2, "unknown tile `x`"),
        ("kind = 'lock', seed = 1", 2, "has `area`, and no other key"),
        (
            "kind = 'lock', area = '0,0,40x20' }, { kind = 'lock', area = '0,21,40x19' }, { kind = 'paint', tile = '~', at = '9,20'",
            4,
            "does not fit at (9, 20)",
        ),
    ] {
        folder.write("r.toml", format!("{DUNGEON_RECIPE}\nedit = [{{ {edit} }}]"));
        folder.fails("generate r.toml --seed 0", code, &["r.toml:4:", cause]);
    }
}

#[test]
fn a_retouched_sample_is_learned_as_if_it_had_been_drawn_so() {
    let folder = Folder::with(&[
        ("a.txt", "#...\n....\n....\n...#\n"),
        ("b.txt", "#...\n..#.\n....\n....\n"),
    ]);
    let usual = "--pattern 2 --symmetry 2 --size 12";
    assert_eq!(
        folder.levels(&format!("a.txt {usual} --set 'rules.retouch=[\"2,1=#\",\"3,3=.\"]'"), 2),
        folder.levels(&format!("b.txt {usual}"), 2)
    );
    folder.fails(
        "generate a.txt --set rules.retouch=4,0=#",
        2,
        &["not a place in a sample of 4x4"],
    );
}
