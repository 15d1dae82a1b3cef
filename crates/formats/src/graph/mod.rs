//! Graphs: DIMACS files, edge lists, navigation meshes and Voronoi maps.

mod dimacs;
mod edges;
mod mesh;

use std::{collections::HashMap, path::Path};

use wavesmith_draw::{Colour, Picture, Regions};
use wavesmith_files::{Files, InputError, extension, spelling::canonical};
use wavesmith_level::Voronoi;
use wavesmith_solver::{SetupError, Topology};

const MAX_NODES: usize = 1 << 22;
const MAX_EDGES: usize = 1 << 24;
const MAX_WORDS: usize = 16;

/// A graph whose nodes have names, and perhaps shapes.
#[derive(Clone, Debug, Default)]
pub struct GraphFile {
    names: Vec<String>,
    by_name: HashMap<String, usize>,
    edges: Vec<(usize, usize)>,
    /// Empty if there are no positions.
    shapes: Regions,
    warnings: Vec<String>,
}

impl GraphFile {
    /// Reads a Wavefront `.obj` mesh or, whatever the extension, a DIMACS file or an edge list.
    pub fn read_from(files: &Files, path: &Path) -> Result<Self, InputError> {
        let text = files.text(path)?;
        let graph = if extension(path) == "obj" {
            mesh::parse(path, &text)?
        } else if dimacs::is_dimacs(path, &text) {
            dimacs::parse(path, &text)?
        } else {
            edges::parse(path, &text)?
        };
        if graph.names.is_empty() {
            Err(InputError::new(path, "the graph has no nodes"))
        } else {
            Ok(graph)
        }
    }

    /// The map of so many `regions` round random points in a square, up to about four million.
    pub fn voronoi(regions: usize, seed: u64) -> Self {
        let Voronoi { regions, edges, .. } = Voronoi::new(regions.min(MAX_NODES), seed);
        let mut graph = Self { edges, ..Self::default() };
        (0..regions.len()).for_each(|node| _ = graph.add_node(&node.to_string()));
        Self { shapes: regions.into_iter().enumerate().collect(), ..graph }
    }

    /// The nodes' names, by number.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of the node called `name`.
    pub fn node(&self, name: &str) -> Option<usize> {
        self.by_name.get(&*canonical(name)).copied()
    }

    /// The edges, as they were written.
    pub fn edges(&self) -> &[(usize, usize)] {
        &self.edges
    }

    /// What was left out of the file, or may have been misread.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether it can be drawn.
    pub fn has_positions(&self) -> bool {
        !self.shapes.is_empty()
    }

    /// Its nodes as cells, with label 0 on every edge.
    pub fn topology(&self, directed: bool) -> Result<Topology, SetupError> {
        let each_way = |&(a, b): &(usize, usize)| {
            [(a, 0, b), (b, 0, a)].into_iter().take(if directed { 1 } else { 2 })
        };
        Topology::from_edges(self.names.len(), self.edges.iter().flat_map(each_way))
    }

    /// A drawing in which each node has the colour, and the tile name, that `paint` gives it.
    pub fn to_svg<'a>(&self, paint: impl Fn(usize) -> (Colour, &'a str)) -> String {
        self.shapes.to_svg(self.names.len(), |node| {
            let (colour, tile) = paint(node);
            (colour, format!("{}: {tile}", self.names[node]))
        })
    }

    /// The same drawing in pixels.
    pub fn draw(&self, colour: impl Fn(usize) -> Colour) -> Picture {
        self.shapes.draw(colour)
    }

    /// The error is the cause to give.
    fn check_size(&self) -> Result<(), String> {
        if self.names.len() > MAX_NODES || self.edges.len() > MAX_EDGES {
            return Err(format!(
                "the graph has more than the limit of {MAX_NODES} nodes or {MAX_EDGES} edges"
            ));
        }
        Ok(())
    }

    fn add_node(&mut self, name: &str) -> usize {
        self.node(name).unwrap_or_else(|| {
            self.by_name.insert(canonical(name).into_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }
}

/// The first words of a `line`, which are all that any use is made of.
fn words(line: &str) -> Vec<&str> {
    line.split(|c: char| c.is_whitespace() || c == ',' || c == ';')
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS)
        .collect()
}
