//! The synthetic player against a known score, and against a slow, literal reading of the paper.

use std::collections::HashMap;

use proptest::{prelude::*, test_runner::RngSeed};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_metrics::{Piece, Player};

const WALL: u8 = 255;
const BORDER: u32 = 1;
const SPAWN: u32 = 2;
const LAWN: u32 = 9;
/// Module, centre, and the edges east, south, west and north.
const KIT: [(u16, u8, [u8; 4]); 10] = [
    (0, 0, [0; 4]),
    (1, 0, [WALL; 4]),
    (2, 0, [0; 4]),
    (3, 2, [2; 4]),
    (4, 4, [4; 4]),
    (5, 1, [1, 0, 1, 2]),
    (5, 1, [2, 1, 0, 1]),
    (6, 3, [3, 4, 3, 2]),
    (6, 3, [2, 3, 4, 3]),
    (7, 0, [0; 4]),
];

fn player() -> Player {
    Player::new(KIT.map(|(module, centre, edges)| match u32::from(module) {
        BORDER => Piece::impassable(module),
        SPAWN => Piece::walkable(module, centre, edges).spawn(),
        _ => Piece::walkable(module, centre, edges),
    }))
}

fn empty_room() -> Grid<u32> {
    let size = Size::new(15, 15);
    Grid::from_fn(size, |pos| if size.is_edge(pos) { BORDER } else { 0 })
}

#[test]
fn the_empty_room_scores_its_check_value() {
    let mut room = empty_room();
    room[Pos::new(7, 7)] = SPAWN;
    let felt = player().play(&room).unwrap();
    let scores = format!("{:.4} {:.4} {:.4}", felt.novelty, felt.safety, felt.complexity);
    assert_eq!(scores, "0.8146 0.8697 0.0066");
}

#[test]
fn a_level_needs_exactly_one_spawn() {
    let mut room = empty_room();
    assert_eq!(player().play(&room).unwrap_err().spawns, 0);
    room.cells_mut()[16..19].fill(SPAWN);
    assert_eq!(player().play(&room).unwrap_err().spawns, 3);
}

fn literal_play(level: &Grid<u32>, spawn: Pos, drops: bool) -> [f64; 3] {
    const WAYS: [(i64, i64); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];
    let at = |x: i64, y: i64| match level.get(Pos::new(x as usize, y as usize)) {
        Some(&piece) => KIT[piece as usize],
        None => (99, 0, [WALL; 4]),
    };
    let (mut x, mut y) = (spawn.x as i64, spawn.y as i64);
    let mut visited = HashMap::from([((x, y), 0)]);
    let steps = 5 * level.size().area();
    let four_w = 2 * (level.size().width + level.size().height);
    let mut sums = [0.0; 3];
    for now in 1..=steps {
        let mut best: Option<(f64, i64, i64)> = None;
        for (way, (dx, dy)) in WAYS.into_iter().enumerate() {
            let near = at(x, y).2[way];
            let far = at(x + dx, y + dy).2[(way + 2) % 4];
            let last = visited.get(&(x + dx, y + dy));
            let novelty = last.map_or(1.0, |last| ((now - last) as f64 / 200.0).min(1.0));
            if (far == near || drops && far < near) && best.is_none_or(|best| novelty > best.0) {
                best = Some((novelty, x + dx, y + dy));
            }
        }
        if let Some((novelty, to_x, to_y)) = best {
            (x, y) = (to_x, to_y);
            visited.insert((x, y), now);
            sums[0] += novelty;
        }
        let mut sight = 0.0;
        let mut clutter = 0.0;
        for (way, (dx, dy)) in WAYS.into_iter().enumerate() {
            let visible = |&k: &i64| {
                let edges = at(x + k * dx, y + k * dy).2;
                edges[way].max(edges[(way + 2) % 4]) <= at(x, y).1 + 1
            };
            let length = (1..).take_while(visible).count() as i64;
            let module =
                |k: i64, aside: i64| at(x + k * dx + aside * dy, y + k * dy + aside * dx).0;
            let changes =
                |aside| (1..=length).filter(|&k| module(k, aside) != module(k - 1, aside)).count();
            sight += (length as f64).sqrt();
            clutter += ((changes(-1) + changes(0) + changes(1)) as f64 / 3.0).sqrt();
        }
        sums[1] += 1.0 / (sight / four_w as f64 + 1.0);
        sums[2] += clutter / four_w as f64;
    }
    sums.map(|sum| sum / steps as f64)
}

#[test]
fn a_long_ray_counts_all_its_changes() {
    // Every cell differs from the next, and none hides it, so a ray's changes would overflow a byte.
    let mut hall = Grid::from_fn(Size::new(300, 3), |pos| [0, LAWN][pos.x % 2]);
    let spawn = Pos::new(2, 1);
    hall[spawn] = SPAWN;
    let felt = player().play(&hall).unwrap();
    let expected = literal_play(&hall, spawn, true);
    assert!(felt.coverage > 0.5, "{felt:?}");
    for (ours, literal) in [felt.novelty, felt.safety, felt.complexity].into_iter().zip(expected) {
        assert!((ours - literal).abs() < 1e-6, "{felt:?} against {expected:?}");
    }
}

fn levels() -> impl Strategy<Value = (Grid<u32>, Pos)> {
    let piece = prop::sample::select(vec![0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 3, 3, 4, 5, 6, 7, 8]);
    (1..20usize, 1..20usize, prop::collection::vec(piece, 400), 0..400usize).prop_map(
        |(width, height, pieces, spawn)| {
            let size = Size::new(width, height);
            let mut level = Grid::from_fn(size, |pos| pieces[size.index(pos)]);
            let spawn = size.pos(spawn % size.area());
            level[spawn] = SPAWN;
            (level, spawn)
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn the_player_agrees_with_the_literal_one(levels in [levels(), levels()], drops: bool) {
        let mut player = player().drops(drops);
        for (level, spawn) in levels {
            let felt = player.play(&level).unwrap();
            let expected = literal_play(&level, spawn, drops);
            for (ours, literal) in [felt.novelty, felt.safety, felt.complexity].into_iter().zip(expected) {
                prop_assert!((ours - literal).abs() < 1e-6, "{felt:?} against {expected:?}");
            }
            prop_assert_eq!(player.route(&level).unwrap()[0], spawn);
        }
    }

    #[test]
    fn playing_together_equals_playing_alone(bases in [levels(), levels()], edits in prop::collection::vec((prop::bool::weighted(0.05), 0..400usize, 0..9u32), 0..30)) {
        let edited = |(second, cell, piece): (bool, usize, u32)| {
            let mut level = bases[usize::from(second)].0.clone();
            let cell = cell % level.size().area();
            level.cells_mut()[cell] = piece;
            level
        };
        let levels: Vec<_> = edits.into_iter().map(edited).collect();
        let mut together = vec![None; levels.len()];
        player().play_all(&levels, |place, felt| together[place] = Some(felt));
        let alone: Vec<_> = levels.iter().map(|level| Some(player().play(level))).collect();
        prop_assert_eq!(together, alone);
    }
}
