//! Sudoku as graph colouring: 81 nodes, joined where they share a row, a column or a box.

use std::ops::ControlFlow;

use petgraph::graph::UnGraph;
use wavesmith_solver::{
    Order, Recovery, Ruleset, Solver, State, Topology,
    constraint::{Constraint, Contradiction, Domains},
};

/// Each cell's digit, or 0 for a blank.
pub(crate) type Digits = [u8; 81];

/// The cells of each row, column and box.
const UNITS: [[usize; 9]; 27] = {
    let mut units = [[0; 9]; 27];
    let mut cell = 0;
    while cell < 81 {
        let (row, column) = (cell / 9, cell % 9);
        units[row][column] = cell;
        units[9 + column][row] = cell;
        units[18 + row / 3 * 3 + column / 3][row % 3 * 3 + column % 3] = cell;
        cell += 1;
    }
    units
};

/// Every unit has every digit. The edges imply that, but saying so prunes far more of the search.
#[derive(Clone, Debug)]
struct EveryDigit {
    candidates: [u16; 81],
}

impl Constraint for EveryDigit {
    fn notice(&mut self, domains: &Domains, cell: usize) {
        self.candidates[cell] = domains.candidates(cell).fold(0, |set, state| set | 1 << state);
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        for unit in &UNITS {
            let sets = unit.map(|cell| self.candidates[cell]);
            let (once, twice) =
                sets.iter().fold((0, 0), |(once, twice), set| (once | set, twice | once & set));
            if once != 0x1FF {
                return Err(Contradiction::at(unit[0]));
            }
            for (cell, set) in unit.iter().zip(sets) {
                let only_here = set & !twice;
                if only_here != 0 && only_here != set {
                    domains.retain(*cell, |state| only_here >> state & 1 == 1);
                }
            }
        }
        Ok(())
    }
}

pub(crate) struct Sudoku {
    rules: Ruleset,
    topology: Topology,
}

impl Sudoku {
    pub(crate) fn new() -> Self {
        let pairs = |unit: [usize; 9]| {
            (0..9).flat_map(move |a| (0..a).map(move |b| (unit[a] as u32, unit[b] as u32)))
        };
        let graph = UnGraph::<(), ()>::from_edges(UNITS.into_iter().flat_map(pairs));
        Self {
            rules: Ruleset::colouring(9).expect("nine is few"),
            topology: Topology::from_graph(&graph).expect("it has nodes"),
        }
    }

    /// Up to `most` solutions.
    pub(crate) fn solutions(&self, puzzle: &Digits, most: usize) -> Vec<Digits> {
        let mut builder = Solver::builder(&self.rules, &self.topology)
            .order(Order::Fewest)
            .recovery(Recovery::Backtrack)
            .budget(u64::MAX)
            .constraint(EveryDigit { candidates: [0; 81] });
        for (cell, &digit) in puzzle.iter().enumerate().filter(|(_, digit)| **digit > 0) {
            builder = builder.restrict([cell], [State::from(digit - 1)]);
        }
        let mut found = Vec::new();
        let searched = builder.build().expect("cells and digits are in range").for_each_solution(
            0,
            |states| {
                found.push(std::array::from_fn(|cell| states[cell] as u8 + 1));
                if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        );
        searched.expect("there is no budget to run out");
        found
    }
}

/// Reads 81 characters: digits, with `.` or `0` for a blank.
pub(crate) fn parse(line: &str) -> Result<Digits, String> {
    let digit = |c: char| {
        if c == '.' {
            Ok(0)
        } else {
            c.to_digit(10)
                .map(|digit| digit as u8)
                .ok_or(format!("{c:?} is neither a digit nor `.`"))
        }
    };
    let digits = line.trim().chars().map(digit).collect::<Result<Vec<u8>, String>>()?;
    digits
        .try_into()
        .map_err(|digits: Vec<u8>| format!("a puzzle has 81 cells, and this has {}", digits.len()))
}
