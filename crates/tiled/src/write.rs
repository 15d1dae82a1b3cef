//! Writes a level as a Tiled map.

use std::path::Path;

use serde_json::Value;
use wavesmith_draw::{Picture, packed, scaled};
use wavesmith_files::{Element, Files, InputError, Palette, extension};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Tile;

use crate::{
    MAX_LAYER_CELLS, TiledTiles,
    copies::Copies,
    draw::Look,
    gid::Gid,
    json,
    layout::Layout,
    paths, plain_map,
    tileset::{Tileset, Tilesets},
};

/// The version of Tiled's format.
const FORMAT: &str = "1.8";

impl TiledTiles {
    /// For the first `count` tiles of a palette that is not from Tiled: a tileset of their art,
    /// enlarged `scale` times, and the sheet that it expects to find at `image`.
    pub fn of_palette(
        palette: &Palette,
        count: Tile,
        scale: usize,
        image: &Path,
    ) -> Result<(Self, Picture), InputError> {
        // The sheet is beside the map, so no disk is needed to relate their paths.
        let files = Files::from_fn(|_| Err(std::io::ErrorKind::NotFound.into()));
        let each = palette.tile_size();
        let columns = (count as usize).isqrt().max(1);
        palette
            .check_drawable(Size::new(columns, columns + 2), scale)
            .map_err(|cause| InputError::new(image, cause))?;
        let sheet = scaled(
            &packed(
                &(0..count).map(|tile| palette.art(tile, each)).collect::<Vec<Picture>>(),
                columns,
            ),
            scale,
        );
        let cell = Size::new(each.width * scale, each.height * scale);
        let frame = plain_map(image, "orthogonal", cell);
        let has_obstacles = (0..count).any(|tile| !palette.is_walkable(tile));
        let describe = |tile: Tile| {
            let property = |name: &str| frame.sibling("property").with("name", name);
            let walkable = has_obstacles.then(|| {
                property("walkable").with("type", "bool").with("value", palette.is_walkable(tile))
            });
            let properties = frame
                .sibling("properties")
                .holding([property("name").with("value", palette.name(tile))])
                .holding(walkable);
            frame
                .sibling("tile")
                .with("id", tile)
                .with("type", palette.category(tile))
                .holding([properties])
        };
        let source = frame
            .sibling("image")
            .with("source", files.real(image).display())
            .with("width", sheet.size().width)
            .with("height", sheet.size().height);
        let tileset = frame
            .sibling("tileset")
            .with("name", "tiles")
            .with("tilewidth", cell.width)
            .with("tileheight", cell.height)
            .with("tilecount", sheet.size().area() / cell.area())
            .with("columns", columns)
            .holding([source])
            .holding((0..count).map(describe));
        let layout = Layout::read(&frame)?;
        let tilesets = Tilesets(vec![Tileset::new(&files, tileset, None, 1)?]);
        let stacks = (1..=count).map(|number| vec![Gid(number)]).collect();
        Ok((Self::new(&files, frame, layout, tilesets, stacks, Vec::new())?, sheet))
    }

    /// Whether a level of `size` can be written. The error is the cause to give.
    pub fn check_writable(&self, size: Size) -> Result<(), String> {
        match size.area().saturating_mul(self.looks.len()) {
            ..=MAX_LAYER_CELLS => Ok(()),
            _ => Err(format!(
                "a Tiled map's layers may have {MAX_LAYER_CELLS} cells in all; .json and .csv have no such limit"
            )),
        }
    }

    /// The text of the `.tmx` or `.tmj` file at `path`. `items` become points in an object layer.
    pub fn to_text(
        &self,
        level: &Grid<Tile>,
        items: &[(Pos, Tile)],
        palette: &Palette,
        path: &Path,
    ) -> String {
        self.to_text_with_props(level, items, &[], palette, path)
    }

    /// The same, with a copy of one of its [`props`](Self::props) at each of `props`.
    pub fn to_text_with_props(
        &self,
        level: &Grid<Tile>,
        items: &[(Pos, Tile)],
        props: &[(Pos, usize)],
        palette: &Palette,
        path: &Path,
    ) -> String {
        let mut map = self.frame.clone();
        let size = level.size();
        let mut ids = Ids::default();
        let copies = Copies::new(&self.objects, props);
        copies.redirect(&mut map, 0, Pos::default());
        let mut objects = self.objects_of(level, props, &copies);
        let first_item = objects.iter().map(Vec::len).sum::<usize>() + 1;
        self.fill(&mut map, level, &mut objects, &mut ids);
        if !items.is_empty() {
            let point = |(id, &(pos, item)): (usize, &(Pos, Tile))| {
                let Pos { x, y } = self.layout.middle(pos, size);
                let name = palette.name(item);
                map.sibling("object")
                    .with("id", id)
                    .with("name", name)
                    .with("type", name)
                    .with("x", x)
                    .with("y", y)
                    .holding([map.sibling("point")])
            };
            let objects = map
                .sibling("objectgroup")
                .with("id", ids.next())
                .with("name", "items")
                .holding((first_item..).zip(items).map(point));
            map.children.push(objects);
        }
        let reference = |set: &Tileset| match &set.source {
            Some(source) => {
                map.sibling("tileset").with("firstgid", set.first).with("source", source.display())
            }
            None => set.element.clone().with("firstgid", set.first),
        };
        let tilesets: Vec<Element> = self.tilesets.0.iter().map(reference).collect();
        map.children.extend(tilesets);
        map.children.sort_by_key(|child| {
            ["properties", "tileset"].iter().position(|&first| first == child.name()).unwrap_or(2)
        });
        map.attributes.retain(|(key, _)| key != "tiledversion");
        let mut map = map
            .with("version", FORMAT)
            .with("width", size.width)
            .with("height", size.height)
            .with("infinite", 0)
            .with("nextlayerid", ids.next())
            .with("nextobjectid", first_item + items.len());
        paths::relate(&self.files, &mut map, path);
        if extension(path) == "tmx" { map.to_xml() } else { format!("{}\n", json::to_json(&map)) }
    }

    /// For a `.json` level: the names of the tile `layers`, the `stacks` of Tiled's numbers for each tile, and the
    /// `objects` as Tiled's JSON has them, with their `layer`. Paths are from the first sample.
    pub fn to_json(
        &self,
        level: &Grid<Tile>,
        props: &[(Pos, usize)],
    ) -> Vec<(&'static str, Value)> {
        let name = |look: &Look| Value::from(look.names.join("/"));
        let stack = |stack: &Vec<Gid>| {
            (0..self.looks.len())
                .map(|layer| stack.get(layer).map_or(0, |gid| gid.0))
                .collect::<Value>()
        };
        let layers = self
            .objects_of(level, props, &Copies::new(&self.objects, props))
            .into_iter()
            .zip(&self.object_looks);
        let objects = layers.flat_map(|(objects, (_, look))| {
            objects.into_iter().map(move |mut object| {
                paths::relate(&self.files, &mut object, self.frame.file());
                let mut json = json::to_json(&object);
                json["layer"] = name(look);
                json
            })
        });
        vec![
            ("layers", self.looks.iter().map(name).collect()),
            ("stacks", self.stacks.iter().map(stack).collect()),
            ("objects", objects.collect()),
        ]
    }

    /// By object layer: the `copies` of `props`, and the rectangles over the tiles of `level`.
    fn objects_of(
        &self,
        level: &Grid<Tile>,
        props: &[(Pos, usize)],
        copies: &Copies,
    ) -> Vec<Vec<Element>> {
        let size = level.size();
        let layers = 0..self.object_looks.len();
        let mut layers: Vec<Vec<Element>> =
            layers.map(|layer| copies.in_layer(layer, self.layout, size).collect()).collect();
        for (id, (number, corner, extent)) in (props.len() + 1..).zip(self.rectangles(level, props))
        {
            let object = &self.objects[number];
            let shift = self.layout.off_screen(self.object_looks[object.layer].1.offset);
            let mut copy =
                object.rectangle(corner, extent, self.layout, size, shift).with("id", id);
            copies.redirect(&mut copy, object.sample, corner);
            layers[object.layer].push(copy);
        }
        layers
    }

    fn fill(
        &self,
        parent: &mut Element,
        level: &Grid<Tile>,
        objects: &mut [Vec<Element>],
        ids: &mut Ids,
    ) {
        for child in parent.children.iter_mut().filter(|child| child.name() != "properties") {
            child.set("id", ids.next());
            if child.name() == "group" {
                self.fill(child, level, objects, ids);
                continue;
            }
            if child.name() == "objectgroup" {
                child.children.append(&mut objects[ids.object_layers]);
                ids.object_layers += 1;
                continue;
            }
            let number = |x: usize, y: usize| {
                self.number_at(level, ids.tile_layers, Pos::new(x, y)).to_string()
            };
            let row =
                |y: usize| Vec::from_iter((0..level.size().width).map(|x| number(x, y))).join(",");
            let rows: Vec<String> = (0..level.size().height).map(row).collect();
            let mut data = child.sibling("data").with("encoding", "csv");
            data.content = format!("\n{}\n", rows.join(",\n"));
            child.set("width", level.size().width);
            child.set("height", level.size().height);
            child.children.push(data);
            ids.tile_layers += 1;
        }
    }
}

/// How many layers have been written.
#[derive(Default)]
struct Ids {
    all: usize,
    tile_layers: usize,
    object_layers: usize,
}

impl Ids {
    fn next(&mut self) -> usize {
        self.all += 1;
        self.all
    }
}
