//! The crates.io `wfc` crate, set up with one of our rulesets.

use std::num::NonZeroU32;

use direction::CardinalDirectionTable;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Direction, Size};
use wavesmith_solver::{Ruleset, Solver, State};
use wfc::{
    Context, Coord, ForbidInterface, ForbidPattern, GlobalStats, PatternDescription, RunBorrow,
    Wave, Wrap,
    wrap::{WrapNone, WrapXY},
};

/// The peer, with its buffers kept between solves as its documentation advises.
pub struct WfcPeer {
    stats: GlobalStats,
    context: Context,
    wave: Wave,
    wraps: bool,
    bans: Vec<(Coord, State)>,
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
        Self {
            stats: GlobalStats::new(
                used.iter().map(|&state| describe(rules, &used, state)).collect(),
            ),
            context: Context::new(),
            wave: Wave::new(wfc::Size::new(size.width as u32, size.height as u32)),
            wraps: wrap.x,
            bans: bans(solver, size, &used),
        }
    }

    /// Makes one attempt, and says whether it ended in a level.
    pub fn solve(&mut self, seed: u64) -> bool {
        if self.wraps { self.solve_with(WrapXY, seed) } else { self.solve_with(WrapNone, seed) }
    }

    fn solve_with(&mut self, wrap: impl Wrap, seed: u64) -> bool {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let bans = Bans(&self.bans);
        RunBorrow::new_wrap_forbid(
            &mut self.context,
            &mut self.wave,
            &self.stats,
            wrap,
            bans,
            &mut rng,
        )
        .collapse(&mut rng)
        .is_ok()
    }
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

struct Bans<'a>(&'a [(Coord, State)]);

impl ForbidPattern for Bans<'_> {
    fn forbid<W: Wrap, R: rand::Rng>(&mut self, wave: &mut ForbidInterface<W>, rng: &mut R) {
        for &(coord, state) in self.0 {
            wave.forbid_pattern(coord, state, rng).expect("the starting domains are consistent");
        }
    }
}
