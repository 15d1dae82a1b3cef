//! The isometric view: x runs down to the right, y down to the left, and z up, all in cells.

use crate::{
    Colour,
    canvas::{Canvas, Point},
    colour::shade,
};

/// Steeper than a true isometric view, so that blocks hide less of the floor.
const DEPTH: f32 = 0.64;
const MARGIN: f32 = 8.0;
const MAX_PIXELS_ACROSS: f32 = 4000.0;

#[derive(Clone, Copy)]
pub(crate) struct Projection {
    /// Half the width of a cell, in pixels.
    pub(crate) unit: f32,
    origin: Point,
}

impl Projection {
    /// A view and a clear canvas that fit everything from the origin to `[x, y, z]`, with cells
    /// of at most `unit`.
    pub(crate) fn fitting([x, y, z]: [f32; 3], below: f32, unit: f32) -> (Self, Canvas) {
        let unit = (MAX_PIXELS_ACROSS / (x + y + z)).min(unit);
        let view = Self { unit, origin: (MARGIN + y * unit, MARGIN + z * unit) };
        let (width, height) = (view.point([x, 0.0, 0.0]).0, view.point([x, y, -below]).1);
        (view, Canvas::new(width + MARGIN, height + MARGIN, [0; 4]))
    }

    pub(crate) fn point(&self, [x, y, z]: [f32; 3]) -> Point {
        (self.origin.0 + (x - y) * self.unit, self.origin.1 + ((x + y) * DEPTH - z) * self.unit)
    }

    /// Draws the three faces of a box that face the viewer. Draw from the back to the front.
    pub(crate) fn cuboid(
        &self,
        canvas: &mut Canvas,
        low: [f32; 3],
        high: [f32; 3],
        colour: Colour,
    ) {
        let [x0, y0, z0] = low;
        let [x1, y1, z1] = high;
        let faces = [
            ([[x0, y1, z0], [x1, y1, z0], [x1, y1, z1], [x0, y1, z1]], 0.78),
            ([[x1, y0, z0], [x1, y1, z0], [x1, y1, z1], [x1, y0, z1]], 0.58),
            ([[x0, y0, z1], [x1, y0, z1], [x1, y1, z1], [x0, y1, z1]], 1.0),
        ];
        for (corners, light) in faces {
            let corners = corners.map(|corner| self.point(corner));
            canvas.polygon(&corners, shade(colour, light), shade(colour, light * 0.86));
        }
    }
}
