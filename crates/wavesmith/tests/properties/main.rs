//! The solver, its constraints and its blocks against brute force, on small random problems.

mod attempts;
mod blocks;
mod constraints;
mod demands;
mod graphs;
mod model;

mod reworking;
mod routes;
mod solving;
mod speculation;
mod stepping;
