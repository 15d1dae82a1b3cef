//! Finds a layout's prefabs and ways in a level that exists, so that they can stay where they are.

use std::collections::VecDeque;

use wavesmith_grid::{Grid, Pos, Wrap};
use wavesmith_solver::{Relation, Tile};

use crate::{Arrangement, Course, End, Ground, Layout, Placement, Way, survey::SIDES};

/// A way has reached a prefab or a shore if it comes so near, besides its own width.
const NEAR: usize = 7;

impl Layout {
    /// Of the `found` copies of its prefabs, those that may stay, each followed by its twins. The first have the best right.
    pub fn keep_prefabs(
        &self,
        found: &[Placement],
        borders: u64,
        ground: &dyn Ground,
    ) -> Vec<Placement> {
        let (zones, order) = (self.zones(borders), self.symmetries.len());
        let mut kept: Vec<Placement> = Vec::new();
        for &copy in found {
            let prefab = &self.prefabs[copy.prefab];
            let is_same = |&first: &usize| prefab.stamps[first].cells == self.stamp(copy).cells;
            let stamp = (0..prefab.stamps.len()).step_by(order).find(is_same);
            let Some(twins) = stamp.and_then(|stamp| self.twins(Placement { stamp, ..copy }))
            else {
                continue;
            };
            let pins = ground.pinned(prefab.label);
            let is_pinned = |copy: &Placement| {
                pins.contains(&self.cells.size.index(copy.place(self.stamp(*copy).anchor)))
            };
            let others = kept
                .iter()
                .step_by(order)
                .filter(|other| other.prefab == copy.prefab && !is_pinned(other));
            let is_wanted =
                twins.iter().any(is_pinned) || others.count() + pins.len() < *prefab.count.end();
            if is_wanted
                && self.is_in_its_zone(twins[0], zones.as_ref())
                && self.has_room(&twins, &kept, 0, ground)
            {
                kept.extend(twins);
            }
        }
        kept
    }

    /// These `prefabs` and `borders`, with each way where `tiles` show it. One that they do not show has no sites.
    pub fn trace_ways(
        &self,
        prefabs: Vec<Placement>,
        borders: u64,
        tiles: &Grid<Option<Tile>>,
    ) -> Arrangement {
        let mut found = Arrangement { borders, prefabs, ways: Vec::new() };
        let zones = self.zones(borders);
        let trace = |way: &Way| self.trace(way, &found, zones.as_ref(), tiles).unwrap_or_default();
        found.ways = self.ways.iter().map(trace).collect();
        found
    }

    /// The shortest walks on the way's own tiles from its first end to each other.
    fn trace(
        &self,
        way: &Way,
        found: &Arrangement,
        zones: Option<&Grid<u8>>,
        tiles: &Grid<Option<Tile>>,
    ) -> Option<Course> {
        let is_open = |site: usize, side: usize| {
            let open = way.open.iter().find(|open| open.0 == Relation::from_index(side));
            tiles.cells()[site].is_some_and(|tile| {
                way.tiles.contains(&tile) && open.is_none_or(|open| open.1.contains(&tile))
            })
        };
        let mut ends: Vec<Vec<usize>> =
            way.ends.iter().flat_map(|&end| self.reaching(end, way, found, zones)).collect();
        let is_laid =
            |&site: &usize| tiles.cells()[site].is_some_and(|tile| way.tiles.contains(&tile));
        ends.iter_mut().for_each(|sites| sites.retain(is_laid));
        // By site: the one before it, and the side by which that leads to it.
        let mut came_from: Vec<Option<(usize, usize)>> = vec![None; tiles.cells().len()];
        let mut floods = vec![usize::MAX; came_from.len()];
        for &first in ends.first()? {
            if floods[first] != usize::MAX {
                continue;
            }
            floods[first] = first;
            let mut pending = VecDeque::from([first]);
            while let Some(site) = pending.pop_front() {
                for side in (0..SIDES).filter(|&side| is_open(site, side)) {
                    if let Some(next) = self
                        .step(site, side)
                        .filter(|&next| floods[next] == usize::MAX && is_open(next, side ^ 1))
                    {
                        (floods[next], came_from[next]) = (first, Some((site, side)));
                        pending.push_back(next);
                    }
                }
            }
            let reached =
                ends.iter().map(|sites| sites.iter().copied().find(|&site| floods[site] == first));
            if let Some(reached) = reached.collect::<Option<Vec<usize>>>() {
                return Some(self.course_back(&reached, &came_from, found));
            }
        }
        None
    }

    fn course_back(
        &self,
        ends: &[usize],
        came_from: &[Option<(usize, usize)>],
        found: &Arrangement,
    ) -> Course {
        let mut course = Course { sites: ends.to_vec(), steps: Vec::new() };
        for mut site in ends.iter().copied() {
            while let Some((before, side)) = came_from[site] {
                course.steps.extend([
                    (before, Relation::from_index(side)),
                    (site, Relation::from_index(side ^ 1)),
                ]);
                course.sites.push(before);
                site = before;
            }
        }
        let prefabs = self.distances(self.prefab_sites(found));
        course.sites.retain(|&site| prefabs[site] > 0);
        course.sites.sort_unstable();
        course.sites.dedup();
        course
    }

    /// For each place that `end` stands for: the sites at which `way` has reached it, the best first.
    fn reaching(
        &self,
        end: End,
        way: &Way,
        found: &Arrangement,
        zones: Option<&Grid<u8>>,
    ) -> Vec<Vec<usize>> {
        let size = self.cells.size;
        let sites = || 0..size.area();
        let near = |distances: Vec<usize>| {
            let mut near: Vec<usize> =
                sites().filter(|&site| distances[site] <= NEAR + way.width).collect();
            near.sort_by_key(|&site| distances[site]);
            near
        };
        match end {
            End::Site(site) => vec![vec![site]],
            End::Side(side) => vec![
                sites()
                    .filter(|&site| size.step(size.pos(site), side, Wrap::NONE).is_none())
                    .collect(),
            ],
            End::Zone(zone) => {
                let (mut inside, outside): (Vec<usize>, Vec<usize>) = sites()
                    .partition(|&site| zones.is_some_and(|zones| zones.cells()[site] == zone));
                if self.solid_zones.contains(&zone) {
                    return vec![near(self.distances(inside.into_iter()))];
                }
                let depths = self.distances(outside.into_iter());
                inside.sort_by_key(|&site| std::cmp::Reverse(depths[site]));
                vec![inside]
            }
            End::Prefab(prefab) => {
                let copies = found
                    .prefabs
                    .iter()
                    .step_by(self.symmetries.len())
                    .filter(|copy| copy.prefab == prefab);
                let round = |&copy: &Placement| {
                    let distances = self.distances(self.places(copy).map(|pos| size.index(pos)));
                    near(
                        distances
                            .into_iter()
                            .map(|steps| if steps == 0 { usize::MAX } else { steps })
                            .collect(),
                    )
                };
                let ends: Vec<Vec<usize>> = copies.map(round).collect();
                // The way cannot lead to a copy that has yet to be placed.
                if ends.len() < *self.prefabs[prefab].count.start() {
                    vec![Vec::new()]
                } else {
                    ends
                }
            }
        }
    }

    /// The cells of the level that a `placement` covers.
    pub fn places(&self, placement: Placement) -> impl Iterator<Item = Pos> {
        self.stamp(placement).tiles().map(move |(pos, _)| placement.place(pos))
    }
}
