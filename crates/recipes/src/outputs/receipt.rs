//! What shows that a file is ours: its digest, kept in the hidden folder `.wavesmith` beside it.
//!
//! Each file has a receipt of its own, so threads and shards that write to one folder need no lock.

use std::{
    ffi::OsStr,
    fs, io,
    path::{Path, PathBuf},
};

use serde_json::{Value, json};
use wavesmith_formats::write_file;

use super::{digest, resolved};

#[derive(Clone, Debug)]
pub(super) struct Receipt {
    path: PathBuf,
    /// The file that refers to it. A map's sheet must not replace that of a tileset with the same stem.
    whole: Option<String>,
}

impl Receipt {
    /// For the file at `name` under `folder`.
    pub(super) fn new(folder: &Path, name: &Path, whole: Option<&OsStr>) -> Self {
        Self {
            path: folder.join(".wavesmith").join(name).with_added_extension("receipt"),
            whole: whole.map(|whole| whole.to_string_lossy().into_owned()),
        }
    }

    /// Whether it has been written, for what `file` now holds.
    pub(super) fn is_for(&self, file: &Path) -> bool {
        let stored = fs::read(resolved(&self.path)).ok();
        let stored = stored.and_then(|text| serde_json::from_slice::<Value>(&text).ok());
        stored.is_some_and(|stored| fs::read(file).is_ok_and(|bytes| stored == self.of(&bytes)))
    }

    pub(super) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        write_file(&self.path, format!("{}\n", self.of(bytes)))
    }

    fn of(&self, bytes: &[u8]) -> Value {
        json!({ "format": 1, "sha256": digest(bytes), "part_of": self.whole })
    }
}
