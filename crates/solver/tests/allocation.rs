//! A solve allocates nothing.

use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Recovery, Ruleset, Solver, Topology};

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
