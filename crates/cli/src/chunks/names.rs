//! The names of chunks' files.
//!
//! Invariant: no two places have the same name.

use std::{
    fs,
    path::{Path, PathBuf},
};

use wavesmith_jobs::Files;

pub(super) struct Names {
    /// As far as it is the same for all.
    pub(super) folder: PathBuf,
    /// The rest, with `{x}` and `{y}` in it.
    pub(super) pattern: PathBuf,
    /// The one row of chunks, if their names do not have it.
    pub(super) row: Option<i64>,
    /// Whether the seed is in `pattern`, so that several worlds can share the folder.
    pub(super) has_seed: bool,
    /// `folder`, by a path that leads there even through folders that do not exist.
    real_folder: PathBuf,
}

impl Names {
    /// `row` is the y of all chunks, if they have one. The error is what it needs.
    pub(super) fn new(output: &Path, seed: u64, row: Option<i64>) -> Result<Self, &'static str> {
        let is_fixed = |folder: &&Path| {
            !["{x}", "{y}"].iter().any(|part| folder.to_string_lossy().contains(part))
        };
        let folder = output.ancestors().skip(1).find(is_fixed).unwrap_or(Path::new(""));
        let pattern = output.strip_prefix(folder).unwrap_or(output);
        let seeded = |path: &Path| path.to_string_lossy().replace("{seed}", &seed.to_string());
        let text = seeded(pattern);
        let row = row.filter(|_| !text.contains("{y}"));
        if !(text.contains("{x}") && (text.contains("{y}") || row.is_some())) {
            return Err("an output with {x} and {y} in its name, for each chunk's top left");
        }
        let marked = text.replace("{y}", "{x}");
        let parts: Vec<&str> = marked.split("{x}").collect();
        let is_only_digits = |between: &&str| between.chars().all(|letter| letter.is_ascii_digit());
        if parts[1..parts.len() - 1].iter().any(is_only_digits)
            || pattern.iter().any(|part| part == "..")
        {
            return Err(
                "a name that keeps its numbers apart, such as {x}_{y}, or two chunks could have the same",
            );
        }
        let folder = PathBuf::from(seeded(folder));
        Ok(Self {
            real_folder: Files::on_disk().real(&folder.join(".")),
            folder,
            has_seed: pattern.to_string_lossy().contains("{seed}"),
            pattern: text.into(),
            row,
        })
    }

    pub(super) fn path(&self, at: [i64; 2]) -> PathBuf {
        self.folder.join(self.name(at))
    }

    /// Whether there is a chunk `at` this place.
    pub(super) fn exists(&self, at: [i64; 2]) -> bool {
        self.real_folder.join(self.name(at)).exists()
    }

    /// The places of all chunks that exist, in order.
    pub(super) fn existing(&self) -> Vec<[i64; 2]> {
        let mut paths = vec![self.real_folder.clone()];
        for _ in &self.pattern {
            let entries = paths.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten();
            paths = entries.filter_map(|entry| Some(entry.ok()?.path())).collect();
        }
        let names = paths.iter().filter_map(|path| path.strip_prefix(&self.real_folder).ok());
        let mut places: Vec<[i64; 2]> = names.filter_map(|name| self.place(name)).collect();
        places.sort_unstable();
        places
    }

    fn name(&self, [x, y]: [i64; 2]) -> PathBuf {
        self.pattern
            .to_string_lossy()
            .replace("{x}", &x.to_string())
            .replace("{y}", &y.to_string())
            .into()
    }

    /// It tries the numbers in `name`, each with either sign, since a `-` may only stand between them.
    fn place(&self, name: &Path) -> Option<[i64; 2]> {
        let text = name.to_string_lossy();
        let numbers = text
            .split(|letter: char| !letter.is_ascii_digit())
            .filter_map(|digits| digits.parse::<i64>().ok());
        let numbers: Vec<i64> = numbers.flat_map(|number| [number, -number]).collect();
        let rows = self.row.map_or(numbers.clone(), |row| vec![row]);
        numbers
            .iter()
            .flat_map(|&x| rows.iter().map(move |&y| [x, y]))
            .find(|&at| self.name(at) == name)
    }
}
