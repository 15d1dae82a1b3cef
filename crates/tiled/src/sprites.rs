//! Cuts the pictures of tiles from their tilesets' images.

use std::{
    collections::{BTreeSet, HashMap},
    num::NonZeroU16,
    path::Path,
};

use wavesmith_draw::{Colour, MAX_PIXELS, Picture, parse_colour, resized};
use wavesmith_files::{Element, Files, InputError};
use wavesmith_grid::{Grid, Pos, Size};

use crate::{
    gid::Gid,
    layout::{Layout, Orientation},
    tileset::{Tileset, Tilesets},
};

/// A tile as it lies.
#[derive(Clone, Debug)]
pub(crate) struct Sprite {
    pub(crate) picture: Picture,
    /// From the top left of its cell to its own.
    pub(crate) offset: [i64; 2],
}

pub(crate) fn cut(
    files: &Files,
    gids: &BTreeSet<Gid>,
    tilesets: &Tilesets,
    layout: Layout,
) -> Result<HashMap<Gid, Sprite>, InputError> {
    let mut cutter = Cutter { files, images: HashMap::new(), pixels: 0 };
    let located = gids.iter().filter_map(|&gid| Some((gid, tilesets.locate(gid)?)));
    located
        .map(|(gid, (place, id))| Ok((gid, cutter.sprite(&tilesets.0[place], id, gid, layout)?)))
        .collect()
}

struct Cutter<'a> {
    files: &'a Files,
    /// By file, and the colour that stands for clear in it.
    images: HashMap<(&'a str, Option<Colour>), Picture>,
    /// Of all images and sprites so far.
    pixels: usize,
}

impl<'a> Cutter<'a> {
    fn sprite(
        &mut self,
        set: &'a Tileset,
        id: u32,
        gid: Gid,
        layout: Layout,
    ) -> Result<Sprite, InputError> {
        let root = &set.element;
        let cell = layout.cell;
        let first_frame = set.tile(id).and_then(|tile| tile.list("animation", "frame").next());
        let mut picture =
            self.tile(set, first_frame.map_or(Ok(id), |frame| frame.need("tileid"))?)?;
        if root.attribute("tilerendersize") == Some("grid") {
            self.spend(cell.area(), root)?;
            picture = resized(&picture, cell);
        }
        let (transform, sixths) = gid.placement(layout.orientation == Orientation::Hexagonal);
        let mut picture = picture.transformed(transform);
        let shift = |axis: &str| {
            Ok::<_, InputError>(
                root.child("tileoffset")
                    .map_or(Ok(None), |offset| offset.get::<i32>(axis))?
                    .map_or(0, i64::from),
            )
        };
        // A tile stands on the bottom left corner of its cell.
        let size = picture.size();
        let mut offset = [shift("x")?, shift("y")? + cell.height as i64 - size.height as i64];
        if sixths > 0 {
            let margin = size.width.max(size.height) / 2;
            self.spend((4 * margin + 1).pow(2), root)?;
            picture = turned(&picture, sixths, margin);
            offset = offset.map(|offset| offset - margin as i64);
        }
        self.spend(size.area(), root)?;
        Ok(Sprite { picture, offset })
    }

    fn tile(&mut self, set: &'a Tileset, id: u32) -> Result<Picture, InputError> {
        let number = |element: &Element, key: &str| {
            Ok::<_, InputError>(element.get::<u16>(key)?.map(usize::from))
        };
        let own = set.tile(id).and_then(|tile| Some((tile, tile.child("image")?)));
        let (blamed, image) = own
            .or_else(|| Some((&set.element, set.element.child("image")?)))
            .ok_or_else(|| set.element.error(format!("the tile {id} has no image")))?;
        let picture = self.image(image)?;
        let whole = picture.size();
        let (corner, size) = if own.is_some() {
            let [x, y, width, height] =
                ["x", "y", "width", "height"].map(|key| number(blamed, key));
            (
                Pos::new(x?.unwrap_or(0), y?.unwrap_or(0)),
                Size::new(width?.unwrap_or(whole.width), height?.unwrap_or(whole.height)),
            )
        } else {
            let [width, height] =
                ["tilewidth", "tileheight"].map(|key| blamed.need::<NonZeroU16>(key));
            let size = Size::new(width?.get().into(), height?.get().into());
            let margin = number(blamed, "margin")?.unwrap_or(0);
            let spacing = number(blamed, "spacing")?.unwrap_or(0);
            let columns =
                ((whole.width.saturating_sub(margin) + spacing) / (size.width + spacing)).max(1);
            let (column, row) = (id as usize % columns, id as usize / columns);
            (
                Pos::new(
                    margin + column * (size.width + spacing),
                    margin + row * (size.height + spacing),
                ),
                size,
            )
        };
        picture.cropped(corner, size).filter(|_| size.area() > 0).ok_or_else(|| {
            blamed.error(format!("the tile {id} is outside its image, which is {whole} pixels"))
        })
    }

    fn image(&mut self, image: &'a Element) -> Result<&Picture, InputError> {
        let source = image.text("source")?;
        let clear = image
            .attribute("trans")
            .and_then(|text| parse_colour(&format!("#{}", text.trim_start_matches('#'))));
        if !self.images.contains_key(&(source, clear)) {
            if !self.files.is_file(Path::new(source)) {
                return Err(image.error(format!("there is no image `{source}`")));
            }
            let mut picture = self.files.picture(source.as_ref())?;
            self.spend(picture.size().area(), image)?;

            if let Some(clear) = clear {
                let pixels = picture.cells_mut().iter_mut();
                pixels.filter(|pixel| **pixel == clear).for_each(|pixel| *pixel = [0; 4]);
            }
            self.images.insert((source, clear), picture);
        }
        Ok(&self.images[&(source, clear)])
    }

    fn spend(&mut self, pixels: usize, blamed: &Element) -> Result<(), InputError> {
        self.pixels += pixels;
        if self.pixels > MAX_PIXELS {
            return Err(blamed.error(format!(
                "the tiles in use have more than the limit of {MAX_PIXELS} pixels"
            )));
        }
        Ok(())
    }
}

/// `picture` turned clockwise about its middle, with a `margin` all round.
fn turned(picture: &Picture, sixths: u32, margin: usize) -> Picture {
    let size = picture.size();
    let (sin, cos) = libm::sincos(f64::from(sixths) * std::f64::consts::FRAC_PI_3);
    let (half_width, half_height) = (size.width as f64 / 2.0, size.height as f64 / 2.0);
    Grid::from_fn(Size::new(size.width + 2 * margin, size.height + 2 * margin), |pos| {
        let (x, y) = (
            pos.x as f64 + 0.5 - margin as f64 - half_width,
            pos.y as f64 + 0.5 - margin as f64 - half_height,
        );
        let (x, y) = (x * cos + y * sin + half_width, y * cos - x * sin + half_height);
        picture
            .get(Pos::new(x as usize, y as usize))
            .filter(|_| x >= 0.0 && y >= 0.0)
            .copied()
            .unwrap_or_default()
    })
}
