//! The solver against brute force, on small random problems.

mod model;
mod solving;
