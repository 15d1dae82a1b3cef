//! No run loses a file of the user's.

use crate::common::{DUNGEON, Folder, ROOT};

#[test]
fn an_input_is_safe_however_its_path_is_spelled() {
    let folder = Folder::case("output-through-missing-folder-replaces-input");
    let absolute = folder.path("new/../sample.txt").display().to_string();
    for output in ["new/../sample.txt", "./a/b/../../sample.txt", &absolute] {
        folder.refuses(&format!("generate sample.txt --size 8 -o '{output}'"), &["it is an input"]);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("sample.txt", folder.path("link.txt")).unwrap();
        folder.refuses("generate link.txt --size 8 -o sample.txt", &["it is an input"]);
        folder.refuses("generate sample.txt --size 8 -o link.txt", &["it is an input"]);
    }
}

#[test]
fn a_later_seeds_output_is_refused_before_the_first_is_made() {
    let folder = Folder::with(&[("s3.txt", DUNGEON)]);
    folder.refuses("generate s3.txt --seed 1 --count 5 -o s{seed}.txt", &["s3.txt", "an input"]);
}

#[test]
fn a_file_that_an_input_only_refers_to_is_safe() {
    let folder = Folder::case("output-replaces-image-layer");
    folder.refuses("generate coast.tmx --size 16 -o bg.png", &["bg.png", "it is an input"]);
    folder.refuses("rules coast.tmx -o bg.png", &["bg.png", "it is an input"]);

    let folder = Folder::copy_of(format!("{ROOT}/samples/ldtk"));
    let mut project: serde_json::Value = serde_json::from_str(&folder.read("caves.ldtk")).unwrap();
    project["levels"][0]["bgRelPath"] = "art\\sky.png".into();
    project["defs"]["externalEnums"] = serde_json::json!([{ "externalRelPath": "enums.txt" }]);
    folder.write("caves.ldtk", project.to_string());
    for name in ["art/sky.png", "enums.txt"] {
        folder.write(name, "the user's");
        folder.refuses(&format!("generate caves.ldtk -o {name}"), &["it is an input"]);
    }
}

#[test]
fn a_maps_sheet_is_printed_and_replaces_only_our_own() {
    let folder = Folder::case("side-file-overwrites-users-picture");
    folder.refuses("generate sample.txt --size 8 -o castle.tmx", &["castle-tiles.png"]);
    assert_eq!(folder.ok("generate sample.txt --size 8 -o new.tmx"), "new-tiles.png\nnew.tmx\n");
    folder.warns("generate sample.txt --size 8 --scale 2 -o new.tmx --json", &["new-tiles.png"]);
    // It would change under the other map.
    folder.refuses("generate sample.txt --size 8 --scale 3 -o new.tmj", &["new-tiles.png"]);
    folder.ok("generate sample.txt --size 8 --scale 2 -o new.tmj");
    folder.write("new-tiles.png", "repainted");
    folder.refuses("generate sample.txt --size 8 --scale 2 -o new.tmx", &["new-tiles.png"]);
}

#[test]
fn edited_rules_are_never_replaced() {
    let folder = Folder::case("save-rules-overwrites-edited-tileset");
    let line = "generate sheet.png --tile-size 12 --picture sheet --seed 1 --size 4 --save-rules rules.toml";
    folder.refuses(&format!("{line} -o rules.tmx"), &["rules-tiles.png", "two outputs"]);
    folder.warns(line, &["rules.toml", "rules-tiles.png"]);
    folder.ok(line);
    folder.write("rules.toml", folder.read("rules.toml") + "# my edits\n");
    folder.refuses(line, &["rules.toml", "edited"]);
    folder.refuses(&line.replace("rules.toml", "new/../rules.toml"), &["edited"]);
}

#[test]
fn a_search_replaces_its_own_files_and_no_others() {
    let folder = Folder::with(&[("s.txt", DUNGEON)]);
    for input in ["", "s.txt --walkable . --size 12"] {
        let line = format!("evolve {input} --algorithm map-elites --evaluations 300 -o out");
        assert!(folder.ok(&format!("{line} --seed 1")).contains("out/gallery/"));
        folder.ok(&format!("{line} --seed 2"));
        for name in ["out/gallery.html", "out/gallery/3-3.txt", "out/level.txt", "out/fitness.csv"]
        {
            folder.write(name, "the user's");
            folder.refuses(&line, &[name]);
            std::fs::remove_file(folder.path(name)).unwrap();
        }
    }
}

#[test]
fn the_figures_of_a_score_replace_no_file_of_the_users() {
    let folder = Folder::with(&[("s.txt", DUNGEON)]);
    folder.warns("score s.txt --walkable . -o .", &["s-routes.png"]);
    folder.write("s-routes.png", "the user's");
    folder.refuses("score s.txt --walkable . -o .", &["s-routes.png"]);
}

#[test]
fn a_path_through_a_file_cannot_be_written() {
    let folder = Folder::with(&[("s.txt", "ab\nba\n"), ("file", "mine")]);
    folder.fails(
        "generate s.txt --pattern 2 -o file/level.txt",
        1,
        &["file/level.txt", "no folder"],
    );
    assert_eq!(folder.read("file"), "mine");
}
