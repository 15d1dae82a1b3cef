//! A folder of chunks holds one world.

use crate::common::Folder;

const WRITE: &str = "generate tiles.toml --at 0,0 -o w/{x}_{y}.json";

#[test]
fn a_folder_refuses_another_world_and_goes_on_with_its_own() {
    for keeps_record in [true, false] {
        let folder = Folder::case("chunk-resume-mixes-worlds");
        folder.ok(&format!("{WRITE} --seed 1 --size 32x16 --chunk 16"));
        if !keeps_record {
            std::fs::remove_file(folder.path("w/.wavesmith-world.json")).unwrap();
        }
        for other in
            ["--seed 2 --chunk 16", "--seed 1 --chunk 32", "--seed 1 --chunk 16 --share #=9"]
        {
            let line = format!("{WRITE} --size 64x32 {other}");
            folder.refuses(&line, &["another world"]);
            folder.refuses(
                &line.replace("0,0", "640,0").replace("w/", "new/../w/"),
                &["another world"],
            );
        }
        let line = format!("{WRITE} --seed 1 --size 64x16 --chunk 16 --threads 1");
        assert_eq!(folder.warns(&line, &["2 of 4", "kept"]), "w/32_0.json\nw/48_0.json\n");
        folder.refuses(&line.replace("{x}_{y}", "{y}_{x}"), &["are named"]);
        folder.write("tiles.toml", folder.read("tiles.toml") + "weight = 1.0001\n");
        folder.refuses(&line, &["other inputs"]);
    }
}

#[test]
fn worlds_share_a_folder_if_their_seeds_are_in_the_names() {
    let folder = Folder::case("chunk-resume-mixes-worlds");
    for seed in [1, 2] {
        let line = format!(
            "generate tiles.toml --seed {seed} --at 0,0 --size 8 --chunk 8 -o w/{{seed}}_{{x}}_{{y}}.json"
        );
        assert_eq!(folder.ok(&line), format!("w/{seed}_0_0.json\n"));
    }
}

#[test]
fn no_two_chunks_can_have_one_name() {
    let folder = Folder::case("chunk-resume-mixes-worlds");
    let line = "generate tiles.toml --seed 1 --chunk 1";
    for name in ["{x}{y}", "{x}0{y}", "{y}{seed}{x}"] {
        folder.refuses(&format!("{line} --at 0,0 --size 13 -o w/{name}.json"), &["apart"]);
    }
    folder.ok(&format!("{line} --at 0,0 --size 3x1 -o w/{{x}}.json"));
    folder.refuses(&format!("{line} --at 0,5 --size 3x1 -o w/{{x}}.json"), &["their y is 0"]);
}

#[test]
fn an_area_that_chunks_overrun_is_said() {
    let folder = Folder::case("chunk-resume-mixes-worlds");
    folder.warns(&format!("{WRITE} --seed 1 --size 40 --chunk 16x9"), &["cover 48x45"]);
}

#[test]
fn odd_chunks_of_hexagons_are_refused_before_any_is_written() {
    let line = "generate rivers.toml --seed 2 --at 0,0 --size 30 --chunk 5 -o w/{x}_{y}.json";
    Folder::case("hex-odd-chunk-fails-midway").refuses(line, &["--chunk", "even"]);
}
