//! DIMACS colouring files.

use std::path::Path;

use wavesmith_files::{InputError, extension};

use super::{GraphFile, MAX_NODES, words};

pub(super) fn is_dimacs(path: &Path, text: &str) -> bool {
    extension(path) == "col"
        || text.lines().any(|line| matches!(words(line)[..], ["p", "edge" | "edges" | "col", _, _]))
}

pub(super) fn parse(path: &Path, text: &str) -> Result<GraphFile, InputError> {
    let mut graph = GraphFile::default();
    let mut declared = None;
    for (line, words) in (1..).zip(text.lines().map(words)) {
        if let ["p", _, _, edges] = words[..] {
            declared = edges.parse::<usize>().ok().map(|edges| (line, edges));
        }
        read_line(&mut graph, &words)
            .and_then(|()| graph.check_size())
            .map_err(|cause| InputError::new(path, cause).on_line(line))?;
    }
    let given = graph.edges.len();
    if let Some((line, edges)) = declared.filter(|&(_, edges)| edges > given) {
        let cause =
            format!("{edges} edges are declared and {given} are given, so it may be cut short");
        graph.warnings.push(InputError::new(path, cause).on_line(line).to_string());
    }
    Ok(graph)
}

fn read_line(graph: &mut GraphFile, words: &[&str]) -> Result<(), String> {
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
