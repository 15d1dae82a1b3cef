//! Finds small valid levels that wrap, and so can be repeated for ever.

use wavesmith_grid::{Size, Tessellation};

use crate::{
    patch::{Patch, area_of},
    setup::Setup,
};

/// Rectangles are tried up to the first side, and squares up to the last.
const SIDES: [usize; 2] = [6, 24];
/// It stops after so many sizes that have a background, and tries so many seeds on each, for so many steps.
const SIZES: usize = 3;
const SEEDS: u64 = 6;
const STEPS: usize = 20;

/// No side is the reach or less, since a constraint must not see a tile's own repeat. Round a short side it sees
/// another tile only by the shorter way, so such a background is checked again, repeated.
pub(super) fn candidates(setup: &Setup) -> Vec<Patch> {
    let Setup { cells, reach, .. } = *setup;
    let wrap = cells.wrap;
    let sides = || (setup.least_period()..=SIDES[1]).map(|side| side + reach);
    let rectangles = sides().flat_map(|width| sides().map(move |height| Size::new(width, height)));
    let mut sizes: Vec<Size> = match wrap.y {
        true => rectangles
            .filter(|size| {
                size.width == size.height || size.width.max(size.height) <= SIDES[0] + reach
            })
            .collect(),
        false => sides().map(|width| Size::new(width, cells.size.height)).collect(),
    };
    sizes.retain(|&size| Tessellation { size, ..cells }.possible_wrap(wrap) == wrap);
    sizes.sort_by_key(|size| size.area());
    let of_size = |size: Size| {
        let mut solver = setup.periodic(size, wrap)?;
        let twice = Size::new(2 * size.width, size.height * if wrap.y { 2 } else { 1 });
        let mut doubled = if size.width.min(size.height) <= 2 * reach {
            Some(setup.periodic(twice, wrap)?)
        } else {
            None
        };
        let mut found: Vec<Patch> = Vec::new();
        for seed in 0..SEEDS {
            let mut steps = 0..STEPS;
            let Ok(states) = solver.solve_while(seed, || steps.next().is_some()) else { break };
            let patch = Patch::new(size, states.to_vec());
            let is_sound = doubled
                .as_mut()
                .is_none_or(|doubled| doubled.load(&patch.repeated(area_of(twice)).states).is_ok());
            found.extend((is_sound && !found.contains(&patch)).then_some(patch));
        }
        (!found.is_empty()).then_some(found)
    };
    sizes.into_iter().filter_map(of_size).take(SIZES).flatten().collect()
}
