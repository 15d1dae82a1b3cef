//! A recipe's prefabs: from their files or areas to stamps, and the states that those need.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use wavesmith_formats::{
    InputError, is_picture, read_level,
    tiled::{is_empty_stack, is_tiled},
};
use wavesmith_grid::{Grid, Pos, Size, Transform};
use wavesmith_layout::{Prefab, Stamp};
use wavesmith_level::Shape;
use wavesmith_rules::Regions;
use wavesmith_solver::Tile;

use super::{Medium, Rules};
use crate::{
    Recipe,
    recipe::{
        constraint_keys::Limits,
        keys::{AreaKey, value},
        layout_keys::PrefabKeys,
    },
};

/// What marks a cell that a prefab leaves to the level.
const HOLES: [&str; 3] = ["?", "", "#00000000"];
const MOST_CELLS: usize = 128 * 128;

/// A prefab as it was read.
pub(super) struct Piece {
    cells: Grid<Option<Tile>>,
    /// Each with its place among the recipe's items.
    items: Vec<(Pos, usize)>,
    /// By tile: what a quarter turn makes of it, if that is a new tile.
    turned: Option<Vec<Tile>>,
}

/// The first in order, if several are as common.
pub(super) fn commonest(tiles: impl Iterator<Item = Tile>) -> Option<Tile> {
    let mut counts: BTreeMap<Tile, usize> = BTreeMap::new();
    tiles.for_each(|tile| *counts.entry(tile).or_default() += 1);
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(tile, _)| tile)
}

/// The prefabs' files that are Tiled's maps. They are read with the samples, whose tilesets they join.
pub(super) fn tiled_files(recipe: &Recipe) -> Result<Vec<PathBuf>, InputError> {
    let files = recipe
        .keys
        .prefab
        .iter()
        .flat_map(|keys| &keys.from)
        .map(|name| recipe.document.existing_file(name));
    Ok(files
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .filter(|file| is_tiled(recipe.files(), file))
        .collect())
}

impl Rules {
    /// Adds any tiles that only they have to the palette.
    pub(super) fn read_prefabs(&mut self, recipe: &Recipe) -> Result<Vec<Piece>, InputError> {
        let mut maps = std::mem::take(&mut self.prefab_maps).into_iter();
        let mut pieces = Vec::new();
        for keys in &recipe.keys.prefab {
            let blame = |cause: &str| recipe.error(Some(&keys.name), cause);
            if !(self.is_tile_grid() || self.geometry.stagger().is_some()) || !self.rooms.is_empty()
            {
                return Err(blame("a prefab needs a flat grid of tiles, and no kit or rooms"));
            }
            let file =
                keys.from.as_ref().map(|name| recipe.document.existing_file(name)).transpose()?;
            let (sample, cells, items) = match &file {
                Some(file)
                    if is_tiled(recipe.files(), file)
                        && let Some((sample, map)) = maps.next() =>
                {
                    (
                        Some(sample),
                        map.map(|&tile| {
                            Some(tile).filter(|&tile| !is_empty_stack(self.palette.name(tile)))
                        }),
                        Vec::new(),
                    )
                }
                Some(file) if is_picture(file) && self.palette.has_art() => {
                    (None, self.cut_up(recipe, file, keys)?, Vec::new())
                }
                Some(file) => {
                    self.by_names(recipe, file).map(|(cells, items)| (None, cells, items))?
                }
                None => {
                    let drawn = self.drawn.as_ref().filter(|_| keys.area.is_some());
                    (
                        Some(0),
                        drawn
                            .ok_or_else(|| {
                                blame("a prefab needs `from`, or an `area` of a sample")
                            })?
                            .map(|&tile| Some(tile)),
                        Vec::new(),
                    )
                }
            };
            let area @ AreaKey(corner, size) =
                value(&keys.area).unwrap_or(AreaKey(Pos::default(), cells.size()));
            let outside = || {
                recipe.error(
                    keys.area.as_ref(),
                    format!("it reaches outside the {} cells that there are", cells.size()),
                )
            };
            let cells = cells.cropped(corner, size).ok_or_else(outside)?;
            if size.area() > MOST_CELLS || cells.cells().iter().all(Option::is_none) {
                return Err(blame(&format!("a prefab has from 1 to {MOST_CELLS} cells")));
            }
            if self
                .geometry
                .stagger()
                .is_some_and(|stagger| stagger.by_rows([corner.x, corner.y])[1] % 2 == 1)
            {
                return Err(blame("among offset lines, an area must start on an even one"));
            }
            let moved = |pos: Pos| Pos::new(pos.x - corner.x, pos.y - corner.y);
            let items = items
                .into_iter()
                .filter(|&(pos, _)| area.contains(pos))
                .map(|(pos, item)| (moved(pos), item))
                .collect();
            let own = self
                .own_props
                .iter()
                .filter(|&&(of, pos, _)| Some(of) == sample && area.contains(pos));
            self.prefab_props.push(own.map(|&(_, pos, prop)| (moved(pos), prop)).collect());
            pieces.push(Piece { cells, items, turned: self.turned_tiles(recipe, keys)? });
            self.files.extend(file);
        }
        Ok(pieces)
    }

    #[expect(clippy::type_complexity, reason = "two of a piece's fields")]
    fn by_names(
        &mut self,
        recipe: &Recipe,
        file: &Path,
    ) -> Result<(Grid<Option<Tile>>, Vec<(Pos, usize)>), InputError> {
        let level = read_level(recipe.files(), file)?;
        let item = |name: &str| {
            let glyph = |keys: &crate::recipe::constraint_keys::ItemKeys| {
                keys.glyph.or(keys.name.get_ref().chars().next())
            };
            recipe
                .keys
                .item
                .iter()
                .position(|keys| keys.name.get_ref() == name || name.chars().eq(glyph(keys)))
        };
        let may_add = matches!(self.medium, Medium::Plain) && !self.palette.has_art();
        let mut items: Vec<(Pos, usize)> = level
            .items
            .iter()
            .filter_map(|&(pos, name)| Some((pos, item(&level.palette[name as usize])?)))
            .collect();
        let mut cells = Grid::filled(level.cells.size(), None);
        for (pos, &name) in level.cells.iter() {
            let name = level.palette[name as usize].as_str();
            cells[pos] = match (self.palette.select(name), item(name)) {
                (Ok(tiles), _) => tiles
                    .iter()
                    .copied()
                    .find(|&tile| self.palette.name(tile) == name)
                    .or(tiles.first().copied()),
                _ if HOLES.contains(&name) => None,
                (_, Some(item)) => {
                    items.push((pos, item));
                    self.select_all(recipe, &recipe.keys.item[item].on)?.first().copied()
                }
                _ if may_add => Some(self.palette.intern(name)),
                (Err(cause), _) => return Err(InputError::new(file, format!("at {pos}: {cause}"))),
            };
        }
        Ok((cells, items))
    }

    fn cut_up(
        &mut self,
        recipe: &Recipe,
        file: &Path,
        keys: &PrefabKeys,
    ) -> Result<Grid<Option<Tile>>, InputError> {
        let (picture, each) = (recipe.files().picture(file)?, self.palette.tile_size());
        let Size { width, height } = picture.size();
        if !matches!(self.medium, Medium::Plain)
            || width % each.width != 0
            || height % each.height != 0
        {
            return Err(InputError::new(
                file,
                format!(
                    "a prefab must be in its sample's format, or a picture of whole tiles of {each} pixels"
                ),
            ));
        }
        let mut arts = self.palette.arts();
        Ok(Grid::from_fn(Size::new(width / each.width, height / each.height), |Pos { x, y }| {
            let art = picture
                .cropped(Pos::new(x * each.width, y * each.height), each)
                .filter(|art| art.cells().iter().any(|&[.., alpha]| alpha > 0))?;
            Some(arts.iter().position(|known| *known == art).map_or_else(
                || {
                    let name = format!("{}.x{x}y{y}", keys.name.get_ref());
                    arts.push(art.clone());
                    self.palette.add_oriented(&name, &name, None, Some(art.clone()))
                },
                |tile| tile as Tile,
            ))
        }))
    }

    fn turned_tiles(
        &mut self,
        recipe: &Recipe,
        keys: &PrefabKeys,
    ) -> Result<Option<Vec<Tile>>, InputError> {
        match &mut self.medium {
            _ if !keys.turn => Ok(None),
            Medium::Tiled(tiles) if tiles.is_orthogonal() => {
                Ok(Some(Arc::make_mut(tiles).add_flipped(
                    recipe.files(),
                    &mut self.palette,
                    Transform::turns(1),
                )))
            }
            Medium::Plain if self.palette.orientations().is_some() || !self.palette.has_art() => {
                Ok(None)
            }
            Medium::Ldtk(project) if project.can_turn() => Ok(None),
            _ => Err(recipe.error(Some(&keys.name), "the tiles of this input cannot be turned")),
        }
    }

    /// Once the palette has their labels.
    pub(super) fn add_prefabs(
        &mut self,
        recipe: &Recipe,
        pieces: Vec<Piece>,
    ) -> Result<(), InputError> {
        let has_places = !pieces.is_empty() || recipe.has_ways();
        let mut symmetries = if has_places || !self.zones.is_empty() {
            self.symmetries(recipe)?
        } else {
            Vec::new()
        };
        if self.geometry.shape() != Shape::Square {
            if let Some(keys) = recipe.symmetry().filter(|_| has_places) {
                return Err(recipe
                    .error(Some(&keys.kind), "prefabs and ways have twins only on a square grid"));
            }
            symmetries.truncate(1);
        }
        let walkable = if pieces.is_empty() { None } else { self.walkable(recipe)? };
        let mut shown = Vec::new();
        for (label, (keys, Piece { cells, items, turned })) in
            (self.first_label()..).zip(recipe.keys.prefab.iter().zip(pieces))
        {
            let items = items
                .into_iter()
                .map(|(pos, item)| (pos, self.first_item() + item as Tile))
                .collect();
            let open = walkable.clone().unwrap_or_else(|| self.floor_of(&cells));
            let drawn = Stamp::new(cells, items, |tile| open.contains(&tile));
            let image = |tile: Tile| {
                turned.as_ref().map_or_else(
                    || self.palette.transformed(tile, Transform::turns(1)),
                    |turned| turned[tile as usize],
                )
            };
            let turns = std::iter::successors(Some(drawn), |stamp| {
                Some(stamp.transformed(Transform::turns(1), image))
            });
            let twins = |stamp: Stamp| {
                symmetries.iter().map(move |(twin, images)| {
                    stamp.transformed(*twin, |tile| images[tile as usize])
                })
            };
            let stamps: Vec<Stamp> =
                turns.take(if keys.turn { 4 } else { 1 }).flat_map(twins).collect();
            for stamp in &stamps {
                shown.extend(stamp.tiles().map(|(pos, tile)| {
                    (tile, stamp.item(pos, label).map(|item| (item - self.first_item()) as usize))
                }));
            }
            let count = match value(&keys.count).unwrap_or(Limits::Exactly(1)) {
                Limits::Between { min, max: None } => min.unwrap_or(1)..=min.unwrap_or(1),
                count => count.range(0),
            };
            if count.is_empty() {
                return Err(recipe.error(keys.count.as_ref(), "`min` is more than `max`"));
            }
            let zone = keys.zone.as_ref().map(|name| self.zone(recipe, name)).transpose()?;
            self.prefabs.push(Prefab { label, stamps, count, zone });
        }
        self.twin_transforms = symmetries.into_iter().map(|(transform, _)| transform).collect();
        if shown.is_empty() {
            return Ok(());
        }
        Arc::make_mut(&mut self.model)
            .add_loose(&shown)
            .map_err(|error| InputError::new(recipe.document.path(), error))
    }

    /// Where nothing says what can be walked on, a prefab that has a wall round it does: all that is not that wall.
    fn floor_of(&self, cells: &Grid<Option<Tile>>) -> Vec<Tile> {
        let [wall, floor] = [true, false].map(|on_rim| {
            commonest(
                cells
                    .iter()
                    .filter(|&(pos, _)| cells.size().is_edge(pos) == on_rim)
                    .filter_map(|(_, &tile)| tile),
            )
        });
        // Ways of it will cross the level, so the samples must have it far and wide.
        let is_widespread = |tile: &Tile| {
            self.views().iter().any(|(sample, geometry)| {
                let regions = geometry
                    .topology()
                    .map(|sites| Regions::new(&sites, |site| sample.cells()[site] == *tile));
                regions.is_ok_and(|regions| {
                    regions.sizes().iter().any(|&size| 10 * size >= sample.size().area())
                })
            })
        };
        floor
            .filter(|tile| floor != wall && (self.samples.is_empty() || is_widespread(tile)))
            .into_iter()
            .collect()
    }

    /// Its prefabs, or else its rooms.
    pub fn pieces(&self) -> &[Prefab] {
        &self.prefabs
    }

    pub(super) fn list_rooms(&mut self) {
        let rooms = (self.first_label()..).zip(&self.rooms);
        self.prefabs.extend(
            rooms
                .map(|(label, (_, stamps))| Prefab {
                    label,
                    stamps: stamps.clone(),
                    count: 0..=usize::MAX,
                    zone: None,
                })
                .collect::<Vec<_>>(),
        );
        let own = |room: usize| {
            self.own_props
                .iter()
                .filter(|prop| prop.0 == room)
                .map(|&(_, pos, prop)| (pos, prop))
                .collect()
        };
        self.prefab_props.extend((0..self.rooms.len()).map(own).collect::<Vec<_>>());
    }
}
