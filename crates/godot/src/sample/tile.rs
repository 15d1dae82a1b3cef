//! What a `TileSet` says of one tile.

use std::{collections::HashMap, path::Path};

use godot::{
    classes::{
        TileData, TileSet, TileSetAtlasSource, TileSetScenesCollectionSource, image::Format,
    },
    prelude::*,
};
use serde_json::{Value, json};
use wavesmith_draw::{Colour, Picture};
use wavesmith_grid::{Grid, Pos, Size};

use crate::cells::Content;

/// The pictures of atlases, each read once.
pub(super) type Textures = HashMap<InstanceId, Option<Picture>>;

/// A tile of an atlas or a scene, without the flips that a cell gives it.
pub(super) struct Tile {
    pub(super) set: Gd<TileSet>,
    pub(super) content: Content,
}

impl Tile {
    pub(super) fn data(&self) -> Option<Gd<TileData>> {
        let (atlas, coords) = (self.source::<TileSetAtlasSource>()?, self.coords());
        let is_there =
            atlas.has_tile(coords) && atlas.has_alternative_tile(coords, self.content[3]);
        is_there.then(|| atlas.get_tile_data(coords, self.content[3]))?
    }

    /// Its entry in a Tiled tileset, where it has this `id` and `name`.
    pub(super) fn for_tiled(&self, id: u32, name: &str) -> Value {
        let flag =
            |name: &str, value: bool| json!({ "name": name, "type": "bool", "value": value });
        let walkable = self.custom::<bool>("walkable");
        let named = json!({ "name": "name", "type": "string", "value": name });
        let flags = [
            self.collides().then(|| flag("collides", true)),
            walkable.map(|value| flag("walkable", value)),
        ];
        json!({
            "id": id,
            "type": self.class().unwrap_or_default(),
            "probability": self.data().map_or(1.0, |data| data.get_probability()),
            "properties": Vec::from_iter(flags.into_iter().flatten().chain([named])),
        })
    }

    /// What it shows within a `cell` of so many pixels.
    pub(super) fn picture(&self, cell: Size, textures: &mut Textures) -> Option<Picture> {
        let (atlas, data) = (self.source::<TileSetAtlasSource>()?, self.data()?);
        let texture =
            textures.entry(atlas.instance_id()).or_insert_with(|| pixels(&atlas)).as_ref()?;
        let Rect2i { position, size } = atlas.get_tile_texture_region(self.coords());
        let (origin, tint) = (data.get_texture_origin(), data.get_modulate());
        let (flips, is_transposed) = ([data.get_flip_h(), data.get_flip_v()], data.get_transpose());
        let swapped = |[x, y]: [i32; 2]| if is_transposed { [y, x] } else { [x, y] };
        let drawn = swapped(size.to_array());
        // Godot draws a tile round the middle of its cell.
        let shift = [
            origin.x + (drawn[0] - cell.width as i32) / 2,
            origin.y + (drawn[1] - cell.height as i32) / 2,
        ];
        let pixel = |pos: Pos| {
            let along = |axis: usize| {
                let at = [pos.x, pos.y][axis] as i32 + shift[axis];
                (0..drawn[axis])
                    .contains(&at)
                    .then(|| if flips[axis] { drawn[axis] - 1 - at } else { at })
            };
            let [x, y] = swapped([along(0)?, along(1)?]);
            texture.get(Pos::new((position.x + x) as usize, (position.y + y) as usize))
        };
        Some(Grid::from_fn(cell, |pos| pixel(pos).map_or([0; 4], |&colour| tinted(colour, tint))))
    }

    fn collides(&self) -> bool {
        let layers = 0..self.set.get_physics_layers_count();
        self.data().is_some_and(|data| {
            layers.into_iter().any(|layer| data.get_collision_polygons_count(layer) > 0)
        })
    }

    /// The name that it may share with others.
    fn class(&self) -> Option<String> {
        let terrain = || {
            let data = self.data().filter(|data| data.get_terrain() >= 0)?;
            Some(self.set.get_terrain_name(data.get_terrain_set(), data.get_terrain()).to_string())
        };
        let scene = || {
            let scenes = self.source::<TileSetScenesCollectionSource>()?;
            let path = scenes.get_scene_tile_scene(self.content[3])?.get_path().to_string();
            Some(Path::new(&path).file_stem()?.to_str()?.to_owned())
        };
        let source = || Some(self.source::<Resource>()?.get_name().to_string());
        [self.custom("name"), terrain(), scene(), source()]
            .into_iter()
            .flatten()
            .find(|name| !name.is_empty())
    }

    fn custom<T: FromGodot>(&self, layer: &str) -> Option<T> {
        let data = self.data().filter(|_| self.set.get_custom_data_layer_by_name(layer) >= 0)?;
        data.get_custom_data(layer).try_to().ok()
    }

    fn source<T: Inherits<Resource>>(&self) -> Option<Gd<T>> {
        let source = self
            .set
            .has_source(self.content[0])
            .then(|| self.set.get_source(self.content[0]))??;
        source.upcast::<Resource>().try_cast().ok()
    }

    fn coords(&self) -> Vector2i {
        Vector2i::new(self.content[1], self.content[2])
    }
}

fn pixels(atlas: &TileSetAtlasSource) -> Option<Picture> {
    // Without a screen, a texture hands out its own image.
    let mut image = atlas.get_texture()?.get_image()?.duplicate_resource();
    image.decompress();
    image.clear_mipmaps();
    image.convert(Format::RGBA8);
    let size = Size::new(image.get_width() as usize, image.get_height() as usize);
    Grid::from_vec(size, image.get_data().as_slice().as_chunks().0.to_vec())
}

/// Godot's importer gives clear pixels the colours beside them, which are no part of a seam.
fn tinted(colour: Colour, tint: Color) -> Colour {
    let factors = [tint.r, tint.g, tint.b, tint.a];
    if colour[3] == 0 {
        [0; 4]
    } else {
        [0, 1, 2, 3].map(|channel| (f32::from(colour[channel]) * factors[channel]) as u8)
    }
}
