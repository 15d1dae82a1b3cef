//! A level as it is to someone on foot.

use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos};
use wavesmith_level::Geometry;
use wavesmith_metrics::{Experience, Floorplan, Piece, Player};
use wavesmith_solver::{Relation, Tile};

use crate::{Recipe, Rules, rules::Sided};

#[derive(Clone, Debug)]
pub(super) struct Walker {
    pub(super) plan: Floorplan,
    /// By tile: whether it can be walked on, and a bit for each side that is closed.
    tiles: Vec<(bool, u8)>,
    /// The level that is laid, if one is.
    level: Vec<Tile>,
    /// Its pieces are the tiles, and then each again as the spawn.
    player: Player,
}

impl Walker {
    /// `None` if nothing says what can be walked on.
    pub(super) fn new(
        recipe: &Recipe,
        rules: &Rules,
        geometry: &Geometry,
    ) -> Result<Option<Self>, InputError> {
        let by_sides = recipe
            .keys
            .constraint
            .iter()
            .find(|keys| keys.open.is_some() || keys.sockets.is_some());
        let sided = match by_sides.filter(|_| !recipe.keys.level.walkable.is_given()) {
            Some(keys) => rules.sided(recipe, keys, &[])?,
            None if by_sides.is_some() => None,
            None => rules.walkable(recipe)?.and_then(|tiles| rules.along_own_sockets(&tiles)),
        };
        let (walkable, open) = match (sided, rules.walkable(recipe)?) {
            (Some(Sided { walkable, open, .. }), _) => (walkable, Some(open)),
            (_, Some(walkable)) => (walkable, None),
            (None, None) => return Ok(None),
        };
        let closed = |tile: Tile| {
            let sides = rules.sides().into_iter().zip(open.iter().flatten());
            sides.filter(|(_, open)| !open.contains(&tile)).map(|(side, _)| 1 << number(side)).sum()
        };
        let tiles: Vec<(bool, u8)> =
            (0..rules.first_item()).map(|tile| (walkable.contains(&tile), closed(tile))).collect();
        let piece = |(tile, &(is_walkable, _)): (usize, &(bool, u8))| {
            if is_walkable {
                Piece::walkable(tile as u16, 0, [0; 4])
            } else {
                Piece::impassable(tile as u16)
            }
        };
        let pieces = tiles.iter().enumerate().map(piece);
        let topology =
            geometry.topology().map_err(|error| recipe.error(&recipe.keys.level.size, error))?;
        Ok(Some(Self {
            plan: Floorplan::new(topology.cells(), |site| {
                topology.neighbours(site).map(|(next, side)| (next, number(side)))
            }),
            player: Player::new(pieces.clone().chain(pieces.map(Piece::spawn))),
            tiles,
            level: Vec::new(),
        }))
    }

    pub(super) fn lay(&mut self, level: &Grid<Tile>) {
        let at = |site: usize| self.tiles[level.cells()[site] as usize];
        let is_open = |site: usize, side: usize| at(site).1.unbounded_shr(side as u32) & 1 == 0;
        if self.level.is_empty() {
            self.plan.lay(|site| at(site).0, is_open);
        } else {
            let pairs = self.level.iter().zip(level.cells()).enumerate();
            let changed: Vec<usize> =
                pairs.filter(|(_, (old, new))| old != new).map(|(site, _)| site).collect();
            self.plan.relay(&changed, |site| at(site).0, is_open);
        }
        level.cells().clone_into(&mut self.level);
    }

    /// The synthetic player starts in the largest region of the `level` that is laid, as near the middle as it can.
    pub(super) fn play(&mut self, level: &Grid<Tile>) -> Option<Experience> {
        let size = level.size();
        let largest = self.plan.regions().into_iter().max_by_key(Vec::len)?;
        let off_centre =
            |pos: &Pos| pos.x.abs_diff(size.width / 2) + pos.y.abs_diff(size.height / 2);
        let spawn = largest.into_iter().map(|site| size.pos(site)).min_by_key(off_centre)?;
        let mut pieces = level.clone();
        pieces[spawn] += self.tiles.len() as Tile;
        self.player.play(&pieces).ok()
    }
}

/// As a floorplan numbers sides. Labels past a hexagon's are all alike to it.
fn number(side: Relation) -> usize {
    let sides = (0..3).flat_map(|label| [Relation::new(label), Relation::new(label).reversed()]);
    sides.take_while(|&other| other != side).count()
}
