//! Greyblock levels: a kit of plain modules with heights, and the paper's way of judging them.

mod judge;
mod kit;

pub use judge::{Judge, Persona};
pub use kit::{Kit, KitError, Module, Role};
