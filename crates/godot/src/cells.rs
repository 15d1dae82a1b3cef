//! The cells of `TileMapLayer`s or of a `GridMap`, read and written in one way.

use std::collections::BTreeMap;

use godot::{
    classes::{GridMap, TileMapLayer, TileSet},
    prelude::*,
};

use crate::lattice::Lattice;

/// A level's column and row, and then the layer or the floor.
pub(crate) type Place = [i32; 3];
/// A tile's source, atlas coordinates and alternative, or a `GridMap`'s item and orientation.
pub(crate) type Content = [i32; 4];
pub(crate) type Cells = BTreeMap<Place, Content>;

/// Stands for no tile, and for no item.
pub(crate) const EMPTY: Content = [-1, 0, 0, 0];
/// What a new layer takes from the sample's.
const LAYER_LOOK: [&str; 8] = [
    "name",
    "transform",
    "visible",
    "modulate",
    "z_index",
    "y_sort_enabled",
    "y_sort_origin",
    "collision_enabled",
];

/// The nodes that hold a sample or a level.
pub(crate) enum Map {
    Layers(Vec<Gd<TileMapLayer>>, Lattice),
    Grid(Gd<GridMap>),
}

impl Map {
    /// What `node` is or holds, apart from the branch `but`.
    pub(crate) fn under(node: &Gd<Node>, but: Option<&Gd<Node>>) -> Option<Self> {
        let nodes = branch(node, but);
        let layers: Vec<Gd<TileMapLayer>> =
            nodes.iter().filter_map(|node| node.clone().try_cast().ok()).collect();
        match nodes.into_iter().find_map(|node| node.try_cast().ok()) {
            Some(grid) if layers.is_empty() || node.is_class("GridMap") => Some(Self::Grid(grid)),
            _ => (!layers.is_empty()).then(|| Self::of_layers(layers)),
        }
    }

    fn of_layers(layers: Vec<Gd<TileMapLayer>>) -> Self {
        let tiles = layers.iter().find_map(|layer| layer.get_tile_set());
        Self::Layers(layers, tiles.map(|tiles| Lattice::of(&tiles)).unwrap_or_default())
    }

    /// The map under `target` for levels like this sample. It gets any layer, `TileSet` or `MeshLibrary` that it lacks.
    pub(crate) fn counterpart(&self, target: &Gd<Node>) -> Result<Self, &'static str> {
        match (self, Self::under(target, None)) {
            (Self::Grid(sample), Some(Self::Grid(mut grid))) => {
                if grid.get_mesh_library().is_none() {
                    grid.set_mesh_library(sample.get_mesh_library().as_ref());
                    grid.set_cell_size(sample.get_cell_size());
                }
                Ok(Self::Grid(grid))
            }
            (Self::Grid(_), _) => Err("the sample is a GridMap, so the target must be one"),
            (_, Some(Self::Grid(_))) => {
                Err("the sample has tiles, so the target cannot be a GridMap")
            }
            (Self::Layers(sample, _), Some(Self::Layers(own, _))) => {
                Ok(matched(sample, own, target))
            }
            (Self::Layers(sample, _), None) => Ok(matched(sample, Vec::new(), target)),
        }
    }

    pub(crate) fn cells(&self) -> Cells {
        let places: Vec<Place> = match self {
            Self::Grid(grid) => {
                grid.get_used_cells().iter_shared().map(|cell| [cell.x, cell.z, cell.y]).collect()
            }
            Self::Layers(layers, lattice) => {
                let mut places = Vec::new();
                for (number, layer) in (0..).zip(layers) {
                    let cells = layer.get_used_cells();
                    places.extend(
                        cells
                            .iter_shared()
                            .map(|cell| lattice.to_level(cell.to_array()))
                            .map(|[x, y]| [x, y, number]),
                    );
                }
                places
            }
        };
        places.into_iter().map(|place| (place, self.get(place))).collect()
    }

    pub(crate) fn get(&self, [x, y, z]: Place) -> Content {
        let content = match self {
            Self::Grid(grid) => {
                let cell = Vector3i::new(x, z, y);
                [grid.get_cell_item(cell), grid.get_cell_item_orientation(cell), 0, 0]
            }
            Self::Layers(layers, lattice) => {
                let Some(layer) = layers.get(z as usize) else { return EMPTY };
                let cell = Vector2i::from_array(lattice.to_godot([x, y]));
                let coords = layer.get_cell_atlas_coords(cell);
                [
                    layer.get_cell_source_id(cell),
                    coords.x,
                    coords.y,
                    layer.get_cell_alternative_tile(cell),
                ]
            }
        };
        if content[0] == EMPTY[0] { EMPTY } else { content }
    }

    pub(crate) fn set(&mut self, [x, y, z]: Place, content: Content) {
        match self {
            Self::Grid(grid) => grid
                .set_cell_item_ex(Vector3i::new(x, z, y), content[0])
                .orientation(content[1])
                .done(),
            Self::Layers(layers, lattice) => {
                let [source, column, row, alternative] = content;
                if let Some(layer) = layers.get_mut(z as usize) {
                    let cell = layer.set_cell_ex(Vector2i::from_array(lattice.to_godot([x, y])));
                    cell.source_id(source)
                        .atlas_coords(Vector2i::new(column, row))
                        .alternative_tile(alternative)
                        .done();
                }
            }
        }
    }

    /// Puts `new` at `place` if that still has `old`, so that nothing which someone else drew is lost.
    pub(crate) fn exchange(&mut self, place: Place, old: Content, new: Content) -> bool {
        let is_there = self.get(place) == old;
        if is_there {
            self.set(place, new);
        }
        is_there
    }

    /// Godot's coordinates for a level's `place`.
    pub(crate) fn cell(&self, [x, y, z]: Place) -> Variant {
        match self {
            Self::Grid(_) => Vector3i::new(x, z, y).to_variant(),
            Self::Layers(_, lattice) => Vector2i::from_array(lattice.to_godot([x, y])).to_variant(),
        }
    }

    /// The column and the row that `node` is over. Until its layers have a `TileSet`, that is the origin.
    pub(crate) fn place_of(&self, node: Gd<Node>) -> Result<[i32; 2], &'static str> {
        match self {
            Self::Grid(grid) => {
                let node = node
                    .try_cast::<Node3D>()
                    .map_err(|_| "on a GridMap it must follow a Node3D")?;
                let cell = grid.local_to_map(grid.to_local(node.get_global_position()));
                Ok([cell.x, cell.z])
            }
            Self::Layers(layers, lattice) => {
                let node =
                    node.try_cast::<Node2D>().map_err(|_| "on tiles it must follow a Node2D")?;
                let layer = layers.iter().find(|layer| layer.get_tile_set().is_some());
                let cell = layer
                    .map(|layer| layer.local_to_map(layer.to_local(node.get_global_position())));
                Ok(lattice.to_level(cell.unwrap_or_default().to_array()))
            }
        }
    }

    /// That of its first layer.
    pub(crate) fn tile_set(&self) -> Option<Gd<TileSet>> {
        match self {
            Self::Layers(layers, _) => layers[0].get_tile_set(),
            Self::Grid(_) => None,
        }
    }
}

/// The first and the last place of the box round `cells`.
pub(crate) fn bounds(cells: &Cells) -> Option<[Place; 2]> {
    let widened = |[low, high]: [Place; 2], [place, _]: [Place; 2]| {
        [
            [0, 1, 2].map(|axis| low[axis].min(place[axis])),
            [0, 1, 2].map(|axis| high[axis].max(place[axis])),
        ]
    };
    cells.keys().map(|&place| [place; 2]).reduce(widened)
}

/// As a scene can store them.
pub(crate) fn packed(cells: &Cells) -> PackedInt32Array {
    cells.iter().flat_map(|(place, content)| place.iter().chain(content).copied()).collect()
}

pub(crate) fn unpacked(numbers: &PackedInt32Array) -> Cells {
    numbers
        .as_slice()
        .as_chunks()
        .0
        .iter()
        .map(|&[x, y, z, ref content @ ..]: &[i32; 7]| ([x, y, z], *content))
        .collect()
}

/// `node` and all below it, in the order of the tree.
fn branch(node: &Gd<Node>, but: Option<&Gd<Node>>) -> Vec<Gd<Node>> {
    let children = node.get_children();
    let below = children
        .iter_shared()
        .filter(|child| Some(child) != but)
        .flat_map(|child| branch(&child, but));
    std::iter::once(node.clone()).chain(below).collect()
}

/// One of the target's `own` layers for each of the sample's: by name, or else by their order.
fn matched(sample: &[Gd<TileMapLayer>], mut own: Vec<Gd<TileMapLayer>>, target: &Gd<Node>) -> Map {
    let namesakes: Vec<Option<Gd<TileMapLayer>>> = sample
        .iter()
        .map(|model| {
            Some(own.remove(own.iter().position(|layer| layer.get_name() == model.get_name())?))
        })
        .collect();
    let mut others = own.into_iter();
    let layers = sample.iter().zip(namesakes).map(|(model, namesake)| {
        let mut layer =
            namesake.or_else(|| others.next()).unwrap_or_else(|| added(model, target.clone()));
        if layer.get_tile_set().is_none() {
            layer.set_tile_set(model.get_tile_set().as_ref());
        }
        layer
    });
    Map::of_layers(layers.collect())
}

fn added(model: &Gd<TileMapLayer>, mut parent: Gd<Node>) -> Gd<TileMapLayer> {
    let mut layer = TileMapLayer::new_alloc();
    LAYER_LOOK.into_iter().for_each(|property| layer.set(property, &model.get(property)));
    // From 4.5 on, Godot merges a whole quadrant's collisions again at each change, which is most of a world's frame.
    layer.set("physics_quadrant_size", &4.to_variant());
    parent.add_child(&layer);
    layer.set_owner(&parent.get_owner().unwrap_or(parent));
    layer
}
