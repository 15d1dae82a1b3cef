//! The greyblock kit and its art, which are part of the program.

use std::path::Path;

use wavesmith_formats::{InputError, write_file};

macro_rules! embedded {
    ($($file:literal),*) => { [$(($file, include_bytes!(concat!("../templates/greyblock/", $file)) as &[u8])),*] };
}

const FILES: [(&str, &[u8]); 4] = embedded!("kit.toml", "sample.txt", "art.toml", "art.png");

/// Reads one of those files with the reader of any other, from a folder that is gone afterwards.
pub(crate) fn read<T>(
    name: &str,
    reader: impl FnOnce(&Path) -> Result<T, InputError>,
) -> Result<T, InputError> {
    let unpacked = tempfile::tempdir().and_then(|folder| {
        FILES.iter().try_for_each(|(name, bytes)| write_file(&folder.path().join(name), bytes))?;
        Ok(folder)
    });
    reader(&unpacked.map_err(|error| InputError::new("the built-in kit", error))?.path().join(name))
}
