//! A map's tile objects and points: which cell each stands on, and its copies in a new map.

use std::{collections::HashMap, path::Path};

use wavesmith_files::{Element, Files, InputError};
use wavesmith_grid::{Pos, Size};
use wavesmith_rules::Prop;

use crate::{
    gid::Gid,
    layout::{Layout, Orientation},
    read_tree,
    tileset::Tilesets,
};

/// An object likes the cells this far from it to be as they were.
const REACH: isize = 2;

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub(crate) element: Element,
    /// The place of its layer among the object layers.
    pub(crate) layer: usize,
    /// The place of its map among the samples.
    pub(crate) sample: usize,
    pub(crate) cell: Pos,
    /// From the middle of that cell.
    pub(crate) offset: [f64; 2],
    /// Its class, or else its name.
    name: String,
    /// A point has none.
    pub(crate) figure: Option<Figure>,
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
}

impl Object {
    /// `None` if it is a shape or a text, or stands outside the map.
    pub(crate) fn read(
        element: Element,
        layer: usize,
        ground: &Ground,
    ) -> Result<Option<Self>, InputError> {
        let template =
            element.attribute("template").map(Path::new).filter(|path| ground.files.is_file(path));
        let template = template.map(|path| read_tree(ground.files, path)).transpose()?;
        let sources = || {
            [&element].into_iter().chain(template.iter().filter_map(|root| root.child("object")))
        };
        let number = |key: &str| {
            sources()
                .find(|source| source.attribute(key).is_some())
                .map(|source| source.need::<f64>(key))
                .transpose()
        };
        let gid = match (element.get::<u32>("gid")?, &template) {
            (Some(gid), _) => Some(Gid(gid)),
            (None, Some(template)) => gid_of_template(template, ground.tilesets),
            (None, None) => None,
        };
        if gid.is_none() && sources().all(|source| source.child("point").is_none()) {
            return Ok(None);
        }
        if let Some(gid) =
            gid.filter(|&gid| !gid.is_empty() && ground.tilesets.locate(gid).is_none())
        {
            return Err(
                element.error(format!("no tileset has a tile with the number {}", gid.number()))
            );
        }
        let size = number("width")?
            .zip(number("height")?)
            .map(<[f64; 2]>::from)
            .filter(|size| size[0] > 0.0 && size[1] > 0.0);
        let figure = gid.map(|gid| Figure { gid, size, anchor: anchor(gid, ground) });
        let first = ground.layout.object_origin(ground.corner);
        let place =
            [number("x")?.unwrap_or(0.0) - first[0], number("y")?.unwrap_or(0.0) - first[1]];
        let Some(cell) = ground.layout.cell_at(foot(place, figure, ground.layout), ground.size)
        else {
            return Ok(None);
        };
        let middle = ground.layout.middle(cell, ground.size);
        let text = |key: &str| {
            sources().find_map(|source| source.attribute(key).filter(|text| !text.is_empty()))
        };
        let of_tile = || ground.tilesets.facts(gid?)?.class.as_deref();
        let name = text("class")
            .or(text("type"))
            .or(text("name"))
            .or_else(of_tile)
            .unwrap_or_default()
            .to_owned();
        let offset = [place[0] - middle.x as f64, place[1] - middle.y as f64];
        Ok(Some(Self { element, layer, sample: 0, cell, offset, name, figure }))
    }

    /// The objects as props. A point that is the only one of its name in its map stays so, as a spawn should.
    pub(crate) fn props(objects: &[Self]) -> Vec<Prop> {
        let mut counts: HashMap<(usize, &str), usize> = HashMap::new();
        objects
            .iter()
            .for_each(|object| *counts.entry((object.sample, &object.name)).or_default() += 1);
        let mut most: HashMap<&str, usize> = HashMap::new();
        counts.iter().for_each(|(&(_, name), &count)| {
            _ = most.entry(name).and_modify(|most| *most = count.max(*most)).or_insert(count)
        });
        let prop = |object: &Self| {
            let mut prop = Prop::default();
            prop.sample = object.sample;
            prop.cell = object.cell;
            prop.likes =
                (-REACH..=REACH).flat_map(|dy| (-REACH..=REACH).map(move |dx| (dx, dy))).collect();
            prop.name.clone_from(&object.name);
            prop.most = (object.figure.is_none()
                && !object.name.is_empty()
                && most[object.name.as_str()] == 1)
                .then_some(1);
            prop
        };
        objects.iter().map(prop).collect()
    }
}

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
                let middle = layout.middle(pos, size);
                // Tiled keeps no more digits than this.
                let [x, y] =
                    [middle.x as f64 + object.offset[0], middle.y as f64 + object.offset[1]]
                        .map(|pixel| (pixel * 1e4).round() / 1e4);
                let mut copy = object.element.clone().with("id", id).with("x", x).with("y", y);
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
fn foot(place: [f64; 2], figure: Option<Figure>, layout: Layout) -> [f64; 2] {
    let Some(Figure { size, anchor, .. }) = figure else { return place };
    let [width, height] = size.unwrap_or([layout.cell.width as f64, layout.cell.height as f64]);
    let right = (0.5 - anchor[0]) * width;
    let down = (1.0 - anchor[1]) * height - height.min(layout.cell.height as f64) / 2.0;
    match layout.orientation {
        Orientation::Isometric => {
            let across = right * layout.cell.height as f64 / layout.cell.width as f64;
            [place[0] + down + across, place[1] + down - across]
        }
        _ => [place[0] + right, place[1] + down],
    }
}
