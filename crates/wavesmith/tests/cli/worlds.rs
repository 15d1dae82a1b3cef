//! Endless worlds.

use rand::{RngExt, SeedableRng};
use wavesmith::{GenerateJob, Generated, Recipe};
use wavesmith_grid::Pos;

use crate::common::*;

fn job(folder: &Folder, recipe: &str) -> GenerateJob {
    folder.write("r.toml", recipe);
    GenerateJob::new(&Recipe::read(folder.path("r.toml")).unwrap()).unwrap()
}

fn cell(window: &Generated, x: usize, y: usize) -> (u32, Option<u32>) {
    let item = window.items.iter().find(|(at, _)| *at == Pos::new(x, y));
    (window.level[Pos::new(x, y)], item.map(|&(_, item)| item))
}

#[test]
fn overlapping_windows_agree_whatever_was_asked_before() {
    let folder = Folder::coast();
    let sample = |name: &str| format!("rules.from = '{ROOT}/samples/{name}'");
    let items = "[[item]]\nname = 'k'\non = '.'\nweight = 0.1";
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    for (rules, size, more) in [
        ("rules.from = 'coast.tmx'".into(), "24", ""),
        (sample("dungeon.txt"), "24", items),
        (sample("village/village.toml"), "24", ""),
        (sample("lattices/rivers.toml"), "24", ""),
        (sample("lattices/towers.toml"), "'24x24x3'", ""),
    ] {
        let level = format!("level = {{ at = [0, 0], size = {size} }}");
        let job = job(&folder, &format!("{rules}\n{level}\nsearch.resemble = 0.2\n{more}"));
        let mut walker = job.world(3).unwrap().capacity(0);
        for far in [[0, 0], [-1_000_000_000, 1_000_000_000], [i64::MAX - 99, i64::MIN]] {
            let at = far.map(|far| far + 2 * rng.random_range(0..16));
            let [right, down] = [(); 2].map(|()| 2 * rng.random_range(0..10usize));
            let one = walker.window(at).unwrap();
            let shifted = [at[0] + right as i64, at[1] + down as i64];
            let other = job.world(3).unwrap().window(shifted).unwrap();
            for y in (0..one.level.size().height).filter(|y| y % 24 >= down) {
                assert!((right..24).all(|x| cell(&one, x, y) == cell(&other, x - right, y - down)));
            }
            assert!(one.level != job.world(4).unwrap().window(at).unwrap().level, "{rules}");
        }
    }
}

#[test]
fn a_long_walk_keeps_the_cache_bounded_and_can_be_spread_over_frames() {
    let rules = format!("rules.from = '{ROOT}/samples/village/village.toml'\nsearch.resemble = 0");
    let job = job(&Folder::with(&[]), &format!("{rules}\nlevel = {{ at = [0, 0], size = 32 }}"));
    let mut world = job.world(1).unwrap().capacity(200);
    let first = world.window([0, 0]).unwrap();
    for step in 1..100 {
        let frames = (0..).take_while(|_| !world.prepare([32 * step, 0])).count();
        assert!((2..20).contains(&frames) && world.cached() <= 200, "{frames}");
    }
    assert_eq!(world.window([0, 0]).unwrap().level, first.level);
}

#[test]
fn a_window_looks_like_its_sample_and_is_the_same_on_any_threads() {
    let folder = Folder::coast();
    let sample = folder.sample("coast.tmx");
    let [one, two] = [1, 2].map(|threads| {
        folder
            .levels(&format!("coast.tmx {SEEN} --at=-70,9 --size 192x64 --threads {threads}"), 1)
            .remove(0)
    });
    assert!(one == two && has_only_pairs_of(&one, &sample));
    assert!(window_distance(&one, &sample) < 0.12, "{}", window_distance(&one, &sample));
}

#[test]
fn chunks_that_cannot_be_joined_are_told_of_worlds_whose_chunks_fit() {
    let folder = Folder::case("chunks-in-rows");
    folder.fails("generate r11.toml --seed 405", 3, &["the join with c10.txt", "--at X,Y"]);

    let world = "generate s.txt --symmetry 8 --seed 405 --at=-16,0 --size 48x32";
    let chunks = format!("{world} --chunk 16 -o 'w/{{x}}_{{y}}.txt'");
    let first = folder.ok(&format!("{chunks} --shard 1/2")).lines().count();
    assert_eq!([first, folder.ok(&chunks).lines().count(), folder.ok(&chunks).len()], [3, 3, 0]);
    let whole = folder.ok(world);
    for (y, row) in whole.lines().enumerate() {
        let part = |x: i32| {
            folder
                .read(&format!("w/{x}_{}.txt", y / 16 * 16))
                .lines()
                .nth(y % 16)
                .unwrap()
                .to_owned()
        };
        assert_eq!([-16, 0, 16].map(part).concat(), row);
    }
    let plain: String = folder.levels("s.txt --symmetry 8 --size 64", 4).iter().map(text).collect();
    assert!(windows(&whole, 3, 3).is_subset(&windows(&plain, 3, 3)) && whole.contains('.'));
}

#[test]
fn local_constraints_hold_across_blocks_and_shares_roughly() {
    let folder = Folder::with(&[("s.txt", "......\n.a..b.\n......\n..bb..\n..bb..\n......\n")]);
    folder.write(
        "r.toml",
        "rules = { from = 's.txt', model = 'adjacent' }\n\
         [[constraint]]\nkind = 'separation'\ntiles = 'a'\nmin = 6\n\
         [[constraint]]\nkind = 'count'\ntiles = 'b'\nshare = { min = 0.3, max = 0.5 }",
    );
    let level = folder.levels("r.toml --at 5,5 --size 128", 1).remove(0);
    let apart = places(&level, "a");
    assert!(apart.len() > 20);
    assert!(apart.iter().all(|&a| apart.iter().all(|&b| a == b || distance(a, b) >= 6)));
    let share = places(&level, "b").len() as f64 / (128.0 * 128.0);
    assert!((0.25..0.55).contains(&share), "{share}");
}

#[test]
fn biomes_each_keep_to_their_own_land() {
    let wood = "......\n.T..T.\n......\n..T...\n......\n";
    let folder = Folder::with(&[("wood.txt", wood), ("bog.txt", &wood.replace('T', "~"))]);
    folder.write(
        "r.toml",
        "rules = { from = ['wood.txt', 'bog.txt'], model = 'adjacent' }\nlevel.biome_size = 64\n\
         [[biome]]\nfrom = 'wood.txt'\n[[biome]]\nfrom = 'bog.txt'",
    );
    let level = folder.levels("r.toml --at 0,0 --size 256", 1).remove(0);
    let mut counts = [[0; 2]; 256];
    for (kind, name) in ["T", "~"].into_iter().enumerate() {
        places(&level, name).iter().for_each(|(x, y)| counts[y / 16 * 16 + x / 16][kind] += 1);
    }
    let pure = |kind: usize| counts.iter().filter(|own| own[kind] > 9 * own[1 - kind]).count();
    assert!(pure(0) > 40 && pure(1) > 40, "{} {}", pure(0), pure(1));
}

#[test]
fn a_side_view_goes_on_along_x_alone() {
    let folder = Folder::copy_of(format!("{ROOT}/samples/platformer"));
    let level = folder
        .levels("lvl-1.txt --ground --at=-500,0 --size 120x16 --set level.endless=x", 1)
        .remove(0);
    let sample = folder.sample("lvl-1.txt");
    assert!(has_only_pairs_of(&level, &sample));
    assert!(level[15].contains(&"X".to_owned()) && !level[0].contains(&"X".to_owned()));
    folder.fails(
        "generate lvl-1.txt --at 0,3 --size 20x16 --set level.endless=x",
        2,
        &["along x alone"],
    );
}

#[test]
fn what_has_no_meaning_in_a_world_is_refused_by_name() {
    for (keys, name) in [
        ("kind = 'regions'; tiles = '.'; size = { min = 4 }", "`regions`"),
        ("kind = 'border'; tiles = '#'", "`border`"),
        ("kind = 'count'; tiles = '.'; min = 3", "`count`"),
    ] {
        Folder::constrained("dungeon", &[keys]).fails(
            "generate r.toml --at 0,0",
            2,
            &["r.toml:3", name, "no meaning in an endless world"],
        );
    }
    let folder = Folder::with(&[("s.txt", "abc\ndef\n")]);
    folder.fails("generate s.txt --model adjacent --at 0,0", 3, &["cannot fill a plane"]);
}
