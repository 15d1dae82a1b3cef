//! Draws a mix of two to four features that the manual lets go together.

use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;

use crate::{
    mix::{Demand, Edit, Input, Mix, Thing, Tile, Walk},
    space::{Shape, Space},
};

#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Demand,
    Items,
    Mask,
    Wrap,
    Hexagons,
    Cubes,
    Edits,
    Evolve,
    World,
    Layers,
    Patterns,
}

use Feature::*;

const FEATURES: [Feature; 14] = [
    Demand, Demand, Demand, Demand, Items, Mask, Wrap, Hexagons, Cubes, Edits, Evolve, World,
    Layers, Patterns,
];

fn go_together(one: Feature, other: Feature) -> bool {
    let is_input = |feature| matches!(feature, Hexagons | Cubes | Layers | Patterns);
    let clash = |one, other| {
        matches!((one, other), (World, Mask | Wrap | Edits | Evolve) | (Cubes, Mask | Edits))
    };
    !(is_input(one) && is_input(other) || clash(one, other) || clash(other, one))
}

pub(crate) fn mix(seed: u64) -> Mix {
    let mut dice = Dice(Pcg64Mcg::seed_from_u64(seed));
    let mut all = FEATURES;
    all.shuffle(&mut dice.0);
    let count = dice.up_to(2, 4);
    let mut features = Vec::new();
    for feature in all {
        if features.len() < count && features.iter().all(|&other| go_together(feature, other)) {
            features.push(feature);
        }
    }
    let has = |feature| features.contains(&feature);
    let shape = if has(Hexagons) {
        Shape::Hexagon
    } else if has(Cubes) {
        Shape::Cube
    } else {
        Shape::Square
    };
    let space = dice.space(shape, has(Wrap));
    let tiles = dice.up_to(2, 4);
    let input = match (has(Layers), has(Patterns)) {
        (true, _) => Input::Map(dice.sample(tiles)),
        (_, true) => Input::Patterns(dice.sample(tiles)),
        _ => Input::Sockets(dice.sockets(tiles, &space)),
    };
    let mut mix = Mix {
        space,
        tiles,
        input,
        masked: Vec::new(),
        items: [has(Items).then(|| dice.tiles(tiles)), None, None, None, None],
        demands: Vec::new(),
        edits: Vec::new(),
        algorithm: has(Evolve)
            .then(|| ["annealing", "genetic", "fi-2pop", "map-elites", "random"][dice.below(5)]),
        window: has(World).then(|| [dice.below(200) as i64 - 100, 2 * dice.below(50) as i64 - 50]),
    };
    for _ in features.iter().filter(|&&feature| feature == Demand) {
        let demand = std::iter::repeat_with(|| dice.demand(&mix)).flatten().next().unwrap();
        if let Demand::Locks(floor) = &demand {
            mix.items[1..].fill(Some(floor.clone()));
        }
        mix.demands.push(demand);
    }
    if has(Mask) {
        let first = dice.below(space.sites());
        mix.masked = vec![
            first,
            if mix.is_flipped() || dice.coin() {
                space.mirrored(first)
            } else {
                dice.below(space.sites())
            },
        ];
    }
    if has(Edits) {
        mix.edits = (0..dice.up_to(2, 3)).map(|number| dice.edit(&mix, number)).collect();
    }
    mix
}

struct Dice(Pcg64Mcg);

impl Dice {
    fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    fn up_to(&mut self, least: usize, most: usize) -> usize {
        self.0.random_range(least..=most)
    }

    fn coin(&mut self) -> bool {
        self.0.random()
    }

    /// Half are tiny. An axis that wraps is so long that no two sides lead to one neighbour.
    fn space(&mut self, shape: Shape, wraps: bool) -> Space {
        let most = if self.coin() { 3 } else { 6 };
        let wrap =
            [[true, false], [false, true], [true, true]][self.below(3)].map(|axis| axis && wraps);
        let mut extent = [0, 1].map(|axis| self.up_to(2 + usize::from(wrap[axis]), most));
        if shape == Shape::Hexagon && wrap[1] {
            extent[1] = extent[1].next_multiple_of(2);
        }
        let extent = match shape {
            Shape::Cube => [
                extent[0].min(4),
                if wrap[1] { 3 } else { extent[1] / 2 },
                self.up_to(2, most.min(3)),
            ],
            _ => [extent[0], extent[1], 1],
        };
        Space { shape, extent, wrap }
    }

    /// It has every tile.
    fn sample(&mut self, tiles: usize) -> Vec<Vec<Tile>> {
        let side = self.up_to(4, 8);
        let mut rows: Vec<Vec<Tile>> = (0..side)
            .map(|_| (0..side).map(|_| self.below(tiles).min(self.below(tiles + 1))).collect())
            .collect();
        (0..tiles).for_each(|tile| rows[1][tile] = tile);
        rows
    }

    /// The first tile has no way, and the second mostly has them all round.
    fn sockets(&mut self, tiles: usize, space: &Space) -> Vec<Vec<bool>> {
        let odds = [0.0, 0.0, 0.2, 0.5][self.below(4)];
        let mut sockets: Vec<Vec<bool>> = (0..tiles)
            .map(|tile| {
                space.sides().iter().map(|_| tile > 0 && self.0.random_bool(odds)).collect()
            })
            .collect();
        if odds > 0.0 {
            sockets[1][0] = true;
        }
        sockets
    }

    /// Some, and not all.
    fn tiles(&mut self, tiles: usize) -> Vec<Tile> {
        let bits = self.up_to(1, (1 << tiles) - 2);
        (0..tiles).filter(|tile| bits >> tile & 1 == 1).collect()
    }

    fn thing(&mut self, mix: &Mix) -> Thing {
        if mix.items[0].is_some() && self.coin() {
            Thing::Item
        } else {
            Thing::Tiles(self.tiles(mix.tiles))
        }
    }

    fn walk(&mut self, mix: &Mix) -> Walk {
        match &mix.input {
            Input::Sockets(sockets) if sockets[1][0] && self.coin() => Walk::Sockets,
            _ => Walk::Tiles(self.tiles(mix.tiles)),
        }
    }

    fn range(&mut self, most: usize) -> std::ops::RangeInclusive<usize> {
        let least = self.up_to(0, most);
        least..=least + self.below(3)
    }

    /// `None` if what it drew does not suit `mix`.
    fn demand(&mut self, mix: &Mix) -> Option<Demand> {
        let sites = mix.space.sites();
        let is_square = mix.space.shape == Shape::Square;
        let [site, other] = [(); 2].map(|()| self.below(sites));
        let [thing, second] = [(); 2].map(|()| self.thing(mix));
        let walk = self.walk(mix);
        Some(match self.below(if mix.window.is_some() { 5 } else { 20 }) {
            0 => Demand::Separation(thing, self.up_to(2, 3)),
            1 if is_square => Demand::LongestRun(thing, self.up_to(1, 2)),
            2 => Demand::Exclude(thing, second, self.up_to(1, 2)),
            3 => Demand::Ring(thing, second, self.up_to(1, 2)),
            4 if is_square => Demand::Forbid(self.below(mix.tiles), self.below(mix.tiles)),
            5 => Demand::Pin(site, thing),
            6 => Demand::Ban(site, thing),
            7 => Demand::Bound(thing, self.below(mix.space.extent[0])),
            8 => Demand::Border(thing),
            9 | 10 => Demand::Count(thing, self.range(sites * 2 / 3)),
            11 | 12 if is_square => Demand::Mirror,
            13 => Demand::Companion(thing, second, self.up_to(1, 2)),
            14 => Demand::Connected(walk),
            15 => Demand::Regions(walk, self.range(3), self.up_to(1, 3)),
            16 => Demand::Path(walk, [site, other], self.range(sites / 3)),
            17 => Demand::NoLoops(walk),
            18 => Demand::LoopsOnly(walk),
            19 if mix.items[1].is_none() => Demand::Locks(self.tiles(mix.tiles)),
            _ => return None,
        })
    }

    fn edit(&mut self, mix: &Mix, number: usize) -> Edit {
        let [a, b] = [(); 2].map(|()| self.below(mix.space.sites()));
        let [from, to] = [a, b].map(|site| mix.space.place(site));
        let is_between = |&site: &usize| {
            (0..2).all(|axis| {
                (from[axis].min(to[axis])..=from[axis].max(to[axis]))
                    .contains(&mix.space.place(site)[axis])
            })
        };
        let area = (0..mix.space.sites()).filter(is_between).collect();
        match if number == 0 { self.below(2) } else { self.below(5) } {
            0 => Edit::Lock(area),
            1 | 2 => Edit::Paint(self.below(mix.tiles), vec![a, b]),
            _ => Edit::Reroll(area),
        }
    }
}
