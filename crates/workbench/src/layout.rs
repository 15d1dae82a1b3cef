//! Zones, sketches, prefabs, ways and items, from what is pointed at to a draft's keys.

use serde::Deserialize;
use serde_json::{Value as Json, json};
use wavesmith_grid::{Grid, Pos};

use crate::{
    actions::{Area, Place},
    draft::Draft,
    notice::Notice,
    project::Project,
    refit::glyphs,
    text,
    work::Work,
};

/// A way keeps to a stroke at about every so many cells, and winds as the sample's do between them.
const WAYPOINT_STEP: usize = 10;
/// Zones and items that are added take the first of these that is free, if their own letter is not.
const GLYPHS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
/// With this an item is only where it is painted.
const NO_WEIGHT: f64 = 1e-9;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Change {
    /// A name, and the part of the sample that shows it.
    Zone(String, Area),
    /// A name, and the tile that it is made of.
    ZoneOfTile(String, String),
    /// Lets the sample's own zones be sketched with.
    ProposeZones,
    /// A zone's glyph, or `?`, and where it is to be.
    Sketch(char, Vec<Place>),
    Prefab(String, Area),
    /// A tile, and a stroke.
    Way(String, Vec<Place>),
    Item(String),
}

impl Change {
    pub(crate) fn apply(
        self,
        draft: &mut Draft,
        work: &Work,
        project: &Project,
    ) -> Result<(), Notice> {
        let rules = work.kit.job.rules();
        let keys = draft.keys();
        match self {
            Self::Zone(name, area) => {
                add_zone(draft, work, project, &name, ("area", written(area, work)))
            }
            Self::ZoneOfTile(name, tile) => add_zone(draft, work, project, &name, ("tiles", tile)),
            Self::ProposeZones => set_sketch(draft, project, &sketch(work)),
            Self::Sketch(glyph, places) => {
                // Strokes may follow each other faster than the level does.
                let drawn = own_sketch(draft, project)
                    .filter(|drawn| drawn.size() == work.kit.job.geometry().size());
                let mut drawn = drawn.unwrap_or_else(|| sketch(work));
                let size = drawn.size();
                let places = places
                    .into_iter()
                    .map(|[x, y]| Pos::new(x, y))
                    .filter(|&pos| size.contains(pos));
                places.for_each(|pos| drawn[pos] = glyph);
                set_sketch(draft, project, &drawn)
            }
            Self::Prefab(name, area) => {
                let name = unused(&name, "prefab", &keys, work);
                draft.add("prefab", json!({ "name": name, "area": written(area, work) }))
            }
            Self::Way(tile, stroke) => {
                let steps = stroke.len().saturating_sub(1);
                let parts = steps.div_ceil(WAYPOINT_STEP);
                if parts == 0 {
                    return Err("Drag from one end of the way to the other.".into());
                }
                let ends: Vec<Place> =
                    (0..=parts).map(|part| stroke[part * steps / parts]).collect();
                let number = rules.palette().select_one(&tile)?;
                // A road's class has its bends too.
                let class = Some(rules.palette().category(number))
                    .filter(|class| rules.palette().select(class).is_ok());
                let tiles = ("tiles", class.unwrap_or(rules.palette().family(number)));
                let (key, value) =
                    rules.way_socket(number).map_or(tiles, |label| ("sockets", label));
                draft.add("constraint", json!({ "kind": "way", key: value, "between": ends }))
            }
            Self::Item(name) => {
                let name = unused(&name, "item", &keys, work);
                let glyph =
                    free_glyph(&name, |glyph| rules.palette().select(&glyph.to_string()).is_ok())?;
                let walkable = (0..rules.first_item()).filter(|&tile| {
                    work.kit.is_walkable.as_ref().is_none_or(|all| all[tile as usize])
                });
                let is_said = walkable
                    .clone()
                    .eq((0..rules.first_item()).filter(|&tile| rules.palette().is_walkable(tile)));
                let mut on: Vec<&str> = if is_said {
                    vec!["walkable"]
                } else {
                    walkable.map(|tile| rules.palette().family(tile)).collect()
                };
                on.dedup();
                draft.add(
                    "item",
                    json!({ "name": name, "glyph": glyph, "on": on, "weight": NO_WEIGHT }),
                )
            }
        }
    }
}

/// Frees the places of a zone that `draft` no longer has.
pub(crate) fn forget_zones(
    draft: &mut Draft,
    work: &Work,
    project: &Project,
) -> Result<(), Notice> {
    let keys = draft.keys();
    let zones = text::entries(&keys["zone"]);
    if zones.is_empty() {
        return draft.set("level.sketch", Json::Null);
    }
    let has = |glyph: char| zones.iter().any(|zone| glyph_of(zone) == Some(glyph));
    let drawn = own_sketch(draft, project).unwrap_or_else(|| sketch(work));
    if keys["level"]["sketch"].is_null()
        || drawn.cells().iter().all(|&glyph| glyph == '?' || has(glyph))
    {
        return Ok(());
    }
    set_sketch(draft, project, &drawn.map(|&glyph| if has(glyph) { glyph } else { '?' }))
}

fn add_zone(
    draft: &mut Draft,
    work: &Work,
    project: &Project,
    name: &str,
    (key, value): (&str, String),
) -> Result<(), Notice> {
    let keys = draft.keys();
    let name = unused(name, "zone", &keys, work);
    let glyph = free_glyph(&name, |glyph| {
        text::entries(&keys["zone"]).iter().any(|zone| glyph_of(zone) == Some(glyph))
    })?;
    draft.add("zone", json!({ "name": name, "glyph": glyph, key: value }))?;
    // With no sketch, noise would put the zone all over the level.
    if keys["level"]["sketch"].is_null() {
        set_sketch(draft, project, &sketch(work))?;
    }
    forget_zones(draft, work, project)
}

fn glyph_of(zone: &Json) -> Option<char> {
    zone["glyph"].as_str().or(zone["name"].as_str())?.chars().next()
}

fn free_glyph(name: &str, is_taken: impl Fn(char) -> bool) -> Result<char, Notice> {
    let own = name.chars().next().filter(char::is_ascii_alphanumeric);
    Ok(own
        .into_iter()
        .chain(GLYPHS.chars())
        .find(|&glyph| !is_taken(glyph))
        .ok_or("No letter is left for it.")?)
}

/// `name`, or for none that of the `list`, with a number if it needs one.
fn unused(name: &str, list: &str, keys: &Json, work: &Work) -> String {
    let name = Some(name.trim()).filter(|name| !name.is_empty()).unwrap_or(list);
    let is_free = |name: &String| {
        let is_tile = list != "zone" && work.kit.job.rules().palette().select(name).is_ok();
        !is_tile && text::entries(&keys[list]).iter().all(|table| table["name"] != **name)
    };
    let numbered = (2..).map(|number| format!("{name} {number}"));
    [name.to_owned()].into_iter().chain(numbered).find(is_free).expect("the numbers never end")
}

/// The page has only the part of the sample that is learned from.
fn written([x, y, width, height]: Area, work: &Work) -> String {
    let corner = work.kit.job.rules().sample_corner(&work.kit.recipe);
    format!("{},{},{width}x{height}", x.saturating_add(corner.x), y.saturating_add(corner.y))
}

/// The zones as the level has them.
fn sketch(work: &Work) -> Grid<char> {
    glyphs(&work.kit, &work.level)
        .unwrap_or_else(|| Grid::filled(work.kit.job.geometry().size(), '?'))
}

fn own_sketch(draft: &Draft, project: &Project) -> Option<Grid<char>> {
    let name = draft.keys()["level"]["sketch"].as_str()?.to_owned();
    let bytes =
        draft.sketch.as_ref().filter(|_| project.folder().join(name) == project.sketch())?;
    Grid::from_rows(str::from_utf8(bytes).ok()?.lines().map(str::chars))
}

fn set_sketch(draft: &mut Draft, project: &Project, sketch: &Grid<char>) -> Result<(), Notice> {
    let text: String = sketch.rows().flat_map(|row| row.iter().copied().chain(['\n'])).collect();
    draft.sketch = Some(text.as_bytes().into());
    draft.set("level.sketch", project.shortened(&project.sketch().display()))
}
