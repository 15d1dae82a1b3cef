//! Prints a shape in all eight ways that it can lie.

use wavesmith_grid::{Grid, Size, Transform};

fn main() {
    let shape =
        Grid::from_vec(Size::new(3, 2), "#..###".chars().collect()).expect("3x2 is six cells");
    for transform in Transform::ALL {
        println!("turns: {}, mirrored: {}", transform.quarter_turns(), transform.is_mirrored());
        shape
            .transformed(transform)
            .rows()
            .for_each(|row| println!("  {}", String::from_iter(row)));
    }
}
