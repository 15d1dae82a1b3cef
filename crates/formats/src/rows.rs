//! Finds the rows of a level in text, in a table or in a JSON array, among whatever else is there.

use std::{ops::Range, path::Path};

use serde_json::Value;
use wavesmith_files::{InputError, spelling::characters, table::Row};

const MOST_TITLE_ROWS: usize = 4;

/// One cell a character. Blank lines before and after the level are dropped.
pub(crate) fn of_text(text: &str) -> impl Iterator<Item = (usize, impl Iterator<Item = &str>)> {
    // Blanks at the ends of lines are cells only if the level uses blanks elsewhere too.
    let uses_blanks = text.lines().any(|line| line.trim_end().contains(' '));
    let text = if uses_blanks { text.trim_end_matches('\n') } else { text.trim_end() };
    let lines = text.lines().map(move |line| if uses_blanks { line } else { line.trim_end() });
    (1..)
        .zip(lines)
        .skip_while(|(_, line)| line.is_empty())
        .map(|(number, line)| (number, characters(line)))
}

/// Each row is an array of names or numbers, or one string with a character for each cell.
pub(crate) fn of_json(path: &Path, text: &str) -> Result<Vec<Vec<String>>, InputError> {
    let rows: Vec<Value> =
        serde_json::from_str(text).map_err(|error| InputError::from_json(path, &error))?;
    let name = |cell: &Value| match cell {
        Value::String(name) => Some(name.clone()),
        Value::Null => Some(String::new()),
        Value::Number(_) | Value::Bool(_) => Some(cell.to_string()),
        Value::Array(_) | Value::Object(_) => None,
    };
    let names = |(y, row): (usize, &Value)| {
        let names = match row {
            Value::Array(cells) => cells.iter().map(name).collect(),
            Value::String(line) => Some(characters(line).map(str::to_owned).collect()),
            _ => None,
        };
        names.ok_or_else(|| {
            let cause =
                format!("row {y} must be a list of names or numbers, as in [[1, 2], [2, 1]]");
            InputError::new(path, cause)
        })
    };
    rows.iter().enumerate().map(names).collect()
}

/// Takes from a sample's `rows` what a spreadsheet or a data frame has round its cells, and says what that was.
pub(crate) fn strip_table(path: &Path, rows: &mut Vec<Row>) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |line: usize, cause: String| {
        warnings.push(InputError::new(path, cause).on_line(line).to_string());
    };
    while let Some(title) = title(rows) {
        warn(rows[0].0, format!("`{title:.60}` is taken for a title, and left out"));
        let gap = rows[1..].iter().take_while(|(_, row)| filled(row).is_none()).count();
        rows.drain(..=gap);
    }
    if has_index(rows) {
        let (line, _) = rows.remove(0);
        rows.iter_mut().for_each(|(_, row)| _ = row.remove(0));
        warn(line, "the numbers of its rows and columns are left out".to_owned());
    }
    let Some([columns, lines]) = bounds(rows).filter(|_| !has_empty_tile(rows)) else {
        return warnings;
    };
    // Padding after the cells is too common to be worth a word.
    if columns.start > 0 || lines.start > 0 {
        let size = format!("{}x{}", columns.len(), lines.len());
        warn(rows[0].0, format!("the empty rows and columns round its {size} cells are left out"));
    }
    crop(rows, [columns, lines]);
    warnings
}

/// Takes only the padding after its cells from a level whose cells must keep their places.
pub(crate) fn strip_padding(rows: &mut Vec<Row>) {
    let ends = bounds(rows).map_or([0..0, 0..0], |bounds| bounds.map(|range| 0..range.end));
    crop(rows, ends);
}

fn crop(rows: &mut Vec<Row>, [columns, lines]: [Range<usize>; 2]) {
    rows.truncate(lines.end);
    rows.drain(..lines.start);
    for (_, row) in rows {
        row.truncate(columns.end);
        row.drain(..columns.start.min(row.len()));
    }
}

/// From its first field with a name to its last.
fn filled(row: &[String]) -> Option<Range<usize>> {
    let has_name = |name: &String| !name.trim().is_empty();
    Some(row.iter().position(has_name)?..row.iter().rposition(has_name)? + 1)
}

/// The columns and the rows of the smallest rectangle that holds every name.
fn bounds(rows: &[Row]) -> Option<[Range<usize>; 2]> {
    let each = rows.iter().enumerate().filter_map(|(y, (_, row))| Some([filled(row)?, y..y + 1]));
    each.reduce(|[a, above], [b, below]| {
        [a.start.min(b.start)..a.end.max(b.end), above.start..below.end]
    })
}

/// Whether an empty field is a tile, such as air: one lies among the names, or there would be no second tile.
fn has_empty_tile(rows: &[Row]) -> bool {
    let Some([columns, lines]) = bounds(rows) else { return false };
    let inner =
        rows[lines].iter().flat_map(|(_, row)| row.iter().take(columns.end).skip(columns.start));
    let first = inner.clone().next();
    inner.clone().any(|name| name.trim().is_empty())
        || inner.into_iter().all(|name| Some(name) == first)
}

/// The first row's only name, if that is nowhere else and the row is unlike a level's.
fn title(rows: &[Row]) -> Option<String> {
    let ((_, first), rest) = rows.split_first()?;
    let name = &first[filled(first).filter(|columns| columns.len() == 1)?.start];
    let body = &rest[rest
        .iter()
        .take(MOST_TITLE_ROWS)
        .position(|(_, row)| filled(row).is_some_and(|columns| columns.len() > 1))?..];
    let is_unlike = first.len() != body[0].1.len() || name.contains(' ') || !has_empty_tile(body);
    (is_unlike && rest.iter().all(|(_, row)| !row.contains(name))).then(|| name.clone())
}

/// Whether it is framed by the numbers of its columns and rows, as pandas writes it.
fn has_index(rows: &[Row]) -> bool {
    let counts_up = |names: &mut dyn Iterator<Item = Option<&String>>| {
        (0usize..)
            .zip(names)
            .all(|(number, name)| name.is_some_and(|name| name.parse() == Ok(number)))
    };
    let [(_, header), rest @ ..] = rows else { return false };
    header.len() > 2
        && header[0].is_empty()
        && !rest.is_empty()
        && counts_up(&mut header[1..].iter().map(Some))
        && counts_up(&mut rest.iter().map(|(_, row)| row.first()))
}
