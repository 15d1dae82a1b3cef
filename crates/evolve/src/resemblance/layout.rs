//! A large level is cut into blocks, each of which must resemble the samples by itself. Otherwise one
//! corner could have all the houses.

use wavesmith_grid::Size;

const BLOCK_SIDE: usize = 64;

#[derive(Debug)]
pub(super) struct Blocks {
    /// By cell, the spare one included.
    pub(super) of: Vec<u32>,
    pub(super) cells: Vec<Vec<u32>>,
}

impl Blocks {
    /// Along an axis that `is_whole`, a block spans the level.
    pub(super) fn new(size: Size, is_whole: [bool; 2]) -> Self {
        let along = |length: usize, is_whole: bool| {
            if is_whole { 1 } else { ((length + BLOCK_SIDE / 2) / BLOCK_SIDE).max(1) }
        };
        let blocks = Size::new(along(size.width, is_whole[0]), along(size.height, is_whole[1]));
        let mut of = Vec::with_capacity(size.area() + 1);
        let mut cells = vec![Vec::new(); blocks.area()];
        for (cell, pos) in (0..).zip(size.positions()) {
            let block = pos.y * blocks.height / size.height * blocks.width
                + pos.x * blocks.width / size.width;
            of.push(block as u32);
            cells[block].push(cell);
        }
        of.push(0);
        Self { of, cells }
    }
}

/// How far across and down a grid of `size` each cell is, from 0 to 1.
pub(super) fn places(size: Size) -> impl Iterator<Item = [f32; 2]> {
    size.positions().map(move |pos| {
        [(pos.x as f32 + 0.5) / size.width as f32, (pos.y as f32 + 0.5) / size.height as f32]
    })
}
