//! Whether a level is right, by the manual's words.

use crate::{
    mix::{Cell, Demand, Input, Level, Mix, Thing, Tile, Walk},
    space::Space,
};

/// A search gives up after trying so many cells.
const MOST_TRIES: usize = 300_000;

pub(crate) fn check(mix: &Mix, level: &Level) -> Result<(), String> {
    if let Some(site) = (0..level.len()).find(|&site| !fits(mix, level, site)) {
        return Err(format!("site {site} breaks the rules in {level:?}"));
    }
    match mix.demands.iter().find(|demand| !holds(mix, level, demand)) {
        Some(demand) => Err(format!("{demand:?} does not hold in {level:?}")),
        None => Ok(()),
    }
}

/// A level if there is one, unless there are too many to try.
pub(crate) fn search(mix: &Mix) -> Option<Option<Level>> {
    if mix.window.is_some() {
        // One tile all over is a world, if it is a level that wraps.
        let plane = Mix {
            space: Space { extent: [6, 6, mix.space.extent[2]], wrap: [true; 2], ..mix.space },
            ..mix.clone()
        };
        let plain =
            |tile: Tile| vec![Cell { tile: Some(tile), ..Cell::default() }; plane.space.sites()];
        return (0..mix.tiles).map(plain).find(|level| check(&plane, level).is_ok()).map(Some);
    }
    // The rules hold across a mask that is narrower than a pattern, in ways that this does not follow.
    if matches!(mix.input, Input::Patterns(_)) && !mix.masked.is_empty() {
        return None;
    }
    let mut level = Vec::new();
    let mut tries = 0;
    let is_found = extend(mix, &mut level, &mut tries);
    (is_found || tries < MOST_TRIES).then(|| is_found.then_some(level))
}

fn extend(mix: &Mix, level: &mut Level, tries: &mut usize) -> bool {
    let site = level.len();
    if site == mix.space.sites() {
        return (0..site).all(|site| fits(mix, level, site))
            && mix.demands.iter().all(|demand| holds(mix, level, demand));
    }
    let items =
        (0..mix.items.len()).filter(|&item| mix.items[item].is_some()).map(Some).chain([None]);
    for (tile, item) in (0..mix.tiles)
        .map(Some)
        .chain([None])
        .flat_map(|tile| items.clone().map(move |item| (tile, item)))
    {
        *tries += 1;
        level.push(Cell { tile, item, is_flipped: tile.is_some() && is_copy(mix, site) });
        if *tries < MOST_TRIES && fits(mix, level, site) && extend(mix, level, tries) {
            return true;
        }
        level.pop();
    }
    false
}

fn is_copy(mix: &Mix, site: usize) -> bool {
    mix.is_flipped() && mix.space.mirrored(site) < site
}

/// Whether `site` obeys the rules, with those of its neighbours that the `level` has so far.
fn fits(mix: &Mix, level: &Level, site: usize) -> bool {
    let space = &mix.space;
    let Cell { tile, item, is_flipped } = level[site];
    let Some(tile) = tile else { return mix.masked.contains(&site) && item.is_none() };
    let stands = item.is_none_or(|item| mix.items[item].as_ref().unwrap().contains(&tile));
    if mix.masked.contains(&site) || !stands || is_flipped != is_copy(mix, site) {
        return false;
    }
    let tile_at = |site: Option<usize>| level.get(site?)?.tile;
    match &mix.input {
        Input::Sockets(ways) => (0..space.sides().len()).all(|side| {
            tile_at(space.neighbour(site, side))
                .is_none_or(|next| ways[tile][side] == ways[next][space.opposite(side)])
        }),
        Input::Patterns(rows) => {
            let [west, north] = [2, 3].map(|side| space.neighbour(site, side));
            let window =
                [north.and_then(|north| space.neighbour(north, 2)), north, west, Some(site)]
                    .map(tile_at);
            let is_at = |rows: &[Vec<Tile>], x: usize| {
                window == [rows[0][x], rows[0][x + 1], rows[1][x], rows[1][x + 1]].map(Some)
            };
            window.contains(&None)
                || rows.windows(2).any(|rows| (0..rows[0].len() - 1).any(|x| is_at(rows, x)))
        }
        // A copy is judged by its original.
        Input::Map(_) if is_flipped => true,
        Input::Map(rows) => {
            let is_beside =
                |a: Tile, b: Tile| rows.iter().any(|row| row.windows(2).any(|pair| pair == [a, b]));
            let is_above = |a: Tile, b: Tile| {
                rows.windows(2)
                    .any(|rows| rows[0].iter().zip(&rows[1]).any(|pair| pair == (&a, &b)))
            };
            let [west, north] = [2, 3].map(|side| {
                tile_at(space.neighbour(site, side).filter(|&next| !is_copy(mix, next)))
            });
            let may_meet = |a: Tile, b: Tile| {
                is_beside(a, b) && !is_forbidden(mix, a, b) && !is_forbidden(mix, b, a)
            };
            let is_two_sided = (0..mix.tiles).any(|ground| {
                may_meet(ground, ground) && may_meet(ground, tile) && may_meet(tile, ground)
            });
            west.is_none_or(|west| is_beside(west, tile))
                && north.is_none_or(|north| is_above(north, tile))
                && (is_two_sided || !mix.is_flipped() || space.mirrored(site) != site)
        }
    }
}

fn is_forbidden(mix: &Mix, west: Tile, east: Tile) -> bool {
    mix.demands
        .iter()
        .any(|demand| matches!(*demand, Demand::Forbid(a, b) if (a, b) == (west, east)))
}

fn holds(mix: &Mix, level: &Level, demand: &Demand) -> bool {
    let space = &mix.space;
    let sites = || 0..level.len();
    let is = |thing: &Thing, site: usize| match thing {
        Thing::Tiles(tiles) => level[site].tile.is_some_and(|tile| tiles.contains(&tile)),
        Thing::Item => level[site].item == Some(0),
    };
    let all = |thing: &Thing| -> Vec<usize> { sites().filter(|&site| is(thing, site)).collect() };
    let are_near = |a: usize, b: usize, most: usize| a != b && space.distance(a, b) <= most;
    let are_apart = |one: &Thing, other: &Thing, most: usize| {
        all(one).iter().all(|&a| all(other).iter().all(|&b| !are_near(a, b, most)))
    };
    let along = |walk| Walker { mix, level, walk };
    match demand {
        Demand::Pin(site, thing) => is(thing, *site),
        Demand::Ban(site, thing) => !is(thing, *site),
        Demand::Bound(thing, most) => all(thing).iter().all(|&site| space.place(site)[0] <= *most),
        Demand::Border(thing) => sites().filter(|site| !mix.masked.contains(site)).all(|site| {
            let ([x, y, _], [width, height, _]) = (space.place(site), space.extent);
            let is_inner = (1..width - 1).contains(&x)
                && (1..height - 1).contains(&y)
                && [site - 1, site + 1, site - width, site + width]
                    .iter()
                    .all(|next| !mix.masked.contains(next));
            is_inner || is(thing, site)
        }),
        Demand::Count(thing, count) => count.contains(&all(thing).len()),
        Demand::Separation(thing, least) => are_apart(thing, thing, least - 1),
        Demand::LongestRun(thing, most) => sites().all(|site| {
            let line =
                |side| std::iter::successors(Some(site), move |&site| space.neighbour(site, side));
            [0, 1].into_iter().all(|side| {
                line(side).take(most + 1).filter(|&site| is(thing, site)).count() <= *most
            })
        }),
        Demand::Mirror => sites().all(|site| {
            let [own, other] =
                [site, space.mirrored(site)].map(|site| (level[site].tile, level[site].item));
            own == other
        }),
        Demand::Companion(thing, needs, most) => {
            all(thing).iter().all(|&a| all(needs).iter().any(|&b| are_near(a, b, *most)))
        }
        Demand::Exclude(around, thing, radius) => are_apart(around, thing, *radius),
        Demand::Ring(around, thing, distance) => all(around).iter().all(|&middle| {
            sites().all(|site| {
                space.distance(middle, site) != *distance
                    || mix.masked.contains(&site)
                    || is(thing, site)
            })
        }),
        &Demand::Forbid(west, east) => sites().all(|site| {
            level[site].tile != Some(west)
                || space.neighbour(site, 0).is_none_or(|next| level[next].tile != Some(east))
        }),
        Demand::Connected(walk) => along(walk).regions().len() <= 1,
        Demand::Regions(walk, count, least) => {
            let regions = along(walk).regions();
            count.contains(&regions.len()) && regions.iter().all(|size| size >= least)
        }
        Demand::Path(walk, [from, to], length) => {
            let walker = along(walk);
            walker.is_walkable(*from)
                && walker.steps(*from, |_, _| true)[*to]
                    .is_some_and(|steps| length.contains(&steps))
        }
        Demand::NoLoops(walk) => !along(walk).has_loop(),
        Demand::LoopsOnly(walk) => along(walk).has_only_loops(),
        Demand::Locks(floor) => {
            let places = [1, 2, 3, 4]
                .map(|item| Vec::from_iter(sites().filter(|&site| level[site].item == Some(item))));
            let [&[start], &[goal], &[key], &[door]] = places.each_ref().map(Vec::as_slice) else {
                return false;
            };
            let walker = Walker { mix, level, walk: &Walk::Tiles(floor.clone()) };
            let [shut, open] =
                [true, false].map(|is_shut| walker.steps(start, |_, to| !is_shut || to != door));
            shut[key].is_some() && shut[goal].is_none() && open[goal].is_some()
        }
    }
}

struct Walker<'a> {
    mix: &'a Mix,
    level: &'a Level,
    walk: &'a Walk,
}

impl Walker<'_> {
    fn is_open(&self, site: usize, side: usize) -> bool {
        self.level[site].tile.is_some_and(|tile| match (self.walk, &self.mix.input) {
            (Walk::Tiles(tiles), _) => tiles.contains(&tile),
            (Walk::Sockets, Input::Sockets(ways)) => ways[tile][side],
            _ => unreachable!(),
        })
    }

    fn sides(&self) -> std::ops::Range<usize> {
        0..self.mix.space.sides().len()
    }

    fn is_walkable(&self, site: usize) -> bool {
        self.sides().any(|side| self.is_open(site, side))
    }

    fn step(&self, site: usize, side: usize) -> Option<usize> {
        let space = &self.mix.space;
        space
            .neighbour(site, side)
            .filter(|&next| self.is_open(site, side) && self.is_open(next, space.opposite(side)))
    }

    fn steps(&self, from: usize, may_go: impl Fn(usize, usize) -> bool) -> Vec<Option<usize>> {
        self.mix
            .space
            .steps(from, |site, side| self.step(site, side).is_some_and(|next| may_go(site, next)))
    }

    fn sites(&self) -> impl Iterator<Item = usize> {
        (0..self.level.len()).filter(|&site| self.is_walkable(site))
    }

    /// Each once, with its lower site first.
    fn edges(&self) -> Vec<(usize, usize)> {
        let from =
            |site: usize| self.sides().filter_map(move |side| Some((site, self.step(site, side)?)));
        self.sites().flat_map(from).filter(|(a, b)| a < b).collect()
    }

    /// Their sizes.
    fn regions(&self) -> Vec<usize> {
        let reached = self.sites().map(|site| (site, self.steps(site, |_, _| true)));
        let from_first = reached.filter(|(site, steps)| steps[..*site].iter().all(Option::is_none));
        from_first.map(|(_, steps)| steps.iter().flatten().count()).collect()
    }

    fn has_only_loops(&self) -> bool {
        let edges = self.edges();
        self.sites().all(|site| edges.iter().any(|&(a, b)| a == site || b == site))
            && edges
                .iter()
                .all(|&(a, b)| self.steps(a, |from, to| (from, to) != (a, b))[b].is_some())
    }

    /// Whether there are more independent cycles than the walks round nothing make up.
    fn has_loop(&self) -> bool {
        let edges = self.edges();
        let sides = self.mix.space.sides();
        let mut basis: Vec<u128> = Vec::new();
        // Each walk is where it has got to, how far it has moved, and a bit for each edge that it has taken.
        let on_floor = self.sites().filter(|_| matches!(self.walk, Walk::Tiles(_)));
        let mut walks: Vec<(usize, [i32; 3], u128)> =
            on_floor.map(|site| (site, [0; 3], 0)).collect();
        for _ in 0..4 {
            let longer = |(site, moved, taken): (usize, [i32; 3], u128), side: usize| {
                let next = self.step(site, side)?;
                let edge =
                    edges.iter().position(|&edge| edge == (site.min(next), site.max(next)))?;
                Some((
                    next,
                    [0, 1, 2].map(|axis| moved[axis] + sides[side][axis]),
                    taken ^ 1 << edge,
                ))
            };
            walks = walks
                .iter()
                .flat_map(|&walk| self.sides().filter_map(move |side| longer(walk, side)))
                .collect();
            for &(_, _, ring) in walks.iter().filter(|walk| walk.1 == [0; 3]) {
                let rest = basis.iter().fold(ring, |rest, known| rest.min(rest ^ known));
                basis.extend((rest != 0).then_some(rest));
            }
        }
        edges.len() + self.regions().len() > self.sites().count() + basis.len()
    }
}
