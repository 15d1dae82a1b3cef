//! Graphs: DIMACS files, edge lists, navigation meshes and Voronoi maps.

mod edges;
mod mesh;
mod voronoi;

use std::{collections::HashMap, fmt::Write, path::Path};

use wavesmith_solver::{SetupError, Topology};

use crate::{
    Colour, InputError, Picture,
    canvas::{Canvas, Point},
    file::extension,
    picture::colour_name,
    read_text,
    xml::escape,
};

const MAX_NODES: usize = 1 << 22;
const MAX_EDGES: usize = 1 << 24;
const PICTURE_SIDE: f32 = 900.0;
const OUTLINE: Colour = [40, 40, 48, 255];

/// A graph whose nodes have names, and perhaps shapes.
#[derive(Clone, Debug, Default)]
pub struct GraphFile {
    names: Vec<String>,
    by_name: HashMap<String, usize>,
    edges: Vec<(usize, usize)>,
    /// Each node with its polygon, in the order to draw them. Empty if there are no positions.
    shapes: Vec<(usize, Vec<Point>)>,
}

impl GraphFile {
    /// Reads a Wavefront `.obj` mesh or, whatever the extension, a DIMACS file or an edge list.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let text = read_text(path)?;
        let graph = if extension(path) == "obj" {
            mesh::parse(path, &text)?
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
        voronoi::map(regions.min(MAX_NODES), seed)
    }

    /// The nodes' names, by number.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of the node called `name`.
    pub fn node(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The edges, as they were written.
    pub fn edges(&self) -> &[(usize, usize)] {
        &self.edges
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
        let ((width, height), shapes) = self.fitted();
        let stroke = (60.0 / (self.names.len() as f32).sqrt()).min(1.0);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" stroke=\"{}\" stroke-width=\"{stroke:.2}\" stroke-linejoin=\"round\">\n",
            colour_name(OUTLINE)
        );
        for (node, corners) in shapes {
            let points: Vec<String> =
                corners.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
            let (colour, tile) = paint(node);
            let title = escape(&format!("{}: {tile}", self.names[node]));
            let _ = writeln!(
                svg,
                "<polygon points=\"{}\" fill=\"{}\"><title>{title}</title></polygon>",
                points.join(" "),
                colour_name(colour)
            );
        }
        svg + "</svg>\n"
    }

    /// The same drawing in pixels.
    pub fn draw(&self, colour: impl Fn(usize) -> Colour) -> Picture {
        let ((width, height), shapes) = self.fitted();
        let mut canvas = Canvas::new(width, height, [0; 4]);
        shapes.for_each(|(node, corners)| canvas.polygon(&corners, colour(node), OUTLINE));
        canvas.finish()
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
            self.by_name.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    /// The size of the picture, and the shapes scaled to it.
    fn fitted(&self) -> (Point, impl Iterator<Item = (usize, Vec<Point>)>) {
        let corners = || self.shapes.iter().flat_map(|(_, corners)| corners).copied();
        let low = corners().reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))).unwrap_or_default();
        let high = corners().reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).unwrap_or_default();
        let scale = PICTURE_SIDE / (high.0 - low.0).max(high.1 - low.1).max(1e-20);
        let place = move |&(x, y): &Point| (4.0 + (x - low.0) * scale, 4.0 + (y - low.1) * scale);
        let shapes = self
            .shapes
            .iter()
            .map(move |(node, corners)| (*node, corners.iter().map(place).collect()));
        ((place(&high).0 + 4.0, place(&high).1 + 4.0), shapes)
    }
}
