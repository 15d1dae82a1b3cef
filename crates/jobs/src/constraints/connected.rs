//! What the keys of `connected` mean, and those of any constraint that say what can be walked.

use wavesmith_constraints::{Connected, Routes, Selection, Ways};
use wavesmith_formats::InputError;
use wavesmith_solver::Tile;

use super::kinds::Reader;
use crate::rules::Sided;

impl Reader<'_> {
    pub(super) fn connected(&self) -> Result<Connected, InputError> {
        let Self { stage, keys } = self;
        let connected = Connected::along(self.ways(&[])?);
        if keys.between.is_none() && keys.reach.is_none() {
            return Ok(connected);
        }
        let ends = keys
            .between
            .iter()
            .flat_map(|ends| ends.get_ref().iter().map(|end| stage.site(&end.text(), ends.span())));
        let reach = keys.reach.as_ref().map(|_| self.select(&keys.reach, "reach")).transpose()?;
        connected
            .between(ends.collect::<Result<Vec<usize>, _>>()?, reach.as_ref())
            .map_err(|error| self.error(error))
    }

    pub(super) fn no_loops(&self) -> Result<Routes, InputError> {
        let Self { stage, keys } = self;
        let ways = self.ways(&[])?;
        Ok(match stage.rules.sided(stage.recipe, keys, &[])?.and_then(|sided| sided.floor) {
            Some(floor) => Routes::no_loops_but_on(ways, &Selection::new(&stage.tiles, floor)),
            None => Routes::no_loops(ways),
        })
    }

    /// What its `tiles` let be walked on, or else the level's walkable ones, and `also` these.
    pub(super) fn ways(&self, also: &[Tile]) -> Result<Ways, InputError> {
        let Self { stage, keys } = self;
        let select = |tiles: Vec<Tile>| Selection::new(&stage.tiles, tiles);
        if let Some(Sided { walkable, open, .. }) = stage.rules.sided(stage.recipe, keys, also)? {
            let sides = stage.rules.sides().into_iter().zip(open);
            return Ok(sides.fold(Ways::new(&select(walkable)), |ways, (side, tiles)| {
                ways.open(side, &select(tiles))
            }));
        }
        if keys.tiles.is_some() && also.is_empty() {
            return Ok(Ways::new(&self.select(&keys.tiles, "tiles")?));
        }
        let walkable = stage.rules.walked_by(stage.recipe, keys)?.ok_or_else(|| {
            self.error("this constraint needs `tiles`, or `walkable` under [level]")
        })?;
        Ok(Ways::new(&select([&walkable, also].concat())))
    }
}
