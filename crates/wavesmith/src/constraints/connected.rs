//! What the keys of `connected` mean, and those of any constraint that say what can be walked.

use wavesmith_formats::InputError;
use wavesmith_grid::Direction;
use wavesmith_level::Shape;
use wavesmith_rules::Lattice;
use wavesmith_solver::{
    Relation, Tile,
    constraint::{Connected, Selection, Ways},
};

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

    /// What its `tiles` let be walked on, or else the level's walkable ones, and `also` these.
    pub(super) fn ways(&self, also: &[Tile]) -> Result<Ways, InputError> {
        let Self { stage, keys } = self;
        let select = |tiles: Vec<Tile>| {
            Selection::new(&stage.tiles, tiles.into_iter().chain(also.iter().copied()))
        };
        if keys.open.is_some() || keys.sockets.is_some() {
            let sides: Vec<Relation> = match stage.rules.geometry.shape() {
                Shape::Cube => Lattice::Cube.relations().into(),
                _ if stage.tiles.as_grid().is_some() => Direction::ALL.map(Into::into).into(),
                _ => {
                    return Err(self.error(
                        "`open` needs a square grid or cubes, and `sockets` a square grid",
                    ));
                }
            };
            let Sided { walkable, open } = stage.rules.sided(stage.recipe, keys)?;
            let sides = sides.into_iter().zip(open);
            return Ok(sides.fold(Ways::new(&select(walkable)), |ways, (side, tiles)| {
                ways.open(side, &select(tiles))
            }));
        }
        let walkable = match &keys.tiles {
            Some(_) if also.is_empty() => {
                return Ok(Ways::new(&self.select(&keys.tiles, "tiles")?));
            }
            Some(names) => stage.numbers(names.get_ref().as_slice(), names.span())?,
            None => stage.rules.walkable(stage.recipe)?.ok_or_else(|| {
                self.error("this constraint needs `tiles`, or `walkable` under [level]")
            })?,
        };
        Ok(Ways::new(&select(walkable)))
    }
}
