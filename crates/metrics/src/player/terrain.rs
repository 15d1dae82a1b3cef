//! A level as flat arrays, one for each property, so that whole rows are compared at once.
//!
//! Invariant: impassable padding surrounds the level, wide enough that no step or ray needs to ask
//! whether it has left.

use wavesmith_grid::{Direction, Grid, Pos, Size};

/// How many cells' rays are followed together.
pub(super) const LANES: usize = 16;

const IMPASSABLE: i16 = i16::MAX;
const OUTSIDE: Piece = Piece::impassable(u16::MAX);

/// What the player needs to know of a module in one orientation. Heights are in half storeys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    module: u16,
    centre: i16,
    edges: [i16; 4],
    spawn: bool,
}

impl Piece {
    /// A piece to stand on, with its height at the centre and at each of [`Direction::ALL`].
    /// All orientations of one module share its number.
    pub fn walkable(module: u16, centre: u8, edges: [u8; 4]) -> Self {
        Self { module, centre: centre.into(), edges: edges.map(i16::from), spawn: false }
    }

    /// A piece that can be neither entered nor seen past.
    pub const fn impassable(module: u16) -> Self {
        Self { module, centre: 0, edges: [IMPASSABLE; 4], spawn: false }
    }

    /// Makes this the piece that the player starts on.
    #[must_use]
    pub fn spawn(mut self) -> Self {
        self.spawn = true;
        self
    }

    /// Whether the player starts here.
    pub fn is_spawn(&self) -> bool {
        self.spawn
    }

    /// The height at the centre, or `None` if it is impassable.
    pub fn centre(&self) -> Option<u8> {
        self.edge(Direction::East).map(|_| self.centre as u8)
    }

    /// The height at one edge, or `None` if it is impassable.
    pub fn edge(&self, side: Direction) -> Option<u8> {
        self.edges[side as usize].try_into().ok()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Terrain {
    pub(super) size: Size,
    /// The distance between rows. One cell of padding serves both the row before and the one after.
    pub(super) stride: usize,
    /// The index of the top left cell.
    pub(super) origin: usize,
    pub(super) modules: Vec<u16>,
    pub(super) centres: Vec<i16>,
    /// By direction.
    pub(super) edges: [Vec<i16>; 4],
    /// By direction: -1 where the player cannot leave that way, and 0 where it can.
    pub(super) walls: Vec<[i8; 4]>,
}

impl Terrain {
    pub(super) fn lay(&mut self, level: &Grid<u32>, pieces: &[Piece], drops: bool) {
        if self.size != level.size() {
            self.resize(level.size());
        }
        let width = self.size.width;
        for (y, row) in level.rows().enumerate() {
            let start = self.index(Pos::new(0, y));
            let modules = &mut self.modules[start..][..width];
            let centres = &mut self.centres[start..][..width];
            let mut edges = self.edges.each_mut().map(|edges| &mut edges[start..][..width]);
            for (x, &piece) in row[..width].iter().enumerate() {
                let piece = &pieces[piece as usize];
                (modules[x], centres[x]) = (piece.module, piece.centre);
                for (edges, height) in edges.iter_mut().zip(piece.edges) {
                    edges[x] = height;
                }
            }
        }
        self.find_walls(drops);
    }

    /// How many entries lie from the first cell to the last.
    pub(super) fn span(&self) -> usize {
        self.stride * self.size.height
    }

    pub(super) fn index(&self, pos: Pos) -> usize {
        self.origin + pos.y * self.stride + pos.x
    }

    pub(super) fn pos(&self, index: usize) -> Pos {
        Pos::new((index - self.origin) % self.stride, (index - self.origin) / self.stride)
    }

    pub(super) fn offset(&self, side: Direction) -> isize {
        let (dx, dy) = side.offset();
        dx + dy * self.stride as isize
    }

    fn resize(&mut self, size: Size) {
        (self.size, self.stride) = (size, size.width + 1);
        self.origin = 2 * self.stride + 2 * LANES;
        let length = self.span() + 2 * self.origin;
        self.modules = vec![OUTSIDE.module; length];
        self.centres = vec![OUTSIDE.centre; length];
        self.edges = OUTSIDE.edges.map(|height| vec![height; length]);
        self.walls = vec![[-1; 4]; length];
    }

    fn find_walls(&mut self, drops: bool) {
        let (origin, span) = (self.origin, self.span());
        let offsets = Direction::ALL.map(|side| self.offset(side));
        let sides = Direction::ALL.map(|side| {
            let beyond = origin.wrapping_add_signed(offsets[side as usize]);
            let far = &self.edges[side.opposite() as usize][beyond..][..span];
            (&self.edges[side as usize][origin..][..span], far)
        });
        for (cell, walls) in self.walls[origin..][..span].iter_mut().enumerate() {
            for (wall, (near, far)) in walls.iter_mut().zip(sides) {
                let (near, far) = (near[cell], far[cell]);
                *wall = -i8::from((far > near) | (far == IMPASSABLE) | (!drops & (far != near)));
            }
        }
    }
}
