use std::{
    fmt,
    path::{Path, PathBuf},
};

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

    /// Adds a sentence to its cause.
    #[must_use]
    pub fn with_advice(mut self, advice: impl fmt::Display) -> Self {
        self.cause = format!("{}. {advice}", self.cause);
        self
    }

    /// Places it on a line, counted from 1.
    #[must_use]
    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Places it at a line and column, both counted from 1.
    #[must_use]
    pub(crate) fn at(mut self, line: usize, column: usize) -> Self {
        self.column = Some(column);
        self.on_line(line)
    }

    /// The cause to give for a `kind` of name that is not among the `known` ones, with the nearest of those.
    pub fn unknown_name<'a>(
        kind: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> String {
        let mut known: Vec<&str> = known.into_iter().collect();
        known.dedup();
        // The distance takes time by the product of the lengths.
        let start = |text: &str| text.chars().take(80).collect::<String>();
        let name = start(name);
        let distance = |other: &&&str| strsim::damerau_levenshtein(&name, &start(other));
        let Some(nearest) = known.iter().min_by_key(distance) else {
            return format!("unknown {kind} `{name}`");
        };
        let mut message = format!("unknown {kind} `{name}`; the nearest is `{nearest}`");
        if distance(&nearest) > 2 && (2..=20).contains(&known.len()) {
            message += &format!(" (there are: {})", known.join(", "));
        }
        message
    }

    pub(crate) fn from_json(file: &Path, error: &serde_json::Error) -> Self {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        Self::new(file, cause).at(error.line(), error.column())
    }

    pub(crate) fn at_offset(self, text: &str, offset: usize) -> Self {
        let before = String::from_utf8_lossy(&text.as_bytes()[..offset.min(text.len())]);
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        self.at(before.matches('\n').count() + 1, column + 1)
    }

    pub(crate) fn with_cause(mut self, cause: impl fmt::Display) -> Self {
        self.cause = cause.to_string();
        self
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        for number in [self.line, self.column].into_iter().flatten() {
            write!(f, ":{number}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for InputError {}
