//! `cargo run --example draw_level LEVEL PICTURE.png`
//!
//! Reads a level in any format that a sample may have, and draws it in plain colours.

use std::path::PathBuf;

use wavesmith_formats::{Samples, encode_png, write_file};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [level, picture] = &paths[..] else {
        return Err("usage: draw_level LEVEL PICTURE.png".into());
    };

    let mut samples = Samples::default();
    samples.read(level).map_err(|error| error.to_string())?;
    write_file(picture, encode_png(&samples.palette.draw(&samples.levels[0])))?;
    println!("{} cells, {} tiles", samples.levels[0].size(), samples.palette.count());
    Ok(())
}
