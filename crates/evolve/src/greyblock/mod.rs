//! Greyblock levels: a kit of plain modules with heights, and the paper's way of judging them.

mod dress;
mod judge;
mod kit;
mod persona;

pub use dress::{DressError, dress};
pub use judge::Judge;
pub use kit::{Kit, KitError, Module, Role};
pub use persona::{Metric, Persona, Term};
