#![no_main]

use wavesmith::Recipe;
use wavesmith_formats::{CubeSamples, KitFile, LatticeFile, TilesetFile, read_legend};
use wavesmith_fuzz::as_each;
use wavesmith_grid::Transform;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_each(bytes, &["toml", "xml"], |files, path| _ = TilesetFile::read_from(files, path, None));
    as_each(bytes, &["vox", "json"], |files, path| {
        _ = CubeSamples::read_from(files, &[path.into()], 1, &[Transform::IDENTITY])
    });
    as_each(bytes, &["toml"], |files, path| {
        _ = Recipe::read_from(files, path);
        _ = LatticeFile::read_from(files, path);
        _ = KitFile::read_from(files, path);
        _ = read_legend(files, path);
    });
});
