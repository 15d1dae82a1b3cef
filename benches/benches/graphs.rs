//! Sudoku beside a solver written for nothing else, and the time to colour ever larger maps.

#[path = "../../crates/solver/examples/common/sudoku.rs"]
mod sudoku;

use std::time::Duration;

use sudoku::{Digits, Sudoku, parse};
use wavesmith_benches::{corpus_file, race};
use wavesmith_formats::GraphFile;
use wavesmith_solver::{Ruleset, Solver};

/// A plain backtracker: a bitmask for each row, column and box, and the tightest cell first.
fn backtrack(blanks: &mut [[usize; 3]], used: &mut [u16; 27]) -> bool {
    let options = |units: &[usize; 3], used: &[u16; 27]| {
        !(used[units[0]] | used[units[1]] | used[units[2]]) & 0x1FF
    };
    let mut tightest = 0;
    let mut fewest = 10;
    for (place, units) in blanks.iter().enumerate() {
        if options(units, used).count_ones() < fewest {
            tightest = place;
            fewest = options(units, used).count_ones();
        }
        if fewest <= 1 {
            break;
        }
    }
    if blanks.is_empty() {
        return true;
    }
    blanks.swap(0, tightest);
    let units = blanks[0];
    let mut left = options(&blanks[0], used);
    while left != 0 {
        let digit = left & left.wrapping_neg();
        left ^= digit;
        units.iter().for_each(|&unit| used[unit] ^= digit);
        if backtrack(&mut blanks[1..], used) {
            return true;
        }
        units.iter().for_each(|&unit| used[unit] ^= digit);
    }
    false
}

fn solve_plainly(puzzle: &Digits) -> bool {
    let mut blanks = Vec::new();
    let mut used = [0; 27];
    for (cell, &digit) in puzzle.iter().enumerate() {
        let units = [cell / 9, 9 + cell % 9, 18 + cell / 27 * 3 + cell % 9 / 3];
        match digit {
            0 => blanks.push(units),
            _ => units.iter().for_each(|&unit| used[unit] |= 1 << (digit - 1)),
        }
    }
    backtrack(&mut blanks, &mut used)
}

fn main() {
    let text = std::fs::read_to_string(corpus_file("sudoku/top95.txt")).unwrap();
    let (puzzles, sudoku): (Vec<Digits>, _) =
        (text.lines().map(|line| parse(line).unwrap()).collect(), Sudoku::new());
    let [ours, plain] = race(
        Duration::from_secs(3),
        [&mut |_| puzzles.iter().all(|puzzle| sudoku.solutions(puzzle, 1).len() == 1), &mut |_| {
            puzzles.iter().all(solve_plainly)
        }],
    );
    println!(
        "top95: Wavesmith {:.0} ms, plain backtracker {:.0} ms, ratio {:.2}\n",
        ours * 1e3,
        plain * 1e3,
        ours / plain
    );

    println!("| regions | colours | ms | µs a region |\n|--:|--:|--:|--:|");
    for (regions, colours) in [(1_000, 5), (10_000, 5), (100_000, 5), (2_000, 4)] {
        let topology = GraphFile::voronoi(regions, 1).topology(false).unwrap();
        let mut solver =
            Solver::builder(&Ruleset::colouring(colours).unwrap(), &topology).build().unwrap();
        let [seconds] = race(Duration::from_secs(2), [&mut |seed| solver.solve(seed).is_ok()]);
        println!(
            "| {regions} | {colours} | {:.1} | {:.2} |",
            seconds * 1e3,
            seconds * 1e6 / regions as f64
        );
    }
}
