use std::fs;

use wavesmith_grid::Grid;
use wavesmith_metrics::platformer::{Game, Keys};

use crate::{
    common::{
        Folder, files_in,
        mario::{Mario, wins},
    },
    corpus,
};

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn the_originals_have_their_densities_and_every_level_is_won_by_its_key_presses() {
    let folder = Folder::with(&[]);
    let score = |path: &std::path::Path| {
        let score = folder.json(&format!("score '{}' --as platformer", path.display()))[0].take();
        assert!(
            score["playable"] == true && wins(&fs::read_to_string(path).unwrap(), &score["keys"]),
            "{}",
            path.display()
        );
        score
    };
    for (n, density) in [(1, 0.0736), (2, 0.1278), (3, 0.0554)] {
        let score = score(&corpus(&format!("platformer/original/lvl-{n}.txt")));
        assert!(
            (score["density"].as_f64().unwrap() - density).abs() < 5e-5
                && score["linearity"].as_f64().unwrap() < 0.01
        );
    }
    let winnable: Vec<_> = fs::read_dir(corpus("platformer/winnable"))
        .unwrap()
        .map(|entry| score(&entry.unwrap().path()))
        .collect();
    assert!(winnable.len() > 20);
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn playable_levels_from_each_original_are_won_and_are_no_copies() {
    let folder = Folder::with(&[(
        "r.toml",
        "level.size = '202x16'\nrules = { pattern = '2x16', adjacency = 'seen', edges = true }\nconstraint = [{ kind = 'playable' }]",
    )]);
    for original in (1..=3).map(|n| corpus(&format!("platformer/original/lvl-{n}.txt"))) {
        let original = original.display();
        folder.ok(&format!(
            "generate r.toml --set 'rules.from={original}' --seed 0 --count 20 -o {{seed}}.txt"
        ));
        for file in (0..20).map(|seed| format!("{seed}.txt")) {
            let text = folder.read(&file);
            let score =
                &folder.json(&format!("score {file} --as platformer --sample '{original}'"))[0];
            assert!(wins(&text, &score["keys"]) && score["longest_copy"].as_u64().unwrap() < 50);
            assert_eq!((text.matches('M').count(), text.matches('F').count()), (1, 1));
        }
    }
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn both_models_follow_the_real_engine_on_every_tick() {
    let mut ticks = 0;
    for file in ["traces", "one-way-traces"]
        .map(|folder| files_in(&corpus(&format!("platformer/{folder}"))))
        .concat()
        .iter()
        .filter(|file| file.extension().unwrap() == "csv")
    {
        let level = fs::read_to_string(file.with_extension("txt")).unwrap();
        let trace = fs::read_to_string(file).unwrap();
        let rows: Vec<Vec<&str>> =
            trace.lines().skip(1).map(|row| row.split(',').collect()).collect();
        let keys = |row: &Vec<&str>| {
            let mut keys = Keys::default();
            keys.across = i8::from(row[0].contains("right")) - i8::from(row[0].contains("left"));
            keys.run = row[0].contains("run");
            keys.jump = row[0].contains("jump");
            keys
        };
        let grid = Grid::from_rows(level.lines().map(str::chars)).unwrap();
        let ours = Game::default().trace(&grid, &rows.iter().map(keys).collect::<Vec<_>>());
        let mut second = Mario::new(&level);
        for (tick, (row, ours)) in rows.iter().zip(ours).enumerate() {
            second.tick(|key| row[0].contains(key));
            let real: [f32; 2] = [1, 2].map(|column| row[column].parse().unwrap());
            for feet in [ours.map(|cells| cells * 16.0), second.feet] {
                let is_near = (0..2).all(|axis| (feet[axis] - real[axis]).abs() <= 0.1);
                assert!(is_near, "{}, tick {tick}: {feet:?}, not {real:?}", file.display());
            }
            ticks += 1;
        }
    }
    assert!(ticks > 3000, "{ticks}");
}
