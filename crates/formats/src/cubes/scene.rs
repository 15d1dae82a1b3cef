//! Reads MagicaVoxel's files.

use std::collections::HashMap;

use dot_vox::{Dict, DotVoxData, Layer, Model, SceneNode};
use wavesmith_draw::{Voxel, Voxels};
use wavesmith_grid::{Grid, Pos, Size};

use super::materials::{Material, Materials};

const MAX_NESTING: usize = 64;
const MAX_NODES: usize = 1 << 18;

/// Its floors from the bottom, each with its rows from the north.
pub(super) type Floors = Vec<Grid<Option<Voxel>>>;

/// A turn or flip, and then a shift.
#[derive(Clone, Copy)]
struct Placement {
    rows: [[i64; 3]; 3],
    shift: [i64; 3],
}

impl Placement {
    const NONE: Self = Self { rows: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], shift: [0; 3] };

    /// `_r` has the columns of the first two rows in two bits each, and then the three rows' signs.
    fn read(frame: &Dict) -> Option<Self> {
        let mut own = Self::NONE;
        if let Some(text) = frame.get("_t") {
            let shift = text.split_whitespace().map(|word| word.parse::<i32>().ok().map(i64::from));
            own.shift = shift.collect::<Option<Vec<i64>>>()?.try_into().ok()?;
        }
        if let Some(text) = frame.get("_r") {
            let bits: usize = text.trim().parse().ok()?;
            let [first, second] = [bits & 3, bits >> 2 & 3];
            (first != second && first.max(second) < 3).then_some(())?;
            let columns = [first, second, 3 - first - second];
            let sign = |row: usize| if bits >> (4 + row) & 1 == 0 { 1 } else { -1 };
            own.rows =
                [0, 1, 2].map(|row| Self::NONE.rows[columns[row]].map(|entry| entry * sign(row)));
        }
        Some(own)
    }

    fn turn(&self, vector: [i64; 3]) -> [i64; 3] {
        self.rows.map(|row| (0..3).map(|axis| row[axis] * vector[axis]).sum())
    }

    fn around(&self, inner: &Self) -> Self {
        let columns = [0, 1, 2].map(|column| self.turn(inner.rows.map(|row| row[column])));
        let shift = self.turn(inner.shift);
        Self {
            rows: [0, 1, 2].map(|row| columns.map(|column| column[row])),
            shift: [0, 1, 2].map(|axis| shift[axis] + self.shift[axis]),
        }
    }

    /// Where a voxel of a model of `size` ends up. A model turns about its middle, which is the corner of a voxel.
    fn place(&self, voxel: [i64; 3], size: [i64; 3]) -> [i64; 3] {
        let twice = self.turn([0, 1, 2].map(|axis| 2 * (voxel[axis] - size[axis] / 2) + 1));
        [0, 1, 2].map(|axis| twice[axis].div_euclid(2) + self.shift[axis])
    }
}

/// What a scene shows, or if the file has none, each of its models. The error is the cause to give.
pub(super) fn decode(bytes: &[u8], materials: &mut Materials) -> Result<Vec<Floors>, String> {
    let file = dot_vox::load_bytes(bytes)
        .map_err(|_| "it is not a MagicaVoxel file, or it is cut short")?;
    let nodes: HashMap<u32, &SceneNode> =
        ids(bytes, &[b"nTRN", b"nGRP", b"nSHP"]).zip(&file.scenes).collect();
    let layers: HashMap<u32, &Layer> = ids(bytes, &[b"LAYR"]).zip(&file.layers).collect();
    materials.begin_file();
    let mut shown = Vec::new();
    let scenes = if file.scenes.is_empty() {
        file.models.iter().map(|model| vec![(model, Placement::NONE)]).collect()
    } else {
        let mut waiting = vec![(0, Placement::NONE, 0)];
        for visits in 0.. {
            let Some((node, placement, nesting)) = waiting.pop() else { break };
            if nesting > MAX_NESTING || visits + waiting.len() > MAX_NODES {
                return Err(format!(
                    "its scene contains itself, or has more than the limit of {MAX_NODES} nodes"
                ));
            }
            let broken = || format!("node {node} of its scene is missing or damaged");
            match nodes.get(&node).ok_or_else(broken)? {
                SceneNode::Transform { attributes, frames, child, layer_id } => {
                    let own = frames
                        .first()
                        .map_or(Some(Placement::NONE), |frame| Placement::read(&frame.attributes));
                    let is_hidden = attributes.get("_hidden").is_some_and(|flag| flag == "1")
                        || layers.get(layer_id).is_some_and(|layer| layer.hidden());
                    if !is_hidden {
                        waiting.push((
                            *child,
                            placement.around(&own.ok_or_else(broken)?),
                            nesting + 1,
                        ));
                    }
                }
                SceneNode::Group { children, .. } => {
                    waiting.extend(
                        children.iter().rev().map(|&child| (child, placement, nesting + 1)),
                    );
                }
                SceneNode::Shape { models, .. } => {
                    let model =
                        models.first().and_then(|first| file.models.get(first.model_id as usize));
                    shown.push((model.ok_or_else(broken)?, placement));
                }
            }
        }
        vec![shown]
    };
    let mut room = Voxels::MAX;
    let scenes =
        scenes.iter().filter(|scene| scene.iter().any(|(model, _)| !model.voxels.is_empty()));
    let all: Vec<Floors> = scenes
        .map(|scene| compose(&file, scene, materials, &mut room))
        .collect::<Result<_, _>>()?;
    if all.is_empty() { Err("it shows no voxels".to_owned()) } else { Ok(all) }
}

/// The numbers by which the chunks of these `kinds` are referred to, in the order of the file. `dot_vox` drops them.
fn ids<'a>(bytes: &'a [u8], kinds: &'a [&[u8; 4]]) -> impl Iterator<Item = u32> + 'a {
    // Past the file's head, and that of the chunk which holds all others.
    let mut rest = bytes.get(20..).unwrap_or_default();
    let chunks = std::iter::from_fn(move || {
        let (head, body) = rest.split_first_chunk::<12>()?;
        let &[kind, own, children] = head.as_chunks::<4>().0 else { return None };
        let [own, children] = [own, children].map(|length| u32::from_le_bytes(length) as usize);
        rest = body.get(own.checked_add(children)?..)?;
        Some((kind, body))
    });
    let wanted = chunks.filter(move |(kind, _)| kinds.contains(&kind));
    wanted.filter_map(|(_, body)| Some(u32::from_le_bytes(*body.first_chunk()?)))
}

/// The entry of the palette that a voxel's `place` there stands for.
fn material(file: &DotVoxData, place: u8) -> Option<Material> {
    let colour = file.palette.get(usize::from(place))?;
    let index = place.checked_add(1)?;
    let own = file.materials.iter().find(|own| own.id == u32::from(index));
    let own = own.filter(|own| own.material_type().is_some_and(|kind| kind != "_diffuse"));
    let properties = own.into_iter().flat_map(|own| own.properties.clone()).collect();
    Some(Material { index, colour: [colour.r, colour.g, colour.b, u8::MAX], properties })
}

/// Takes its voxels from the `room` that is left.
fn compose(
    file: &DotVoxData,
    scene: &[(&Model, Placement)],
    materials: &mut Materials,
    room: &mut usize,
) -> Result<Floors, String> {
    let size = |model: &Model| {
        [model.size.x, model.size.y, model.size.z].map(|side| i64::from(side.max(1)))
    };
    let corners = || {
        scene.iter().flat_map(|&(model, placement)| {
            [[0; 3], size(model).map(|side| side - 1)]
                .map(|corner| placement.place(corner, size(model)))
        })
    };
    let low = [0, 1, 2].map(|axis| corners().map(|corner| corner[axis]).min().unwrap_or(0));
    let high = [0, 1, 2].map(|axis| corners().map(|corner| corner[axis]).max().unwrap_or(0));
    let [width, height, depth] = [0, 1, 2].map(|axis| (high[axis] - low[axis] + 1) as usize);
    let placed: usize = scene.iter().map(|(model, _)| model.voxels.len()).sum();
    *room = room
        .checked_sub(width.saturating_mul(height).saturating_mul(depth).max(placed))
        .ok_or_else(|| {
            format!(
                "it spans {width}x{height}x{depth} voxels, and the limit is {} in all",
                Voxels::MAX
            )
        })?;
    let mut floors = vec![Grid::from_fn(Size::new(width, height), |_| None); depth];
    let mut kinds = [None; 256];
    for &(model, placement) in scene {
        for voxel in &model.voxels {
            let within = [voxel.x, voxel.y, voxel.z].map(i64::from);
            let outside = || format!("the voxel at {within:?} is outside its model or its palette");
            if (0..3).any(|axis| within[axis] >= size(model)[axis]) {
                return Err(outside());
            }
            let kind = &mut kinds[usize::from(voxel.i)];
            if kind.is_none() {
                *kind = Some(materials.voxel(material(file, voxel.i).ok_or_else(outside)?)?);
            }
            let [x, y, z] = placement.place(within, size(model));
            let pos = Pos::new((x - low[0]) as usize, (high[1] - y) as usize);
            floors[(z - low[2]) as usize][pos] = *kind;
        }
    }
    Ok(floors)
}
