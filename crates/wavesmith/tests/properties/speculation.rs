//! A plain solve skips some propagation, and must still draw and fail as if it had not. A rework may skip it too.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Order, Recovery, Rework, Ruleset, Solver, SolverBuilder, Topology};

fn plain(states: u32, side: usize, mut allows: impl FnMut(u32, u32) -> bool) -> SolverBuilder {
    let mut rules = Ruleset::builder(states as usize);
    for side in [Direction::East, Direction::South] {
        for (a, b) in (0..states * states).map(|pair| (pair / states, pair % states)) {
            if allows(a, b) {
                rules.allow(a, side, b);
            }
        }
    }
    let grid = Topology::grid(Size::new(side, side), Wrap::NONE).unwrap();
    Solver::builder(&rules.build().unwrap(), &grid).recovery(Recovery::Plain)
}

/// Odd and even states lie as on a chessboard. Cells far apart have only one of each left, and so are drawn
/// first. Only the wide domains between them tell which is right.
#[test]
fn what_full_propagation_foresees_never_fails() {
    for (states, side, seeds) in
        [(40, 15, 40), (100, 15, 40), (300, 15, 10), (1100, 9, 3), (40, 301, 1)]
    {
        let builder = plain(states, side, |a, b| (a + b) % 2 == 1);
        let mut solver = builder.restrict((0..side * side).step_by(37), [0, 1]).build().unwrap();
        for seed in 0..seeds {
            let level = solver.solve(seed).unwrap().to_vec();
            assert!(level.windows(2).all(|pair| (pair[0] + pair[1]) % 2 == 1));
            assert!(level.iter().step_by(37).all(|&state| state < 2));
            assert_eq!(solver.stats().contradictions, 0);
            solver.start(seed);
            while solver.step(1).unwrap().is_none() {}
            assert_eq!(solver.level(), Some(&level[..]));
        }
    }
}

#[test]
fn it_fails_as_often_as_full_propagation() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    // Heights that differ by little, with some pairs missing.
    let builder = plain(48, 8, |a, b| a.abs_diff(b) <= 4 && rng.random_bool(0.62));
    let mut solver = builder.order(Order::Scanline).build().unwrap();
    let failures =
        |solver: &mut Solver| (0..2000).filter(|&seed| solver.solve(seed).is_err()).count();
    let hasty = failures(&mut solver);
    // Whatever is boosted is propagated in full.
    solver.boost([Some(0)], 1.0);
    let full = failures(&mut solver);
    assert!((50..1000).contains(&full) && hasty.abs_diff(full) < 45, "{hasty} against {full}");
}

#[test]
fn a_hasty_rework_leaves_wide_domains_alone_and_still_obeys_the_rules() {
    let fits = |a: u32, b: u32| a.abs_diff(b) <= 12;
    let mut solver = plain(400, 20, fits).recovery(Recovery::Repair).build().unwrap();
    solver.solve(0).unwrap();
    let mut rework = Rework::new();
    rework.open(0..400).pin(0, [0]).wish(1, [12]);
    for (is_hasty, left_far_away) in [(false, 12 * 19 + 1), (true, 400)] {
        solver.start_rework(rework.hasty(is_hasty), 1);
        assert_eq!(solver.candidates(19).count(), left_far_away);
        let level = solver.rework(&rework, 1).unwrap();
        assert_eq!(level[..2], [0, 12]);
        assert!((0..380).all(|cell| fits(level[cell], level[cell + 20])));
        assert!(level.chunks(20).all(|row| row.windows(2).all(|pair| fits(pair[0], pair[1]))));
    }
}
