//! Smooth shapes on a picture.

use tiny_skia::{FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};
use wavesmith_grid::{Grid, Pos, Size};

use crate::{Colour, Picture};

pub(crate) type Point = (f32, f32);

pub(crate) struct Canvas(Pixmap);

impl Canvas {
    pub(crate) fn new(width: f32, height: f32, [r, g, b, a]: Colour) -> Self {
        let side = |length: f32| (length.ceil() as u32).max(1);
        let mut pixmap = Pixmap::new(side(width), side(height)).expect("callers bound the size");
        pixmap.fill(tiny_skia::Color::from_rgba8(r, g, b, a));
        Self(pixmap)
    }

    /// Fills a polygon and outlines it, which also closes the hairline gaps between neighbours.
    pub(crate) fn polygon(&mut self, corners: &[Point], fill: Colour, outline: Colour) {
        if let Some(path) = path(corners, true) {
            self.0.fill_path(&path, &paint(fill), FillRule::Winding, Transform::identity(), None);
            self.stroke(&path, 0.8, outline);
        }
    }

    pub(crate) fn line(&mut self, points: &[Point], width: f32, colour: Colour) {
        if let Some(path) = path(points, false) {
            self.stroke(&path, width, colour);
        }
    }

    pub(crate) fn disc(&mut self, (x, y): Point, radius: f32, colour: Colour) {
        if let Some(path) = PathBuilder::from_circle(x, y, radius) {
            self.0.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
        }
    }

    /// Draws `picture` round `centre`, scaled to `width` and turned clockwise by `degrees`.
    pub(crate) fn picture(&mut self, picture: &Picture, centre: Point, width: f32, degrees: f32) {
        let size = picture.size();
        let Some(source) = pixmap(picture) else { return };
        let scale = width / size.width as f32;
        let place = Transform::from_translate(size.width as f32 / -2.0, size.height as f32 / -2.0)
            .post_scale(scale, scale)
            .post_rotate(degrees)
            .post_translate(centre.0, centre.1);
        self.0.draw_pixmap(0, 0, source.as_ref(), &tiny_skia::PixmapPaint::default(), place, None);
    }

    /// Fills a polygon with `picture`, whose top left, top right and bottom left corners lie at `frame`.
    pub(crate) fn textured(
        &mut self,
        corners: &[Point],
        picture: &Picture,
        [origin, right, down]: [Point; 3],
    ) {
        let (Some(path), Some(source)) = (path(corners, true), pixmap(picture)) else { return };
        let (width, height) = (source.width() as f32, source.height() as f32);
        let across = ((right.0 - origin.0) / width, (right.1 - origin.1) / width);
        let along = ((down.0 - origin.0) / height, (down.1 - origin.1) / height);
        let place = Transform::from_row(across.0, across.1, along.0, along.1, origin.0, origin.1);
        let shader = tiny_skia::Pattern::new(
            source.as_ref(),
            tiny_skia::SpreadMode::Pad,
            tiny_skia::FilterQuality::Nearest,
            1.0,
            place,
        );
        self.0.fill_path(
            &path,
            &Paint { shader, anti_alias: false, ..Paint::default() },
            FillRule::Winding,
            Transform::identity(),
            None,
        );
    }

    pub(crate) fn finish(self) -> Picture {
        let size = Size::new(self.0.width() as usize, self.0.height() as usize);
        let pixels = self.0.pixels();
        Grid::from_fn(size, |pos| {
            let pixel = pixels[size.index(pos)].demultiply();
            [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()]
        })
    }

    fn stroke(&mut self, path: &Path, width: f32, colour: Colour) {
        let stroke = Stroke {
            width,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            ..Stroke::default()
        };
        self.0.stroke_path(path, &paint(colour), &stroke, Transform::identity(), None);
    }
}

/// A `picture` of a level of so many `cells`, with blue `paths` on it, and red rings round `marked` cells.
pub fn draw_paths(picture: &Picture, cells: Size, paths: &[Vec<Pos>], marked: &[Pos]) -> Picture {
    let Some(mut canvas) = pixmap(picture).map(Canvas) else { return picture.clone() };
    let unit = picture.size().width as f32 / cells.width as f32;
    let middle = |pos: &Pos| {
        (
            (pos.x as f32 + 0.5) * unit,
            (pos.y as f32 + 0.5) * picture.size().height as f32 / cells.height as f32,
        )
    };
    for points in paths.iter().map(|path| path.iter().map(middle).collect::<Vec<Point>>()) {
        canvas.line(&points, unit / 4.0, [255, 255, 255, 200]);
        canvas.line(&points, unit / 7.0, [24, 64, 220, 255]);
    }
    for ring in
        marked.iter().map(middle).filter_map(|(x, y)| PathBuilder::from_circle(x, y, 0.65 * unit))
    {
        canvas.stroke(&ring, unit / 7.0, [224, 32, 32, 255]);
    }
    canvas.finish()
}

fn pixmap(picture: &Picture) -> Option<Pixmap> {
    let mut pixmap = Pixmap::new(picture.size().width as u32, picture.size().height as u32)?;
    for (pixel, &[r, g, b, a]) in pixmap.pixels_mut().iter_mut().zip(picture.cells()) {
        *pixel = tiny_skia::ColorU8::from_rgba(r, g, b, a).premultiply();
    }
    Some(pixmap)
}

fn paint([r, g, b, a]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    paint
}

fn path(points: &[Point], closed: bool) -> Option<Path> {
    let (&(x, y), rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&(x, y)| path.line_to(x, y));
    if closed {
        path.close();
    }
    path.finish()
}
