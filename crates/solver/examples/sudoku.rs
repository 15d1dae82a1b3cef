//! `cargo run --example sudoku [--unique] [FILE]`
//!
//! Prints a line for each one-line puzzle in FILE: its 81 digits, or `no solution`. With `--unique`
//! it adds whether that is the only solution. With no file it shows a puzzle of its own.

#[path = "common/sudoku.rs"]
mod sudoku;

use std::process::ExitCode;

use sudoku::{Digits, Sudoku, parse};

const BUILT_IN: &str =
    "3...6..1.....9...2..135..7..1...7.3......6....345.2....5....8.34.......1..781....";

fn grid(digits: &Digits) -> String {
    let glyph = |digit: &u8| if *digit == 0 { " .".to_owned() } else { format!(" {digit}") };
    let row = |row: &[u8]| {
        row.chunks(3)
            .map(|part| part.iter().map(glyph).collect())
            .collect::<Vec<String>>()
            .join(" |")
            + "\n"
    };
    digits
        .chunks(27)
        .map(|band| band.chunks(9).map(row).collect())
        .collect::<Vec<String>>()
        .join("-------+-------+------\n")
}

fn verdict(solutions: &[Digits]) -> &'static str {
    ["no solution", "unique", "not unique"][solutions.len()]
}

/// A puzzle is ASCII, so dropping zero bytes and a byte-order mark reads UTF-8 and UTF-16 alike.
fn read_ascii(file: &str) -> Result<String, String> {
    let mut bytes =
        std::fs::read(file).map_err(|error| format!("{file}: cannot read it: {error}"))?;
    bytes.retain(|&byte| byte != 0);
    let marks: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
    let unmarked = marks.into_iter().find_map(|mark| bytes.strip_prefix(mark)).unwrap_or(&bytes);
    Ok(String::from_utf8_lossy(unmarked).replace("\r\n", "\n").replace('\r', "\n"))
}

/// Returns whether every puzzle had a solution.
fn solve_file(file: &str, checks_uniqueness: bool) -> Result<bool, String> {
    let text = read_ascii(file)?;
    let sudoku = Sudoku::new();
    let mut all_solved = true;
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let puzzle = parse(line).map_err(|cause| format!("{file}:{number}: {cause}"))?;
        let solutions = sudoku.solutions(&puzzle, if checks_uniqueness { 2 } else { 1 });
        let digits =
            solutions.first().map(|digits| digits.iter().map(u8::to_string).collect::<String>());
        let verdict =
            (checks_uniqueness || digits.is_none()).then(|| verdict(&solutions).to_owned());
        all_solved &= digits.is_some();
        println!("{}", digits.into_iter().chain(verdict).collect::<Vec<String>>().join(" "));
    }
    Ok(all_solved)
}

fn main() -> ExitCode {
    let (flags, files): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word == "--unique");
    let Some(file) = files.first() else {
        let puzzle = parse(BUILT_IN).expect("it is well formed");
        let solutions = Sudoku::new().solutions(&puzzle, 2);
        println!(
            "{}\n{}\nThe solution is {}.",
            grid(&puzzle),
            grid(&solutions[0]),
            verdict(&solutions)
        );
        return ExitCode::SUCCESS;
    };
    match solve_file(file, !flags.is_empty()) {
        Ok(all_solved) => ExitCode::from(if all_solved { 0 } else { 3 }),
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::from(2)
        }
    }
}
