//! Pictures of levels, from their tiles' art or colours.

use std::collections::HashMap;

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Tile;

use super::Palette;
use crate::{
    Picture,
    picture::{check_pixels, draw_disc, mosaic, parse_colour, paste},
};

impl Palette {
    /// The picture of each tile.
    #[doc(hidden)]
    pub fn arts(&self) -> Vec<Picture> {
        let each = self.tile_size();
        (0..self.count() as Tile).map(|tile| self.art(tile, each)).collect()
    }

    /// Marks a cell of a `picture` from [`Palette::draw`] with a disc in the colour of `tile`.
    #[doc(hidden)]
    pub fn draw_marker(&self, picture: &mut Picture, pos: Pos, tile: Tile) {
        let each = self.tile_size();
        draw_disc(
            picture,
            Pos::new(pos.x * each.width, pos.y * each.height),
            each,
            self.colour(tile),
        );
    }

    /// The pixels of one tile in a picture: the art's size, 1x1 for a picture's colours, else 8x8.
    pub fn tile_size(&self) -> Size {
        let side = if self.entries.first().is_some_and(|entry| parse_colour(&entry.name).is_some())
        {
            1
        } else {
            8
        };
        self.entries
            .iter()
            .find_map(|entry| entry.art.as_ref())
            .map_or(Size::new(side, side), Grid::size)
    }

    /// Whether a level of `size`, enlarged `scale` times, can be drawn. The error is the cause to give.
    #[doc(hidden)]
    pub fn check_drawable(&self, size: Size, scale: usize) -> Result<(), String> {
        check_pixels(size.area().saturating_mul(self.tile_size().area()), scale)
    }

    /// A picture of `level`.
    pub fn draw(&self, level: &Grid<Tile>) -> Picture {
        let each = self.tile_size();
        let arts = self.arts();
        mosaic(level.size(), each, |picture, pos, corner| {
            paste(picture, &arts[level[pos] as usize], corner)
        })
    }

    /// A picture of an unfinished level, in which each cell is the mean of its tiles by weight. A
    /// cell with none is black.
    #[doc(hidden)]
    pub fn draw_blended(
        &self,
        size: Size,
        mut tiles_at: impl FnMut(Pos) -> Vec<(Tile, f32)>,
    ) -> Picture {
        let each = self.tile_size();
        let mut blends: HashMap<Vec<(Tile, u32)>, Picture> = HashMap::new();
        mosaic(size, each, |picture, pos, corner| {
            let tiles = tiles_at(pos);
            let key = tiles.iter().map(|&(tile, weight)| (tile, weight.to_bits())).collect();
            paste(picture, blends.entry(key).or_insert_with(|| self.blend(&tiles, each)), corner);
        })
    }

    pub(crate) fn art(&self, tile: Tile, size: Size) -> Picture {
        let entry = &self.entries[tile as usize];
        entry.art.clone().unwrap_or_else(|| Grid::filled(size, entry.colour))
    }

    fn blend(&self, tiles: &[(Tile, f32)], size: Size) -> Picture {
        let total: f32 = tiles.iter().map(|(_, weight)| weight).sum();
        let mut sums =
            Grid::filled(size, [0.0, 0.0, 0.0, if tiles.is_empty() { 255.0 } else { 0.0 }]);
        for &(tile, weight) in tiles {
            for (sum, pixel) in sums.cells_mut().iter_mut().zip(self.art(tile, size).cells()) {
                (0..4)
                    .for_each(|channel| sum[channel] += f32::from(pixel[channel]) * weight / total);
            }
        }
        sums.map(|sum| sum.map(|channel| channel.round() as u8))
    }
}
