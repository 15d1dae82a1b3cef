//! What the keys of `connected` mean.

use wavesmith_formats::InputError;
use wavesmith_grid::{Direction, Transform};
use wavesmith_solver::{
    Tile,
    constraint::{Connected, Selection},
};

use super::kinds::Reader;

/// The tiles that can be walked on, and by side, those that are open there.
struct Ways {
    walkable: Vec<Tile>,
    open: [Vec<Tile>; 4],
}

impl Reader<'_> {
    pub(super) fn connected(&self) -> Result<Connected, InputError> {
        let Self { stage, keys } = self;
        let connected = if keys.open.is_none() && keys.sockets.is_none() {
            Connected::new(&self.select(&keys.tiles, "tiles")?)
        } else if stage.tiles.as_grid().is_none() {
            return Err(self.error("`open` needs a square grid, and so does `sockets`"));
        } else {
            let Ways { walkable, open } = self.ways()?;
            let select = |tiles: Vec<Tile>| Selection::new(&stage.tiles, tiles);
            let sides = Direction::ALL.into_iter().zip(open);
            sides.fold(Connected::new(&select(walkable)), |connected, (side, tiles)| {
                connected.open(side, &select(tiles))
            })
        };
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

    fn ways(&self) -> Result<Ways, InputError> {
        let Self { stage, keys } = self;
        let named = keys
            .tiles
            .as_ref()
            .map(|names| stage.numbers(names.get_ref().as_slice(), names.span()));
        let mut walkable = named.transpose()?.unwrap_or_default();
        let mut open: [Vec<Tile>; 4] =
            [(); 4].map(|()| if keys.sockets.is_some() { Vec::new() } else { walkable.clone() });
        for label in keys.sockets.iter().flat_map(|labels| labels.get_ref().as_slice()) {
            for (tile, side) in stage
                .rules
                .sides_with(label)
                .map_err(|cause| stage.recipe.error(keys.sockets.as_ref(), cause))?
            {
                open[side as usize].push(tile);
                walkable.extend(keys.tiles.is_none().then_some(tile));
            }
        }
        let palette = stage.rules.palette();
        for (name, sides) in keys.open.iter().flatten() {
            for tile in stage.numbers(std::slice::from_ref(name.get_ref()), name.span())? {
                // Sides are given for orientation 0, unless an orientation is named.
                let turn = if palette.name(tile) == name.get_ref() {
                    Transform::IDENTITY
                } else {
                    palette.placement(tile)
                };
                open.iter_mut().for_each(|tiles| tiles.retain(|&other| other != tile));
                sides
                    .iter()
                    .for_each(|&side| open[turn.direction(side.into()) as usize].push(tile));
                walkable.push(tile);
            }
        }
        Ok(Ways { walkable, open })
    }
}
