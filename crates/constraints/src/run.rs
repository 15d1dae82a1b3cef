use wavesmith_solver::{
    Part, Relation, SetupError, Topology,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::{
    Axis,
    Presence::{No, Yes},
    Selection,
    tracker::Pending,
    tracker::Tracker,
};

/// No unbroken line of some tiles is longer than a limit.
#[derive(Clone, Debug)]
pub struct LongestRun {
    tiles: Tracker,
    sites: Topology,
    onward: Relation,
    max: usize,
    /// Whether a run can be too long. Even one that wraps is no longer than the level.
    is_possible: bool,
    pending: Pending,
}

impl LongestRun {
    /// At most `max` of `tiles` follow one another along an `axis` of squares or cubes.
    pub fn new(tiles: &Selection, axis: Axis, max: usize) -> Result<Self, SetupError> {
        Self::along(tiles, Relation::new(axis as u16), max)
    }

    /// The same across this side, in any grid.
    pub fn along(tiles: &Selection, onward: Relation, max: usize) -> Result<Self, SetupError> {
        let sites = tiles.layer().topology();
        let cells = sites.tessellation().ok_or(SetupError::NeedsGrid { what: "a longest run" })?;
        let length = match (cells.stagger, onward.index() / 2) {
            (None, 0) => cells.size.width,
            (None, 1) => cells.size.height,
            _ => usize::MAX,
        };
        Ok(Self {
            tiles: Tracker::new(tiles),
            pending: Pending::new(sites.cells()),
            sites,
            onward,
            max,
            is_possible: max < length,
        })
    }

    /// How many placed tiles follow `site` across `side`, up to the limit, and the site after them.
    fn run(&self, site: usize, side: Relation) -> (usize, Option<usize>) {
        let mut length = 0;
        let mut next = self.sites.step(site, side);
        while let Some(site) = next.filter(|&site| length < self.max && self.tiles.at(site) == Yes)
        {
            length += 1;
            next = self.sites.step(site, side);
        }
        (length, next)
    }
}

impl Local for LongestRun {
    fn distance(&self) -> usize {
        self.max
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        Self::along(&self.tiles.selection.on(part), self.onward, self.max)
            .expect("a part of a grid is one")
            .into()
    }
}

impl Constraint for LongestRun {
    fn reach(&self) -> Reach<'_> {
        self.tiles.selection.layer().reach(self)
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.tiles.notice(domains, cell, |site, _, now| {
            if now != No && self.is_possible {
                self.pending.push(site);
            }
        });
    }

    fn settle(&mut self) {
        self.pending.clear();
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        while let Some(site) = self.pending.pop() {
            let runs = [self.onward, self.onward.reversed()].map(|side| self.run(site, side));
            if runs[0].0 + 1 + runs[1].0 > self.max {
                self.tiles.selection.ban(domains, site);
            } else if self.tiles.at(site) == Yes {
                for end in runs.into_iter().filter_map(|(_, end)| end) {
                    self.pending.push(end);
                }
            }
        }
        Ok(())
    }
}
