//! The Sudoku example's solver.

#[path = "../examples/common/sudoku.rs"]
mod sudoku;

use sudoku::{Digits, Sudoku, parse};

fn solves(solution: &Digits, puzzle: &Digits) -> bool {
    let are_peers = |a: usize, b: usize| {
        a / 9 == b / 9 || a % 9 == b % 9 || (a / 27, a % 9 / 3) == (b / 27, b % 9 / 3)
    };
    (0..81).all(|a| {
        (1..=9).contains(&solution[a])
            && [0, solution[a]].contains(&puzzle[a])
            && (0..a).all(|b| !are_peers(a, b) || solution[a] != solution[b])
    })
}

#[test]
fn it_tells_none_from_one_from_many() {
    let sudoku = Sudoku::new();
    let many = sudoku.solutions(&[0; 81], 2);
    assert!(many[0] != many[1] && many.iter().all(|solution| solves(solution, &[0; 81])));
    let mut nearly_done = many[0];
    nearly_done[..9].fill(0);
    assert_eq!(sudoku.solutions(&nearly_done, 2), [many[0]]);
    assert!(
        sudoku
            .solutions(
                &parse(&format!("12345678.{}9{}", ".".repeat(8), ".".repeat(63))).unwrap(),
                2
            )
            .is_empty()
    );
    assert!(parse("123").unwrap_err().contains("has 3"));
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn all_of_top95_is_solved_uniquely() {
    let corpus = std::env::var("WAVESMITH_CORPUS").expect("set WAVESMITH_CORPUS to the corpus");
    let text = std::fs::read_to_string(format!("{corpus}/sudoku/top95.txt")).unwrap();
    assert_eq!(text.lines().count(), 95);
    for puzzle in text.lines().map(|line| parse(line).unwrap()) {
        assert!(
            matches!(&Sudoku::new().solutions(&puzzle, 2)[..], [only] if solves(only, &puzzle))
        );
    }
}
