//! The one way out for a file's bytes.

use std::{
    fmt::Display,
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::Path,
};

const BUFFER_BYTES: usize = 1 << 18;

/// Writes a file, and the folders above it, so that it appears whole or not at all.
pub fn write_file(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    write_whole(path, |file| file.write_all(bytes.as_ref()))
}

/// As [`write_file`], for `text` that is made as it is written.
pub fn write_text(path: &Path, text: impl Display) -> io::Result<()> {
    write_whole(path, |file| {
        let mut file = BufWriter::with_capacity(BUFFER_BYTES, file);
        write!(file, "{text}")?;
        file.flush()
    })
}

fn write_whole(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let write = || -> io::Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // Unlike a plain temporary file, this one gets the permissions of any other new file.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        fill(file.as_file_mut())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| {
        io::Error::new(error.kind(), format!("{}: cannot write it: {error}", path.display()))
    })
}

/// The extension of `path` in lower case, or an empty string.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The file beside the map or tileset `NAME` that its tiles are written to: `NAME-tiles.png`.
pub fn sheet_name(path: &Path) -> String {
    format!("{}-tiles.png", path.file_stem().unwrap_or_default().to_string_lossy())
}

/// How a file in `folder` refers to `path`, with the separator that editors write on every system.
pub fn relative_path(path: &Path, folder: &Path) -> String {
    let relative = pathdiff::diff_paths(path, folder).unwrap_or_else(|| path.into());
    relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
