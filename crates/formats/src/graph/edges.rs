//! Lists with one edge a line, as plain text or as a table with any other columns.

use std::path::Path;

use wavesmith_files::{InputError, extension, table};

use super::{GraphFile, words};

/// What the two ends of an edge are headed, in lower case and without an `id` or `node` round that.
const HEADERS: [[&str; 2]; 6] = [
    ["source", "target"],
    ["source", "destination"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
];
/// The endings of two columns with one name.
const NUMBERINGS: [[char; 2]; 3] = [['1', '2'], ['0', '1'], ['a', 'b']];
/// A header is looked for in so many rows, since a title may come first.
const FIRST_ROWS: usize = 5;
const COMMENT_MARKS: [char; 2] = ['#', '%'];

type Row<'a> = (usize, Vec<&'a str>);

struct Header {
    line: usize,
    /// The columns of an edge's two ends.
    ends: [usize; 2],
    /// Whether it might also be an edge.
    is_guess: bool,
}

pub(super) fn parse(path: &Path, text: &str) -> Result<GraphFile, InputError> {
    if matches!(extension(path).as_str(), "csv" | "tsv") {
        let rows = table::rows(path, text)?;
        let rows = rows.iter().map(|(line, row)| (*line, row.iter().map(String::as_str).collect()));
        return read(path, rows, true);
    }
    let rows = (1..).zip(text.lines().map(words));
    // Where no edge leads to such a name, `#a b` is an edge that has been commented out.
    let leads_to_mark = |(_, row): Row| matches!(row[..], [from, to] if is_marked_name(to) && !is_comment(from, true));
    read(path, rows.clone(), rows.into_iter().any(leads_to_mark))
}

fn read<'a>(
    path: &Path,
    rows: impl Iterator<Item = Row<'a>> + Clone,
    has_marked_names: bool,
) -> Result<GraphFile, InputError> {
    let rows = rows.filter_map(|(line, row)| Some((line, uncommented(row, has_marked_names)?)));
    let mut graph = GraphFile::default();
    let header = named_header(rows.clone()).or_else(|| guessed_header(rows.clone()));
    if let Some(Header { line, is_guess: true, .. }) = header {
        let cause = "this is taken for a header, and not an edge; head the columns `source` and `target` to be sure";
        graph.warnings.push(InputError::new(path, cause).on_line(line).to_string());
    }
    for (line, mut row) in
        rows.filter(|(line, _)| header.as_ref().is_none_or(|header| *line > header.line))
    {
        if let Some(Header { ends, .. }) = header {
            row = ends.iter().filter_map(|&column| row.get(column).copied()).collect();
        }
        row.retain(|name| !name.trim().is_empty());
        add(&mut graph, &row)
            .and_then(|()| graph.check_size())
            .map_err(|cause| InputError::new(path, cause).on_line(line))?;
    }
    Ok(graph)
}

fn is_marked_name(word: &str) -> bool {
    word.strip_prefix(COMMENT_MARKS).is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

fn is_comment(word: &str, has_marked_names: bool) -> bool {
    word.starts_with(COMMENT_MARKS) && !(has_marked_names && is_marked_name(word))
}

/// `None` if nothing is left.
fn uncommented(mut row: Vec<&str>, has_marked_names: bool) -> Option<Vec<&str>> {
    let comment = (0..row.len()).find(|&place| is_comment(row[place], has_marked_names));
    row.truncate(comment.unwrap_or(row.len()));
    let names = row.iter().filter(|name| !name.trim().is_empty()).count();
    // A lone `#12` is a node, and a lone `#edges` a remark.
    let is_remark = names == 1
        && row[0]
            .strip_prefix(COMMENT_MARKS)
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    (names > 0 && !is_remark).then_some(row)
}

fn named_header<'a>(rows: impl Iterator<Item = Row<'a>>) -> Option<Header> {
    let (line, row) = rows.take(FIRST_ROWS).find(|(_, row)| has_two_names(row))?;
    let stem = |name: &&str| {
        let letters: String = name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
        letters
            .trim_start_matches("node")
            .trim_end_matches("id")
            .trim_end_matches("node")
            .to_owned()
    };
    let stems: Vec<String> = row.iter().map(stem).collect();
    let ends = HEADERS.iter().find_map(|names| {
        let [from, to] = names.map(|name| stems.iter().position(|stem| stem == name));
        Some([from?, to?])
    })?;
    Some(Header { line, ends, is_guess: false })
}

/// A first row whose names are nowhere else, and are unlike those of the nodes.
fn guessed_header<'a>(mut rows: impl Iterator<Item = Row<'a>> + Clone) -> Option<Header> {
    let (line, first) = rows.next().filter(|(_, row)| has_two_names(row))?;
    // A data frame's index is a first column with no name.
    let has_index = first[0].is_empty()
        && (0usize..).zip(rows.clone()).all(|(number, (_, row))| row[0].parse() == Ok(number));
    let ends = [0, 1].map(|column| column + usize::from(has_index));
    let [from, to] = ends.map(|column| first[column].to_lowercase());
    let mut names = rows.flat_map(move |(_, row)| {
        ends.into_iter().filter_map(move |column| row.get(column).copied())
    });
    names.clone().next()?;
    let is_number = |name: &str| name.parse::<f64>().is_ok();
    let heads_numbers = !is_number(&from) && !is_number(&to) && names.clone().all(is_number);
    let stem = NUMBERINGS.iter().find_map(|&[one, other]| {
        from.strip_suffix(one)
            .filter(|&stem| stem.len() > 1 && to.strip_suffix(other) == Some(stem))
    });
    let is_numbered =
        stem.is_some_and(|stem| names.all(|name| !name.to_lowercase().starts_with(stem)));
    (has_index || heads_numbers || is_numbered).then_some(Header { line, ends, is_guess: true })
}

fn has_two_names(row: &[&str]) -> bool {
    row.iter().filter(|name| !name.trim().is_empty()).count() > 1
}

fn add(graph: &mut GraphFile, names: &[&str]) -> Result<(), String> {
    match *names {
        [] => {}
        [alone] => drop(graph.add_node(alone)),
        // After an edge may come a weight, NetworkX's attributes, or a remark.
        [from, to, ref rest @ ..]
            if rest.first().is_none_or(|word| {
                let is_last = |word: &&str| word.starts_with(COMMENT_MARKS);
                word.starts_with('{')
                    || is_last(word)
                    || (rest.get(1).is_none_or(is_last) && word.parse::<f64>().is_ok())
            }) =>
        {
            let edge = (graph.add_node(from), graph.add_node(to));
            graph.edges.push(edge);
        }
        [remark, ..] if remark.starts_with(COMMENT_MARKS) => {}
        _ => {
            return Err("a line of an edge list has two names without spaces in them, or one for a lone node; \
                with more columns, head the two `source` and `target`"
                .to_owned());
        }
    }
    Ok(())
}
