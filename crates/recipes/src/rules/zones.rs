//! A recipe's zones, or those that are proposed for it, and the parts of the samples that show them.

use std::path::PathBuf;

use toml::Spanned;
use wavesmith_draw::Colour;
use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos, Transform};
use wavesmith_layout::{Layout, border};
use wavesmith_level::Shape;
use wavesmith_rules::districts;
use wavesmith_solver::Tile;

use super::Rules;
use crate::{
    Recipe,
    recipe::{keys::AreaKey, layout_keys::ZoneKeys},
};

/// With the ways. Each may take two bits of 64, and free places take one.
pub const MOST_ZONES: usize = 31;
/// Those of the zones that name none, in turn.
const COLOURS: [Colour; 8] = [
    [255, 0, 0, 255],
    [0, 160, 0, 255],
    [0, 0, 255, 255],
    [255, 255, 0, 255],
    [255, 0, 255, 255],
    [0, 255, 255, 255],
    [255, 128, 0, 255],
    [0, 0, 0, 255],
];

/// A kind of place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Zone {
    /// What the recipe calls it.
    pub name: String,
    /// What stands for it in a sketch that is text.
    pub glyph: char,
    /// The same in a picture.
    pub colour: Colour,
    /// Its tiles, if it is shown by those.
    pub tiles: Vec<Tile>,
    /// Otherwise, the sample that shows it, and the cells of that which do, unless all do.
    part: Option<(usize, Option<Grid<bool>>)>,
}

/// Adds the zones' own samples to the `inputs`, so that all are learned together.
pub(super) fn add_samples(recipe: &Recipe, inputs: &mut Vec<PathBuf>) -> Result<(), InputError> {
    for name in recipe.keys.zone.iter().flat_map(|keys| &keys.from) {
        let file = recipe.document.existing_file(name)?;
        inputs.extend((!inputs.contains(&file)).then_some(file));
    }
    Ok(())
}

impl Zone {
    pub(super) fn shows(&self, sample: usize, pos: Pos, tile: Tile) -> bool {
        match &self.part {
            Some((own, cells)) => {
                *own == sample && cells.as_ref().is_none_or(|cells| cells.get(pos) == Some(&true))
            }
            None => self.tiles.contains(&tile),
        }
    }
}

impl Rules {
    pub(super) fn read_zones(
        &mut self,
        recipe: &Recipe,
        inputs: &[PathBuf],
    ) -> Result<(), InputError> {
        for (number, keys) in recipe.keys.zone.iter().enumerate() {
            let zone = self.read_zone(recipe, keys, inputs, COLOURS[number % COLOURS.len()])?;
            if zone.glyph == '?'
                || self
                    .zones
                    .iter()
                    .any(|other| other.name == zone.name || other.glyph == zone.glyph)
            {
                return Err(recipe.error(
                    Some(&keys.name),
                    format!("the name `{}` or its `glyph` {:?} is taken", zone.name, zone.glyph),
                ));
            }
            self.zones.push(zone);
        }
        if self.zones.is_empty() && recipe.keys.level.sketch.is_given() {
            self.zones = self.proposed_zones();
        }
        Ok(())
    }

    fn read_zone(
        &self,
        recipe: &Recipe,
        keys: &ZoneKeys,
        inputs: &[PathBuf],
        colour: Colour,
    ) -> Result<Zone, InputError> {
        let blame = |cause: &str| recipe.error(Some(&keys.name), cause);
        if !self.rooms.is_empty()
            || self.geometry.shape() == Shape::Node
            || self.is_square() && !self.is_tile_grid()
        {
            return Err(blame("a zone needs a grid of tiles, and no kit or rooms"));
        }
        if keys.tiles.is_some() == (keys.area.is_some() || keys.from.is_some()) {
            return Err(blame(
                "a zone is shown either by `tiles`, or by a sample: `area`, `from` or both",
            ));
        }
        let file =
            keys.from.as_ref().map(|name| recipe.document.existing_file(name)).transpose()?;
        let sample = inputs.iter().position(|input| Some(input) == file.as_ref()).unwrap_or(0);
        let upright =
            self.samples.get(sample * self.turns).filter(|_| self.geometry.shape() != Shape::Cube);
        let crop = self.sample_corner(recipe);
        let cells = |area: &Spanned<AreaKey>, upright: &Grid<Tile>| {
            let cells = Grid::from_fn(upright.size(), |pos| {
                area.get_ref().contains(Pos::new(pos.x + crop.x, pos.y + crop.y))
            });
            let is_inside = cells.cells().iter().filter(|&&is_in| is_in).count()
                == area.get_ref().1.area().max(1);
            is_inside.then_some(cells).ok_or_else(|| {
                recipe.error(
                    Some(area),
                    format!(
                        "it reaches outside the {} cells that are learned from",
                        upright.size()
                    ),
                )
            })
        };
        let part = match (&keys.tiles, upright) {
            (Some(_), _) => None,
            (None, Some(upright)) => {
                Some((sample, keys.area.as_ref().map(|area| cells(area, upright)).transpose()?))
            }
            (None, None) => {
                return Err(blame("this input has no flat sample, so a zone needs `tiles`"));
            }
        };
        let name = keys.name.get_ref().clone();
        Ok(Zone {
            glyph: keys.glyph.or(name.chars().next()).unwrap_or('?'),
            colour: keys.colour.as_ref().map_or(Ok(colour), |text| recipe.document.colour(text))?,
            tiles: keys
                .tiles
                .as_ref()
                .map(|names| self.select_all(recipe, names))
                .transpose()?
                .unwrap_or_default(),
            name,
            part,
        })
    }

    /// The kinds of place that the first sample seems to have.
    pub(super) fn proposed_zones(&self) -> Vec<Zone> {
        let is_flat =
            self.rooms.is_empty() && (self.is_tile_grid() || self.geometry.stagger().is_some());
        let Some(kinds) = self.samples.first().filter(|_| is_flat).map(districts) else {
            return Vec::new();
        };
        let zone = |kind: u8| Zone {
            name: format!("zone{}", kind + 1),
            glyph: char::from(b'1' + kind),
            colour: COLOURS[usize::from(kind)],
            tiles: Vec::new(),
            part: Some((0, Some(kinds.map(|&own| own == kind)))),
        };
        (0..=kinds.cells().iter().copied().max().unwrap_or(0)).map(zone).collect()
    }

    /// The recipe's, or those that were proposed for its sketch.
    pub fn zones(&self) -> &[Zone] {
        &self.zones
    }

    /// The number of the one of this `name`.
    pub fn zone(&self, recipe: &Recipe, name: &Spanned<String>) -> Result<u8, InputError> {
        let names = || self.zones.iter().map(|zone| zone.name.as_str());
        let place = names().position(|own| own == name.get_ref());
        place.map(|place| place as u8).ok_or_else(|| {
            recipe.error(Some(name), InputError::unknown_name("zone", name.get_ref(), names()))
        })
    }

    /// For each of its [views](Rules::views), by cell: a bit for each zone that it shows. The next is for free places, and those
    /// after that are for the ways of the `layout`, and the borders of its solid zones.
    pub fn zones_shown(&self, layout: &Layout) -> Vec<Grid<u64>> {
        let views = self.views();
        let each = (views.len() * self.turns / self.samples.len().max(1)).clamp(1, 8);
        let of_view = |(number, (view, _)): (usize, &(Grid<Tile>, _))| {
            let (sample, back) = (number / each, Transform::ALL[number % each].inverse());
            let is_free = sample == 0
                || self
                    .zones
                    .iter()
                    .all(|zone| zone.part.as_ref().is_none_or(|part| part.0 != sample));
            let border = |&zone: &u8| {
                border(&view.map(|tile| self.zones[usize::from(zone)].tiles.contains(tile)))
            };
            let borders: Vec<Grid<bool>> = layout.solid_zones.iter().map(border).collect();
            Grid::from_fn(view.size(), |pos| {
                let zones = self
                    .zones
                    .iter()
                    .map(|zone| zone.shows(sample, back.pos(pos, view.size()), view[pos]));
                let all = zones
                    .chain([is_free])
                    .chain(layout.ways.iter().map(|way| way.tiles.contains(&view[pos])))
                    .chain(borders.iter().map(|border| border[pos]));
                all.zip(0..u64::BITS).fold(0, |bits, (shows, zone)| bits | u64::from(shows) << zone)
            })
        };
        views.iter().enumerate().map(of_view).collect()
    }
}
