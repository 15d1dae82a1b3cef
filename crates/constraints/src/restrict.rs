use wavesmith_solver::{
    State,
    constraint::{Constraint, Contradiction, Domains, Limits, Reach, words_for},
};

use crate::Selection;

/// Limits which tiles some sites may show: a pin, a border, a bound, or a painted area.
///
/// Making one panics if the layer has no such site.
#[derive(Clone, Debug, Default)]
pub struct Restrict {
    limits: Limits,
}

impl Restrict {
    /// Each of `sites` shows one of `tiles`.
    pub fn new(tiles: &Selection, sites: impl IntoIterator<Item = usize>) -> Self {
        Self::default().and(tiles, sites)
    }

    /// Each of these cells takes one of its states, of which the rules have so many in all.
    pub fn states<'a>(all: usize, cells: impl IntoIterator<Item = (usize, &'a [State])>) -> Self {
        let limit = |(cell, states): (usize, &[State])| {
            let mut allowed = vec![0u64; words_for(all)];
            states.iter().for_each(|&state| allowed[state as usize / 64] |= 1 << (state % 64));
            (allowed.into(), [cell as u32].into())
        };
        Self { limits: Limits(cells.into_iter().map(limit).collect()) }
    }

    /// `tiles` appear only at the sites for which `is_inside` holds.
    pub fn bound(tiles: &Selection, is_inside: impl Fn(usize) -> bool) -> Self {
        Self::new(&tiles.complement(), (0..tiles.layer().sites()).filter(|&site| !is_inside(site)))
    }

    /// Each of these `sites` too shows one of these `tiles`.
    #[must_use]
    pub fn and(mut self, tiles: &Selection, sites: impl IntoIterator<Item = usize>) -> Self {
        let layer = tiles.layer();
        let mut by_view = vec![Vec::new(); layer.views().len()];
        sites.into_iter().for_each(|site| by_view[layer.view(site)].push(layer.cell(site) as u32));
        let used = by_view.into_iter().enumerate().filter(|(_, cells)| !cells.is_empty());
        self.limits.0.extend(used.map(|(view, cells)| (tiles.mask(view).into(), cells.into())));
        self
    }
}

impl Constraint for Restrict {
    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        self.limits.apply(domains)
    }

    fn reach(&self) -> Reach<'_> {
        Reach::Cell(&self.limits)
    }
}
