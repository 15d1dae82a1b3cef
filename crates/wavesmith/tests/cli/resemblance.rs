//! Levels that look like their samples.

use std::collections::HashSet;

use image::{Rgba, RgbaImage};

use crate::common::*;

const HILLS: &str = "\
------------------------
---------o--------------
------------------o-----
----T-------------------
__/=====\\______T________
##########/=======\\#####
########################
###..#######.....#######
###..#######.....#######
########################
########################
########################
";

fn rows(text: &str) -> Names {
    text.lines().map(|line| line.chars().map(String::from).collect()).collect()
}

fn share(level: &Names, is_meant: impl Fn(&str) -> bool) -> f64 {
    level.concat().iter().filter(|name| is_meant(name)).count() as f64 / level.concat().len() as f64
}

#[test]
fn a_drawn_map_is_resembled_by_default_and_has_only_its_pairs() {
    let folder = Folder::coast();
    let sample = folder.sample("coast.tmx");
    let distance = |flags: &str| {
        let level = folder.levels(&format!("coast.tmx {SEEN} {flags}"), 1).remove(0);
        assert!(has_only_pairs_of(&level, &sample), "{flags}");
        window_distance(&level, &sample)
    };
    let [ours, plain, by_context] =
        ["", "--resemble 0", "--resemble 0 --draws context"].map(distance);
    assert!(
        ours < 0.07 && plain > 0.2 && by_context > ours && by_context != plain,
        "{ours} {plain} {by_context}"
    );
}

#[test]
fn score_gives_the_distance_of_any_level_from_a_sample() {
    let folder = Folder::coast();
    let level = names(&folder.json("generate coast.tmx --seed 1 -o level.tmx"));
    let scores = &folder.json("score level.tmx --sample coast.tmx")[0];
    let expected = window_distance(&level, &folder.sample("coast.tmx"));
    assert!((scores["distance"].as_f64().unwrap() - expected).abs() < 1e-9);
    assert!(
        scores["tiles_used"].as_f64().unwrap() > 0.9 && scores["copied"].as_f64().unwrap() < 0.05
    );
    assert_eq!(folder.json("score coast.tmx --sample coast.tmx")[0]["copied"], 1.0);
}

#[test]
fn a_seed_gives_one_level_on_any_thread_and_after_any_other() {
    let folder = Folder::coast();
    let on = |threads: u32| folder.levels(&format!("coast.tmx --size 20 --threads {threads}"), 3);
    assert_eq!(on(1), on(2));
    assert_eq!(on(1)[2], names(&folder.json("generate coast.tmx --size 20 --seed 2")));
}

#[test]
fn small_levels_show_different_parts_of_the_sample() {
    let folder = Folder::coast();
    let levels = folder.levels("coast.tmx --size 10", 8);
    let tiles =
        |levels: &[Names]| levels.concat().concat().into_iter().collect::<HashSet<_>>().len();
    let (shown, drawn) = (tiles(&levels), tiles(&[folder.sample("coast.tmx")]));
    assert!(3 * shown > 2 * drawn, "{shown} of {drawn}");
    assert_eq!(levels.iter().collect::<HashSet<_>>().len(), levels.len());
}

#[test]
fn patterns_symmetry_wrap_and_several_samples_are_all_resembled() {
    let pools = ".......\n.~~~...\n.~~~...\n.......\n.......\n";
    let folder = Folder::with(&[("d.txt", DUNGEON), ("p.txt", pools)]);
    let level =
        folder.levels("d.txt p.txt --symmetry 2 --wrap --size 40 --resemble 1", 1).remove(0);
    let mirrored = |text: &str| {
        text.lines().map(|line| line.chars().rev().collect::<String>() + "\n").collect::<String>()
    };
    let known: HashSet<_> = [DUNGEON, pools]
        .iter()
        .flat_map(|text| [windows(text, 3, 3), windows(&mirrored(text), 3, 3)])
        .flatten()
        .collect();
    let twice: Names = level.iter().chain(&level).map(|row| [&row[..], row].concat()).collect();
    assert!(windows(&text(&twice), 3, 3).is_subset(&known));
    assert!(window_distance(&level, &rows(DUNGEON)) < 0.03);
}

#[test]
fn a_house_whose_road_runs_off_the_sample_is_drawn_into_the_level() {
    let lawn = format!("{}\n", ".".repeat(30));
    let town = ["|", "|", "|", "abcde", "fghij", "klmno"].map(|row| format!("....{row:.<26}\n"));
    let folder = Folder::with(&[("town.txt", &(town.concat() + &lawn.repeat(24)))]);
    for level in folder.levels("town.txt --model adjacent --size 40", 4) {
        let houses = places(&level, "h");
        let is_inland = |&(x, y): &(usize, usize)| (10..30).contains(&x) && (10..30).contains(&y);
        assert!(houses.iter().any(is_inland), "{}", text(&level));
    }
}

#[test]
fn of_samples_with_nothing_in_common_a_level_resembles_one() {
    let pools = "........\n.~~~....\n.~~~..o.\n........\n........\n........\n";
    let camp = "________\n_ab_____\n_cd___x_\n________\n________\n________\n";
    let folder = Folder::with(&[("p.txt", pools), ("c.txt", camp)]);
    let flags = "p.txt c.txt --model adjacent --size 32";
    let mut resembled = HashSet::new();
    for level in folder.levels(flags, 6) {
        let is_near = |sample: &&str| window_distance(&level, &rows(sample)) < 0.02;
        resembled.insert([pools, camp].into_iter().find(is_near));
    }
    assert_eq!(resembled, HashSet::from([Some(pools), Some(camp)]));
    let said = folder.run(&format!("generate {flags} --seed 1")).err;
    assert!(said.contains("only one group") && said.lines().count() == 1, "{said}");
}

#[test]
fn every_constraint_still_holds() {
    let recipe = "rules = { from = 'd.txt', symmetry = 8 }\nsearch.resemble = 1\nlevel.size = 40\npin = '9,9=.'
        item = [{ name = 'key', on = '.', frequency = 4 }]
        constraint = [
            { kind = 'border', tiles = '#' },
            { kind = 'connected', tiles = '.' },
            { kind = 'mirror' },
            { kind = 'count', tiles = '~', max = 0 },
        ]";
    let folder = Folder::with(&[("d.txt", DUNGEON), ("r.toml", recipe)]);
    let json = folder.json("generate r.toml --seed 1");
    let level = names(&json);
    assert!(
        is_one_region(&places(&level, ".")) && places(&level, "~").is_empty() && level[9][9] == "."
    );
    assert!(level.iter().all(|row| row.iter().eq(row.iter().rev()) && row[0] == "#"));
    assert_eq!(json["items"].as_array().unwrap().len(), 4);
    assert!(window_distance(&level, &rows(&DUNGEON.replace('~', "."))) < 0.02);
}

#[test]
fn what_is_kept_by_a_redo_stays() {
    let folder = Folder::coast();
    let before = names(&folder.json("generate coast.tmx --seed 1 --size 40 -o old.json"));
    let after = folder
        .levels("coast.tmx --set 'constraint=[{kind=\"redo\",from=\"old.json\",x={min=20}}]'", 1)
        .remove(0);
    assert!(after != before && after.iter().zip(&before).all(|(new, old)| new[..20] == old[..20]));
    assert!(window_distance(&after, &folder.sample("coast.tmx")) < 0.08);
}

#[test]
fn a_weight_map_says_where_tiles_go() {
    let folder = Folder::coast();
    RgbaImage::from_fn(2, 1, |x, _| Rgba([255 * x as u8, 255 * x as u8, 255 * x as u8, 255]))
        .save(folder.path("w.png"))
        .unwrap();
    folder.write("r.toml", "rules.from = 'coast.tmx'\nconstraint = [{ kind = 'weight_map', from = 'w.png', tiles = 'house' }]");
    let sample = folder.sample("coast.tmx");
    let houses = tiles_of_class(&folder, "house");
    let level = folder.levels("r.toml --size 48", 1).remove(0);
    let on = |columns: std::ops::Range<usize>| {
        level
            .iter()
            .flat_map(|row| &row[columns.clone()])
            .filter(|name| houses.contains(name))
            .count()
    };
    assert!(4 * on(0..24) < on(24..48) && window_distance(&level, &sample) < 0.06);
}

/// The names of the coast's tiles of this class.
fn tiles_of_class(folder: &Folder, class: &str) -> Vec<String> {
    let recipe = wavesmith::Recipe::read(folder.path("recipe.toml")).unwrap();
    let rules = wavesmith::Rules::new(&recipe).unwrap();
    rules
        .palette()
        .select(class)
        .unwrap()
        .into_iter()
        .map(|tile| rules.palette().name(tile).to_owned())
        .collect()
}

#[test]
fn a_share_brings_more_of_a_tile_or_fewer() {
    let folder = Folder::coast();
    let houses = tiles_of_class(&folder, "house");
    let of = |flags: &str| {
        share(&folder.levels(&format!("coast.tmx {flags}"), 1)[0], |name| {
            houses.iter().any(|house| house == name)
        })
    };
    assert!(of("--share house=3") > 1.7 * of("") && of("--share house=0") < 0.2 * of(""));
    folder.fails("generate coast.tmx --share hous=2", 2, &["--share", "nearest is `house`"]);
    folder.fails("generate coast.tmx --share house=-1", 2, &["--share", "from 0"]);
}

#[test]
fn a_side_views_sky_stays_at_the_top() {
    let folder = Folder::with(&[("s.txt", HILLS)]);
    for level in folder.levels("s.txt --model adjacent --size 90x24", 3) {
        assert!(share(&level[..4].to_vec(), |name| "-o".contains(name)) > 0.95);
        assert!(share(&level[18..].to_vec(), |name| "#.".contains(name)) > 0.95);
    }
}

#[test]
fn a_tall_side_view_has_its_horizon_as_high_as_the_samples() {
    let folder = Folder::with(&[("s.txt", HILLS)]);
    for level in folder.levels("s.txt --model adjacent --size 48x320", 2) {
        assert!(share(&level[..80].to_vec(), |name| "-o".contains(name)) > 0.99);
        assert_eq!(share(&level[180..].to_vec(), |name| "#.".contains(name)), 1.0);
    }
}

#[test]
fn hexagons_get_the_samples_mix() {
    let folder = Folder::case("hex-land-vanishes");
    for level in folder.levels("m.tmx --size 25x25", 3) {
        assert!((0.07..0.14).contains(&share(&level, |name| name == "grass")));
    }
}

#[test]
fn a_tilesets_shares_are_pulled_toward_its_weights() {
    // A house needs lawn on all sides, and so is drawn far less often than it weighs.
    let tileset = "tile = [
        { name = 'grass', weight = 6, neighbours = ['grass', 'lawn'] },
        { name = 'lawn', weight = 3, neighbours = ['lawn'] },
        { name = 'house', weight = 1, neighbours = ['lawn'] },
    ]";
    let folder = Folder::with(&[("t.toml", tileset)]);
    let error = |flags: &str| {
        let level = folder.levels(&format!("t.toml {flags}"), 1).remove(0);
        [("grass", 0.6), ("lawn", 0.3), ("house", 0.1)]
            .map(|(tile, weight)| (share(&level, |name| name == tile) - weight).abs())
            .iter()
            .sum::<f64>()
    };
    assert!(error("--resemble 1") < error("") / 3.0, "{} {}", error("--resemble 1"), error(""));
    folder.fails("generate t.toml --draws context", 2, &["--draws", "samples"]);
}

#[test]
fn a_time_out_during_the_search_leaves_a_valid_level_that_is_marked() {
    let folder = Folder::coast();
    let ran = folder
        .run(&format!("generate coast.tmx {SEEN} --seed 1 --resemble 1000 --timeout 1 --json"));
    assert!(
        ran.code == 4 && ran.out.contains("\"cut_short\": true") && ran.err.contains("time-out"),
        "{}",
        ran.err
    );
    assert!(has_only_pairs_of(
        &names(&serde_json::from_str(&ran.out).unwrap()),
        &folder.sample("coast.tmx")
    ));
    folder.fails("generate coast.tmx --resemble=-1", 2, &["--resemble", "from 0"]);
}

#[test]
fn the_dungeon_templates_rooms_connect() {
    let folder = Folder::with(&[]);
    folder.ok("init dungeon");
    for level in folder.levels("dungeon/recipe.toml", 3) {
        assert!(is_one_region(&places(&level, ".")) && !places(&level, "~").is_empty());
    }
}

#[test]
fn a_level_that_resembles_its_sample_keeps_a_reweight() {
    let rows = |y: usize| {
        (0..30).map(move |x| {
            if (x * 7 + y * y * 3).is_multiple_of(11) {
                'T'
            } else if (x + y * 30) % 97 == 50 {
                'o'
            } else {
                '.'
            }
        })
    };
    let sample: String = (0..30).flat_map(|y| rows(y).chain(['\n'])).collect();
    let folder = Folder::with(&[("s.txt", &sample)]);
    let near_wells = |factor: f64| {
        let constraint = format!(
            "{{ kind = 'reweight', around = 'o', tile = 'T', radius = 3, factor = {factor} }}"
        );
        folder.write(
            "r.toml",
            format!(
                "rules = {{ from = 's.txt', model = 'adjacent' }}\nconstraint = [{constraint}]"
            ),
        );
        let level = folder.levels("r.toml --size 64 --novelty 0", 12).concat();
        assert!(window_distance(&level, &folder.sample("s.txt")) < 0.05);
        let (wells, trees) = (places(&level, "o"), places(&level, "T"));
        let is_near = |tree: &&(usize, usize)| {
            wells.iter().any(|well| well.0.abs_diff(tree.0).max(well.1.abs_diff(tree.1)) <= 3)
        };
        trees.iter().filter(is_near).count() as f64 / wells.len() as f64
    };
    let [none, usual, many] = [0.0, 1.0, 5.0].map(near_wells);
    assert!(none < usual / 3.0 && many > 1.1 * usual, "{none} {usual} {many}");
}
