//! CSV as spreadsheets read and write it.

use std::path::Path;

use wavesmith_grid::Size;

use crate::{InputError, limits::check_size};

/// The rows with their lines. The separator is whichever of comma, semicolon and tab
/// the first row has most of outside quotes.
pub(crate) fn rows(path: &Path, text: &str) -> Result<Vec<(usize, Vec<String>)>, InputError> {
    let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let count = |separator: &u8| {
        first.split('"').step_by(2).flat_map(str::bytes).filter(|byte| byte == separator).count()
    };
    let separator = [b'\t', b';', b','].into_iter().max_by_key(count).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let name = |field: &str| match field.trim() {
        "" if !field.is_empty() => " ".to_owned(),
        name => name.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(name).to_owned(),
    };
    let mut rows = Vec::<(usize, Vec<String>)>::new();
    let mut cells = 0;
    // Excel may begin with a line that declares the separator.
    for record in reader.records().skip(usize::from(first.starts_with("sep="))) {
        let record = record.map_err(|error| InputError::new(path, error))?;
        if record.len() == 1 && record[0].trim().is_empty() {
            continue;
        }
        cells += record.len();
        check_size(path, Size::new(cells, 1))?;
        let line = record.position().map_or(0, |position| position.line() as usize);
        rows.push((line, record.iter().map(name).collect()));
    }
    // Spreadsheets pad with empty rows and columns, and some tools end each row with a separator.
    let used = |row: &[String]| {
        row.iter().rposition(|name| !name.trim().is_empty()).map_or(0, |last| last + 1)
    };
    let width = rows.iter().map(|(_, row)| used(row)).max().unwrap_or(0);
    rows.iter_mut().for_each(|(_, row)| row.truncate(width));
    rows.truncate(rows.iter().rposition(|(_, row)| used(row) > 0).map_or(0, |last| last + 1));
    Ok(rows)
}

/// `name` as a field. One that a spreadsheet would run gets an apostrophe first.
pub fn csv_field(name: &str) -> String {
    let name = if is_formula(name) { format!("'{name}") } else { name.to_owned() };
    let is_plain = !name.is_empty()
        && !name.contains([',', ';', '\t', '"', '\n', '\r'])
        && name.trim() == name;
    if is_plain { name } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

/// Whether a spreadsheet would take `name` for a formula, once any apostrophes are off it.
fn is_formula(name: &str) -> bool {
    let name = name.trim_start_matches(['\'', ' ', '\t', '\r', '\n']);
    name.len() > 1 && name.starts_with(['=', '+', '-', '@']) && name.parse::<f64>().is_err()
}
