//! The one way in for a file's bytes.

use std::{
    collections::{BTreeSet, HashMap},
    fmt,
    fs::File,
    io::{self, Read},
    path::{Component, Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use crate::{InputError, encoding};

const MAX_MEBIBYTES: usize = 256;
/// A parsed tree takes dozens of times the size of its text.
const MAX_STRUCTURED_MEBIBYTES: usize = 64;

type Supplier = dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + std::panic::RefUnwindSafe;
type Contents = HashMap<PathBuf, Arc<Vec<u8>>>;

/// Where inputs come from: the disk, or the caller. Each file is read once, and its clones share it.
///
/// ```
/// use wavesmith_files::Files;
///
/// let files = Files::in_memory([("maps/shore.txt", "~~..")]);
/// assert_eq!(files.text("maps/shore.txt".as_ref())?, "~~..");
/// # Ok::<(), wavesmith_files::InputError>(())
/// ```
#[derive(Clone)]
pub struct Files {
    /// If there is none, it is the disk.
    supplier: Option<Arc<Supplier>>,
    read: Arc<Mutex<Contents>>,
    /// Those that an input refers to, whether or not they were read.
    referred: Arc<Mutex<BTreeSet<PathBuf>>>,
}

impl Files {
    /// The files on the disk.
    pub fn on_disk() -> Self {
        Self::of(None)
    }

    /// These files alone, by their paths. They refer to each other as they would on a disk.
    pub fn in_memory(
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<Vec<u8>>)>,
    ) -> Self {
        let nothing_else = Self::from_fn(|_| Err(io::ErrorKind::NotFound.into()));
        for (path, bytes) in files {
            nothing_else.contents().insert(tidied(path.as_ref()), Arc::new(bytes.into()));
        }
        nothing_else
    }

    /// The files that `supply` gives, from an archive or a game's assets. The paths that it is asked
    /// for have no `.` or `..` that can be resolved.
    pub fn from_fn(
        supply: impl Fn(&Path) -> io::Result<Vec<u8>>
        + Send
        + Sync
        + std::panic::RefUnwindSafe
        + 'static,
    ) -> Self {
        Self::of(Some(Arc::new(supply)))
    }

    fn of(supplier: Option<Arc<Supplier>>) -> Self {
        Self { supplier, read: Arc::default(), referred: Arc::default() }
    }

    /// A copy in which the file at `path` has these `bytes`, whether or not there is one.
    #[must_use]
    pub fn with_file(&self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        let copy = self.branched();
        copy.contents().insert(self.real(path.as_ref()), Arc::new(bytes.into()));
        copy
    }

    /// A copy that has what was read so far, and keeps what it reads from now on to itself. So a job
    /// can read each file once, and the next job still sees a file that has changed.
    #[must_use]
    pub fn branched(&self) -> Self {
        Self {
            supplier: self.supplier.clone(),
            read: Arc::new(self.contents().clone().into()),
            referred: Arc::new(locked(&self.referred).clone().into()),
        }
    }

    /// Every file that was read, or that one of those refers to.
    pub fn known(&self) -> BTreeSet<PathBuf> {
        let mut known = locked(&self.referred).clone();
        known.extend(self.contents().keys().cloned());
        known
    }

    /// Takes note that an input refers to `path`, and returns [its one spelling](Self::real).
    pub fn refer(&self, path: &Path) -> PathBuf {
        let real = self.real(path);
        locked(&self.referred).insert(real.clone());
        real
    }

    /// Reads UTF-8, or what a byte-order mark says, with any line ending, as lines that end in `\n`.
    pub fn text(&self, path: &Path) -> Result<String, InputError> {
        encoding::decode(path, &self.bytes(path)?)
    }

    /// As [`Files::text`], for TOML, XML and JSON that is parsed into a tree.
    pub fn structured_text(&self, path: &Path) -> Result<String, InputError> {
        encoding::decode(path, &self.bytes_up_to(path, MAX_STRUCTURED_MEBIBYTES)?)
    }

    /// The bytes of the file at `path`.
    pub fn bytes(&self, path: &Path) -> Result<Arc<Vec<u8>>, InputError> {
        self.bytes_up_to(path, MAX_MEBIBYTES)
    }

    /// Whether anything is at `path`.
    pub fn exists(&self, path: &Path) -> bool {
        if self.is_disk() {
            path.exists() || self.has_read(path)
        } else {
            self.fetch(path, MAX_MEBIBYTES).is_ok()
        }
    }

    /// Whether `path` exists, and is no folder, pipe or device.
    pub fn is_file(&self, path: &Path) -> bool {
        if self.is_disk() {
            path.is_file() || (!path.exists() && self.has_read(path))
        } else {
            self.exists(path)
        }
    }

    /// The files in `folder`, by name. Only a disk has folders.
    pub fn in_folder(&self, folder: &Path) -> Vec<PathBuf> {
        let entries =
            self.is_disk().then(|| folder.read_dir().ok()).flatten().into_iter().flatten();
        let paths: BTreeSet<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        paths.into_iter().filter(|path| path.is_file()).collect()
    }

    /// The one spelling of `path`: on a disk, from the root and through no link to a folder. It need
    /// not exist.
    pub fn real(&self, path: &Path) -> PathBuf {
        if !self.is_disk() {
            return tidied(path);
        }
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let mut real = PathBuf::new();
        for part in absolute.components() {
            if real.is_symlink() {
                real = real.canonicalize().unwrap_or(real);
            }
            if part == Component::ParentDir { _ = real.pop() } else { real.push(part) }
        }
        real
    }

    /// The one spelling of the folder that `file` is in.
    pub fn real_folder(&self, file: &Path) -> PathBuf {
        self.real(file).parent().map_or_else(PathBuf::new, Path::to_owned)
    }

    /// The same source, without what has been read from it.
    pub fn emptied(&self) -> Self {
        Self::of(self.supplier.clone())
    }

    fn has_read(&self, path: &Path) -> bool {
        self.contents().contains_key(&self.real(path))
    }

    fn is_disk(&self) -> bool {
        self.supplier.is_none()
    }

    fn bytes_up_to(&self, path: &Path, mebibytes: usize) -> Result<Arc<Vec<u8>>, InputError> {
        let fault = |cause: String| InputError::new(path, cause);
        let bytes = self
            .fetch(path, mebibytes)
            .map_err(|error| fault(format!("cannot read it: {error}")))?;
        if bytes.len() > mebibytes << 20 {
            // It may be cut short, and must not pass for whole under a higher limit.
            if self.is_disk() {
                self.contents().remove(&self.real(path));
            }
            return Err(fault(format!("it is larger than the limit of {mebibytes} MiB")));
        }
        Ok(bytes)
    }

    /// From a disk it takes one byte more than `mebibytes` at most.
    fn fetch(&self, path: &Path, mebibytes: usize) -> io::Result<Arc<Vec<u8>>> {
        let key = self.real(path);
        if let Some(bytes) = self.contents().get(&key) {
            return Ok(bytes.clone());
        }
        let mut bytes = Vec::new();
        match &self.supplier {
            Some(supply) => bytes = supply(&key)?,
            None => {
                _ = File::open(path)?.take((mebibytes as u64) << 20 | 1).read_to_end(&mut bytes)?
            }
        }
        Ok(self.contents().entry(key).or_insert(Arc::new(bytes)).clone())
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        locked(&self.read)
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Files").field("is_disk", &self.is_disk()).finish_non_exhaustive()
    }
}

/// As [`Files::text`], from the disk.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    Files::on_disk().text(path)
}

/// `path` without `.`, and without any `..` that follows a name.
fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}
