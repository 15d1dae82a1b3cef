//! What the keys of `locks`, `path` and `regions` mean.

use toml::Spanned;
use wavesmith_constraints::{Connected, Landmark, Routes, Selection};
use wavesmith_formats::InputError;
use wavesmith_solver::Tile;

use super::kinds::{Built, Reader};
use crate::recipe::{
    constraint_keys::Place,
    keys::{Names, value},
};

impl Reader<'_> {
    pub(super) fn locks(&self) -> Result<Built, InputError> {
        let Self { stage, keys } = self;
        let ends =
            [self.need(keys.start.as_ref(), "start")?, self.need(keys.goal.as_ref(), "goal")?];
        let locks = self.need(keys.locks.as_ref(), "locks")?;
        let marks: Vec<&Spanned<Names>> =
            ends.into_iter().chain(locks.iter().flat_map(|lock| [&lock.key, &lock.lock])).collect();
        let mut named: Vec<Tile> = Vec::new();
        for mark in &marks {
            let tiles = stage.numbers(mark.get_ref().as_slice(), mark.span())?;
            if tiles.iter().any(|tile| named.contains(tile)) {
                return Err(stage.recipe.error(Some(*mark), "the start, the goal, each key and each lock need a tile or an item of their own"));
            }
            named.extend(tiles);
        }
        let select = |mark: &&Spanned<Names>| stage.select(mark.get_ref().as_slice(), mark.span());
        let marks: Vec<Selection> = marks.iter().map(select).collect::<Result<_, _>>()?;
        Ok(Routes::locks(
            self.ways(&self.tiles_among(named))?,
            &marks[0],
            &marks[1],
            marks[2..].as_chunks().0,
        ))
    }

    pub(super) fn path(&self) -> Result<Built, InputError> {
        let Self { stage, keys } = self;
        let between = self.need(keys.between.as_ref(), "between")?;
        let [from, to] = &between.get_ref()[..] else {
            return Err(stage
                .recipe
                .error(Some(between), "a path is between two places, tiles or items"));
        };
        let mut named = Vec::new();
        let mut end = |place: &Place| match (stage.site(&place.text(), between.span()), place) {
            (Err(_), Place::Name(name)) if !name.contains(',') || name.len() == 1 => {
                named.extend(stage.numbers(std::slice::from_ref(name), between.span())?);
                stage.select(std::slice::from_ref(name), between.span()).map(Landmark::Tiles)
            }
            (site, _) => site.map(Landmark::Site),
        };
        let ends = [end(from)?, end(to)?];
        let steps = self.range(&keys.length)?.unwrap_or(0..=usize::MAX);
        let ways = self.ways(&self.tiles_among(named))?;
        // That they are joined at all can be propagated.
        let joined = match ends {
            [Landmark::Site(from), Landmark::Site(to)] => Some(
                Connected::along(ways.clone())
                    .between([from, to], None)
                    .map_err(|error| self.error(error))?,
            ),
            _ => None,
        };
        let path = Routes::path(ways, ends, steps).map_err(|error| self.error(error))?;
        Ok(joined.into_iter().map(Into::into).chain([path.into()]).collect())
    }

    pub(super) fn regions(&self) -> Result<Built, InputError> {
        let count = self.range(&self.keys.count)?;
        let least = value(&self.keys.size).map(|size| size.min);
        if count.is_none() && least.is_none() {
            return Err(self.error("this constraint needs `count` or `size`"));
        }
        let ways = self.ways(&[])?;
        let count = count.unwrap_or(0..=usize::MAX);
        let joined = (*count.end() == 1).then(|| Connected::along(ways.clone()).into());
        Ok(joined
            .into_iter()
            .chain([Routes::regions(ways, count, least.unwrap_or(1)).into()])
            .collect())
    }

    /// The tiles that are the start, the goal, a key or a lock, and so can be walked on.
    pub(super) fn marked_tiles(&self) -> Result<Vec<Tile>, InputError> {
        let Self { stage, keys } = self;
        let locks = keys.locks.iter().flatten().flat_map(|lock| [&lock.key, &lock.lock]);
        let marks = keys
            .start
            .iter()
            .chain(&keys.goal)
            .chain(locks)
            .map(|mark| stage.numbers(mark.get_ref().as_slice(), mark.span()));
        Ok(self.tiles_among(marks.collect::<Result<Vec<_>, _>>()?.concat()))
    }

    fn tiles_among(&self, mut named: Vec<Tile>) -> Vec<Tile> {
        named.retain(|&tile| tile < self.stage.rules.first_item());
        named
    }
}
