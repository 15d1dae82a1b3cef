//! Wavesmith for C.
//!
//! A function that can fail returns a status, and `wavesmith_last_error` then says why. Text is UTF-8.
//! Any pointer may be null, which is refused unless a function gives it a meaning. Otherwise it must be valid: a
//! handle that has not been freed, text that ends in a zero, or a buffer of the capacity that is stated.
//!
//! A function that fills a buffer also reports the length that it needs, so it can be called with none first.
//! Text gets a zero at its end, which that length includes.
//!
//! Handles may be freed in any order. A job or a level may be used by several threads at once, and a task or a
//! world by one at a time.

#![allow(unsafe_code, reason = "C passes raw pointers")]
#![allow(clippy::missing_safety_doc, reason = "all functions have the one contract above")]

mod border;
mod job;
mod level;
mod scene;
mod task;
mod world;

pub use border::*;
pub use job::*;
pub use level::*;
pub use scene::*;
pub use task::*;
pub use world::*;
