//! Every pair of features is honoured, or refused by name. The manual lists the refusals.

use std::{collections::BTreeSet, ops::ControlFlow};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};
use wavesmith::{Error, prelude::*};

use crate::space::{Shape, Space};

const TILES: [&str; 5] = ["g", "a", "b", "c", "d"];
const FORBIDDEN: [[&str; 2]; 2] = [["a", "c"], ["b", "d"]];
const INPUTS: [&str; 3] = ["hexagons", "cubes", "patterns"];
/// With any of these a large level is solved as a whole.
const NOT_IN_BLOCKS: [&str; 10] = [
    "prefab",
    "rotation",
    "where",
    "count",
    "mirror",
    "connected",
    "regions",
    "recovery",
    "at",
    "evolve",
];

struct Level {
    space: Space,
    /// A masked place has none.
    tiles: Vec<Option<&'static str>>,
    items: usize,
    is_window: bool,
}

enum Proof {
    /// It can be seen in the level.
    Holds(fn(&Level) -> bool),
    /// The level is another without it.
    Changes,
    /// The job goes another way, which [`make`] checks.
    Job,
}

use Proof::*;

struct Feature {
    name: &'static str,
    keys: Value,
    proof: Proof,
}

#[rustfmt::skip]
fn features() -> Vec<Feature> {
    let keys = |name, keys, proof| Feature { name, keys, proof };
    let kind = |name, mut own: Value, proof| {
        own["kind"] = json!(name);
        keys(name, json!({ "constraint": [own] }), proof)
    };
    vec![
        keys("hexagons", json!({}), Job),
        keys("cubes", json!({}), Job),
        keys("patterns", json!({ "rules": { "model": "overlapping", "pattern": 2 } }), Changes),
        keys("large", json!({}), Job),
        keys("at", json!({ "level": { "at": [-6, 10], "endless": true } }), Changes),
        keys("evolve", json!({ "search": { "evaluations": 20 }, "fitness": { "share b": 5 } }), Job),
        keys("wrap", json!({ "level": { "wrap": true } }), Holds(Level::obeys_the_rules)),
        keys("overscan", json!({ "level": { "overscan": 2 } }), Changes),
        keys("mask", json!({ "level": { "mask": "mask.txt" } }), Holds(|level| level.tiles[level.at(0, 0)].is_none())),
        keys("resemble", json!({ "search": { "resemble": 0.2 } }), Changes),
        keys("draws", json!({ "solver": { "draws": "context" } }), Changes),
        keys("recovery", json!({ "solver": { "recovery": "sweep" } }), Changes),
        keys("item", json!({ "item": [{ "name": "i", "on": "g", "weight": 0.3 }] }), Holds(|level| level.items > 0)),
        keys("edit", json!({ "edit": [{ "kind": "paint", "tile": "g", "at": "9,2 9,3 10,2 10,3" }] }),
            Holds(|level| [(9, 2), (9, 3), (10, 2), (10, 3)].iter().all(|&(x, y)| level.is(level.at(x, y), "g")))),
        kind("pin", json!({ "tile": "b" }), Holds(|level| level.is(level.at(5, 6), "b"))),
        kind("bound", json!({ "tile": "d", "y": { "max": 7 } }),
            Holds(|level| level.all("d").all(|site| level.space.place(site)[1] <= 7))),
        kind("border", json!({ "tile": "g", "sides": ["south"] }),
            Holds(|level| (0..level.space.extent[0]).all(|x| level.is(level.at(x, level.space.extent[1] - 1), "g")))),
        kind("count", json!({ "tile": "d", "min": 4, "max": 6 }), Holds(|level| (4..=6).contains(&level.all("d").count()))),
        kind("separation", json!({ "tile": "a", "min": 3 }),
            Holds(|level| level.all("a").all(|site| !level.has_near(site, 2, "a")))),
        kind("longest_run", json!({ "tile": "b", "max": 1, "axis": "x" }),
            Holds(|level| level.all("b").all(|site| level.space.neighbour(site, 0).is_none_or(|next| !level.is(next, "b"))))),
        kind("mirror", json!({}),
            Holds(|level| (0..level.tiles.len()).all(|site| level.mirrored(site).is_none_or(|twin| level.tiles[site] == level.tiles[twin])))),
        kind("rotation", json!({}), Holds(|level| level.tiles.chunks(level.space.extent[0].pow(2)).all(|floor| floor.iter().eq(floor.iter().rev())))),
        kind("way", json!({ "tiles": "g", "between": ["west", "east"] }), Holds(Level::is_crossed)),
        keys("zone", json!({ "zone": [{ "name": "z", "tiles": "b" }], "search": { "resemble": 0.1 } }), Changes),
        keys("prefab", json!({ "prefab": [{ "name": "p", "from": "p.txt" }] }),
            Holds(|level| level.is_window || level.items > 0 && level.tiles.windows(4).any(|row| row == ["g", "a", "b", "g"].map(Some)))),
        keys("where", json!({ "item": [{ "name": "j", "on": "g", "frequency": { "min": 2, "max": 4 }, "where": "spread" }] }), Holds(|level| level.items > 1)),
        kind("companion", json!({ "tile": "a", "needs": "b", "distance": { "max": 2 } }),
            Holds(|level| level.all("a").all(|site| level.has_near(site, 2, "b") || level.is_near_window_edge(site)))),
        kind("exclude", json!({ "around": "a", "tile": "d", "radius": 2 }),
            Holds(|level| level.all("a").all(|site| !level.has_near(site, 2, "d")))),
        kind("reweight", json!({ "around": "a", "tile": "b", "factor": 30, "radius": 2 }), Changes),
        kind("weight_map", json!({ "from": "map.png", "tile": "b", "factor": 30 }), Changes),
        kind("connected", json!({ "tiles": ["g", "a", "b", "d"] }), Holds(|level| level.is_window || level.regions(|tile| tile != "c") == 1)),
        kind("regions", json!({ "tile": "c", "size": { "min": 2 } }),
            Holds(|level| level.all("c").all(|site| level.neighbours(site).any(|next| level.is(next, "c"))))),
    ]
}

#[test]
fn every_pair_of_features_is_honoured_or_refused_as_the_manual_says() {
    let features = features();
    let (mut refused, mut faults) = (BTreeSet::new(), Vec::new());
    for (place, one) in features.iter().enumerate() {
        let is_input = |feature: &Feature| INPUTS.contains(&feature.name);
        for other in features[..place].iter().filter(|other| !(is_input(one) && is_input(other))) {
            match judge([one, other]) {
                Ok(true) => {}
                Ok(false) => _ = refused.insert(BTreeSet::from([one.name, other.name])),
                Err(fault) => faults.push(format!("{} with {}: {fault}", one.name, other.name)),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(refused, refusals_in_the_manual());
}

fn refusals_in_the_manual() -> BTreeSet<BTreeSet<&'static str>> {
    let page = include_str!("../../../../docs/recipes.md");
    let table = page.split("| this | is refused with |").nth(1).unwrap();
    let rows = table.lines().skip(2).take_while(|row| row.starts_with('|'));
    let pairs = |row: &'static str| {
        let [mut own, others] = [1, 2].map(|column| {
            let words = row.split('|').nth(column).unwrap();
            let words = words.split(|letter: char| !letter.is_alphabetic() && letter != '_');
            words.filter(|word| features().iter().any(|feature| feature.name == *word))
        });
        let own = own.next_back().unwrap();
        others.map(move |other| BTreeSet::from([own, other]))
    };
    rows.flat_map(pairs).collect()
}

/// Whether both are honoured. If not, one is refused.
fn judge(pair: [&Feature; 2]) -> Result<bool, String> {
    let level = match make(&pair) {
        Ok(level) => level,
        Err(Error::Input(error)) => {
            let text = error.to_string();
            let is_at_a_key = text.starts_with("recipe.toml:") || text.contains("(recipe.toml:");
            return is_at_a_key.then_some(false).ok_or(format!("no key is named: {text}"));
        }
        Err(error) => return Err(error.to_string()),
    };
    for [feature, other] in [pair, [pair[1], pair[0]]] {
        let is_honoured = match feature.proof {
            Holds(holds) => holds(&level),
            // It is the first solve that recovers so, and the search then makes that level anew.
            Changes if feature.name == "recovery" && ["resemble", "zone"].contains(&other.name) => {
                true
            }
            Changes => make(&[other]).is_ok_and(|without| without.tiles != level.tiles),
            Job => true,
        };
        (is_honoured && level.obeys_the_rules())
            .then_some(())
            .ok_or(format!("{} is not honoured", feature.name))?;
    }
    Ok(true)
}

fn make(features: &[&Feature]) -> Result<Level, Error> {
    let has = |name: &str| features.iter().any(|feature| feature.name == name);
    let (shape, depth) = match (has("hexagons"), has("cubes")) {
        (true, _) => (Shape::Hexagon, 1),
        (_, true) => (Shape::Cube, 2),
        _ => (Shape::Square, 1),
    };
    let side = if has("large") { 192 } else { 16 };
    let space = Space { shape, extent: [side, side, depth], wrap: [has("wrap"); 2] };
    let recipe = Recipe::read_from(&files(features, space), "recipe.toml")?;
    let (job, made) = if has("evolve") {
        let job = EvolveMapJob::new(&recipe)?;
        let best = job.run(1, None, |_| ControlFlow::Continue(()))?.best.unwrap();
        (job.levels().clone(), best.level)
    } else {
        let job = GenerateJob::new(&recipe)?;
        let made = job.generator().threads(2).generate_while(1, |_| true)?;
        (job, made)
    };
    // A setting that is left unused is refused too, if more mildly.
    if let Some(unused) = job.rules().warnings().iter().find(|text| text.contains("no effect")) {
        return Err(wavesmith::InputError::new("the warning", unused).into());
    }
    made.verdict()?;
    if has("large") && !NOT_IN_BLOCKS.into_iter().any(has) {
        let is_in_blocks = !made.blocks.is_empty();
        is_in_blocks.then_some(()).ok_or(Error::GaveUp("on blocks".to_owned()))?;
    }
    let name =
        |&tile: &u32| TILES.into_iter().find(|&name| name == job.rules().palette().name(tile));
    let tiles: Vec<_> = made.level.cells().iter().map(name).collect();
    assert_eq!((tiles.len(), job.geometry().extent().len()), (space.sites(), depth + 1));
    Ok(Level { space, tiles, items: made.items.len(), is_window: has("at") })
}

fn files(features: &[&Feature], space: Space) -> Files {
    let [side, _, depth] = space.extent;
    let axes = depth + 1;
    let mut keys = json!({
        "rules": if space.shape == Shape::Square { json!({ "from": "s.txt", "model": "adjacent" }) } else { json!({ "from": "t.toml" }) },
        "level": { "size": space.extent[..axes] },
        // With resemblance a level is large much sooner.
        "search": { "resemble": if side > 100 { 0.02 } else { 0.0 } },
        "constraint": [],
    });
    keys["rules"]["forbid"] = FORBIDDEN.map(|pair| json!({ "pair": pair })).into();
    for (table, own) in features.iter().flat_map(|feature| feature.keys.as_object().unwrap()) {
        match (own, &mut keys[table]) {
            (Value::Object(own), Value::Object(all)) => all.extend(own.clone()),
            (Value::Array(own), Value::Array(all)) => all.extend(own.clone()),
            (own, all) => *all = own.clone(),
        }
    }
    for pin in
        keys["constraint"].as_array_mut().unwrap().iter_mut().filter(|own| own["kind"] == "pin")
    {
        let is_window = features.iter().any(|feature| feature.name == "at");
        pin["at"] = if is_window { json!("-1,16") } else { json!([5, 6, 0][..axes]) };
    }
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let sample =
        Grid::from_fn(Size::new(40, 40), |_| TILES[rng.random_range(0..9usize).saturating_sub(4)]);
    let is_turned = features.iter().any(|feature| feature.name == "rotation");
    let mask = Grid::from_fn(Size::new(side, side), |Pos { x, y }| {
        if (y == 0 || is_turned && y == side - 1) && x % (side - 1) == 0 { 'X' } else { '.' }
    });
    let tile = |name| json!({ "name": name, "sockets": vec!["any"; 6], "turns": false, "weight": if name == "g" { 5 } else { 1 } });
    let tileset =
        json!({ "lattice": if depth > 1 { "cube" } else { "hex" }, "tile": TILES.map(tile) });
    let map = Grid::from_fn(Size::new(2, 1), |pos| [[0, 0, 0, 255], [255; 4]][pos.x]);
    Files::in_memory([
        ("recipe.toml", toml::to_string(&keys).unwrap().into_bytes()),
        ("t.toml", toml::to_string(&tileset).unwrap().into_bytes()),
        ("s.txt", sample.map(|name| char::from(name.as_bytes()[0])).to_string().into_bytes()),
        ("p.txt", b"gggg\ngabg\ngggg\n".into()),
        ("mask.txt", mask.to_string().into_bytes()),
        ("map.png", wavesmith_formats::encode_png(&map)),
    ])
}

impl Level {
    fn at(&self, x: usize, y: usize) -> usize {
        y * self.space.extent[0] + x
    }

    fn is(&self, site: usize, tile: &str) -> bool {
        self.tiles[site] == Some(tile)
    }

    fn all(&self, tile: &'static str) -> impl Iterator<Item = usize> {
        (0..self.tiles.len()).filter(move |&site| self.is(site, tile))
    }

    fn neighbours(&self, site: usize) -> impl Iterator<Item = usize> {
        (0..self.space.sides().len()).filter_map(move |side| self.space.neighbour(site, side))
    }

    fn obeys_the_rules(&self) -> bool {
        FORBIDDEN.iter().all(|[one, other]| {
            self.all(one).all(|site| self.neighbours(site).all(|next| !self.is(next, other)))
        })
    }

    /// On squares a step may be diagonal.
    fn has_near(&self, site: usize, steps: usize, tile: &str) -> bool {
        let mut near = BTreeSet::from([site]);
        let kinds: &[&[usize]] = if self.space.shape == Shape::Square {
            &[&[0, 2], &[1, 3]]
        } else {
            &[&[0, 1, 2, 3, 4, 5]]
        };
        for sides in kinds.repeat(steps) {
            let next = |site: usize| {
                sides.iter().filter_map(move |&side| self.space.neighbour(site, side))
            };
            near.extend(near.clone().into_iter().flat_map(next));
        }
        near.into_iter().any(|other| other != site && self.is(other, tile))
    }

    /// The last hexagon of an offset row has no image.
    fn mirrored(&self, site: usize) -> Option<usize> {
        let is_offset = self.space.shape == Shape::Hexagon && self.space.place(site)[1] % 2 == 1;
        let has_image = !is_offset || self.space.place(site)[0] + 1 < self.space.extent[0];
        has_image.then(|| self.space.mirrored(site) - usize::from(is_offset))
    }

    /// Whether a walk on `g` leads from the first column to the last.
    fn is_crossed(&self) -> bool {
        let mut reached = BTreeSet::new();
        let mut waiting: Vec<usize> =
            self.all("g").filter(|&site| self.space.place(site)[0] == 0).collect();
        while let Some(site) = waiting.pop() {
            if self.is(site, "g") && reached.insert(site) {
                waiting.extend(self.neighbours(site));
            }
        }
        reached.into_iter().any(|site| self.space.place(site)[0] + 1 == self.space.extent[0])
    }

    fn is_near_window_edge(&self, site: usize) -> bool {
        let is_inner =
            |axis: usize| (2..self.space.extent[axis] - 2).contains(&self.space.place(site)[axis]);
        self.is_window && !(is_inner(0) && is_inner(1))
    }

    fn regions(&self, is_floor: fn(&str) -> bool) -> usize {
        let mut is_left: Vec<bool> =
            self.tiles.iter().map(|tile| tile.is_some_and(is_floor)).collect();
        let mut regions = 0;
        while let Some(first) = is_left.iter().position(|&is_left| is_left) {
            regions += 1;
            let mut waiting = vec![first];
            while let Some(site) = waiting.pop() {
                if std::mem::take(&mut is_left[site]) {
                    waiting.extend(self.neighbours(site));
                }
            }
        }
        regions
    }
}
