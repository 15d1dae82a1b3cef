//! Connectivity without end.
//!
//! Invariant: all of the world that can be walked on is one region. That holds of its background, which is one region within
//! its period and crosses each of its seams. A block keeps it so, by joining within its own sight all that it changes or
//! touches. Any walk that led through the block then still has a way.

use wavesmith_grid::Wrap;
use wavesmith_solver::{
    Part, Relation,
    constraint::{Constraint, Contradiction, Domains, Local, Reach},
};

use crate::{Connected, Presence::Yes, Ways};

/// A shorter background is most easily one region by being all floor, in which few rules can begin a wall.
const LEAST_PERIOD: usize = 18;

/// In an endless world, all walkable sites reach one another.
#[derive(Clone, Debug)]
pub struct Unsealed {
    ways: Ways,
    /// What it comes to, once it has seen which cells are open.
    within: Option<Connected>,
}

impl Unsealed {
    /// By these `ways`.
    pub fn new(ways: Ways) -> Self {
        Self { ways, within: None }
    }

    fn of_background(&self, domains: &mut Domains) -> Option<Connected> {
        let cells = self.ways.topology.tessellation().filter(|cells| cells.wrap != Wrap::NONE)?;
        let flat = wavesmith_grid::Tessellation { wrap: Wrap::NONE, ..cells };
        let is_seam = |site: usize, next: usize| {
            (0..6)
                .all(|side| flat.step(flat.pos(site), site / flat.size.area(), side) != Some(next))
        };
        let (width, height) = (cells.size.width, cells.size.height);
        // Above a floor, if there are floors.
        let first = cells.size.area() * usize::from(cells.depth > 1);
        let crossings = [
            (cells.wrap.x, height / 2 * width + width - 1),
            (cells.wrap.y, (height - 1) * width + width / 2),
        ];
        for (side, (wraps, site)) in (0..).zip(crossings) {
            if let Some(next) =
                self.ways.topology.step(first + site, Relation::new(side)).filter(|_| wraps)
            {
                self.ways.force_step(domains, first + site, next);
            }
        }
        let mut ways = self.ways.clone();
        ways.topology = ways.topology.cut(is_seam);
        Some(Connected::along(ways))
    }

    fn of_block(&self, domains: &mut Domains) -> Connected {
        let (walkable, sites) = (&self.ways.walkable.selection, &self.ways.topology);
        let is_open: Vec<bool> = (0..sites.cells())
            .map(|site| domains.decided(walkable.layer().cell(site)).is_none())
            .collect();
        let touched = walkable
            .only_at(|site| is_open[site] || sites.neighbours(site).any(|(next, _)| is_open[next]));
        if !(0..sites.cells()).any(|site| !is_open[site] && touched.presence(domains, site) == Yes)
        {
            // No way leads in.
            (0..sites.cells()).for_each(|site| touched.ban(domains, site));
        }
        Connected::along(self.ways.clone()).between([], Some(&touched)).expect("it names no site")
    }
}

impl Local for Unsealed {
    fn distance(&self) -> usize {
        0
    }

    fn least_period(&self) -> usize {
        LEAST_PERIOD
    }

    fn on(&self, part: &Part) -> Box<dyn Constraint> {
        Self::new(self.ways.on(part)).into()
    }
}

impl Constraint for Unsealed {
    fn reach(&self) -> Reach<'_> {
        Reach::Near(self)
    }

    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.within.iter_mut().for_each(|within| within.notice(domains, cell));
    }

    fn settle(&mut self) {
        self.within.iter_mut().for_each(Connected::settle);
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        let within = self.within.take().unwrap_or_else(|| {
            let mut within = self.of_background(domains).unwrap_or_else(|| self.of_block(domains));
            (0..domains.cells()).for_each(|cell| within.notice(domains, cell));
            within
        });
        self.within.insert(within).enforce(domains)
    }
}
