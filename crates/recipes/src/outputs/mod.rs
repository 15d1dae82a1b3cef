//! The one place that decides what a run may write.
//!
//! No output replaces an input, or a file that an input refers to. One that the user did not name replaces only what
//! we wrote there before, if that has not been changed since.

mod receipt;

use std::{
    collections::HashSet,
    fmt::Display,
    fs,
    path::{Path, PathBuf},
};

use sha2::{Digest, Sha256};
use wavesmith_formats::{Files, InputError, write_file, write_text};

use crate::Error;
use receipt::Receipt;

/// A file to write, and what it may replace.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    replaces: Replaces,
}

#[derive(Clone, Debug)]
enum Replaces {
    Anything,
    Nothing,
    Ours(Receipt),
}

impl Output {
    /// A file that the user named, and so means to replace.
    pub fn named(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), replaces: Replaces::Anything }
    }

    /// A file that is written to be edited, and so replaces nothing.
    pub fn to_edit(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), replaces: Replaces::Nothing }
    }

    /// A file that the one at `whole` refers to by this `name`, such as a map's sheet.
    pub fn part_of(whole: &Path, name: impl AsRef<Path>) -> Self {
        let folder = whole.parent().unwrap_or(Path::new(""));
        let receipt = Receipt::new(folder, name.as_ref(), whole.file_name());
        Self { path: folder.join(name), replaces: Replaces::Ours(receipt) }
    }

    /// A file whose `name` we chose, in a `folder` that the user named.
    pub fn within(folder: &Path, name: impl AsRef<Path>) -> Self {
        let receipt = Receipt::new(folder, name.as_ref(), None);
        Self { path: folder.join(name), replaces: Replaces::Ours(receipt) }
    }

    /// Where it goes.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Checks and writes the outputs of one run.
///
/// ```
/// use wavesmith_recipes::{Files, Output, Outputs};
///
/// let inputs = Files::on_disk();
/// inputs.text("Cargo.toml".as_ref())?;
/// assert!(Outputs::new(&inputs).check(&Output::named("new/../Cargo.toml"), None).is_err());
/// # Ok::<(), wavesmith_recipes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outputs {
    inputs: Files,
}

impl Outputs {
    /// For a run that reads through `inputs`.
    pub fn new(inputs: &Files) -> Self {
        Self { inputs: inputs.clone() }
    }

    /// Whether `output` may be written. If its `bytes` are known, a file that has just those is not in its way.
    pub fn check(&self, output: &Output, bytes: Option<&[u8]>) -> Result<(), Error> {
        let refusal = |cause: &str| Err(InputError::new(&output.path, cause).into());
        let real = resolved(&output.path);
        if real.symlink_metadata().is_err() {
            return match real.ancestors().find(|folder| folder.exists()) {
                Some(file) if !file.is_dir() => {
                    let cause = format!(
                        "{}: cannot write it: a part of its path is no folder",
                        output.path.display()
                    );
                    Err(std::io::Error::new(std::io::ErrorKind::NotADirectory, cause).into())
                }
                _ => Ok(()),
            };
        }
        if self.inputs.known().iter().any(|input| resolved(input) == real) {
            return refusal("it is an input, and an output never replaces one");
        }
        let cause = match &output.replaces {
            _ if real.is_dir() => "it is a folder",
            Replaces::Anything => return Ok(()),
            _ if bytes.is_some_and(|bytes| holds(&real, bytes)) => return Ok(()),
            Replaces::Ours(receipt) if receipt.is_for(&real) => return Ok(()),
            Replaces::Ours(_) => {
                "it would be replaced, and is not as Wavesmith wrote it for this output; move it, or write elsewhere"
            }
            Replaces::Nothing => {
                "it exists already, and may have been edited; move it, or give another name"
            }
        };
        refusal(cause)
    }

    /// Makes sure that no two of one run's `outputs` are the same file.
    pub fn check_distinct(outputs: impl IntoIterator<Item = Output>) -> Result<(), InputError> {
        let mut seen = HashSet::new();
        match outputs.into_iter().find(|output| !seen.insert(resolved(&output.path))) {
            Some(twice) => Err(InputError::new(twice.path, "two outputs would have this name")),
            None => Ok(()),
        }
    }

    /// Writes the `files`, once sure that all of them may be, and returns their paths.
    pub fn write(&self, files: Vec<(Output, Vec<u8>)>) -> Result<Vec<PathBuf>, Error> {
        files.iter().try_for_each(|(output, bytes)| self.check(output, Some(bytes)))?;
        let write = |(Output { path, replaces }, bytes): (Output, Vec<u8>)| {
            match replaces {
                // A file that only happens to be the same does not become ours.
                Replaces::Ours(_) if holds(&path, &bytes) => {}
                Replaces::Ours(receipt) => {
                    write_file(&path, &bytes)?;
                    receipt.write(&bytes)?;
                }
                Replaces::Anything | Replaces::Nothing => write_file(&path, bytes)?,
            }
            Ok(path)
        };
        files.into_iter().map(write).collect()
    }

    /// Writes `text`, as it is made, to a file that the user named.
    pub fn write_text(&self, path: &Path, text: impl Display) -> Result<(), Error> {
        self.check(&Output::named(path), None)?;
        Ok(write_text(path, text)?)
    }
}

/// The one spelling of `path`, through every link, whether or not its folders exist yet.
fn resolved(path: &Path) -> PathBuf {
    let real = Files::on_disk().real(path);
    real.canonicalize().unwrap_or(real)
}

fn holds(file: &Path, bytes: &[u8]) -> bool {
    fs::read(file).is_ok_and(|old| old == bytes)
}

/// SHA-256, in hexadecimal.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
