use proptest::prelude::*;
use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Failure, Order, Recovery, Ruleset, Solver, SolverBuilder, Topology};

use crate::model::{problems, satisfiable, seeded};

pub(crate) fn orders() -> impl Strategy<Value = Order> {
    use Order::*;
    prop::sample::select(vec![Auto, Entropy, Deviation, Fewest, Scanline, Original, BottomUp])
}

pub(crate) fn recoveries() -> impl Strategy<Value = Recovery> {
    use Recovery::*;
    prop::sample::select(vec![Auto, Repair, Sweep, Backtrack, Plain])
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn every_level_obeys_every_rule(
        problem in problems(10, 5), order in orders(), recovery in recoveries(), seed: u64,
    ) {
        let builder = problem.builder().order(order).recovery(recovery);
        if let Ok(level) = builder.budget(300).build().unwrap().solve(seed) {
            prop_assert_eq!(level.len(), problem.size.area());
            prop_assert!(problem.obeys(level));
        }
    }

    #[test]
    fn a_level_is_found_whenever_one_was_planted((problem, _) in satisfiable(10, 5), order in orders(), seed: u64) {
        let mut solver = problem.builder().order(order).build().unwrap();
        prop_assert!(problem.obeys(solver.solve(seed)?));
    }

    #[test]
    fn propagation_keeps_every_value_that_a_solution_uses(problem in problems(3, 3), pin in 0..9usize) {
        let pin = pin % problem.size.area();
        let state = problem.states[0];
        let solver = problem.builder().restrict([pin], [state]).build().unwrap();
        for solution in problem.solutions().iter().filter(|solution| solution[pin] == state) {
            for (cell, state) in solution.iter().enumerate() {
                prop_assert!(solver.candidates(cell).any(|left| left == *state));
            }
        }
    }

    #[test]
    fn verdicts_agree_with_brute_force(
        problem in problems(3, 3), order in orders(), recovery in recoveries(), seed: u64,
    ) {
        let complete = matches!(recovery, Recovery::Auto | Recovery::Backtrack);
        let solutions = problem.solutions();
        let builder = problem.builder().order(order).recovery(recovery).budget(5000);
        match builder.build().unwrap().solve(seed) {
            Ok(level) => prop_assert!(solutions.iter().any(|solution| solution == level)),
            Err(Failure::Unsatisfiable { .. }) => prop_assert!(solutions.is_empty()),
            Err(failure) => prop_assert!(!complete, "{failure}"),
        }
    }

    #[test]
    fn a_seed_gives_one_result_whatever_came_before_and_however_it_is_stepped(
        problem in problems(8, 5), recovery in recoveries(), seed: u64, slice in 1..9u64,
    ) {
        let mut used = problem.builder().recovery(recovery).budget(300).build().unwrap();
        let expected = used.clone().solve(seed).map(<[u32]>::to_vec);
        let _ = used.solve(seed ^ 1);
        used.start(seed);
        let stepped = std::iter::repeat_with(|| used.step(slice).map(|level| level.map(<[u32]>::to_vec)));
        prop_assert_eq!(stepped.filter_map(Result::transpose).next(), Some(expected));
    }
}

/// 10,000 cells, on which anything may touch anything.
pub(crate) fn free(weights: &[f64]) -> SolverBuilder {
    let mut rules = Ruleset::builder(weights.len());
    for (a, &weight) in (0..).zip(weights) {
        rules.weight(a, weight);
        for b in 0..weights.len() as u32 {
            rules.allow(a, Direction::East, b).allow(a, Direction::South, b);
        }
    }
    let topology = Topology::grid(Size::new(100, 100), Wrap::NONE).unwrap();
    Solver::builder(&rules.build().unwrap(), &topology)
}

pub(crate) fn share(level: &[u32], state: u32) -> f64 {
    level.iter().filter(|&&placed| placed == state).count() as f64 / level.len() as f64
}

#[test]
fn draws_follow_the_weights_and_weight_zero_is_placed_only_where_forced() {
    let mut solver = free(&[0.0, 1.0, 3.0, 0.0]).restrict([5], [0, 3]).build().unwrap();
    let level = solver.solve(1).unwrap();
    assert!((share(level, 2) - 0.75).abs() < 0.02);
    assert_eq!(level.iter().filter(|&&state| state == 0 || state == 3).count(), 1);
}

#[test]
fn a_boost_multiplies_one_weight() {
    let mut solver = free(&[1.0, 1.0]).build().unwrap();
    solver.boost(std::iter::repeat(Some(1)), 9.0);
    assert!((share(solver.solve(1).unwrap(), 1) - 0.9).abs() < 0.02);
    solver.boost(std::iter::repeat(Some(0)), f64::INFINITY);
    assert_eq!(share(solver.solve(1).unwrap(), 0), 1.0);
}

#[test]
fn balance_makes_up_for_a_state_that_was_drawn_too_often() {
    let rest = |builder: SolverBuilder| {
        let mut solver = builder.order(Order::Scanline).build().unwrap();
        solver.boost([Some(1); 5000], f64::INFINITY);
        share(&solver.solve(1).unwrap()[5000..], 1)
    };
    assert!(rest(free(&[9.0, 1.0]).balance([0, 1])) < rest(free(&[9.0, 1.0])) / 3.0);
}

#[test]
fn a_solve_can_be_cancelled() {
    assert_eq!(
        free(&[1.0, 1.0]).build().unwrap().solve_while(1, || false),
        Err(Failure::Cancelled)
    );
}

/// A 64x64 solver for 600 grounds, and a line that runs on southwards from wherever it begins. The line is the last state.
fn field_with_a_line(line_weight: f64) -> Solver {
    let mut rules = Ruleset::builder(601);
    rules.weight(600, line_weight).allow(600, Direction::South, 600);
    for ground in 0..600 {
        for side in [Direction::East, Direction::West, Direction::South] {
            (0..=600).for_each(|next| _ = rules.allow(ground, side, next));
        }
    }
    let topology = Topology::grid(Size::new(64, 64), Wrap::NONE).unwrap();
    Solver::builder(&rules.build().unwrap(), &topology).build().unwrap()
}

#[test]
fn a_rare_line_that_cannot_end_does_not_cross_a_level_but_a_common_one_does() {
    let mut solver = field_with_a_line(30.0);
    let (far_from_the_edge, near) = solver.solve(1).unwrap().split_at(64 * 38);
    assert!(!far_from_the_edge.contains(&600) && near.contains(&600));
    assert!(field_with_a_line(1e6).solve(1).unwrap()[..64].contains(&600));
}
