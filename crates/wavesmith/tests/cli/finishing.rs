//! Inputs that have levels, but not ones that a solve from the empty level finds.

use std::collections::HashSet;

use crate::common::*;

/// The cells that can be reached from `start`, where `sides` gives the steps that a tile is open to.
fn network(
    level: &Names,
    start: (usize, usize),
    sides: impl Fn(&str) -> Vec<(isize, isize)>,
) -> HashSet<(usize, usize)> {
    let mut reached = HashSet::from([start]);
    let mut edge = vec![start];
    while let Some((x, y)) = edge.pop() {
        for (dx, dy) in sides(&level[y][x]) {
            let next = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
            let tile = level.get(next.1).and_then(|row| row.get(next.0));
            if tile.is_some_and(|tile| sides(tile).contains(&(-dx, -dy))) && reached.insert(next) {
                edge.push(next);
            }
        }
    }
    reached
}

/// `upright` turned anticlockwise as often as the number in `name` says.
fn turned(name: &str, upright: &[(isize, isize)]) -> Vec<(isize, isize)> {
    let turns = name.split_once(' ').map_or(0, |(_, turns)| turns.parse().unwrap());
    upright.iter().map(|&step| (0..turns).fold(step, |(x, y), _| (y, -x))).collect()
}

#[test]
fn one_island_has_sea_all_round_and_grows_with_the_level() {
    let folder = Folder::case("one-island");
    for level in [folder.levels("c.toml", 6), folder.levels("c.toml --size 200", 1)].concat() {
        let land = ["s", "g", "T"].map(|tile| places(&level, tile)).concat();
        let last = level.len() - 1;
        assert!(land.len() * 10 > level.len().pow(2) && is_one_region(&land));
        assert!(land.iter().all(|&(x, y)| x.min(y) > 0 && x.max(y) < last));
    }
}

#[test]
fn one_cave_grows_with_the_level_too() {
    let level = Folder::case("one-cave").levels("recipe.toml --size 120", 1).remove(0);
    let floor = places(&level, ".");
    assert!(floor.len() * 10 > 120 * 120 && is_one_region(&floor), "{}", floor.len());
}

#[test]
fn one_river_winds_through_a_field() {
    let folder = Folder::case("one-river");
    folder.write(
        "wide.toml",
        folder.read("big.toml").replace("47, 24", "199, 150").replace("48x48", "200x200"),
    );
    for level in [
        folder.levels("big.toml", 6),
        folder.levels("wide.toml", 1),
        folder.levels("big.toml --size 120", 4),
    ]
    .concat()
    {
        let sides = |name: &str| match name.split(' ').next() {
            Some("road") => turned(name, &[(0, -1), (0, 1)]),
            Some("bend") => turned(name, &[(0, -1), (1, 0)]),
            _ => Vec::new(),
        };
        let side = level.len();
        let river = network(&level, (0, 24), sides);
        assert_eq!(river.len() + places(&level, "grass").len(), side * side);
        assert!(river.contains(&if side == 200 { (199, 150) } else { (47, 24) }));
        assert!(places(&level, "bend").len() > 8 && river.len() < side * 4, "{}", river.len());
    }
}

#[test]
fn a_grown_level_is_the_same_after_any_other_and_however_it_is_stepped() {
    let folder = Folder::case("one-island");
    let job = wavesmith::GenerateJob::new(&wavesmith::Recipe::read(folder.path("c.toml")).unwrap())
        .unwrap();
    let mut solver = job.solver().clone();
    let whole = solver.solve(1).unwrap().to_vec();
    assert!(solver.stats().restarts > 0);
    solver.solve(2).unwrap();
    solver.start(1);
    while solver.step(1).unwrap().is_none() {
        assert!(solver.level().is_none());
    }
    solver.undo();
    assert_eq!(solver.level(), Some(&whole[..]));
}

#[test]
fn connected_follows_sockets_unasked_and_says_so() {
    let folder = Folder::case("connected-ignores-sockets");
    let unasked = folder.warns("generate c.toml --seed 1", &["note: c.toml:9", "`road`"]);
    folder.write("asked.toml", folder.read("c.toml") + "\nsockets = 'road'\n");
    let asked = folder.run("generate asked.toml --seed 1");
    assert!(asked.err.is_empty() && asked.out == unasked);
    for level in folder.levels("c.toml", 5) {
        let sides = |name: &str| match name.split(' ').next() {
            Some("road") => turned(name, &[(1, 0), (-1, 0)]),
            Some("bend") => turned(name, &[(0, -1), (1, 0)]),
            Some("fork") => turned(name, &[(1, 0), (0, 1), (-1, 0)]),
            Some("crossing") => vec![(1, 0), (0, 1), (-1, 0), (0, -1)],
            Some("house") => turned(name, &[(0, 1)]),
            _ => Vec::new(),
        };
        let roads =
            ["road", "bend", "fork", "crossing", "house"].map(|tile| places(&level, tile)).concat();
        assert_eq!(network(&level, roads[0], sides).len(), roads.len());
    }
    folder.write("c.toml", folder.read("asked.toml").replace("'road'", "'raod'"));
    folder.fails("generate c.toml", 2, &["unknown socket `raod`", "`road`"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_level_that_memory_cannot_hold_is_refused() {
    for (case, arguments) in [
        ("memory-level", "ab.txt --model adjacent --size 6000x6000 --recovery repair"),
        ("memory-graph", "g_in.col --colours 4096"),
    ] {
        let folder = Folder::case(case);
        let script =
            format!("ulimit -v 4000000; exec \"$0\" generate {arguments} --seed 1 -o o.txt");
        let mut shell = std::process::Command::new("sh");
        let ran = shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_wavesmith")])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert!(
            ran.status.code() == Some(2)
                && String::from_utf8_lossy(&ran.stderr).contains("GB of memory"),
            "{ran:?}"
        );
    }
}

#[test]
fn a_growth_pauses_among_blocks_that_need_no_choice() {
    let folder = Folder::case("one-river");
    folder.write("wide.toml", folder.read("big.toml").replace("48x48", "400x400"));
    let recipe = wavesmith::Recipe::read(folder.path("wide.toml")).unwrap();
    let mut solver = wavesmith::GenerateJob::new(&recipe).unwrap().solver().clone();
    solver.start(1);
    let mut observations = Vec::new();
    while solver.step(1).unwrap().is_none() {
        observations.push(solver.stats().observations);
    }
    // Far from the river `connected` leaves only grass, so most of the field is grown without a choice.
    let idle_steps = observations.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap();
    assert!(idle_steps > 30, "{idle_steps}");
}

#[test]
fn a_long_start_is_left_to_the_first_level_and_can_be_stopped() {
    let recipe = "rules = { from = 's.txt', model = 'adjacent' }
        level = { size = 1200, wrap = true }
        search.resemble = 0
        constraint = [{ kind = 'pin', at = [0, 0], tiles = 'b' }]";
    let folder = Folder::with(&[("s.txt", "abab\nbaba\n"), ("r.toml", recipe)]);
    let recipe = wavesmith::Recipe::read(folder.path("r.toml")).unwrap();
    let job = wavesmith::GenerateJob::new(&recipe).unwrap();
    let mut generator = job.generator();
    // The pin decides every cell, so all that there is to stop is its spreading.
    let mut answers = (0..=50).map(|question| question < 50);
    let stopped = generator.generate_while(1, |_| answers.next().unwrap());
    assert!(matches!(stopped, Err(wavesmith::Error::GaveUp(_))));
    assert!(job.to_text(&generator.generate(1).unwrap()).starts_with("baba"));
    folder.fails("generate r.toml --timeout 0.001", 4, &["time-out"]);
}
