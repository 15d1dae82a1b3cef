//! A recipe: what to make, in TOML.

pub mod constraint_keys;
mod edits;
pub mod keys;
pub mod layout_keys;
mod loose;
mod playable;
pub mod setting;
mod size;
mod unused;
pub mod values;

use std::{
    fmt::Display,
    path::{Path, PathBuf},
};

use toml::Spanned;
use wavesmith_formats::{Document, Files, InputError, extension};
use wavesmith_grid::Size;
use wavesmith_tuning::{Heuristic, Tuning};

use constraint_keys::{ConstraintKeys, Kind};
pub use edits::LevelEdit;
pub use playable::Requirement;
use setting::{Placed, Setting};

const FORMAT: u32 = 1;
/// Of a level of squares or hexagons.
pub(crate) const DEFAULT_SIZE: Size = Size::new(48, 48);

/// A recipe whose keys are all known and of the right type.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// Its text, with any overrides.
    pub document: Document,
    /// Its keys, each of which notes whether it has been used.
    pub keys: keys::Keys,
}

impl Recipe {
    /// Reads the recipe at `path`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::read_from(&Files::on_disk(), path)
    }

    /// Reads the recipe at `path` in `files`, where its inputs are too.
    pub fn read_from(files: &Files, path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::from_document(Document::read_from(files, path.as_ref())?)
    }

    /// The recipe in `document`, with its overrides.
    pub fn from_document(document: Document) -> Result<Self, InputError> {
        document.check_format(FORMAT)?;
        let keys = document.parse()?;
        constraint_keys::check_kinds(&document)?;
        Ok(Self { keys, document })
    }

    /// The seed, if the recipe has one.
    pub fn seed(&self) -> Option<u64> {
        self.keys.seed
    }

    /// How many levels to make, from consecutive seeds.
    pub fn count(&self) -> u32 {
        self.keys.count.map_or(1, Into::into)
    }

    /// How many threads to use, if not all cores.
    pub fn threads(&self) -> Option<usize> {
        self.keys.threads.map(|threads| threads.get().into())
    }

    /// Where the result goes, if the recipe says. `{seed}` in it stands for the seed.
    pub fn output(&self) -> Option<PathBuf> {
        self.keys.output.as_ref().map(|path| self.document.resolve(path.span(), path.get_ref()))
    }

    /// The size that it asks for, with any depth.
    pub fn size(&self) -> Option<(Size, Option<usize>)> {
        self.keys.level.size.get().map(|size| (size.0, size.1.map(|depth| depth.get().into())))
    }

    /// The top left of its window, if it asks for a part of an endless world.
    pub fn at(&self) -> Option<[i64; 2]> {
        self.keys.level.at.get().map(|at| at.0)
    }

    /// Where an animation of each solve goes, if one is wanted.
    pub fn gif(&self) -> Option<PathBuf> {
        self.keys.gif.read().map(|path| self.document.resolve(path.span(), path.get_ref()))
    }

    /// All heuristics but those that it turns off, with counters of their own.
    pub fn tuning(&self) -> Result<Tuning, InputError> {
        self.keys.solver.without.entries().try_fold(Tuning::counting(), |tuning, name| {
            let heuristic = name.get_ref().parse().map_err(|_| {
                let known: Vec<String> = Heuristic::ALL.iter().map(Heuristic::to_string).collect();
                self.error(
                    Some(name),
                    format!("no heuristic has this name; they are {}", known.join(", ")),
                )
            })?;
            Ok(tuning.without(heuristic))
        })
    }

    /// Whether its input is a greyblock kit, as it is if it names none.
    pub fn has_kit(&self) -> Result<bool, InputError> {
        Ok(match &self.inputs()?[..] {
            [] => {
                !self.keys.rules.colours.is_given()
                    && !self.keys.rules.tiles.is_given()
                    && !self.keys.rules.voronoi.is_given()
            }
            [file] => {
                extension(file) == "toml"
                    && Document::read_from(self.files(), file)?
                        .parse::<toml::Table>()?
                        .contains_key("module")
            }
            _ => false,
        })
    }

    /// The recipe that makes the level for `seed`, if that is another: a Voronoi map is itself made from the seed.
    pub fn for_seed(&self, seed: u64) -> Result<Option<Self>, InputError> {
        if !self.keys.rules.voronoi.is_given() || self.seed() == Some(seed) {
            return Ok(None);
        }
        let mut document = self.document.clone();
        document.set("seed", &seed.to_string(), "--seed");
        Self::from_document(document).map(Some)
    }

    /// A copy that remembers the inputs that one job reads, and the settings that it uses.
    pub fn for_one_job(&self) -> Self {
        let document = self.document.clone().with_files(self.files().branched());
        // Parsed again, so that what the caller has looked at does not count as used.
        Self { keys: document.parse().expect("it has been parsed before"), document }
    }

    /// Where its inputs are.
    pub fn files(&self) -> &Files {
        self.document.files()
    }

    /// The files named by `from` under `[rules]`, all of which exist.
    pub(crate) fn inputs(&self) -> Result<Vec<PathBuf>, InputError> {
        let Some(from) = self.keys.rules.from.read() else { return Ok(Vec::new()) };
        let file = |name: &String| {
            self.document.existing_file(&match self.keys.rules.folder.read() {
                Some(folder) => Spanned::new(folder.span(), format!("{}/{name}", folder.get_ref())),
                None => Spanned::new(from.span(), name.clone()),
            })
        };
        from.get_ref().as_slice().iter().map(file).collect()
    }

    /// Its keys, but for those that leave an endless world the same: which part is wanted, and where files are.
    pub fn of_world(&self) -> serde_json::Value {
        let mut keys = serde_json::json!(self.document.parse::<toml::Table>().ok());
        let others = [
            ("/level", "at size"),
            ("/rules", "from folder"),
            ("/solver", "timeout"),
            ("", "format seed count threads output scale legend fitness"),
        ];
        for (table, others) in others {
            if let Some(table) = keys.pointer_mut(table).and_then(serde_json::Value::as_object_mut)
            {
                let is_empty = |value: &serde_json::Value| {
                    value.as_object().is_some_and(|keys| keys.is_empty())
                };
                table.retain(|key, value| {
                    !is_empty(value) && others.split(' ').all(|other| other != key)
                });
            }
        }
        keys.sort_all_objects();
        keys
    }

    /// Whether it has any pin or constraint.
    pub fn is_constrained(&self) -> bool {
        self.keys.pin.is_given() || !self.keys.constraint.is_empty() || !self.keys.prefab.is_empty()
    }

    /// Whether it has a road or a river to lay.
    pub fn has_ways(&self) -> bool {
        self.keys.constraint.iter().any(|keys| *keys.kind.get_ref() == Kind::Way)
    }

    /// Its first `mirror` or `rotation`.
    pub fn symmetry(&self) -> Option<&ConstraintKeys> {
        self.keys
            .constraint
            .iter()
            .find(|keys| matches!(keys.kind.get_ref(), Kind::Mirror | Kind::Rotation))
    }

    /// The size under `key`, which must have no depth.
    pub fn flat_size(&self, key: &Setting<keys::SizeKey>) -> Result<Option<Size>, InputError> {
        match key.get() {
            Some(keys::SizeKey(_, Some(_))) => {
                Err(self.error(key, "only a tileset of cubes has a depth"))
            }
            size => Ok(size.map(|size| size.0)),
        }
    }

    /// An error at `key`, or about the whole recipe if the key was left out.
    pub fn error(&self, key: impl Placed, cause: impl Display) -> InputError {
        match key.place() {
            Some(span) => self.document.error(span, cause),
            None => InputError::new(self.document.path(), cause),
        }
    }
}
