//! Learns from a small drawing in memory, and prints a larger level like it.

use wavesmith_grid::{Grid, Size, Wrap};
use wavesmith_rules::Overlapping;

const DRAWING: [&str; 4] = ["    ", " ###", " # #", " ###"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sample = Grid::from_fn(Size::new(4, 4), |pos| u32::from(DRAWING[pos.y].as_bytes()[pos.x]));
    let model = Overlapping::new(Size::new(2, 2)).symmetry(8).wrap(Wrap::BOTH).learn(&[sample])?;

    let size = Size::new(60, 16);
    let (builder, layer) = model.layout(size, Wrap::NONE)?;
    let tiles = layer.read(builder.build()?.solve(7)?);
    for row in tiles.chunks(size.width) {
        println!("{}", row.iter().filter_map(|&tile| char::from_u32(tile)).collect::<String>());
    }
    Ok(())
}
