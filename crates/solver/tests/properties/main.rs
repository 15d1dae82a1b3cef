//! The solver against brute force, on small random problems.

mod attempts;
mod constraints;
mod demands;
mod graphs;
mod model;
mod quilts;
mod reworking;
mod routes;
mod solving;
mod speculation;
mod stepping;
