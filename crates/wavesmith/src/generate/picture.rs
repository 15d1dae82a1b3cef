//! A made level as a picture.

use wavesmith_draw::{Picture, draw_disc, draw_platformer, scaled};
use wavesmith_grid::Pos;

use super::{GenerateJob, Generated};
use crate::rules::Medium;

impl GenerateJob {
    /// A picture of `made`. If there can be none, the error is the cause to give.
    pub fn picture(&self, made: &Generated) -> Result<Picture, String> {
        let palette = self.rules.palette();
        self.check_pixels()?;
        match &self.rules.medium {
            Medium::Tiled(tiles) => {
                Ok(self.enlarged(tiles.draw(&made.level, &made.items, palette)?))
            }
            Medium::Plain => {
                Ok(self.enlarged(match self.game().filter(|_| !self.rules.samples().is_empty()) {
                    Some(game) => draw_platformer(game, &palette.characters(&made.level)?, None),
                    None => self.draw_tiles(made),
                }))
            }
            Medium::Kit(file) => Ok(file.picture(&made.level, &[])),
            Medium::Lattice(file) => file.draw(&made.level, self.geometry().depth(), palette),
            Medium::Graph(graph) if graph.has_positions() => {
                let level = made.flattened();
                Ok(graph.draw(|node| palette.colour(level.cells()[node])))
            }
            Medium::Graph(_) => Err("this graph has no positions to draw".to_owned()),
        }
    }

    /// Pictures of the other media shrink to fit.
    pub(super) fn check_pixels(&self) -> Result<(), String> {
        match &self.rules.medium {
            Medium::Tiled(tiles) => tiles.check_drawable(self.size(), self.scale),
            Medium::Plain => self.rules.palette().check_drawable(self.size(), self.scale),
            Medium::Kit(_) | Medium::Lattice(_) | Medium::Graph(_) => Ok(()),
        }
    }

    /// Rows of the palette's art, with a disc for each item.
    pub(super) fn draw_tiles(&self, made: &Generated) -> Picture {
        let palette = self.rules.palette();
        let each = palette.tile_size();
        let mut picture = palette.draw(&made.level);
        for &(pos, item) in &made.items {
            let corner = Pos::new(pos.x * each.width, pos.y * each.height);
            draw_disc(&mut picture, corner, each, palette.colour(item));
        }
        picture
    }

    pub(super) fn enlarged(&self, picture: Picture) -> Picture {
        if self.scale == 1 { picture } else { scaled(&picture, self.scale) }
    }
}
