//! The cells that a rectangle, an ellipse, a polygon or a line covers.

use wavesmith_files::{Element, InputError};
use wavesmith_grid::{Pos, Size};

use crate::layout::Layout;

/// How many times all the shapes of a map together may test a cell against a side.
pub(crate) const MAX_SHAPE_WORK: usize = 1 << 26;
/// A rectangle that covers this share of a map's width and of its height is meant to cover the map.
const WHOLE: f64 = 0.9;

/// In the units that Tiled has for objects.
pub(crate) type Point = [f64; 2];

/// A shape as Tiled stores it, from its own origin.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    Rectangle(Point),
    Ellipse(Point),
    Polygon(Vec<Point>),
    Line(Vec<Point>),
}

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) form: Form,
    /// Row by row. There is one at least.
    pub(crate) cells: Vec<Pos>,
    /// Whether it is a rectangle of whole cells.
    pub(crate) is_on_grid: bool,
    /// Whether it lies over the whole map, as a camera's zone does.
    pub(crate) is_whole: bool,
    /// Whether it is a line that keeps to the borders of cells.
    is_between_cells: bool,
}

impl Form {
    /// That of an object of this `size`, with the `child` of each name that it or its template has.
    pub(crate) fn read<'a>(
        size: Point,
        child: impl Fn(&str) -> Option<&'a Element>,
    ) -> Result<Self, InputError> {
        let points = |list: &Element| {
            let point = |text: &str| {
                let (x, y) = text.split_once(',')?;
                Some([x.parse().ok()?, y.parse().ok()?])
                    .filter(|point: &Point| point.iter().all(|part| part.is_finite()))
            };
            let points: Option<Vec<Point>> =
                list.text("points")?.split_whitespace().map(point).collect();
            points.ok_or_else(|| list.error("write `points` as X,Y between spaces"))
        };
        Ok(match (child("polygon"), child("polyline")) {
            (Some(list), _) => Self::Polygon(points(list)?),
            (_, Some(list)) => Self::Line(points(list)?),
            _ if child("ellipse").is_some() => Self::Ellipse(size),
            _ => Self::Rectangle(size),
        })
    }

    fn corners(&self) -> Vec<Point> {
        match self {
            &Self::Rectangle([width, height]) | &Self::Ellipse([width, height]) => {
                vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]
            }
            Self::Polygon(points) | Self::Line(points) => points.clone(),
        }
    }

    /// Whether `point` is in it, or for a line, `near` it.
    pub(crate) fn has(&self, point @ [x, y]: Point, near: f64) -> bool {
        match self {
            &Self::Rectangle([width, height]) => {
                (0.0..width).contains(&x) && (0.0..height).contains(&y)
            }
            &Self::Ellipse([width, height]) => {
                length([2.0 * x / width - 1.0, 2.0 * y / height - 1.0]) <= 1.0
            }
            Self::Polygon(points) => {
                let sides = points.iter().zip(points.iter().cycle().skip(1));
                let is_crossed = |&(a, b): &(&Point, &Point)| {
                    (a[1] > y) != (b[1] > y)
                        && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
                };
                sides.filter(is_crossed).count() % 2 == 1
            }
            Self::Line(points) => {
                points.windows(2).any(|ends| distance(point, ends[0], ends[1]) <= near)
            }
        }
    }
}

impl Shape {
    /// A shape at `place` in a map of `size`, turned by so many `degrees`. It covers each cell whose middle it has, or
    /// else the one that it is in. It is `None` if it is off the map.
    pub(crate) fn new(
        form: Form,
        (place, degrees): (Point, f64),
        (layout, size): (Layout, Size),
        allowance: &mut usize,
    ) -> Result<Option<Self>, String> {
        let pitch = layout.object_pitch().map(|pitch| pitch as f64);
        let corners: Vec<Point> =
            form.corners().into_iter().map(|corner| turned(corner, degrees)).collect();
        let [across, down] = [0, 1].map(|axis| {
            let ends = corners.iter().map(|corner| place[axis] + corner[axis]);
            [ends.clone().fold(f64::INFINITY, f64::min), ends.fold(f64::NEG_INFINITY, f64::max)]
        });
        let lines = |[low, high]: [f64; 2], pitch: f64, length: usize| {
            (low / pitch - 1.0) as usize..((high / pitch + 1.0) as usize).min(length)
        };
        let (columns, rows) =
            (lines(across, pitch[0], size.width), lines(down, pitch[1], size.height));
        let work = (columns.len() * rows.len()).saturating_mul(corners.len().div_ceil(4));
        *allowance = allowance.checked_sub(work).ok_or(format!(
            "together the shapes cover more than the limit of {MAX_SHAPE_WORK} cells"
        ))?;
        let is_covered = |&pos: &Pos| {
            let middle = layout.middle(pos, size);
            let local = turned([middle.x as f64 - place[0], middle.y as f64 - place[1]], -degrees);
            form.has(local, pitch[0].min(pitch[1]) / 2.0)
        };
        let near = rows.flat_map(|y| columns.clone().map(move |x| Pos::new(x, y)));
        let mut cells: Vec<Pos> = near.filter(is_covered).collect();
        let rectangle =
            if let (&Form::Rectangle(sides), 0.0) = (&form, degrees) { sides } else { [0.0; 2] };
        let is_on_grid = !cells.is_empty()
            && (0..2).all(|axis| {
                rectangle[axis] > 0.0
                    && place[axis] % pitch[axis] == 0.0
                    && rectangle[axis] % pitch[axis] == 0.0
            });
        let is_whole =
            rectangle[0] > 0.0 && cells.len() as f64 >= WHOLE * WHOLE * size.area() as f64;
        let is_on_border = |ends: &[Point]| {
            (0..2).any(|axis| {
                ends[0][axis] == ends[1][axis] && (place[axis] + ends[0][axis]) % pitch[axis] == 0.0
            })
        };
        let is_between_cells = corners.windows(2).all(is_on_border);
        if cells.is_empty() {
            cells
                .extend(layout.cell_at([across, down].map(|[low, high]| (low + high) / 2.0), size));
        }
        Ok((!cells.is_empty()).then_some(Self {
            form,
            cells,
            is_on_grid,
            is_whole,
            is_between_cells,
        }))
    }

    /// The cell that its copies are placed by.
    pub(crate) fn cell(&self) -> Pos {
        let row = self.cells[self.cells.len() / 2].y;
        let cells: Vec<Pos> = self.cells.iter().copied().filter(|pos| pos.y == row).collect();
        if self.is_whole { Pos::default() } else { cells[cells.len() / 2] }
    }

    /// Whether it takes up its cells: it has an inside, or it is a line through them, as a slope is.
    pub(crate) fn is_area(&self) -> bool {
        match self.form {
            Form::Rectangle(sides) | Form::Ellipse(sides) => sides[0] > 0.0 && sides[1] > 0.0,
            Form::Polygon(_) => true,
            Form::Line(_) => !self.is_between_cells,
        }
    }
}

/// Turned clockwise about the origin.
pub(crate) fn turned([x, y]: Point, degrees: f64) -> Point {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    [x * cos - y * sin, x * sin + y * cos]
}

fn length([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

/// From `point` to the line from `start` to `end`.
fn distance(point: Point, start: Point, end: Point) -> f64 {
    let [to, along] = [point, end].map(|[x, y]| [x - start[0], y - start[1]]);
    let squared = (along[0] * along[0] + along[1] * along[1]).max(f64::MIN_POSITIVE);
    let share = ((to[0] * along[0] + to[1] * along[1]) / squared).clamp(0.0, 1.0);
    length([to[0] - share * along[0], to[1] - share * along[1]])
}
