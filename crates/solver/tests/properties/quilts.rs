use proptest::prelude::*;
use wavesmith_grid::{Direction, Pos, Size, Wrap};
use wavesmith_solver::{Failure, Layer, Piece, Rework, Ruleset, Solver, Topology, constraint::*};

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
