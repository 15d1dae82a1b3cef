//! Random problems, and a judge that shares no logic with the solver.

use std::collections::BTreeSet;

use proptest::{prelude::*, test_runner::RngSeed};
use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Ruleset, Solver, SolverBuilder, Topology};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) size: Size,
    pub(crate) wrap: Wrap,
    /// The states in play, spread out so that they fall in different words of a domain.
    pub(crate) states: Vec<u32>,
    pub(crate) east: BTreeSet<(u32, u32)>,
    pub(crate) south: BTreeSet<(u32, u32)>,
}

/// Up to `side` by `side` cells and `kinds` states in play, in domains one to seven words wide.
pub(crate) fn problems(side: usize, kinds: usize) -> impl Strategy<Value = Problem> {
    let spread = prop::sample::select(vec![1, 1, 30, 45, 60, 100]);
    let pairs = || prop::collection::vec(prop::bool::weighted(0.6), kinds * kinds);
    (1..=side, 1..=side, any::<(bool, bool)>(), 1..=kinds, spread, pairs(), pairs()).prop_map(
        |(width, height, (x, y), count, spread, east, south)| {
            let states: Vec<u32> = (0..count as u32).map(|kind| kind * spread).collect();
            let keep = |flags: Vec<bool>| {
                let all = states.iter().flat_map(|&a| states.iter().map(move |&b| (a, b)));
                all.zip(flags).filter(|pair| pair.1).map(|pair| pair.0).collect()
            };
            let east = keep(east);
            let south = keep(south);
            Problem { size: Size::new(width, height), wrap: Wrap { x, y }, states, east, south }
        },
    )
}

/// Random problems with a level planted in each, by allowing the pairs that it has.
pub(crate) fn satisfiable(side: usize, kinds: usize) -> impl Strategy<Value = (Problem, Vec<u32>)> {
    (problems(side, kinds), prop::collection::vec(0..kinds, 9), 1..=3usize).prop_map(
        |(mut problem, motif, period)| {
            let Size { width, height } = problem.size;
            // A level that repeats a small motif adds few pairs, and so leaves the rules tight.
            let at = |x: usize, y: usize| {
                problem.states
                    [motif[y % height % period * 3 + x % width % period] % problem.states.len()]
            };
            let level: Vec<u32> =
                (0..width * height).map(|cell| at(cell % width, cell / width)).collect();
            for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
                problem
                    .east
                    .extend((x + 1 < width || problem.wrap.x).then(|| (at(x, y), at(x + 1, y))));
                problem
                    .south
                    .extend((y + 1 < height || problem.wrap.y).then(|| (at(x, y), at(x, y + 1))));
            }
            (problem, level)
        },
    )
}

impl Problem {
    pub(crate) fn rules(&self) -> Ruleset {
        let mut rules = Ruleset::builder(*self.states.last().unwrap() as usize + 1);
        for &(a, b) in &self.east {
            rules.allow(a, Direction::East, b);
        }
        for &(a, b) in &self.south {
            rules.allow(a, Direction::South, b);
        }
        rules.build().unwrap()
    }

    pub(crate) fn builder(&self) -> SolverBuilder {
        Solver::builder(&self.rules(), &Topology::grid(self.size, self.wrap).unwrap())
            .restrict(0..self.size.area(), self.states.iter().copied())
    }

    /// Whether the cells filled so far, row by row, break no rule.
    pub(crate) fn obeys(&self, level: &[u32]) -> bool {
        let Size { width, height } = self.size;
        level.iter().enumerate().all(|(cell, &state)| {
            let (x, y) = (cell % width, cell / width);
            let fits = |pairs: &BTreeSet<_>, other: usize| {
                level.get(other).is_none_or(|&next| pairs.contains(&(state, next)))
            };
            self.states.contains(&state)
                && (x + 1 == width && !self.wrap.x || fits(&self.east, y * width + (x + 1) % width))
                && (y + 1 == height && !self.wrap.y
                    || fits(&self.south, (y + 1) % height * width + x))
        })
    }

    pub(crate) fn solutions(&self) -> Vec<Vec<u32>> {
        (0..self.size.area()).fold(vec![vec![]], |levels, _| {
            let longer = levels.iter().flat_map(|level| {
                self.states.iter().map(move |&state| [level.as_slice(), &[state]].concat())
            });
            longer.filter(|level| self.obeys(level)).collect()
        })
    }
}
