//! Reads one map: its layout, its tilesets, and its tile layers as grids of one size.

use std::{collections::HashSet, path::Path};

use wavesmith_files::{Element, Files, InputError, limits::check_size};
use wavesmith_grid::{Grid, Pos, Size};

use crate::{
    MAX_LAYER_CELLS, MAX_LAYERS, MAX_TILESETS,
    data::{self, Chunk},
    draw::Look,
    gid::Gid,
    layout::Layout,
    objects::{Ground, Object},
    shape::MAX_SHAPE_WORK,
    tileset::{Tileset, Tilesets},
};

pub(crate) struct Map {
    /// The `<map>` with its properties, groups and layers, and no cells or objects.
    pub(crate) frame: Element,
    pub(crate) layout: Layout,
    pub(crate) tilesets: Tilesets,
    /// From the bottom up: each tile layer without its cells, and those.
    pub(crate) layers: Vec<(Element, Grid<Gid>)>,
    /// From the bottom up, without their objects.
    pub(crate) object_layers: Vec<Element>,
    pub(crate) objects: Vec<Object>,
    /// What is not learned.
    pub(crate) left_out: Vec<String>,
}

impl Map {
    pub(crate) fn read(files: &Files, mut frame: Element) -> Result<Self, InputError> {
        if frame.name() != "map" {
            return Err(
                frame.error(format!("a Tiled map starts with <map>, not <{}>", frame.name()))
            );
        }
        let layout = Layout::read(&frame)?;
        if let Some(excess) = frame.named("tileset").nth(MAX_TILESETS) {
            return Err(
                excess.error(format!("there are more than the limit of {MAX_TILESETS} tilesets"))
            );
        }
        let mut tilesets = Tilesets(
            frame
                .named("tileset")
                .map(|set| Tileset::of_map(files, set))
                .collect::<Result<_, _>>()?,
        );
        tilesets.0.sort_by_key(|set| set.first);
        let mut harvest = Harvest { allowance: MAX_LAYER_CELLS, ..Harvest::default() };
        harvest.take_from(&mut frame, [1.0; 2])?;

        let (corner, size) = match frame.flag("infinite")? {
            Some(true) => painted_area(harvest.layers.iter().flat_map(|(_, chunks)| chunks)),
            _ => (
                [0, 0],
                Size::new(
                    frame.need::<u32>("width")? as usize,
                    frame.need::<u32>("height")? as usize,
                ),
            ),
        };
        check_size(frame.file(), size)?;
        if size.area() * harvest.layers.len() > MAX_LAYER_CELLS {
            return Err(frame
                .error(format!("the layers have more than the limit of {MAX_LAYER_CELLS} cells")));
        }
        let flattened = |(layer, chunks): (Element, Vec<Chunk>)| {
            let mut cells = Grid::filled(size, Gid::EMPTY);
            for ([x, y], gid) in chunks.iter().flat_map(painted) {
                if tilesets.locate(gid).is_none() {
                    return Err(layer.error(format!(
                        "at ({x}, {y}): no tileset has a tile with the number {}",
                        gid.number()
                    )));
                }
                let pos = Pos::new((x - corner[0]) as usize, (y - corner[1]) as usize);
                if size.contains(pos) {
                    cells[pos] = gid;
                }
            }
            Ok((layer, cells))
        };
        let layers: Vec<(Element, Grid<Gid>)> =
            harvest.layers.into_iter().map(flattened).collect::<Result<_, _>>()?;
        if layers.iter().all(|(_, cells)| cells.cells().iter().all(|gid| gid.is_empty())) {
            return Err(frame.error("the map is empty: no tile layer has a tile"));
        }
        let layout = layout.starting_at(corner);
        let mut ground =
            Ground { files, tilesets: &tilesets, layout, corner, size, allowance: MAX_SHAPE_WORK };
        let (_, looks) = Look::of_layers(&frame)?;
        let mut left_out = harvest.left_out;
        let mut objects = Vec::new();
        for (layer, element) in harvest.objects {
            match Object::read(element, (layer, &looks[layer].1), &mut ground)? {
                Some(object) => objects.push(object),
                None => left_out.push(format!(
                    "objects off the map in {}",
                    quoted_name(&harvest.object_layers[layer])
                )),
            }
        }
        Ok(Self {
            frame,
            layout,
            tilesets,
            layers,
            object_layers: harvest.object_layers,
            objects,
            left_out,
        })
    }

    /// A warning if a member of a class in it might be an object's ID. JSON, unlike XML, does not say what members are.
    pub(crate) fn untyped_members(&self) -> Option<String> {
        let ids: HashSet<&str> =
            self.objects.iter().filter_map(|object| object.element.attribute("id")).collect();
        let is_doubtful = |member: &Element| {
            let value = member.attribute("value").unwrap_or_default();
            let is_file = || {
                Path::new(value).extension().is_some_and(|ending| ending.len() <= 4)
                    && !value.contains(' ')
            };
            match member.attribute("type") {
                Some("int") => ids.contains(value),
                Some("string") => is_file(),
                _ => false,
            }
        };
        let owners = self
            .objects
            .iter()
            .map(|object| &object.element)
            .chain([&self.frame])
            .filter(|owner| owner.line().is_none());
        let properties = owners.flat_map(|owner| owner.list("properties", "property"));
        let member = properties
            .flat_map(|property| property.list("properties", "property"))
            .find(|member| is_doubtful(member))?;
        let cause = format!(
            "JSON gives the members of a class no types, so `{}` is copied as it is, even if it refers to an object or a file; save the map as .tmx to have it adapted",
            member.attribute("name")?
        );
        Some(InputError::new(self.frame.file(), cause).to_string())
    }
}

#[derive(Default)]
struct Harvest {
    layers: Vec<(Element, Vec<Chunk>)>,
    object_layers: Vec<Element>,
    /// Each with the place of its layer.
    objects: Vec<(usize, Element)>,
    left_out: Vec<String>,
    allowance: usize,
}

impl Harvest {
    /// Leaves a map or group only its properties, its tile and object layers with nothing in them, and groups of those.
    /// Its `parallax` is that of all the groups that it is in.
    fn take_from(&mut self, parent: &mut Element, parallax: [f64; 2]) -> Result<(), InputError> {
        for mut child in std::mem::take(&mut parent.children) {
            let before = self.layers.len() + self.object_layers.len();
            let factor = |key: &str| child.get::<f64>(key).ok().flatten().unwrap_or(1.0);
            let parallax = [parallax[0] * factor("parallaxx"), parallax[1] * factor("parallaxy")];
            match child.name() {
                "layer" | "objectgroup" if before == MAX_LAYERS => {
                    return Err(child
                        .error(format!("there are more than the limit of {MAX_LAYERS} layers")));
                }
                "layer" => {
                    let chunks = data::chunks(&child, &mut self.allowance)?;
                    child.children.retain(|part| part.name() == "properties");
                    child
                        .attributes
                        .retain(|(key, _)| !["x", "y", "startx", "starty"].contains(&key.as_str()));
                    self.layers.push((child.clone(), chunks));
                }
                "group" => self.take_from(&mut child, parallax)?,
                "imagelayer" => {
                    self.left_out.push(format!("the image layer {}", quoted_name(&child)))
                }
                // Its objects do not stand on any cell.
                "objectgroup" if parallax != [1.0; 2] => {
                    self.left_out.push(format!("the parallax layer {}", quoted_name(&child)))
                }
                "objectgroup" => {
                    let objects = child.children.extract_if(.., |part| part.name() == "object");
                    self.objects.extend(objects.map(|object| (self.object_layers.len(), object)));
                    self.object_layers.push(child.clone());
                }
                _ => {}
            }
            if self.layers.len() + self.object_layers.len() > before || child.name() == "properties"
            {
                parent.children.push(child);
            }
        }
        Ok(())
    }
}

fn quoted_name(layer: &Element) -> String {
    format!("`{}`", layer.attribute("name").unwrap_or_default())
}

fn painted(chunk: &Chunk) -> impl Iterator<Item = ([i64; 2], Gid)> {
    let cells = chunk.cells.iter().filter(|(_, gid)| !gid.is_empty());
    cells.map(|(pos, &gid)| ([chunk.corner[0] + pos.x as i64, chunk.corner[1] + pos.y as i64], gid))
}

/// The corner and size of the smallest rectangle that holds every tile.
fn painted_area<'a>(chunks: impl Iterator<Item = &'a Chunk>) -> ([i64; 2], Size) {
    let bounds = chunks.flat_map(painted).map(|(place, _)| (place, place)).reduce(
        |(low, high), ([x, y], _)| {
            ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)])
        },
    );
    bounds.map_or(([0, 0], Size::default()), |(low, high)| {
        (low, Size::new((high[0] - low[0] + 1) as usize, (high[1] - low[1] + 1) as usize))
    })
}
