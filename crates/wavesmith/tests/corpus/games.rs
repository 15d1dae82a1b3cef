//! Maps of released games give levels that can be walked, judged from the written files alone.

use crate::{
    common::{Folder, ldtk::all, written::Written},
    corpus,
};

const SMALL: [&str; 7] = [
    "tuxemon/maps/cotton_town",
    "tuxemon/maps/route2",
    "tuxemon/maps/spyder_flower_city",
    "tuxemon/maps/spyder_paper_town",
    "tuxemon/maps/spyder_route3",
    "tuxemon/maps/taba_town",
    "mana-world/maps/011-3",
];
const LARGE: [&str; 3] =
    ["mana-world/maps/002-1", "mana-world/maps/005-3", "mana-world/maps/007-1"];

/// The share of one shift, and that of copies.
fn novelty(folder: &Folder, level: &str, sample: &str) -> [f64; 2] {
    let scores = folder.json(&format!("score {level} --sample '{sample}'"));
    ["same_layout", "copied"].map(|key| all(&scores, key)[0].as_f64().unwrap_or(0.0))
}

/// It prints the manual's table. `SEEDS=10` takes the large maps too, and `TIMES=2` makes levels twice as wide and high.
#[test]
#[ignore = "needs the corpus"]
fn a_games_map_gives_a_new_level_with_collisions_and_triggers_that_can_be_walked() {
    let [seeds, times] = ["SEEDS", "TIMES"]
        .map(|name| std::env::var(name).ok().map(|text| text.parse::<usize>().unwrap()));
    let (names, seeds) =
        ([&SMALL[..], if seeds.is_some() { &LARGE } else { &[] }].concat(), seeds.unwrap_or(3));
    let folder = Folder::with(&[]);
    let mut rows = Vec::new();
    for name in names {
        let path = corpus(&format!("games/{name}.tmx"));
        let (sample, path) = (Written::read(&path), path.display().to_string());
        let [width, height] = [sample.layers[0][0].len(), sample.layers[0].len()]
            .map(|side| side * times.unwrap_or(1));
        folder.ok(&format!(
            "generate '{path}' --size {width}x{height} --seed 0 --count {seeds} -o {{seed}}.tmx"
        ));
        let mut means = [0.0; 7];
        for seed in 0..seeds {
            let file = format!("{seed}.tmx");
            let level = Written::read(&folder.path(&file));
            assert!(level.objects.len() >= 3, "{name}");
            let [layout, copied] = novelty(&folder, &file, &path);
            let [twin_layout, twin_copied] =
                novelty(&folder, &file, &format!("{}.tmx", (seed + 1) % seeds));
            let figures = [
                sample.layer_distance(&level),
                layout,
                copied,
                twin_layout,
                twin_copied,
                level.solid_share(),
                level.reach(),
            ];
            means.iter_mut().zip(figures).for_each(|(mean, figure)| *mean += figure / seeds as f64);
        }
        let [_, layout, copied, twin_layout, twin_copied, solid, reach] =
            means.map(|mean| format!("{:.0}%", 100.0 * mean));
        let [own_solid, own_reach] =
            [sample.solid_share(), sample.reach()].map(|share| format!("{:.0}%", 100.0 * share));
        println!(
            "| {name} | {:.3} | {layout}, {twin_layout} | {copied}, {twin_copied} | {own_solid}, {solid} | {own_reach}, {reach} |",
            means[0]
        );
        rows.push((name, sample, means));
    }
    for (name, sample, [distance, layout, copied, _, _, solid, reach]) in
        rows.into_iter().take(SMALL.len())
    {
        assert!(distance < 0.07 && layout < 0.3 && copied < 0.2, "{name}");
        assert!(reach > 0.95 && (solid - sample.solid_share()).abs() < 0.2, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_side_view_is_new_in_front_of_its_painted_backdrop() {
    let (folder, path) = (Folder::with(&[]), corpus("games/quilly/map/map1.tmx"));
    folder.warns(
        &format!("generate '{}' --seed 1 -o new.tmx", path.display()),
        &["backdrop", "`bgdHill`"],
    );
    let [sample, level] = [&path, &folder.path("new.tmx")].map(|path| Written::read(path));
    assert!(sample.layers[..5] == level.layers[..5]);
    assert!(novelty(&folder, "new.tmx", &path.display().to_string())[0] < 0.5);
}
