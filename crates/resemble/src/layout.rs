//! Where the cells of a search lie in the level, and how they are cut into blocks, each of which must resemble
//! the samples by itself. Otherwise one corner could have all the houses.

use std::{collections::BTreeSet, ops::Range};

use wavesmith_grid::{Pos, Size};
use wavesmith_solver::{Part, Solver, State};

use crate::{
    BLOCK_SIDE, Run, Scope,
    atlas::Atlas,
    links::{Links, relation},
};

#[derive(Debug)]
pub(crate) struct Layout {
    /// Of one floor.
    pub(crate) size: Size,
    pub(crate) blocks: Blocks,
    /// Only so many of the blocks are kept. The others are drafted, to lead on from those, and no more.
    pub(crate) kept_blocks: usize,
    /// By cell: its number in the whole level, how far across and down that it is, and a bit for each side of
    /// the level that it lies on.
    pub(crate) in_level: Vec<u32>,
    pub(crate) places: Vec<[f32; 2]>,
    pub(crate) edges: Vec<u8>,
    /// How far across and down its own cells a draft is realised from. It is the side that is decided, if one is.
    /// If all are, there is none.
    pub(crate) anchor: Option<[f32; 2]>,
    /// By cell, if not all of them may change.
    pub(crate) is_open: Option<Vec<bool>>,
    /// Along x and y: whether the level has ends, so that it can have layers.
    pub(crate) has_ends: [bool; 2],
    /// By cell, if it is a block on a periodic start: the state that it begins with.
    pub(crate) start: Vec<State>,
    /// By block, if the level has zones: the one that it lies in.
    pub(crate) zones: Vec<usize>,
}

impl Layout {
    pub(crate) fn new(
        &Run { ref scope, size, zones, .. }: &Run,
        solver: &Solver,
        links: &Links,
        atlas: &Atlas,
    ) -> Self {
        let whole = match *scope {
            Scope::Level => Self::of_level(size, links, atlas.is_layered),
            Scope::Periodic => Self::of_level(size, links, [true; 2]),
            Scope::Region { is_open, has_ends } => {
                Self { has_ends, ..Self::of_region(is_open, size, links) }
            }
            Scope::Block { part, ref kept, is_enclosed } => {
                Self::of_block(solver, part, kept, is_enclosed)
            }
        };
        match zones {
            Some(zones) => whole.zoned(zones),
            None => whole,
        }
    }

    /// Parts each block by its cells' `zones`. Those say what goes where, in place of any layers or fringe.
    fn zoned(self, zones: &[u8]) -> Self {
        let key = |cell: usize| {
            (self.blocks.of[cell] as usize, usize::from(zones[self.in_level[cell] as usize]))
        };
        let cells = 0..self.in_level.len();
        let keys = Vec::from_iter(cells.clone().map(key).collect::<BTreeSet<_>>());
        let mut blocks = Blocks::new(
            keys.len(),
            cells.map(|cell| keys.partition_point(|other| *other < key(cell))),
        );
        for (cells, &(block, _)) in blocks.cells.iter_mut().zip(&keys) {
            cells.retain(|_| !self.blocks.cells[block].is_empty());
        }
        let kept_blocks = keys.partition_point(|&(block, _)| block < self.kept_blocks);
        Self {
            blocks,
            kept_blocks,
            zones: keys.into_iter().map(|(_, zone)| zone).collect(),
            has_ends: [false; 2],
            ..self
        }
    }

    /// Along an axis that `is_layered`, a block spans the level.
    fn of_level(size: Size, links: &Links, is_layered: [bool; 2]) -> Self {
        let cells = || (0..links.outside() as usize).map(|cell| size.pos(cell % size.area()));
        let along = |length: usize, is_whole: bool| {
            if is_whole { 1 } else { ((length + BLOCK_SIDE / 2) / BLOCK_SIDE).max(1) }
        };
        let blocks = Size::new(along(size.width, is_layered[0]), along(size.height, is_layered[1]));
        let block = |pos: Pos| {
            blocks.index(Pos::new(
                pos.x * blocks.width / size.width,
                pos.y * blocks.height / size.height,
            ))
        };
        Self {
            size,
            kept_blocks: blocks.area(),
            blocks: Blocks::new(blocks.area(), cells().map(block)),
            in_level: (0..links.outside()).collect(),
            places: cells().map(|pos| place(pos, size)).collect(),
            edges: (0..links.outside()).map(|cell| links.open_sides(cell)).collect(),
            anchor: Some([0.5; 2]),
            is_open: None,
            has_ends: [true; 2],
            start: Vec::new(),
            zones: Vec::new(),
        }
    }

    /// Only the cells that are open may change, and they must resemble the samples by themselves.
    fn of_region(is_open: impl Fn(usize) -> bool, size: Size, links: &Links) -> Self {
        let is_open: Vec<bool> = (0..links.outside() as usize).map(is_open).collect();
        let mut blocks = Blocks::new(2, is_open.iter().map(|&is_open| usize::from(!is_open)));
        blocks.cells[1].clear();
        Self {
            blocks,
            kept_blocks: 1,
            anchor: None,
            is_open: Some(is_open),
            ..Self::of_level(size, links, [true; 2])
        }
    }

    /// The axes along which the samples have layers, and the level has ends.
    pub(crate) fn layered_axes(&self, atlas: &Atlas) -> impl Iterator<Item = usize> {
        (0..2).filter(|&axis| atlas.is_layered[axis] && self.has_ends[axis])
    }

    pub(crate) fn is_open(&self, cell: u32) -> bool {
        self.is_open.as_ref().is_none_or(|is_open| is_open[cell as usize])
    }

    /// The part that is kept is a block, so that nothing wanted can hide in the rest.
    fn of_block(
        solver: &Solver,
        part: &Part,
        [columns, rows]: &[Range<usize>; 2],
        is_enclosed: bool,
    ) -> Self {
        let Part { size, whole_size, origin, .. } = *part;
        let cells = 0..part.cells.cells();
        let block = |cell: usize| match size.pos(cell % size.area()) {
            Pos { x, y } if columns.contains(&x) && rows.contains(&y) => 0,
            _ if solver.is_fixed(cell) => 2,
            _ => 1,
        };
        let mut blocks = Blocks::new(3, cells.clone().map(block));
        blocks.cells[2].clear();
        let in_level = cells.map(|cell| part.in_whole(cell));
        let edges = |cell: usize| {
            let is_edge = |&side: &usize| part.whole.step(cell, relation(side)).is_none();
            (0..part.cells.sides()).filter(is_edge).fold(0, |sides, side| sides | 1 << side)
        };
        let anchor = [origin.x, origin.y].map(|start| if start == 0 { 0.5 } else { 0.0 });
        Self {
            size,
            blocks,
            kept_blocks: 1,
            in_level: in_level.clone().map(|cell| cell as u32).collect(),
            places: in_level
                .clone()
                .map(|cell| place(whole_size.pos(cell % whole_size.area()), whole_size))
                .collect(),
            edges: in_level.map(edges).collect(),
            anchor: Some(anchor).filter(|_| !is_enclosed),
            is_open: None,
            has_ends: [true; 2],
            start: solver.level().filter(|_| is_enclosed).unwrap_or_default().to_vec(),
            zones: Vec::new(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Blocks {
    /// By cell, the spare one included.
    pub(crate) of: Vec<u32>,
    pub(crate) cells: Vec<Vec<u32>>,
}

impl Blocks {
    fn new(blocks: usize, by_cell: impl Iterator<Item = usize>) -> Self {
        let mut of: Vec<u32> = by_cell.map(|block| block as u32).collect();
        let mut cells = vec![Vec::new(); blocks];
        (0..).zip(&of).for_each(|(cell, &block)| cells[block as usize].push(cell));
        of.push(0);
        Self { of, cells }
    }
}

/// How far across and down a grid of `size` each cell is, from 0 to 1.
pub(crate) fn places(size: Size) -> impl Iterator<Item = [f32; 2]> {
    size.positions().map(move |pos| place(pos, size))
}

pub(crate) fn place(pos: Pos, size: Size) -> [f32; 2] {
    [(pos.x as f32 + 0.5) / size.width as f32, (pos.y as f32 + 0.5) / size.height as f32]
}
