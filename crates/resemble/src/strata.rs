//! Where along a layered axis each kind belongs.
//!
//! Under a side view's earth there is only more earth, so a ground that begins too high leaves the rest of the level
//! bare. No count shows that in time, since a large level is made from the top. So a kind belongs no higher than the
//! samples have anything that may lie somewhere below it, and no lower than anything that may lie somewhere above it.

use crate::{
    atlas::Atlas,
    kinds::{FIRST_KIND, Kinds, Window},
};

/// A kind may stray by this share of the level, so that not all levels have the same horizon.
const SLACK: f32 = 0.05;

#[derive(Debug)]
pub(crate) struct Strata {
    pub(crate) axis: usize,
    /// By kind: the least and the greatest place along the axis.
    bounds: Vec<[f32; 2]>,
}

impl Strata {
    pub(crate) fn new(atlas: &Atlas, kinds: &Kinds, axis: usize) -> Self {
        let mut sightings: Vec<(f32, Window)> = (0..atlas.links.outside())
            .map(|cell| (atlas.places[cell as usize][axis], atlas.kind(cell)))
            .filter(|&(_, kind)| kind >= FIRST_KIND)
            .collect();
        sightings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let least = first_to_reach(sightings.iter(), kinds, 2 * axis + 1);
        let greatest = first_to_reach(sightings.iter().rev(), kinds, 2 * axis);
        let bounds = least.into_iter().zip(greatest).map(|(least, greatest)| {
            [least.unwrap_or(0.0) - SLACK, greatest.unwrap_or(1.0) + SLACK]
        });
        Self { axis, bounds: bounds.collect() }
    }

    #[inline]
    pub(crate) fn is_astray(&self, kind: Window, place: [f32; 2]) -> bool {
        let [least, greatest] = self.bounds[kind as usize];
        !(least..=greatest).contains(&place[self.axis])
    }
}

/// By kind: the place of the first of the `sightings` from which steps across `side` can lead to it.
fn first_to_reach<'a>(
    sightings: impl Iterator<Item = &'a (f32, Window)>,
    kinds: &Kinds,
    side: usize,
) -> Vec<Option<f32>> {
    let mut places = vec![None; kinds.end() as usize];
    let mut waiting = Vec::new();
    for &(place, first) in sightings {
        waiting.push(first);
        while let Some(kind) = waiting.pop() {
            if places[kind as usize].is_none() {
                places[kind as usize] = Some(place);
                waiting.extend(kinds.beside(kind, side));
            }
        }
    }
    places
}
