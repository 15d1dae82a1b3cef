//! Picks places for prefabs.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Tile;

use crate::{Crowded, Layout, Placement};

/// The cells that are left round a prefab where there is room, so that the rules can lead up to it.
const MARGINS: [usize; 4] = [4, 3, 1, 0];
/// So many places are tried for a copy with each margin.
const TRIES: usize = 2000;
/// Of so many that fit, a copy takes the furthest from the earlier ones.
const RIVALS: usize = 4;

/// What the rest of a level's plan leaves free. `()` leaves all of it.
pub trait Ground {
    /// Whether `site` may show `tile` with that `item` on it, as a part of a prefab.
    fn takes(&self, _site: usize, _tile: Tile, _item: Option<Tile>) -> bool {
        true
    }

    /// Whether `site` may show one of `tiles`.
    fn may_show(&self, _site: usize, _tiles: &[Tile]) -> bool {
        true
    }

    /// The sites that must have this `item`.
    fn pinned(&self, _item: Tile) -> Vec<usize> {
        Vec::new()
    }
}

impl Ground for () {}

impl Layout {
    /// Adds to `placed` the copies that it lacks.
    pub(crate) fn place_prefabs(
        &self,
        placed: &mut Vec<Placement>,
        zones: Option<&Grid<u8>>,
        attempt: usize,
        ground: &dyn Ground,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Crowded> {
        let (size, order) = (self.cells.size, self.symmetries.len());
        for (number, prefab) in self.prefabs.iter().enumerate() {
            let is_own = |placement: &&Placement| placement.prefab == number;
            let mut pins: Vec<Pos> =
                ground.pinned(prefab.label).into_iter().map(|site| size.pos(site)).collect();
            let (least, most) = (*prefab.count.start(), *prefab.count.end().min(&size.area()));
            let wanted = rng.random_range(least as u64..=most.max(least) as u64) as usize;
            loop {
                pins.retain(|&pin| {
                    placed
                        .iter()
                        .filter(is_own)
                        .all(|&own| own.place(self.stamp(own).anchor) != pin)
                });
                let copies = placed.iter().filter(is_own).count() / order;
                if copies >= wanted && pins.is_empty() {
                    break;
                }
                let mut margins = MARGINS
                    .into_iter()
                    .map(|margin| if margin > 1 { margin + attempt / 6 } else { margin });
                let found = margins.find_map(|margin| {
                    let tries = (0..TRIES).filter_map(|_| {
                        self.twins(self.draw(number, pins.first().copied(), rng)?)
                    });
                    let rivals = tries.filter(|twins| {
                        self.is_in_its_zone(twins[0], zones)
                            && self.has_room(twins, placed, margin, ground)
                    });
                    let apart = |twins: &Vec<Placement>| {
                        placed.iter().filter(is_own).map(|&own| self.gap(own, twins[0])).min()
                    };
                    rivals.take(RIVALS).max_by_key(apart)
                });
                match found {
                    Some(twins) => placed.extend(twins),
                    None if copies >= least && pins.is_empty() => break,
                    None => return Err(Crowded::Prefab(number)),
                }
            }
        }
        Ok(())
    }

    /// A copy of a `prefab` anywhere in the level, or with its anchor at a `pin`.
    fn draw(&self, prefab: usize, pin: Option<Pos>, rng: &mut Pcg64Mcg) -> Option<Placement> {
        let mut below = |end: usize| rng.random_range(0..end as u64) as usize;
        let (stamps, order) = (&self.prefabs[prefab].stamps, self.symmetries.len());
        let stamp = order * below(stamps.len() / order);
        let (own, anchor, level) =
            (stamps[stamp].cells.size(), stamps[stamp].anchor, self.cells.size);
        let room = Size::new(
            level.width.checked_sub(own.width)? + 1,
            level.height.checked_sub(own.height)? + 1,
        );
        let corner = match pin {
            Some(pin) => Pos::new(pin.x.checked_sub(anchor.x)?, pin.y.checked_sub(anchor.y)?),
            None => Pos::new(below(room.width), below(room.height)),
        };
        let keeps_offsets = self
            .cells
            .stagger
            .is_none_or(|stagger| stagger.by_rows([corner.x, corner.y])[1] % 2 == 0);
        (room.contains(corner) && keeps_offsets).then_some(Placement { prefab, stamp, corner })
    }

    /// `first`, and its image under each other symmetry.
    pub(crate) fn twins(&self, first: Placement) -> Option<Vec<Placement>> {
        let (corner, size) = self.bounds(first);
        let ends = [
            corner,
            first.place(Pos::new(size.width.checked_sub(1)?, size.height.checked_sub(1)?)),
        ];
        let twin = |(later, transform): (usize, &wavesmith_grid::Transform)| {
            let [one, other] = ends.map(|end| transform.pos(end, self.cells.size));
            Placement {
                stamp: first.stamp + later,
                corner: Pos::new(one.x.min(other.x), one.y.min(other.y)),
                ..first
            }
        };
        Some(self.symmetries.iter().enumerate().map(twin).collect())
    }

    pub(crate) fn is_in_its_zone(&self, placement: Placement, zones: Option<&Grid<u8>>) -> bool {
        let (Some(zones), Some(sketch)) = (zones, &self.sketch) else { return true };
        let mut places = self.places(placement);
        let is_in = |pos: Pos, zone: u8| {
            zones[pos] == zone
                && sketch.rough_zone(pos, zones.size()).is_none_or(|rough| rough == zone)
        };
        match self.prefabs[placement.prefab].zone {
            Some(zone) => places.all(|pos| is_in(pos, zone)),
            None => places.all(|pos| !self.solid_zones.contains(&zones[pos])),
        }
    }

    pub(crate) fn has_room(
        &self,
        twins: &[Placement],
        placed: &[Placement],
        margin: usize,
        ground: &dyn Ground,
    ) -> bool {
        let level = self.cells.size;
        twins.iter().enumerate().all(|(later, &twin)| {
            let ((corner, size), stamp) = (self.bounds(twin), self.stamp(twin));
            let from_edge = [
                corner.x,
                corner.y,
                level.width - corner.x - size.width,
                level.height - corner.y - size.height,
            ];
            let label = self.prefabs[twin.prefab].label;
            from_edge.into_iter().all(|cells| cells >= margin)
                && placed.iter().chain(&twins[..later]).all(|&other| self.gap(twin, other) > margin)
                && stamp.tiles().all(|(pos, tile)| {
                    ground.takes(level.index(twin.place(pos)), tile, stamp.item(pos, label))
                })
        })
    }

    /// How many columns or rows one is from the other. It is 0 if they overlap.
    fn gap(&self, one: Placement, other: Placement) -> usize {
        let past = |(corner, _): (Pos, Size), (start, size): (Pos, Size)| {
            (corner.x + 1)
                .saturating_sub(start.x + size.width)
                .max((corner.y + 1).saturating_sub(start.y + size.height))
        };
        past(self.bounds(one), self.bounds(other)).max(past(self.bounds(other), self.bounds(one)))
    }
}
