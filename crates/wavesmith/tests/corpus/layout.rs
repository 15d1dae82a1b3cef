//! Layouts on real maps, and at full size. `SEEDS` says how many levels of each are made.

use std::collections::HashMap;

use crate::{
    common::{Folder, Names, ROOT, dungeon::*, names, written::Written},
    corpus,
};

fn seeds(usual: u64) -> u64 {
    std::env::var("SEEDS").map_or(usual, |text| text.parse().unwrap())
}

const BRIEF: &str = "
level = { size = 100, sketch = 'sketch.txt' }
zone = [
    { name = 'village', area = '22,0,30x16' },
    { name = 'meadow', area = '22,16,19x16' },
    { name = 'forest', area = '0,16,20x40' },
    { name = 'lake', tiles = 'core_outdoor:1269' },
]
prefab = [{ name = 'lodge', area = '30,38,6x8', in = 'meadow' }]
constraint = [{ kind = 'way', tiles = 'core_outdoor:154', between = ['village', 'west', 'east', 'lodge'], width = 2 }]";
const SKETCH: &str = "ffffffffff\nfvvvvmmfff\nfvvvvmmmff\nfvvvvmmmmf\nfmmmmmmmmf\nffmmmffmmf\nfffllllmff\nffllllllff\nfffllllfff\nffffffffff\n";

#[test]
#[ignore = "needs the corpus"]
fn a_village_a_lake_and_a_landmark_lie_where_they_are_asked_with_every_door_and_exit_in_reach() {
    let path = corpus("games/tuxemon/maps/taba_town.tmx");
    let folder = Folder::with(&[
        ("r.toml", &format!("rules.from = '{}'{BRIEF}", path.display())),
        ("sketch.txt", SKETCH),
    ]);
    let sample = Written::read(&path);
    for seed in 0..seeds(4) {
        folder.ok(&format!("generate r.toml --seed {seed} -o new.tmx"));
        let level = Written::read(&folder.path("new.tmx"));
        let (ground, mainland) = (&level.layers[0], level.mainland());
        let has_road = |x: usize| {
            (0..100).any(|y| {
                ground[y][x] == sample.layers[0][6][30] && mainland.contains(&(x as i64, y as i64))
            })
        };
        let lake = (64..86)
            .flat_map(|y| &ground[y][34..66])
            .filter(|&&tile| tile == sample.layers[0][0][59])
            .count();
        assert!(has_road(0) && has_road(99) && 3 * lake > 2 * 22 * 32, "{seed}: {lake}");
        let is_lodge = |(x, y): (usize, usize)| {
            level.layers.iter().zip(&sample.layers).all(|(own, drawn)| {
                (0..8).all(|row| own[y + row][x..x + 6] == drawn[38 + row][30..36])
            })
        };
        assert!((0..92 * 94).map(|cell| (cell % 94, cell / 94)).any(is_lodge), "{seed}");
        let doors: Vec<_> = level
            .objects
            .iter()
            .filter(|(name, _)| name.starts_with("Teleport") || name.starts_with("Go to"))
            .collect();
        let is_reached = |&(x, y): &(i64, i64)| {
            [(0, 0), (0, 1), (1, 0), (-1, 0), (0, -1)]
                .iter()
                .any(|(dx, dy)| mainland.contains(&(x + dx, y + dy)))
        };
        assert!(
            doors.len() > 3 && doors.iter().all(|(_, cell)| is_reached(cell)),
            "{seed}: {doors:?}"
        );
    }
}

/// The shares of the 2x2 windows that start in the cells that are meant.
fn windows(level: &Names, is_meant: impl Fn(Cell) -> bool) -> HashMap<[&String; 4], f64> {
    let cells: Vec<Cell> = (0..level.len() - 1)
        .flat_map(|y| (0..level[0].len() - 1).map(move |x| (x, y)))
        .filter(|&cell| is_meant(cell))
        .collect();
    let mut shares = HashMap::new();
    for &(x, y) in &cells {
        *shares
            .entry([&level[y][x], &level[y][x + 1], &level[y + 1][x], &level[y + 1][x + 1]])
            .or_default() += 1.0 / cells.len() as f64;
    }
    shares
}

#[test]
#[ignore = "needs the corpus"]
fn each_part_of_a_level_is_nearer_its_own_zone_than_any_other() {
    let maps = [
        (
            "games/tuxemon/maps/cotton_town.tmx",
            [[2, 18, 22, 10], [25, 19, 12, 12], [26, 10, 14, 8]],
        ),
        ("games/tuxemon/maps/spyder_route3.tmx", [[3, 30, 12, 9], [18, 5, 16, 14], [2, 18, 14, 9]]),
        ("tiled/desert/desert.tmx", [[0, 0, 20, 13], [20, 0, 20, 16], [0, 24, 24, 16]]),
    ];
    for (map, areas) in maps {
        let path = corpus(map).display().to_string();
        let zones = ["a", "b", "c"].iter().zip(areas).map(|(name, [x, y, width, height])| {
            format!("{{ name = '{name}', area = '{x},{y},{width}x{height}' }},")
        });
        let recipe = format!(
            "rules.from = '{path}'\nlevel = {{ size = '90x48', sketch = 's.txt' }}\nzone = [{}]",
            zones.collect::<String>()
        );
        let folder = Folder::with(&[("r.toml", &recipe), ("s.txt", "abc\n")]);
        let sample = folder.sample(&path);
        let drawn = areas.map(|[left, top, width, height]| {
            windows(&sample, |(x, y)| {
                (left..left + width).contains(&x) && (top..top + height).contains(&y)
            })
        });
        for seed in 0..seeds(2) {
            let level = names(&folder.json(&format!("generate r.toml --seed {seed}")));
            for own in 0..3 {
                let part = windows(&level, |(x, _)| x / 30 == own);
                let distances = drawn.each_ref().map(|zone| {
                    1.0 - part
                        .iter()
                        .map(|(window, share)| (share * zone.get(window).unwrap_or(&0.0)).sqrt())
                        .sum::<f64>()
                });
                println!("{map}, zone {own}: {distances:.2?}");
                assert!((0..3).all(|other| other == own || distances[own] < distances[other]));
            }
        }
    }
}

#[test]
#[ignore = "takes long"]
fn a_boss_room_behind_three_locks_is_all_over_the_map() {
    let folder = Folder::copy_of(format!("{ROOT}/crates/recipes/templates/locks"));
    folder.write("boss.txt", BOSS);
    folder.write("r.toml", lair("60x48") + "[search]\nresemble = 1");
    let levels = folder.json(&format!("generate r.toml --seed 0 --count {}", seeds(16)));
    let mut quarters = [0; 4];
    for (x, y) in
        levels.as_array().unwrap().iter().map(|level| check_lair(&Dungeon::new(level.clone())))
    {
        quarters[x / 30 + y / 24 * 2] += 1;
    }
    println!("{quarters:?}");
    assert!(quarters.iter().filter(|&&count| count > 0).count() >= 3);
}

#[test]
#[ignore = "takes long"]
fn two_thousand_chunks_of_a_connected_world_have_no_sealed_floor() {
    let level = Dungeon::new(
        Folder::case("endless-dungeon")
            .json("generate recipe.toml --seed 3 --at=-800,-640 --size 1600x1280"),
    );
    let floor = level.all('.');
    let inland = |&(x, y): &Cell| (40..1560).contains(&x) && (40..1240).contains(&y);
    let reached = level.walk(floor.iter().copied().find(inland).unwrap(), &[]);
    assert!(
        level.sealed() == 0
            && floor.into_iter().filter(inland).all(|cell| reached.contains_key(&cell))
    );
}
