//! Draws a level as a game shows it. An entity without art in the project's own images is a shape of its colour.

use wavesmith_draw::{
    Colour, Picture, blend::blended, check_pixels, draw_disc, parse_colour, resized,
};
use wavesmith_files::InputError;
use wavesmith_grid::{Grid, Pos, Size, Transform};
use wavesmith_solver::Tile;

use crate::{LdtkLevel, LdtkProject, entities::Entity, layers::Filled, links::Links};

/// A tile's art is the middle of a level of this many cells each way, so that auto-layer rules find their patterns.
const ART_CELLS: usize = 3;
const SHAPE_OPACITY: f64 = 0.8;
const MAX_ENTITY_SIDE: i64 = 2048;

impl LdtkProject {
    /// Whether a level of `size`, enlarged `scale` times, can be drawn. The error is the cause to give.
    pub fn check_drawable(&self, size: Size, scale: usize) -> Result<(), String> {
        self.images.as_ref().map_err(InputError::to_string)?;
        self.check_writable(size)?;
        check_pixels(size.area().saturating_mul(self.cell * self.cell), scale)
    }

    /// A picture of `level`. The error is the cause to give.
    pub fn draw(&self, level: LdtkLevel) -> Result<Picture, String> {
        let size = level.tiles.size();
        self.check_drawable(size, 1)?;
        let mut picture = Grid::filled(
            Size::new(size.width * self.cell, size.height * self.cell),
            self.background(),
        );
        let entities = Links::new(
            self,
            level.props.iter().map(|&(pos, prop)| (pos, &self.entities[prop])).collect(),
        );
        for (layer, filled) in self.layers(level.tiles, level.seed).iter().enumerate().rev() {
            if self.blank["layerInstances"][layer]["visible"] == false {
                continue;
            }
            let def = &self.defs.layers[layer];
            let mut lay = |sprite: &Picture, [x, y]: [i64; 2], alpha: f64| {
                let corner = [x + i64::from(def.px_offset_x), y + i64::from(def.px_offset_y)];
                paint(&mut picture, sprite, corner, (alpha * def.display_opacity).clamp(0.0, 1.0));
            };
            self.draw_layer(layer, filled, &mut lay);
            for &(pos, entity) in entities
                .props
                .iter()
                .filter(|(_, entity)| entity.layer == layer && !entity.is_whole)
            {
                let shift = entity.shift_to(pos, self.cell);
                let art = self.art_of(entity);
                let alpha = if art.is_some() { 1.0 } else { SHAPE_OPACITY };
                lay(
                    &art.unwrap_or_else(|| self.shape_of(entity)),
                    [0, 1].map(|axis| entity.instance.corner()[axis] + shift[axis]),
                    alpha,
                );
            }
        }
        Ok(picture)
    }

    pub(crate) fn art(&self, tile: Tile) -> Option<Picture> {
        let field = Grid::filled(Size::new(ART_CELLS, ART_CELLS), tile);
        let middle = ART_CELLS / 2 * self.cell;
        self.draw(LdtkLevel::new(&field, &[], 0))
            .ok()?
            .cropped(Pos::new(middle, middle), Size::new(self.cell, self.cell))
    }

    pub(crate) fn background(&self) -> Colour {
        self.blank["__bgColor"].as_str().and_then(parse_colour).unwrap_or_default()
    }

    fn draw_layer(
        &self,
        layer: usize,
        filled: &Filled,
        lay: &mut impl FnMut(&Picture, [i64; 2], f64),
    ) {
        let def = &self.defs.layers[layer];
        let Some(tileset) = self.tileset_of(layer) else {
            for (pos, value) in
                filled.values.iter().filter_map(|(pos, &value)| Some((pos, def.value(value)?)))
            {
                let square = Grid::filled(
                    Size::new(def.grid(), def.grid()),
                    parse_colour(&value.color).unwrap_or_default(),
                );
                lay(&square, [pos.x, pos.y].map(|place| (place * def.grid()) as i64), 1.0);
            }
            return;
        };
        let side = i64::from(tileset.tile_grid_size);
        // A tile of another size than the grid's hangs from its pivot.
        let overhang = [def.tile_pivot_x, def.tile_pivot_y]
            .map(|pivot| (pivot.clamp(0.0, 1.0) * (def.grid() as i64 - side) as f64) as i64);
        for laid in &filled.tiles {
            let Some(sprite) = self.cut(tileset.uid, tileset.source(laid.tile), [side; 2]) else {
                continue;
            };
            let flips = [
                Transform::IDENTITY,
                Transform::IDENTITY.mirrored(),
                Transform::turns(2).mirrored(),
                Transform::turns(2),
            ];
            lay(
                &sprite.transformed(flips[usize::from(laid.flips)]),
                [0, 1].map(|axis| laid.px[axis] + overhang[axis]),
                laid.alpha,
            );
        }
    }

    fn cut(&self, tileset: i64, corner: [i64; 2], size: [i64; 2]) -> Option<Picture> {
        let [x, y, width, height] = [corner[0], corner[1], size[0], size[1]]
            .map(|pixels| u32::try_from(pixels).ok().map(|pixels| pixels as usize));
        let image = self.images.as_ref().ok()?.get(&tileset)?;
        image
            .cropped(Pos::new(x?, y?), Size::new(width?, height?))
            .filter(|part| part.size().area() > 0)
    }

    fn art_of(&self, entity: &Entity) -> Option<Picture> {
        let [tileset, x, y, width, height] =
            ["tilesetUid", "x", "y", "w", "h"].map(|key| entity.json["__tile"][key].as_i64());
        Some(resized(&self.cut(tileset?, [x?, y?], [width?, height?])?, size_of(entity)))
    }

    fn shape_of(&self, entity: &Entity) -> Picture {
        let def = &self.defs.entities[entity.def];
        let colour = parse_colour(entity.json["__smartColor"].as_str().unwrap_or(&def.color))
            .unwrap_or([255; 4]);
        let size = size_of(entity);
        if def.render_mode != "Ellipse" {
            return Grid::from_fn(size, |pos| if size.is_edge(pos) { [255; 4] } else { colour });
        }
        let mut shape = Grid::filled(size, [0; 4]);
        draw_disc(&mut shape, Pos::default(), size, colour);
        shape
    }
}

fn size_of(entity: &Entity) -> Size {
    let [width, height] = entity.instance.size().map(|side| side.min(MAX_ENTITY_SIDE) as usize);
    Size::new(width, height)
}

fn paint(picture: &mut Picture, sprite: &Picture, [left, top]: [i64; 2], opacity: f64) {
    for (pos, &pixel) in sprite.iter().filter(|(_, pixel)| pixel[3] > 0) {
        let at = Pos::new((left + pos.x as i64) as usize, (top + pos.y as i64) as usize);
        if picture.size().contains(at) {
            picture[at] = if pixel[3] == 255 && opacity == 1.0 {
                pixel
            } else {
                blended(pixel, picture[at], [1.0, 1.0, 1.0, opacity])
            };
        }
    }
}
