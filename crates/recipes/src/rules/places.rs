//! A level's sites as the user knows them: by coordinates, or by a node's name.

use wavesmith_formats::InputError;
use wavesmith_level::Geometry;

use super::{Medium, Rules};

impl Rules {
    /// The site written as `text`. The error is the cause to give.
    pub fn site(&self, geometry: &Geometry, text: &str) -> Result<usize, String> {
        if let Medium::Graph(graph) = &self.medium {
            let names = graph.names().iter().map(String::as_str);
            return graph.node(text).ok_or_else(|| InputError::unknown_name("node", text, names));
        }
        let axes = geometry.extent().len();
        let numbers: Option<Vec<usize>> =
            text.split(',').map(|number| number.trim().parse().ok()).collect();
        let numbers = numbers.filter(|numbers| numbers.len() == axes);
        let numbers = numbers
            .ok_or_else(|| format!("`{text}` is not a place: it takes {axes} numbers from 0"))?;
        geometry
            .site(&numbers)
            .ok_or_else(|| format!("({text}) is outside {geometry}; places count from 0"))
    }

    /// `site` as the user knows it.
    pub fn place(&self, geometry: &Geometry, site: usize) -> String {
        if let Medium::Graph(graph) = &self.medium {
            return format!("node {}", graph.names()[site]);
        }
        let numbers = geometry.coordinates(site).map(|number| number.to_string());
        format!("({})", numbers[..geometry.extent().len()].join(", "))
    }
}
