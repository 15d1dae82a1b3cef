//! Finds small valid levels that wrap, and so can be repeated for ever.

use wavesmith_grid::{Size, Wrap};

use super::{lattice::Coordinate, patch::Patch};
use crate::{Geometry, Level};

/// Rectangles are tried up to the first side, and squares up to the last.
const SIDES: [usize; 2] = [6, 24];
/// It stops after so many sizes that have a background, and tries so many seeds on each, for so many steps.
const SIZES: usize = 3;
const SEEDS: u64 = 6;
const STEPS: usize = 20;

/// No side is `reach` or less, since a constraint must not see a tile's own repeat. Round a short side it sees
/// another tile only by the shorter way, so such a background is checked again, repeated.
pub(super) fn candidates<E>(
    shape: &Geometry,
    height: Option<usize>,
    reach: usize,
    build: impl Fn(Geometry) -> Result<Level, E>,
) -> Result<Vec<Patch>, E> {
    let sides = || (1..=SIDES[1]).map(|side| side + reach);
    let rectangles = sides().flat_map(|width| sides().map(move |height| Size::new(width, height)));
    let mut sizes: Vec<Size> = match height {
        Some(height) => sides().map(|width| Size::new(width, height)).collect(),
        None => rectangles
            .filter(|size| {
                size.width == size.height || size.width.max(size.height) <= SIDES[0] + reach
            })
            .collect(),
    };
    sizes.sort_by_key(|size| size.area());
    let wrap = Wrap { x: true, y: height.is_none() };
    let mut found: Vec<Patch> = Vec::new();
    let mut fruitful = 0;
    for geometry in sizes
        .into_iter()
        .map(|size| shape.clone().resized(size))
        .filter(|geometry| geometry.possible_wrap(wrap) == wrap)
    {
        let width = geometry.size().width;
        let twice = Size::new(2 * width, geometry.size().height * if wrap.y { 2 } else { 1 });
        let is_short = width.min(geometry.size().height) <= 2 * reach;
        let mut doubled =
            is_short.then(|| build(geometry.clone().resized(twice).wrapped(wrap))).transpose()?;
        let mut level = build(geometry.wrapped(wrap))?;
        let before = found.len();
        for seed in 0..SEEDS {
            let mut steps = 0..STEPS;
            let Ok(states) = level.solver_mut().solve_while(seed, || steps.next().is_some()) else {
                break;
            };
            let rows = states.len() / width / shape.depth();
            let patch = Patch {
                area: [0..width as Coordinate, 0..rows as Coordinate],
                states: states.to_vec(),
            };
            let is_sound = doubled.as_mut().is_none_or(|doubled| {
                let [across, down] = [2 * width, if wrap.y { 2 * rows } else { rows }];
                doubled.start_from(
                    &patch.repeated([0..across as Coordinate, 0..down as Coordinate]).states,
                );
                doubled.finish_while(|| true).is_ok()
            });
            found.extend((is_sound && !found.contains(&patch)).then_some(patch));
        }
        fruitful += usize::from(found.len() > before);
        if fruitful == SIZES {
            break;
        }
    }
    Ok(found)
}
