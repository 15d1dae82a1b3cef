//! The way that a player takes through a level whose recipe promises one.

use wavesmith_grid::Pos;

use super::{GenerateJob, Generated};
use crate::{Gauge, gauge::sites_with};

/// How a player gets from the start to the goal.
#[derive(Clone, Debug, PartialEq)]
pub enum Route {
    /// The cells of each walk: to the first key, from that to its lock, and so on to the goal.
    Walks(Vec<Vec<Pos>>),
    /// Each cell of a side view that the player stands or climbs in. Between two that are apart it jumps or falls.
    Footings(Vec<Pos>),
    /// Where a platformer's player is at each tick, in cells.
    Ticks(Vec<[f32; 2]>),
}

impl GenerateJob {
    /// There is one with `playable` or `locks`. `gauge` is [its own](GenerateJob::gauge).
    pub fn route(&self, made: &Generated, gauge: &mut Gauge) -> Option<Route> {
        if let Some(view) = self.rules.side_view() {
            return Some(Route::Footings(view.course.play(&made.level, &made.items).route));
        }
        if let Some(game) = self.game() {
            return Some(Route::Ticks(
                game.play(&self.rules.palette().characters(&made.level).ok()?).route,
            ));
        }
        let (_, mut marks) = self.marks_of_locks()?;
        marks[1..].rotate_left(1);
        let plan = gauge.floorplan(made)?;
        // Each lock parts the level, so the shortest walks pass none too early.
        let walks = marks.windows(2).map(|ends| {
            let sites = plan.path(&sites_with(made, &ends[0]), &sites_with(made, &ends[1]))?;
            Some(sites.into_iter().map(|site| made.level.size().pos(site)).collect())
        });
        walks.collect::<Option<_>>().map(Route::Walks)
    }
}
