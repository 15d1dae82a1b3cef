//! What can be walked in a level of any shape, as a graph.

use std::ops::Range;

use wavesmith_grid::{Direction, Size, Wrap};

const UNREACHED: u32 = u32::MAX;
/// Sides are numbered in opposite pairs. These are the first of the three axes.
const AXES: [usize; 3] = [0, 2, 4];

/// The walkable sites of a level, and the steps between them. Keep it, and [`lay`](Floorplan::lay) level after level.
///
/// ```
/// use wavesmith_grid::{Size, Wrap};
/// use wavesmith_metrics::Floorplan;
///
/// let level: Vec<char> = ["....#", ".#.##", "...#."].concat().chars().collect();
/// let mut plan = Floorplan::of_squares(Size::new(5, 3), Wrap::NONE);
/// plan.lay(|site| level[site] == '.', |_, _| true);
/// assert_eq!((plan.longest_path().len() - 1, plan.loops(), plan.regions().len()), (5, 1, 2));
/// ```
#[derive(Clone, Debug)]
pub struct Floorplan {
    /// By site: its neighbours, each with the side that it is on.
    links: Vec<Vec<(u32, usize)>>,
    /// The smallest rings of sites, which go round nothing.
    rings: Vec<Vec<u32>>,
    is_walkable: Vec<bool>,
    /// By site: where its exits are. Each has room for as many as it has links.
    spans: Vec<Range<u32>>,
    exits: Vec<u32>,
    distances: Vec<u32>,
    /// The sites of the latest flood, the nearest first.
    reached: Vec<u32>,
}

impl Floorplan {
    /// For a square grid, whose sides are east, west, south and north.
    pub fn of_squares(size: Size, wrap: Wrap) -> Self {
        let sides = [Direction::East, Direction::West, Direction::South, Direction::North];
        Self::new(size.area(), |site| {
            (0..4).filter_map(move |side| {
                Some((size.index(size.step(size.pos(site), sides[side], wrap)?), side))
            })
        })
    }

    /// For so many `sites`, each with `neighbours` and their sides, where side `n ^ 1` is opposite to side `n`.
    ///
    /// # Panics
    /// If a neighbour is no site.
    pub fn new<I: Iterator<Item = (usize, usize)>>(
        sites: usize,
        neighbours: impl Fn(usize) -> I,
    ) -> Self {
        let links: Vec<Vec<(u32, usize)>> = (0..sites)
            .map(|site| neighbours(site).map(|(next, side)| (next as u32, side)).collect())
            .collect();
        let beside = |site: u32, axis: usize| {
            links[site as usize].iter().find(|link| link.1 == AXES[axis]).map(|link| link.0)
        };
        let rings_at = |site: u32| {
            let down = beside(site, 1)?;
            let via = |first: usize, second: usize| {
                beside(site, first).filter(|&next| beside(next, second) == Some(down))
            };
            let triangles: Vec<Vec<u32>> = [via(0, 2), via(2, 0)]
                .into_iter()
                .flatten()
                .map(|next| vec![site, next, down])
                .collect();
            let square = || {
                let across = beside(site, 0)?;
                let corner = beside(across, 1).filter(|&corner| beside(down, 0) == Some(corner))?;
                Some(vec![vec![site, across, corner, down]])
            };
            if triangles.is_empty() { square() } else { Some(triangles) }
        };
        let mut room = 0;
        let span = |links: &Vec<_>| {
            let start = room;
            room += links.len() as u32;
            start..start
        };
        Self {
            spans: links.iter().map(span).collect(),
            rings: (0..sites as u32).filter_map(rings_at).flatten().collect(),
            links,
            is_walkable: vec![false; sites],
            exits: vec![0; room as usize],
            distances: vec![UNREACHED; sites],
            reached: Vec::new(),
        }
    }

    /// Takes a level. A step joins two sites that are walkable, and each open on the side of the other.
    pub fn lay(
        &mut self,
        is_walkable: impl Fn(usize) -> bool,
        is_open: impl Fn(usize, usize) -> bool,
    ) {
        self.is_walkable.iter_mut().enumerate().for_each(|(site, flag)| *flag = is_walkable(site));
        (0..self.links.len()).for_each(|site| self.find_exits(site, &is_open));
    }

    /// The same, for a level that differs from the one before only at the `changed` sites.
    pub fn relay(
        &mut self,
        changed: &[usize],
        is_walkable: impl Fn(usize) -> bool,
        is_open: impl Fn(usize, usize) -> bool,
    ) {
        changed.iter().for_each(|&site| self.is_walkable[site] = is_walkable(site));
        for &site in changed {
            self.find_exits(site, &is_open);
            for link in 0..self.links[site].len() {
                self.find_exits(self.links[site][link].0 as usize, &is_open);
            }
        }
    }

    fn find_exits(&mut self, site: usize, is_open: impl Fn(usize, usize) -> bool) {
        let span = &mut self.spans[site];
        span.end = span.start;
        for &(next, side) in self.links[site].iter().filter(|_| self.is_walkable[site]) {
            let is_step = self.is_walkable[next as usize]
                && is_open(site, side)
                && is_open(next as usize, side ^ 1);
            let known = &self.exits[span.start as usize..span.end as usize];
            if is_step && next as usize != site && !known.contains(&next) {
                self.exits[span.end as usize] = next;
                span.end += 1;
            }
        }
    }

    /// The walkable sites that lead to only one other.
    pub fn dead_ends(&self) -> Vec<usize> {
        (0..self.links.len()).filter(|&site| self.exits(site as u32).len() == 1).collect()
    }

    /// The sites of each part that can be walked without leaving it.
    pub fn regions(&mut self) -> Vec<Vec<usize>> {
        let mut is_left = self.is_walkable.clone();
        let mut regions = Vec::new();
        for site in 0..is_left.len() {
            if is_left[site] {
                self.flood([site]);
                self.reached.iter().for_each(|&site| is_left[site as usize] = false);
                regions.push(self.reached.iter().map(|&site| site as usize).collect());
            }
        }
        regions
    }

    /// How many things can be walked round, such as pillars and blocks of wall. A walk round nothing, as on the
    /// floor of a room, is no loop. On a graph it is the number of independent cycles.
    pub fn loops(&mut self) -> usize {
        let is_whole = |ring: &&Vec<u32>| {
            ring.iter()
                .zip(ring.iter().cycle().skip(1))
                .all(|(&site, next)| self.exits(site).contains(next))
        };
        let rings = self.rings.iter().filter(is_whole).count();
        let sites = self.is_walkable.iter().filter(|&&is_walkable| is_walkable).count();
        // Euler's formula.
        (self.spans.iter().map(ExactSizeIterator::len).sum::<usize>() / 2 + self.regions().len())
            .saturating_sub(sites + rings)
    }

    /// The sites of the longest of all shortest walks. There are none if nothing is walkable.
    pub fn longest_path(&mut self) -> Vec<usize> {
        // Takes and Kosters's bounds on how far each site is from its furthest: a few floods rule out nearly all.
        let mut longest = None;
        for region in self.regions() {
            let mut rivals: Vec<(usize, [u32; 2])> =
                region.iter().map(|&site| (site, [0, region.len() as u32 - 1])).collect();
            for turn in 0.. {
                rivals.retain(|(_, [_, most])| longest.is_none_or(|(steps, _)| *most > steps));
                let central = |rival: &&(usize, [u32; 2])| rival.1[0];
                let remote = |rival: &&(usize, [u32; 2])| rival.1[1];
                let next = if turn % 2 == 0 {
                    rivals.iter().max_by_key(remote)
                } else {
                    rivals.iter().min_by_key(central)
                };
                let Some(&(from, _)) = next else { break };
                let steps = self.flood([from]);
                longest = longest.max(Some((steps, from)));
                for (site, [least, most]) in &mut rivals {
                    let distance = self.distances[*site];
                    *least = distance.max(steps - distance).max(*least);
                    *most = (steps + distance).min(*most);
                }
            }
        }
        let Some((_, from)) = longest else { return Vec::new() };
        self.flood([from]);
        self.walk_back(self.reached[self.reached.len() - 1])
    }

    /// The sites of a shortest walk from one of `from` to one of `to`, which need not be walkable themselves.
    pub fn path(&mut self, from: &[usize], to: &[usize]) -> Option<Vec<usize>> {
        // Each end, and each site by which one that is not walkable is left.
        let doors = |ends: &[usize]| -> Vec<(usize, usize)> {
            let beside =
                |end: usize| if self.is_walkable[end] { &[] } else { &self.links[end][..] };
            ends.iter()
                .flat_map(|&end| {
                    beside(end)
                        .iter()
                        .map(|link| link.0 as usize)
                        .chain([end])
                        .map(move |door| (door, end))
                })
                .collect()
        };
        let [leaving, entering] = [doors(from), doors(to)];
        let mut shortest = leaving
            .iter()
            .filter(|(door, _)| to.contains(door))
            .map(|&(door, end)| deduped(vec![end, door]))
            .min_by_key(Vec::len);
        for is_direct in [true, false] {
            let doors: Vec<_> = leaving
                .iter()
                .filter(|&&(door, end)| (door == end) == is_direct && self.is_walkable[door])
                .collect();
            self.flood(doors.iter().map(|door| door.0));
            let reached = entering.iter().filter(|(door, _)| self.distances[*door] != UNREACHED);
            let Some(&(door, end)) =
                reached.min_by_key(|&&(door, end)| self.distances[door] + u32::from(door != end))
            else {
                continue;
            };
            let walk = self.walk_back(door as u32);
            let start = doors.iter().find(|door| door.0 == walk[0]).map(|door| door.1);
            let walk = deduped(start.into_iter().chain(walk).chain([end]).collect());
            shortest = shortest.filter(|other| other.len() <= walk.len()).or(Some(walk));
        }
        shortest
    }

    /// By site: the steps from `start`, if it can be reached.
    ///
    /// # Panics
    /// If there is no such site.
    pub fn steps_from(&mut self, start: usize) -> Vec<Option<u32>> {
        self.flood([start]);
        self.distances.iter().map(|&steps| (steps != UNREACHED).then_some(steps)).collect()
    }

    fn exits(&self, site: u32) -> &[u32] {
        let span = &self.spans[site as usize];
        &self.exits[span.start as usize..span.end as usize]
    }

    /// Returns how far the furthest site is.
    fn flood(&mut self, from: impl IntoIterator<Item = usize>) -> u32 {
        let Self { spans, exits, distances, reached, .. } = self;
        reached.drain(..).for_each(|site| distances[site as usize] = UNREACHED);
        reached
            .extend(from.into_iter().inspect(|&site| distances[site] = 0).map(|site| site as u32));
        let mut place = 0;
        let mut distance = 0;
        while let Some(site) = reached.get(place).map(|&site| site as usize) {
            place += 1;
            distance = distances[site];
            for &next in &exits[spans[site].start as usize..spans[site].end as usize] {
                if distances[next as usize] == UNREACHED {
                    distances[next as usize] = distance + 1;
                    reached.push(next);
                }
            }
        }
        distance
    }

    /// From where the latest flood began, to `end`.
    fn walk_back(&self, end: u32) -> Vec<usize> {
        let nearer = |&site: &u32| {
            self.exits(site)
                .iter()
                .copied()
                .find(|&next| self.distances[next as usize] < self.distances[site as usize])
        };
        let mut walk: Vec<usize> =
            std::iter::successors(Some(end), nearer).map(|site| site as usize).collect();
        walk.reverse();
        walk
    }
}

fn deduped(mut walk: Vec<usize>) -> Vec<usize> {
    walk.dedup();
    walk
}
