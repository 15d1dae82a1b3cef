//! Entities: which cells each stands on and among, and the fields of its copies.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use serde_json::{Value, json};
use wavesmith_files::wording;
use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_rules::{Footing, Prop};

use crate::{
    LdtkProject,
    model::{EntityInstance, items, items_mut, update},
};

/// Past this many cells from it, what an entity covers or points at is not looked at.
const REACH: i64 = 24;
/// One that covers this share of a level's width and of its height is meant to cover the level.
const WHOLE: f64 = 0.9;

#[derive(Clone, Debug)]
pub(crate) struct Entity {
    pub(crate) json: Value,
    pub(crate) instance: EntityInstance,
    /// The places of its definition and of its layer's.
    pub(crate) def: usize,
    pub(crate) layer: usize,
    sample: usize,
    pub(crate) cell: Pos,
    /// The size of its sample.
    room: Size,
    /// Whether it lies over all of that, as a camera's zone does.
    pub(crate) is_whole: bool,
}

impl Entity {
    /// `None` if it is outside its level, which is of this `size`. Its layer has that place and that `offset`. The error is
    /// the cause to give.
    pub(crate) fn read(
        project: &LdtkProject,
        json: &Value,
        (layer, offset): (usize, [i32; 2]),
        sample: usize,
        size: Size,
    ) -> Result<Option<Self>, String> {
        let mut instance = EntityInstance::deserialize(json)
            .map_err(|error| format!("in an entity: {}", wording::of_json(&error)))?;
        instance.px = [0, 1].map(|axis| instance.px[axis].saturating_add(offset[axis]));
        let def = project.defs.entities.iter().position(|def| def.uid == instance.def_uid);
        let def = def.ok_or_else(|| format!("no entity has the uid {}", instance.def_uid))?;
        // Its pivot may lie on the line between two cells, and then belongs to the one that its body is in.
        let [x, y] = [0, 1].map(|axis| {
            (i64::from(instance.px[axis]) - i64::from(instance.pivot[axis] > 0.5))
                .div_euclid(project.cell as i64) as usize
        });
        let spans = |axis: usize, cells: usize| {
            instance.size()[axis] as f64 >= WHOLE * (cells * project.cell) as f64
        };
        let is_whole = spans(0, size.width) && spans(1, size.height);
        let cell = if is_whole { Pos::default() } else { Pos::new(x, y) };
        Ok(size.contains(cell).then(|| Self {
            json: json.clone(),
            instance,
            def,
            layer,
            sample,
            cell,
            room: size,
            is_whole,
        }))
    }

    /// The `entities` as props. One that has another inside it in its sample may have one again. What each of so many
    /// `samples` has once, a level has once.
    pub(crate) fn props(entities: &[Self], project: &LdtkProject, samples: usize) -> Vec<Prop> {
        let cells: HashSet<(usize, Pos)> =
            entities.iter().map(|entity| (entity.sample, entity.cell)).collect();
        let mut counts: HashMap<(usize, usize), usize> = HashMap::new();
        entities
            .iter()
            .for_each(|entity| *counts.entry((entity.def, entity.sample)).or_default() += 1);
        let prop = |entity: &Self| {
            let mut prop = entity.prop(project);
            let others = prop
                .covers
                .iter()
                .filter_map(|&offset| entity.room.offset(entity.cell, offset, Wrap::NONE));
            if entity.is_whole
                || others
                    .filter(|&pos| pos != entity.cell)
                    .any(|pos| cells.contains(&(entity.sample, pos)))
            {
                prop.footing = Footing::Overlies;
            }
            if entity.is_whole {
                prop.covers.clear();
            }
            let is_sole = (0..samples).all(|sample| counts.get(&(entity.def, sample)) == Some(&1));
            prop.most = is_sole.then_some(1).or(prop.most);
            prop
        };
        entities.iter().map(prop).collect()
    }

    /// It needs the cells that it covers and those beside them, so that a door has its walls and a chest its ground.
    fn prop(&self, project: &LdtkProject) -> Prop {
        let cell = project.cell as i64;
        let own = [self.cell.x as i64, self.cell.y as i64];
        let [columns, rows] = [0, 1].map(|axis| {
            let (start, length) = (self.instance.corner()[axis], self.instance.size()[axis]);
            // It covers a cell if it covers the middle of that.
            let [first, end] = [start, start + length]
                .map(|pixel| (pixel + (cell - 1) / 2).div_euclid(cell) - own[axis]);
            first.clamp(-REACH.min(own[axis]), 0)
                ..end.clamp(
                    1,
                    REACH.min([self.room.width, self.room.height][axis] as i64 - own[axis]),
                )
        });
        let rectangle = |[wider, taller]: [i64; 2]| {
            let columns = columns.start - wider..columns.end + wider;
            (rows.start - taller..rows.end + taller)
                .flat_map(move |dy| columns.clone().map(move |dx| (dx as isize, dy as isize)))
        };
        let grid = project.defs.layers[self.layer].grid() as i64;
        let to_point = |point: [i64; 2]| {
            let [dx, dy] =
                [0, 1].map(|axis| (point[axis] * grid / cell - own[axis]).clamp(-REACH, REACH));
            let steps = dx.abs().max(dy.abs());
            (1..=steps).flat_map(move |step| {
                [0, 1].map(|below| {
                    ((dx * step / steps) as isize, (dy * step / steps + below) as isize)
                })
            })
        };
        let def = &project.defs.entities[self.def];
        let mut prop = Prop::default();
        prop.sample = self.sample;
        prop.cell = self.cell;
        prop.covers = rectangle([0, 0]).collect();
        prop.needs = rectangle([1, 0]).chain(rectangle([0, 1])).collect();
        prop.likes = rectangle([1, 1]).chain(self.points().flat_map(to_point)).collect();
        prop.name.clone_from(&def.identifier);
        prop.most = (def.max_count > 0).then_some(def.max_count);
        prop.step = (1..)
            .find(|&cells| (cells * project.cell).is_multiple_of(grid as usize))
            .filter(|&cells| cells > 1);
        prop
    }

    /// By how many pixels it must move to stand at `pos`, with cells of this side.
    pub(crate) fn shift_to(&self, pos: Pos, cell: usize) -> [i64; 2] {
        [pos.x as i64 - self.cell.x as i64, pos.y as i64 - self.cell.y as i64]
            .map(|cells| cells * cell as i64)
    }

    fn points(&self) -> impl Iterator<Item = [i64; 2]> {
        let values = items(&self.json["fieldInstances"]).iter().map(|field| &field["__value"]);
        values.flat_map(|value| items(value).iter().chain([value])).filter_map(point)
    }
}

pub(crate) fn point(value: &Value) -> Option<[i64; 2]> {
    let number = |key: &str| value[key].as_i64().map(|number| i64::from(number as i32));
    Some([number("cx")?, number("cy")?])
}

/// Changes each value of the fields of this `kind` that `owner` has. `change` gives the new value, and the text
/// that the editor keeps for it, or else nothing for a value that is to go.
pub(crate) fn change_fields(
    owner: &mut Value,
    kind: &str,
    mut change: impl FnMut(&Value) -> Option<(Value, String)>,
) {
    let array = format!("Array<{kind}>");
    for field in items_mut(owner, "fieldInstances") {
        let is_array = field["__type"] == array;
        if !is_array && field["__type"] != kind {
            continue;
        }
        let old = if is_array {
            items(&field["__value"])
        } else {
            std::slice::from_ref(&field["__value"])
        };
        let changed = old.iter().filter(|value| !value.is_null()).filter_map(&mut change);
        let (values, kept): (Vec<Value>, Vec<Value>) = changed
            .map(|(value, text)| (value, json!({ "id": "V_String", "params": [text] })))
            .unzip();
        let value =
            if is_array { values.into() } else { values.into_iter().next().unwrap_or_default() };
        update(field, json!({ "__value": value, "realEditorValues": kept }));
    }
}
