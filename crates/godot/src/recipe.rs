//! One recipe from a file, from text and from properties. What was written keeps its lines, so errors can name them.

use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, Item, Table, TableLike, Value};
use wavesmith::{Document, Files, InputError};

#[derive(Clone)]
pub(crate) struct RecipeText {
    /// Its files are relative to this, and its faults are blamed on it.
    pub(crate) path: PathBuf,
    keys: DocumentMut,
}

impl RecipeText {
    pub(crate) fn parse(path: &Path, text: &str) -> Result<Self, InputError> {
        // This words a fault as for any recipe.
        Document::from_text(path, text).parse::<serde_json::Value>()?;
        Ok(Self {
            path: path.to_owned(),
            keys: text.parse().map_err(|error| InputError::new(path, error))?,
        })
    }

    pub(crate) fn text(&self) -> String {
        self.keys.to_string()
    }

    pub(crate) fn document(&self, files: Files) -> Document {
        Document::from_text(&self.path, self.text()).with_files(files)
    }

    /// Lays `other` over it. Lists of tables are joined.
    pub(crate) fn merge(&mut self, other: &Self) {
        merge(self.keys.as_table_mut(), other.keys.as_table());
    }

    pub(crate) fn set(&mut self, table: &str, key: &str, value: impl Into<Value>) {
        let inner = Table::from_iter([(key, value.into())]);
        merge(self.keys.as_table_mut(), &Table::from_iter([(table, Item::Table(inner))]));
    }

    pub(crate) fn get(&self, table: &str, key: &str) -> Option<&Value> {
        self.keys.get(table)?.get(key)?.as_value()
    }

    pub(crate) fn remove(&mut self, table: &str, key: &str) -> Option<Item> {
        self.keys.get_mut(table)?.as_table_like_mut()?.remove(key)
    }

    /// Adds `table` to the `list` of this name.
    pub(crate) fn push(&mut self, list: &str, table: Table) {
        merge(
            self.keys.as_table_mut(),
            &Table::from_iter([(list, Item::ArrayOfTables([table].into_iter().collect()))]),
        );
    }
}

fn merge(into: &mut dyn TableLike, from: &dyn TableLike) {
    for (key, item) in from.iter() {
        let tables = item.clone().into_array_of_tables();
        match (into.get_mut(key), tables) {
            (Some(Item::ArrayOfTables(own)), Ok(tables)) => own.extend(tables),
            (Some(Item::Value(Value::Array(own))), Ok(tables)) => own.extend(tables.into_array()),
            (Some(own), _) if own.is_table_like() && item.is_table_like() => {
                own.as_table_like_mut()
                    .zip(item.as_table_like())
                    .into_iter()
                    .for_each(|(own, table)| merge(own, table));
            }
            _ => _ = into.insert(key, item.clone()),
        }
    }
}
