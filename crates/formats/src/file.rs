//! The one way in and the one way out for a file's bytes.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::Path,
};

use crate::{InputError, encoding::decode};

const MAX_MEBIBYTES: u64 = 256;
/// A parsed tree takes dozens of times the size of its text.
const MAX_STRUCTURED_MEBIBYTES: u64 = 64;

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    read_up_to(path, MAX_MEBIBYTES)
}

fn read_up_to(path: &Path, mebibytes: u64) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take((mebibytes << 20) + 1).read_to_end(&mut bytes))
        .map_err(|error| InputError::new(path, format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > mebibytes << 20 {
        return Err(InputError::new(
            path,
            format!("it is larger than the limit of {mebibytes} MiB"),
        ));
    }
    Ok(bytes)
}

/// Reads UTF-8, UTF-16 or text in a Windows code page, with any line ending, as lines that end in `\n`.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    decode(path, &read_bytes(path)?)
}

/// As [`read_text`], for TOML, XML and JSON that is parsed into a tree.
pub(crate) fn read_structured_text(path: &Path) -> Result<String, InputError> {
    decode(path, &read_up_to(path, MAX_STRUCTURED_MEBIBYTES)?)
}

/// Writes a file, and the folders above it, so that it appears whole or not at all.
pub fn write_file(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let write = || -> io::Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // Unlike a plain temporary file, this one gets the permissions of any other new file.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(bytes.as_ref())?;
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

/// Refuses an `output` that is one of `inputs`, by whatever path.
pub fn check_not_input(output: &Path, inputs: &[std::path::PathBuf]) -> Result<(), InputError> {
    let Ok(real) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) {
        return Err(InputError::new(output, "it is an input, and an output never replaces one"));
    }
    Ok(())
}
