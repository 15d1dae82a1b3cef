//! The tiles of a file in a `TileSet`, where each is known by its custom data `name`.

use std::collections::HashMap;

use godot::{
    classes::{
        Image, ImageTexture, TileSet, TileSetAtlasSource,
        image::Format,
        tile_set::{TileLayout, TileOffsetAxis, TileShape},
    },
    prelude::*,
};
use wavesmith::GenerateJob;
use wavesmith_draw::Picture;
use wavesmith_grid::{Grid, Size};
use wavesmith_level::{Shape, Stagger};

use crate::cells::{Content, Map};

const NAME: &str = "name";
const COLUMNS: usize = 32;
/// For tiles that are only colours.
const PLAIN_CELL: Size = Size::new(16, 16);

/// The pictures of tiles that a target lacks.
pub(crate) struct Atlas {
    source: i32,
    cell: Size,
    picture: Picture,
    /// The name of each, and whether it is solid.
    tiles: Vec<(String, bool)>,
    shape: TileShape,
    stagger: Option<Stagger>,
}

/// Those of `set` that have a name.
pub(crate) fn named_tiles(set: &TileSet) -> HashMap<String, Content> {
    let mut named = HashMap::new();
    let sources =
        if set.get_custom_data_layer_by_name(NAME) < 0 { 0 } else { set.get_source_count() };
    for source in (0..sources).map(|index| set.get_source_id(index)) {
        let Some(atlas) =
            set.get_source(source).and_then(|own| own.try_cast::<TileSetAtlasSource>().ok())
        else {
            continue;
        };
        for coords in (0..atlas.get_tiles_count()).map(|index| atlas.get_tile_id(index)) {
            for index in 0..atlas.get_alternative_tiles_count(coords) {
                let alternative = atlas.get_alternative_tile_id(coords, index);
                let name = atlas
                    .get_tile_data(coords, alternative)
                    .map(|data| data.get_custom_data(NAME).to_string());
                if let Some(name) = name.filter(|name| !name.is_empty()) {
                    named.entry(name).or_insert([source, coords.x, coords.y, alternative]);
                }
            }
        }
    }
    named
}

impl Atlas {
    pub(crate) fn new(job: &GenerateJob, tiles: &[u32], source: i32) -> Self {
        let palette = job.rules().palette();
        let cell = if palette.has_art() { palette.tile_size() } else { PLAIN_CELL };
        let arts: Vec<Picture> = tiles.iter().map(|&tile| palette.art(tile, cell)).collect();
        let size = Size::new(
            COLUMNS.min(arts.len()) * cell.width,
            arts.len().div_ceil(COLUMNS) * cell.height,
        );
        let picture = Grid::from_fn(size, |pos| {
            let art = arts.get(pos.y / cell.height * COLUMNS + pos.x / cell.width);
            art.map_or([0; 4], |art| {
                art.cells()[pos.y % cell.height * cell.width + pos.x % cell.width]
            })
        });
        let tiles = tiles
            .iter()
            .map(|&tile| (palette.name(tile).to_owned(), !palette.is_walkable(tile)))
            .collect();
        let shape = match job.geometry().shape() {
            Shape::Hexagon => TileShape::HEXAGON,
            _ if job.is_drawn_in_rows() => TileShape::SQUARE,
            _ => TileShape::ISOMETRIC,
        };
        Self { source, cell, picture, tiles, shape, stagger: job.geometry().stagger() }
    }

    pub(crate) fn contents(&self) -> impl Iterator<Item = (String, Content)> {
        let content = |at: Vector2i| [self.source, at.x, at.y, 0];
        self.tiles
            .iter()
            .enumerate()
            .map(move |(index, (name, _))| (name.clone(), content(coords(index))))
    }

    /// Adds it to the `TileSet` of `target`, which gets one if it has none.
    pub(crate) fn add_to(&self, target: &mut Map) {
        let mut set = target.tile_set().unwrap_or_else(|| self.tile_set());
        if set.get_custom_data_layer_by_name(NAME) < 0 {
            let layer = set.get_custom_data_layers_count();
            set.add_custom_data_layer();
            set.set_custom_data_layer_name(layer, NAME);
            set.set_custom_data_layer_type(layer, VariantType::STRING);
        }
        if set.get_physics_layers_count() == 0 {
            set.add_physics_layer();
        }
        let mut atlas = TileSetAtlasSource::new_gd();
        atlas.set_texture(self.texture().as_ref());
        atlas.set_texture_region_size(vector(self.cell));
        set.add_source_ex(&atlas).atlas_source_id_override(self.source).done();
        let outline = outline(&set);
        for (index, (name, is_solid)) in self.tiles.iter().enumerate() {
            atlas.create_tile(coords(index));
            let Some(mut data) = atlas.get_tile_data(coords(index), 0) else { continue };
            data.set_custom_data(NAME, &name.to_variant());
            if *is_solid {
                data.add_collision_polygon(0);
                data.set_collision_polygon_points(0, 0, &outline);
            }
        }
        if let Map::Layers(layers, _) = target {
            layers[0].set_tile_set(&set);
        }
    }

    fn texture(&self) -> Option<Gd<ImageTexture>> {
        let size = vector(self.picture.size());
        let bytes = PackedByteArray::from(self.picture.cells().as_flattened());
        ImageTexture::create_from_image(&Image::create_from_data(
            size.x,
            size.y,
            false,
            Format::RGBA8,
            &bytes,
        )?)
    }

    fn tile_set(&self) -> Gd<TileSet> {
        let mut set = TileSet::new_gd();
        set.set_tile_size(vector(self.cell));
        set.set_tile_shape(self.shape);
        set.set_tile_layout(match self.stagger {
            Some(Stagger { even: true, .. }) => TileLayout::STACKED_OFFSET,
            None if self.shape == TileShape::ISOMETRIC => TileLayout::DIAMOND_DOWN,
            _ => TileLayout::STACKED,
        });
        if self.stagger.is_some_and(|stagger| stagger.columns) {
            set.set_tile_offset_axis(TileOffsetAxis::VERTICAL);
        }
        set
    }
}

/// Of a cell, round its middle.
fn outline(set: &TileSet) -> PackedVector2Array {
    let corners: &[[f32; 2]] = match set.get_tile_shape() {
        TileShape::ISOMETRIC => &[[0.0, -0.5], [0.5, 0.0], [0.0, 0.5], [-0.5, 0.0]],
        TileShape::HEXAGON => {
            &[[0.0, -0.5], [0.5, -0.25], [0.5, 0.25], [0.0, 0.5], [-0.5, 0.25], [-0.5, -0.25]]
        }
        _ => &[[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]],
    };
    let by_columns = set.get_tile_offset_axis() == TileOffsetAxis::VERTICAL;
    let corner =
        |&[x, y]: &[f32; 2]| if by_columns { Vector2::new(y, x) } else { Vector2::new(x, y) };
    corners.iter().map(|own| corner(own) * set.get_tile_size().to_vector2()).collect()
}

fn coords(index: usize) -> Vector2i {
    Vector2i::new((index % COLUMNS) as i32, (index / COLUMNS) as i32)
}

fn vector(size: Size) -> Vector2i {
    Vector2i::new(size.width as i32, size.height as i32)
}
