#![no_main]

use wavesmith::prelude::{Grid, Pos, Size};
use wavesmith_formats::tiled::TiledFile;
use wavesmith_fuzz::as_each;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_each(bytes, &["tmx"], |files, path| {
        let Ok(file) = TiledFile::read_from(files, &[path.into()], 1, None) else { return };
        let size = Size::new(3, 2);
        let level = Grid::from_fn(size, |pos| (size.index(pos) % file.palette.count()) as u32);
        let props: Vec<(Pos, usize)> = size.positions().zip(0..file.tiles.props().len()).collect();
        for output in ["a.tmx", "a.tmj"] {
            file.tiles.to_text_with_props(&level, &[], &props, &file.palette, output.as_ref());
        }
        // Enlarged so, only a small picture is within the limit.
        if file.tiles.check_drawable(size, 64).is_ok() {
            _ = file.tiles.draw_with_props(&level, &[], &props, &file.palette);
        }
    });
});
