//! `evolve` on inputs that are no kit, and `score` on their levels.

use crate::common::{walks::*, *};

const SMALL: &str = "evolve d.txt --symmetry 8 --walkable . --size 24 --seed 1";

fn dungeon() -> Folder {
    Folder::with(&[("d.txt", DUNGEON)])
}

fn saved(folder: &Folder, name: &str) -> Names {
    names(&serde_json::from_str(&folder.read(name)).unwrap())
}

#[test]
fn targets_for_the_longest_path_are_met_by_levels_that_differ() {
    let folder = dungeon();
    for target in [25, 90] {
        let found = folder.json(&format!(
            "{SMALL} --target longest_path={target} --evaluations 2500 --count 2 -o out"
        ));
        let levels = ["out/1/level.json", "out/2/level.json"].map(|name| saved(&folder, name));
        assert_ne!(levels[0], levels[1]);
        for (level, found) in levels.iter().zip(found.as_array().unwrap()) {
            assert_eq!(found["longest_path"], longest_path(level, &["."]));
            assert!(
                longest_path(level, &["."]).abs_diff(target) <= 1
                    && found["resemblance"].as_f64().unwrap() > 0.7,
                "{found}"
            );
        }
    }
}

#[test]
fn every_algorithm_keeps_the_constraints_and_the_gallery_finds_its_ranges() {
    let folder = dungeon();
    folder.write("r.toml", "rules = { from = 'd.txt', symmetry = 8 }\nlevel.size = 20\nitem = [{ name = 'gem', on = '.', frequency = 3 }]\nconstraint = [{ kind = 'connected', tiles = '.' }]");
    let first = longest_path(&folder.levels("r.toml --resemble 1", 1)[0], &["."]);
    for algorithm in ["annealing", "genetic", "fi-2pop", "random", "map-elites"] {
        let found = folder.json(&format!(
            "evolve r.toml --seed 0 --set search.resemble=1 --algorithm {algorithm} --evaluations 1200 -o out"
        ));
        let level = saved(&folder, "out/level.json");
        assert!(
            is_one_region(&places(&level, "."))
                && folder.read("out/level.txt").matches('g').count() == 3,
            "{algorithm}"
        );
        assert_eq!(found["longest_path"], longest_path(&level, &["."]));
        assert!(algorithm == "fi-2pop" || longest_path(&level, &["."]) > first, "{algorithm}");
    }
    assert!(
        files_in(&folder.path("out/gallery")).len() >= 3 * 4
            && folder.read("out/gallery.html").contains("loops")
    );
}

#[test]
fn every_kind_of_input_can_be_evolved_and_is_written_in_its_own_format() {
    let folder = Folder::coast();
    for (input, own) in [
        ("coast.tmx --size 20".to_owned(), "level.tmx"),
        (
            format!("'{ROOT}/samples/village/village.toml' --size 12 --weight 'share tree=1'"),
            "level.png",
        ),
        (format!("'{ROOT}/samples/lattices/rivers.toml' --size 8"), "level.png"),
        (format!("'{ROOT}/samples/lattices/towers.toml' --size 5x5x3"), "level.vox"),
        (format!("'{ROOT}/samples/arena.obj' --colours 4 --algorithm genetic"), "level.svg"),
    ] {
        folder.ok(&format!("evolve {input} --seed 1 --evaluations 150 -o out"));
        for name in [own, "level.json", "level.txt"] {
            std::fs::remove_file(folder.path("out").join(name)).unwrap();
        }
    }
    folder.fails(
        &format!("evolve '{ROOT}/samples/island.txt' --target loops=3 -o out"),
        2,
        &["--target", "--walkable"],
    );
    folder.fails("evolve coast.tmx --weight longest=1 -o out", 2, &["unknown measure `longest`"]);
}

#[test]
fn a_platformer_stays_playable_as_its_jumps_are_steered() {
    let folder = Folder::with(&[]);
    folder.ok("init platformer");
    let found = folder.json("evolve platformer/recipe.toml  --seed 1 --weight jumps=1 --weight density=1 --evaluations 120 -o out");
    let scored = &folder.json("score out/level.txt --as platformer")[0];
    assert!(
        scored["playable"] == true
            && scored["jumps"] == found["jumps"]
            && found["jumps"].as_u64().unwrap() > 0
    );
    folder.write(
        "two.txt",
        "-------------------------\nM-----------------------F\nXXXXX---XXXXXXXXX---XXXXX\n",
    );
    folder.write("none.txt", "M-------F\nXXXXXXXXX\n");
    assert_eq!(folder.json("score none.txt --as platformer")[0]["jumps"], 0);
    assert_eq!(folder.json("score two.txt --as platformer")[0]["jumps"], 2);
}

#[test]
fn score_measures_and_draws_any_walkable_map() {
    let folder = Folder::with(&[("l.txt", "S....#.\n.##.###\n....G##\n#.#####\n")]);
    let scored = &folder.json("score l.txt --walkable . --walkable S --measure 'path S G' --measure 'share #' -o pictures")[0];
    for (name, value) in
        [("longest_path", 6), ("dead_ends", 2), ("loops", 1), ("regions", 2), ("path S G", 6)]
    {
        assert_eq!(scored[name], value, "{name}");
    }
    assert!(scored["share #"] == 0.5 && scored["coverage"].as_f64().unwrap() > 0.3);
    assert!(
        folder
            .picture("pictures/l-routes.png")
            .pixels()
            .any(|pixel| pixel[2] > 200 && pixel[0] < 60)
    );
}

#[test]
#[cfg(unix)]
fn the_users_program_steers_and_if_it_fails_the_best_level_is_kept() {
    let folder = dungeon();
    let with = |script: &str| {
        folder.write("s.sh", script);
        format!(
            "{SMALL} --evaluations 400 --weight resemblance=0 --score-timeout 1 --score-with 'sh s.sh' -o out"
        )
    };
    // It counts the cells of tile 1, and notes each time that it is started.
    let counting =
        "echo >> starts; while read -r level; do echo \"${level#*cells}\" | tr -cd 1 | wc -c; done";
    let fitness = folder.json(&with(counting))["fitness"].as_f64().unwrap();
    assert!(fitness == folder.read("out/level.txt").matches('.').count() as f64 && fitness > 300.0);
    assert_eq!(folder.read("starts"), "\n");
    for (ending, message) in [
        ("exit 3", "ended with no answer (exit status: 3)"),
        ("sleep 600", "no answer in 1 s"),
        ("echo oops; cat", "printed \"oops\""),
    ] {
        std::fs::remove_dir_all(folder.path("out")).unwrap();
        let script = format!("for n in 1 2 3; do read -r level; echo $n; done; {ending}");
        let ran = folder.run(&with(&script));
        assert!(
            ran.code == 4 && ran.err.contains(message) && ran.out.starts_with("fitness 3.0"),
            "{}",
            ran.err
        );
        assert_eq!(folder.read("out/level.txt").lines().count(), 24);
    }
    folder.fails(&with("exit 1"), 2, &["--score-with", "ended"]);
}
