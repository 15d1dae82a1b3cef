//! Ways to shape a sample, and warnings for samples that give little.

use crate::common::*;

#[test]
fn a_tile_that_stands_only_at_the_samples_edge_is_warned_of() {
    let folder = Folder::case("tree-vanishes");
    let ran = folder.run("generate s.txt --size 24 --seed 1");
    assert!(
        ran.code == 0 && ran.err.contains("`T`") && ran.err.contains("--wrap-input"),
        "{}",
        ran.err
    );
    let ran = folder.run("generate s.txt --size 24 --seed 1 --wrap-input");
    assert!(ran.err.is_empty() && ran.out.contains('T'), "{}", ran.err);
}

#[test]
fn many_dead_ends_are_one_line() {
    let tiles: String =
        (0..12).map(|n| format!("{{ name = 'end{n}', west = ['grass'] }},")).collect();
    let folder = Folder::with(&[(
        "t.toml",
        &format!("tile = [{{ name = 'grass', neighbours = ['grass'] }}, {tiles}]"),
    )]);
    let ran = folder.run("generate t.toml --seed 1");
    assert!(ran.err.lines().count() == 1 && ran.err.contains("and 8 more tiles"), "{}", ran.err);
    assert!(folder.ok("rules t.toml").contains("`end11` has no possible"));
}

#[test]
fn rules_that_allow_every_pair_are_warned_of() {
    let folder = Folder::case("two-tile-noise");
    let ran = folder.run("generate d.txt --model adjacent --seed 1");
    assert!(ran.err.contains("every pair") && ran.err.contains("--pattern"), "{}", ran.err);
    assert!(folder.run("rules d.txt --model adjacent").err.contains("every pair"));
    assert_eq!(folder.run("generate d.txt --pattern 3 --seed 1").err, "");
}

#[test]
fn a_level_that_lacks_most_tiles_is_warned_of_once() {
    let folder = Folder::coast();
    let ran = folder.run("generate coast.tmx --resemble 0 --seed 1 --count 6");
    assert_eq!(ran.err.matches("try --resemble 1").count(), 1, "{}", ran.err);
    assert!(!folder.run("generate coast.tmx --seed 1").err.contains("warning"));
}

#[test]
fn a_sample_can_be_drawn_as_fragments() {
    let folder = Folder::case("sample-fragments");
    let level = folder.levels("m.tmx --size 20 --unknown empty", 1).remove(0);
    assert!(
        !level.concat().contains(&"empty".into()) && level.concat().contains(&"flowers".into())
    );
    folder.write("s.txt", "..?..\n.T?.~\n..?.~\n");
    let level = folder.levels("s.txt --pattern 2 --wrap-input --unknown ? --size 12", 1).remove(0);
    assert!(places(&level, "?").is_empty());
    folder.fails("generate s.txt --pattern 3 --unknown ?", 2, &["--unknown", "3x3"]);

    let hexagons = Folder::case("hex-land-vanishes");
    assert!(places(&hexagons.levels("m.tmx --unknown deep", 1)[0], "deep").is_empty());
}

#[test]
fn only_an_area_of_a_sample_is_learned() {
    let folder = Folder::with(&[("s.txt", "TITLE.\n......\n..~~..\n..~~..\n......\n")]);
    let level = folder.levels("s.txt --model adjacent --symmetry 4 --area 0,1,6x4", 1).remove(0);
    assert_eq!(places(&level, ".").len() + places(&level, "~").len(), 48 * 48);
    folder.fails("generate s.txt --area 0,2,6x4", 2, &["--area", "s.txt", "6x5"]);
    folder.fails("generate s.txt --area 3", 2, &["--area", "X,Y,WxH"]);

    let hexagons = Folder::case("hex-land-vanishes");
    assert!(places(&hexagons.levels("m.tmx --area 2,2,8x7", 1)[0], "deep").is_empty());
    // The sea in the west of the coast, in all its turns.
    let coast = Folder::coast();
    assert!(
        coast.json("rules coast.tmx --symmetry 4 --area 0,0,3x31")["states"].as_u64().unwrap() < 80
    );
}

#[test]
fn a_mirror_that_rules_tiles_out_says_so_and_takes_pairs() {
    let folder = Folder::case("mirror-directional");
    let ran = folder.run("generate r.toml --seed 1");
    assert!(ran.err.contains("`[`") && ran.err.contains("`pairs`"), "{}", ran.err);
    let paired =
        folder.read("c.toml").replace("\"mirror\"", "'mirror'\npairs = [['[', ']'], ['(', ')']]");
    folder.write("c.toml", &paired);
    let ran = folder.run("generate c.toml --seed 1");
    assert!(ran.err.is_empty() && ran.out.matches('[').count() >= 2, "{}", ran.err);
    let flipped = |glyph| "][)(".chars().nth("[]()".find(glyph).unwrap_or(4)).unwrap_or(glyph);
    assert!(ran.out.lines().all(|line| line.chars().eq(line.chars().rev().map(flipped))));
    folder.write("c.toml", paired.replace("['(', ')']", "['(', ']']"));
    folder.fails("generate c.toml", 2, &["c.toml", "mirror image of two"]);
}
