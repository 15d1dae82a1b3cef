//! What the page says, in terms of its own controls, and what it offers to do about it.

use serde::Serialize;
use serde_json::{Value as Json, json};
use wavesmith_grid::Pos;
use wavesmith_jobs::{Error, InputError};

use crate::{
    controls::{Control, Input},
    project::Project,
    text,
};

/// The lists whose tables are cards on the page, and what one is called.
const CARDS: [(&str, &str); 4] =
    [("constraint", "Constraint"), ("zone", "Zone"), ("prefab", "Prefab"), ("item", "Item")];

const DROP_IT: &str =
    ". The page reads no file that the saved input does not name, so drop that one here.";
/// What the jobs say of keys that the page has other means for.
const REWORDED: [(&str, &str); 2] =
    [("the edit: ", ""), ("`level.solid` overrides that", "“Can be walked on” changes that")];

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Kind {
    #[default]
    Error,
    Question,
    Note,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Notice {
    pub(crate) kind: Kind,
    pub(crate) message: String,
    /// The cells that it is about.
    places: Vec<[usize; 2]>,
    /// The controls and cards that it is about, as dotted paths.
    marks: Vec<String>,
    /// Each label, with the action that it sends.
    buttons: Vec<(String, Json)>,
}

impl Notice {
    pub(crate) fn question(message: impl Into<String>) -> Self {
        Self { kind: Kind::Question, ..message.into().into() }
    }

    pub(crate) fn note(message: impl Into<String>) -> Self {
        Self { kind: Kind::Note, ..message.into().into() }
    }

    pub(crate) fn at(mut self, places: impl IntoIterator<Item = Pos>) -> Self {
        self.places.extend(places.into_iter().map(|pos| [pos.x, pos.y]));
        self
    }

    pub(crate) fn button(mut self, label: impl Into<String>, action: impl Into<Json>) -> Self {
        self.buttons.push((label.into(), action.into()));
        self
    }

    /// The jobs speak of the lines of this `recipe`, and of flags. This names the `controls` that stand for those.
    pub(crate) fn for_page(&self, project: &Project, recipe: &str, controls: &[Control]) -> Self {
        let mut notice = self.clone();
        let message =
            REWORDED.iter().fold(project.shortened(&self.message), |message, (old, new)| {
                message.replace(old, new)
            });
        // What is said of the project's folder has lost its name, and the page shows the seed.
        let cause = message
            .strip_prefix("gave up on seed ")
            .and_then(|rest| rest.split_once(' ')?.1.strip_prefix("since "));
        let message = notice.with_labels(
            cause.unwrap_or(message.trim_start_matches(": ")),
            project,
            recipe,
            controls,
        );
        let lines: Vec<String> =
            message.lines().map(|line| notice.without_flags(line, controls)).collect();
        notice.message = lines.join("\n");
        let lacks_file =
            message.contains("there is no file `") || message.contains("cannot read it");
        if lacks_file && !message.contains(DROP_IT) {
            notice.message += DROP_IT;
        }
        notice
    }

    fn with_labels(
        &mut self,
        message: &str,
        project: &Project,
        recipe: &str,
        controls: &[Control],
    ) -> String {
        let name = format!("{}:", project.shortened(&project.recipe.display()));
        let mut pieces = message.split(&name);
        let mut labelled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let end = piece
                .find(|letter: char| !letter.is_ascii_digit() && letter != ':')
                .unwrap_or(piece.len());
            let place = piece[..end].trim_end_matches(':');
            let Some((line, column)) = place.split_once(':') else {
                labelled += piece.trim_start_matches(|letter: char| {
                    letter.is_ascii_digit() || ": ".contains(letter)
                });
                continue;
            };
            let path = line
                .parse()
                .ok()
                .zip(column.parse().ok())
                .and_then(|(line, column)| text::path_at(recipe, line, column));
            let (label, mark) = path.and_then(|path| label(&path, controls)).unzip();
            labelled += &label.unwrap_or_else(|| format!("Line {line} under Recipe"));
            labelled += &piece[place.len()..];
            self.marks.extend(mark);
        }
        labelled
    }

    /// Advice that needs the command line is left out.
    fn without_flags(&mut self, line: &str, controls: &[Control]) -> String {
        let clauses = line.split("; ").filter(|clause| !clause.contains("`wavesmith "));
        let clauses: Vec<String> =
            clauses.filter_map(|clause| self.with_controls(clause, controls)).collect();
        clauses.join("; ")
    }

    fn with_controls(&mut self, clause: &str, controls: &[Control]) -> Option<String> {
        let padded = format!(" {clause}");
        let mut pieces = padded.split(" --");
        let mut words = pieces.next()?.to_owned();
        let mut changes = Vec::new();
        for piece in pieces {
            let end = piece
                .find(|letter: char| !letter.is_ascii_lowercase() && letter != '-')
                .unwrap_or(piece.len());
            let (key, mut rest) = (piece[..end].replace('-', "_"), &piece[end..]);
            if key == "walkable" {
                return Some(format!(
                    "{}, choose one and tick “Can be walked on”",
                    words.split(':').next()?.trim_start()
                ));
            }
            let control =
                controls.iter().find(|control| control.path.rsplit('.').next() == Some(&key))?;
            let given = rest
                .strip_prefix(' ')
                .and_then(|rest| rest.split([' ', ',']).next())
                .unwrap_or_default();
            let value = control.value_called(given);
            words += &format!(" “{}”", control.label);
            if value.is_some()
                || given.len() == 1 && given.chars().all(|letter| letter.is_ascii_uppercase())
            {
                rest = &rest[1 + given.len()..];
            }
            if let Some((_, name)) = &value {
                words += &format!(" at {name}");
            }
            words += rest;
            self.marks.push(control.path.to_owned());
            changes.extend(
                value.or_else(|| control.remedy()).map(|(value, name)| (control, value, name)),
            );
        }
        // Flags that follow each other with nothing between go together.
        let is_one = changes.len() > 1 && !clause.contains(" or ") && !clause.contains(',');
        for group in changes.chunks(if is_one { changes.len() } else { 1 }) {
            let label = |(control, _, name): &(&Control, Json, String)| match control.input {
                Input::Switch => control.label.to_owned(),
                _ => format!("{}: {name}", control.label),
            };
            let keys: Vec<Json> = group
                .iter()
                .map(|(control, value, _)| json!([text::path(control.path), value]))
                .collect();
            self.buttons
                .push((Vec::from_iter(group.iter().map(label)).join(", "), json!({ "set": keys })));
        }
        Some(words[1..].to_owned())
    }
}

/// What the page calls the key at `path`, and the control or card that has it.
fn label(path: &[Json], controls: &[Control]) -> Option<(String, String)> {
    if let [list, Json::Number(place), ..] = path {
        let (list, noun) = CARDS.iter().find(|(name, _)| list == name)?;
        return Some((format!("{noun} {}", place.as_u64()? + 1), format!("{list}.{place}")));
    }
    let control = controls.iter().find(|control| path.starts_with(&text::path(control.path)))?;
    Some((format!("“{}”", control.label), control.path.to_owned()))
}

/// "1 locked cell" or "3 locked cells".
pub(crate) fn cells(count: usize, adjective: &str) -> String {
    format!("{count} {adjective} cell{}", if count == 1 { "" } else { "s" })
}

impl From<String> for Notice {
    fn from(message: String) -> Self {
        Self { message, ..Self::default() }
    }
}

impl From<&str> for Notice {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl From<Error> for Notice {
    fn from(error: Error) -> Self {
        error.to_string().into()
    }
}

impl From<InputError> for Notice {
    fn from(error: InputError) -> Self {
        error.to_string().into()
    }
}
