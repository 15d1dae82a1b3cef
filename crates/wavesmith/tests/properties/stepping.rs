//! One choice that reaches every cell is spread over many steps.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use wavesmith_grid::{Direction, Size, Wrap};

use wavesmith_solver::{Ruleset, Solver, SolverBuilder, Topology, constraint::*};

const CELLS: usize = 250 * 250;

/// Keeps its own copy of the decided cells, and counts how often it is told of one.
#[derive(Clone, Debug)]
struct Witness {
    seen: Vec<Option<u32>>,
    notices: Arc<AtomicUsize>,
}

impl Constraint for Witness {
    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.seen[cell] = domains.decided(cell);
        self.notices.fetch_add(1, Relaxed);
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        assert!((0..CELLS).all(|cell| self.seen[cell] == domains.decided(cell)));
        Ok(())
    }
}

fn chessboard() -> SolverBuilder {
    let mut rules = Ruleset::builder(2);
    for side in Direction::ALL {
        rules.allow(0, side, 1);
    }
    let grid = Topology::grid(Size::new(250, 250), Wrap::NONE).unwrap();
    Solver::builder(&rules.build().unwrap(), &grid)
}

#[test]
fn a_build_that_spreads_a_pin_can_be_stopped_at_any_question() {
    let pinned = chessboard().restrict([0], [1]);
    let mut questions = 0;
    let built = pinned.clone().build_while(|| {
        questions += 1;
        true
    });
    let solver = built.unwrap().unwrap();
    let colour = |cell: usize| (1 + cell % 250 + cell / 250) as u32 % 2;
    assert!((0..CELLS).all(|cell| solver.candidates(cell).eq([colour(cell)])));
    assert!(questions > 4, "{questions}");
    for last in 1..=questions {
        let mut answers = (1..=last).map(|question| question < last);
        assert!(pinned.clone().build_while(|| answers.next().unwrap()).unwrap().is_none());
    }
}

#[test]
fn a_mistake_is_reported_though_the_build_is_stopped() {
    assert!(chessboard().restrict([CELLS], [1]).build_while(|| false).is_err());
}

#[test]
fn a_constraint_notices_it_a_part_at_a_time_and_all_before_it_is_asked() {
    let notices = Arc::new(AtomicUsize::new(0));
    let witness = Witness { seen: vec![None; CELLS], notices: notices.clone() };
    let mut solver = chessboard().constraint(witness).build().unwrap();
    let whole = solver.solve(1).unwrap().to_vec();

    // A solve that is dropped amid its notices leaves none for the next.
    notices.store(0, Relaxed);
    solver.start(2);
    while notices.swap(0, Relaxed) == 0 {
        assert!(solver.step(1).unwrap().is_none());
    }
    solver.start(1);
    let mut by_step = Vec::new();
    while solver.level().is_none() {
        solver.step(1).unwrap();
        by_step.push(notices.swap(0, Relaxed));
    }
    assert_eq!(solver.level(), Some(&whole[..]));
    assert_eq!(by_step.iter().sum::<usize>(), CELLS);
    assert!(by_step.iter().all(|&notices| notices < CELLS / 4), "{by_step:?}");
}
