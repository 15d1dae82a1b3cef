//! A Wang set as a ruleset: tiles meet where the colours of their corners and edges agree.

use std::collections::{BTreeSet, HashSet};

use wavesmith_files::{
    Element, InputError,
    limits::{MAX_TILESET_TILES, check_weight},
};
use wavesmith_grid::{Direction, Pos, Size, Transform};
use wavesmith_rules::MAX_PAIRS;
use wavesmith_solver::Ruleset;

use crate::{gid::Gid, tileset::Tileset};

/// A tile's colours, clockwise from the middle of its top edge. 0 is none.
type Colours = [u8; 8];

/// Where each of those lies, in a square of three.
const PLACES: [(usize, usize); 8] =
    [(1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (0, 0)];
/// For east and south: the places of a tile's colours there, each with that of its neighbour's.
const TOUCHING: [(Direction, [(usize, usize); 3]); 2] =
    [(Direction::East, [(1, 7), (2, 6), (3, 5)]), (Direction::South, [(5, 7), (4, 0), (3, 1)])];
/// A tile of one colour counts this many times. Borders would otherwise outnumber such tiles so far
/// that no area could form.
const PLAIN: f64 = 12.0;
/// Of the tiles of a set that a map uses, only so many get more neighbours by it.
const MOST_PAIRED: usize = 512;

pub(crate) struct WangRules {
    pub(crate) rules: Ruleset,
    /// By state: the tile, and the name of its colour if it has only one.
    pub(crate) tiles: Vec<(Gid, Option<String>)>,
    pub(crate) warning: Option<String>,
}

#[derive(Default)]
struct WangSet {
    name: String,
    /// From colour 1 on: the name and the probability.
    colours: Vec<(String, f64)>,
    /// Numbered from 1, as in a map.
    tiles: Vec<(Gid, Colours)>,
}

/// The rules of the set called `wanted`, or else of the largest.
pub(crate) fn read(tileset: &Tileset, wanted: Option<&str>) -> Result<WangRules, InputError> {
    let root = &tileset.element;
    let mut sets: Vec<WangSet> = root
        .list("wangsets", "wangset")
        .map(wang_set)
        .chain([terrains(root)])
        .collect::<Result<_, _>>()?;
    sets.retain(|set| !set.tiles.is_empty());
    let names = || sets.iter().map(|set| set.name.as_str());
    let set = match wanted {
        Some(wanted) => sets.iter().find(|set| set.name == wanted).ok_or_else(|| InputError::unknown_name("Wang set", wanted, names())),
        None => sets.iter().rev().max_by_key(|set| set.tiles.len()).ok_or_else(|| {
            "it has no Wang set (terrain) to take rules from. Add one in Tiled, or give a map that is drawn with it".to_owned()
        }),
    };
    let set = set.map_err(|cause| root.error(cause))?;
    let warning = (wanted.is_none() && sets.len() > 1).then(|| {
        let all = names().collect::<Vec<&str>>().join(", ");
        root.error(format!(
            "its largest Wang set is used, `{}`; --subset picks one of: {all}",
            set.name
        ))
        .to_string()
    });
    if let Some(id) = set.tiles.iter().map(|(gid, _)| gid.number() - 1).find(|&id| !tileset.has(id))
    {
        return Err(root.error(format!(
            "the Wang set `{}` has the tile {id}, which the tileset does not",
            set.name
        )));
    }
    let mut tiles = variants(set, root)?;
    let used = [0, 1].map(|parity| {
        tiles
            .iter()
            .any(|(_, colours)| colours.iter().skip(parity).step_by(2).any(|&colour| colour > 0))
    });
    let in_use = |colours: &Colours| -> Vec<u8> {
        (0..8).filter(|place| used[place % 2]).map(|place| colours[place]).collect()
    };
    // A set that borders on nothing needs empty cells round it.
    if tiles.iter().any(|(_, colours)| in_use(colours).contains(&0))
        && tiles.iter().all(|&(_, colours)| colours != [0; 8])
    {
        tiles.push((Gid::EMPTY, [0; 8]));
    }
    if tiles.len() > MAX_TILESET_TILES {
        return Err(root
            .error(format!("the Wang set has more than the limit of {MAX_TILESET_TILES} tiles")));
    }

    let colour = |colour: u8| set.colours.get(usize::from(colour).checked_sub(1)?);
    let only_colour = |colours: &Colours| {
        in_use(colours).into_iter().map(Some).reduce(|a, b| a.filter(|_| a == b)).flatten()
    };
    let mut rules = Ruleset::builder(tiles.len());
    let mut pairs = 0;
    for (state, (gid, ours)) in (0..).zip(&tiles) {
        let own = gid
            .number()
            .checked_sub(1)
            .and_then(|id| tileset.facts.get(&id))
            .map_or(1.0, |facts| facts.probability);
        let of_colours: f64 = in_use(ours)
            .into_iter()
            .filter_map(colour)
            .map(|(_, probability)| probability)
            .product();
        rules.weight(
            state,
            own * of_colours * if only_colour(ours).is_some() { PLAIN } else { 1.0 },
        );
        for (next, (_, theirs)) in (0..).zip(&tiles) {
            for (side, touching) in TOUCHING {
                if touching.into_iter().all(|(our, their)| ours[our] == theirs[their]) {
                    rules.allow(state, side, next);
                    pairs += 1;
                }
            }
        }
        if pairs > MAX_PAIRS {
            return Err(root.error(format!(
                "the Wang set has more than the limit of {MAX_PAIRS} pairs of tiles that fit"
            )));
        }
    }
    let named = |(gid, colours): &(Gid, Colours)| {
        (*gid, only_colour(colours).and_then(colour).map(|(name, _)| name.clone()))
    };
    Ok(WangRules {
        rules: rules.build().map_err(|error| root.error(error))?,
        tiles: tiles.iter().map(named).collect(),
        warning,
    })
}

/// Those of a map's `used` tiles that one of the sets of `tileset` lets meet, where they have a colour. A set that cannot be
/// read is no fault of the map's.
pub(crate) fn pairs(tileset: &Tileset, used: &BTreeSet<Gid>) -> Vec<(Gid, Direction, Gid)> {
    let root = &tileset.element;
    let mut pairs = Vec::new();
    for set in root.list("wangsets", "wangset").map(wang_set).chain([terrains(root)]).flatten() {
        let in_map = |(gid, colours): (Gid, Colours)| {
            let number = (gid.number() - 1)
                .checked_add(tileset.first)
                .filter(|&number| number < Gid::END)?;
            used.get(&gid.renumbered(number)).map(|&gid| (gid, colours))
        };
        let tiles: Vec<_> = variants(&set, root)
            .into_iter()
            .flatten()
            .filter_map(in_map)
            .take(MOST_PAIRED)
            .collect();
        for (&(first, ours), &(second, theirs)) in
            tiles.iter().flat_map(|first| tiles.iter().map(move |second| (first, second)))
        {
            let fits = |(_, touching): &(Direction, [(usize, usize); 3])| {
                touching.iter().all(|&(our, their)| ours[our] == theirs[their])
                    && touching.iter().any(|&(our, _)| ours[our] > 0)
            };
            pairs.extend(TOUCHING.into_iter().filter(fits).map(|(side, _)| (first, side, second)));
        }
    }
    pairs
}

/// The set's tiles in every way that the tileset lets them lie.
fn variants(set: &WangSet, tileset: &Element) -> Result<Vec<(Gid, Colours)>, InputError> {
    let allows = |key: &str| {
        tileset
            .child("transformations")
            .map_or(Ok(false), |allowed| Ok(allowed.flag(key)? == Some(true)))
    };
    let across = allows("hflip")?;
    let down = allows("vflip")?;
    let turns = allows("rotate")?;
    let prefers_drawn = allows("preferuntransformed")?;
    let is_allowed =
        |transform: &Transform| match (transform.quarter_turns(), transform.is_mirrored()) {
            (_, is_mirrored) if turns => !is_mirrored || across || down,
            (0, is_mirrored) => !is_mirrored || across,
            (2, is_mirrored) => down && (is_mirrored || across),
            _ => false,
        };
    let drawn: HashSet<Colours> = set.tiles.iter().map(|&(_, colours)| colours).collect();
    let mut tiles = Vec::new();
    for &(gid, colours) in &set.tiles {
        for transform in Transform::ALL.into_iter().filter(is_allowed) {
            let source =
                |(x, y): (usize, usize)| transform.inverse().pos(Pos::new(x, y), Size::new(3, 3));
            let moved = PLACES.map(source).map(|from| {
                PLACES
                    .iter()
                    .position(|&place| place == (from.x, from.y))
                    .map_or(0, |place| colours[place])
            });
            if transform == Transform::IDENTITY || !(prefers_drawn && drawn.contains(&moved)) {
                tiles.push((gid.transformed(transform), moved));
            }
        }
    }
    Ok(tiles)
}

fn wang_set(element: &Element) -> Result<WangSet, InputError> {
    let listed =
        |name: &'static str| element.named(name).map(colour).collect::<Result<Vec<_>, _>>();
    // Before Tiled 1.5, edges and corners each had a list of their own.
    let [shared, of_edges, of_corners] =
        ["wangcolor", "wangedgecolor", "wangcornercolor"].map(listed);
    let [shared, of_edges, of_corners] = [shared?, of_edges?, of_corners?];
    let before = [shared.len(), shared.len() + of_edges.len()];
    let is_old = [!of_edges.is_empty(), !of_corners.is_empty()];
    // A set keeps the colours that its type has no use for, and ignores them.
    let kind = element.attribute("type");
    let counts = [kind != Some("corner"), kind != Some("edge")];
    let tile = |tile: &Element| {
        let text = tile.text("wangid")?;
        let mut colours = parse_colours(text).ok_or_else(|| {
            tile.error(format!("wangid=\"{text}\": it must be eight colours from 0 to 255"))
        })?;
        for (place, colour) in colours.iter_mut().enumerate().filter(|(_, colour)| **colour > 0) {
            let shift = if is_old[place % 2] { before[place % 2].min(255) as u8 } else { 0 };
            *colour = if counts[place % 2] { colour.saturating_add(shift) } else { 0 };
        }
        let [across, down, diagonal] = ["hflip", "vflip", "dflip"].map(|key| tile.flag(key));
        let flips = [across?, down?, diagonal?].map(|flip| flip == Some(true));
        Ok((gid_of(tile, "tileid")?.flipped(flips), colours))
    };
    let mut tiles: Vec<(Gid, Colours)> =
        element.named("wangtile").map(tile).collect::<Result<_, InputError>>()?;
    // A tile that only has ignored colours is not in the set.
    tiles.retain(|(_, colours)| counts == [true; 2] || *colours != [0; 8]);
    Ok(WangSet {
        name: element.attribute("name").unwrap_or_default().to_owned(),
        colours: [shared, of_edges, of_corners].concat(),
        tiles,
    })
}

pub(crate) fn parse_colours(text: &str) -> Option<Colours> {
    // Before Tiled 1.5 it was eight hexadecimal digits, the last one first.
    let colours: Option<Vec<u8>> = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16)
            .ok()
            .map(|all| (0..8).map(|place| (all >> (4 * place)) as u8 % 16).collect()),
        None => text.split(',').map(|colour| colour.trim().parse().ok()).collect(),
    };
    colours?.try_into().ok()
}

fn gid_of(tile: &Element, key: &str) -> Result<Gid, InputError> {
    match tile.need::<u32>(key)? {
        id if id < Gid::END - 1 => Ok(Gid(id + 1)),
        id => Err(tile.error(format!("the tile {id} is past the limit of {}", Gid::END - 2))),
    }
}

/// The terrains of a tileset from before Tiled 1.5, which are a set of corners.
fn terrains(tileset: &Element) -> Result<WangSet, InputError> {
    let tile = |(tile, text): (&Element, &str)| {
        let mut colours = [0; 8];
        for (place, terrain) in [7, 1, 5, 3].into_iter().zip(text.split(',')) {
            colours[place] =
                terrain.trim().parse::<u8>().map_or(0, |terrain| terrain.saturating_add(1));
        }
        Ok((gid_of(tile, "id")?, colours))
    };
    Ok(WangSet {
        name: "Terrains".to_owned(),
        colours: tileset.list("terraintypes", "terrain").map(colour).collect::<Result<_, _>>()?,
        tiles: tileset
            .named("tile")
            .filter_map(|tile| Some((tile, tile.attribute("terrain")?)))
            .map(tile)
            .collect::<Result<_, InputError>>()?,
    })
}

fn colour(element: &Element) -> Result<(String, f64), InputError> {
    let probability = check_weight(element.get("probability")?.unwrap_or(1.0))
        .map_err(|cause| element.error(cause))?;
    Ok((element.attribute("name").unwrap_or_default().to_owned(), probability))
}
