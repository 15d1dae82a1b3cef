#![no_main]

use wavesmith_formats::{LevelFile, Samples};
use wavesmith_fuzz::as_each;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_each(bytes, &["txt", "csv", "json"], |files, path| {
        _ = Samples::default().read_from(files, path);
        if let Ok(level) = wavesmith_formats::read_level(files, path) {
            as_each(level.to_json().as_bytes(), &["json"], |files, path| {
                assert_eq!(LevelFile::read_from(files, path).as_ref(), Ok(&level));
            });
        }
    });
});
