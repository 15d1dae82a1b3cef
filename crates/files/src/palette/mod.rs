//! What each tile is called, and how it is written and drawn.

mod draw;
mod text;

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    path::Path,
    rc::Rc,
};

use wavesmith_draw::{Colour, Picture, parse_colour};
use wavesmith_grid::{Grid, Pos, Transform};
use wavesmith_rules::{Symmetry, Tiles};
use wavesmith_solver::Tile;

use crate::{
    InputError, LevelFile,
    spelling::{canonical, characters, is_same_stack},
};

type Interpreted = (Grid<Rc<[Tile]>>, Vec<(Pos, Tile)>);

#[derive(Clone, Debug)]
struct Entry {
    name: String,
    /// The name that all orientations of the tile answer to.
    family: String,
    /// Other names that select it, among others.
    aliases: Vec<String>,
    glyph: Option<char>,
    colour: Colour,
    art: Option<Picture>,
    category: Option<String>,
    is_walkable: bool,
    is_item: bool,
}

impl Entry {
    /// What stands for it in text: its glyph, or a name that reads as one character.
    fn character(&self) -> Option<String> {
        let is_one = || characters(&self.name).take(2).count() == 1;
        self.glyph.map(String::from).or_else(|| is_one().then(|| self.name.clone()))
    }
}

/// The tiles of a ruleset, by number. Its methods panic on a tile that it does not have.
#[derive(Clone, Debug, Default)]
pub struct Palette {
    entries: Vec<Entry>,
    by_name: HashMap<String, Tile>,
    /// The aliases and families that are not their tile's own name. Any other name needs no search.
    shared_names: HashSet<String>,
    /// How the first tiles turn, if they are a tileset's.
    orientations: Option<Tiles>,
}

impl Palette {
    /// The tile called `name`, which is added if it is new.
    ///
    /// A name of one character is its own glyph, and one like `#rrggbb` its own colour.
    pub fn intern(&mut self, name: &str) -> Tile {
        if let Some(&tile) = self.by_name.get(name) {
            return tile;
        }
        let tile = self.entries.len() as Tile;
        let mut characters = name.chars();
        self.by_name.insert(name.to_owned(), tile);
        self.entries.push(Entry {
            name: name.to_owned(),
            family: name.to_owned(),
            aliases: Vec::new(),
            glyph: characters.next().filter(|_| characters.next().is_none()),
            colour: parse_colour(name).unwrap_or_else(|| stand_in_colour(name, tile)),
            art: None,
            category: None,
            is_walkable: true,
            is_item: false,
        });
        tile
    }

    /// Adds the tile of a place that has none. Its name is empty, and it is clear, blank in text, and not walkable.
    pub fn add_void(&mut self) -> Tile {
        let has_glyphs = self.entries.iter().all(|entry| entry.character().is_some());
        let glyph = " ?_".chars().find(|&glyph| {
            has_glyphs && self.entries.iter().all(|entry| entry.glyph != Some(glyph))
        });
        let tile = self.intern("");
        let entry = &mut self.entries[tile as usize];
        entry.glyph = glyph;
        entry.colour = [0; 4];
        entry.is_walkable = false;
        tile
    }

    /// Adds the tiles that `longer` has past its own last one.
    pub fn append(&mut self, longer: Self) {
        self.shared_names.extend(longer.shared_names);
        for entry in longer.entries.into_iter().skip(self.entries.len()) {
            self.by_name.insert(entry.name.clone(), self.entries.len() as Tile);
            self.entries.push(entry);
        }
    }

    /// Makes `walkable` the tiles that a path may cross, and no others.
    pub fn set_walkable(&mut self, walkable: &[Tile]) {
        (0..)
            .zip(&mut self.entries)
            .for_each(|(tile, entry)| entry.is_walkable = walkable.contains(&tile));
    }

    /// Adds one orientation of a tile. All art in a palette has one size.
    pub fn add_oriented(
        &mut self,
        name: &str,
        family: &str,
        glyph: Option<char>,
        art: Option<Picture>,
    ) -> Tile {
        let tile = self.intern(name);
        let entry = &mut self.entries[tile as usize];
        entry.family = family.to_owned();
        self.shared_names.extend((family != name).then(|| family.to_owned()));
        entry.glyph = glyph.or(entry.glyph);
        entry.art = art;
        tile
    }

    /// Says how its tiles turn.
    pub fn orient(&mut self, tiles: &Tiles) {
        self.orientations = Some(tiles.clone());
    }

    /// How its tiles turn, if they are a tileset's.
    pub fn orientations(&self) -> Option<&Tiles> {
        self.orientations.as_ref()
    }

    /// Sets what `tile` is to the design, and whether a path may cross it.
    pub fn describe(&mut self, tile: Tile, category: Option<String>, is_walkable: bool) {
        let entry = &mut self.entries[tile as usize];
        entry.category = category;
        entry.is_walkable = is_walkable;
    }

    /// Gives `tile` more names, which other tiles may share.
    pub fn set_aliases(&mut self, tile: Tile, aliases: Vec<String>) {
        self.shared_names.extend(aliases.iter().cloned());
        self.entries[tile as usize].aliases = aliases;
    }

    /// Lets `name` mean these `tiles` too.
    pub fn add_alias(&mut self, name: &str, tiles: &[Tile]) {
        self.shared_names.insert(name.to_owned());
        tiles.iter().for_each(|&tile| self.entries[tile as usize].aliases.push(name.to_owned()));
    }

    /// Whether a tile has exactly this `name`.
    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The one tile that has this `name`, or had it before its map gained or lost a layer.
    pub fn find(&self, name: &str) -> Option<Tile> {
        let is_same = |entry: &Entry| is_same_stack(&entry.name, name);
        self.by_name
            .get(name)
            .copied()
            .or_else(|| Some(self.entries.iter().position(is_same)? as Tile))
    }

    /// That tile, or else the first that `name` [selects](Palette::select). The error is the cause to give.
    pub fn select_one(&self, name: &str) -> Result<Tile, String> {
        self.find(name).map_or_else(|| Ok(self.select(name)?[0]), Ok)
    }

    /// What `tile` is to the design, which by default is its family's name.
    pub fn category(&self, tile: Tile) -> &str {
        self.entries[tile as usize].category.as_deref().unwrap_or(self.family(tile))
    }

    /// Whether a path may cross `tile`, as by default it may.
    pub fn is_walkable(&self, tile: Tile) -> bool {
        self.entries[tile as usize].is_walkable
    }

    /// The tiles that each cell of `level` may be, and its items. A name means what `special` says of it,
    /// or else one tile, or else is taken as by [`Palette::select`].
    pub fn interpret(
        &self,
        level: &LevelFile,
        path: &Path,
        special: impl Fn(&str) -> Option<Vec<Tile>>,
    ) -> Result<Interpreted, InputError> {
        let mut meanings: Vec<Option<Rc<[Tile]>>> = vec![None; level.palette.len()];
        for (pos, number) in level
            .cells
            .iter()
            .map(|(pos, &number)| (pos, number))
            .chain(level.items.iter().copied())
        {
            let name = &level.palette[number as usize];
            if meanings[number as usize].is_none() {
                let tiles = match self.find(name) {
                    _ if let Some(tiles) = special(name) => tiles,
                    Some(tile) => vec![tile],
                    None => self
                        .select(name)
                        .map_err(|cause| InputError::new(path, format!("at {pos}: {cause}")))?,
                };
                meanings[number as usize] = Some(tiles.into());
            }
        }
        let meaning = |number: u32| meanings[number as usize].clone().unwrap_or_default();
        let items =
            level.items.iter().filter_map(|&(pos, item)| Some((pos, *meaning(item).first()?)));
        Ok((level.cells.map(|&number| meaning(number)), items.collect()))
    }

    /// What `tile` becomes under `transform`. A tile with no orientations stays itself.
    pub fn transformed(&self, tile: Tile, transform: Transform) -> Tile {
        self.turning(tile).map_or(tile, |tiles| tiles.transformed(tile, transform))
    }

    /// The transform that takes orientation 0 of its family to `tile`.
    pub fn placement(&self, tile: Tile) -> Transform {
        Symmetry::placement(self.turning(tile).map_or(0, |tiles| tiles.orientation(tile)))
    }

    fn turning(&self, tile: Tile) -> Option<&Tiles> {
        self.orientations.as_ref().filter(|tiles| (tile as usize) < tiles.states())
    }

    /// The character that was given for `tile` in text.
    pub fn glyph(&self, tile: Tile) -> Option<char> {
        self.entries[tile as usize].glyph
    }

    /// Adds something that stands on tiles, and the character for it in text.
    pub fn add_item(&mut self, name: &str, glyph: char) {
        let item = self.intern(name);
        let entry = &mut self.entries[item as usize];
        entry.glyph = Some(glyph);
        entry.is_item = true;
    }

    /// Sets the colour of a tile that has no art.
    pub fn set_colour(&mut self, tile: Tile, colour: Colour) {
        self.entries[tile as usize].colour = colour;
    }

    /// The colour of a tile that has no art.
    pub fn colour(&self, tile: Tile) -> Colour {
        self.entries[tile as usize].colour
    }

    /// The number of tiles.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The name of `tile`, with its orientation.
    pub fn name(&self, tile: Tile) -> &str {
        &self.entries[tile as usize].name
    }

    /// The name that all orientations of `tile` answer to.
    pub fn family(&self, tile: Tile) -> &str {
        &self.entries[tile as usize].family
    }

    /// The tiles that `name` means: every orientation, unless it names one. A glyph will do too.
    /// The error is the cause to give.
    pub fn select(&self, name: &str) -> Result<Vec<Tile>, String> {
        if let Some(&tile) = self.by_name.get(name).filter(|_| !self.shared_names.contains(name)) {
            return Ok(vec![tile]);
        }
        let those = |is_meant: &dyn Fn(&Entry) -> bool| {
            let tiles: Vec<Tile> = (0..)
                .zip(&self.entries)
                .filter(|(_, entry)| is_meant(entry))
                .map(|(tile, _)| tile)
                .collect();
            Some(tiles).filter(|tiles| !tiles.is_empty())
        };
        those(&|entry| {
            entry.name == name
                || entry.family == name
                || entry.aliases.iter().any(|alias| alias == name)
        })
        .or_else(|| those(&|entry| entry.glyph.is_some_and(|glyph| name.chars().eq([glyph]))))
        .or_else(|| those(&|entry| canonical(&entry.name) == canonical(name)))
        .or_else(|| those(&|entry| is_same_stack(&entry.name, name)))
        .or_else(|| those(&|entry| name == "walkable" && entry.is_walkable && !entry.is_item))
        .or_else(|| {
            let category = name.strip_prefix("category ")?;
            those(&|entry| entry.category.as_deref() == Some(category))
        })
        .or_else(|| {
            parse_colour(name)
                .and_then(|colour| those(&|entry| parse_colour(&entry.name) == Some(colour)))
        })
        .ok_or_else(|| {
            InputError::unknown_name(
                "tile",
                name,
                self.entries
                    .iter()
                    .flat_map(|entry| entry.aliases.iter().chain([&entry.family]))
                    .map(String::as_str)
                    .collect::<BTreeSet<&str>>(),
            )
        })
    }

    /// `level` as the glyphs of its tiles. The error is the cause to give.
    pub fn characters(&self, level: &Grid<Tile>) -> Result<Grid<char>, String> {
        match level.iter().find(|&(_, &tile)| self.glyph(tile).is_none()) {
            Some((pos, &tile)) => Err(format!(
                "at {pos}: `{}` is not one character, as a platformer's tiles must be",
                self.name(tile)
            )),
            None => Ok(level.map(|&tile| self.glyph(tile).unwrap_or_default())),
        }
    }

    /// `level` with its tiles' names.
    pub fn level_file(&self, level: &Grid<Tile>, seed: u64) -> LevelFile {
        LevelFile::new(
            level.clone(),
            self.entries.iter().map(|entry| entry.name.clone()).collect(),
            seed,
        )
    }
}

/// The colour that text levels commonly mean by a glyph, or else one far from the last tile's.
fn stand_in_colour(name: &str, tile: Tile) -> Colour {
    match name {
        "." | " " | "-" | "0" => [238, 232, 216, 255],
        "#" | "X" | "W" => [62, 60, 74, 255],
        "~" => [74, 144, 210, 255],
        _ => {
            let hue = (tile as f32 * 0.618_034).fract() * 6.0;
            let channel = |peak: f32| {
                let away = (hue - peak).abs().min(6.0 - (hue - peak).abs());
                ((80.0 + 150.0 * (2.0 - away).clamp(0.0, 1.0)) * [1.0, 0.8, 0.9][tile as usize % 3])
                    as u8
            };
            [channel(0.0), channel(2.0), channel(4.0), 255]
        }
    }
}
