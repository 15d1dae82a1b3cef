//! The states of a rectangle, with all its floors.

use std::ops::Range;

use wavesmith_grid::{Pos, Size};
use wavesmith_solver::State;

/// Wide enough for any place in a world, with a block added.
pub(crate) type Coordinate = i128;
pub(crate) type Area = [Range<Coordinate>; 2];

/// Stands for a cell that has no state yet.
pub(crate) const UNSET: State = State::MAX;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patch {
    pub(crate) area: Area,
    /// By floor, row and column, as a solver numbers its cells.
    pub(crate) states: Vec<State>,
}

impl Patch {
    /// With its top left at the origin.
    pub(crate) fn new(size: Size, states: Vec<State>) -> Self {
        Self { area: area_of(size), states }
    }

    /// `area`, in a plane that is filled with copies of this patch, which lies at the origin.
    pub(crate) fn repeated(&self, area: Area) -> Self {
        let (own, size) = (size(&self.area), size(&area));
        let mut states = Vec::with_capacity(self.states.len() / own.area() * size.area());
        for floor in self.states.chunks(own.area()) {
            for y in area[1].clone() {
                let row = &floor[within(y, own.height) * own.width..][..own.width];
                let (end, mut first) =
                    (states.len() + size.width, within(area[0].start, own.width));
                while states.len() < end {
                    states
                        .extend_from_slice(&row[first..own.width.min(first + end - states.len())]);
                    first = 0;
                }
            }
        }
        Self { area, states }
    }

    /// The reverse of [`Patch::repeated`]: takes each state of `other` whose cell is set already, or `is_kept`.
    pub(crate) fn write_back(&mut self, other: &Self, is_kept: impl Fn(Pos) -> bool) {
        let (own, size) = (size(&self.area), size(&other.area));
        let first = within(other.area[0].start, own.width);
        for (line, new) in other.states.chunks(size.width).enumerate() {
            let (floor, y) = (line / size.height, line % size.height);
            let row =
                floor * own.height + within(other.area[1].start + y as Coordinate, own.height);
            let (wrapped, rest) = self.states[row * own.width..][..own.width].split_at_mut(first);
            for (x, (old, &new)) in rest.iter_mut().chain(wrapped).zip(new).enumerate() {
                if *old != UNSET || is_kept(Pos::new(x, y)) {
                    *old = new;
                }
            }
        }
    }

    /// Takes the states of `other` in as much of `part` as it has itself.
    pub(crate) fn overlay(&mut self, other: &Self, part: &Area) {
        let part = shared(part, &self.area);
        let length = size(&part).width;
        for floor in 0..self.states.len() / size(&self.area).area() {
            for y in part[1].clone() {
                let [to, from] = [&*self, other].map(|patch| patch.cell([part[0].start, y], floor));
                self.states[to..][..length].copy_from_slice(&other.states[from..][..length]);
            }
        }
    }

    /// The columns and rows of `part`, counted from its own corner.
    pub(crate) fn within(&self, part: &Area) -> [Range<usize>; 2] {
        [0, 1].map(|axis| {
            let start = self.area[axis].start;
            (part[axis].start - start) as usize..(part[axis].end - start) as usize
        })
    }

    fn cell(&self, [x, y]: [Coordinate; 2], floor: usize) -> usize {
        let Size { width, height } = size(&self.area);
        (floor * height + (y - self.area[1].start) as usize) * width
            + (x - self.area[0].start) as usize
    }
}

/// Where `at` is in a period of this `length`.
pub(crate) fn within(at: Coordinate, length: usize) -> usize {
    at.rem_euclid(length as Coordinate) as usize
}

pub(crate) fn area_of(size: Size) -> Area {
    [0..size.width as Coordinate, 0..size.height as Coordinate]
}

pub(crate) fn size([columns, rows]: &Area) -> Size {
    Size::new((columns.end - columns.start) as usize, (rows.end - rows.start) as usize)
}

pub(crate) fn shared(one: &Area, other: &Area) -> Area {
    [0, 1].map(|axis| one[axis].start.max(other[axis].start)..one[axis].end.min(other[axis].end))
}
