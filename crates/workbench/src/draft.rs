//! A recipe as it is being changed, with its comments and its layout kept.

use std::sync::Arc;

use serde_json::Value as Json;
use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, Value, value};
use wavesmith_grid::{Pos, Size};
use wavesmith_jobs::{Document, LevelEdit, Recipe};

use crate::source::Source;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Draft {
    /// The recipe without its edits. Any seed in it is not the one that counts.
    pub(crate) text: String,
    pub(crate) seed: u64,
    pub(crate) edits: Vec<Arc<LevelEdit>>,
}

impl Draft {
    /// `seed` is for a recipe that has none.
    pub(crate) fn of(source: &Source, seed: u64) -> Self {
        let mut draft = Self { text: source.text.clone(), seed, edits: Vec::new() };
        let Ok(recipe) = Recipe::from_document(draft.document(source)) else { return draft };
        draft.seed = recipe.seed().unwrap_or(seed);
        if let Ok(edits) = recipe.edits()
            && draft.set(&["edit".into()], &Json::Null).is_ok()
        {
            draft.edits = edits.into_iter().map(Arc::new).collect();
        }
        draft
    }

    pub(crate) fn document(&self, source: &Source) -> Document {
        Document::from_text(&source.recipe, &self.text).with_files(source.files.clone())
    }

    /// Its keys, or null if it is not TOML.
    pub(crate) fn keys(&self) -> Json {
        self.text
            .parse::<toml::Table>()
            .ok()
            .and_then(|keys| serde_json::to_value(keys).ok())
            .unwrap_or_default()
    }

    /// Sets what is at `path`, which is of keys and of places in lists. Null takes it away.
    pub(crate) fn set(&mut self, path: &[Json], new: &Json) -> Result<(), String> {
        let mut document = self.parsed()?;
        let new = (!new.is_null())
            .then(|| serde::Serialize::serialize(new, toml_edit::ser::ValueSerializer::new()))
            .transpose();
        let new = new.map_err(|_| "That cannot be written in a recipe.")?;
        set(document.as_item_mut(), path, new)
            .ok_or("The recipe has something else in that place; change it in its text.")?;
        self.text = document.to_string();
        Ok(())
    }

    /// The whole recipe, and the level that it loads from the file called `level_name`, if it loads one.
    pub(crate) fn to_files(&self, level_name: &str) -> Result<(String, Option<String>), String> {
        let mut document = self.parsed()?;
        set(document.as_item_mut(), &["seed".into()], Some((self.seed as i64).into()));
        let mut tables = ArrayOfTables::new();
        let mut level = None;
        let area = |corner: &Pos, size: &Size| {
            ("area", value(format!("{},{},{size}", corner.x, corner.y)))
        };
        for edit in &self.edits {
            let (kind, keys) = match &**edit {
                LevelEdit::Paint(tile, places) => {
                    let places: Vec<String> =
                        places.iter().map(|pos| format!("{},{}", pos.x, pos.y)).collect();
                    ("paint", vec![("tile", value(tile)), ("at", value(places.join(" ")))])
                }
                LevelEdit::Reroll(corner, size, seed) => {
                    ("reroll", vec![area(corner, size), ("seed", value(*seed as i64))])
                }
                LevelEdit::Lock(corner, size) => ("lock", vec![area(corner, size)]),
                LevelEdit::Unlock(corner, size) => ("unlock", vec![area(corner, size)]),
                LevelEdit::Load(file) => {
                    // Each one replaces the whole level, so only the last matters, and the locks before it.
                    tables.retain(|table| {
                        table["kind"].as_str().is_some_and(|kind| kind.ends_with("lock"))
                    });
                    level = Some(file.to_json());
                    ("load", vec![("from", value(level_name))])
                }
            };
            tables.push([("kind", value(kind))].into_iter().chain(keys).collect());
        }
        if !tables.is_empty() {
            document["edit"] = tables.into();
        }
        Ok((document.to_string(), level))
    }

    fn parsed(&self) -> Result<DocumentMut, String> {
        self.text.parse().map_err(|_| "Mend the recipe's text first.".to_owned())
    }
}

/// `None` if `path` leads through something that is no table or list.
fn set(parent: &mut Item, path: &[Json], new: Option<Value>) -> Option<()> {
    match (path, parent) {
        ([Json::String(key)], parent) => {
            let table = parent.as_table_like_mut()?;
            match (new, table.get_mut(key).and_then(Item::as_value_mut)) {
                (Some(mut new), Some(old)) => {
                    // A comment after a value is part of it.
                    *new.decor_mut() = old.decor().clone();
                    *old = new;
                }
                (Some(new), None) => _ = table.insert(key, new.into()),
                (None, _) => _ = table.remove(key),
            }
        }
        ([Json::String(key), rest @ ..], parent) => {
            let table = parent.as_table_like_mut()?;
            if new.is_none() && !table.contains_key(key) {
                return Some(());
            }
            let empty =
                if rest[0].is_number() { ArrayOfTables::new().into() } else { Table::new().into() };
            if !table.contains_key(key) {
                table.insert(key, empty);
            }
            set(table.get_mut(key)?, rest, new)?;
        }
        ([place], Item::ArrayOfTables(tables)) => match (new, place.as_u64()? as usize) {
            (Some(new), _) => tables.push(new.as_inline_table()?.clone().into_table()),
            (None, place) => _ = (place < tables.len()).then(|| tables.remove(place))?,
        },
        ([place], Item::Value(Value::Array(list))) => match (new, place.as_u64()? as usize) {
            (Some(new), _) => list.push(new),
            (None, place) => _ = (place < list.len()).then(|| list.remove(place))?,
        },
        ([place, rest @ ..], parent) if !rest.is_empty() => {
            set(parent.get_mut(place.as_u64()? as usize)?, rest, new)?
        }
        _ => return None,
    }
    Some(())
}
