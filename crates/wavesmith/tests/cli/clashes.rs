//! A failure says why, without a search where none is needed.

use crate::common::Folder;

/// With no contradiction to spend, only what is proven at once can end in exit code 3.
const AT_ONCE: &str = "generate r.toml --seed 1 --size 40 --set solver.budget=0";

#[test]
fn plain_clashes_are_proven_at_once_and_name_only_their_own() {
    let idle = "kind = 'separation'; tiles = 'house'; min = 2";
    for clash in [
        &["kind = 'count'; tiles = 'tree'; min = 90", "kind = 'count'; tiles = 'tree'; max = 80"][..],
        &[
            "kind = 'count'; tiles = 'tree'; share = { min = 0.6 }",
            "kind = 'count'; tiles = 'grass'; share = { min = 0.5 }",
        ],
        &[
            "kind = 'count'; tiles = 'tree'; min = 50",
            "kind = 'count'; tiles = 'road'; min = 50",
            "kind = 'count'; tiles = ['tree', 'road']; max = 90",
        ],
        &[
            "kind = 'count'; tiles = ['grass', 'tree']; max = 700",
            "kind = 'count'; tiles = ['road', 'bend', 'fork', 'crossing', 'house']; max = 700",
        ],
        &[
            "kind = 'count'; tiles = 'tree'; min = 17",
            "kind = 'separation'; tiles = 'tree'; min = 10",
        ],
        &["kind = 'connected'; tiles = 'grass'", "kind = 'regions'; tiles = 'grass'; count = 2"],
        &[
            "kind = 'connected'; sockets = 'road'",
            "kind = 'regions'; sockets = 'road'; count = { min = 3 }",
        ],
    ] {
        let message = Folder::constrained("village", &[clash, &[idle]].concat()).fails(
            AT_ONCE,
            3,
            &["together"],
        );
        assert!(
            message.matches("r.toml:").count() == clash.len() && !message.contains("of `house`\n"),
            "{message}"
        );
    }
}

#[test]
fn an_item_cannot_outnumber_what_it_stands_on() {
    let folder = Folder::constrained("village", &["kind = 'count'; tiles = 'tree'; max = 3"]);
    folder.write(
        "r.toml",
        folder.read("r.toml") + "[[item]]\nname = 'owl'\non = 'tree'\nfrequency = 4\n",
    );
    folder.fails(AT_ONCE, 3, &["the count of `tree`", "the frequency of `owl`"]);
}

#[test]
fn a_clash_among_many_constraints_names_its_two_and_the_place() {
    let parts = ["pin `~` at (20, 30)", "pin `#` at (21, 30)", "nothing fits"];
    let message = Folder::case("clash-names-every-constraint").fails(
        "generate recipe.toml --seed 1",
        3,
        &parts,
    );
    assert_eq!(message.matches("recipe.toml:").count(), 2, "{message}");
}

#[test]
fn giving_up_names_what_was_unmet() {
    let idle = "kind = 'count'; tiles = 'house'; max = 900";
    for (hopeless, name) in [
        ("kind = 'path'; tiles = 'grass'; between = [[0, 0], [1, 0]]; length = 9", "the path"),
        (
            "kind = 'count'; tiles = 'tree'; min = 300\n[[constraint]]\nkind = 'longest_run'; tiles = 'tree'; max = 1",
            "`tree`",
        ),
    ] {
        let folder = Folder::constrained("village", &[idle, hopeless]);
        let message = folder.fails(
            "generate r.toml --seed 1 --size 20 --set solver.budget=300",
            4,
            &["could not meet", name],
        );
        assert!(!message.contains("house"), "{message}");
    }
}
