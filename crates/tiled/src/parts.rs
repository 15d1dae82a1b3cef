//! What the tilesets say of how a map's tiles belong together.

use std::collections::BTreeSet;

use wavesmith_grid::Direction;
use wavesmith_rules::{InSheet, Stacks};

use crate::{TiledTiles, gid::Gid, wang};

impl TiledTiles {
    /// What each tile has on each layer, in Tiled's numbers, and how those lie in their sheets and terrains.
    pub fn stacks(&self) -> Stacks {
        let used: BTreeSet<Gid> =
            self.stacks.iter().flatten().copied().filter(|gid| !gid.is_empty()).collect();
        let is_oversized = |gid: &&Gid| {
            let sprite = self.sprites.as_ref().ok().and_then(|sprites| sprites.get(gid));
            sprite.is_some_and(|sprite| {
                sprite.picture.size() != self.layout.cell || sprite.offset != [0; 2]
            })
        };
        let fitting = self.tilesets.0.iter().flat_map(|set| wang::pairs(set, &used));
        Stacks {
            tiles: self
                .stacks
                .iter()
                .map(|stack| stack.iter().map(|gid| gid.0).collect())
                .collect(),
            is_drawn: self.drawn_layers(),
            sheets: Some(
                used.iter().filter_map(|&gid| Some((gid.0, self.in_sheet(gid)?))).collect(),
            ),
            fitting: fitting.map(|(first, side, second)| (first.0, side, second.0)).collect(),
            oversized: used.iter().filter(is_oversized).map(|gid| gid.0).collect(),
        }
    }

    pub(crate) fn in_sheet(&self, gid: Gid) -> Option<InSheet> {
        let (place, id) = self.tilesets.locate(gid)?;
        let columns = self.tilesets.0[place].columns()?;
        let steps = [(Direction::East, id % columns), (Direction::South, id / columns)];
        let turned = steps.into_iter().fold([0; 2], |[x, y], (side, steps)| {
            let (dx, dy) = gid.placement(false).0.direction(side).offset();
            [x + dx as i64 * i64::from(steps), y + dy as i64 * i64::from(steps)]
        });
        Some(InSheet { sheet: gid.renumbered(place as u32).0, place: turned })
    }
}
