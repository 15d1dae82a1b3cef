//! A Wavefront mesh as a graph of its faces, numbered from 0. Faces that share an edge touch.

use std::{collections::HashMap, path::Path};

use super::GraphFile;
use crate::InputError;

/// Vertices are welded if they round to the same multiple of this.
const WELD: f64 = 1e-5;
const MAX_CORNERS: usize = 4096;
const MAX_FACES_AN_EDGE: usize = 64;

pub(super) fn parse(path: &Path, text: &str) -> Result<GraphFile, InputError> {
    let mut graph = GraphFile::default();
    let mut vertices = Vec::<[f64; 3]>::new();
    let mut heights = Vec::new();
    let mut shapes: Vec<(usize, Vec<(f32, f32)>)> = Vec::new();
    let mut faces_by_edge: HashMap<[[i64; 3]; 2], Vec<usize>> = HashMap::new();
    for (number, line) in (1..).zip(text.lines()) {
        let error = |cause: String| InputError::new(path, cause).on_line(number);
        match line
            .split('#')
            .next()
            .unwrap_or_default()
            .split_whitespace()
            .take(MAX_CORNERS + 2)
            .collect::<Vec<&str>>()[..]
        {
            ["v", ref numbers @ ..] => vertices.push(
                vertex(numbers).ok_or_else(|| error("a vertex is three numbers".to_owned()))?,
            ),
            ["f", ref references @ ..] => {
                let corners = corners(references, &vertices).map_err(error)?;
                let face = graph.add_node(&graph.names.len().to_string());
                let welded: Vec<[i64; 3]> = corners
                    .iter()
                    .map(|corner| corner.map(|axis| (axis / WELD).round() as i64))
                    .collect();
                for (&a, &b) in
                    welded.iter().zip(welded.iter().cycle().skip(1)).filter(|(a, b)| a != b)
                {
                    let others = faces_by_edge.entry([a.min(b), a.max(b)]).or_default();
                    if others.len() == MAX_FACES_AN_EDGE {
                        return Err(error(format!(
                            "more than the limit of {MAX_FACES_AN_EDGE} faces share an edge"
                        )));
                    }
                    graph.edges.extend(
                        others.iter().filter(|&&other| other != face).map(|&other| (other, face)),
                    );
                    others.push(face);
                }
                graph.check_size().map_err(error)?;
                // Seen from above, with y up.
                heights.push(
                    corners.iter().map(|corner| corner[1]).sum::<f64>() / corners.len() as f64,
                );
                shapes
                    .push((face, corners.iter().map(|&[x, _, z]| (x as f32, z as f32)).collect()));
            }
            _ => {}
        }
    }
    shapes.sort_by(|a, b| heights[a.0].total_cmp(&heights[b.0]));
    Ok(GraphFile { shapes: shapes.into_iter().collect(), ..graph })
}

fn vertex(numbers: &[&str]) -> Option<[f64; 3]> {
    let number =
        |axis: usize| numbers.get(axis)?.parse::<f64>().ok().filter(|number| number.abs() < 1e12);
    Some([number(0)?, number(1)?, number(2)?])
}

/// A reference counts from 1, or back from the latest vertex if it is negative.
fn corners(references: &[&str], vertices: &[[f64; 3]]) -> Result<Vec<[f64; 3]>, String> {
    if !(3..=MAX_CORNERS).contains(&references.len()) {
        return Err(format!("a face needs three corners or more, up to {MAX_CORNERS}"));
    }
    let corner = |reference: &str| {
        let number: isize = reference.split('/').next()?.parse().ok()?;
        vertices
            .get(if number < 0 {
                vertices.len().checked_add_signed(number)?
            } else {
                (number as usize).checked_sub(1)?
            })
            .copied()
    };
    references
        .iter()
        .map(|reference| {
            corner(reference).ok_or_else(|| {
                format!("`{reference}` is not one of the {} vertices so far", vertices.len())
            })
        })
        .collect()
}
