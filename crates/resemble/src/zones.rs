//! The parts of the samples that show each zone. A block of a level that lies in a zone aims at the windows of those.

use crate::{
    atlas::Atlas,
    kinds::{FIRST_KIND, Window},
};

#[derive(Debug, Default)]
pub(crate) struct Zones {
    /// By cell of the samples: a bit for each zone that it shows.
    shown: Vec<u64>,
    /// By zone: its windows of one cell and of four.
    pub(crate) windows: Vec<Vec<Window>>,
}

impl Zones {
    pub(crate) fn new(atlas: &Atlas, shown: Vec<u64>) -> Self {
        let count = u64::BITS - shown.iter().fold(0, |all, zones| all | zones).leading_zeros();
        let zones = Self { shown, windows: Vec::new() };
        let windows = |zone: usize| {
            let all = zones.sources(zone).flat_map(|cell| &atlas.windows[cell as usize][..2]);
            let mut windows: Vec<Window> =
                all.copied().filter(|&window| window >= FIRST_KIND).collect();
            windows.sort_unstable();
            windows.dedup();
            windows
        };
        Self { windows: (0..count as usize).map(windows).collect(), ..zones }
    }

    pub(crate) fn sources(&self, zone: usize) -> impl Iterator<Item = u32> {
        (0..self.shown.len() as u32).filter(move |&cell| self.shows(cell, zone))
    }

    #[inline]
    pub(crate) fn shows(&self, cell: u32, zone: usize) -> bool {
        self.shown[cell as usize] >> zone & 1 == 1
    }
}
