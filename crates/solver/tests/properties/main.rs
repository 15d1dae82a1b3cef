//! The solver against brute force, on small random problems.

mod constraints;
mod demands;
mod model;
mod solving;
