use std::{
    fmt,
    path::{Path, PathBuf},
};

use crate::{spelling, wording};

/// With more known names than this, an unknown one is not followed by their list.
const MOST_LISTED: usize = 24;

/// A fault in something that the user supplied. It reads `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: PathBuf,
    line: Option<usize>,
    column: Option<usize>,
    cause: String,
}

impl InputError {
    /// A fault in `file` as a whole. `file` may also be the flag that a value came from.
    pub fn new(file: impl AsRef<Path>, cause: impl fmt::Display) -> Self {
        Self { file: file.as_ref().to_owned(), line: None, column: None, cause: cause.to_string() }
    }

    /// Where it is: `file:line:column`, as far as those are known.
    pub fn place(&self) -> String {
        let numbers = [self.line, self.column].into_iter().flatten();
        numbers.fold(self.file.display().to_string(), |place, number| format!("{place}:{number}"))
    }

    /// Adds a sentence to its cause.
    #[must_use]
    pub fn with_advice(mut self, advice: impl fmt::Display) -> Self {
        self.cause = format!("{}. {advice}", self.cause);
        self
    }

    /// Places it on a line, counted from 1.
    #[must_use]
    pub fn on_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Places it at a line and column, both counted from 1.
    #[must_use]
    pub fn at(mut self, line: usize, column: usize) -> Self {
        self.column = Some(column);
        self.on_line(line)
    }

    /// The cause to give for a `kind` of name that is not among the `known` ones, with any that is near it.
    pub fn unknown_name<'a>(
        kind: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> String {
        let mut known: Vec<&str> = known.into_iter().collect();
        known.dedup();
        let unknown = format!("unknown {kind} `{name:.80}`");
        match spelling::near(name, &known) {
            Some(nearest) => format!("{unknown}; the nearest is `{nearest}`"),
            None if (1..=MOST_LISTED).contains(&known.len()) => {
                format!("{unknown} (there are: {})", known.join(", "))
            }
            None => unknown,
        }
    }

    /// For a fault in JSON, at its place.
    pub fn from_json(file: &Path, error: &serde_json::Error) -> Self {
        let fault = Self::new(file, wording::of_json(error));
        // A value that was parsed earlier has no place.
        if error.line() == 0 { fault } else { fault.at(error.line(), error.column()) }
    }

    pub(crate) fn at_offset(self, text: &str, offset: usize) -> Self {
        let before = String::from_utf8_lossy(&text.as_bytes()[..offset.min(text.len())]);
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        self.at(before.matches('\n').count() + 1, column + 1)
    }

    /// The same place, with another `cause`.
    pub(crate) fn with_cause(mut self, cause: impl fmt::Display) -> Self {
        self.cause = cause.to_string();
        self
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place(), self.cause)
    }
}

impl std::error::Error for InputError {}
