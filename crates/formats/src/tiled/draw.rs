//! Draws a level as Tiled does.

use wavesmith_draw::{check_pixels, draw_disc, parse_colour};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Tile;

use super::{TiledTiles, sprites::Sprite, tileset::walkable};
use crate::{Colour, InputError, Palette, Picture, xml::Element};

/// The most pixels to paint for one picture, with those that are painted over.
const MAX_PAINTED: usize = 1 << 33;

/// What a tile layer is like, with what it inherits from its groups.
#[derive(Clone, Copy, Debug)]
pub(super) struct Look {
    is_visible: bool,
    /// A factor for each channel. The last is the opacity.
    tint: [f64; 4],
    offset: [f64; 2],
    pub(super) is_walkable: Option<bool>,
}

impl Look {
    const PLAIN: Self =
        Self { is_visible: true, tint: [1.0; 4], offset: [0.0; 2], is_walkable: None };

    /// One for each tile layer of `map`, from the bottom up.
    pub(super) fn of_layers(map: &Element) -> Result<Vec<Self>, InputError> {
        let mut looks = Vec::new();
        Self::PLAIN.collect(map, &mut looks)?;
        Ok(looks)
    }

    fn collect(self, parent: &Element, looks: &mut Vec<Self>) -> Result<(), InputError> {
        for child in &parent.children {
            match child.name() {
                "layer" => looks.push(self.and(child)?),
                "group" => self.and(child)?.collect(child, looks)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn and(mut self, layer: &Element) -> Result<Self, InputError> {
        self.is_visible &= layer.flag("visible")?.unwrap_or(true);
        self.is_walkable = walkable(layer)?.or(self.is_walkable);
        self.tint[3] *= layer.get::<f64>("opacity")?.unwrap_or(1.0).clamp(0.0, 1.0);
        if let Some((text, mut colour)) =
            layer.attribute("tintcolor").and_then(|text| Some((text, parse_colour(text)?)))
        {
            // Tiled writes the alpha first.
            colour.rotate_left(usize::from(text.len() > "#rrggbb".len()));
            self.tint
                .iter_mut()
                .zip(colour)
                .for_each(|(factor, channel)| *factor *= f64::from(channel) / 255.0);
        }
        for (offset, key) in self.offset.iter_mut().zip(["offsetx", "offsety"]) {
            *offset += layer.get::<f64>(key)?.unwrap_or(0.0).clamp(-1e6, 1e6);
        }
        Ok(self)
    }

    fn shift(&self) -> [i64; 2] {
        self.offset.map(|offset| offset.round() as i64)
    }
}

impl TiledTiles {
    /// Whether a level of `size`, enlarged `scale` times, can be drawn. The error is the cause to give.
    pub fn check_drawable(&self, size: Size, scale: usize) -> Result<(), String> {
        self.sprites.as_ref().map_err(InputError::to_string)?;
        check_pixels(self.canvas(size).1.area(), scale)
    }

    /// A picture of `level`, with a disc for each of `items`. The error is the cause to give.
    pub fn draw(
        &self,
        level: &Grid<Tile>,
        items: &[(Pos, Tile)],
        palette: &Palette,
    ) -> Result<Picture, String> {
        self.check_drawable(level.size(), 1)?;
        let (origin, size) = self.canvas(level.size());
        let corner = |pos: Pos| self.layout.corner(pos, level.size());
        let mut picture = Grid::filled(size, [0; 4]);
        let order = self.layout.drawing_order(level.size());
        let mut painted = 0;
        for (layer, look) in self.looks.iter().enumerate().filter(|(_, look)| look.is_visible) {
            for (&pos, sprite) in
                order.iter().filter_map(|pos| Some((pos, self.sprite(level[*pos], layer)?)))
            {
                let at = [0, 1].map(|axis| {
                    ([corner(pos).x, corner(pos).y][axis] + [origin.x, origin.y][axis]) as i64
                        + look.shift()[axis]
                });
                paint(&mut picture, sprite, at, look);
                painted += sprite.picture.size().area();
                if painted > MAX_PAINTED {
                    return Err(format!(
                        "its tiles overlap so much that more than the limit of {MAX_PAINTED} pixels would be painted"
                    ));
                }
            }
        }
        for &(pos, item) in items {
            draw_disc(
                &mut picture,
                Pos::new(origin.x + corner(pos).x, origin.y + corner(pos).y),
                self.layout.cell,
                palette.colour(item),
            );
        }
        Ok(picture)
    }

    /// What `tile` shows within its own cell.
    pub(super) fn art(&self, tile: Tile) -> Picture {
        let mut picture = Grid::filled(self.layout.cell, [0; 4]);
        for (layer, look) in self.looks.iter().enumerate().filter(|(_, look)| look.is_visible) {
            self.sprite(tile, layer)
                .iter()
                .for_each(|sprite| paint(&mut picture, sprite, [0, 0], look));
        }
        picture
    }

    fn sprite(&self, tile: Tile, layer: usize) -> Option<&Sprite> {
        self.sprites.as_ref().ok()?.get(self.stacks[tile as usize].get(layer)?)
    }

    /// Where the map starts in its picture, which has room for layers' offsets, and that picture's size.
    fn canvas(&self, size: Size) -> (Pos, Size) {
        let room = |axis: usize, way: i64| {
            self.looks.iter().map(|look| (way * look.shift()[axis]).max(0)).max().unwrap_or(0)
                as usize
        };
        let origin = Pos::new(room(0, -1), room(1, -1));
        let extent = self.layout.extent(size);
        (
            origin,
            Size::new(origin.x + extent.width + room(0, 1), origin.y + extent.height + room(1, 1)),
        )
    }
}

fn paint(picture: &mut Picture, sprite: &Sprite, cell: [i64; 2], look: &Look) {
    let [left, top] = [0, 1].map(|axis| cell[axis] + sprite.offset[axis]);
    let size = sprite.picture.size();
    let within = |start: i64, length: usize, room: usize| {
        start.max(0)..(start + length as i64).min(room as i64)
    };
    let is_plain = look.tint == Look::PLAIN.tint;
    for y in within(top, size.height, picture.size().height) {
        for x in within(left, size.width, picture.size().width) {
            let pixel = sprite.picture[Pos::new((x - left) as usize, (y - top) as usize)];
            let under = &mut picture[Pos::new(x as usize, y as usize)];
            match pixel[3] {
                0 => {}
                255 if is_plain => *under = pixel,
                _ => *under = blended(pixel, *under, look.tint),
            }
        }
    }
}

/// Rounds as Tiled does, which keeps tiles premultiplied in eight bits and blends in sixteen.
fn blended(top: Colour, under: Colour, tint: [f64; 4]) -> Colour {
    const FULL: u32 = 0xFFFF;
    let times = |a: u32, b: u32| (a * b + FULL / 2) / FULL;
    let wide = |channel: u8| 257 * u32::from(channel);
    let opacity = 257 * (((tint[3] * 256.0) as u32 * 255) >> 8);
    let cover = times(wide(top[3]), opacity);
    let below = wide(under[3]);
    let alpha = cover + times(below, FULL - cover);
    let channel = |c: usize| {
        let own = (f64::from(top[c]) * f64::from(top[3]) / 255.0 * tint[c]).round() as u8;
        let sum = times(wide(own), opacity) + times(times(wide(under[c]), below), FULL - cover);
        (sum as f32 * (255.0 / alpha as f32)).round_ties_even() as u8
    };
    [channel(0), channel(1), channel(2), ((alpha + 128) / 257) as u8]
}
