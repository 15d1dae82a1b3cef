//! Large levels are made in pieces, where what is asked of them allows it.

use std::sync::atomic::{AtomicBool, Ordering};

use wavesmith_evolve::Resemblance;
use wavesmith_level::{Level, Plan};
use wavesmith_solver::{Failure, Piece, Quilt, Recovery, Rework, State, Stats};

use super::{GenerateJob, resembling::Resembling, watch::Watch};

/// The wave of a piece of this side stays in the processor's cache.
const PLAIN_SIDE: usize = 128;
/// A level with room for fewer pieces is made as a whole.
const LEAST_PLAIN_PIECES: usize = 16;
const LEAST_RESEMBLING_PIECES: usize = 3;
/// So many times what the plain level took is kept in hand, to finish a search that is running out of time.
const RESERVE: u32 = 3;
/// With more, the heaviest state is no ground, and an ordinary solve does better.
const STAND_IN_CONTRADICTIONS: u64 = 1000;

pub(super) fn quilt(plan: &Plan, resembling: Option<&Resembling>) -> Option<Quilt> {
    let (side, least) = match resembling {
        Some(resembling) if resembling.draws_by_context => return None,
        Some(_) => (Resemblance::PIECE_SIDE, LEAST_RESEMBLING_PIECES),
        None => (PLAIN_SIDE, LEAST_PLAIN_PIECES),
    };
    (plan.geometry().storage().area() >= least * side * side).then(|| plan.quilt(side))?
}

/// Lays the heaviest state wherever it fits. Rules that defeat a quilt are slow to solve freely, and the search
/// needs only some valid level to start from.
pub(super) fn lay_stand_in(level: &mut Level, seed: u64, watch: &mut Watch) -> Result<(), Failure> {
    let solver = level.solver_mut();
    let weights = solver.rules().weights();
    let heaviest = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b]));
    let mut rework = Rework::new();
    rework.recovery(Recovery::Repair).budget(STAND_IN_CONTRADICTIONS);
    for cell in 0..solver.topology().cells() {
        rework.wish(cell, heaviest.map(|state| state as State));
    }
    solver.start(seed);
    solver.start_rework(&rework, seed);
    level.finish_while(|| watch.allows(0.0))
}

pub(super) struct Quilted {
    pub(super) states: Vec<State>,
    pub(super) stats: Stats,
    pub(super) is_cut_short: bool,
}

impl GenerateJob {
    /// `None` if it has no quilt, or that has given up.
    pub(super) fn in_pieces(
        &self,
        seed: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Quilted>, Failure> {
        let Some(quilt) = &self.quilt else { return Ok(None) };
        let is_plain = f64::from(self.resembling.is_none());
        let (states, stats) =
            match quilt.solve(seed, threads, |_| {}, |done| watch.allows(done * is_plain)) {
                Err(Failure::GaveUp { .. }) => return Ok(None),
                result => result?,
            };
        // The search's level is not valid until its last piece is made, so the plain one is kept until then.
        let plain = Quilted { states, stats, is_cut_short: self.resembling.is_some() };
        let Some(Resembling { target, effort, .. }) = &self.resembling else {
            return Ok(Some(plain));
        };
        let reserve = watch.elapsed() * RESERVE;
        let is_late = AtomicBool::new(false);
        let improve = |piece: Piece| {
            if !is_late.load(Ordering::Relaxed) {
                target.improve_piece(piece, self.layer(), *effort, || {
                    !is_late.load(Ordering::Relaxed)
                });
            }
        };
        let keep_going = |done: f64| {
            is_late.fetch_or(!watch.has_left(reserve), Ordering::Relaxed);
            watch.allows(done)
        };
        Ok(match quilt.solve(seed, threads, improve, keep_going) {
            Ok((states, _)) => Some(Quilted { states, stats, is_cut_short: is_late.into_inner() }),
            Err(Failure::Cancelled) => Some(plain),
            Err(_) => None,
        })
    }
}
