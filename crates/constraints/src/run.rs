use wavesmith_grid::{Direction, Pos, Size, Wrap};
use wavesmith_solver::{
    Part, SetupError,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::{
    Axis,
    Presence::{No, Yes},
    Selection,
    tracker::Pending,
    tracker::Tracker,
};

/// No unbroken line of some tiles is longer than a limit. It needs a square grid.
#[derive(Clone, Debug)]
pub struct LongestRun {
    tiles: Tracker,
    size: Size,
    wrap: Wrap,
    onward: Direction,
    max: usize,
    /// Whether a run can be too long. Even one that wraps is no longer than the level.
    is_possible: bool,
    pending: Pending,
}

impl LongestRun {
    /// At most `max` of `tiles` follow one another along `axis`.
    pub fn new(tiles: &Selection, axis: Axis, max: usize) -> Result<Self, SetupError> {
        let (size, wrap) =
            tiles.layer().as_grid().ok_or(SetupError::NeedsGrid { what: "a longest run" })?;
        let onward = if axis == Axis::X { Direction::East } else { Direction::South };
        Ok(Self::on_grid(tiles, size, wrap, onward, max))
    }

    fn on_grid(tiles: &Selection, size: Size, wrap: Wrap, onward: Direction, max: usize) -> Self {
        let is_possible = max < if onward == Direction::East { size.width } else { size.height };
        Self {
            tiles: Tracker::new(tiles),
            size,
            wrap,
            onward,
            max,
            is_possible,
            pending: Pending::new(size.area()),
        }
    }

    /// How many placed tiles follow `pos` towards `side`, up to the limit, and the site after them.
    fn run(&self, pos: Pos, side: Direction) -> (usize, Option<Pos>) {
        let mut length = 0;
        let mut next = self.size.step(pos, side, self.wrap);
        while let Some(pos) =
            next.filter(|&pos| length < self.max && self.tiles.at(self.size.index(pos)) == Yes)
        {
            length += 1;
            next = self.size.step(pos, side, self.wrap);
        }
        (length, next)
    }
}

impl Local for LongestRun {
    fn distance(&self) -> usize {
        self.max
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        let tiles = self.tiles.selection.on(part);
        let (size, wrap) = tiles.layer().as_grid().expect("a part of a grid is one");
        Self::on_grid(&tiles, size, wrap, self.onward, self.max).into()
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
            let runs = [self.onward, self.onward.opposite()]
                .map(|side| self.run(self.size.pos(site), side));
            if runs[0].0 + 1 + runs[1].0 > self.max {
                self.tiles.selection.ban(domains, site);
            } else if self.tiles.at(site) == Yes {
                for end in runs.into_iter().filter_map(|(_, end)| end) {
                    self.pending.push(self.size.index(end));
                }
            }
        }
        Ok(())
    }
}
