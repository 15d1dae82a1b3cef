//! What the fuzz targets share. Each passes if its readers give a value or an error, and never panic.

use std::path::Path;

use wavesmith::Files;

const SHEET: &[u8] = include_bytes!("../../../recipes/templates/tileset/village.png");

/// Calls `read` with `bytes` as a file with each of these `extensions`. Any picture that it names is there too.
pub fn as_each(bytes: &[u8], extensions: &[&str], read: impl Fn(&Files, &Path)) {
    for extension in extensions {
        let path = Path::new("input").with_extension(extension);
        let own = path.clone();
        let bytes = bytes.to_vec();
        let files = Files::from_fn(move |path| match path.extension() {
            _ if path == own => Ok(bytes.clone()),
            Some(extension) if extension == "png" => Ok(SHEET.to_vec()),
            _ => Err(std::io::ErrorKind::NotFound.into()),
        });
        read(&files, &path);
    }
}
