//! A domain's *support* across a relation is the set of states that it still allows there.
//!
//! Every way of finding it narrows a neighbour to the same states, so which is used changes the
//! speed and never the result. A narrow domain is looked up whole. A wide one has seldom lost more than a
//! few states since it was last revised, so it is quicker to ask what only those allowed.

mod bytes;
mod lines;
mod recent;
mod siblings;
mod sparse;

pub(crate) use bytes::{ByteTable, ByteView};
pub(crate) use recent::{LEAST_RECALLED_WORDS, Recent};
pub(crate) use siblings::{SiblingTable, SiblingView};
pub(crate) use sparse::{SparseScratch, SparseTable};

/// A domain's supports across four relations.
pub(crate) type Row<const W: usize> = [[u64; W]; 4];
