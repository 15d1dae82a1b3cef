//! Draws a graph whose nodes have shapes.

use std::fmt::Write;

use crate::{
    Colour, Picture,
    canvas::{Canvas, Point},
    colour_name, escape,
};

const PICTURE_SIDE: f32 = 900.0;
const OUTLINE: Colour = [40, 40, 48, 255];

/// Polygons that each belong to a node, in the order to draw them.
#[derive(Clone, Debug, Default)]
pub struct Regions {
    shapes: Vec<(usize, Vec<Point>)>,
}

impl FromIterator<(usize, Vec<(f32, f32)>)> for Regions {
    fn from_iter<I: IntoIterator<Item = (usize, Vec<Point>)>>(shapes: I) -> Self {
        Self { shapes: shapes.into_iter().collect() }
    }
}

impl Regions {
    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    /// A drawing in which each of so many `nodes` has the colour and the title that `paint` gives it.
    pub fn to_svg(&self, nodes: usize, paint: impl Fn(usize) -> (Colour, String)) -> String {
        let ((width, height), shapes) = self.fitted();
        let stroke = (60.0 / (nodes as f32).sqrt()).min(1.0);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" stroke=\"{}\" stroke-width=\"{stroke:.2}\" stroke-linejoin=\"round\">\n",
            colour_name(OUTLINE)
        );
        for (node, corners) in shapes {
            let points: Vec<String> =
                corners.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
            let (colour, title) = paint(node);
            let title = escape(&title);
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
