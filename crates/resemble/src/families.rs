//! Samples that have next to nothing in common, such as a desert and a snowfield, or a map whose every tile shows when
//! it is turned. Their grounds cannot meet, so a level is of one *family* of them. A draft that mixed two could not be realised.

use rustc_hash::FxHashMap;
use wavesmith_grid::Size;

use crate::{
    atlas::{Atlas, Sample},
    context::Contexts,
    kinds::{Kinds, Window},
};

/// Two samples are of one family if this share of either is of kinds that the other has too.
const KINSHIP: f64 = 0.05;

#[derive(Debug)]
pub(crate) struct Families {
    /// There is one at least.
    pub(crate) atlases: Vec<Atlas>,
    pub(crate) contexts: Contexts,
}

impl Families {
    /// `None` if there are no `samples`.
    pub(crate) fn new(samples: &[Sample], kinds: &Kinds, pattern: Size) -> Option<Self> {
        let mixes: Vec<Mix> = samples.iter().map(|sample| Mix::new(sample, kinds)).collect();
        let seen = samples.iter().flat_map(|sample| sample.states.cells()).flatten();
        let emphasis: Vec<f32> = kinds.emphasis(seen.map(|&state| kinds.of(state))).collect();
        let mut strangers: Vec<usize> = (0..samples.len()).collect();
        let mut atlases = Vec::new();
        while !strangers.is_empty() {
            let mut family = vec![strangers.remove(0)];
            let mut place = 0;
            while let Some(&member) = family.get(place) {
                family.extend(strangers.extract_if(.., |&mut other| {
                    !samples[other].zones.is_empty() || mixes[member].is_akin(&mixes[other])
                }));
                place += 1;
            }
            family.sort_unstable();
            let members: Vec<&Sample> = family.iter().map(|&member| &samples[member]).collect();
            atlases.push(Atlas::new(&members, kinds, &emphasis, pattern));
        }
        (!atlases.is_empty()).then(|| Self { contexts: Contexts::new(&atlases), atlases })
    }

    /// The one that has most of these `kinds`.
    pub(crate) fn of(&self, kinds: impl Iterator<Item = Window> + Clone) -> &Atlas {
        let fit =
            |atlas: &Atlas| kinds.clone().map(|kind| atlas.shares[kind as usize]).sum::<f32>();
        match &self.atlases[..] {
            [only] => only,
            all => all.iter().max_by(|a, b| fit(a).total_cmp(&fit(b))).expect("there is one"),
        }
    }

    /// Along x and along y: whether any is layered.
    pub(crate) fn are_layered(&self) -> [bool; 2] {
        [0, 1].map(|axis| self.atlases.iter().any(|atlas| atlas.is_layered[axis]))
    }
}

/// How often a sample has each kind.
struct Mix(FxHashMap<Window, usize>);

impl Mix {
    fn new(sample: &Sample, kinds: &Kinds) -> Self {
        let mut counts = FxHashMap::default();
        for &state in sample.states.cells().iter().flatten() {
            *counts.entry(kinds.of(state)).or_default() += 1;
        }
        Self(counts)
    }

    fn is_akin(&self, other: &Self) -> bool {
        [(self, other), (other, self)].into_iter().any(|(Self(own), Self(other))| {
            let shared = own.iter().filter(|(kind, _)| other.contains_key(kind));
            let shared: usize = shared.map(|(_, count)| count).sum();
            shared as f64 >= KINSHIP * own.values().sum::<usize>() as f64
        })
    }
}
