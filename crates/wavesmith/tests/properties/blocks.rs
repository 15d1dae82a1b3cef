use std::sync::Arc;

use proptest::prelude::*;
use wavesmith_blocks::{Block, Blocks, Hook, World};
use wavesmith_constraints::*;
use wavesmith_grid::{Direction, Shape, Size, Stagger, Tessellation, Wrap};
use wavesmith_solver::{
    Failure, Part, Relation, Rework, Ruleset, Solver, SolverBuilder, Topology,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::{
    model::{satisfiable, seeded},
    solving::free,
};

/// Three tiles, of which 1 and 2 may not touch.
fn meadow() -> Ruleset {
    let mut rules = Ruleset::builder(3);
    rules.weight(0, 4.0);
    for label in 0..3 {
        for (a, b) in [(0, 0), (0, 1), (1, 0), (0, 2), (2, 0), (1, 1), (2, 2)] {
            rules.allow(a, Relation::new(label), b);
        }
    }
    rules.build().unwrap()
}

fn tessellations() -> impl Strategy<Value = Tessellation> {
    let shapes =
        prop::sample::select(vec![Shape::Square, Shape::Hexagon, Shape::Diamond, Shape::Cube]);
    (shapes, 30..110usize, 30..110usize, any::<[bool; 4]>()).prop_map(
        |(shape, width, height, [x, y, columns, even])| {
            let mut cells = Tessellation::new(shape, Size::new(width, height));
            cells.depth = if shape == Shape::Cube { 2 } else { 1 };
            cells.stagger = cells.stagger.map(|_| Stagger { columns, even });
            Tessellation { wrap: cells.possible_wrap(Wrap { x, y }), ..cells }
        },
    )
}

/// The other cells within `radius`: on squares by rows and columns, and elsewhere by steps.
fn near(topology: &Topology, cell: usize, radius: usize) -> Vec<usize> {
    let mut cells = vec![cell];
    if let Some((size, wrap)) = topology.as_grid() {
        let span = || -(radius as isize)..=radius as isize;
        let offsets = span().flat_map(|dx| span().map(move |dy| (dx, dy)));
        cells = offsets
            .filter_map(|by| size.offset(size.pos(cell), by, wrap))
            .map(|pos| size.index(pos))
            .collect();
    } else {
        for _ in 0..radius {
            cells.extend(
                cells
                    .clone()
                    .into_iter()
                    .flat_map(|cell| topology.neighbours(cell).map(|(next, _)| next)),
            );
        }
    }
    cells.retain(|&other| other != cell);
    cells
}

/// No two 1s are within two steps, and each has a 2 within three.
fn spaced(topology: &Topology) -> SolverBuilder {
    let [one, two] = [1, 2].map(|tile| Selection::new(&Layer::new(topology, 0..3), [tile]));
    Solver::builder(&meadow(), topology)
        .constraint(Exclude::separation(&one, 3))
        .constraint(Companion::new(&one, &two, 1..=3))
}

fn is_spaced(topology: &Topology, level: &[u32], cell: usize) -> bool {
    let has = |radius, tile| near(topology, cell, radius).iter().any(|&other| level[other] == tile);
    level[cell] != 1
        || !has(2, 1) && has(3, 2) && topology.neighbours(cell).all(|(next, _)| level[next] != 2)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn blocks_obey_rules_and_pins_and_are_the_same_on_any_threads((problem, planted) in satisfiable(110, 5), pin: usize, seed: u64) {
        let pin = pin % planted.len();
        let blocks = Blocks::new(&problem.builder().restrict([pin], [planted[pin]]), 24).unwrap();
        let made = blocks.solve(seed, 1, &(), |_| true);
        prop_assert_eq!(made.clone().ok(), blocks.solve(seed, 3, &(), |_| true).ok());
        match made.map(|made| made.states) {
            Ok(level) => prop_assert!(level.len() == planted.len() && problem.obeys(&level) && level[pin] == planted[pin]),
            Err(failure) => prop_assert!(matches!(failure, Failure::GaveUp { .. }), "{failure}"),
        }
    }

    #[test]
    fn local_constraints_hold_across_blocks_of_any_shape_wrap_and_start(cells in tessellations(), is_periodic: bool, seed: u64) {
        let topology = Topology::tessellated(cells).unwrap();
        let mut blocks = Blocks::new(&spaced(&topology), 20).unwrap();
        if let Some(mut period) = blocks.period(14, Wrap::BOTH).filter(|_| is_periodic) {
            let size = period.topology().tessellation().unwrap().size;
 blocks = blocks.starting_from(size, period.solve(seed).unwrap().to_vec());
        }
        let level = blocks.solve(seed, 3, &(), |_| true).unwrap().states;
        prop_assert_eq!(&level, &blocks.solve(seed, 1, &(), |_| true).unwrap().states);
        prop_assert!(level.iter().filter(|&&tile| tile == 1).count() > level.len() / 200);
        prop_assert!((0..level.len()).all(|cell| level[cell] < 3 && is_spaced(&topology, &level, cell)));
    }
}

#[test]
fn local_constraints_hold_in_a_world() {
    let grid = |side, wrap| Topology::grid(Size::new(side, side), wrap).unwrap();
    let mut world = World::new(&spaced(&grid(2, Wrap::BOTH)), Arc::new(())).unwrap().seeded(3);
    let (size, window) = (Size::new(150, 150), grid(150, Wrap::NONE));
    let level = world.states([-70, 1 << 40], size);
    let inner =
        size.positions().filter(|pos| [pos.x, pos.y].iter().all(|at| (3..147).contains(at)));
    assert!(
        level.contains(&1)
            && inner.into_iter().all(|pos| is_spaced(&window, &level, size.index(pos)))
    );
}

/// A user's own: no cell has the state of the one two to its right.
#[derive(Clone, Debug)]
struct Skipping {
    width: usize,
    pending: Vec<usize>,
}

impl Constraint for Skipping {
    fn notice(&mut self, _: &Domains, cell: usize) {
        self.pending.push(cell);
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        for cell in self.pending.drain(..) {
            let x = cell % self.width;
            let others = [(x >= 2).then(|| cell - 2), (x + 2 < self.width).then_some(cell + 2)];
            for (from, to) in
                others.into_iter().flatten().flat_map(|other| [(cell, other), (other, cell)])
            {
                if let Some(state) = domains.decided(from) {
                    domains.retain(to, |other| other != state);
                }
            }
        }
        Ok(())
    }

    fn reach(&self) -> Reach<'_> {
        Reach::Near(self)
    }
}

impl Local for Skipping {
    fn distance(&self) -> usize {
        2
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        Self { width: part.size.width, pending: Vec::new() }.into()
    }
}

#[test]
fn a_constraint_of_a_user_works_in_blocks_if_it_says_how_far_it_looks() {
    let builder = free(&[1.0; 3]).constraint(Skipping { width: 100, pending: Vec::new() });
    let made = Blocks::new(&builder, 25).unwrap().solve(1, 2, &(), |_| true).unwrap();
    assert_eq!(made.blocks.len(), 16);
    assert!(made.states.chunks(100).all(|row| row.windows(3).all(|three| three[0] != three[2])));
}

/// Rows of 0, 1 and 2 in turn, downwards. A 3 may stand in for a 1.
fn stripes(size: Size, wrap: Wrap) -> SolverBuilder {
    let mut rules = Ruleset::builder(4);
    for (state, below) in [(0, 1), (0, 3), (1, 2), (3, 2), (2, 0)] {
        rules.allow(state, Direction::South, below).allow(state, Direction::East, state);
    }
    rules.allow(1, Direction::East, 3).allow(3, Direction::East, 1);
    Solver::builder(&rules.build().unwrap(), &Topology::grid(size, wrap).unwrap())
}

fn striped(restrict: impl FnOnce(SolverBuilder) -> SolverBuilder) -> [Blocks; 2] {
    let open = Blocks::new(&restrict(stripes(Size::new(100, 90), Wrap::NONE)), 30).unwrap();
    [open.starting_from(Size::new(1, 3), vec![0, 1, 2]), open]
}

/// Would make each block anew, and so takes the start as it is.
struct Idle;

impl Hook for Idle {
    fn finish(&self, block: &mut Block) {
        assert!(block.is_enclosed);
    }

    fn remakes(&self) -> bool {
        true
    }
}

#[test]
fn a_periodic_start_stays_but_where_it_breaks_a_limit() {
    let pinned = 43 * 100 + 59;
    let [blocks, _] = striped(|builder| builder.restrict([pinned], [3]));
    let level = blocks.solve(1, 3, &Idle, |_| true).unwrap().states;
    assert_eq!(level[pinned], 3);
    for (cell, &state) in level.iter().enumerate() {
        let (x, y) = (cell % 100, cell / 100);
        let is_near = x.abs_diff(59) < 10 && y.abs_diff(43) < 10;
        assert!(state as usize == y % 3 || (is_near && state == 3 && y % 3 == 1), "{x} {y}");
    }
}

#[test]
fn a_periodic_start_that_a_pin_shifts_for_good_is_given_up() {
    let [periodic, open] = striped(|builder| builder.restrict([0], [2]));
    assert!(matches!(periodic.solve(1, 1, &Idle, |_| true), Err(Failure::GaveUp { .. })));
    assert!(open.solve(1, 1, &(), |_| true).is_ok());
}

#[test]
fn a_period_has_only_the_limits_that_hold_wherever_it_is_repeated() {
    let [_, blocks] = striped(|builder| builder.restrict(0..100, [1, 3]).restrict([0], [3]));
    let states_at_corner = |wrap: Wrap| {
        let period = blocks.period(12, wrap).unwrap();
        (period.topology().as_grid().unwrap().0, period.candidates(0).collect::<Vec<_>>())
    };
    assert_eq!(states_at_corner(Wrap { x: true, y: false }), (Size::new(12, 90), vec![1, 3]));
    assert_eq!(states_at_corner(Wrap::BOTH), (Size::new(12, 12), vec![0, 1, 2, 3]));
    assert!(blocks.period(12, Wrap::NONE).is_none());
}

struct AllOnes;

impl Hook for AllOnes {
    fn finish(&self, block: &mut Block) {
        let mut rework = Rework::new();
        (0..block.solver.topology().cells()).for_each(|cell| _ = rework.wish(cell, [1]));
        block.solver.rework(&rework, block.seed).unwrap();
    }
}

#[test]
fn blocks_can_be_reworked_but_not_where_they_are_restricted() {
    let layer = Layer::new(&Topology::grid(Size::new(100, 100), Wrap::NONE).unwrap(), 0..2);
    let builder = free(&[1.0, 1.0]).constraint(Restrict::new(&Selection::new(&layer, [0]), [5050]));
    let blocks = Blocks::new(&builder, 30).unwrap();
    let level = blocks.solve(1, 2, &AllOnes, |_| true).unwrap().states;
    assert!(level.iter().enumerate().all(|(cell, &state)| state == u32::from(cell != 5050)));
    assert_eq!(blocks.solve(1, 2, &(), |_| false), Err(Failure::Cancelled));
    assert!(
        Blocks::new(&builder.constraint(Count::new(&Selection::new(&layer, [0]), 9..)), 30)
            .is_none()
    );
}
