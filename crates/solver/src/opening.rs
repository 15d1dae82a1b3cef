//! The wave that the rules alone leave, found without revising every cell where that is possible.
//!
//! On an open grid only cells near an edge differ, so a small grid is propagated and its middle is
//! stretched. Each cell lies in some window of the small size as its model does, so it can keep no
//! more. If a middle line is like the next, repeating it takes no support away, and that is all.

use std::sync::LazyLock;

use wavesmith_grid::{Pos, Size, Wrap};

use crate::{
    Ruleset, Topology,
    propagate::Propagator,
    wave::{Emptied, Wave},
};

/// How far from its edges the small grid's middle is.
const REACH: usize = 3;
const SIDE: usize = 2 * REACH + 1;

static SMALL_GRID: LazyLock<Topology> = LazyLock::new(|| {
    Topology::grid(Size::new(SIDE, SIDE), Wrap::NONE).expect("it has a few cells")
});

/// A wave in which the cells that may still lack support are queued.
pub(crate) fn wave(rules: &Ruleset, propagator: &mut Propagator) -> Wave {
    let topology = propagator.topology();
    let mut wave = Wave::new(topology.cells(), rules.states());
    if !rules.has_dead_end(topology.relations()) {
        return wave;
    }
    match small_wave(rules, propagator) {
        Some((small, size, result)) => {
            stretch(&small, &mut wave, size);
            match result {
                Ok(()) if repeats(&small, 1, SIDE) && repeats(&small, SIDE, 1) => {}
                Ok(()) => wave.enqueue_all(),
                Err(Emptied(cell)) => {
                    let place = |model: usize, length: usize| {
                        if model > REACH { model + length - SIDE } else { model }
                    };
                    wave.enqueue(size.index(Pos::new(
                        place(cell % SIDE, size.width),
                        place(cell / SIDE, size.height),
                    )));
                }
            }
        }
        None => wave.enqueue_all(),
    }
    wave
}

/// The small grid, the size to stretch it to, and how its propagation ended.
fn small_wave(
    rules: &Ruleset,
    propagator: &mut Propagator,
) -> Option<(Wave, Size, Result<(), Emptied>)> {
    let (size, wrap) = propagator.topology().as_whole_grid()?;
    if wrap != Wrap::NONE || size.width.min(size.height) <= SIDE {
        return None;
    }
    let mut small = Wave::new(SIDE * SIDE, rules.states());
    small.enqueue_all();
    let result = propagator.propagate_on(&SMALL_GRID, &mut small, u64::MAX).map(|_| ());
    Some((small, size, result))
}

/// Whether the middle line is like one next to it. Lines are `across` apart, and their cells `along`.
fn repeats(small: &Wave, across: usize, along: usize) -> bool {
    let line =
        |line: usize| (0..SIDE).map(move |place| small.domain(line * across + place * along));
    line(REACH).eq(line(REACH - 1)) || line(REACH).eq(line(REACH + 1))
}

fn stretch(small: &Wave, wave: &mut Wave, size: Size) {
    let model =
        |place: usize, length: usize| place.min(REACH).max((place + SIDE).saturating_sub(length));
    let words = wave.words();
    let row = size.width * wave.words();
    let domains = wave.domains_mut();
    for y in 0..size.height {
        if y > 0 && model(y, size.height) == model(y - 1, size.height) {
            domains.copy_within((y - 1) * row..y * row, y * row);
            continue;
        }
        for (x, domain) in domains[y * row..][..row].chunks_exact_mut(words).enumerate() {
            domain
                .copy_from_slice(small.domain(model(y, size.height) * SIDE + model(x, size.width)));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use wavesmith_grid::Direction;

    use super::*;
    use crate::Solver;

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
            let rules = rules.build().unwrap();
            let grid = Topology::grid(Size::new(size.0, size.1), Wrap::NONE).unwrap();
            let start = |builder: crate::SolverBuilder| {
                let mut solver = builder.build().unwrap();
                let domains: Vec<Vec<_>> = (0..grid.cells()).map(|cell| solver.candidates(cell).collect()).collect();
                solver.step(0).is_ok().then_some(domains)
            };
            // Exempting nothing keeps the links, and has every cell revised.
            let in_full = Solver::builder(&rules, &grid).exempt(|_, _| false);
            prop_assert_eq!(start(Solver::builder(&rules, &grid)), start(in_full));
        }
    }
}
