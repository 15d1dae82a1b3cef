use proptest::prelude::*;
use wavesmith_grid::{Direction, Grid, Pos, Size, Wrap};
use wavesmith_solver::{
    Failure, Layer, Piece, Rework, Ruleset, Solver, SolverBuilder, Topology, constraint::*,
};

use crate::{
    model::{satisfiable, seeded},
    solving::free,
};

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_quilt_obeys_rules_and_pins_and_is_the_same_on_any_threads((mut problem, planted) in satisfiable(110, 5), pin: usize, seed: u64) {
        problem.wrap = Wrap::NONE;
        let pin = pin % planted.len();
        let quilt = problem.builder().restrict([pin], [planted[pin]]).quilt(24).unwrap();
        let made = quilt.solve(seed, 1, |_| {}, |_| true);
        prop_assert_eq!(made.clone().ok(), quilt.solve(seed, 3, |_| {}, |_| true).ok());
        match made {
            Ok((level, _)) => prop_assert!(level.len() == planted.len() && problem.obeys(&level) && level[pin] == planted[pin]),
            Err(failure) => prop_assert!(matches!(failure, Failure::GaveUp { .. }), "{failure}"),
        }
    }
}

/// Rows of 0, 1 and 2 in turn, downwards. A 3 may stand in for a 1.
fn stripes() -> SolverBuilder {
    let mut rules = Ruleset::builder(4);
    for (state, below) in [(0, 1), (0, 3), (1, 2), (3, 2), (2, 0)] {
        rules.allow(state, Direction::South, below).allow(state, Direction::East, state);
    }
    rules.allow(1, Direction::East, 3).allow(3, Direction::East, 1);
    let topology = Topology::grid(Size::new(100, 90), Wrap::NONE).unwrap();
    Solver::builder(&rules.build().unwrap(), &topology)
}

#[test]
fn a_backing_stays_but_where_it_breaks_a_limit() {
    let swatch = Grid::from_rows([[0], [1], [2]]).unwrap();
    let pinned = 43 * 100 + 59;
    let quilt = stripes().restrict([pinned], [3]).quilt(30).unwrap().backed_by(swatch);
    let is_backed = |piece: Piece| assert!(piece.is_backed);
    let (level, _) = quilt.solve(1, 1, is_backed, |_| true).unwrap();
    assert_eq!(level, quilt.solve(1, 3, is_backed, |_| true).unwrap().0);
    assert_eq!(level[pinned], 3);
    for (cell, &state) in level.iter().enumerate() {
        let (x, y) = (cell % 100, cell / 100);
        let is_near = x.abs_diff(59) < 10 && y.abs_diff(43) < 10;
        assert!(state as usize == y % 3 || (is_near && state == 3 && y % 3 == 1), "{x} {y}");
    }
}

#[test]
fn a_backing_that_a_pin_shifts_for_good_is_given_up() {
    let swatch = Grid::from_rows([[0], [1], [2]]).unwrap();
    let quilt = stripes().restrict([0], [2]).quilt(30).unwrap();
    let made = quilt.backed_by(swatch).solve(1, 1, |_| {}, |_| true);
    assert!(matches!(made, Err(Failure::GaveUp { .. })));
    assert!(quilt.solve(1, 1, |_| {}, |_| true).is_ok());
}

#[test]
fn a_swatch_has_only_the_limits_that_hold_wherever_it_is_repeated() {
    let quilt = stripes().restrict(0..100, [1, 3]).restrict([0], [3]).quilt(30).unwrap();
    let states_at_corner = |wrap: Wrap| {
        let mut swatch = quilt.swatch(12, wrap).unwrap();
        swatch.start(1);
        (swatch.topology().as_grid().unwrap().0, swatch.candidates(0).collect::<Vec<_>>())
    };
    assert_eq!(states_at_corner(Wrap { x: true, y: false }), (Size::new(12, 90), vec![1, 3]));
    assert_eq!(states_at_corner(Wrap::BOTH), (Size::new(12, 12), vec![0, 1, 2, 3]));
    assert!(quilt.swatch(12, Wrap::NONE).is_none());
}

#[test]
fn pieces_can_be_reworked_but_not_where_they_are_restricted() {
    let layer = Layer::new(&Topology::grid(Size::new(100, 100), Wrap::NONE).unwrap(), 0..2);
    let builder = free(&[1.0, 1.0]).constraint(Restrict::new(&Selection::new(&layer, [0]), [5050]));
    let all_ones = |piece: Piece| {
        let mut rework = Rework::new();
        (0..piece.solver.topology().cells()).for_each(|cell| _ = rework.wish(cell, [1]));
        piece.solver.rework(&rework, piece.seed).unwrap();
    };
    let (level, _) = builder.quilt(30).unwrap().solve(1, 2, all_ones, |_| true).unwrap();
    assert!(level.iter().enumerate().all(|(cell, &state)| state == u32::from(cell != 5050)));
    assert_eq!(builder.quilt(30).unwrap().solve(1, 2, |_| {}, |_| false), Err(Failure::Cancelled));
    assert!(builder.constraint(Count::new(&Selection::new(&layer, [0]), 9..)).quilt(30).is_none());
}

#[test]
fn two_lines_that_were_begun_far_apart_and_cannot_cross_cost_only_one_of_them() {
    let [ground, spring, river, gate, road] = [0, 1, 2, 3, 4];
    let mut rules = Ruleset::builder(5);
    let lines = [(spring, river, Direction::East), (gate, road, Direction::South)];
    for (head, body, way) in lines {
        rules.weight(head, 1e-12).weight(body, 1e-12);
        rules.allow(ground, way, ground).allow(ground, way, head);
        rules.allow(head, way, body).allow(body, way, body);
        for side in
            Direction::ALL.into_iter().filter(|side| side.offset().0.abs() != way.offset().0)
        {
            rules.allow(head, side, ground).allow(body, side, ground);
        }
    }
    let rules = rules.build().unwrap();
    let size = Size::new(160, 160);
    let heads = [(Pos::new(5, 120), spring), (Pos::new(120, 5), gate)];
    let begin_lines = |piece: Piece| {
        let (within, _) = piece.solver.topology().as_grid().unwrap();
        let mut rework = Rework::new();
        for pos in within.positions() {
            let at = Pos::new(piece.origin.x + pos.x, piece.origin.y + pos.y);
            let wish = heads.iter().find(|head| head.0 == at).map_or(ground, |head| head.1);
            rework.wish(within.index(pos), [wish]);
        }
        piece.solver.rework(&rework, piece.seed).unwrap();
    };
    let quilt =
        Solver::builder(&rules, &Topology::grid(size, Wrap::NONE).unwrap()).quilt(16).unwrap();
    let solve = |threads| quilt.solve(1, threads, begin_lines, |_| true).unwrap();
    let made = solve(1);
    let at = |pos: Pos| made.0[size.index(pos)];
    for (pos, side) in size.positions().flat_map(|pos| Direction::ALL.map(|side| (pos, side))) {
        assert!(size.step(pos, side, Wrap::NONE).is_none_or(|next| rules.allows(
            at(pos),
            side,
            at(next)
        )));
    }
    assert_eq!(heads.iter().filter(|&&(pos, head)| at(pos) == head).count(), 1);
    assert_eq!(made, solve(3));
}
