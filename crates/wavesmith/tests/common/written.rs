//! A written Tiled map as a game has it, read by the `tiled` crate.

use std::{collections::HashSet, path::Path};

use tiled::{LayerType, Loader, ObjectShape};

use super::window_distance;

pub(crate) type Cell = (i64, i64);
/// Its tileset and its ID.
type Tile = (usize, u32);

pub(crate) struct Written {
    /// Each in rows.
    pub(crate) layers: Vec<Vec<Vec<Option<Tile>>>>,
    /// The cells that no layer or shape of collisions covers.
    pub(crate) open: HashSet<Cell>,
    /// Each other object's name, and the cell of its top left.
    pub(crate) objects: Vec<(String, Cell)>,
    /// The same with all the cells that it reaches into.
    pub(crate) areas: Vec<(String, Vec<Cell>)>,
}

impl Written {
    pub(crate) fn read(path: &Path) -> Self {
        // Some games' own tilesets are older than what the crate asks of them.
        let with_counts = |path: &Path| {
            let text = std::fs::read_to_string(path)?;
            let is_old = path.extension().is_some_and(|extension| extension == "tsx")
                && !text.contains("tilecount");
            let counted = if is_old { "<tileset tilecount='100000' " } else { "<tileset " };
            std::io::Result::Ok(std::io::Cursor::new(text.replace("<tileset ", counted)))
        };
        let map = Loader::with_reader(with_counts).load_tmx_map(path).unwrap();
        let cell = |pixels: f32| (pixels / map.tile_width as f32).round() as i64;
        let (width, height) = (map.width as i32, map.height as i32);
        let mut open: HashSet<Cell> =
            (0..width * height).map(|at| ((at % width).into(), (at / width).into())).collect();
        let (mut layers, mut objects, mut areas) = (Vec::new(), Vec::new(), Vec::new());
        let side = map.tile_width as f32;
        for layer in map.layers() {
            let is_solid = layer.name.to_lowercase().starts_with("collision");
            match layer.layer_type() {
                LayerType::Tiles(tiles) => {
                    let tile =
                        |x, y| tiles.get_tile(x, y).map(|tile| (tile.tileset_index(), tile.id()));
                    open.retain(|&(x, y)| !is_solid || tile(x as i32, y as i32).is_none());
                    layers.push(
                        (0..height).map(|y| (0..width).map(|x| tile(x, y)).collect()).collect(),
                    );
                }
                LayerType::Objects(all) => {
                    for object in all.objects() {
                        let (left, top) = (cell(object.x), cell(object.y));
                        let middle = |(x, y): Cell| {
                            ((x as f32 + 0.5) * side - object.x, (y as f32 + 0.5) * side - object.y)
                        };
                        match object.shape {
                            ObjectShape::Polygon { ref points } if is_solid => {
                                open.retain(|&cell| !encloses(points, middle(cell)))
                            }
                            ObjectShape::Polyline { ref points } if is_solid => {
                                open.retain(|&cell| !passes(points, middle(cell), side / 2.0))
                            }
                            ObjectShape::Rect { width, height } if is_solid => {
                                let (columns, rows) =
                                    (left..cell(object.x + width), top..cell(object.y + height));
                                rows.for_each(|y| {
                                    columns.clone().for_each(|x| _ = open.remove(&(x, y)))
                                });
                            }
                            _ if is_solid => {}
                            ref shape => {
                                objects.push((object.name.clone(), (left, top)));
                                let (width, height) =
                                    if let &ObjectShape::Rect { width, height } = shape {
                                        (width, height)
                                    } else {
                                        (0.0, 0.0)
                                    };
                                let [columns, rows] = [(object.x, width), (object.y, height)].map(
                                    |(first, length)| {
                                        (first / side) as i64..=((first + length) / side) as i64
                                    },
                                );
                                areas.push((
                                    object.name.clone(),
                                    rows.flat_map(|y| columns.clone().map(move |x| (x, y)))
                                        .collect(),
                                ));
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        Self { layers, open, objects, areas }
    }

    pub(crate) fn solid_share(&self) -> f64 {
        1.0 - self.open.len() as f64 / (self.layers[0].len() * self.layers[0][0].len()) as f64
    }

    /// The largest region of its open cells.
    pub(crate) fn mainland(&self) -> HashSet<Cell> {
        let (mut left, mut largest) = (self.open.clone(), HashSet::new());
        while let Some(&first) = left.iter().next() {
            let (mut region, mut edge) = (HashSet::new(), vec![first]);
            while let Some((x, y)) = edge.pop() {
                if left.remove(&(x, y)) {
                    region.insert((x, y));
                    edge.extend([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]);
                }
            }
            largest = if region.len() > largest.len() { region } else { largest };
        }
        largest
    }

    pub(crate) fn reach(&self) -> f64 {
        self.mainland().len() as f64 / self.open.len() as f64
    }

    /// The mean of its layers' distances from those of `level`, weighted by the cells drawn on them.
    pub(crate) fn layer_distance(&self, level: &Self) -> f64 {
        let drawn = |layer: &Vec<Vec<Option<_>>>| layer.iter().flatten().flatten().count() as f64;
        let distances = self
            .layers
            .iter()
            .zip(&level.layers)
            .map(|(own, other)| drawn(own) * window_distance(own, other));
        distances.sum::<f64>() / self.layers.iter().map(drawn).sum::<f64>()
    }
}

/// By the angle that its sides turn through, as seen from the point.
fn encloses(corners: &[(f32, f32)], (x, y): (f32, f32)) -> bool {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let angle = |(a, b): (&(f32, f32), &(f32, f32))| {
        let (a, b) = ((a.0 - x, a.1 - y), (b.0 - x, b.1 - y));
        (a.0 * b.1 - a.1 * b.0).atan2(a.0 * b.0 + a.1 * b.1)
    };
    sides.map(angle).sum::<f32>().abs() > 3.0
}

/// A line on the border of two cells passes through neither.
fn passes(points: &[(f32, f32)], (x, y): (f32, f32), near: f32) -> bool {
    points.windows(2).any(|ends| {
        let along = |from: f32, to: f32, step: u8| from + (to - from) * f32::from(step) / 255.0;
        (0..=255).any(|step| {
            (along(ends[0].0, ends[1].0, step) - x).hypot(along(ends[0].1, ends[1].1, step) - y)
                < near
        })
    })
}
