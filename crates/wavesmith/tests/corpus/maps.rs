//! Whole maps of games, as pictures and from Tiled.

use std::{
    collections::HashSet,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
};

use crate::{common::*, corpus};

const PICTURES: [(&str, u32); 9] = [
    ("amarelo", 32),
    ("blowharder", 16),
    ("forest-micro", 16),
    ("island", 8),
    ("kyst", 8),
    ("overworld", 16),
    ("pill-mortal", 8),
    ("psygen", 16),
    ("vilenes", 16),
];

fn cut(picture: &image::RgbaImage, side: u32) -> Names {
    let digest = |x, y| {
        let pixels = image::imageops::crop_imm(picture, x * side, y * side, side, side)
            .to_image()
            .into_raw();
        BuildHasherDefault::<DefaultHasher>::default().hash_one(pixels).to_string()
    };
    (0..picture.height() / side)
        .map(|y| (0..picture.width() / side).map(|x| digest(x, y)).collect())
        .collect()
}

#[test]
#[ignore = "needs the corpus"]
fn the_tiles_of_every_picture_are_found() {
    let folder = Folder::with(&[]);
    for (name, side) in PICTURES {
        let ran = folder.run(&format!(
            "rules '{}' --tile-size auto",
            corpus(&format!("maps/{name}.png")).display()
        ));
        // Kyst's tiles of 8 pixels always come in fours.
        let side = if name == "kyst" { 16 } else { side };
        assert!(
            ran.err.contains(&format!("tiles of {side} pixels, from pixel (0, 0)")),
            "{}",
            ran.err
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn levels_look_like_their_maps_and_have_no_pair_that_those_lack() {
    let folder = Folder::with(&[]);
    let mut pairs = Vec::new();
    for (name, side) in PICTURES {
        let file = corpus(&format!("maps/{name}.png"));
        folder.ok(&format!(
            "generate '{}' --tile-size {side} --size 64 --seed 1 -o level.png",
            file.display()
        ));
        pairs.push((
            name,
            cut(&image::open(&file).unwrap().into_rgba8(), side),
            vec![cut(&folder.picture("level.png"), side)],
        ));
    }
    for name in [
        "desert/desert.tmx",
        "city/example-city-zlib.tmx",
        "outside/orthogonal-outside.tmx",
        "paths/map.tmx",
    ] {
        let file = corpus(&format!("tiled/{name}")).display().to_string();
        pairs.push((name, folder.sample(&file), folder.levels(&format!("'{file}' --size 64"), 10)));
    }
    let mut distances = 0.0;
    let mut used = 0.0;
    for (name, sample, levels) in &pairs {
        let mean = |measure: &dyn Fn(&Names) -> f64| {
            levels.iter().map(measure).sum::<f64>() / levels.len() as f64
        };
        let distance = mean(&|level| window_distance(level, sample));
        assert!(distance < 0.2, "{name}: {distance}");
        let is_flat = !name.ends_with(".tmx");
        assert!(!is_flat || levels.iter().all(|level| has_only_pairs_of(level, sample)), "{name}");
        let tiles =
            |level: &Names| level.concat().into_iter().collect::<HashSet<String>>().len() as f64;
        distances += distance;
        used += mean(&tiles) / tiles(sample);
    }
    assert!(distances / 13.0 < 0.06 && used / 13.0 > 0.9, "{distances} {used}");
}

#[test]
#[ignore = "needs the corpus"]
fn a_town_that_runs_off_its_map_is_not_piled_at_the_levels_edge() {
    let folder = Folder::with(&[]);
    let file = corpus("tiled/city/example-city-zlib.tmx").display().to_string();
    let sample = folder.sample(&file).concat();
    let is_rare = |name: &String| sample.iter().filter(|&other| other == name).count() < 10;
    let (mut rare, mut at_edge) = (0, 0);
    for level in folder.levels(&format!("'{file}' --size 64"), 10) {
        let names: HashSet<String> = level.concat().into_iter().collect();
        let names: HashSet<String> = names.into_iter().filter(is_rare).collect();
        for (x, y) in places(&level, "").into_iter().filter(|&(x, y)| names.contains(&level[y][x]))
        {
            rare += 1;
            at_edge += usize::from(x.min(y) < 8 || x.max(y) >= 56);
        }
    }
    // That rim has 44% of the cells.
    assert!(rare > 1000 && 3 * at_edge < rare, "{at_edge} of {rare}");
}

#[test]
#[ignore = "needs the corpus"]
fn no_quarter_of_a_large_level_of_a_rigid_map_turns_to_stripes() {
    let folder = Folder::with(&[]);
    let file = corpus("tiled/outside/orthogonal-outside.tmx").display().to_string();
    let sample = folder.sample(&file);
    for level in folder.levels(&format!("'{file}' --size 256 --timeout 600"), 2) {
        for (x, y) in [(0, 0), (128, 0), (0, 128), (128, 128)] {
            let quarter: Names =
                level[y..y + 128].iter().map(|row| row[x..x + 128].to_vec()).collect();
            assert!(window_distance(&quarter, &sample) < 0.35, "{x} {y}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn a_rigid_map_is_still_resembled_at_many_times_its_size() {
    let (folder, file) = (Folder::with(&[]), corpus("maps/amarelo.png"));
    let sample = cut(&image::open(&file).unwrap().into_rgba8(), 32);
    folder.ok(&format!(
        "generate '{}' --tile-size 32 --size 160 --seed 1 --count 3 -o '{{seed}}.png'",
        file.display()
    ));
    for seed in 1..=3 {
        let distance = window_distance(&cut(&folder.picture(&format!("{seed}.png")), 32), &sample);
        assert!(distance < 0.3, "{seed}: {distance}");
    }
}
