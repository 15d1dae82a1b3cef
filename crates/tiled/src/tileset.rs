//! Tiled's tilesets, and the numbers that their tiles have in a map.

use std::{
    collections::{BTreeMap, HashMap},
    path::{Path, PathBuf},
};

use wavesmith_files::{Element, Files, InputError, limits::check_weight};
use wavesmith_rules::sounds_solid;

use crate::{gid::Gid, property, read_tree, shape::Form};

/// A longer text is no name, and would be copied for every stack that has the tile.
pub(crate) const MAX_NAME: usize = 200;

/// What is said of one tile.
#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub(crate) name: Option<String>,
    pub(crate) class: Option<String>,
    pub(crate) probability: f64,
    pub(crate) is_walkable: Option<bool>,
    /// Whether a property says that it is solid, or one of its own collision shapes has its middle.
    pub(crate) collides: bool,
    /// Its place among the tileset's children.
    child: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Tileset {
    pub(crate) element: Element,
    /// Its own file, if it is not embedded.
    pub(crate) source: Option<PathBuf>,
    /// The number of its tile 0 in the map.
    pub(crate) first: u32,
    /// All its ids are below this, if it says so.
    end: Option<u32>,
    pub(crate) facts: BTreeMap<u32, Facts>,
    is_collection: bool,
}

impl Tileset {
    /// The one that a map's `<tileset>` embeds or refers to.
    pub(crate) fn of_map(files: &Files, reference: &Element) -> Result<Self, InputError> {
        let first = reference.need("firstgid")?;
        if !(1..Gid::END).contains(&first) {
            return Err(reference.error(format!("`firstgid` is from 1 to {}", Gid::END - 1)));
        }
        let Some(source) = reference.attribute("source").map(Path::new) else {
            return Self::new(files, reference.clone(), None, first);
        };
        if !files.is_file(source) {
            return Err(reference.error(format!("there is no tileset `{}`", source.display())));
        }
        Self::new(files, read_tree(files, source)?, Some(files.real(source)), first)
    }

    pub(crate) fn new(
        files: &Files,
        mut element: Element,
        source: Option<PathBuf>,
        first: u32,
    ) -> Result<Self, InputError> {
        if element.name() != "tileset" {
            return Err(
                element.error(format!("a tileset starts with <tileset>, not <{}>", element.name()))
            );
        }
        recount(files, &mut element);
        let mut facts = BTreeMap::new();
        for (child, tile) in
            element.children.iter().enumerate().filter(|(_, tile)| tile.name() == "tile")
        {
            let probability = check_weight(tile.get("probability")?.unwrap_or(1.0))
                .map_err(|cause| tile.error(cause))?;
            let text = |text: Option<&str>| {
                text.filter(|text| (1..=MAX_NAME).contains(&text.len())).map(str::to_owned)
            };
            let name = text(property(tile, "name").and_then(|name| name.attribute("value")));
            let class = text(tile.attribute("class").or(tile.attribute("type")));
            facts.insert(
                tile.need::<u32>("id")?,
                Facts {
                    name,
                    class,
                    probability,
                    is_walkable: walkable(tile)?,
                    collides: collides(tile) || has_collision(&element, tile),
                    child,
                },
            );
        }
        let mut uses: HashMap<String, usize> = HashMap::new();
        facts
            .values()
            .filter_map(|facts| facts.name.clone())
            .for_each(|name| *uses.entry(name).or_default() += 1);
        facts.values_mut().for_each(|facts| _ = facts.name.take_if(|name| uses[name] > 1));
        let is_collection = element.child("image").is_none();
        let end = if is_collection {
            facts.keys().next_back().map(|id| id.saturating_add(1))
        } else {
            element.get("tilecount")?
        };
        Ok(Self { element, source, first, end, facts, is_collection })
    }

    pub(crate) fn name(&self) -> &str {
        self.element.attribute("name").unwrap_or_default()
    }

    /// How many tiles a row of its sheet has. An older tileset says only how wide its image is.
    pub(crate) fn columns(&self) -> Option<u32> {
        let number = |element: &Element, key: &str| element.get::<u32>(key).ok().flatten();
        let [margin, spacing] =
            ["margin", "spacing"].map(|key| number(&self.element, key).unwrap_or(0));
        let by_width = || {
            let room = number(self.element.child("image")?, "width")?
                .saturating_sub(margin)
                .saturating_add(spacing);
            room.checked_div(number(&self.element, "tilewidth")?.saturating_add(spacing))
        };
        number(&self.element, "columns")
            .or_else(by_width)
            .filter(|&columns| columns > 0 && !self.is_collection)
    }

    pub(crate) fn has(&self, id: u32) -> bool {
        if self.is_collection {
            self.facts.contains_key(&id)
        } else {
            self.end.is_none_or(|end| id < end)
        }
    }

    /// The `<tile>` of that id.
    pub(crate) fn tile(&self, id: u32) -> Option<&Element> {
        self.facts.get(&id).map(|facts| &self.element.children[facts.child])
    }

    /// The `<image>` of the sheet, or those of a collection's tiles.
    pub(crate) fn images(&self) -> impl Iterator<Item = &Element> {
        self.element.named("image").chain(self.element.list("tile", "image"))
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.images()
            .filter_map(|image| image.attribute("source"))
            .map(PathBuf::from)
            .chain(self.source.clone())
    }

    fn is_same(&self, other: &Self) -> bool {
        let cut = |set: &Self| {
            ["name", "tilewidth", "tileheight"]
                .map(|key| set.element.attribute(key).map(str::to_owned))
        };
        let sources = |set: &Self| {
            set.images()
                .map(|image| image.attribute("source").map(str::to_owned))
                .collect::<Vec<_>>()
        };
        cut(self) == cut(other) && sources(self) == sources(other)
    }
}

/// Tiled takes a sheet's tiles from its image, which may have grown since the tileset was saved.
fn recount(files: &Files, tileset: &mut Element) -> Option<()> {
    let source = Path::new(tileset.child("image")?.attribute("source")?);
    let (image, _) = files.is_file(source).then(|| files.picture_header(source).ok())??;
    let number = |key: &str| tileset.get::<u32>(key).ok().flatten().map(|number| number as usize);
    let spacing = number("spacing").unwrap_or(0);
    let room = |pixels: usize| pixels.saturating_sub(number("margin").unwrap_or(0)) + spacing;
    let columns = room(image.width).checked_div(number("tilewidth")? + spacing)?;
    let count = columns * room(image.height).checked_div(number("tileheight")? + spacing)?;
    if count > number("tilecount")? {
        tileset.set("tilecount", count);
        tileset.set("columns", columns);
        let sheet = tileset.children.iter_mut().find(|child| child.name() == "image")?;
        sheet.set("width", image.width);
        sheet.set("height", image.height);
    }
    Some(())
}

/// The `walkable` property of a tile or a layer.
pub(crate) fn walkable(element: &Element) -> Result<Option<bool>, InputError> {
    property(element, "walkable").map_or(Ok(None), |property| property.flag("value"))
}

/// Whether a tile or a layer has a property such as `collides` or `solid`, which is true.
pub(crate) fn collides(element: &Element) -> bool {
    let says_so = |property: &Element| {
        property.attribute("name").is_some_and(sounds_solid)
            && property.flag("value") == Ok(Some(true))
    };
    element.list("properties", "property").any(says_so)
}

fn has_collision(tileset: &Element, tile: &Element) -> bool {
    let numbers = |element: &Element, keys: [&str; 2]| {
        keys.map(|key| element.get::<f64>(key).ok().flatten().unwrap_or(0.0))
    };
    let size = tile.child("image").map_or_else(
        || numbers(tileset, ["tilewidth", "tileheight"]),
        |image| numbers(image, ["width", "height"]),
    );
    tile.list("objectgroup", "object").any(|object| {
        let [x, y] = numbers(object, ["x", "y"]);
        let form = Form::read(numbers(object, ["width", "height"]), |name| object.child(name));
        // A shape over the lower half of a tile, as a trunk's is, counts.
        form.is_ok_and(|form| form.has([size[0] / 2.0 - x, size[1] / 2.0 - y], 0.0))
    })
}

/// A map's tilesets, by rising first number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tilesets(pub(crate) Vec<Tileset>);

impl Tilesets {
    /// An older sheet does not say how many tiles it has.
    const ROOM_FOR_UNCOUNTED: u32 = 1 << 16;

    /// The place of the tileset that `gid` is from, and its id there.
    pub(crate) fn locate(&self, gid: Gid) -> Option<(usize, u32)> {
        let place = self.0.partition_point(|set| set.first <= gid.number()).checked_sub(1)?;
        Some((place, gid.number() - self.0[place].first)).filter(|&(_, id)| self.0[place].has(id))
    }

    pub(crate) fn facts(&self, gid: Gid) -> Option<&Facts> {
        self.locate(gid).and_then(|(place, id)| self.0[place].facts.get(&id))
    }

    /// The first number that `set` has here, where it is added if it is new.
    pub(crate) fn adopt(&mut self, set: &Tileset) -> u32 {
        if let Some(known) = self.0.iter().find(|known| known.is_same(set)) {
            return known.first;
        }
        let first = self.0.last().map_or(1, |last| {
            last.first.saturating_add(last.end.unwrap_or(Self::ROOM_FOR_UNCOUNTED))
        });
        self.0.push(Tileset { first, ..set.clone() });
        first
    }
}
