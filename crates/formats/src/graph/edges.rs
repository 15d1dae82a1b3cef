//! DIMACS colouring files, and plain lists with one edge a line.

use std::path::Path;

use super::{GraphFile, MAX_NODES};
use crate::{InputError, file::extension, table};

/// A line has no use for more words than this.
const MAX_WORDS: usize = 8;
/// What the two columns of an edge list are commonly headed.
const HEADERS: [[&str; 2]; 2] = [["source", "target"], ["from", "to"]];

fn words(line: &str) -> Vec<&str> {
    line.split(|c: char| c.is_whitespace() || c == ',' || c == ';')
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS)
        .collect()
}

pub(super) fn parse(path: &Path, text: &str) -> Result<GraphFile, InputError> {
    let is_dimacs = extension(path) == "col"
        || text
            .lines()
            .any(|line| matches!(words(line)[..], ["p", "edge" | "edges" | "col", _, _]));
    let mut graph = GraphFile::default();
    let read = if is_dimacs { dimacs_line } else { list_line };
    let mut add = |line: usize, words: &[&str]| {
        read(&mut graph, words)
            .and_then(|()| graph.check_size())
            .map_err(|cause| InputError::new(path, cause).on_line(line))
    };
    if matches!(extension(path).as_str(), "csv" | "tsv") && !is_dimacs {
        let rows = table::rows(path, text)?;
        let is_header = |row: &[String]| {
            HEADERS.iter().any(|header| {
                row.len() >= 2
                    && (0..2).all(|column| row[column].eq_ignore_ascii_case(header[column]))
            })
        };
        for (line, row) in &rows[usize::from(rows.first().is_some_and(|(_, row)| is_header(row)))..]
        {
            add(
                *line,
                &row.iter()
                    .map(String::as_str)
                    .filter(|name| !name.trim().is_empty())
                    .collect::<Vec<&str>>(),
            )?;
        }
    } else {
        (1..).zip(text.lines()).try_for_each(|(line, text)| add(line, &words(text)))?;
    }
    Ok(graph)
}

fn dimacs_line(graph: &mut GraphFile, words: &[&str]) -> Result<(), String> {
    match *words {
        ["p", _, nodes, _] => {
            let nodes = nodes.parse().ok().filter(|&nodes: &usize| nodes <= MAX_NODES);
            for node in graph.names.len() + 1
                ..=nodes.ok_or(format!("the number of nodes must be from 0 to {MAX_NODES}"))?
            {
                graph.add_node(&node.to_string());
            }
        }
        ["e", from, to, ..] => {
            let node = |name: &str| {
                graph.node(name).ok_or_else(|| {
                    format!("there is no node {name}: the `p` line declares {}", graph.names.len())
                })
            };
            graph.edges.push((node(from)?, node(to)?));
        }
        [] | ["n", ..] => {}
        [comment, ..] if comment.starts_with('c') => {}
        _ => return Err("a DIMACS line is `c ...`, `p edge NODES EDGES` or `e FROM TO`".to_owned()),
    }
    Ok(())
}

fn list_line(graph: &mut GraphFile, words: &[&str]) -> Result<(), String> {
    let end = words.iter().position(|word| word.starts_with(['#', '%'])).unwrap_or(words.len());
    match words[..end] {
        [] => {}
        [alone] => drop(graph.add_node(alone)),
        // A third column is a weight, or what NetworkX writes for none.
        [from, to, ref rest @ ..]
            if rest.first().is_none_or(|word| {
                word.starts_with('{') || (rest.len() == 1 && word.parse::<f64>().is_ok())
            }) =>
        {
            let edge = (graph.add_node(from), graph.add_node(to));
            graph.edges.push(edge);
        }
        _ => return Err(
            "a line of an edge list has two names without spaces in them, or one for a lone node"
                .to_owned(),
        ),
    }
    Ok(())
}
