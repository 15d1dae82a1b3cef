//! Pictures of levels, from their tiles' art or colours.

use wavesmith_draw::{Picture, check_pixels, mosaic, parse_colour, paste};
use wavesmith_grid::{Grid, Size};
use wavesmith_solver::Tile;

use super::Palette;

impl Palette {
    /// Whether its tiles have pictures, and not only colours.
    pub fn has_art(&self) -> bool {
        self.entries.iter().any(|entry| entry.art.is_some())
    }

    /// The picture of each tile.
    pub fn arts(&self) -> Vec<Picture> {
        let each = self.tile_size();
        (0..self.count() as Tile).map(|tile| self.art(tile, each)).collect()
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

    /// The picture of `tile`, or else its colour on so many pixels.
    pub fn art(&self, tile: Tile, size: Size) -> Picture {
        let entry = &self.entries[tile as usize];
        entry.art.clone().unwrap_or_else(|| Grid::filled(size, entry.colour))
    }
}
