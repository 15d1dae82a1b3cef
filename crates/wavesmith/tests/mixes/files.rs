//! A mix as the files that a user would write, and a level from the one that they would get.

use std::ops::RangeInclusive;

use serde_json::{Value, json};
use wavesmith::prelude::{Files, Recipe};

use crate::{
    mix::{Cell, Demand, Edit, ITEMS, Input, Level, Mix, Thing, Tile, Walk},
    space::Shape,
};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];
/// So that a hopeless solve ends without a clock.
const BUDGET: u32 = 3000;

/// With the first so many `edits`.
pub(crate) fn recipe(mix: &Mix, edits: usize) -> Recipe {
    Recipe::read_from(&Files::in_memory(all(mix, edits)), "recipe.toml").unwrap()
}

pub(crate) fn shown(mix: &Mix) -> String {
    all(mix, mix.edits.len())
        .into_iter()
        .map(|(name, text)| format!("--- {name}\n{text}\n"))
        .collect()
}

pub(crate) fn level(mix: &Mix, text: &str) -> Level {
    let json: Value = serde_json::from_str(text).unwrap();
    let mut numbers = vec![&json["cells"]];
    while numbers[0].is_array() {
        numbers = numbers.into_iter().flat_map(|part| part.as_array().unwrap()).collect();
    }
    let cell = |number: &Value| {
        let name = json["palette"][number.as_u64().unwrap() as usize].as_str().unwrap();
        let tile = NAMES.iter().position(|own| name.starts_with(own));
        Cell { tile, item: None, is_flipped: name.contains(" h") }
    };
    let mut level: Level = numbers.into_iter().map(cell).collect();
    for item in json["items"].as_array().into_iter().flatten() {
        let site = (0..level.len()).find(|&site| at(mix, site) == item["at"]).unwrap();
        level[site].item = ITEMS.iter().position(|&name| item["name"] == name);
    }
    level
}

fn all(mix: &Mix, edits: usize) -> Vec<(&'static str, String)> {
    let [width, height, depth] = mix.space.extent;
    let (input, text) = input(mix);
    let mut keys = json!({
        "rules": { "from": input },
        "level": { "size": if mix.space.shape == Shape::Cube { json!([width, height, depth]) } else { json!([width, height]) } },
        "solver": { "budget": BUDGET },
        "constraint": mix.demands.iter().filter_map(|demand| constraint(mix, demand)).collect::<Value>(),
        "edit": mix.edits[..edits].iter().map(|change| edit(mix, change)).collect::<Value>(),
    });
    let item = |(name, on): (&&str, &Option<Vec<Tile>>)| {
        Some(json!({ "name": name, "on": names(on.as_ref()?), "weight": 0.3 }))
    };
    keys["item"] = ITEMS.iter().zip(&mix.items).filter_map(item).collect();
    let forbid = |demand: &Demand| match demand {
        &Demand::Forbid(a, b) => Some(json!({ "pair": names(&[a, b]), "side": "east" })),
        _ => None,
    };
    keys["rules"]["forbid"] = mix.demands.iter().filter_map(forbid).collect();
    match mix.input {
        Input::Map(_) => keys["rules"]["wrap_input"] = false.into(),
        Input::Patterns(_) => keys["rules"]["pattern"] = 2.into(),
        Input::Sockets(_) => {}
    }
    match mix.space.wrap {
        [false, false] => {}
        [true, true] => keys["level"]["wrap"] = true.into(),
        [x, _] => keys["level"]["wrap"] = if x { "x" } else { "y" }.into(),
    }
    if let Some(at) = mix.window {
        keys["level"]["at"] = json!(at);
        keys["level"]["endless"] = true.into();
    }
    if let Some(algorithm) = mix.algorithm {
        keys["search"] = json!({ "algorithm": algorithm, "evaluations": 30, "population": 10 });
        keys["fitness"] = json!({ "share b": 5 });
    }
    let mut files = vec![(input, text)];
    if !mix.masked.is_empty() {
        keys["level"]["mask"] = "mask.txt".into();
        let glyph = |site: usize| if mix.masked.contains(&site) { 'X' } else { '.' };
        let row =
            |y: usize| (0..width).map(|x| glyph(y * width + x)).chain(['\n']).collect::<String>();
        files.push(("mask.txt", (0..height).map(row).collect()));
    }
    files.push(("recipe.toml", toml::to_string(&keys).unwrap()));
    files
}

fn input(mix: &Mix) -> (&'static str, String) {
    match &mix.input {
        Input::Sockets(sockets) => {
            let tile = |(name, ways): (&&str, &Vec<bool>)| {
                let labels: Vec<&str> =
                    ways.iter().map(|&is_way| if is_way { "way" } else { "wall" }).collect();
                match (mix.space.shape, &labels[..]) {
                    (Shape::Square, [east, south, west, north]) => {
                        json!({ "name": name, "sockets": { "east": east, "south": south, "west": west, "north": north } })
                    }
                    _ => json!({ "name": name, "sockets": labels, "turns": false }),
                }
            };
            let mut set = json!({ "tile": NAMES.iter().zip(sockets).map(tile).collect::<Value>() });
            match mix.space.shape {
                Shape::Square => {}
                Shape::Hexagon => set["lattice"] = "hex".into(),
                Shape::Cube => set["lattice"] = "cube".into(),
            }
            ("tiles.toml", toml::to_string(&set).unwrap())
        }
        Input::Patterns(rows) => {
            ("sample.txt", rows.iter().map(|row| names(row).concat() + "\n").collect())
        }
        Input::Map(rows) => {
            let side = rows.len();
            let layer = |gid: fn(Tile) -> usize| {
                let gids: Vec<String> =
                    rows.concat().into_iter().map(|tile| gid(tile).to_string()).collect();
                format!(
                    "<layer width='{side}' height='{side}'><data encoding='csv'>{}</data></layer>",
                    gids.join(",")
                )
            };
            let named = |(id, name): (usize, &&str)| {
                format!(
                    "<tile id='{id}'><properties><property name='name' value='{name}'/></properties></tile>"
                )
            };
            let tiles: String = NAMES.iter().enumerate().map(named).collect();
            let map = format!(
                "<map orientation='orthogonal' width='{side}' height='{side}' tilewidth='4' tileheight='4'>\
                <tileset firstgid='1' name='t' tilewidth='4' tileheight='4' tilecount='5' columns='5'>\
                <image source='t.png'/>{tiles}</tileset>{}{}</map>",
                layer(|tile| tile + 1),
                layer(|tile| tile % 2 * 5),
            );
            ("sample.tmx", map)
        }
    }
}

fn names(tiles: &[Tile]) -> Vec<&'static str> {
    tiles.iter().map(|&tile| NAMES[tile]).collect()
}

fn at(mix: &Mix, site: usize) -> Value {
    json!(mix.space.place(site)[..if mix.space.shape == Shape::Cube { 3 } else { 2 }])
}

fn constraint(mix: &Mix, demand: &Demand) -> Option<Value> {
    let of = |thing: &Thing| match thing {
        Thing::Tiles(tiles) => names(tiles),
        Thing::Item => vec![ITEMS[0]],
    };
    let range = |range: &RangeInclusive<usize>| json!({ "min": range.start(), "max": range.end() });
    let along = |walk: &Walk, mut keys: Value| {
        keys["sockets"] = json!(Vec::from_iter(matches!(walk, Walk::Sockets).then_some("way")));
        if let Walk::Tiles(tiles) = walk {
            keys["tiles"] = names(tiles).into();
        }
        keys
    };
    Some(match demand {
        Demand::Pin(site, thing) => {
            json!({ "kind": "pin", "at": at(mix, *site), "tiles": of(thing) })
        }
        Demand::Ban(site, thing) => {
            json!({ "kind": "ban", "at": at(mix, *site), "tiles": of(thing) })
        }
        Demand::Bound(thing, most) => {
            json!({ "kind": "bound", "tiles": of(thing), "x": { "max": most } })
        }
        Demand::Border(thing) => json!({ "kind": "border", "tiles": of(thing) }),
        Demand::Count(thing, count) => {
            json!({ "kind": "count", "tiles": of(thing), "min": count.start(), "max": count.end() })
        }
        Demand::Separation(thing, min) => {
            json!({ "kind": "separation", "tiles": of(thing), "min": min })
        }
        Demand::LongestRun(thing, max) => {
            json!({ "kind": "longest_run", "tiles": of(thing), "max": max })
        }
        Demand::Mirror => json!({ "kind": "mirror" }),
        Demand::Companion(thing, needs, most) => {
            json!({ "kind": "companion", "tiles": of(thing), "needs": of(needs), "distance": { "max": most } })
        }
        Demand::Exclude(around, thing, radius) => {
            json!({ "kind": "exclude", "around": of(around), "tiles": of(thing), "radius": radius })
        }
        Demand::Ring(around, thing, distance) => {
            json!({ "kind": "ring", "around": of(around), "tiles": of(thing), "distance": distance })
        }
        Demand::Forbid(..) => return None,
        Demand::Connected(walk) => along(walk, json!({ "kind": "connected" })),
        Demand::Regions(walk, count, least) => along(
            walk,
            json!({ "kind": "regions", "count": range(count), "size": { "min": least } }),
        ),
        Demand::Path(walk, ends, length) => along(
            walk,
            json!({ "kind": "path", "between": ends.map(|end| at(mix, end)), "length": range(length) }),
        ),
        Demand::NoLoops(walk) => along(walk, json!({ "kind": "no_loops" })),
        Demand::LoopsOnly(walk) => along(walk, json!({ "kind": "loops_only" })),
        Demand::Locks(floor) => {
            let keys = json!({ "kind": "locks", "start": "S", "goal": "G", "locks": [{ "key": "k", "lock": "D" }] });
            along(&Walk::Tiles(floor.clone()), keys)
        }
    })
}

fn edit(mix: &Mix, edit: &Edit) -> Value {
    let area = |sites: &[usize]| {
        let [[x, y, _], [right, bottom, _]] =
            [sites[0], sites[sites.len() - 1]].map(|site| mix.space.place(site));
        format!("{x},{y},{}x{}", right + 1 - x, bottom + 1 - y)
    };
    match edit {
        Edit::Lock(sites) => json!({ "kind": "lock", "area": area(sites) }),
        Edit::Reroll(sites) => json!({ "kind": "reroll", "area": area(sites), "seed": 1 }),
        Edit::Paint(tile, sites) => {
            let places = sites
                .iter()
                .map(|&site| mix.space.place(site))
                .map(|[x, y, _]| format!("{x},{y} "));
            json!({ "kind": "paint", "tile": NAMES[*tile], "at": places.collect::<String>() })
        }
    }
}
