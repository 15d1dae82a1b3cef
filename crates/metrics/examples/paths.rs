//! Measures a level that was drawn by other means: how well its houses are joined.

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_metrics::{shortest_path, traversability};

const LEVEL: [&str; 4] = ["H..~....", ".~.~.~~~", ".~...~.H", "..~H.~.."];

fn main() {
    let level = Grid::from_fn(Size::new(8, 4), |pos| LEVEL[pos.y].as_bytes()[pos.x]);
    let walkable = level.map(|&tile| tile != b'~');
    let houses: Vec<Pos> =
        level.iter().filter(|&(_, &tile)| tile == b'H').map(|(pos, _)| pos).collect();

    println!(
        "{:.0}% of the pairs of houses are joined",
        100.0 * traversability(&walkable, &houses)
    );
    for &house in &houses[1..] {
        match shortest_path(&walkable, houses[0], house) {
            Some(path) => println!("{house} is {} steps from the first", path.len() - 1),
            None => println!("{house} is cut off"),
        }
    }
}
