//! Each kind of attempt that `auto` makes, forced on inputs so tiny that brute force can judge them.

use proptest::{prelude::*, test_runner::TestRunner};
use wavesmith_solver::Failure;
use wavesmith_tuning::{Heuristic, Tuning};

use crate::{
    constraints::{constrained, satisfies},
    demands::{Demand, demands},
    model::{Problem, problems, seeded},
};

/// Returns how often `heuristic` acted.
fn judge(
    tuning: Tuning,
    heuristic: Heuristic,
    cases: impl Strategy<Value = (Problem, Vec<Demand>)>,
) -> u64 {
    let agrees = |((problem, demands), seed): ((Problem, Vec<Demand>), u64)| {
        match constrained(&problem, &demands).tuning(tuning.clone()).build().unwrap().solve(seed) {
            Ok(level) => prop_assert!(satisfies(&problem, &demands, level)),
            Err(failure) => {
                prop_assert!(matches!(failure, Failure::Unsatisfiable { .. }), "{failure}");
                prop_assert!(
                    !problem.solutions().iter().any(|level| satisfies(&problem, &demands, level))
                );
            }
        }
        Ok(())
    };
    TestRunner::new(seeded(600)).run(&(cases, any::<u64>()), agrees).unwrap();
    tuning.counts().into_iter().find(|&(used, _)| used == heuristic).map_or(0, |(_, count)| count)
}

const ATTEMPTS: [Heuristic; 5] = [
    Heuristic::Repair,
    Heuristic::Sweep,
    Heuristic::Ground,
    Heuristic::ShortTries,
    Heuristic::Backtrack,
];

#[test]
fn a_solve_that_begins_with_any_attempt_agrees_with_brute_force() {
    for attempt in ATTEMPTS {
        let acted =
            judge(Tuning::counting().starting_with(attempt), attempt, (problems(3, 3), demands()));
        assert!(acted > 30, "{attempt} was reached only {acted} times");
    }
}

#[test]
fn bounded_propagation_agrees_with_brute_force() {
    let attempt = Heuristic::BoundedPropagation;
    let many_states = problems(2, 20).prop_map(|problem| (problem, Vec::new()));
    assert!(judge(Tuning::counting().starting_with(attempt), attempt, many_states) > 30);
}

#[test]
fn a_solve_without_any_one_attempt_agrees_with_brute_force() {
    for attempt in [Heuristic::Repair, Heuristic::Sweep, Heuristic::Ground] {
        let tuning = Tuning::counting().starting_with(attempt).without(attempt);
        assert_eq!(judge(tuning, attempt, (problems(3, 3), demands())), 0);
    }
}
