//! Which edges of a sheet's pieces are the same, pixel for pixel.

use std::collections::{HashMap, HashSet};

use wavesmith_grid::{Direction, Pos};
use wavesmith_solver::State;

use super::{Colour, pieces::Piece};
use crate::seams::edge;

const NEARLY_ALL: f32 = 0.95;

pub(super) struct Edges {
    /// By piece and side: a number that the same lines of pixels share.
    numbers: Vec<[usize; 4]>,
    /// Whether nearly every edge is also one of another tile, read either way. A tile's mirror image does not count,
    /// since that always fits.
    pub(super) are_shared: bool,
}

impl Edges {
    pub(super) fn new(pieces: &[Piece]) -> Self {
        let edges: Vec<[Vec<Colour>; 4]> =
            pieces.iter().map(|piece| Direction::ALL.map(|side| edge(&piece.bare, side))).collect();
        let either_way =
            |edge: &Vec<Colour>| edge.clone().min(edge.iter().rev().copied().collect());
        let mut owners: HashMap<Vec<Colour>, HashSet<Option<Pos>>> = HashMap::new();
        for (piece, edges) in pieces.iter().zip(&edges) {
            edges.iter().for_each(|edge| {
                _ = owners.entry(either_way(edge)).or_default().insert(piece.source)
            });
        }
        let as_drawn = pieces
            .iter()
            .zip(&edges)
            .filter(|(piece, _)| piece.place.is_some())
            .flat_map(|(_, edges)| edges);
        let shared = as_drawn.clone().filter(|edge| owners[&either_way(edge)].len() > 1).count();
        let are_shared = shared as f32 >= NEARLY_ALL * as_drawn.count() as f32;
        let mut known: HashMap<Vec<Colour>, usize> = HashMap::new();
        let mut number = |edge: Vec<Colour>| {
            let next = known.len();
            *known.entry(edge).or_insert(next)
        };
        Self {
            numbers: edges.into_iter().map(|edges| edges.map(&mut number)).collect(),
            are_shared,
        }
    }

    /// Whether `to` on that `side` of `from` repeats its edge.
    pub(super) fn are_same(&self, from: State, side: Direction, to: State) -> bool {
        self.numbers[from as usize][side as usize]
            == self.numbers[to as usize][side.opposite() as usize]
    }
}
