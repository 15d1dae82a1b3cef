//! The keys of a `.json` level that say which zone, room and side of each lock a cell is in.

use serde_json::{Value, json};
use wavesmith_grid::{Grid, Pos};
use wavesmith_layout::{Placement, Prefab};
use wavesmith_solver::Tile;

use crate::{
    GenerateJob, Generated,
    recipe::constraint_keys::{ConstraintKeys, Kind},
};

impl GenerateJob {
    pub(in crate::generate) fn layout_json(&self, made: &Generated) -> Vec<(&'static str, Value)> {
        let pieces = self.rules.pieces();
        let piece = |Placement { prefab, stamp, corner }| {
            let (stamp, name) =
                (&pieces[prefab].stamps[stamp], self.rules.palette().name(pieces[prefab].label));
            let (size, transform) = (stamp.cells.size(), stamp.transform);
            json!({ "name": name, "at": [corner.x, corner.y], "size": [size.width, size.height], "turns": transform.quarter_turns(), "mirrored": transform.is_mirrored() })
        };
        let placed = (!pieces.is_empty()).then(|| {
            Prefab::find_all(pieces, &made.level, &made.items).into_iter().map(piece).collect()
        });
        let names = || self.rules.zones().iter().map(|zone| zone.name.as_str()).collect();
        let zones = self.zones_of(made);
        let keys = [
            (if self.rules.has_rooms() { "rooms" } else { "prefabs" }, placed),
            ("zone_names", zones.is_some().then(names)),
            ("zones", zones.as_ref().map(rows)),
            ("stages", self.stages_of(made).as_ref().map(rows)),
        ];
        keys.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }

    /// By place on a floor: its number among the [zones](crate::Rules::zones), unless it is a free place.
    pub fn zones_of(&self, made: &Generated) -> Option<Grid<Option<usize>>> {
        let (layout, size) = (self.layout.as_ref()?, self.geometry().size());
        let borders = made.borders.unwrap_or(made.seed);
        let zones = match (made.at, layout.sketch.as_ref()?) {
            (Some([x, y]), sketch) => Grid::from_fn(size, |pos| {
                sketch.zone(
                    [x.wrapping_add(pos.x as i64), y.wrapping_add(pos.y as i64)],
                    size,
                    borders,
                )
            }),
            (None, _) => layout.zones(borders)?,
        };
        Some(zones.map(|&zone| Some(zone.into()).filter(|&zone| zone < self.rules.zones().len())))
    }

    /// The first `locks` constraint, with the tiles or items of its start, its goal, and each key and its lock.
    pub(in crate::generate) fn marks_of_locks(&self) -> Option<(&ConstraintKeys, Vec<Vec<Tile>>)> {
        let keys =
            self.recipe.keys.constraint.iter().find(|keys| *keys.kind.get_ref() == Kind::Locks)?;
        let locks = keys.locks.as_ref()?.iter().flat_map(|lock| [&lock.key, &lock.lock]);
        let marks = keys.start.iter().chain(&keys.goal).chain(locks);
        Some((
            keys,
            marks
                .map(|names| self.rules.select_all(&self.recipe, names).ok())
                .collect::<Option<_>>()?,
        ))
    }

    /// The cells of each copy of a prefab in `made`, with the item that stands for it.
    pub fn prefabs_of(&self, made: &Generated) -> Vec<(Tile, Vec<Pos>)> {
        let Some(layout) = &self.layout else { return Vec::new() };
        let copies = layout.find(&made.level, &made.items).into_iter();
        copies
            .map(|copy| (layout.prefabs[copy.prefab].label, layout.places(copy).collect()))
            .collect()
    }

    /// By site: how many of the locks a walk from the start has opened by then. A lock counts itself.
    fn stages_of(&self, made: &Generated) -> Option<Grid<Option<usize>>> {
        let (recipe, rules) = (&self.recipe, &self.rules);
        let (keys, marks) = self.marks_of_locks()?;
        let tiles: Vec<Tile> =
            marks.concat().into_iter().filter(|&tile| tile < rules.first_item()).collect();
        let sided = rules.sided(recipe, keys, &tiles).ok()?;
        let walkable = match &sided {
            Some(sided) => sided.walkable.clone(),
            None => [rules.walked_by(recipe, keys).ok()??, tiles].concat(),
        };
        let (size, level, sites, sides) = (
            made.level.size(),
            made.level.cells(),
            self.geometry().topology().ok()?,
            rules.sides(),
        );
        let place = |mark: &Vec<Tile>| {
            let shown =
                made.level.iter().map(|(pos, &tile)| (pos, tile)).chain(made.items.iter().copied());
            shown
                .filter(|(_, tile)| mark.contains(tile))
                .map(|(pos, _): (Pos, _)| size.index(pos))
                .next()
        };
        let is_open = |site: usize, side| {
            let open = sided.as_ref().zip(sides.iter().position(|&own| own == side));
            walkable.contains(&level[site])
                && open.is_none_or(|(sided, side)| sided.open[side].contains(&level[site]))
        };
        let gates: Vec<usize> = marks[..1]
            .iter()
            .chain(marks[3..].iter().step_by(2))
            .map(place)
            .collect::<Option<_>>()?;
        let mut stages = Grid::filled(size, None);
        for (stage, &gate) in gates.iter().enumerate() {
            let mut edge = vec![gate];
            while let Some(site) = edge.pop() {
                if stages.cells()[site].is_none() && !gates[stage + 1..].contains(&site) {
                    stages.cells_mut()[site] = Some(stage);
                    edge.extend(
                        sites
                            .neighbours(site)
                            .filter(|&(next, side)| {
                                is_open(site, side) && is_open(next, side.reversed())
                            })
                            .map(|(next, _)| next),
                    );
                }
            }
        }
        Some(stages)
    }
}

fn rows(cells: &Grid<Option<usize>>) -> Value {
    cells.rows().map(|row| json!(row)).collect()
}
