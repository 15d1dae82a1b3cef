//! Real side views give levels that a second model can finish, from their written files. `SEEDS=100` gives the manual's table.

use std::time::Instant;

use crate::{
    common::{
        Folder, ROOT,
        jumper::{Cell, Jumper},
        window_distance,
        written::Written,
    },
    corpus,
};

/// Calls `judge` on each written level with its jump, and prints a row of the table. That returns the level's distance.
fn each_level(sample: &str, kind: &str, judge: impl Fn(&Folder, i64) -> f64) {
    let seeds: u64 = std::env::var("SEEDS").map_or(2, |text| text.parse().unwrap());
    let folder = Folder::with(&[(
        "r.toml",
        &format!(
            "rules.from = '{sample}'\nconstraint = [{{ kind = 'playable', from = 'g.toml' }}]"
        ),
    )]);
    for jump in [2, 3, 5] {
        folder
            .write("g.toml", format!("physics = {{ jump_height = {jump}, jump_length = {jump} }}"));
        let (mut seconds, mut distances) = (Vec::new(), Vec::new());
        for seed in 0..seeds {
            let began = Instant::now();
            folder.ok(&format!("generate r.toml --seed {seed} -o new.{kind}"));
            seconds.push(began.elapsed().as_secs_f64());
            distances.push(judge(&folder, jump));
        }
        seconds.sort_by(f64::total_cmp);
        let (mean, worst) = (
            distances.iter().sum::<f64>() / seeds as f64,
            distances.iter().copied().fold(0.0, f64::max),
        );
        let name = sample.rsplit('/').next().unwrap();
        println!(
            "| {name} | {jump} | {:.1} s, {:.1} s | {mean:.3}, {worst:.3} |",
            seconds[seconds.len() / 2],
            seconds[seconds.len() - 1]
        );
        assert!(mean < 0.1);
    }
}

fn of_ldtk(sample: &str) {
    let project: serde_json::Value = std::fs::read_to_string(sample).unwrap().parse().unwrap();
    let levels = project["levels"].as_array().unwrap().iter();
    let drawn: Vec<Vec<Vec<char>>> =
        levels.map(|level| Jumper::of_ldtk(level, 0, 0).0.rows).collect();
    each_level(sample, "ldtk", |folder, jump| {
        let project: serde_json::Value = folder.read("new.ldtk").parse().unwrap();
        let (level, entities) = Jumper::of_ldtk(&project["levels"][0], jump, jump);
        let [start, goal] =
            ["Player", "Chest"].map(|name| entities.iter().find(|own| own.0 == name).unwrap().1);
        assert!(level.reach(start).contains(&goal), "{start:?} {goal:?}");
        drawn.iter().map(|rows| window_distance(rows, &level.rows)).fold(1.0, f64::min)
    });
}

fn of_quilly(map: &str, goal: &str) {
    let path = corpus(&format!("games/quilly/map/{map}.tmx"));
    let sample = Written::read(&path);
    each_level(&path.display().to_string(), "tmx", |folder, jump| {
        let written = Written::read(&folder.path("new.tmx"));
        let (width, height) = (written.layers[0][0].len() as i64, written.layers[0].len() as i64);
        let glyph = |cell: Cell| if written.open.contains(&cell) { '.' } else { '#' };
        let rows = (0..height).map(|y| (0..width).map(|x| glyph((x, y))).collect()).collect();
        let area = |name: &str| &written.areas.iter().find(|own| own.0 == name).unwrap().1;
        let reached = Jumper { rows, height: jump, length: jump }.reach(area("Start")[0]);
        assert!(
            area(goal).iter().any(|cell| reached.contains(cell)),
            "{map}, {jump}: {:?}",
            area("Start")
        );
        sample.layer_distance(&written)
    });
}

#[test]
#[ignore = "needs the corpus"]
fn ldtks_platformer_and_our_caves_can_be_finished() {
    of_ldtk(&format!("{ROOT}/samples/ldtk/caves.ldtk"));
    of_ldtk(&corpus("ldtk/Typical_2D_platformer_example.ldtk").display().to_string());
}

#[test]
#[ignore = "needs the corpus"]
fn islands_in_the_sky_can_be_crossed() {
    of_quilly("map1", "Portal to Map 2");
}

#[test]
#[ignore = "needs the corpus"]
fn a_shaft_with_slopes_can_be_gone_down() {
    of_quilly("map2", "Portal to Cave Top");
}
