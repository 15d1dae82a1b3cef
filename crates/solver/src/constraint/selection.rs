use std::sync::Arc;

use super::Domains;
use crate::{Layer, State, Tile, bits};

/// Whether a site shows one of a [`Selection`]'s tiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// It cannot.
    No,
    /// It is still open.
    Maybe,
    /// It must.
    Yes,
}

/// Some tiles of a [`Layer`]. Constraints speak of these, so they need not know whether states are
/// tiles or patterns. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Selection {
    layer: Layer,
    words: usize,
    /// By view: the states that show one of the tiles.
    masks: Arc<[u64]>,
}

impl Selection {
    /// These `tiles` of `layer`.
    pub fn new(layer: &Layer, tiles: impl IntoIterator<Item = Tile>) -> Self {
        let mut tiles: Vec<Tile> = tiles.into_iter().collect();
        tiles.sort_unstable();
        let words = bits::words_for(layer.views()[0].len());
        let mask = |view: &Vec<Tile>| {
            let showing = (0..).zip(view).filter(|(_, tile)| tiles.binary_search(tile).is_ok());
            bits::from_states(words, showing.map(|(state, _)| state))
        };
        Self { layer: layer.clone(), words, masks: layer.views().iter().flat_map(mask).collect() }
    }

    /// Every tile but these.
    #[must_use]
    pub fn complement(&self) -> Self {
        Self { masks: self.masks.iter().map(|mask| !mask).collect(), ..self.clone() }
    }

    /// The layer that it selects from.
    pub fn layer(&self) -> &Layer {
        &self.layer
    }

    /// Whether `site` shows one of the tiles.
    #[inline(always)]
    pub fn presence(&self, domains: &Domains, site: usize) -> Presence {
        let words =
            domains.words(self.layer.cell(site)).iter().zip(self.mask(self.layer.view(site)));
        let (inside, outside) = words.fold((0, 0), |(inside, outside), (word, mask)| {
            (inside | word & mask, outside | word & !mask)
        });
        match (inside, outside) {
            (0, _) => Presence::No,
            (_, 0) => Presence::Yes,
            _ => Presence::Maybe,
        }
    }

    /// Makes `site` show one of the tiles.
    pub fn force(&self, domains: &mut Domains, site: usize) {
        let mask = self.mask(self.layer.view(site));
        domains.wave.change(self.layer.cell(site), |index, word| word & mask[index]);
    }

    /// Keeps `site` from showing any of the tiles.
    pub fn ban(&self, domains: &mut Domains, site: usize) {
        let mask = self.mask(self.layer.view(site));
        domains.wave.change(self.layer.cell(site), |index, word| word & !mask[index]);
    }

    /// Whether it is known to select the same as `other`.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.layer.is_clone_of(&other.layer) && self.masks == other.masks
    }

    /// The states in which the cell of `site` shows one of the tiles there. The last word may have spare bits set.
    pub(super) fn states_at(&self, site: usize) -> &[u64] {
        self.mask(self.layer.view(site))
    }

    pub(super) fn shows(&self, view: usize, state: State) -> bool {
        bits::contains(self.mask(view), state)
    }

    #[inline]
    pub(super) fn mask(&self, view: usize) -> &[u64] {
        &self.masks[view * self.words..][..self.words]
    }
}
