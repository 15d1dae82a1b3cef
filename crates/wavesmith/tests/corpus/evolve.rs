//! Evolution and locks on other people's samples.

use crate::{
    common::{tiled::layers, walks::*, *},
    corpus,
    gumin::file,
};

const FLOOR: &[&str] = &["#ffffff"];

fn rooms(more: &str) -> Folder {
    let rules = format!(
        "rules = {{ from = {}, symmetry = 8, wrap_input = true }}",
        file("samples/Rooms.png")
    );
    Folder::with(&[(
        "r.toml",
        &format!("{rules}\n[[constraint]]\nkind = 'connected'\ntiles = '#ffffff'\n{more}"),
    )])
}

#[test]
#[ignore = "needs the corpus"]
fn rooms_meets_targets_from_well_below_to_twice_the_usual_path() {
    let folder = rooms("");
    let usual = folder
        .levels("r.toml --size 32", 10)
        .iter()
        .map(|level| longest_path(level, FLOOR))
        .sum::<usize>()
        / 10;
    for target in [usual * 6 / 10, usual * 2] {
        let found = folder.json(&format!(
            "evolve r.toml --size 32 --seed 1 --target longest_path={target} -o out"
        ));
        let level = names(&serde_json::from_str(&folder.read("out/level.json")).unwrap());
        assert!(
            longest_path(&level, FLOOR).abs_diff(target) * 20 <= target
                && is_one_region(&places(&level, FLOOR[0]))
        );
        assert!(found["resemblance"].as_f64().unwrap() > 0.9, "{found}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn three_locks_hold_on_a_hundred_seeds() {
    let items: String = "SGabcABC"
        .chars()
        .map(|name| format!("[[item]]\nname = '{name}'\non = '#ffffff'\n"))
        .collect();
    let locks =
        "locks = [{ key = 'a', lock = 'A' }, { key = 'b', lock = 'B' }, { key = 'c', lock = 'C' }]";
    let folder =
        rooms(&format!("{items}[[constraint]]\nkind = 'locks'\nstart = 'S'\ngoal = 'G'\n{locks}"));
    for level in folder.json("generate r.toml --size 64 --seed 0 --count 100").as_array().unwrap() {
        check_locks(level, FLOOR, ["S", "G"], &[["a", "A"], ["b", "B"], ["c", "C"]]);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn an_evolved_tiled_map_meets_its_target_looks_like_its_sample_and_opens() {
    let folder = Folder::with(&[]);
    let maps = ["tiled/desert/desert.tmx", "tiled/outside/orthogonal-outside.tmx"];
    let mut distances = Vec::new();
    for (map, seed) in maps.into_iter().flat_map(|map| (0..3).map(move |seed| (map, seed))) {
        let map = corpus(map).display().to_string();
        let sample = folder.sample(&map);
        let commonest = sample
            .concat()
            .into_iter()
            .max_by_key(|name| sample.iter().flatten().filter(|other| *other == name).count())
            .unwrap();
        let plain = folder.levels(&format!("'{map}' --size 48 --novelty 0"), 1).remove(0);
        let target = longest_path(&plain, &[&commonest]) * 3 / 2;
        folder.ok(&format!("evolve '{map}' --size 48 --seed {seed} --walkable '{commonest}' --target longest_path={target} --evaluations 6000 --set search.novelty=0 -o out"));
        let level = names(&serde_json::from_str(&folder.read("out/level.json")).unwrap());
        assert!(longest_path(&level, &[&commonest]).abs_diff(target) * 20 <= target, "{map}");
        distances.push(window_distance(&level, &sample));
        assert_eq!(layers(&folder.read("out/level.tmx"))[0].len(), 48 * 48);
        let mut tiled = std::process::Command::new("tmxrasterizer");
        assert!(
            tiled
                .env("QT_QPA_PLATFORM", "offscreen")
                .args(["out/level.tmx", "tiled.png"].map(|name| folder.path(name)))
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert!(
        distances.chunks(3).all(|of_map| of_map.iter().sum::<f64>() <= 3.0 * 0.15),
        "{distances:?}"
    );
}
