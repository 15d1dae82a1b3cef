//! Large levels are made in blocks, where what is asked of them allows it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wavesmith_resemble::{BLOCK_SIDE, Run, Scope};
use wavesmith_solver::{Failure, Piece, Quilt, State, Stats};
use wavesmith_tuning::Heuristic;

use super::{Blueprint, Maker, Resembling, Watch, start};

/// The wave of a block of this side stays in the processor's cache.
const PLAIN_SIDE: usize = 128;
/// A level with room for fewer blocks is made as a whole.
const LEAST_PLAIN_BLOCKS: usize = 16;
const LEAST_RESEMBLING_BLOCKS: usize = 3;
/// So many times what the plain level took is kept in hand, to finish a search that is running out of time.
const RESERVE: u32 = 3;

/// A level and the work of its first solve, unless the blocks have given up.
type Made = Result<Option<(Vec<State>, Stats)>, Failure>;

pub(super) fn quilt(
    Blueprint { plan, resembling, requirement, endless, .. }: &Blueprint,
) -> Option<Quilt> {
    let (side, least) = match resembling {
        _ if requirement.is_some() || endless.is_some() => return None,
        Some(resembling) if resembling.draws_by_context => return None,
        Some(_) => (BLOCK_SIDE, LEAST_RESEMBLING_BLOCKS),
        None => (PLAIN_SIDE, LEAST_PLAIN_BLOCKS),
    };
    (plan.geometry().storage().area() >= least * side * side).then(|| plan.quilt(side))?
}

impl Maker {
    pub(super) fn make_in_blocks(&self, seed: u64, watch: &mut Watch) -> Made {
        let Some(quilt) =
            self.shared.quilt.as_ref().filter(|_| self.tuning().uses(Heuristic::Blocks))
        else {
            return Ok(None);
        };
        let Some(resembling) = &self.blueprint().resembling else {
            return self.plain_blocks(quilt, seed, watch);
        };
        let cells = self.plan().geometry().storage().area();
        if self.tuning().uses(Heuristic::PeriodicStart)
            && let Some((start, stats)) = start::periodic(quilt, cells, resembling, seed, watch)
            && let Some((states, _)) =
                self.resembling_blocks(&quilt.backed_by(start), resembling, seed, watch)?
        {
            return Ok(Some((states, stats)));
        }
        self.resembling_blocks(quilt, resembling, seed, watch)
    }

    fn plain_blocks(&self, quilt: &Quilt, seed: u64, watch: &mut Watch) -> Made {
        let is_all = self.blueprint().resembling.is_none();
        let keep_going = |done: f64| watch.advances(if is_all { done } else { 0.0 });
        match quilt.solve(seed, self.threads, |_| {}, keep_going) {
            Err(Failure::GaveUp { .. }) => Ok(None),
            result => result.map(Some),
        }
    }

    fn resembling_blocks(
        &self,
        quilt: &Quilt,
        resembling: &Resembling,
        seed: u64,
        watch: &mut Watch,
    ) -> Made {
        let began = watch.elapsed();
        // The search's level is not valid until its last block is made, so the plain one is kept until then.
        let Some((plain, stats)) = self.plain_blocks(quilt, seed, watch)? else { return Ok(None) };
        let reserve = (watch.elapsed() - began) * RESERVE;
        let is_late = AtomicBool::new(false);
        let layer = Some(self.layer());
        let improve = |Piece {
                           solver, whole, origin, kept, is_backed, seed, keep_going, ..
                       }: Piece| {
            let Some((size, _)) = solver.topology().as_grid().filter(|_| !is_late.load(Relaxed))
            else {
                return;
            };
            let scope = Scope::Piece { whole, origin, kept, is_backed };
            let keep_going = &mut |_| keep_going() && !is_late.load(Relaxed);
            let run = Run { scope, size, layer, effort: resembling.effort, seed, keep_going };
            // Whoever stopped it knows that.
            let _ = resembling.resemblance.target.improve(solver, run);
        };
        let keep_going = |done: f64| {
            is_late.fetch_or(!watch.has_left(reserve), Relaxed);
            watch.advances(done)
        };
        Ok(match quilt.solve(seed, self.threads, improve, keep_going) {
            Ok((states, _)) => Some((states, stats)),
            Err(Failure::Cancelled) => Some((plain, stats)),
            Err(_) => None,
        })
    }
}
