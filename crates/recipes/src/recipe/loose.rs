//! A recipe from inputs and loose settings, as the command line and the bindings have them.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, de};
use wavesmith_formats::{Document, Files, InputError, extension};

use super::{
    Recipe,
    keys::{Keys, LevelKeys, RulesKeys, SearchKeys, SolverKeys},
};

impl Recipe {
    /// The recipe among `inputs` if that is all they are, or else one that takes its rules from them. Faults in
    /// that one are blamed on `origin`.
    pub fn document_for(
        files: &Files,
        inputs: &[PathBuf],
        origin: &str,
    ) -> Result<Document, InputError> {
        if let [path] = inputs
            && extension(path) == "toml"
        {
            let document = Document::read_from(files, path)?;
            let keys: toml::Table = document.parse()?;
            if !keys.contains_key("tile") && !keys.contains_key("module") {
                return Ok(document);
            }
        }
        let mut document = Document::from_text(origin, "").with_files(files.clone());
        if !inputs.is_empty() {
            let names: Vec<String> =
                inputs.iter().map(|path| path.to_string_lossy().into_owned()).collect();
            document.set("rules.from", &toml::Value::from(names).to_string(), "INPUT");
        }
        Ok(document)
    }

    /// The same recipe under `settings`, which are a JSON object of keys. A key needs no `rules.`, `level.`,
    /// `solver.` or `search.` before it, and one that is null is left as it is.
    ///
    /// ```
    /// use wavesmith_grid::Size;
    /// use wavesmith_recipes::{Files, Recipe, Rules};
    ///
    /// let files = Files::in_memory([("shore.txt", "~~..\n~~..\n....\n")]);
    /// let recipe = Recipe::with_settings(&files, &["shore.txt".into()], r#"{ "size": [20, 10], "pattern": 2 }"#)?;
    /// assert_eq!(Rules::new(&recipe)?.model().window(), Size::new(2, 2));
    /// # Ok::<(), wavesmith_recipes::Error>(())
    /// ```
    pub fn with_settings(
        files: &Files,
        inputs: &[PathBuf],
        settings: &str,
    ) -> Result<Self, InputError> {
        let mut document = Self::document_for(files, inputs, "the settings")?;
        let settings: serde_json::Map<String, serde_json::Value> = serde_json::from_str(settings)
            .map_err(|error| {
            InputError::new(
                "the settings",
                format!(
                    "they must be a JSON object, and are not from column {} on",
                    error.column()
                ),
            )
        })?;
        for (name, value) in settings.iter().filter(|(_, value)| !value.is_null()) {
            let value = toml::Value::try_from(value).map_err(|_| {
                InputError::new(
                    name,
                    "it may hold no null, and no whole number of more than 63 bits",
                )
            })?;
            document.set(&full_key(name)?, &value.to_string(), name);
        }
        Self::from_document(document)
    }
}

fn full_key(name: &str) -> Result<String, InputError> {
    let tables = [
        ("", keys_of::<Keys>()),
        ("rules.", keys_of::<RulesKeys>()),
        ("level.", keys_of::<LevelKeys>()),
        ("solver.", keys_of::<SolverKeys>()),
        ("search.", keys_of::<SearchKeys>()),
    ];
    let first = name.split('.').next().unwrap_or_default();
    let known = || tables.iter().flat_map(|(_, keys)| keys.iter().copied());
    let (table, _) = tables.iter().find(|(_, keys)| keys.contains(&first)).ok_or_else(|| {
        InputError::new("the settings", InputError::unknown_name("key", first, known()))
    })?;
    Ok(format!("{table}{name}"))
}

/// The keys of a table, which serde names when it asks for a struct.
fn keys_of<T: for<'de> Deserialize<'de>>() -> &'static [&'static str] {
    struct Listener<'a>(&'a mut &'static [&'static str]);

    impl<'de> Deserializer<'de> for Listener<'_> {
        type Error = de::value::Error;

        fn deserialize_any<V: de::Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            Err(de::Error::custom("only the keys are wanted"))
        }

        fn deserialize_struct<V: de::Visitor<'de>>(
            self,
            _: &str,
            keys: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            *self.0 = keys;
            self.deserialize_any(visitor)
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }

    let mut keys: &[&str] = &[];
    _ = T::deserialize(Listener(&mut keys));
    keys
}
