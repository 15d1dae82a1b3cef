//! One block, as the caller's hook sees it.

use std::ops::Range;

use wavesmith_grid::Size;
use wavesmith_solver::{Failure, Part, Solver};

use crate::Feature;

/// A block that is being made.
#[non_exhaustive]
pub struct Block<'a> {
    /// Its cells are those of `part`, and the ones that must stay are fixed.
    pub solver: &'a mut Solver,
    /// All that it sees of the level.
    pub part: &'a Part,
    /// Where its top left cell lies, in a level or a world.
    pub at: [i64; 2],
    /// Its columns and rows that are kept. Later blocks make its other open cells again.
    pub kept: [Range<usize>; 2],
    /// Whether the level has a periodic start, so that the block is fixed on every side but the level's edges.
    pub is_enclosed: bool,
    /// The share of its kept cells that no later block makes again. It is 1, except in a world.
    pub lasting: f64,
    /// The seed of the whole level.
    pub level_seed: u64,
    /// A seed of its own.
    pub seed: u64,
    /// Long work should ask this now and then.
    pub keep_going: &'a mut dyn FnMut() -> bool,
}

/// A caller's say in each block. `()` has none.
pub trait Hook: Sync {
    /// Carries out the solve or the rework that has been begun on `block`.
    fn draw(&self, block: &mut Block) -> Result<(), Failure> {
        block.solver.finish_while(&mut *block.keep_going).map(drop)
    }

    /// Reworks a `block` that has been solved, before it is written back. It must be left with a level.
    fn finish(&self, _block: &mut Block) {}

    /// Whether `finish` makes all of a block anew. Its first solve then need only be valid.
    fn remakes(&self) -> bool {
        false
    }

    /// What stands for `state` wherever no pin asks for it. The rules must treat both alike.
    fn unpinned(&self, state: wavesmith_solver::State) -> wavesmith_solver::State {
        state
    }

    /// The features of the world of `seed` that may reach into a window of `size` `at` a place. No two of them are nearer than `apart`.
    fn features(&self, _seed: u64, _at: [i64; 2], _size: Size, _apart: usize) -> Vec<Feature> {
        Vec::new()
    }
}

impl Hook for () {}
