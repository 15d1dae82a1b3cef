//! Limits are checked before the work, and time-outs are kept.

use crate::common::{Folder, ROOT};

#[test]
fn a_level_that_is_cut_short_is_written_and_never_exits_0() {
    let folder = Folder::case("time-out-changes-bytes");
    let line = "generate coast.tmx --size 72x48 --seed 1 --threads 1 --json";
    let whole = folder.ok(line);
    assert!(!whole.contains("cut_short"));
    for timeout in ["0.01", "0.1", "0.3", "1000"] {
        let ran = folder.run(&format!("{line} --timeout {timeout}"));
        let is_marked = ran.out.is_empty() || ran.out.contains("\"cut_short\": true");
        assert!(
            if ran.code == 0 { ran.out == whole } else { ran.code == 4 && is_marked },
            "{}",
            ran.err
        );
    }
    let ran = folder.run("evolve coast.tmx --seed 1 --set search.resemble=1000 --set solver.timeout=2 --evaluations 5 -o out");
    assert!(ran.code == 4 && folder.read("out/level.json").contains("cut_short"), "{}", ran.err);
}

#[test]
fn a_random_search_keeps_to_its_evaluations_and_its_time_out() {
    let folder = Folder::case("evolve-random-no-end");
    let line = "evolve recipe.toml --walkable . --seed 1418 --algorithm random -o out";
    assert_eq!(
        folder.json(&format!("{line} --evaluations 1 --set solver.timeout=600"))["evaluations"],
        1
    );
    folder.fails(line, 4, &["time-out of 1 s"]);
}

#[test]
fn overscan_counts_toward_memory() {
    let line = "generate village.toml --size 8 --set level.overscan=60000";
    Folder::case("overscan-aborts").refuses(line, &["overscan of 60000", "memory"]);
}

#[test]
fn an_animation_is_checked_before_the_level_and_keeps_to_the_time_out() {
    let folder = Folder::case("gif-ignores-time-out");
    folder.refuses("generate village.toml --size 400 --gif a.gif -o a.txt", &["a.gif", "4096"]);
    folder.refuses("generate village.toml --size 8 --gif a.png -o a.txt", &["a.png", ".gif"]);
    // A level this small is made in one step, before the clock is read twice.
    let ran = folder
        .run("generate village.toml --size 4 --timeout 0.002 --scale 50 --gif a.gif -o a.txt");
    assert!(ran.code == 4 && ran.err.contains("time-out"), "{}", ran.err);
    assert_eq!(folder.path("a.txt").exists(), folder.path("a.gif").exists());
}

#[test]
fn a_formats_limit_is_checked_before_the_solve() {
    // No level is possible, which only a solve would find.
    let recipe = format!(
        "rules.from = '{ROOT}/samples/lattices/towers.toml'\npin = ['0,0,0=air', '0,0,0=lawn']"
    );
    let folder = Folder::with(&[("r.toml", &recipe)]);
    for (format, limit) in [("glb", "2097152"), ("vox", "voxels"), ("png", "voxels")] {
        folder.refuses(&format!("generate r.toml --size 400x400x20 -o l.{format}"), &[limit]);
    }
    folder.fails("generate r.toml --size 4x4x3 -o l.glb", 3, &[]);
}
