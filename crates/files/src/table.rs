//! CSV as spreadsheets read and write it.

use std::path::Path;

use wavesmith_grid::Size;

use crate::{InputError, limits::check_size, spelling::characters};

/// A title may have no separator, or the wrong one.
const ROWS_FOR_SEPARATOR: usize = 20;

/// A row's line, and its fields.
pub type Row = (usize, Vec<String>);

/// The separator is the one that a `sep=` line declares, or else whichever of comma, semicolon and tab
/// the first rows have most of outside quotes.
pub fn rows(path: &Path, text: &str) -> Result<Vec<Row>, InputError> {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let declared = lines.clone().next().and_then(|first| {
        let (key, separator) = first.trim_matches('"').split_once('=')?;
        separator.bytes().next().filter(|byte| key.eq_ignore_ascii_case("sep") && byte.is_ascii())
    });
    let first: Vec<&str> = lines.take(ROWS_FOR_SEPARATOR).collect();
    let count = |separator: &u8| {
        let unquoted = first.iter().flat_map(|line| line.split('"').step_by(2));
        unquoted.flat_map(str::bytes).filter(|byte| byte == separator).count()
    };
    let separator = [b'\t', b';', b','].into_iter().max_by_key(count).unwrap_or(b',');
    split(path, text, declared.unwrap_or(separator), usize::from(declared.is_some()))
}

/// The rows after those that are `skipped`.
fn split(path: &Path, text: &str, separator: u8, skipped: usize) -> Result<Vec<Row>, InputError> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let name = |field: &str| match field.trim() {
        "" if !field.is_empty() => " ".to_owned(),
        name => name.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(name).to_owned(),
    };
    let mut rows = Vec::<Row>::new();
    let mut cells = 0;
    for record in reader.records().skip(skipped) {
        let record = record.map_err(|error| InputError::new(path, error))?;
        if record.len() == 1 && record[0].trim().is_empty() {
            continue;
        }
        cells += record.len();
        check_size(path, Size::new(cells, 1))?;
        let line = record.position().map_or(0, |position| position.line() as usize);
        rows.push((line, record.iter().map(name).collect()));
    }
    Ok(rows)
}

/// `name` as a field. One that a spreadsheet would run gets an apostrophe first.
pub fn csv_field(name: &str) -> String {
    let name = if is_formula(name) { format!("'{name}") } else { name.to_owned() };
    if name.is_empty() { "\"\"".to_owned() } else { quoted(&name) }
}

pub(crate) fn needs_quotes(name: &str) -> bool {
    name.contains([',', ';', '\t', '"', '\n', '\r']) || name.trim() != name
}

/// `name`, in quotes if it needs them.
pub(crate) fn quoted(name: &str) -> String {
    if needs_quotes(name) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.to_owned() }
}

/// The rows of `text`, if it has names between commas, as we write a level whose tiles have no glyphs. In a level of
/// glyphs, a comma is a tile: the rows then have one length, and do not all have as many commas before a space or a quote.
pub fn of_names(path: &Path, text: &str) -> Option<Vec<Row>> {
    let first =
        text.lines().find(|line| !line.is_empty()).filter(|line| line.contains([',', '"']))?;
    let mut rows = split(path, text, b',', 0).ok()?;
    let width = rows.first()?.1.len();
    let is_uneven = text
        .trim_end()
        .lines()
        .any(|line| !line.is_empty() && characters(line).count() != characters(first).count());
    let is_spaced = text.matches(',').count() == text.matches(", ").count();
    let is_quoted = text.contains(",\"") && text.contains("\",");
    let is_table = width > 1 && rows.iter().all(|(_, row)| row.len() == width);
    rows.iter_mut().flat_map(|(_, row)| row).filter(|name| *name == " ").for_each(String::clear);
    (is_table && (is_uneven || is_spaced || is_quoted)).then_some(rows)
}

/// Whether a spreadsheet would take `name` for a formula, once any apostrophes are off it.
fn is_formula(name: &str) -> bool {
    let name = name.trim_start_matches(['\'', ' ', '\t', '\r', '\n']);
    name.len() > 1 && name.starts_with(['=', '+', '-', '@']) && name.parse::<f64>().is_err()
}
