use std::{ops::RangeInclusive, sync::Arc};

use wavesmith_solver::{
    Part, State, Tile,
    constraint::{Counted, Domains, Quota, Sites, words_for},
};

use crate::Layer;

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
        let words = words_for(layer.views()[0].len());
        let word = |shown: &[Tile]| {
            shown
                .iter()
                .rev()
                .fold(0, |word, tile| word << 1 | u64::from(tiles.binary_search(tile).is_ok()))
        };
        let masks = layer
            .views()
            .iter()
            .flat_map(|view| view.chunks(64).map(word).chain(std::iter::repeat(0)).take(words))
            .collect();
        Self { layer: layer.clone(), words, masks }
    }

    /// The same tiles of the layer [on](Layer::on) `part`.
    #[must_use]
    pub fn on(&self, part: &Part) -> Self {
        Self { layer: self.layer.on(part), ..self.clone() }
    }

    /// The same tiles, but only at the sites that `is_meant`.
    pub(crate) fn only_at(&self, is_meant: impl Fn(usize) -> bool) -> Self {
        let layer = self.layer.overlaid(
            (0..self.layer.sites()).filter(|&site| !is_meant(site)).map(|site| (site, Tile::MAX)),
        );
        let masks = self
            .masks
            .iter()
            .copied()
            .chain(std::iter::repeat(0))
            .take(layer.views().len() * self.words);
        Self { masks: masks.collect(), layer, words: self.words }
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
        domains.keep(self.layer.cell(site), self.states_at(site));
    }

    /// Keeps `site` from showing any of the tiles.
    pub fn ban(&self, domains: &mut Domains, site: usize) {
        domains.remove(self.layer.cell(site), self.states_at(site));
    }

    /// Two selections with the same key select the same.
    pub(crate) fn key(&self) -> impl Iterator<Item = u64> {
        [self.layer.identity()].into_iter().chain(self.masks.iter().copied())
    }

    /// That so many sites show one of its tiles.
    pub(crate) fn quota(&self, range: RangeInclusive<usize>) -> Quota {
        Quota { of: Counted::Sites(Arc::new(self.clone())), range }
    }

    /// The states in which the cell of `site` shows one of the tiles there. The last word may have spare bits set.
    pub(crate) fn states_at(&self, site: usize) -> &[u64] {
        self.mask(self.layer.view(site))
    }

    pub(crate) fn shows(&self, view: usize, state: State) -> bool {
        self.mask(view)[state as usize / 64] >> (state % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn mask(&self, view: usize) -> &[u64] {
        &self.masks[view * self.words..][..self.words]
    }
}

impl Sites for Selection {
    fn sites(&self) -> usize {
        self.layer.sites()
    }

    fn at(&self, site: usize) -> (usize, &[u64]) {
        (self.layer.cell(site), self.states_at(site))
    }
}
