use rand::{RngExt, SeedableRng};

use crate::common::{DUNGEON, Folder, across, down, windows};

#[test]
fn every_window_of_a_level_is_in_a_sample_whatever_the_patterns_shape() {
    let pond = "......\n.~~...\n.~~.~.\n......\n......";
    let folder = Folder::with(&[("d.txt", DUNGEON), ("pond.txt", pond)]);
    for (width, height) in [(3, 3), (2, 4), (4, 1), (1, 2)] {
        for adjacency in ["overlap", "seen"] {
            let level = folder.ok(&format!("generate d.txt pond.txt --pattern {width}x{height} --adjacency {adjacency} --seed 1"));
            let known = &windows(DUNGEON, width, height) | &windows(pond, width, height);
            assert!(level.len() == 48 * 49 && windows(&level, width, height).is_subset(&known));
        }
    }
}

#[test]
fn seen_pairs_allow_only_what_stood_side_by_side() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    let is_all_seen = |adjacency| {
        let level =
            folder.ok(&format!("generate d.txt --pattern 2 --adjacency {adjacency} --seed 1"));
        windows(&level, 3, 2).is_subset(&windows(DUNGEON, 3, 2))
            && windows(&level, 2, 3).is_subset(&windows(DUNGEON, 2, 3))
    };
    assert!(is_all_seen("seen") && !is_all_seen("overlap"));
}

#[test]
fn the_adjacent_model_keeps_up_and_down_apart_until_symmetry_turns_them() {
    let folder = Folder::with(&[("s.txt", "  \n  \ngg\ndd\ndd".replace(' ', "s").as_str())]);
    let counts = |flags| {
        let rules = folder.json(&format!("rules s.txt --model adjacent {flags}"));
        ["states", "east_pairs", "south_pairs"].map(|key| rules[key].as_u64().unwrap())
    };
    assert_eq!(
        (counts(""), counts("--wrap-input"), counts("--symmetry 8")),
        ([3, 3, 4], [3, 3, 5], [3, 7, 7])
    );
}

#[test]
fn edges_keep_each_side_of_the_sample_on_that_side_of_the_level() {
    let folder = Folder::with(&[("s.txt", "1nnn2\nw...e\nw...e\nw...e\n3sss4")]);
    assert_eq!(
        folder.ok("generate s.txt --pattern 2 --edges --size 7x4"),
        "1nnnnn2\nw.....e\nw.....e\n3sssss4\n"
    );
}

#[test]
fn a_wrapped_level_has_no_seam() {
    let folder = Folder::with(&[("d.txt", DUNGEON)]);
    let level = folder.ok("generate d.txt --wrap --size 24 --seed 2");
    let doubled: String = level.lines().map(|line| format!("{line}{line}\n")).collect();
    assert!(
        level.contains('.') && windows(&doubled.repeat(2), 3, 3).is_subset(&windows(DUNGEON, 3, 3))
    );
}

#[test]
fn forbidden_pairs_never_appear() {
    let recipe = "[rules]\nfrom = 's.txt'\nforbid = [{ pair = ['a', 'b'] }, { pair = ['c', 'a'], side = 'north' }]";
    let folder = Folder::with(&[
        ("s.txt", "aabbccaa\naabbccaa\nccccccbc\nccaaccbc\nbcaacccc\nccccaabb"),
        ("r.toml", recipe),
    ]);
    for flags in ["--model adjacent", "--pattern 2", "--pattern 2x1"] {
        let levels = folder.levels(&format!("r.toml {flags} --symmetry 8 --size 12"), 10);
        assert!(
            levels
                .iter()
                .flat_map(|level| across(level).chain(down(level)))
                .all(|pair| pair != ("a", "b") && pair != ("b", "a"))
        );
        assert!(levels.iter().flat_map(down).all(|pair| pair != ("a", "c")));
        assert!(levels.iter().flat_map(down).any(|pair| pair == ("c", "a")));
    }
}

#[test]
fn a_jpeg_sample_gets_a_warning_and_merging_colours_cures_it() {
    let folder = Folder::with(&[]);
    let rows: Vec<&[u8]> = DUNGEON.lines().map(str::as_bytes).collect();
    let sample = image::RgbImage::from_fn(32, 24, |x, y| {
        if rows[y as usize][x as usize] == b'#' { [40; 3] } else { [220; 3] }.into()
    });
    sample.save(folder.path("clean.png")).unwrap();
    sample.save(folder.path("lossy.jpg")).unwrap();
    folder.fails("rules lossy.jpg", 0, &["warning", "lossy.jpg", "JPEG", "--merge-colours"]);
    assert_eq!(folder.json("rules lossy.jpg --merge-colours 64"), folder.json("rules clean.png"));
}

#[test]
fn eight_thousand_patterns_at_100x100_stay_far_below_a_gigabyte() {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let row = |_| {
        (0..101).map(|_| ['a', 'b', 'c'][rng.random_range(0..3)]).chain(['\n']).collect::<String>()
    };
    let folder = Folder::with(&[
        ("s.txt", &(0..103).map(row).collect::<String>()),
        ("r.toml", "rules.from = 's.txt'\nlevel.size = 100"),
    ]);
    let memory = allocation_counter::measure(|| {
        let job =
            wavesmith::GenerateJob::new(&wavesmith::Recipe::read(folder.path("r.toml")).unwrap())
                .unwrap();
        assert!(job.solver().rules().states() > 7_800);
        job.generator().generate(1).unwrap();
    });
    assert!(memory.bytes_max < 200 << 20, "{} bytes", memory.bytes_max);
}
