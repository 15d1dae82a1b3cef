use proptest::prelude::*;
use wavesmith_grid::{Size, Wrap};
use wavesmith_solver::{Failure, Layer, Rework, Topology, constraint::*};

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
    let all_ones = |piece: wavesmith_solver::Piece| {
        let mut rework = Rework::new();
        (0..piece.solver.topology().cells()).for_each(|cell| _ = rework.wish(cell, [1]));
        piece.solver.rework(&rework, piece.seed).unwrap();
    };
    let (level, _) = builder.quilt(30).unwrap().solve(1, 2, all_ones, |_| true).unwrap();
    assert!(level.iter().enumerate().all(|(cell, &state)| state == u32::from(cell != 5050)));
    assert_eq!(builder.quilt(30).unwrap().solve(1, 2, |_| {}, |_| false), Err(Failure::Cancelled));
    assert!(builder.constraint(Count::new(&Selection::new(&layer, [0]), 9..)).quilt(30).is_none());
}
