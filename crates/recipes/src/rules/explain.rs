//! Says what a ruleset holds, and what is wrong with it, in terms of the user's tiles.

use std::{collections::BTreeMap, path::Path};

use wavesmith_draw::{Picture, colour_name, contact_sheet, flowed, numeral, resized};
use wavesmith_formats::{Files, InputError, encode_png, extension, sheet_name, tileset_to_toml};
use wavesmith_grid::{Direction, Pos, Size};
use wavesmith_rules::{DeadEnd, Thing};
use wavesmith_solver::{State, Tile};

use super::{Rules, Zone, things};
use crate::{Error, Output};

/// In pixels: the longer side of a zone's picture, and a row of those.
const ZONE_SIDE: usize = 400;
const ZONES_WIDTH: usize = 1300;

impl Rules {
    /// The counts, before any pruning, and the tiles that can never be placed.
    pub fn to_json(&self) -> String {
        let rules = self.model.rules();
        let mut json = serde_json::json!({
            "format": 1,
            "tiles": self.palette.count(),
            "states": rules.states(),
            "east_pairs": rules.pairs(Direction::East),
            "south_pairs": rules.pairs(Direction::South),
            "dead_ends": self.dead_ends().len(),
            "unplaceable": self.unplaceable(),
            "warnings": self.warnings,
        });
        let thing = |(number, thing): (usize, &Thing)| {
            serde_json::json!({
            "name": things::name(number), "count": thing.count, "sample": thing.sample, "at": [thing.corner.x, thing.corner.y], "size": [thing.size.width, thing.size.height],
            })
        };
        if !self.model.things().all().is_empty() {
            json["things"] = self.model.things().all().iter().enumerate().map(thing).collect();
        }
        let zones = self.zones_to_show().into_iter().map(|zone| serde_json::json!({ "name": zone.name, "glyph": zone.glyph, "colour": colour_name(zone.colour) }));
        if zones.len() > 0 {
            json["zones"] = zones.collect();
        }
        if !self.notes.is_empty() {
            json["notes"] = self.notes.clone().into();
        }
        format!("{json:#}\n")
    }

    /// The same as [`Rules::to_json`], for people.
    pub fn to_text(&self) -> String {
        let rules = self.model.rules();
        let pattern = self.model.pattern(0).size();
        let kind =
            if pattern.area() > 1 { format!(" ({pattern} patterns)") } else { String::new() };
        let mut text = format!(
            "tiles        {}\nstates       {}{kind}\neast pairs   {}\nsouth pairs  {}\ndead ends    {} (states that fit only near an edge)\n",
            self.palette.count(),
            rules.states(),
            rules.pairs(Direction::East),
            rules.pairs(Direction::South),
            self.dead_ends().len(),
        );
        for (number, Thing { size, count, corner, .. }) in
            self.model.things().all().iter().enumerate()
        {
            text += &format!(
                "{:12} {size} at {corner}; the samples have {count}\n",
                things::name(number)
            );
        }
        for Zone { name, glyph, colour, .. } in self.zones_to_show() {
            text += &format!("{name:12} `{glyph}` or {} in a sketch\n", colour_name(colour));
        }
        match &self.unplaceable()[..] {
            [] => text += "\nNo tile is ruled out.\n",
            reasons => text += &format!("\n{}\n", reasons.join("\n")),
        }
        text
    }

    /// A picture of every zone and every thing, with its number, and of every pattern or tile.
    pub fn picture(&self) -> Result<Picture, String> {
        let states = self.model.rules().states();
        let pattern = self.model.pattern(0).size();
        self.palette.check_drawable(Size::new(states, pattern.area()), 2)?;
        let draw = |state: usize| self.palette.draw(&self.model.pattern(state as State));
        let tiles = contact_sheet(&(0..states).map(draw).collect::<Vec<Picture>>());
        let thing = |(number, thing): (usize, &Thing)| {
            let cells = self.samples[thing.sample].cropped(thing.corner, thing.size)?;
            Some(flowed(&[numeral(number), self.palette.draw(&cells)], 0))
        };
        let things: Vec<Picture> = (1..).zip(self.model.things().all()).filter_map(thing).collect();
        let zones = self.draw_zones();
        if things.is_empty() && zones.is_empty() {
            return Ok(tiles);
        }
        Ok(flowed(&[flowed(&zones, ZONES_WIDTH), flowed(&things, tiles.size().width), tiles], 0))
    }

    /// Its own, or else those that a sketch would get, if a drawn map has several.
    fn zones_to_show(&self) -> Vec<Zone> {
        let proposed = || Some(self.proposed_zones()).filter(|zones| zones.len() > 1);
        let proposed = (self.zones.is_empty() && self.usual_effort > 0.0).then(proposed).flatten();
        proposed.unwrap_or_else(|| self.zones.clone())
    }

    /// For each zone: its number and its colour, and its sample with all that does not show it in the dark.
    fn draw_zones(&self) -> Vec<Picture> {
        let each = self.palette.tile_size();
        let draw = |(number, zone): (usize, Zone)| {
            let mut upright = self.samples.iter().step_by(self.turns).enumerate();
            let (sample, tiles) = upright.find(|(sample, tiles)| {
                tiles.iter().any(|(pos, &tile)| zone.shows(*sample, pos, tile))
            })?;
            self.palette.check_drawable(tiles.size(), 2).ok()?;
            let whole = self.palette.draw(tiles);
            let dimmed = Picture::from_fn(whole.size(), |pixel| {
                let (pos, [r, g, b, a]) =
                    (Pos::new(pixel.x / each.width, pixel.y / each.height), whole[pixel]);
                if zone.shows(sample, pos, tiles[pos]) {
                    [r, g, b, a]
                } else {
                    [r / 4, g / 4, b / 4, u8::MAX]
                }
            });
            let Size { width, height } = dimmed.size();
            let size = Size::new(
                width * ZONE_SIDE / width.max(height),
                height * ZONE_SIDE / width.max(height),
            );
            let key = flowed(
                &[numeral(number), Picture::filled(Size::new(28, 14), zone.colour)],
                ZONE_SIDE,
            );
            Some(flowed(&[key, resized(&dimmed, size)], 0))
        };
        (1..).zip(self.zones_to_show()).filter_map(draw).collect()
    }

    /// Writes the rules as a TOML tileset at `path`, and its tiles as `NAME-tiles.png` beside it. It never replaces
    /// other rules, which may have been edited.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        self.outputs.write(self.encode(path)?).map(drop)
    }

    /// What [`Rules::save`] would write.
    pub fn encode(&self, path: &Path) -> Result<Vec<(Output, Vec<u8>)>, InputError> {
        if let Some(proposal) = self.proposal.as_ref().filter(|_| extension(path) == "toml") {
            let text = proposal.to_toml(&Files::on_disk().real_folder(path));
            return Ok(vec![(Output::to_edit(path), text.into())]);
        }
        let tile = self.palette.tile_size();
        if extension(path) != "toml"
            || !self.is_tile_grid()
            || self.model.pattern(0).size().area() > 1
            || self.items > 0
            || tile.width != tile.height
        {
            return Err(InputError::new(
                path,
                "only rules between single square tiles, without items, can be saved, and only as .toml",
            ));
        }
        let image = sheet_name(path);
        // State and tile numbers differ only in a model learned from samples.
        let mut by_tile: Vec<(State, f64)> =
            (0..).zip(self.model.rules().weights().iter().copied()).collect();
        by_tile.sort_by_key(|&(state, _)| self.model.pattern(state).cells()[0]);
        let rules =
            self.model.rules().refined(&by_tile).map_err(|error| InputError::new(path, error))?;
        let (text, sheet) =
            tileset_to_toml(&rules, &self.palette, &self.floor, self.usual_effort > 0.0, &image);
        Ok(vec![
            (Output::to_edit(path), text.into()),
            (Output::part_of(path, image), encode_png(&sheet)),
        ])
    }

    /// Each tile that cannot stand in the middle of a large level, with a sentence that says why.
    pub(super) fn dead_tiles(&self) -> Vec<(Tile, String)> {
        let dead_ends = self.dead_ends();
        let rules = self.model.rules();
        let mut is_dead = vec![false; rules.states()];
        dead_ends.iter().for_each(|dead| is_dead[dead.state as usize] = true);
        let mut reasons: BTreeMap<Tile, &DeadEnd> = BTreeMap::new();
        for dead in dead_ends.iter().rev() {
            reasons.extend(self.model.pattern(dead.state).cells().iter().map(|&tile| (tile, dead)));
        }
        for state in (0..rules.states() as State).filter(|&state| !is_dead[state as usize]) {
            self.model.pattern(state).cells().iter().for_each(|tile| _ = reasons.remove(tile));
        }
        reasons.into_iter().map(|(tile, dead)| (tile, self.describe(tile, dead))).collect()
    }

    fn describe(&self, tile: Tile, dead: &DeadEnd) -> String {
        let name = self.palette.name(tile);
        let side = dead.side;
        let pattern = |state: State| self.model.pattern(state);
        let reason = match dead.through {
            _ if pattern(dead.state).size().area() > 1 => {
                format!("every pattern with `{name}` runs out of neighbours, for one to the {side}")
            }
            None => format!("`{name}` has no possible {side} neighbour"),
            Some(other) => {
                let other = self.palette.name(pattern(other).cells()[0]);
                format!("every {side} neighbour of `{name}` is a dead end, such as `{other}`")
            }
        };
        format!("{reason}, so it can stand only near an edge, and never in a level that wraps")
    }

    fn unplaceable(&self) -> Vec<String> {
        let weightless = (0..).zip(self.model.rules().weights()).filter(|&(state, &weight)| {
            weight == 0.0
                && self.model.item(state).is_none()
                && !self.model.loose().contains(&state)
        });
        let weightless = weightless.map(|(state, _)| self.model.pattern(state).cells()[0]);
        let describe = |tile: Tile| {
            format!(
                "`{}` has weight 0, so it is placed only where pinned or forced",
                self.palette.name(tile)
            )
        };
        self.dead_tiles().into_iter().map(|(_, why)| why).chain(weightless.map(describe)).collect()
    }
}
