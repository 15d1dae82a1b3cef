//! Lays ways out, as cheapest walks over a rolling field of costs.

use std::{cmp::Reverse, collections::BinaryHeap};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_solver::Relation;

use crate::{Arrangement, Course, End, Ground, Layout, Noise, Placement, Way};

/// What a step costs: on the plain, at most more on a hill of the noise, and where a way had better not be.
const PLAIN: u32 = 10;
const HILL: f64 = 90.0;
const SHUNNED: u32 = 400;
/// A way keeps so many cells from what it goes round, for its own banks and the other's.
const CLEARANCE: usize = 3;
pub(crate) const SIDES: usize = 6;

/// One way, while it is being laid.
struct Survey<'a> {
    layout: &'a Layout,
    way: &'a Way,
    arrangement: &'a Arrangement,
    zones: Option<&'a Grid<u8>>,
    /// By site: what a step onto it costs, if the way may be there at all.
    costs: Vec<Option<u32>>,
    /// By site: how far it is from a solid zone.
    shores: Vec<usize>,
    /// The fewest cells between two turns, and between a prefab and the way to it.
    least_run: usize,
    doorstep: usize,
}

impl Layout {
    pub(crate) fn route(
        &self,
        number: usize,
        arrangement: &Arrangement,
        zones: Option<&Grid<u8>>,
        attempt: usize,
        ground: &dyn Ground,
        rng: &mut Pcg64Mcg,
    ) -> Option<Course> {
        let survey = Survey::new(self, number, arrangement, zones, attempt, ground, rng);
        let mut is_laid = vec![false; self.cells.size.area()];
        let mut course = Course::default();
        let mut ends = Vec::new();
        for &end in &survey.way.ends {
            ends.extend(survey.sites_of(end, rng)?);
        }
        is_laid[*ends.first()?] = true;
        for &end in &ends {
            for (site, side) in survey.cheapest(end, &is_laid)? {
                let next = self.step(site, side)?;
                (is_laid[site], is_laid[next]) = (true, true);
                course.steps.extend([
                    (site, Relation::from_index(side)),
                    (next, Relation::from_index(side ^ 1)),
                ]);
            }
        }
        let size = self.cells.size;
        let is_free = self.distances(self.prefab_sites(arrangement));
        let own = (0..size.area())
            .filter(|&site| is_laid[site])
            .flat_map(|site| self.widened(site, survey.way.width));
        let own = own.filter(|&site| is_free[site] > 0 && ground.may_show(site, &survey.way.tiles));
        course.sites = own
            .flat_map(|site| {
                self.symmetries.iter().map(move |twin| size.index(twin.pos(size.pos(site), size)))
            })
            .collect();
        course.sites.sort_unstable();
        course.sites.dedup();
        Some(course)
    }

    pub(crate) fn step(&self, site: usize, side: usize) -> Option<usize> {
        self.cells.step(self.cells.pos(site), 0, side).filter(|&next| next < self.cells.size.area())
    }

    /// What a way of this `width` covers, if `site` is in its middle.
    fn widened(&self, site: usize, width: usize) -> Vec<usize> {
        let size = self.cells.size;
        let span = -((width as isize - 1) / 2)..=width as isize / 2;
        let offsets = span.clone().flat_map(|dy| span.clone().map(move |dx| (dx, dy)));
        // At an edge it keeps its width by moving in.
        let inside = |at: usize, length: usize| {
            (at as isize).min(length as isize - 1 - span.end()).max(-span.start()) as usize
        };
        let pos = size.pos(site);
        let pos = if self.cells.wrap == Wrap::NONE {
            Pos::new(inside(pos.x, size.width), inside(pos.y, size.height))
        } else {
            pos
        };
        offsets
            .filter_map(|offset| size.offset(pos, offset, self.cells.wrap))
            .map(|pos| size.index(pos))
            .collect()
    }

    pub(crate) fn prefab_sites(&self, arrangement: &Arrangement) -> impl Iterator<Item = usize> {
        let places = arrangement.prefabs.iter().flat_map(|&placement| self.places(placement));
        places.map(|pos| self.cells.size.index(pos))
    }

    /// By site: how many columns or rows it is from the nearest of `sites`.
    pub(crate) fn distances(&self, sites: impl Iterator<Item = usize>) -> Vec<usize> {
        let size = self.cells.size;
        let mut distances = vec![usize::MAX; size.area()];
        let mut reached: Vec<usize> = sites.collect();
        reached.iter().for_each(|&site| distances[site] = 0);
        let mut place = 0;
        while let Some(&site) = reached.get(place) {
            place += 1;
            let round = (0..9).filter_map(|way| {
                size.offset(size.pos(site), (way % 3 - 1, way / 3 - 1), self.cells.wrap)
            });
            for next in round.map(|pos| size.index(pos)) {
                if distances[next] == usize::MAX {
                    distances[next] = distances[site] + 1;
                    reached.push(next);
                }
            }
        }
        distances
    }
}

impl<'a> Survey<'a> {
    fn new(
        layout: &'a Layout,
        number: usize,
        arrangement: &'a Arrangement,
        zones: Option<&'a Grid<u8>>,
        attempt: usize,
        ground: &dyn Ground,
        rng: &mut Pcg64Mcg,
    ) -> Self {
        let (way, size) = (&layout.ways[number], layout.cells.size);
        let sites = || 0..size.area();
        let is_solid = |&site: &usize| {
            zones.is_some_and(|zones| layout.solid_zones.contains(&zones.cells()[site]))
        };
        let shores = layout.distances(sites().filter(is_solid));
        let prefabs = layout.distances(layout.prefab_sites(arrangement));
        let others =
            arrangement.ways.iter().zip(&layout.ways).filter(|(_, other)| other.tiles != way.tiles);
        let others = layout.distances(others.flat_map(|(course, _)| &course.sites).copied());
        let barred = layout.distances(sites().filter(|&site| !ground.may_show(site, &way.tiles)));
        let edges = layout.distances(
            sites().filter(|&site| size.is_edge(size.pos(site)) && layout.cells.wrap == Wrap::NONE),
        );
        let clearance = way.width / 2 + CLEARANCE;
        let hills = Noise::new(rng.random(), 3 * way.run + 2 * way.width);
        let cost = |site: usize| {
            let Pos { x, y } = size.pos(site);
            let nearness = [&shores, &prefabs, &others, &barred, &edges]
                .map(|distances| clearance.saturating_sub(distances[site]));
            let height = hills.at([x as i64, y as i64]);
            let cost = PLAIN
                + (HILL * height * height) as u32
                + SHUNNED * nearness.iter().sum::<usize>() as u32;
            (prefabs[site] > 0 && barred[site] > 0).then_some(cost)
        };
        let costs = sites().map(cost).collect();
        // Whatever fails at first is more likely to fit if it is straighter, and stays further from doors.
        Self {
            layout,
            way,
            arrangement,
            zones,
            costs,
            shores,
            least_run: way.width + 1 + attempt.min(12) / 2,
            doorstep: attempt.min(12) / 2,
        }
    }

    /// There are none if the level has no such place.
    fn sites_of(&self, end: End, rng: &mut Pcg64Mcg) -> Option<Vec<usize>> {
        let (layout, size) = (self.layout, self.layout.cells.size);
        let is_clear = |&site: &usize| self.costs[site].is_some();
        let mut any_of_best = |sites: &mut dyn Iterator<Item = usize>,
                               merit: &dyn Fn(usize) -> usize| {
            let sites: Vec<usize> = sites.filter(is_clear).collect();
            let best = sites.iter().map(|&site| merit(site)).max()?;
            let best: Vec<usize> =
                sites.into_iter().filter(|&site| 4 * merit(site) >= 3 * best).collect();
            Some(vec![best[rng.random_range(0..best.len() as u64) as usize]])
        };
        let clearance = self.way.width / 2 + CLEARANCE;
        match end {
            End::Site(site) => Some(vec![site]),
            End::Side(side) => {
                let mut rim = (0..size.area())
                    .filter(|&site| size.step(size.pos(site), side, Wrap::NONE).is_none());
                any_of_best(&mut rim, &|site| {
                    let Pos { x, y } = size.pos(site);
                    let (along, length) =
                        if side.offset().0 == 0 { (x, size.width) } else { (y, size.height) };
                    along.min(length - 1 - along).min(length / 4).min(self.shores[site])
                })
            }
            End::Zone(zone) => {
                let zones = self.zones?.cells();
                let (inside, outside): (Vec<usize>, Vec<usize>) =
                    (0..size.area()).partition(|&site| zones[site] == zone);
                let edge = (0..size.area()).filter(|&site| size.is_edge(size.pos(site)));
                if layout.solid_zones.contains(&zone) {
                    let (distances, edges) =
                        (layout.distances(inside.into_iter()), layout.distances(edge));
                    return any_of_best(
                        &mut outside.into_iter().filter(|&site| distances[site] == clearance),
                        &|site| edges[site],
                    );
                }
                let depths = layout.distances(
                    outside.into_iter().chain(edge).chain(layout.prefab_sites(self.arrangement)),
                );
                any_of_best(&mut inside.into_iter(), &|site| depths[site])
            }
            End::Prefab(prefab) => {
                let copies = self
                    .arrangement
                    .prefabs
                    .iter()
                    .step_by(layout.symmetries.len())
                    .filter(|copy| copy.prefab == prefab);
                let door = |&copy: &Placement| {
                    let stamp = layout.stamp(copy);
                    // A door is in the front of a house.
                    let front = (
                        Pos::new(stamp.cells.size().width / 2, stamp.cells.size().height - 1),
                        Direction::South,
                    );
                    let openings = stamp
                        .openings
                        .iter()
                        .filter(|opening| opening.1 == Direction::South)
                        .chain(&stamp.openings)
                        .chain([&front]);
                    let outward = (self.way.width / 2 + 1 + self.doorstep) as isize;
                    let before = |&(pos, side): &(Pos, Direction)| {
                        size.offset(
                            copy.place(pos),
                            (side.offset().0 * outward, side.offset().1 * outward),
                            Wrap::NONE,
                        )
                    };
                    openings.filter_map(before).map(|pos| size.index(pos)).find(is_clear)
                };
                copies.map(door).collect()
            }
        }
    }

    /// Each step from `start` to a site that `is_laid`, as its site and its side. By Dijkstra's search over sites and headings.
    fn cheapest(&self, start: usize, is_laid: &[bool]) -> Option<Vec<(usize, usize)>> {
        let turn = PLAIN * self.way.run as u32;
        // By site and heading: the one before it. That is a straight line away.
        let mut came_from: Vec<Option<usize>> = vec![None; is_laid.len() * SIDES];
        let mut pending = BinaryHeap::from([Reverse((0u64, start * SIDES, start * SIDES))]);
        while let Some(Reverse((spent, node, from))) = pending.pop() {
            if came_from[node].is_some() {
                continue;
            }
            came_from[node] = Some(from);
            let (site, heading) = (node / SIDES, Some(node % SIDES).filter(|_| node != from));
            if is_laid[site] {
                return Some(self.steps_to(node, &came_from));
            }
            for side in (0..SIDES).filter(|&side| Some(side ^ 1) != heading) {
                let (length, mut cost) =
                    if Some(side) == heading { (1, 0) } else { (self.least_run, turn) };
                let end = (0..length).try_fold(site, |site, _| {
                    let next = if is_laid[site] { site } else { self.layout.step(site, side)? };
                    cost += if is_laid[next] { 0 } else { self.costs[next]? };
                    Some(next)
                });
                pending.extend(
                    end.map(|end| Reverse((spent + u64::from(cost), end * SIDES + side, node))),
                );
            }
        }
        None
    }

    fn steps_to(&self, mut node: usize, came_from: &[Option<usize>]) -> Vec<(usize, usize)> {
        let mut steps = Vec::new();
        while let Some(from) = came_from[node].filter(|&from| from != node) {
            let side = node % SIDES;
            let line =
                std::iter::successors(Some(from / SIDES), |&site| self.layout.step(site, side));
            steps.extend(line.take_while(|&site| site != node / SIDES).map(|site| (site, side)));
            node = from;
        }
        steps
    }
}
