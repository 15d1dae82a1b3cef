use proptest::prelude::*;
use wavesmith_constraints::*;
use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_solver::{Failure, Order, Recovery, SolverBuilder, Topology};

use crate::{
    demands::{Demand, demands},
    model::{Problem, problems, satisfiable, seeded},
    solving::{free, orders, recoveries, share},
};

/// The tile of a state is its place among those in play.
pub(crate) fn tiles(problem: &Problem, level: &[u32]) -> Vec<u32> {
    level.iter().map(|state| problem.states.binary_search(state).unwrap_or(0) as u32).collect()
}

pub(crate) fn constrained(problem: &Problem, demands: &[Demand]) -> SolverBuilder {
    let states: Vec<u32> = (0..problem.rules().states() as u32).collect();
    let layer =
        Layer::new(&Topology::grid(problem.size, problem.wrap).unwrap(), tiles(problem, &states));
    demands
        .iter()
        .fold(problem.builder(), |builder, demand| builder.constraint(demand.constraint(&layer)))
}

pub(crate) fn satisfies(problem: &Problem, demands: &[Demand], level: &[u32]) -> bool {
    problem.obeys(level)
        && demands
            .iter()
            .all(|demand| demand.holds(&tiles(problem, level), problem.size, problem.wrap))
}

/// Problems with those of some random demands that their planted level meets, and that level.
pub(crate) fn satisfiable_with_demands(
    side: usize,
) -> impl Strategy<Value = (Problem, Vec<Demand>, Vec<u32>)> {
    (satisfiable(side, 4), demands(), demands()).prop_map(|((problem, level), some, more)| {
        let is_met = |demand: &Demand| satisfies(&problem, std::slice::from_ref(demand), &level);
        let met = some.into_iter().chain(more).filter(is_met).collect();
        (problem, met, level)
    })
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_level_is_found_whenever_one_that_meets_the_constraints_was_planted(
        (problem, demands, _) in satisfiable_with_demands(14), seed: u64,
    ) {
        // Two sets that must each be connected are the disjoint paths problem, which can outlast any budget.
        prop_assume!(demands.iter().filter(|demand| matches!(demand, Demand::Connected { .. })).count() < 2);
        let mut solver = constrained(&problem, &demands).budget(20_000).build().unwrap();
        prop_assert!(satisfies(&problem, &demands, solver.solve(seed)?));
    }

    #[test]
    fn every_level_satisfies_every_constraint(
        problem in problems(14, 4), demands in demands(), order in orders(), recovery in recoveries(), seed: u64,
    ) {
        let builder = constrained(&problem, &demands).order(order).recovery(recovery);
        if let Ok(level) = builder.budget(200).build().unwrap().solve(seed) {
            prop_assert!(satisfies(&problem, &demands, level));
        }
    }

    #[test]
    fn verdicts_and_clashes_agree_with_brute_force(
        problem in problems(3, 3), demands in demands(), backtracks: bool, seed: u64,
    ) {
        let solutions = problem.solutions();
        let is_possible = |demands: &[Demand]| solutions.iter().any(|level| satisfies(&problem, demands, level));
        let builder = constrained(&problem, &demands).recovery(if backtracks { Recovery::Backtrack } else { Recovery::Auto });
        match builder.clone().build().unwrap().solve(seed) {
            Ok(level) => prop_assert!(satisfies(&problem, &demands, level)),
            Err(failure) => {
                prop_assert!(matches!(failure, Failure::Unsatisfiable { .. }) && !is_possible(&demands), "{failure}");
                let clash: Vec<Demand> = builder.clash(u64::MAX, || true).into_iter().map(|place| demands[place].clone()).collect();
                prop_assert!(!is_possible(&clash));
                for spared in 0..clash.len() {
                    prop_assert!(is_possible(&[&clash[..spared], &clash[spared + 1..]].concat()));
                }
            }
        }
    }
}

const SIZE: Size = Size::new(100, 100);

fn tile(tile: u32) -> Selection {
    Selection::new(&Layer::new(&Topology::grid(SIZE, Wrap::NONE).unwrap(), 0..3), [tile])
}

fn solve(builder: SolverBuilder) -> Vec<u32> {
    builder.build().unwrap().solve(1).unwrap().to_vec()
}

#[test]
fn a_count_is_spread_over_the_level_whether_it_holds_back_or_hurries() {
    for (weight, count) in [(1.0, 100), (1.0, 1000), (1e-4, 100), (1e-4, 2000)] {
        let level = solve(
            free(&[1.0, weight, 1.0])
                .order(Order::Scanline)
                .constraint(Count::new(&tile(1), count..=count)),
        );
        for quarter in level.chunks(2500) {
            let relative = share(quarter, 1) * 10_000.0 / count as f64;
            assert!((0.6..1.4).contains(&relative), "{weight} {count}: {relative}");
        }
    }
}

#[test]
fn weights_change_only_near_a_trigger_and_follow_a_map() {
    let pinned = || free(&[1.0, 1.0, 0.0]).constraint(Restrict::new(&tile(2), [0]));
    let level =
        solve(pinned().constraint(Reweight::new(&tile(2), &tile(1), 9.0).unwrap().within(49)));
    let near: Vec<u32> = level[..5000].chunks(50).step_by(2).flatten().copied().collect();
    assert!((share(&near, 1) - 0.9).abs() < 0.03 && (share(&level[5000..], 1) - 0.5).abs() < 0.03);

    let map = WeightMap::new(
        &tile(1),
        (0..10_000).map(|site| if site < 5000 { 0.0 } else { 3.0 }).collect(),
    )
    .unwrap();
    let level = solve(pinned().constraint(map));
    assert!(share(&level[..5000], 1) == 0.0 && (share(&level[5000..], 1) - 0.75).abs() < 0.03);
}

#[test]
fn a_ring_is_observed_before_anything_else() {
    let centre = Pos::new(50, 50);
    let builder = free(&[1.0, 1.0, 0.0]).constraint(Restrict::new(&tile(2), [SIZE.index(centre)]));
    let mut solver = builder.constraint(ObserveRing::new(&tile(2), 3..=3)).build().unwrap();
    solver.step(24).unwrap();
    for pos in SIZE.positions() {
        let distance = pos.x.abs_diff(centre.x).max(pos.y.abs_diff(centre.y));
        assert_eq!(solver.candidates(SIZE.index(pos)).count() == 1, distance == 0 || distance == 3);
    }
}

#[test]
fn a_constraints_suggestion_comes_before_any_order() {
    for order in [Order::Entropy, Order::Scanline, Order::Original, Order::BottomUp] {
        let builder =
            free(&[1.0, 1.0, 0.0]).order(order).constraint(Restrict::new(&tile(2), [5050]));
        let mut solver = builder.constraint(ObserveRing::new(&tile(2), 1..=1)).build().unwrap();
        solver.step(8).unwrap();
        assert!(
            [4949, 5051, 5151].iter().all(|&cell| solver.candidates(cell).count() == 1),
            "{order:?}"
        );
    }
}
