//! A map's objects: which cells each stands on or covers, and what that makes of it as a prop.

use std::{
    collections::{HashMap, HashSet},
    path::Path,
};

use wavesmith_files::{Element, Files, InputError};
use wavesmith_grid::{Pos, Size};
use wavesmith_rules::{Footing, Prop};

use crate::{
    cover::Covers,
    draw::Look,
    gid::Gid,
    layout::{Layout, Orientation},
    read_tree,
    shape::{Form, Point, Shape, turned},
    tileset::Tilesets,
};

/// An object likes the cells this far from it to be as they were.
const REACH: isize = 2;
/// Of a larger shape's cells, only about so many are compared with a level's.
const MOST_COMPARED: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub(crate) element: Element,
    /// The place of its layer among the object layers.
    pub(crate) layer: usize,
    /// The place of its map among the samples.
    pub(crate) sample: usize,
    pub(crate) cell: Pos,
    /// From the middle of that cell, without its layer's offset.
    pub(crate) offset: Point,
    pub(crate) degrees: f64,
    /// Its class. Failing that, a shape has its layer's name, and any other object its own.
    pub(crate) name: String,
    /// Its own name.
    pub(crate) label: String,
    /// A point has neither.
    pub(crate) figure: Option<Figure>,
    pub(crate) shape: Option<Shape>,
}

/// What a tile object shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Figure {
    /// It is empty if it comes from a template whose tileset the map lacks.
    pub(crate) gid: Gid,
    /// Unless it is the tile's own.
    pub(crate) size: Option<[f64; 2]>,
    /// Where in it the object's place is, as shares of its size from the top left.
    pub(crate) anchor: [f64; 2],
}

/// The cells of a map, as its objects find them.
pub(crate) struct Ground<'a> {
    pub(crate) files: &'a Files,
    pub(crate) tilesets: &'a Tilesets,
    pub(crate) layout: Layout,
    /// The first cell of an infinite map.
    pub(crate) corner: [i64; 2],
    pub(crate) size: Size,
    /// What is left of the limit of work on shapes.
    pub(crate) allowance: usize,
}

impl Object {
    /// An object of the `layer` at that place, which has this `look`. It is `None` if it is outside the map.
    pub(crate) fn read(
        element: Element,
        (layer, look): (usize, &Look),
        ground: &mut Ground,
    ) -> Result<Option<Self>, InputError> {
        let template = element.attribute("template").map(Path::new).map(|path| {
            match ground.files.is_file(path) {
                true => read_tree(ground.files, path),
                false => Err(element.error(format!("there is no template `{}`", path.display()))),
            }
        });
        let template = template.transpose()?;
        let sources = || {
            [&element].into_iter().chain(template.iter().filter_map(|root| root.child("object")))
        };
        let child = |name: &str| sources().find_map(|source| source.child(name));
        let number = |key: &str| {
            let source = sources().find(|source| source.attribute(key).is_some());
            source.map_or(Ok(0.0), |source| source.need::<f64>(key))
        };
        let gid = match (element.get::<u32>("gid")?, &template) {
            (Some(gid), _) => Some(Gid(gid)),
            (None, Some(template)) => gid_of_template(template, ground.tilesets),
            (None, None) => None,
        };
        if let Some(gid) =
            gid.filter(|&gid| !gid.is_empty() && ground.tilesets.locate(gid).is_none())
        {
            return Err(
                element.error(format!("no tileset has a tile with the number {}", gid.number()))
            );
        }
        let Ground { layout, size: cells, .. } = *ground;
        let size = [number("width")?, number("height")?];
        let figure = gid.map(|gid| Figure {
            gid,
            size: Some(size).filter(|size| size[0] > 0.0 && size[1] > 0.0),
            anchor: anchor(gid, ground),
        });
        let first = layout.object_origin(ground.corner);
        let stored = [number("x")? - first[0], number("y")? - first[1]];
        let shift = layout.off_screen(look.offset);
        let place = [stored[0] + shift[0], stored[1] + shift[1]];
        let degrees = number("rotation")?;
        let (cell, shape) = if figure.is_some() || child("point").is_some() {
            (layout.cell_at(foot(place, degrees, figure, layout), cells), None)
        } else {
            let shape = Shape::new(
                Form::read(size, child)?,
                (place, degrees),
                (layout, cells),
                &mut ground.allowance,
            );
            let shape = shape.map_err(|cause| element.error(cause))?;
            (shape.as_ref().map(Shape::cell), shape)
        };
        let Some(cell) = cell else { return Ok(None) };
        let middle = layout.middle(cell, cells);
        let offset = [stored[0] - middle.x as f64, stored[1] - middle.y as f64];
        let text = |key: &str| {
            sources().find_map(|source| source.attribute(key).filter(|text| !text.is_empty()))
        };
        let of_layer = look.names.last().map(String::as_str).filter(|_| shape.is_some());
        let of_tile = || ground.tilesets.facts(gid?)?.class.as_deref();
        let name = text("class").or(text("type")).or(of_layer).or(text("name")).or_else(of_tile);
        let [name, label] = [name, text("name")].map(|text| text.unwrap_or_default().to_owned());
        Ok(Some(Self {
            element,
            layer,
            sample: 0,
            cell,
            offset,
            degrees,
            name,
            label,
            figure,
            shape,
        }))
    }

    /// The cells of its shape, from its own.
    pub(crate) fn offsets(&self) -> impl Iterator<Item = (isize, isize)> + Clone {
        let cells = self.shape.iter().flat_map(|shape| &shape.cells);
        cells.map(|pos| {
            (pos.x as isize - self.cell.x as isize, pos.y as isize - self.cell.y as isize)
        })
    }

    /// The objects as props. A point or a shape that no map has two of, by its class and its name, stays so, as a
    /// spawn should. So does a tile object that has a name.
    pub(crate) fn props(objects: &[Self], covers: &Covers) -> Vec<Prop> {
        let mut counts: HashMap<(usize, [&str; 2]), usize> = HashMap::new();
        objects.iter().for_each(|object| {
            *counts.entry((object.sample, [&object.name, &object.label])).or_default() += 1
        });
        let repeated: HashSet<[&str; 2]> = counts
            .into_iter()
            .filter(|&(_, count)| count > 1)
            .map(|((_, names), _)| names)
            .collect();
        let prop = |(number, object): (usize, &Self)| {
            let mut prop = object.prop(covers.solid.contains(&number));
            let name = if object.figure.is_some() { &object.label } else { &object.name };
            let is_sole = !name.is_empty()
                && !repeated.contains(&[object.name.as_str(), object.label.as_str()]);
            prop.most =
                if covers.merged.contains(&number) { Some(0) } else { is_sole.then_some(1) };
            prop
        };
        objects.iter().enumerate().map(prop).collect()
    }

    fn prop(&self, is_solid: bool) -> Prop {
        let mut prop = Prop::default();
        prop.sample = self.sample;
        prop.cell = self.cell;
        prop.name.clone_from(&self.name);
        prop.label.clone_from(&self.label);
        prop.needs = vec![(0, 0)];
        prop.likes =
            (-REACH..=REACH).flat_map(|dy| (-REACH..=REACH).map(move |dx| (dx, dy))).collect();
        let Some(shape) = &self.shape else { return prop };
        prop.footing = if is_solid { Footing::Outlines } else { Footing::Overlies };
        let offsets = self.offsets().filter(|_| !shape.is_whole);
        prop.covers = [isize::min, isize::max]
            .map(|end| {
                offsets
                    .clone()
                    .fold((0, 0), |all, offset| (end(all.0, offset.0), end(all.1, offset.1)))
            })
            .into();
        match shape.cells.len() {
            _ if is_solid => prop.likes = offsets.collect(),
            ..=MOST_COMPARED => prop.needs = offsets.collect(),
            cells => prop.likes.extend(offsets.step_by(cells / MOST_COMPARED)),
        }
        prop
    }
}

/// The tile of a template's object, by the numbers of a map with these `tilesets`.
fn gid_of_template(template: &Element, tilesets: &Tilesets) -> Option<Gid> {
    let gid = Gid(template.child("object")?.get("gid").ok()??);
    let in_map = || {
        let own = template.child("tileset")?;
        let set = tilesets
            .0
            .iter()
            .find(|set| set.source.as_deref() == own.attribute("source").map(Path::new))?;
        let number = gid.number().checked_sub(own.get("firstgid").ok()??)? + set.first;
        (number < Gid::END).then(|| gid.renumbered(number))
    };
    Some(in_map().unwrap_or(Gid::EMPTY))
}

fn anchor(gid: Gid, ground: &Ground) -> [f64; 2] {
    let set = ground.tilesets.locate(gid).map(|(place, _)| &ground.tilesets.0[place].element);
    let usual =
        if ground.layout.orientation == Orientation::Isometric { "bottom" } else { "bottomleft" };
    let name = set
        .and_then(|set| set.attribute("objectalignment"))
        .filter(|&name| name != "unspecified")
        .unwrap_or(usual);
    [["left", "right"], ["top", "bottom"]].map(|[start, end]| {
        match (name.contains(start), name.contains(end)) {
            (true, _) => 0.0,
            (_, true) => 1.0,
            _ => 0.5,
        }
    })
}

/// A tile object stands on the cell behind the middle of its lowest part.
fn foot(place: Point, degrees: f64, figure: Option<Figure>, layout: Layout) -> Point {
    let Some(Figure { size, anchor, .. }) = figure else { return place };
    let [width, height] = size.unwrap_or([layout.cell.width as f64, layout.cell.height as f64]);
    let right = (0.5 - anchor[0]) * width;
    let down = (1.0 - anchor[1]) * height - height.min(layout.cell.height as f64) / 2.0;
    let step = layout.off_screen(turned([right, down], degrees));
    [place[0] + step[0], place[1] + step[1]]
}
