use wavesmith_solver::Tile;

/// Sites of a [`Level`](crate::Level) to solve again, with any wishes for them.
///
/// Keep one and [`clear`](Edit::clear) it, and then reworking allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Edit {
    /// With repeats.
    pub(crate) sites: Vec<usize>,
    pub(crate) pins: Vec<(usize, Tile)>,
    pub(crate) wishes: Vec<(usize, Tile)>,
    pub(crate) budget: Option<u64>,
    pub(crate) opens_twins: bool,
}

impl Edit {
    /// An edit of no sites yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forgets the sites, pins and wishes, and keeps the other settings.
    pub fn clear(&mut self) -> &mut Self {
        self.sites.clear();
        self.pins.clear();
        self.wishes.clear();
        self
    }

    /// Lets these `sites` change.
    pub fn open(&mut self, sites: impl IntoIterator<Item = usize>) -> &mut Self {
        self.sites.extend(sites);
        self
    }

    /// Opens `site`, which must show `tile`, or else the rework fails.
    pub fn pin(&mut self, site: usize, tile: Tile) -> &mut Self {
        self.pins.push((site, tile));
        self.open([site])
    }

    /// Opens `site`, which shows `tile` if it still can when its turn comes.
    pub fn wish(&mut self, site: usize, tile: Tile) -> &mut Self {
        self.wishes.push((site, tile));
        self.open([site])
    }

    /// Sets whether the sites that a constraint ties to the open ones, such as their mirror images, change with them.
    pub fn open_twins(&mut self, opens_twins: bool) -> &mut Self {
        self.opens_twins = opens_twins;
        self
    }

    /// Gives up after this many contradictions, as [`Rework::budget`](wavesmith_solver::Rework::budget) does.
    pub fn budget(&mut self, contradictions: u64) -> &mut Self {
        self.budget = Some(contradictions);
        self
    }
}
