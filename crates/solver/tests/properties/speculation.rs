//! A plain solve skips some propagation, and must still draw and fail as if it had not.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Order, Recovery, Ruleset, Solver, SolverBuilder, Topology};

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
