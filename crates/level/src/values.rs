//! The caller's own values, numbered as tiles.

use std::{collections::HashMap, fmt::Debug, hash::Hash};

use wavesmith_grid::Grid;
use wavesmith_solver::Tile;

use crate::LevelError;

#[derive(Clone, Debug)]
pub(crate) struct Values<T> {
    by_tile: Vec<T>,
    tiles: HashMap<T, Tile>,
}

impl<T: Clone + Debug + Eq + Hash> Values<T> {
    /// The values of `samples`, and those samples as tiles.
    pub(crate) fn of(samples: &[Grid<T>]) -> (Self, Vec<Grid<Tile>>) {
        let mut by_tile = Vec::new();
        let mut tiles = HashMap::new();
        let mut number = |value: &T| {
            *tiles.entry(value.clone()).or_insert_with(|| {
                by_tile.push(value.clone());
                by_tile.len() as Tile - 1
            })
        };
        let samples = samples.iter().map(|sample| sample.map(&mut number)).collect();
        (Self { by_tile, tiles }, samples)
    }

    pub(crate) fn tile(&self, value: &T) -> Result<Tile, LevelError> {
        let unknown = || LevelError::UnknownValue { value: format!("{value:?}") };
        self.tiles.get(value).copied().ok_or_else(unknown)
    }

    pub(crate) fn read(&self, level: &Grid<Tile>) -> Grid<T> {
        level.map(|&tile| self.by_tile[tile as usize].clone())
    }
}
