//! Large levels are made in pieces, where what is asked of them allows it.

use std::sync::atomic::{AtomicBool, Ordering};

use wavesmith_evolve::Resemblance;
use wavesmith_level::Plan;
use wavesmith_solver::{Failure, Piece, Quilt, State, Stats};
use wavesmith_tuning::Heuristic;

use super::{GenerateJob, resembling::Resembling, swatch::Swatch, watch::Watch};

/// The wave of a piece of this side stays in the processor's cache.
const PLAIN_SIDE: usize = 128;
/// A level with room for fewer pieces is made as a whole.
const LEAST_PLAIN_PIECES: usize = 16;
const LEAST_RESEMBLING_PIECES: usize = 3;
/// So many times what the plain level took is kept in hand, to finish a search that is running out of time.
const RESERVE: u32 = 3;

pub(super) fn quilt(plan: &Plan, resembling: Option<&Resembling>) -> Option<Quilt> {
    let (side, least) = match resembling {
        Some(resembling) if resembling.draws_by_context => return None,
        Some(_) => (Resemblance::PIECE_SIDE, LEAST_RESEMBLING_PIECES),
        None => (PLAIN_SIDE, LEAST_PLAIN_PIECES),
    };
    (plan.geometry().storage().area() >= least * side * side).then(|| plan.quilt(side))?
}

pub(super) struct Quilted {
    pub(super) states: Vec<State>,
    pub(super) stats: Stats,
}

/// One level in the making.
struct Sewing<'a, 'b> {
    job: &'a GenerateJob,
    seed: u64,
    threads: usize,
    watch: &'a mut Watch<'b>,
}

impl GenerateJob {
    /// `None` if it has no quilt, or that has given up.
    pub(super) fn in_pieces(
        &self,
        seed: u64,
        threads: usize,
        watch: &mut Watch,
    ) -> Result<Option<Quilted>, Failure> {
        let Some(quilt) = self.quilt.as_ref().filter(|_| self.tuning.uses(Heuristic::Blocks))
        else {
            return Ok(None);
        };
        let mut sewing = Sewing { job: self, seed, threads, watch };
        let Some(resembling) = &self.resembling else { return sewing.plain(quilt) };
        if self.tuning.uses(Heuristic::PeriodicStart)
            && let Some(swatch) =
                Swatch::new(quilt, self.size().area(), resembling, seed, sewing.watch)
            && let Some(made) = sewing.resembling(&quilt.backed_by(swatch.states), resembling)?
        {
            return Ok(Some(Quilted { stats: swatch.stats, ..made }));
        }
        sewing.resembling(quilt, resembling)
    }
}

impl Sewing<'_, '_> {
    fn plain(&mut self, quilt: &Quilt) -> Result<Option<Quilted>, Failure> {
        let is_all = self.job.resembling.is_none();
        let keep_going = |done: f64| self.watch.advances(if is_all { done } else { 0.0 });
        match quilt.solve(self.seed, self.threads, |_| {}, keep_going) {
            Err(Failure::GaveUp { .. }) => Ok(None),
            result => result.map(|(states, stats)| Some(Quilted { states, stats })),
        }
    }

    fn resembling(
        &mut self,
        quilt: &Quilt,
        Resembling { target, effort, .. }: &Resembling,
    ) -> Result<Option<Quilted>, Failure> {
        let began = self.watch.elapsed();
        // The search's level is not valid until its last piece is made, so the plain one is kept until then.
        let Some(plain) = self.plain(quilt)? else { return Ok(None) };
        let reserve = (self.watch.elapsed() - began) * RESERVE;
        let is_late = AtomicBool::new(false);
        let improve = |piece: Piece| {
            if !is_late.load(Ordering::Relaxed) {
                target.improve_piece(piece, self.job.layer(), *effort, || {
                    !is_late.load(Ordering::Relaxed)
                });
            }
        };
        let keep_going = |done: f64| {
            is_late.fetch_or(!self.watch.has_left(reserve), Ordering::Relaxed);
            self.watch.advances(done)
        };
        Ok(match quilt.solve(self.seed, self.threads, improve, keep_going) {
            Ok((states, _)) => Some(Quilted { states, ..plain }),
            Err(Failure::Cancelled) => Some(plain),
            Err(_) => None,
        })
    }
}
