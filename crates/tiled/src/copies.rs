//! The copies of a sample's objects in a new map, and their mirror images.

use std::collections::HashMap;

use wavesmith_files::{Element, Files};
use wavesmith_grid::{Pos, Size, Transform};

use crate::{
    TiledTiles,
    layout::Layout,
    objects::Object,
    shape::{Form, Point, turned},
};

/// The copies of `objects` at `placed`, in that order, with the IDs from 1 on.
pub(crate) struct Copies<'a> {
    objects: &'a [Object],
    placed: &'a [(Pos, usize)],
    /// By an object's sample and ID there: the places of its copies in `placed`.
    by_id: HashMap<(usize, &'a str), Vec<usize>>,
}

impl<'a> Copies<'a> {
    pub(crate) fn new(objects: &'a [Object], placed: &'a [(Pos, usize)]) -> Self {
        let mut by_id: HashMap<_, Vec<usize>> = HashMap::new();
        for (copy, &(_, number)) in placed.iter().enumerate() {
            let object = &objects[number];
            by_id
                .entry((object.sample, object.element.attribute("id").unwrap_or_default()))
                .or_default()
                .push(copy);
        }
        Self { objects, placed, by_id }
    }

    /// Those of one object `layer`, in a map of `size`.
    pub(crate) fn in_layer(
        &self,
        layer: usize,
        layout: Layout,
        size: Size,
    ) -> impl Iterator<Item = Element> {
        let all =
            (1..).zip(self.placed).map(|(id, &(pos, number))| (id, pos, &self.objects[number]));
        all.filter(move |(_, _, object)| object.layer == layer).map(
            move |(id, pos, object): (usize, _, _)| {
                let mut copy = object.copy(pos, layout, size).with("id", id);
                self.redirect(&mut copy, object.sample, pos);
                copy
            },
        )
    }

    /// Points each property in `element` that refers to an object at the copy of that which is nearest to `pos`, or at none.
    pub(crate) fn redirect(&self, element: &mut Element, sample: usize, pos: Pos) {
        if matches!(element.name(), "property" | "item")
            && element.attribute("type") == Some("object")
        {
            let copies = self.by_id.get(&(sample, element.attribute("value").unwrap_or("0")));
            let distance = |&&copy: &&usize| {
                self.placed[copy].0.x.abs_diff(pos.x) + self.placed[copy].0.y.abs_diff(pos.y)
            };
            let id = copies
                .and_then(|copies| copies.iter().min_by_key(distance))
                .map_or(0, |copy| copy + 1);
            element.set("value", id);
        }
        element.children.iter_mut().for_each(|child| self.redirect(child, sample, pos));
    }
}

impl Object {
    /// A copy of it at `pos` in a map of `size`.
    pub(crate) fn copy(&self, pos: Pos, layout: Layout, size: Size) -> Element {
        if self.shape.as_ref().is_some_and(|shape| shape.is_whole) {
            return self.rectangle(Pos::default(), size, layout, size, [0.0; 2]);
        }
        let middle = layout.middle(pos, size);
        placed(
            self.element.clone(),
            [middle.x as f64 + self.offset[0], middle.y as f64 + self.offset[1]],
        )
    }

    /// A copy of it as the rectangle of `extent` at `corner`, on a layer that is moved by `shift`.
    pub(crate) fn rectangle(
        &self,
        corner: Pos,
        extent: Size,
        layout: Layout,
        size: Size,
        shift: Point,
    ) -> Element {
        let (middle, pitch) = (layout.middle(corner, size), layout.object_pitch());
        let start = [(middle.x, 0), (middle.y, 1)]
            .map(|(place, axis)| place.saturating_sub(pitch[axis] / 2) as f64 - shift[axis]);
        let mut copy = placed(self.element.clone(), start);
        copy.children.retain(|child| ["properties", "text"].contains(&child.name()));
        let is_rectangle =
            self.shape.as_ref().is_some_and(|shape| matches!(shape.form, Form::Rectangle(_)));
        copy.attributes.retain(|(key, _)| key != "rotation" && (key != "template" || is_rectangle));
        copy.with("width", extent.width * pitch[0]).with("height", extent.height * pitch[1])
    }

    /// Its image in a mirror across the middle of its cell, along `axis`.
    fn mirrored(&self, axis: usize, flip: Transform, cell: Size) -> Self {
        let mut image = self.clone();
        // Its origin stays at the same corner of it, so that moves to the other end.
        let mut to_other_end = [0.0; 2];
        if let Some(figure) = &mut image.figure {
            let size = figure.size.unwrap_or([cell.width as f64, cell.height as f64]);
            to_other_end[axis] = size[axis] * (1.0 - 2.0 * figure.anchor[axis]);
            if !figure.gid.is_empty() {
                figure.gid = figure.gid.transformed(flip);
                image.element.set("gid", figure.gid.0);
            }
        }
        if let Some(shape) = &mut image.shape {
            for pos in &mut shape.cells {
                let [x, y] = [(pos.x, self.cell.x, 0), (pos.y, self.cell.y, 1)].map(
                    |(place, own, along)| {
                        if along == axis { (2 * own).wrapping_sub(place) } else { place }
                    },
                );
                *pos = Pos::new(x, y);
            }
            let name = if matches!(shape.form, Form::Polygon(_)) { "polygon" } else { "polyline" };
            match &mut shape.form {
                Form::Rectangle(size) | Form::Ellipse(size) => to_other_end[axis] = size[axis],
                Form::Polygon(points) | Form::Line(points) => {
                    points.iter_mut().for_each(|point| point[axis] = 0.0 - point[axis]);
                    let points: Vec<String> =
                        points.iter().map(|[x, y]| format!("{x},{y}")).collect();
                    image.element.children.retain(|child| child.name() != name);
                    image
                        .element
                        .children
                        .push(self.element.sibling(name).with("points", points.join(" ")));
                }
            }
        }
        if self.degrees != 0.0 {
            image.degrees = -self.degrees;
            image.element.set("rotation", image.degrees);
        }
        let step = turned(to_other_end, self.degrees);
        image.offset = [self.offset[0] + step[0], self.offset[1] + step[1]];
        image.offset[axis] = -image.offset[axis];
        image
    }
}

impl TiledTiles {
    /// Adds the mirror image of each object along x or y, as `axis` is 0 or 1, which is what `flip` does to tiles.
    /// Returns how much higher the number of an image is than its original's.
    pub fn add_mirrored_objects(&mut self, files: &Files, axis: usize, flip: Transform) -> usize {
        let count = self.objects.len();
        let image = |object: &Object| {
            let mut image = object.mirrored(axis, flip, self.layout.cell);
            image.offset[axis] -= 2.0 * self.object_looks[object.layer].1.offset[axis];
            image
        };
        let images: Vec<Object> = self.objects.iter().map(image).collect();
        self.objects.extend(images);
        let solid: Vec<usize> = self.covers.solid.iter().map(|number| number + count).collect();
        self.covers.solid.extend(solid);
        if self.sprites.is_ok() {
            self.cut_sprites(files);
        }
        count
    }
}

fn placed(object: Element, place: Point) -> Element {
    // Tiled keeps no more digits than this.
    let [x, y] = place.map(|pixel| (pixel * 1e4).round() / 1e4);
    object.with("x", x).with("y", y)
}
