//! The states of an area of a world, with all its floors.

use wavesmith_solver::State;

use super::lattice::{Area, Coordinate, lengths, shared};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Patch {
    pub(super) area: Area,
    /// By floor, row and column, as a solver numbers its cells.
    pub(super) states: Vec<State>,
}

impl Patch {
    /// `area`, filled with copies of this patch side by side.
    pub(super) fn repeated(&self, area: Area) -> Self {
        let [width, height] = lengths(&self.area);
        let within = |at: Coordinate, length: usize| at.rem_euclid(length as Coordinate) as usize;
        let mut states = Vec::new();
        for floor in self.states.chunks(width * height) {
            for y in area[1].clone() {
                let row = floor[within(y, height) * width..][..width].iter().cycle();
                states.extend(row.skip(within(area[0].start, width)).take(lengths(&area)[0]));
            }
        }
        Self { area, states }
    }

    /// Takes the states of `other` in as much of `part` as it has itself.
    pub(super) fn overlay(&mut self, other: &Self, part: &Area) {
        let part = shared(part, &self.area);
        let [length, _] = lengths(&part);
        for floor in 0..self.states.len() / lengths(&self.area).iter().product::<usize>() {
            for y in part[1].clone() {
                let [to, from] = [&*self, other].map(|patch| patch.cell([part[0].start, y], floor));
                self.states[to..][..length].copy_from_slice(&other.states[from..][..length]);
            }
        }
    }

    fn cell(&self, [x, y]: [Coordinate; 2], floor: usize) -> usize {
        let [width, height] = lengths(&self.area);
        (floor * height + (y - self.area[1].start) as usize) * width
            + (x - self.area[0].start) as usize
    }
}
