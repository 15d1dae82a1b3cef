//! `cargo run --example dungeon`
//!
//! Makes a dungeon whose floor is all connected, and then makes its left third again.

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Design, LevelError};

const SAMPLE: &str = "\
##.#####
#...####
#......#
#...##.#
######..
##.....#
##.#####";

fn main() -> Result<(), LevelError> {
    let sample = Grid::from_rows(SAMPLE.lines().map(str::chars)).expect("the rows are as long");
    let design = Design::new(&sample, Size::new(48, 18)).border(['#']).connected(['.']);
    let mut dungeon = design.count(['.'], 300..).build()?;
    println!("{}", dungeon.generate(7)?);

    println!("{}", dungeon.rework(Pos::new(0, 0), Size::new(16, 18), &[], 1)?);
    Ok(())
}
