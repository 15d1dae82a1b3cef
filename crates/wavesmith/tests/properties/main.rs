//! The solver, its constraints and its blocks against brute force, on small random problems.

mod attempts;
mod blocks;
mod constraints;
mod demands;
#[path = "../common/dungeon.rs"]
mod dungeon;
mod graphs;
mod layout;
mod model;

mod reworking;
mod routes;
mod solving;
mod speculation;
mod stepping;
