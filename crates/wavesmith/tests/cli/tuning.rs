//! Heuristics can be seen, and turned off.

use crate::common::Folder;

const COAST: &str = "generate coast/recipe.toml --size 16 --seed 1 -o level.json --stats";

#[test]
fn stats_name_what_acted_and_not_what_is_off() {
    let folder = Folder::with(&[]);
    folder.ok("init coast coast");
    let stats = |more: &str| {
        let said = folder.run(&format!("{COAST} {more}")).err;
        (said, folder.read("level.json"))
    };
    let (all, level) = stats("");
    assert!(all.contains(" observations, ") && all.contains(" regrowth\n"), "{all}");
    let (fewer, other) = stats("--set solver.without=[\"regrowth\"]");
    assert!(fewer.contains(" grafts\n") && !fewer.contains("regrowth"), "{fewer}");
    assert_ne!(level, other);
}

#[test]
fn an_unknown_heuristic_is_refused_with_the_known_ones() {
    let folder = Folder::with(&[]);
    folder.ok("init coast coast");
    folder.fails(
        &format!("{COAST} --set solver.without=[\"luck\"]"),
        2,
        &["luck", "sweep, ground"],
    );
}
