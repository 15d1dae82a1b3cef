//! Joins maps into samples. What all layers hold in one cell is a *stack*, and a stack is one tile to
//! the solver, so layers are learned together.

use std::collections::HashMap;

use wavesmith_files::{Element, InputError, limits::MAX_TILES};
use wavesmith_grid::{Grid, Transform};
use wavesmith_solver::Tile;

use crate::{
    MAX_LAYER_CELLS, MAX_LAYERS,
    gid::Gid,
    layout::{Layout, Orientation},
    map::Map,
    objects::Object,
    tileset::Tilesets,
};

/// Maps that share layers and tilesets. The first one's numbers and groups stay as they are.
pub(crate) struct Joined {
    pub(crate) frame: Element,
    pub(crate) layout: Layout,
    pub(crate) tilesets: Tilesets,
    /// Without the empty layers at its top.
    pub(crate) stacks: Vec<Vec<Gid>>,
    pub(crate) levels: Vec<(Layout, Grid<Tile>)>,
    pub(crate) objects: Vec<Object>,
    layer_names: Vec<String>,
    object_layer_names: Vec<String>,
    known: HashMap<Vec<Gid>, Tile>,
}

impl Joined {
    pub(crate) fn starting_with(map: &Map) -> Result<Self, InputError> {
        Ok(Self {
            frame: map.frame.clone(),
            layout: Layout::read(&map.frame)?,
            tilesets: map.tilesets.clone(),
            stacks: Vec::new(),
            levels: Vec::new(),
            layer_names: map.layers.iter().map(|(layer, _)| name(layer).to_owned()).collect(),
            objects: Vec::new(),
            object_layer_names: map
                .object_layers
                .iter()
                .map(|layer| name(layer).to_owned())
                .collect(),
            known: HashMap::new(),
        })
    }

    /// Adds `map` under each of `transforms`, which turn its tiles too.
    pub(crate) fn add(&mut self, map: &Map, transforms: &[Transform]) -> Result<(), InputError> {
        let blamed = &map.frame;
        let cell = map.layout.cell;
        if !map.layout.is_like(self.layout) {
            return Err(blamed.error(format!(
                "its layout or its tile size differs from that of {}",
                self.frame.file().display()
            )));
        }
        if transforms.len() > 1
            && (map.layout.orientation != Orientation::Orthogonal
                || (transforms.len() > 2 && cell.width != cell.height))
        {
            return Err(blamed.error(
                "--symmetry mirrors only an orthogonal map, and turns only one of square tiles",
            ));
        }
        let is_first = self.levels.is_empty();
        let firsts: Vec<u32> = map
            .tilesets
            .0
            .iter()
            .map(|set| if is_first { set.first } else { self.tilesets.adopt(set) })
            .collect();
        let slots = self.slots(map);
        let size = map.layers[0].1.size();
        let depth = self.layer_names.len();
        let cells: usize = self.levels.iter().map(|(_, level)| level.size().area()).sum();
        if depth > MAX_LAYERS || cells + size.area() * transforms.len() > MAX_LAYER_CELLS {
            return Err(blamed.error(format!("together the maps are past the limit of {MAX_LAYERS} layers or {MAX_LAYER_CELLS} cells")));
        }
        let renumbered = |gid: Gid| {
            let Some((set, id)) = map.tilesets.locate(gid) else { return Ok(None) };
            let number = firsts[set].checked_add(id).filter(|&number| number < Gid::END);
            let number =
                number.ok_or_else(|| blamed.error("together the tilesets have too many tiles"))?;
            Ok::<_, InputError>(Some(gid.renumbered(number)))
        };
        for mut object in map.objects.iter().cloned() {
            object.sample = self.levels.len() / transforms.len();
            if !is_first {
                object.layer = self.object_slot(&map.object_layers[object.layer]);
            }
            if let Some(figure) = &mut object.figure {
                figure.gid = renumbered(figure.gid)?.unwrap_or_default();
                if object.element.attribute("gid").is_some() {
                    object.element.set("gid", figure.gid.0);
                }
            }
            self.objects.push(object);
        }
        let mut stack = Vec::new();
        for &transform in transforms {
            let mut level = Grid::filled(size, 0);
            for pos in size.positions() {
                stack.clear();
                for (&slot, (_, cells)) in slots.iter().zip(&map.layers) {
                    let Some(gid) = renumbered(cells[pos])? else { continue };
                    stack.resize(stack.len().max(slot + 1), Gid::EMPTY);
                    stack[slot] = if transform == Transform::IDENTITY {
                        gid
                    } else {
                        gid.transformed(transform)
                    };
                }
                level[pos] = self.number(&stack).ok_or_else(|| {
                    blamed
                        .error(format!("it has more than the limit of {MAX_TILES} different cells"))
                })?;
            }
            self.levels.push((map.layout, level.transformed(transform)));
        }
        Ok(())
    }

    /// For each layer of `map`: the known one of its name, else the one in its place, else a new one.
    fn slots(&mut self, map: &Map) -> Vec<usize> {
        let mut slots: Vec<Option<usize>> = Vec::new();
        for (layer, _) in &map.layers {
            let is_free_namesake = |&slot: &usize| {
                self.layer_names[slot] == name(layer) && !slots.contains(&Some(slot))
            };
            slots.push((0..self.layer_names.len()).find(is_free_namesake));
        }
        let known = self.layer_names.len();
        for (place, (layer, _)) in map.layers.iter().enumerate() {
            if slots[place].is_none() && place < known && !slots.contains(&Some(place)) {
                slots[place] = Some(place);
            } else if slots[place].is_none() {
                slots[place] = Some(self.layer_names.len());
                self.layer_names.push(name(layer).to_owned());
                self.frame.children.push(layer.clone());
            }
        }
        slots.into_iter().flatten().collect()
    }

    /// The known object layer of the same name as `layer`, or else a new one.
    fn object_slot(&mut self, layer: &Element) -> usize {
        self.object_layer_names.iter().position(|known| known == name(layer)).unwrap_or_else(|| {
            self.object_layer_names.push(name(layer).to_owned());
            self.frame.children.push(layer.clone());
            self.object_layer_names.len() - 1
        })
    }

    fn number(&mut self, stack: &[Gid]) -> Option<Tile> {
        if let Some(&tile) = self.known.get(stack) {
            return Some(tile);
        }
        let tile = Some(self.stacks.len()).filter(|&tile| tile < MAX_TILES)? as Tile;
        self.known.insert(stack.to_vec(), tile);
        self.stacks.push(stack.to_vec());
        Some(tile)
    }
}

fn name(layer: &Element) -> &str {
    layer.attribute("name").unwrap_or_default()
}
