//! Levels with a layout. Each arrangement is a blueprint of its own, and is made like any other.

use std::sync::Arc;

use wavesmith_grid::{Grid, Pos};
use wavesmith_layout::Arrangement;
use wavesmith_solver::{Failure, Tile};

use super::{Blueprint, Maker, Shared, Watch};
use crate::{Arranging, LevelError, arranging::PlanGround};

const ATTEMPTS: usize = 30;
/// An arrangement that takes more contradictions than this, and one for each site, is dropped. Every few attempts it doubles.
const PATIENCE: u64 = 4000;
const ATTEMPTS_A_DOUBLING: usize = 6;
/// For so many attempts, one is also dropped if its level has lost its resemblance.
const CHOOSY_ATTEMPTS: usize = 3;

impl Maker {
    /// Where the zones, prefabs and ways of the latest level are, if it has a layout.
    pub fn arrangement(&self) -> Option<&Arrangement> {
        self.arrangement.as_ref()
    }

    pub(super) fn make_arranged(
        &mut self,
        arranging: &Arranging,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let base = self.base.clone();
        let ground = PlanGround::new(&base.blueprint.plan, arranging.legend.first_item);
        let mut failure = None;
        for attempt in 0..ATTEMPTS {
            let arrangement = match arranging.layout.arrange(seed, attempt, &ground) {
                Ok(arrangement) => arrangement,
                // Where there is no room at all, many attempts would only take time.
                Err(crowded) if failure.is_none() && attempt >= CHOOSY_ATTEMPTS => {
                    return Err(arranging.blame(crowded));
                }
                Err(_) => continue,
            };
            self.adopt(arranging, arrangement, attempt)?;
            match self.make_planned(seed, watch) {
                Ok(())
                    if self.report.has_lost_resemblance
                        && attempt < CHOOSY_ATTEMPTS
                        && !watch.has_cut_short() => {}
                Err(
                    error @ LevelError::Failed(
                        Failure::GaveUp { .. } | Failure::Unsatisfiable { .. },
                    ),
                ) if arranging.layout.has_places() => failure = Some(error),
                result => return result,
            }
        }
        // That no arrangement fitted proves nothing, but the last one shows what is in the way.
        match failure.map(|failure| self.explain(failure, watch)) {
            Some(LevelError::Clash { constraints }) => self.report.unmet = constraints,
            _ => self.report.stuck_at = None,
        }
        Err(LevelError::Unarranged { attempts: ATTEMPTS })
    }

    /// Makes the level of `seed` again with one prefab moved, or with other borders between its zones, as `variation` picks. If
    /// that fails, there is no level.
    pub fn rearrange(
        &mut self,
        seed: u64,
        variation: u64,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let base = self.base.clone();
        let (arranging, old) =
            base.blueprint.arranging.as_ref().zip(self.arrangement()).ok_or(LevelError::NoLevel)?;
        let ground = PlanGround::new(&base.blueprint.plan, arranging.legend.first_item);
        let varied = arranging
            .layout
            .vary(old, variation, &ground)
            .map_err(|crowded| arranging.blame(crowded))?;
        self.adopt(arranging, varied, 0)?;
        self.make_planned(seed, watch)
    }

    /// Takes the arrangement that a level of these `tiles` and `items` has, before that is [loaded](Maker::load).
    pub fn arrange_as(
        &mut self,
        seed: u64,
        tiles: &Grid<Tile>,
        items: &[(Pos, Tile)],
    ) -> Result<(), LevelError> {
        let base = self.base.clone();
        let Some(arranging) = base.blueprint.arranging.as_ref().filter(|_| !self.locks.was_used())
        else {
            return Ok(());
        };
        let layout = &arranging.layout;
        let found =
            layout.trace_ways(layout.find(tiles, items), seed, &tiles.map(|&tile| Some(tile)));
        self.adopt(arranging, found, ATTEMPTS)
    }

    /// Unless it has an arrangement of `seed`, takes the first that there is room for.
    pub(super) fn arrange_for(&mut self, seed: u64) -> Result<(), LevelError> {
        let base = self.base.clone();
        let is_new = self.arrangement().is_none_or(|own| own.borders != seed);
        let Some(arranging) = base.blueprint.arranging.as_ref().filter(|_| is_new) else {
            return Ok(());
        };
        let ground = PlanGround::new(&base.blueprint.plan, arranging.legend.first_item);
        let first = arranging
            .layout
            .arrange(seed, 0, &ground)
            .map_err(|crowded| arranging.blame(crowded))?;
        self.adopt(arranging, first, 0)
    }

    pub(super) fn adopt(
        &mut self,
        arranging: &Arranging,
        arrangement: Arrangement,
        attempt: usize,
    ) -> Result<(), LevelError> {
        let Blueprint { plan, .. } = &self.base.blueprint;
        let patience = (PATIENCE + plan.layer().sites() as u64) << (attempt / ATTEMPTS_A_DOUBLING);
        let mut blueprint = arranging.lay(&self.base.blueprint, &arrangement)?;
        if arranging.layout.has_places() {
            blueprint.plan = blueprint.plan.configure(|builder| builder.budget_at_most(patience));
        }
        blueprint.arranging = None;
        self.forget();
        (self.level, self.loose_states) = (None, None);
        self.shared = Arc::new(Shared::new(blueprint)?);
        self.arrangement = Some(arrangement);
        Ok(())
    }
}
