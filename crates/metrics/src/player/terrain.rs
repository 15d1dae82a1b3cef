//! A level as flat arrays, one for each property, so that whole rows are compared at once.
//!
//! Invariant: impassable padding surrounds the level, wide enough that no step or ray needs to ask
//! whether it has left.

use wavesmith_grid::{Direction, Grid, Pos, Size};

use super::SpawnError;

/// How many cells' rays are followed together.
pub(super) const LANES: usize = 32;

const IMPASSABLE: u8 = u8::MAX;
/// Leaves room for the eye below [`IMPASSABLE`].
const TALLEST: u8 = IMPASSABLE - 2;
const OUTSIDE: Piece = Piece::impassable(u16::MAX);

/// What the player needs to know of a module in one orientation. Heights are in half storeys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    module: u16,
    centre: u8,
    edges: [u8; 4],
    spawn: bool,
}

impl Piece {
    /// A piece to stand on, with its height at the centre and at each of [`Direction::ALL`].
    /// All orientations of one module share its number. Heights above 253 count as 253.
    pub fn walkable(module: u16, centre: u8, edges: [u8; 4]) -> Self {
        Self {
            module,
            centre: centre.min(TALLEST),
            edges: edges.map(|edge| edge.min(TALLEST)),
            spawn: false,
        }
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
        self.edge(Direction::East).map(|_| self.centre)
    }

    /// The height at one edge, or `None` if it is impassable.
    pub fn edge(&self, side: Direction) -> Option<u8> {
        Some(self.edges[side as usize]).filter(|&edge| edge != IMPASSABLE)
    }
}

/// A piece in one word. From the low end it has its edges, its module, its centre and whether it is the spawn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Packed(u64);

impl From<Piece> for Packed {
    fn from(Piece { module, centre, edges, spawn }: Piece) -> Self {
        let rest = u64::from(module) | u64::from(centre) << 16 | u64::from(spawn) << 24;
        Self(rest << 32 | u64::from(u32::from_le_bytes(edges)))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Terrain {
    pub(super) size: Size,
    /// The distance between rows. One cell of padding serves both the row before and the one after.
    pub(super) stride: usize,
    /// The index of the top left cell.
    pub(super) origin: usize,
    pub(super) spawn: usize,
    /// From the first cell to the last.
    packed: Vec<Packed>,
    pub(super) modules: Vec<u16>,
    pub(super) centres: Vec<u8>,
    /// By direction.
    pub(super) edges: Vec<[u8; 4]>,
    /// By direction: -1 where the player cannot leave that way, and 0 where it can.
    pub(super) walls: Vec<[i8; 4]>,
}

impl Terrain {
    /// Takes on `level`.
    #[inline(always)]
    pub(super) fn lay(
        &mut self,
        level: &Grid<u32>,
        pieces: &[Packed],
        drops: bool,
    ) -> Result<(), SpawnError> {
        if self.size != level.size() {
            self.resize(level.size());
        }
        for (y, row) in level.rows().enumerate() {
            let packed = &mut self.packed[y * self.stride..][..row.len()];
            packed
                .iter_mut()
                .zip(row)
                .for_each(|(packed, &piece)| *packed = pieces[piece as usize]);
        }
        // Unpacking is a loop of its own, since vectors can do it.
        let inside = self.inside();
        let modules = &mut self.modules[inside.clone()];
        let centres = &mut self.centres[inside.clone()];
        let edges = &mut self.edges[inside];
        let mut spawns = 0;
        let mut spawn = 0;
        for ((((module, centre), edges), piece), place) in
            modules.iter_mut().zip(centres).zip(edges).zip(&self.packed).zip(0..)
        {
            let rest = (piece.0 >> 32) as u32;
            *edges = (piece.0 as u32).to_le_bytes();
            *module = rest as u16;
            *centre = (rest >> 16) as u8;
            spawns += rest >> 24;
            spawn |= (rest >> 24).wrapping_neg() & place;
        }
        if spawns != 1 {
            return Err(SpawnError { spawns: spawns as usize });
        }
        self.spawn = self.origin + spawn as usize;
        self.find_walls(drops);
        Ok(())
    }

    /// How many entries lie from the first cell to the last.
    pub(super) fn span(&self) -> usize {
        self.stride * self.size.height
    }

    /// The entries from the first cell to the last.
    pub(super) fn inside(&self) -> std::ops::Range<usize> {
        self.origin..self.origin + self.span()
    }

    pub(super) fn is_walkable(&self, cell: usize) -> bool {
        self.edges[cell] != OUTSIDE.edges
    }

    pub(super) fn index(&self, pos: Pos) -> usize {
        self.origin + pos.y * self.stride + pos.x
    }

    pub(super) fn pos(&self, index: usize) -> Pos {
        Pos::new((index - self.origin) % self.stride, (index - self.origin) / self.stride)
    }

    #[inline(always)]
    pub(super) fn offset(&self, side: Direction) -> isize {
        let (dx, dy) = side.offset();
        dx + dy * self.stride as isize
    }

    fn resize(&mut self, size: Size) {
        self.size = size;
        self.stride = size.width + 1;
        self.origin = 2 * self.stride + 2 * LANES;
        let length = self.span() + 2 * self.origin;
        self.packed = vec![OUTSIDE.into(); self.span()];
        self.modules = vec![OUTSIDE.module; length];
        self.centres = vec![OUTSIDE.centre; length];
        self.edges = vec![OUTSIDE.edges; length];
        self.walls = vec![[-1; 4]; length];
    }

    #[inline(always)]
    fn find_walls(&mut self, drops: bool) {
        let origin = self.origin;
        let span = self.span();
        let from = |start: usize| &self.edges[start..][..span];
        let east = from(origin + 1);
        let south = from(origin + self.stride);
        let west = from(origin - 1);
        let north = from(origin - self.stride);
        // First the height of the edge that faces each side, then in its place the verdict.
        let walls = &mut self.walls[origin..][..span];
        for cell in 0..span {
            let of = |edges: &[[u8; 4]], side: Direction| {
                u32::from_le_bytes(edges[cell]) & 0xFF << (8 * side as u32)
            };
            let facing = of(east, Direction::West)
                | of(south, Direction::North)
                | of(west, Direction::East)
                | of(north, Direction::South);
            walls[cell] = bytemuck::cast(facing.rotate_left(16).to_le_bytes());
        }
        let nears = self.edges[origin..][..span].as_flattened();
        for (wall, &near) in walls.as_flattened_mut().iter_mut().zip(nears) {
            let far = *wall as u8;
            *wall = -i8::from((far > near) | (far == IMPASSABLE) | (!drops & (far != near)));
        }
    }
}
