//! The crates.io `wfc` crate, set up with one of our rulesets.

use std::{
    num::NonZeroU32,
    sync::Arc,
    time::{Duration, Instant},
};

use direction::CardinalDirectionTable;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Direction, Size};
use wavesmith_solver::{Ruleset, Solver, State};
use wfc::{
    Coord, ForbidInterface, ForbidPattern, GlobalStats, PatternDescription, RunOwn, Wrap,
    wrap::{WrapNone, WrapXY},
};

use crate::Outcome;

/// The peer, which like our solver begins each solve from a start that has been propagated once.
pub struct WfcPeer {
    /// Its wrap is part of its type.
    attempt: Box<dyn FnMut(u64, bool) -> Outcome>,
}

impl WfcPeer {
    /// The peer for the same rules, grid and starting domains as the unused `solver`.
    ///
    /// States that can stand nowhere are left out, which only makes its work lighter.
    pub fn like(solver: &Solver) -> Self {
        let (size, wrap) = solver.topology().as_grid().expect("the peer solves only grids");
        let rules = solver.rules();
        let mut is_used = vec![false; rules.states()];
        (0..size.area())
            .flat_map(|cell| solver.candidates(cell))
            .for_each(|state| is_used[state as usize] = true);
        let used: Vec<State> =
            (0..rules.states() as State).filter(|&state| is_used[state as usize]).collect();
        let stats =
            GlobalStats::new(used.iter().map(|&state| describe(rules, &used, state)).collect());
        let bans = Bans(bans(solver, size, &used).into());
        let size = wfc::Size::new(size.width as u32, size.height as u32);
        Self {
            attempt: if wrap.x {
                attempts(size, stats, WrapXY, bans)
            } else {
                attempts(size, stats, WrapNone, bans)
            },
        }
    }

    /// Makes one attempt. It says whether that ended in a level, and how long it took to copy the start, which
    /// the peer has no quick way to do, and which is therefore not held against it.
    pub fn solve(&mut self, seed: u64) -> Outcome {
        (self.attempt)(seed, false)
    }

    /// Makes one attempt as its own users do, who have to propagate the start each time.
    pub fn solve_from_nothing(&mut self, seed: u64) -> Outcome {
        (self.attempt)(seed, true)
    }
}

fn attempts(
    size: wfc::Size,
    stats: GlobalStats,
    wrap: impl Wrap + 'static,
    bans: Bans,
) -> Box<dyn FnMut(u64, bool) -> Outcome> {
    // The peer borrows its rules, and a benchmark makes only a few.
    let stats = Box::leak(Box::new(stats));
    let start = RunOwn::new_wrap_forbid(size, stats, wrap, bans, &mut Pcg64Mcg::seed_from_u64(0));
    let mut run = start.clone();
    Box::new(move |seed: u64, from_nothing: bool| {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut excused = Duration::ZERO;
        if from_nothing {
            run.borrow_mut().reset(&mut rng);
        } else {
            let started = Instant::now();
            run.clone_from(&start);
            excused = started.elapsed();
        }
        (run.collapse(&mut rng).is_ok(), excused)
    })
}

fn describe(rules: &Ruleset, used: &[State], state: State) -> PatternDescription {
    let allowed = |side: Direction| {
        let numbers =
            rules.allowed(state, side).iter().filter_map(|next| used.binary_search(next).ok());
        numbers.map(|number| number as u32).collect()
    };
    let sides = [Direction::North, Direction::East, Direction::South, Direction::West].map(allowed);
    // Its weights are whole numbers, and it needs one for every state that it may place.
    let weight = NonZeroU32::new(((rules.weights()[state as usize] * 100.0).round() as u32).max(1));
    PatternDescription::new(weight, CardinalDirectionTable::new_array(sides))
}

fn bans(solver: &Solver, size: Size, used: &[State]) -> Vec<(Coord, State)> {
    let mut bans = Vec::new();
    for pos in size.positions() {
        let candidates: Vec<State> = solver.candidates(size.index(pos)).collect();
        let banned = (0..).zip(used).filter(|(_, state)| candidates.binary_search(state).is_err());
        bans.extend(banned.map(|(number, _)| (Coord::new(pos.x as i32, pos.y as i32), number)));
    }
    bans
}

#[derive(Clone)]
struct Bans(Arc<[(Coord, State)]>);

impl ForbidPattern for Bans {
    fn forbid<W: Wrap, R: rand::Rng>(&mut self, wave: &mut ForbidInterface<W>, rng: &mut R) {
        for &(coord, state) in self.0.iter() {
            wave.forbid_pattern(coord, state, rng).expect("the starting domains are consistent");
        }
    }
}
