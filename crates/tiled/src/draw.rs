//! Draws a level as Tiled does.

use wavesmith_draw::{
    Picture,
    blend::{self, Mode, blended, mixed},
    check_pixels, draw_disc, parse_colour, resized,
};
use wavesmith_files::{Element, InputError, Palette};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Tile;

use crate::{
    TiledTiles,
    gid::Gid,
    objects::{Figure, Object},
    sprites::Sprite,
    tileset::{MAX_NAME, collides, walkable},
};

const MAX_OBJECT_SIDE: f64 = 4096.0;
/// The most pixels to paint for one picture, with those that are painted over.
const MAX_PAINTED: u64 = 1 << 33;

type Looks = (Vec<Look>, Vec<(usize, Look)>);

/// What a layer is like, with what it inherits from its groups.
#[derive(Clone, Debug)]
pub(crate) struct Look {
    /// Those of its groups, and last its own.
    pub(crate) names: Vec<String>,
    /// Whether a property says that it is solid.
    pub(crate) collides: bool,
    /// Whether it scrolls at its own pace, by Tiled's setting or by a property for the game.
    pub(crate) has_parallax: bool,
    pub(crate) is_visible: bool,
    /// A factor for each channel. The last is the opacity.
    tint: [f64; 4],
    pub(crate) offset: [f64; 2],
    /// Unless it is the normal one.
    mode: Option<Mode>,
    pub(crate) is_walkable: Option<bool>,
}

impl Look {
    const PLAIN: Self = Self {
        names: Vec::new(),
        collides: false,
        has_parallax: false,
        is_visible: true,
        tint: [1.0; 4],
        offset: [0.0; 2],
        mode: None,
        is_walkable: None,
    };

    /// One for each tile layer of `map`, from the bottom up, and one for each object layer.
    pub(crate) fn of_layers(map: &Element) -> Result<Looks, InputError> {
        let mut looks = Looks::default();
        Self::PLAIN.collect(map, &mut looks)?;
        Ok(looks)
    }

    fn collect(&self, parent: &Element, looks: &mut Looks) -> Result<(), InputError> {
        for child in &parent.children {
            match child.name() {
                "layer" => looks.0.push(self.clone().and(child)?),
                "objectgroup" => looks.1.push((looks.0.len(), self.clone().and(child)?)),
                "group" => self.clone().and(child)?.collect(child, looks)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn and(mut self, layer: &Element) -> Result<Self, InputError> {
        self.names
            .push(layer.attribute("name").unwrap_or_default().chars().take(MAX_NAME).collect());
        self.collides |= collides(layer);
        self.has_parallax |= has_parallax(layer);
        self.is_visible &= layer.flag("visible")?.unwrap_or(true);
        self.is_walkable = walkable(layer)?.or(self.is_walkable);
        self.mode = match layer.attribute("mode") {
            None | Some("normal") => self.mode,
            Some(name) => Some(
                blend::mode(name)
                    .ok_or_else(|| layer.error(format!("unknown blend mode `{name}`")))?,
            ),
        };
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
        self.draw_with_props(level, items, &[], palette)
    }

    /// The same, with one of its [`props`](Self::props) at each of `props`. A point shows nothing.
    pub fn draw_with_props(
        &self,
        level: &Grid<Tile>,
        items: &[(Pos, Tile)],
        props: &[(Pos, usize)],
        palette: &Palette,
    ) -> Result<Picture, String> {
        self.check_drawable(level.size(), 1)?;
        let (origin, size) = self.canvas(level.size());
        let corner = |pos: Pos| self.layout.corner(pos, level.size());
        let mut picture = Grid::filled(size, [0; 4]);
        let order = self.layout.drawing_order(level.size());
        let mut painted = 0;
        let mut lay = |sprite: &Sprite, pos: Pos, look: &Look| {
            let [x, y] = look.shift();
            paint(
                &mut picture,
                sprite,
                [x + (origin.x + corner(pos).x) as i64, y + (origin.y + corner(pos).y) as i64],
                look,
            );
            painted += sprite.picture.size().area() as u64;
            match painted {
                ..=MAX_PAINTED => Ok(()),
                _ => Err(format!(
                    "its tiles overlap so much that more than the limit of {MAX_PAINTED} pixels would be painted"
                )),
            }
        };
        let mut props = props.to_vec();
        let depth = |&(pos, number): &(Pos, usize)| {
            corner(pos).y as f64 + self.layout.on_screen(self.objects[number].offset)[1]
        };
        props.sort_by(|a, b| depth(a).total_cmp(&depth(b)));
        for layer in 0..=self.looks.len() {
            let under = self
                .object_looks
                .iter()
                .enumerate()
                .filter(|(_, (below, look))| *below == layer && look.is_visible);
            for (object_layer, (_, look)) in under {
                for &(pos, number) in
                    props.iter().filter(|&&(_, number)| self.objects[number].layer == object_layer)
                {
                    self.object_sprite(&self.objects[number])
                        .iter()
                        .try_for_each(|sprite| lay(sprite, pos, look))?;
                }
            }
            let Some(look) = self.looks.get(layer).filter(|look| look.is_visible) else { continue };
            for &pos in &order {
                self.sprites
                    .as_ref()
                    .ok()
                    .and_then(|sprites| sprites.get(&Gid(self.number_at(level, layer, pos))))
                    .iter()
                    .try_for_each(|sprite| lay(sprite, pos, look))?;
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

    /// The middle of the cell at `pos` in the picture of a level of `size`, as shares of that's width and height.
    pub fn middle(&self, pos: Pos, size: Size) -> [f32; 2] {
        let ((origin, canvas), corner, cell) =
            (self.canvas(size), self.layout.corner(pos, size), self.layout.cell);
        [
            (origin.x + corner.x, cell.width, canvas.width),
            (origin.y + corner.y, cell.height, canvas.height),
        ]
        .map(|(start, cell, whole)| (start as f32 + cell as f32 / 2.0) / whole as f32)
    }

    /// What `tile` shows within its own cell.
    pub(crate) fn art(&self, tile: Tile) -> Picture {
        let mut picture = Grid::filled(self.layout.cell, [0; 4]);
        for (layer, look) in self.looks.iter().enumerate().filter(|(_, look)| look.is_visible) {
            self.sprite(tile, layer)
                .iter()
                .for_each(|sprite| paint(&mut picture, sprite, [0, 0], look));
        }
        picture
    }

    /// At its size, and placed from the top left of the cell that it stands on.
    fn object_sprite(&self, object: &Object) -> Option<Sprite> {
        let Figure { gid, size, anchor } =
            object.figure.filter(|_| object.element.flag("visible") != Ok(Some(false)))?;
        let Sprite { picture, offset } = self.sprites.as_ref().ok()?.get(&gid)?;
        let own = picture.size();
        let size = size
            .unwrap_or([own.width as f64, own.height as f64])
            .map(|side| side.round().clamp(1.0, MAX_OBJECT_SIDE));
        let cell = self.layout.cell;
        let tile_offset = [offset[0], offset[1] + own.height as i64 - cell.height as i64];
        let shift = self.layout.on_screen(object.offset);
        let middle = [cell.width / 2, cell.height / 2];
        Some(Sprite {
            picture: resized(picture, Size::new(size[0] as usize, size[1] as usize)),
            offset: [0, 1].map(|axis| {
                tile_offset[axis]
                    + (middle[axis] as f64 + shift[axis] - anchor[axis] * size[axis])
                        .clamp(-1e9, 1e9)
                        .round() as i64
            }),
        })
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

fn has_parallax(layer: &Element) -> bool {
    let differs = |element: &Element, key: &str| {
        element.get::<f64>(key).ok().flatten().is_some_and(|pace| pace != 1.0)
    };
    let is_named = |property: &Element| {
        property.attribute("name").is_some_and(|name| name.to_lowercase().contains("parallax"))
    };
    differs(layer, "parallaxx")
        || differs(layer, "parallaxy")
        || layer
            .list("properties", "property")
            .any(|property| is_named(property) && differs(property, "value"))
}

fn paint(picture: &mut Picture, sprite: &Sprite, cell: [i64; 2], look: &Look) {
    let [left, top] = [0, 1].map(|axis| cell[axis] + sprite.offset[axis]);
    let size = sprite.picture.size();
    let within = |start: i64, length: usize, room: usize| {
        start.max(0)..(start + length as i64).min(room as i64)
    };
    let is_plain = look.tint == [1.0; 4];
    for y in within(top, size.height, picture.size().height) {
        for x in within(left, size.width, picture.size().width) {
            let pixel = sprite.picture[Pos::new((x - left) as usize, (y - top) as usize)];
            let under = &mut picture[Pos::new(x as usize, y as usize)];
            let pixel = look.mode.map_or(pixel, |mode| mixed(pixel, *under, mode));
            match pixel[3] {
                0 => {}
                255 if is_plain => *under = pixel,
                _ => *under = blended(pixel, *under, look.tint),
            }
        }
    }
}
