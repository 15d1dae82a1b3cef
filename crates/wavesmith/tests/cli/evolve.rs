use std::collections::BTreeSet;

use crate::common::{Folder, ROOT, names, places};

const QUICK: &str = "--seed 1 --evaluations 3000";

fn number(json: &serde_json::Value, key: &str) -> f64 {
    json[key].as_f64().unwrap()
}

#[test]
fn in_an_empty_folder_it_writes_a_level_that_scores_as_it_said() {
    let folder = Folder::with(&[]);
    let evolved = folder.json(&format!("evolve -o out {QUICK}"));
    assert!(number(&evolved, "fitness") > 1.55 && folder.picture("out/level.png").width() > 800);
    assert_eq!(
        folder.picture("out/dressed.png").dimensions(),
        folder.picture("out/level.png").dimensions()
    );
    assert!(folder.read("out/fitness.svg").contains("<polyline"));
    assert!(folder.read("out/fitness.csv").ends_with(&format!("3000,{}\n", evolved["fitness"])));

    let scores = folder.json("score out/level.json out/level.txt --as greyblock -o heat");
    for key in ["fitness", "novelty", "safety", "complexity"] {
        assert!(scores[0][key] == evolved[key] && scores[1][key] == evolved[key]);
    }
    assert_eq!(scores[1]["file"], "out/level.txt");
    assert_ne!(folder.picture("heat/level-safety.png"), folder.picture("heat/level-novelty.png"));
    assert_eq!(folder.read("heat/level-1.html").matches("<img").count(), 4);
}

#[test]
fn the_built_in_kit_is_the_one_in_samples() {
    let read = |folder, file| std::fs::read(format!("{ROOT}/{folder}/{file}")).unwrap();
    for file in ["kit.toml", "sample.txt", "art.toml", "art.png"] {
        assert_eq!(
            read("samples/greyblock", file),
            read("crates/recipes/templates/greyblock", file),
            "{file}"
        );
    }
}

#[test]
fn measured_values_follow_weights_and_targets() {
    let folder = Folder::with(&[(
        "r.toml",
        "[fitness]\nsafety = { target = 0.9, weight = 30 }\n'share high block' = { target = 0.2, weight = 10 }",
    )]);
    let with = |flags: &str| folder.json(&format!("evolve -o out {QUICK} --novelty 0.1 {flags}"));
    assert!(number(&with("--safety 1"), "safety") > number(&with("--safety -1"), "safety") + 0.02);
    assert!(
        number(&with("--complexity 1"), "complexity")
            > number(&with("--complexity -1"), "complexity") + 0.02
    );
    assert!((number(&with("r.toml"), "safety") - 0.9).abs() < 0.005);
    assert!((42..=48).contains(&folder.read("out/level.txt").matches('H').count()));
}

#[test]
fn constraints_hold_under_every_algorithm() {
    let recipe =
        "level.size = 9\n[[constraint]]\nkind = 'count'\ntiles = 'high block'\nmin = 4\nmax = 6";
    let folder = Folder::with(&[("r.toml", recipe)]);
    for algorithm in ["annealing", "genetic", "fi-2pop", "map-elites", "random"] {
        let evaluations = if algorithm == "fi-2pop" { 30_000 } else { 2000 };
        folder.ok(&format!("evolve r.toml -o out --seed 1 --evaluations {evaluations} --algorithm {algorithm} --pin 2,3=spawn"));
        let level = names(&serde_json::from_str(&folder.read("out/level.json")).unwrap());
        assert!(
            places(&level, "spawn") == [(2, 3)]
                && (4..=6).contains(&places(&level, "high block").len()),
            "{algorithm}"
        );
    }
    folder.fails("evolve r.toml -o out --pin 0,0=air", 3, &["pin `air`"]);
}

#[test]
fn map_elites_fills_a_gallery_whose_levels_lie_in_their_bins() {
    let folder = Folder::with(&[]);
    folder.ok("evolve -o out --seed 1 --evaluations 10000 --algorithm map-elites");
    assert!(folder.read("out/gallery.html").matches("<img").count() >= 9);
    for (x, y) in [(1, 1), (2, 1), (2, 2)] {
        let score = &folder.json(&format!("score out/gallery/{x}-{y}.json --as greyblock"))[0];
        assert_eq!(
            (
                ((number(score, "safety") - 0.895) / 0.01) as usize,
                ((number(score, "complexity") - 0.024) / 0.005) as usize
            ),
            (x, y)
        );
    }
}

#[test]
fn a_large_level_of_a_large_kit_evolves() {
    let folder = Folder::with(&[]);
    folder.ok(&format!("evolve '{ROOT}/samples/greyblock/sizes/kit18.toml' --size 64 --seed 1 --evaluations 300 -o out"));
    let level = folder.read("out/level.txt");
    assert!(
        level.len() == 64 * 65
            && level.matches('@').count() == 1
            && level.chars().collect::<BTreeSet<_>>().len() > 20
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_best_level_so_far() {
    use std::{
        io::BufRead,
        process::{Command, Stdio},
    };

    let folder = Folder::with(&[]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_wavesmith"));
    command
        .args("evolve --pin 7,7=spawn --evaluations 1000000000 -o".split(' '))
        .arg(folder.path("out"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    // The seed is announced once the handler is in place.
    let mut lines = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("seed"));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(lines.next().unwrap().unwrap().contains("interrupted"));
    assert_eq!(child.wait().unwrap().code(), Some(4));
    assert_eq!(folder.read("out/level.txt").matches('@').count(), 1);
}

#[test]
fn art_that_cannot_dress_a_level_says_which_categories_clash_and_where() {
    let tile =
        |name: &str, others: &str| format!("[[tile]]\nname = '{name}'\nneighbours = [{others}]\n");
    let art = tile("border", "'border', 'floor', 'spawn', 'low block'")
        + &tile("floor", "'floor', 'spawn'")
        + &tile("spawn", "");
    let folder = Folder::with(&[
        ("l.txt", "#####\n#@.o#\n#####"),
        ("art.toml", &(art.clone() + &tile("low block", ""))),
    ]);
    folder.fails(
        "dress l.txt --art art.toml -o out.png",
        3,
        &["`floor` at (2, 1)", "`low block` at (3, 1)"],
    );
    folder.write("l.txt", "#####\n#@.H#\n#####");
    folder.fails(
        "dress l.txt --art art.toml -o out.png",
        3,
        &["no tile", "`high block` at (3, 1)"],
    );
}

#[test]
fn bad_levels_and_settings_are_exit_2() {
    let folder = Folder::with(&[
        ("two.txt", "####\n#@@#\n####"),
        ("odd.txt", "###\n#?#\n###"),
        ("r.toml", "[fitness]\nsafty = 1"),
    ]);
    folder.fails("score two.txt --as greyblock", 2, &["two.txt", "2 spawns"]);
    folder.fails("score odd.txt --as greyblock", 2, &["odd.txt", "(1, 1)"]);
    folder.fails("evolve r.toml -o out", 2, &["r.toml:2", "`safety`"]);
    folder.fails("evolve two.txt --art two.txt -o out", 2, &["only a greyblock kit"]);
    folder.fails("evolve -o out --size 2", 2, &["--size", "from 3"]);
}
