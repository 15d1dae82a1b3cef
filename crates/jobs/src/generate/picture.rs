//! A made level as a picture.

use wavesmith_draw::{Picture, draw_disc, draw_platformer, middle_of_hexagon, resized, scaled};
use wavesmith_formats::ldtk::LdtkLevel;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::Shape;
use wavesmith_solver::Tile;

use super::{GenerateJob, Generated};
use crate::rules::{Furnished, Medium};

impl GenerateJob {
    /// A picture of `made`. If there can be none, the error is the cause to give.
    pub fn picture(&self, made: &Generated) -> Result<Picture, String> {
        let palette = self.rules.palette();
        self.check_pixels()?;
        match &self.rules.medium {
            Medium::Tiled(tiles) => {
                let Furnished { items, props } = self.furnish(made);
                Ok(self.enlarged(tiles.draw_with_props(&made.level, &items, &props, palette)?))
            }
            Medium::Ldtk(project) => {
                let Furnished { items, props } = self.furnish(made);
                let picture = project.draw(LdtkLevel::new(&made.level, &props, made.seed))?;
                Ok(self.enlarged(self.with_discs(picture, &items)))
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
                let level = self.flattened(made);
                Ok(graph.draw(|node| palette.colour(level.cells()[node])))
            }
            Medium::Graph(_) => Err("this graph has no positions to draw".to_owned()),
        }
    }

    /// Whether a picture of a level shows its cells in plain rows and columns of one size.
    pub fn is_drawn_in_rows(&self) -> bool {
        match &self.rules.medium {
            Medium::Tiled(tiles) => tiles.is_orthogonal(),
            medium => matches!(medium, Medium::Plain | Medium::Ldtk(_)),
        }
    }

    /// The middle of the cell at `pos` in the picture of a flat level of `size`, as shares of that's width and height.
    pub fn middle(&self, pos: Pos, size: Size) -> Option<[f32; 2]> {
        match &self.rules.medium {
            Medium::Tiled(tiles) => Some(tiles.middle(pos, size)),
            Medium::Plain | Medium::Ldtk(_) => Some(
                [(pos.x, size.width), (pos.y, size.height)]
                    .map(|(at, all)| (at as f32 + 0.5) / all as f32),
            ),
            Medium::Lattice(_) if self.geometry().shape() != Shape::Cube => {
                Some(middle_of_hexagon(pos, size))
            }
            _ => None,
        }
    }

    /// A picture of each tile and item, as it is in a level's. All have one size.
    pub fn tile_pictures(&self) -> Vec<Picture> {
        let palette = self.rules.palette();
        let own = |tile: Tile| {
            let alone = Grid::filled(Size::new(1, 1), tile);
            match (&self.rules.medium, self.game()) {
                (Medium::Lattice(file), _) => {
                    let picture = file.draw(&alone, 1, palette).ok()?;
                    // Hexagons' pictures have room for the shift of every other row.
                    let Size { width, height } = picture.size();
                    let width =
                        if self.geometry().shape() == Shape::Cube { width } else { 2 * width / 3 };
                    picture.cropped(Pos::default(), Size::new(width, height))
                }
                (Medium::Kit(file), _) => Some(file.picture(&alone, &[])),
                (Medium::Plain, Some(game)) if !self.rules.samples().is_empty() => {
                    Some(draw_platformer(game, &palette.characters(&alone).ok()?, None))
                }
                _ => None,
            }
        };
        let Some(tiles) = (0..self.rules.first_item()).map(own).collect::<Option<Vec<Picture>>>()
        else {
            return palette.arts();
        };
        let size = tiles[0].size();
        let items =
            (self.rules.first_item()..palette.count() as Tile).map(|item| palette.art(item, size));
        tiles.into_iter().chain(items).map(|picture| resized(&picture, size)).collect()
    }

    /// Pictures of the other media shrink to fit.
    pub(super) fn check_pixels(&self) -> Result<(), String> {
        match &self.rules.medium {
            Medium::Tiled(tiles) => tiles.check_drawable(self.size(), self.scale),
            Medium::Ldtk(project) => project.check_drawable(self.size(), self.scale),
            Medium::Plain => self.rules.palette().check_drawable(self.size(), self.scale),
            Medium::Lattice(file) => file.check_drawable(self.size().area()),
            Medium::Kit(_) | Medium::Graph(_) => Ok(()),
        }
    }

    /// Rows of the palette's art, with a disc for each item.
    pub(super) fn draw_tiles(&self, made: &Generated) -> Picture {
        self.with_discs(self.rules.palette().draw(&made.level), &self.drawn_items(made))
    }

    fn with_discs(&self, mut picture: Picture, items: &[(Pos, Tile)]) -> Picture {
        let palette = self.rules.palette();
        let side = picture.size().width / self.size().width;
        let each = Size::new(side, picture.size().height / self.size().height);
        for &(pos, item) in items {
            let corner = Pos::new(pos.x * each.width, pos.y * each.height);
            draw_disc(&mut picture, corner, each, palette.colour(item));
        }
        picture
    }

    pub(super) fn enlarged(&self, picture: Picture) -> Picture {
        if self.scale == 1 { picture } else { scaled(&picture, self.scale) }
    }
}
