//! A Wavefront mesh as a graph of its faces, numbered from 0. Faces that share an edge touch.

use std::{collections::HashMap, path::Path};

use wavesmith_draw::Regions;
use wavesmith_files::InputError;

use super::GraphFile;

/// Vertices are welded if they round to the same multiple of this.
const WELD: f64 = 1e-5;
const MAX_CORNERS: usize = 4096;
const MAX_FACES_AN_EDGE: usize = 64;

pub(super) fn parse(path: &Path, text: &str) -> Result<GraphFile, InputError> {
    let mut graph = GraphFile::default();
    let mut vertices = Vec::<[f64; 3]>::new();
    let mut faces = Vec::new();
    let mut faces_by_edge: HashMap<[[i64; 3]; 2], Vec<usize>> = HashMap::new();
    for (number, line) in statements(text) {
        let error = |cause: String| InputError::new(path, cause).on_line(number);
        match line.split_whitespace().take(MAX_CORNERS + 2).collect::<Vec<&str>>()[..] {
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
                faces.push(corners);
            }
            _ => {}
        }
    }
    Ok(GraphFile { shapes: seen_from_above(&faces), ..graph })
}

/// Each with the number of its first line. A backslash at the end of a line joins the next one to it.
fn statements(text: &str) -> impl Iterator<Item = (usize, String)> {
    let mut lines =
        (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or_default().trim_end()));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut statement = first.to_owned();
        while statement.ends_with('\\') {
            statement.pop();
            statement.extend(lines.next().into_iter().flat_map(|(_, line)| [" ", line]));
        }
        Some((number, statement))
    })
}

/// The lowest first. Up is y, as is usual, unless the faces show more of themselves along z.
fn seen_from_above(faces: &[Vec<[f64; 3]>]) -> Regions {
    let area = |depth: usize| -> f64 {
        let of_face = |face: &Vec<[f64; 3]>| {
            let edges = face.iter().zip(face.iter().cycle().skip(1));
            edges.map(|(a, b)| a[0] * b[depth] - b[0] * a[depth]).sum::<f64>().abs()
        };
        faces.iter().map(of_face).sum()
    };
    let is_z_up = area(1) > area(2);
    let upright = |&[x, y, z]: &[f64; 3]| if is_z_up { [x, z, -y] } else { [x, y, z] };
    let height = |face: &[[f64; 3]]| {
        face.iter().map(|corner| upright(corner)[1]).sum::<f64>() / face.len() as f64
    };
    let mut order: Vec<usize> = (0..faces.len()).collect();
    order.sort_by(|&a, &b| height(&faces[a]).total_cmp(&height(&faces[b])));
    let outline = |face: usize| {
        faces[face].iter().map(upright).map(|[x, _, z]| (x as f32, z as f32)).collect()
    };
    order.into_iter().map(|face| (face, outline(face))).collect()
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
