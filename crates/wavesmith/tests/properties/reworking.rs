use proptest::prelude::*;
use wavesmith_constraints::*;
use wavesmith_grid::{Shape, Size, Tessellation, Wrap};
use wavesmith_solver::{Failure, Relation, Rework, Ruleset, Solver, Topology};

use crate::{
    constraints::{constrained, satisfiable_with_demands, satisfies},
    demands::Demand,
    model::seeded,
    solving::{free, orders, recoveries},
};

#[derive(Clone, Debug)]
struct Edit {
    corner: usize,
    extent: (usize, usize),
    /// Cells of the rectangle and states, both by their place, and whether each is a pin.
    hopes: Vec<(usize, usize, bool)>,
    budget: u64,
    /// Kept, undone, or dropped half done.
    fate: u8,
    seed: u64,
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let hopes = prop::collection::vec((0..99usize, 0..4usize, prop::bool::weighted(0.3)), 0..4);
    let budget = prop::sample::select(vec![0, 3, 300]);
    let edit = (0..999usize, (1..9usize, 1..9usize), hopes, budget, 0..3u8, any::<u64>());
    let edit = edit.prop_map(|(corner, extent, hopes, budget, fate, seed)| Edit {
        corner,
        extent,
        hopes,
        budget,
        fate,
        seed,
    });
    prop::collection::vec(edit, 1..12)
}

impl Edit {
    fn cells(&self, size: Size) -> Vec<usize> {
        let corner = size.pos(self.corner % size.area());
        let cell = |x, y| (corner.y + y) % size.height * size.width + (corner.x + x) % size.width;
        Size::new(self.extent.0, self.extent.1).positions().map(|pos| cell(pos.x, pos.y)).collect()
    }

    /// The rework, and its pins.
    fn rework(&self, cells: &[usize], states: &[u32]) -> (Rework, Vec<(usize, u32)>) {
        let mut rework = Rework::new();
        let mut pins = Vec::new();
        rework.open(cells.iter().copied()).budget(self.budget);
        for &(cell, state, is_pin) in &self.hopes {
            let cell = cells[cell % cells.len()];
            let state = states[state % states.len()];
            if is_pin {
                rework.pin(cell, [state]);
                pins.push((cell, state));
            } else {
                rework.wish(cell, [state]);
            }
        }
        (rework, pins)
    }
}

/// A solver whose finished level is `level`.
fn holding(mut solver: Solver, level: &[u32]) -> Solver {
    let mut all = Rework::new();
    level.iter().enumerate().for_each(|(cell, &state)| _ = all.pin(cell, [state]));
    assert_eq!(solver.rework(&all, 0), Ok(level));
    solver
}

fn is_settled_on(solver: &Solver, level: &[u32]) -> bool {
    solver.level() == Some(level)
        && (0..level.len()).all(|cell| solver.candidates(cell).eq([level[cell]]))
}

proptest! {
    #![proptest_config(seeded(2500))]

    #[test]
    fn kept_reworks_leave_a_valid_level_and_undone_ones_the_same(
        (problem, demands, planted) in satisfiable_with_demands(14),
        edits in edits(), order in orders(), recovery in recoveries(), solves_first: bool,
    ) {
        let fresh = constrained(&problem, &demands).order(order).recovery(recovery).budget(50).build().unwrap();
        let mut solver = fresh.clone();
        if !(solves_first && solver.solve(1).is_ok()) {
            solver = holding(solver, &planted);
        }
        for edit in edits {
            let before = solver.level().unwrap().to_vec();
            let cells = edit.cells(problem.size);
            let (rework, pins) = edit.rework(&cells, &problem.states);
            if edit.fate == 2 {
                solver.start_rework(&rework, edit.seed);
                let _ = solver.step(2);
                solver.undo();
                prop_assert!(is_settled_on(&solver, &before));
                continue;
            }
            let result = solver.rework(&rework, edit.seed).map(<[u32]>::to_vec);
            let without_history = holding(fresh.clone(), &before).rework(&rework, edit.seed).map(<[u32]>::to_vec);
            prop_assert_eq!(&result, &without_history);
            match result {
                Ok(after) => {
                    prop_assert!(satisfies(&problem, &demands, &after));
                    prop_assert!(pins.iter().all(|&(cell, state)| after[cell] == state));
                    let changed = (0..after.len()).filter(|&cell| after[cell] != before[cell]);
                    prop_assert!(changed.clone().all(|cell| cells.contains(&cell)));
                    prop_assert!(solver.changes().eq(changed.map(|cell| (cell, before[cell]))));
                    if edit.fate == 1 {
                        solver.undo();
                        prop_assert!(is_settled_on(&solver, &before));
                    }
                }
                Err(failure) => {
                    // The old level is an answer, unless a pin rules it out.
                    let gave_up = matches!(failure, Failure::GaveUp { .. });
                    prop_assert!(gave_up || !pins.is_empty(), "the old level was an answer");
                    prop_assert!(is_settled_on(&solver, &before));
                }
            }
        }
    }

    #[test]
    fn a_reworks_verdict_agrees_with_brute_force(
        (problem, demands, planted) in satisfiable_with_demands(3), edits in edits(),
    ) {
        prop_assume!(problem.states.len() < 4);
        let solutions = problem.solutions();
        let mut solver = holding(constrained(&problem, &demands).build().unwrap(), &planted);
        for edit in edits {
            let before = solver.level().unwrap().to_vec();
            let cells = edit.cells(problem.size);
            let (mut rework, pins) = edit.rework(&cells, &problem.states);
            let is_answer = |level: &Vec<u32>| {
                (0..level.len()).all(|cell| cells.contains(&cell) || level[cell] == before[cell])
                    && pins.iter().all(|&(cell, state)| level[cell] == state)
                    && satisfies(&problem, &demands, level)
            };
            match solver.rework(rework.budget(u64::MAX), edit.seed) {
                Ok(level) => prop_assert!(is_answer(&level.to_vec())),
                Err(Failure::Unsatisfiable { .. }) => prop_assert!(!solutions.iter().any(is_answer)),
                Err(failure) => prop_assert!(false, "{}", failure),
            }
        }
    }
}

#[test]
fn hexagons_cubes_and_graphs_are_reworked_under_their_constraints() {
    let size = Size::new(8, 6);
    let wheel = (0..47).flat_map(|node| [(node, 0, (node + 1) % 47), (node, 0, (node + 7) % 47)]);
    let topologies = [
        Topology::tessellated(Tessellation {
            wrap: Wrap::BOTH,
            ..Tessellation::new(Shape::Hexagon, size)
        }),
        Topology::tessellated(Tessellation { depth: 3, ..Tessellation::new(Shape::Cube, size) }),
        Topology::from_edges(47, wheel),
    ];
    for topology in topologies.map(Result::unwrap) {
        // Tile 1 may not touch itself.
        let mut rules = Ruleset::builder(3);
        for (label, pair) in (0..3)
            .flat_map(|label| (0..9).map(move |pair| (label, pair)))
            .filter(|&(_, pair)| pair != 4)
        {
            rules.allow(pair / 3, Relation::new(label), pair % 3);
        }
        let tile = |tile| Selection::new(&Layer::new(&topology, 0..3), [tile]);
        let builder = Solver::builder(&rules.build().unwrap(), &topology);
        let mut solver = builder
            .constraint(Connected::new(&tile(0)))
            .constraint(Count::new(&tile(0), 15..=20))
            .build()
            .unwrap();
        solver.solve(1).unwrap();
        let around = |cell| topology.neighbours(cell).map(|(next, _)| next);
        let mut changed = 0;
        for seed in 0..200 {
            let ball = around(seed * 7 % topology.cells()).flat_map(around);
            let _ = solver.rework(Rework::new().open(ball), seed as u64);
            changed += solver.changes().len();
            let level = solver.level().unwrap();
            let floor: Vec<usize> = (0..level.len()).filter(|&cell| level[cell] == 0).collect();
            let mut reached = vec![floor[0]];
            for place in 0..floor.len() {
                let new: Vec<usize> = around(reached[place])
                    .filter(|next| level[*next] == 0 && !reached.contains(next))
                    .collect();
                reached.extend(new);
            }
            assert!((15..=20).contains(&floor.len()) && reached.len() == floor.len());
            assert!(
                (0..level.len())
                    .all(|cell| level[cell] != 1 || around(cell).all(|next| level[next] != 1))
            );
        }
        assert!(changed > 200, "{changed}");
    }
}

#[test]
fn wishes_are_granted_and_twins_follow_on_request() {
    let layer = Layer::new(&Topology::grid(Size::new(100, 100), Wrap::NONE).unwrap(), 0..2);
    let mirror = Demand::Mirror { across: true, swaps: false }.constraint(&layer);
    let mut solver = free(&[1.0, 0.0]).constraint(mirror).build().unwrap();
    solver.solve(1).unwrap();
    let mut rework = Rework::new();
    assert_eq!(solver.rework(rework.wish(3, [1]), 1).unwrap()[3], 0);
    solver.rework(rework.open_twins(true), 1).unwrap();
    assert!(solver.changes().eq([(3, 0), (96, 0)]));
}

#[test]
fn a_ban_holds_in_the_region_alone_and_outweighs_a_wish() {
    let mut solver = free(&[1.0, 0.0]).build().unwrap();
    solver.solve(1).unwrap();
    let mut rework = Rework::new();
    solver.rework(rework.open([3, 4]).wish(4, [0]).ban([0, 999]), 1).unwrap();
    assert!(solver.changes().eq([(3, 0), (4, 0)]));
    let clash = solver.rework(rework.pin(3, [0]), 1);
    assert!(matches!(clash, Err(Failure::Unsatisfiable { .. })));
    assert_eq!(solver.rework(rework.clear().open([3]), 1).unwrap()[3], 0);
}

#[test]
fn wishes_are_granted_in_their_order_however_many_are_tried_at_once() {
    // No two trees touch, so a wish for one fails exactly if an earlier one has put a tree beside it.
    let mut rules = Ruleset::builder(2);
    for side in wavesmith_grid::Direction::ALL {
        rules.allow(0, side, 0).allow(0, side, 1);
    }
    let topology = Topology::grid(Size::new(30, 30), Wrap::NONE).unwrap();
    let mut solver = Solver::builder(&rules.build().unwrap(), &topology).build().unwrap();
    solver.solve(1).unwrap();
    for sparseness in [2, 7, 60] {
        let (mut rework, mut expected) = (Rework::new(), vec![0; 900]);
        for (turn, cell) in (0..900).map(|turn| turn * 31 % 900).enumerate() {
            let is_tree = turn * turn / 5 % sparseness == 0;
            rework.wish(cell, [u32::from(is_tree)]);
            expected[cell] = u32::from(
                is_tree && topology.neighbours(cell).all(|(next, _)| expected[next] == 0),
            );
        }
        assert_eq!(solver.rework(&rework, 1).unwrap(), expected);
    }
}
