//! What the keys that say where an item goes mean.

use wavesmith_constraints::{DeadEnds, Landmark, Restrict, Routes, Siting};
use wavesmith_formats::InputError;
use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_layout::Sketch;
use wavesmith_solver::Tile;

use super::{
    Stage,
    kinds::{Built, Reader},
};
use crate::recipe::{
    constraint_keys::{ConstraintKeys, ItemKeys, Kind, Place},
    layout_keys::{StepsKeys, WhereKey},
};

impl Stage<'_> {
    pub(super) fn site_item(&self, item: &ItemKeys) -> Result<Built, InputError> {
        let (recipe, size) = (self.recipe, self.geometry.size());
        let is_routed = item.site.is_some() || item.steps.is_some() || item.behind.is_some();
        if !is_routed && item.zone.is_none() {
            return Ok(Vec::new());
        }
        if self.is_endless {
            return Err(recipe.error(Some(&item.name), "`where`, `steps`, `behind` and `in` have no meaning for an item in an endless world"));
        }
        let items = self.select(std::slice::from_ref(item.name.get_ref()), item.name.span())?;
        let mut built: Built = Vec::new();
        if let Some(name) = &item.zone {
            let zone = self.rules.zone(recipe, name)?;
            let sketch = self.sketch.filter(|sketch| matches!(sketch, Sketch::Drawn(_)));
            let sketch = sketch.ok_or_else(|| {
                recipe.error(Some(name), "an item can be `in` only a zone that a `sketch` places")
            })?;
            built.push(
                Restrict::bound(&items, |site| {
                    sketch.sure_zone(size.pos(site % size.area()), size) == Some(zone)
                })
                .into(),
            );
        }
        if !is_routed {
            return Ok(built);
        }

        let of_kind = |kind: Kind| {
            recipe.keys.constraint.iter().find(move |keys| *keys.kind.get_ref() == kind)
        };
        let usual = ConstraintKeys::of_usual_ways();
        let reader = Reader {
            stage: self,
            keys: of_kind(Kind::Locks).or(of_kind(Kind::Connected)).unwrap_or(&usual),
        };
        let mut siting = Siting::default();
        siting.dead_ends = (item.site == Some(WhereKey::DeadEnd))
            .then(|| self.dead_ends(reader.keys))
            .transpose()?;
        siting.steps = item.steps.as_ref().map(|steps| self.steps(steps)).transpose()?;
        if let Some(lock) = &item.behind {
            let start = reader.keys.start.as_ref().ok_or_else(|| {
                recipe.error(Some(lock), "`behind` needs a `locks` constraint, which has the start")
            })?;
            siting.behind = Some([
                self.select(start.get_ref().as_slice(), start.span())?,
                self.select(std::slice::from_ref(lock.get_ref()), lock.span())?,
            ]);
        }
        built.push(Routes::siting(reader.ways(&reader.marked_tiles()?)?, &items, siting).into());
        Ok(built)
    }

    fn steps(
        &self,
        StepsKeys { from, min, max }: &StepsKeys,
    ) -> Result<(Landmark, std::ops::RangeInclusive<usize>), InputError> {
        let landmark = match (self.site(&from.get_ref().text(), from.span()), from.get_ref()) {
            (Err(_), Place::Name(name)) if !name.contains(',') || name.len() == 1 => {
                Landmark::Tiles(self.select(std::slice::from_ref(name), from.span())?)
            }
            (site, _) => Landmark::Site(site?),
        };
        let range =
            Some(min.unwrap_or(0)..=max.unwrap_or(usize::MAX)).filter(|range| !range.is_empty());
        Ok((
            landmark,
            range.ok_or_else(|| self.recipe.error(Some(from), "`min` is more than `max`"))?,
        ))
    }

    /// Patterns can make a cell with one way out only if a sample has one.
    fn dead_ends(&self, keys: &ConstraintKeys) -> Result<DeadEnds, InputError> {
        let walkable = self.rules.walked_by(self.recipe, keys)?.unwrap_or_default();
        let is_dead_end = |sample: &Grid<Tile>, pos: Pos| {
            let round = Direction::ALL
                .into_iter()
                .filter_map(|side| sample.size().step(pos, side, Wrap::NONE));
            !sample.size().is_edge(pos)
                && walkable.contains(&sample[pos])
                && round.filter(|&next| walkable.contains(&sample[next])).count() == 1
        };
        let has_any = self
            .rules
            .samples()
            .iter()
            .any(|sample| sample.size().positions().any(|pos| is_dead_end(sample, pos)));
        Ok(if has_any || self.rules.samples().is_empty() {
            DeadEnds::Sites
        } else {
            DeadEnds::Rooms
        })
    }
}
