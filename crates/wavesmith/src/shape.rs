//! A level's sites as the user knows them: by coordinates, or by name.

use std::{fmt, sync::Arc};

use wavesmith_formats::{GraphFile, InputError};
use wavesmith_grid::Size;

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// Of squares or of hexagons.
    Grid(Size),
    Volume(Size, usize),
    Graph(Arc<GraphFile>),
}

impl Shape {
    /// The grid that holds one value for each site, in order.
    pub(crate) fn storage(&self) -> Size {
        match self {
            Self::Grid(size) => *size,
            Self::Volume(floor, depth) => Size::new(floor.width, floor.height * depth),
            Self::Graph(graph) => Size::new(graph.names().len(), 1),
        }
    }

    /// Its length along x, y and z, as far as it has those.
    pub(crate) fn extent(&self) -> Vec<usize> {
        match self {
            Self::Grid(size) => vec![size.width, size.height],
            Self::Volume(floor, depth) => vec![floor.width, floor.height, *depth],
            Self::Graph(_) => Vec::new(),
        }
    }

    pub(crate) fn depth(&self) -> usize {
        if let Self::Volume(_, depth) = self { *depth } else { 1 }
    }

    /// The coordinate of `site` along one of those axes.
    pub(crate) fn coordinate(&self, site: usize, axis: usize) -> usize {
        let pos = self.storage().pos(site);
        let height = self.storage().height / self.depth();
        [pos.x, pos.y % height, pos.y / height][axis]
    }

    /// The site written as `text`. The error is the cause to give.
    pub(crate) fn site(&self, text: &str) -> Result<usize, String> {
        if let Self::Graph(graph) = self {
            return graph.node(text).ok_or_else(|| {
                InputError::unknown_name("node", text, graph.names().iter().map(String::as_str))
            });
        }
        let extent = self.extent();
        let numbers = text
            .split(',')
            .map(|number| number.trim().parse().ok())
            .collect::<Option<Vec<usize>>>();
        let numbers = numbers.filter(|numbers| numbers.len() == extent.len());
        let numbers = numbers.ok_or_else(|| {
            format!("`{text}` is not a place: it takes {} numbers from 0", extent.len())
        })?;
        if numbers.iter().zip(&extent).any(|(number, length)| number >= length) {
            return Err(format!("({text}) is outside {self}; places count from 0"));
        }
        Ok(numbers
            .iter()
            .zip(&extent)
            .rev()
            .fold(0, |site, (number, length)| site * length + number))
    }

    pub(crate) fn describe(&self, site: usize) -> String {
        if let Self::Graph(graph) = self {
            return format!("node {}", graph.names()[site]);
        }
        let numbers: Vec<String> =
            (0..self.extent().len()).map(|axis| self.coordinate(site, axis).to_string()).collect();
        format!("({})", numbers.join(", "))
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grid(size) => write!(f, "a level of {size}"),
            Self::Volume(floor, depth) => write!(f, "a level of {floor}x{depth}"),
            Self::Graph(graph) => write!(f, "this graph of {} nodes", graph.names().len()),
        }
    }
}
