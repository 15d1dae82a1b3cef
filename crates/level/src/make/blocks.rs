//! Large levels are made in blocks, where what is asked of them allows it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wavesmith_blocks::{Block, Blocks, Hook, Made};
use wavesmith_grid::{Size, Wrap};
use wavesmith_resemble::{BLOCK_SIDE, Run, Scope};
use wavesmith_solver::{Failure, State};
use wavesmith_tuning::Heuristic;

use super::{Blueprint, Maker, Resembling, Watch};

/// The wave of a flat block of this side stays in the processor's cache. With several floors it is half as long.
const PLAIN_SIDE: usize = 128;
/// A level with room for fewer blocks is made as a whole. Blocks would not make up for their overlaps and their start.
const LEAST_PLAIN_BLOCKS: usize = 16;
const LEAST_RESEMBLING_BLOCKS: usize = 9;
/// So many times what the plain level took is kept in hand, to finish a search that is running out of time.
const RESERVE: u32 = 3;

/// Patterns of most small periods can wrap round a periodic start's. It is not the side of a block, so no two blocks begin alike.
const PERIOD: usize = 72;
/// What that lacks, the whole level lacks. So it gets this share of the level's work, up to so many times the usual effort.
const PERIOD_SHARE: f64 = 0.08;
const MOST_FACTOR: f64 = 9.0;
/// With less it lacks most of what the samples show, which may be unable to wrap, and so would the blocks that meet it.
const LEAST_LIKENESS: f32 = 0.5;

pub(super) fn of(blueprint: &Blueprint) -> Option<Blocks> {
    let geometry = blueprint.plan.geometry();
    let (side, least) = match blueprint.searching() {
        _ if blueprint.requirement.is_some() || blueprint.endless.is_some() => return None,
        Some(_) => (BLOCK_SIDE, LEAST_RESEMBLING_BLOCKS),
        None => (PLAIN_SIDE / geometry.depth().isqrt().clamp(1, 2), LEAST_PLAIN_BLOCKS),
    };
    (geometry.size().area() >= least * side * side).then(|| blueprint.plan.blocks(side))?
}

/// What a blueprint asks of each block.
struct Finishing<'a> {
    blueprint: &'a Blueprint,
    /// Once this is set, blocks are only solved.
    is_late: AtomicBool,
}

impl Hook for Finishing<'_> {
    fn draw(&self, block: &mut Block) -> Result<(), Failure> {
        match self.blueprint.guide(block.solver) {
            Some(guide) => block.solver.finish_steered(
                |wave, cell, states, weights| guide.steer(wave, cell, states, weights),
                &mut *block.keep_going,
            ),
            None => ().draw(block),
        }
    }

    fn finish(&self, block: &mut Block) {
        let is_in_time = || !self.is_late.load(Relaxed);
        let Some(&Resembling { ref resemblance, effort, draws_by_context }) =
            self.blueprint.searching().filter(|_| is_in_time())
        else {
            return;
        };
        let run = Run {
            scope: Scope::Block {
                part: block.part,
                kept: block.kept.clone(),
                is_enclosed: block.is_enclosed,
            },
            size: block.part.size,
            layer: Some(self.blueprint.plan.layer()),
            zones: resemblance.zones.as_deref(),
            effort,
            by_context: draws_by_context,
            seed: block.seed,
            keep_going: &mut |_| (block.keep_going)() && is_in_time(),
        };
        // Whoever stopped it knows that.
        let _ = resemblance.target.improve(block.solver, run);
    }

    fn remakes(&self) -> bool {
        self.blueprint.searching().is_some()
    }
}

impl Maker {
    /// There is no level if it has no blocks, or they have given up.
    pub(super) fn make_in_blocks(
        &self,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<Option<Made>, Failure> {
        let Some(blocks) =
            self.shared.blocks.as_ref().filter(|_| self.tuning().uses(Heuristic::Blocks))
        else {
            return Ok(None);
        };
        let period = self.blueprint().searching().filter(|resembling| {
            resembling.resemblance.zones.is_none() && self.tuning().uses(Heuristic::PeriodicStart)
        });
        let period = period.and_then(|resembling| self.period(blocks, resembling, seed, watch));
        let periodic = period.map(|(size, states)| blocks.starting_from(size, states));
        let made = periodic.map(|periodic| self.cover(&periodic, true, seed, watch)).transpose()?;
        made.flatten().map_or_else(|| self.cover(blocks, false, seed, watch), |made| Ok(Some(made)))
    }

    fn cover(
        &self,
        blocks: &Blocks,
        is_periodic: bool,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<Option<Made>, Failure> {
        let hook = Finishing { blueprint: self.blueprint(), is_late: true.into() };
        let began = watch.elapsed();
        // A search's level is not valid until its last block is made, so a plain one is made first, and kept until then.
        let plain = match blocks.solve(seed, self.threads, &hook, |done| {
            watch.advances(if hook.remakes() { 0.0 } else { done })
        }) {
            Ok(plain) if hook.remakes() => plain,
            Err(Failure::GaveUp { .. }) => return Ok(None),
            result => return result.map(Some),
        };
        let reserve = (watch.elapsed() - began) * RESERVE;
        hook.is_late.store(false, Relaxed);
        let keep_going = |done: f64| {
            hook.is_late.fetch_or(!watch.has_left(reserve), Relaxed);
            watch.advances(done)
        };
        // The plain level has filled what a periodic start left bare, so no block can fail on it.
        let filled = is_periodic.then(|| blocks.starting_from(plain.size, plain.states.clone()));
        Ok(match filled.as_ref().unwrap_or(blocks).solve(seed, self.threads, &hook, keep_going) {
            Ok(made) => Some(made),
            Err(Failure::Cancelled) => Some(plain),
            Err(_) => None,
        })
    }

    /// A small level that wraps and resembles the samples. It takes at most half of the time, so that enough is left to
    /// make a valid level of it.
    fn period(
        &self,
        blocks: &Blocks,
        &Resembling { ref resemblance, effort, draws_by_context: by_context }: &Resembling,
        seed: u64,
        watch: &mut Watch,
    ) -> Option<(Size, Vec<State>)> {
        let [x, y] = resemblance.target.layers()?.map(|is_layered| !is_layered);
        let mut solver = blocks.period(PERIOD, Wrap { x, y })?;
        let mut is_cut_short = false;
        let mut keep_going = || {
            is_cut_short |= !(watch.advances(0.0) && watch.has_left(watch.elapsed()));
            !is_cut_short
        };
        solver.solve_while(seed, &mut keep_going).ok()?;
        let size = solver.topology().tessellation()?.size;
        let periods = self.plan().geometry().size().area() as f64 / size.area() as f64;
        let effort = effort * (PERIOD_SHARE * periods).clamp(1.0, MOST_FACTOR);
        let run = Run {
            scope: Scope::Periodic,
            size,
            layer: None,
            zones: None,
            effort,
            by_context,
            seed,
            keep_going: &mut |_| keep_going(),
        };
        let likeness = resemblance.target.improve(&mut solver, run);
        let is_of_use =
            likeness.is_ok_and(|likeness| likeness >= Some(LEAST_LIKENESS)) || is_cut_short;
        Some((size, solver.level().filter(|_| is_of_use)?.to_vec()))
    }
}
