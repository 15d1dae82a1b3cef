//! A domain's *support* across a relation is the set of states that it still allows there.
//!
//! Both ways of finding it narrow a neighbour to the same states, so which is used changes the
//! speed and never the result.

mod bytes;
mod faces;

pub(crate) use bytes::{ByteTable, ByteView, Row};
pub(crate) use faces::{FaceScratch, FaceTable};
