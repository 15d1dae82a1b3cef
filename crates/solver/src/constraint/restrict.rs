use super::{Constraint, Contradiction, Domains, Selection};

/// Limits which tiles some sites may show: a pin, a border, a bound, or a painted area.
///
/// Building a solver with it panics if the layer has no such site.
#[derive(Clone, Debug, Default)]
pub struct Restrict {
    parts: Vec<(Selection, Vec<usize>)>,
}

impl Restrict {
    /// Each of `sites` shows one of `tiles`.
    pub fn new(tiles: &Selection, sites: impl IntoIterator<Item = usize>) -> Self {
        Self::default().and(tiles, sites)
    }

    /// `tiles` appear only at the sites for which `is_inside` holds.
    pub fn bound(tiles: &Selection, is_inside: impl Fn(usize) -> bool) -> Self {
        Self::new(&tiles.complement(), (0..tiles.layer().sites()).filter(|&site| !is_inside(site)))
    }

    /// Each of these `sites` too shows one of these `tiles`.
    #[must_use]
    pub fn and(mut self, tiles: &Selection, sites: impl IntoIterator<Item = usize>) -> Self {
        self.parts.push((tiles.clone(), sites.into_iter().collect()));
        self
    }

    /// Each cell that it limits, with the set of states that it allows there.
    pub(crate) fn limits(&self) -> impl Iterator<Item = (usize, &[u64])> {
        self.parts.iter().flat_map(|(tiles, sites)| {
            sites
                .iter()
                .map(|&site| (tiles.layer().cell(site), tiles.mask(tiles.layer().view(site))))
        })
    }
}

impl Constraint for Restrict {
    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        for (tiles, sites) in &self.parts {
            for &site in sites {
                tiles.force(domains, site);
                let cell = tiles.layer().cell(site);
                if domains.candidates(cell).next().is_none() {
                    return Err(Contradiction::at(cell));
                }
            }
        }
        Ok(())
    }

    fn is_static(&self) -> bool {
        true
    }

    fn as_restrict(&self) -> Option<&Restrict> {
        Some(self)
    }
}
