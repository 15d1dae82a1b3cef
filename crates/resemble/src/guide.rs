//! Lends the samples to another search, so that its changes look like them too.

use std::sync::Arc;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;
use wavesmith_solver::{Rework, Solver, State, constraint::Domains};

use crate::{Target, kinds::FIRST_KIND, links::Links};

/// Of so many patches, the one is taken that agrees most with the level round it.
const RIVALS: usize = 8;

/// Proposes patches of the samples to a search that is not this crate's own.
#[derive(Clone, Debug)]
pub struct Guide {
    target: Arc<Target>,
    links: Arc<Links>,
}

impl Guide {
    /// `None` if there are no samples.
    pub fn new(target: Arc<Target>, solver: &Solver) -> Option<Self> {
        let links = Links::new(std::slice::from_ref(solver.topology())).into();
        target.families.is_some().then_some(Self { target, links })
    }

    /// Wishes for a patch of a sample on the `inner` cells of `block`, which is listed from its middle outwards.
    pub fn wish_for_patch(
        &self,
        solver: &Solver,
        block: &[usize],
        inner: usize,
        rework: &mut Rework,
        rng: &mut Pcg64Mcg,
    ) {
        let Target { kinds, families: Some(families), .. } = &*self.target else { return };
        let level = solver.level().unwrap_or_default();
        let atlas = families.of(block.iter().map(|&cell| kinds.of(level[cell])));
        // Each cell after the first, as one step from an earlier one.
        let places: FxHashMap<u32, usize> =
            block.iter().map(|&cell| cell as u32).zip(0..).collect();
        let step_to = |place: usize| {
            let from = |side: usize| {
                Some((*places.get(&self.links.step(block[place] as u32, side))?, side ^ 1))
            };
            (0..self.links.sides()).filter_map(from).find(|&(from, _)| from < place)
        };
        let steps: Vec<(usize, usize)> = (1..block.len()).map_while(step_to).collect();
        let rival = |_| {
            let mut sources = vec![rng.random_range(0..atlas.links.outside())];
            steps
                .iter()
                .for_each(|&(from, side)| sources.push(atlas.links.step(sources[from], side)));
            sources
        };
        let agreement = |sources: &Vec<u32>| {
            let agrees =
                |(&cell, &source): (&usize, &u32)| kinds.of(level[cell]) == atlas.kind(source);
            let agreeing = block.iter().zip(sources).map(agrees);
            // A patch that agrees inside too would change nothing.
            agreeing
                .clone()
                .take(inner)
                .any(|agrees| !agrees)
                .then(|| agreeing.skip(inner).filter(|&agrees| agrees).count())
        };
        let sources = (0..RIVALS).map(rival).max_by_key(agreement).unwrap_or_default();
        for (&cell, kind) in
            block.iter().zip(sources.into_iter().map(|source| atlas.kind(source))).take(inner)
        {
            if kind >= FIRST_KIND {
                rework.wish(cell, kinds.states(kind));
            }
        }
    }

    /// Makes a draw context-sensitive, as a [`Judge`](wavesmith_solver::Judge) may. That costs little, and keeps small shapes
    /// better than plain draws do, but not large or rare ones.
    pub fn steer(&self, wave: &Domains, cell: usize, states: &[State], weights: &mut [f64]) {
        if let Target { kinds, families: Some(families), .. } = &*self.target {
            families.contexts.steer(kinds, &self.links, wave, cell, states, weights);
        }
    }
}
