//! A solve allocates nothing.

use wavesmith_constraints::*;
use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Recovery, Rework, Ruleset, Solver, Topology};

#[test]
fn solving_allocates_nothing_even_when_it_repairs() {
    // Three colours that may not touch themselves: a torus of them meets contradictions.
    let mut rules = Ruleset::builder(3);
    for (a, b) in [(0, 1), (1, 2), (2, 0)] {
        for side in Direction::ALL {
            rules.allow(a, side, b);
        }
    }
    let topology = Topology::grid(Size::new(21, 21), Wrap::BOTH).unwrap();
    let builder = Solver::builder(&rules.build().unwrap(), &topology);
    let mut solver = builder.recovery(Recovery::Repair).build().unwrap();
    let mut repairs = 0;
    let allocations = allocation_counter::measure(|| {
        for seed in 0..50 {
            solver.solve(seed).unwrap();
            repairs += solver.stats().repairs;
        }
    });
    assert!(repairs > 0);
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn reworking_allocates_nothing_once_its_lists_have_grown() {
    let size = Size::new(40, 40);
    let mut rules = Ruleset::builder(3);
    for (a, b) in [(0, 0), (0, 1), (1, 1), (0, 2)] {
        for side in Direction::ALL {
            rules.allow(a, side, b);
        }
    }
    let topology = Topology::grid(size, Wrap::NONE).unwrap();
    let tile = |tile| Selection::new(&Layer::new(&topology, 0..3), [tile]);
    let mut solver = Solver::builder(&rules.build().unwrap(), &topology)
        .constraint(Connected::new(&tile(0)))
        .constraint(Count::new(&tile(2), 30..=40))
        .constraint(Companion::new(&tile(2), &tile(1), 1..=3))
        .constraint(Exclude::separation(&tile(2), 3))
        .build()
        .unwrap();
    solver.solve(1).unwrap();
    let mut rework = Rework::new();
    let mut changed = 0;
    let mut rework_squares = |side: usize| {
        for seed in 0..100 {
            let corner = seed * 7 % 20 * 41;
            rework
                .clear()
                .open(Size::new(side, side).positions().map(|pos| corner + size.index(pos)))
                .wish(corner, [1])
                .ban((seed % 10 == 0).then_some(2));
            let _ = solver.rework(&rework, seed as u64);
            changed += solver.changes().len();
            if seed % 2 == 0 {
                solver.undo();
            }
        }
    };
    rework_squares(20);
    assert_eq!(allocation_counter::measure(|| rework_squares(8)).count_total, 0);
    assert!(changed > 1000);
}
