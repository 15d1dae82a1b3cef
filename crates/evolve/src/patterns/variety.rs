//! A score for maps that are neither bare nor wallpaper.

use std::collections::{BTreeMap, BTreeSet};

use wavesmith_grid::{Grid, Pos};
use wavesmith_solver::State;

/// An even use of more tiles than this is no better.
const ENOUGH_TILES: f64 = 24.0;
/// Only tiles with no more than this share of a map show that it repeats. Ground is everywhere anyway.
const LANDMARK_SHARE: f64 = 0.04;

/// From 0 to 1. It is low for a map that is mostly a few tiles, and for one whose landmarks all come again at one shift, as
/// they do when a sample's rules allow nothing but that sample over and over.
pub fn variety(map: &Grid<State>) -> f64 {
    let mut places: BTreeMap<State, Vec<Pos>> = BTreeMap::new();
    map.iter().for_each(|(pos, &tile)| places.entry(tile).or_default().push(pos));
    let most = LANDMARK_SHARE * map.size().area() as f64;
    let landmarks = || places.values().filter(|places| places.len() as f64 <= most);
    let mut echoes: BTreeMap<(isize, usize), u32> = BTreeMap::new();
    for places in landmarks() {
        let shifts = places.iter().enumerate().flat_map(|(place, from)| {
            places[place + 1..].iter().map(|to| (to.x as isize - from.x as isize, to.y - from.y))
        });
        shifts
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|shift| *echoes.entry(shift).or_default() += 1);
    }
    let repetition =
        f64::from(echoes.into_values().max().unwrap_or(0)) / landmarks().count().max(1) as f64;
    let shares = places.values().map(|places| places.len() as f64 / map.size().area() as f64);
    let effective_tiles = libm::exp(shares.map(|share| -share * libm::log(share)).sum());
    (effective_tiles / ENOUGH_TILES).min(1.0) * (1.0 - repetition)
}

#[cfg(test)]
mod tests {
    use wavesmith_grid::{Grid, Size};

    use super::*;

    #[test]
    fn a_bare_map_and_wallpaper_score_low() {
        let of = |tile: fn(usize, usize) -> usize| {
            variety(&Grid::from_fn(Size::new(20, 20), |pos| tile(pos.x, pos.y) as State))
        };
        assert!(
            of(|_, _| 0) < 0.05
                && of(|x, y| x % 9 + y % 9 * 9) == 0.0
                && of(|x, y| x + 20 * y) == 1.0
        );
    }
}
