//! Starts a grown level over, round a mainland, if constraints have kept it blank.

use wavesmith_tuning::Heuristic;

use super::{Phase, Recoverer};
use crate::{
    State,
    engine::{Engine, Grounds},
};

/// A level is blank if what differs from its ground has less than this share of the cells, and less than a
/// third of its share of the weights.
const BLANK: f64 = 0.2;

impl Recoverer {
    /// Whether constraints have kept a grown `level` blank, and a mainland might do better.
    pub(crate) fn wants_mainland(&self, engine: &Engine, level: &[State]) -> bool {
        let Some(Some(Grounds { states: grounds, .. })) = &self.grounds else { return false };
        let is_blank = || {
            let weights = self.rules.weights();
            let due = 1.0 - weights[grounds[0] as usize] / weights.iter().sum::<f64>();
            let others = level.iter().filter(|&&state| state != grounds[0]).count();
            (others as f64) < BLANK.min(due / 3.0) * level.len() as f64
        };
        !self.has_tried_mainland
            && self.whole_round == 0
            && grounds.len() > 1
            && !engine.constraints.is_empty()
            && engine.sketched.is_empty()
            && engine.has_room_for_mainland()
            && is_blank()
            && engine.tuning.uses(Heuristic::Mainland)
    }

    /// Starts the whole level over, round a mainland.
    pub(crate) fn start_with_mainland(&mut self, engine: &mut Engine) {
        self.start(engine);
        self.has_tried_mainland = true;
        self.restart(engine, Phase::Ground).expect("the start has been propagated before");
    }
}
