#![no_main]

use wavesmith::prelude::{Grid, Pos, Size};
use wavesmith_formats::ldtk::{LdtkFile, LdtkLevel};
use wavesmith_fuzz::as_each;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_each(bytes, &["ldtk"], |files, path| {
        let Ok(file) = LdtkFile::read_from(files, path, &[]) else { return };
        let size = Size::new(3, 2);
        let tiles = Grid::from_fn(size, |pos| (size.index(pos) % file.palette.count()) as u32);
        let props: Vec<(Pos, usize)> =
            size.positions().zip(0..file.project.props().len()).collect();
        let level = LdtkLevel::new(&tiles, &props, 0);
        _ = file.project.to_files(&[level], "a.ldtk".as_ref());
        // Enlarged so, only a small picture is within the limit.
        if file.project.check_drawable(size, 64).is_ok() {
            _ = file.project.draw(level);
        }
    });
});
