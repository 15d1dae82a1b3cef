//! Merges the cells of a level that a [cover](crate::cover) lies over into rectangles.

use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_solver::Tile;

use crate::{TiledTiles, shape::Shape};

impl TiledTiles {
    /// The rectangles over `level`, each with the object that it is a copy of. They leave out what solid `props` cover.
    pub(crate) fn rectangles(
        &self,
        level: &Grid<Tile>,
        props: &[(Pos, usize)],
    ) -> Vec<(usize, Pos, Size)> {
        if self.covers.by_stack.is_empty() || self.covers.is_unwritten {
            return Vec::new();
        }
        let size = level.size();
        let covers: Vec<&[usize]> = self.stacks.iter().map(|stack| self.covers_of(stack)).collect();
        let mut is_due: Grid<u8> =
            level.map(|&tile| ((1u16 << covers[tile as usize].len()) - 1) as u8);
        let bit = |pos: Pos, is_meant: &dyn Fn(&usize) -> bool| {
            covers[level[pos] as usize].iter().position(is_meant).map_or(0, |place| 1 << place)
        };
        for &(pos, number) in props.iter().filter(|(_, number)| self.covers.solid.contains(number))
        {
            let object = &self.objects[number];
            let offsets =
                object.offsets().filter(|_| object.shape.as_ref().is_some_and(Shape::is_area));
            for pos in offsets.filter_map(|offset| size.offset(pos, offset, Wrap::NONE)) {
                is_due[pos] &= !bit(pos, &|object| self.covers.solid.contains(object));
            }
        }
        let most = if self.layout.is_square() { size } else { Size::new(1, 1) };
        let mut rectangles = Vec::new();
        for (corner, &object) in level
            .iter()
            .flat_map(|(pos, &tile)| covers[tile as usize].iter().map(move |object| (pos, object)))
        {
            let bit = |pos: Pos| bit(pos, &|&other| other == object);
            let at = |x: usize, y: usize| Pos::new(corner.x + x, corner.y + y);
            let is_free = |pos: Pos| size.contains(pos) && is_due[pos] & bit(pos) != 0;
            let width = (0..most.width).take_while(|&x| is_free(at(x, 0))).count();
            if width > 0 {
                let height =
                    (0..most.height).take_while(|&y| (0..width).all(|x| is_free(at(x, y)))).count();
                let extent = Size::new(width, height);
                extent
                    .positions()
                    .map(|pos| at(pos.x, pos.y))
                    .for_each(|pos| is_due[pos] &= !bit(pos));
                rectangles.push((object, corner, extent));
            }
        }
        rectangles
    }
}
