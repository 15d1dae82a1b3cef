//! A table that takes no memory until it is written to. A large level's constraints are at work only in its blocks.

use std::ops::{Index, IndexMut};

#[derive(Clone, Debug)]
pub(crate) struct BySite<T> {
    /// None, or one for each site.
    values: Vec<T>,
    sites: usize,
    usual: T,
}

impl<T: Clone> BySite<T> {
    pub(crate) fn new(sites: usize, usual: T) -> Self {
        Self { values: Vec::new(), sites, usual }
    }

    pub(crate) fn sites(&self) -> usize {
        self.sites
    }

    #[cold]
    fn fill(&mut self) {
        self.values.resize(self.sites, self.usual.clone());
    }
}

impl<T> Index<usize> for BySite<T> {
    type Output = T;

    #[inline]
    fn index(&self, site: usize) -> &T {
        self.values.get(site).unwrap_or(&self.usual)
    }
}

impl<T: Clone> IndexMut<usize> for BySite<T> {
    #[inline]
    fn index_mut(&mut self, site: usize) -> &mut T {
        if site >= self.values.len() {
            self.fill();
        }
        &mut self.values[site]
    }
}
