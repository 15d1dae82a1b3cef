//! The wave that the rules alone leave, found without revising every cell where that is possible.
//!
//! On an open grid only cells near an edge differ, so a small grid is propagated and its middle is
//! stretched. Each cell lies in some window of the small size as its model does, so it can keep no
//! more. If a middle line is like the next, repeating it takes no support away, and that is all.
//! If it is not, an edge is felt further in, and a grid of twice the side is tried.

use std::sync::LazyLock;

use wavesmith_grid::{Pos, Size, Wrap};

use crate::{
    Ruleset, Topology,
    propagate::Propagator,
    wave::{Emptied, Progress, Wave},
};

/// Sides are odd, so that there is a middle.
const LEAST_SIDE: usize = 7;

static LEAST_GRID: LazyLock<Topology> = LazyLock::new(|| square_grid(LEAST_SIDE));

/// A small square grid that has been propagated.
struct Model {
    side: usize,
    wave: Wave,
    emptied: Option<usize>,
}

/// A wave in which the cells that may still lack support are queued, unless `keep_going` says no.
pub(crate) fn wave(
    rules: &Ruleset,
    propagator: &mut Propagator,
    keep_going: &mut dyn FnMut() -> bool,
) -> Option<Wave> {
    let topology = propagator.topology();
    let cells = topology.cells();
    if !rules.has_dead_end(topology.relations()) {
        return Some(Wave::new(cells, rules.states()));
    }
    let is_roomy = |&(size, wrap): &(Size, Wrap)| {
        wrap == Wrap::NONE && size.width.min(size.height) > LEAST_SIDE
    };
    let unrevised = |cells: usize| {
        let mut wave = Wave::new(cells, rules.states());
        wave.enqueue_all();
        wave
    };
    let Some((size, _)) = topology.as_whole_grid().filter(is_roomy) else {
        return Some(unrevised(cells));
    };
    let least = unrevised(LEAST_SIDE * LEAST_SIDE);
    let mut model = Model::new(least, &LEAST_GRID, propagator, keep_going)?;
    // A model that is nearly as large as the level would save nothing.
    while !model.is_final() && 4 * model.side < size.width.min(size.height) {
        let side = 2 * model.side + 1;
        let wave = model.stretched(Size::new(side, side), rules);
        model = Model::new(wave, &square_grid(side), propagator, keep_going)?;
    }
    Some(model.stretched(size, rules))
}

fn square_grid(side: usize) -> Topology {
    Topology::grid(Size::new(side, side), Wrap::NONE).expect("it is smaller than the level")
}

impl Model {
    fn new(
        mut wave: Wave,
        grid: &Topology,
        propagator: &mut Propagator,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Option<Self> {
        let propagate = |wave: &mut Wave, until: u64| propagator.propagate_on(grid, wave, until);
        let emptied = match wave.settle(keep_going, propagate) {
            Ok(Progress::Settled) => None,
            Ok(Progress::Interrupted) => return None,
            Err(Emptied(cell)) => Some(cell),
        };
        Some(Self { side: grid.cells().isqrt(), wave, emptied })
    }

    /// Whether a larger grid would show nothing new.
    fn is_final(&self) -> bool {
        self.emptied.is_some() || (self.repeats(1, self.side) && self.repeats(self.side, 1))
    }

    /// Whether the middle line is like one next to it. Lines are `across` apart, and their cells `along`.
    fn repeats(&self, across: usize, along: usize) -> bool {
        let middle = self.side / 2;
        let line = |line: usize| {
            (0..self.side).map(move |place| self.wave.domain(line * across + place * along))
        };
        line(middle).eq(line(middle - 1)) || line(middle).eq(line(middle + 1))
    }

    fn stretched(&self, size: Size, rules: &Ruleset) -> Wave {
        let side = self.side;
        let middle = side / 2;
        let model = |place: usize, length: usize| {
            place.min(middle).max((place + side).saturating_sub(length))
        };
        let mut wave = Wave::new(size.area(), rules.states());
        let words = wave.words();
        let row = size.width * words;
        let domains = wave.domains_mut();
        for y in 0..size.height {
            if y > 0 && model(y, size.height) == model(y - 1, size.height) {
                domains.copy_within((y - 1) * row..y * row, y * row);
                continue;
            }
            for (x, domain) in domains[y * row..][..row].chunks_exact_mut(words).enumerate() {
                let cell = model(y, size.height) * side + model(x, size.width);
                domain.copy_from_slice(self.wave.domain(cell));
            }
        }
        let place = |model: usize, length: usize| {
            if model > middle { model + length - side } else { model }
        };
        match self.emptied {
            Some(cell) => {
                wave.enqueue(size.index(Pos::new(
                    place(cell % side, size.width),
                    place(cell / side, size.height),
                )))
            }
            None if self.is_final() => {}
            None => wave.enqueue_all(),
        }
        wave
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use wavesmith_grid::Direction;

    use super::*;
    use crate::{Solver, SolverBuilder, State};

    fn start(builder: SolverBuilder) -> Option<Vec<Vec<State>>> {
        let mut solver = builder.build().unwrap();
        let cells = 0..solver.topology().cells();
        let domains = cells.map(|cell| solver.candidates(cell).collect()).collect();
        solver.step(0).is_ok().then_some(domains)
    }

    fn assert_is_as_in_full(rules: &Ruleset, size: Size) {
        let grid = Topology::grid(size, Wrap::NONE).unwrap();
        // Exempting nothing keeps the links, and has every cell revised.
        let in_full = Solver::builder(rules, &grid).exempt(|_, _| false);
        assert_eq!(start(Solver::builder(rules, &grid)), start(in_full));
    }

    #[test]
    fn an_edge_that_is_felt_far_in_takes_larger_models() {
        for length in [3, 6, 12, 20, 40, 90] {
            // State 0 is a field, from which a ramp leads to the east edge.
            let mut rules = Ruleset::builder(length + 1);
            rules.allow(0, Direction::East, 0);
            for state in 0..length as State {
                rules.allow(state, Direction::East, state + 1);
            }
            for state in 0..=length as State {
                rules.allow(state, Direction::South, 0).allow(0, Direction::South, state);
            }
            assert_is_as_in_full(&rules.build().unwrap(), Size::new(70, 65));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn a_stretched_wave_is_the_one_that_full_propagation_gives(
            pairs in prop::collection::vec((0..7u32, 0..2usize, 0..7u32), 8..30),
            size in (8..13usize, 8..13usize),
        ) {
            let mut rules = Ruleset::builder(7);
            for (from, side, to) in pairs {
                rules.allow(from, Direction::ALL[side], to);
            }
            assert_is_as_in_full(&rules.build().unwrap(), Size::new(size.0, size.1));
        }
    }
}
