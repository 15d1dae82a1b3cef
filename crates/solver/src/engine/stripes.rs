//! Second thoughts about a choice that draws a line far across the level.
//!
//! Among the many patterns of a real map, some begin a line that the rules cannot end. Beside such a line little
//! fits but another, so one of them can turn half a level into stripes. In [bounded propagation](super::bounds) only narrow domains
//! are revised, so a choice that is felt far away has forced such a line. It is drawn again, a few times. Nothing
//! is banned, so rules that consist of lines still get them. Once that has happened twice, it is no longer worth the time.

use wavesmith_tuning::Heuristic;

use super::{Choice, Engine};
use crate::{Ruleset, Topology, bits};

/// Smaller rulesets keep plain WFC's odds, since their lines are mostly meant.
const LEAST_STATES: usize = 513;
/// This is more than a building has.
const MOST_REACH: usize = 24;
const MOST_REDRAWS: u32 = 8;
const MOST_DEFEATS: u32 = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Stripes {
    /// The states that can fill an area, as a sky does. It is empty if lines are not looked for.
    grounds: Vec<u64>,
    /// Since the last choice that stood.
    redraws: u32,
    /// How often all of them were used up in this attempt.
    defeats: u32,
}

impl Stripes {
    pub(crate) fn new(rules: &Ruleset, topology: &Topology) -> Self {
        if rules.states() < LEAST_STATES {
            return Self::default();
        }
        let grounds = rules.grounds(topology.relations());
        Self {
            grounds: bits::from_states(bits::words_for(rules.states()), grounds),
            ..Self::default()
        }
    }

    pub(super) fn restart(&mut self) {
        self.redraws = 0;
        self.defeats = 0;
    }
}

impl Engine {
    /// Whether `choice`, which has just been propagated, is to be taken back and drawn again.
    pub(super) fn redraws(&mut self, choice: Choice) -> bool {
        let is_defeated = self.stripes.redraws == MOST_REDRAWS;
        self.stripes.defeats += u32::from(is_defeated);
        let redraws = !is_defeated
            && self.stripes.defeats < MOST_DEFEATS
            && self.draws_line(choice)
            && self.tuning.uses(Heuristic::StripeGuard);
        self.stripes.redraws = if redraws { self.stripes.redraws + 1 } else { 0 };
        redraws
    }

    fn draws_line(&self, choice: Choice) -> bool {
        let changed = &self.wave.trail()[choice.checkpoint..];
        let is_watchful =
            !self.stripes.grounds.is_empty() && self.bound.is_some() && changed.len() > MOST_REACH;
        let Some((size, wrap)) = self.topology().as_grid().filter(|_| is_watchful) else {
            return false;
        };
        let apart = |a: usize, b: usize, length: usize, wraps: bool| {
            if wraps { a.abs_diff(b).min(length - a.abs_diff(b)) } else { a.abs_diff(b) }
        };
        let from = size.pos(choice.cell);
        changed.iter().any(|&cell| {
            let to = size.pos(cell as usize);
            let reach = apart(from.x, to.x, size.width, wrap.x).max(apart(
                from.y,
                to.y,
                size.height,
                wrap.y,
            ));
            let mut words = self.wave.domain(cell as usize).iter().zip(&self.stripes.grounds);
            reach > MOST_REACH && words.all(|(domain, grounds)| domain & grounds == 0)
        })
    }
}
