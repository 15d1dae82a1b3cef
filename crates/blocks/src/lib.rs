//! Large and endless levels, made a block at a time, after Merrell's *modifying in blocks*.
//!
//! A level has a *start*, which is open or periodic, and a *cover* of blocks that overlap. Each block is solved by itself,
//! against whatever is round it by then, by one ladder of tries. A [`Hook`] may then change it, before it is written back.
//! [`Blocks`] covers a finite level, on any number of threads, and a [`World`] as much of an endless one as is asked for.
//!
//! Invariant: a cell is written only by a block that sees as far round it as any constraint looks. So the last block to
//! write one of a constraint's cells has seen them all, and the constraint holds in the whole.
//!
//! Only finished states are held for the whole level, and the work stays in the processor's cache. The price is
//! completeness: blocks that give up prove nothing.
//!
//! ```
//! use wavesmith_blocks::Blocks;
//! use wavesmith_grid::{Direction, Size, Wrap};
//! use wavesmith_solver::{Ruleset, Solver, Topology};
//!
//! let mut rules = Ruleset::builder(2);
//! for side in Direction::ALL {
//!     rules.allow(0, side, 0).allow(0, side, 1);
//! }
//! let topology = Topology::grid(Size::new(300, 300), Wrap::BOTH)?;
//! let blocks = Blocks::new(&Solver::builder(&rules.build()?, &topology), 100).unwrap();
//! assert_eq!(blocks.solve(7, 2, &(), |_| true)?, blocks.solve(7, 1, &(), |_| true)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod finite;
mod ladder;
mod limits;
mod patch;
mod setup;
mod world;

pub use block::{Block, Hook};
pub use finite::{Blocks, Made};
pub use limits::LimitTable;
pub use setup::{MOST_REACH, is_local};
pub use world::{Feature, World, WorldError};

/// SplitMix64's output, for a `seed` and one more `part` of it.
pub const fn mixed(seed: u64, part: u64) -> u64 {
    let mut bits = seed.wrapping_add(0x9E37_79B9_7F4A_7C15u64.wrapping_mul(part.wrapping_add(1)));
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}
