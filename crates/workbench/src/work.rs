//! The designer's level.

use std::{collections::HashMap, sync::Arc};

use serde_json::{Value as Json, json};
use wavesmith_formats::{LevelFile, encode_png};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_jobs::{Generated, Generator};
use wavesmith_level::Hold;

use crate::{kit::Kit, new_id, notice::Notice};

/// A tile, and an item or else the palette's count.
pub(crate) type Cell = [u32; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// It can be made again from its recipe, and so follows that.
    Seed,
    Edited,
    /// All of it is work, and not only what is painted or locked.
    Evolved,
}

/// It never changes, so undo is an older one.
pub(crate) struct Work {
    pub(crate) id: u64,
    pub(crate) kit: Arc<Kit>,
    pub(crate) level: Generated,
    /// None is free.
    pub(crate) holds: Grid<Hold>,
    pub(crate) origin: Origin,
}

/// A level, and the generator that has it, which makes the next edit quick.
pub(crate) struct Live {
    pub(crate) work: Arc<Work>,
    pub(crate) generator: Generator<'static>,
}

impl Work {
    pub(crate) fn new(
        kit: &Arc<Kit>,
        level: Generated,
        holds: Grid<Hold>,
        origin: Origin,
    ) -> Arc<Self> {
        Arc::new(Self { id: new_id(), kit: kit.clone(), level, holds, origin })
    }

    pub(crate) fn of_seed(kit: &Arc<Kit>, level: Generated) -> Arc<Self> {
        let holds = Grid::filled(level.level.size(), Hold::Kept);
        Self::new(kit, level, holds, Origin::Seed)
    }

    /// The `level` that it has become. Its objects stay wherever its cells have.
    pub(crate) fn changed(
        &self,
        mut level: Generated,
        holds: Grid<Hold>,
        origin: Origin,
    ) -> Arc<Self> {
        let (old, new) = (cells(&self.kit, &self.level), cells(&self.kit, &level));
        let changes =
            Grid::from_fn(
                holds.size(),
                |pos| if old[pos] == new[pos] { holds[pos] } else { Hold::Free },
            );
        self.kit.job.keep_props(&mut level, &self.stored().props.unwrap_or_default(), &changes);
        Self::new(&self.kit, level, holds, origin.max(self.origin))
    }

    /// The same level, which from now on stays when its rules change.
    pub(crate) fn kept(self: &Arc<Self>) -> Arc<Self> {
        match self.origin == Origin::Seed && self.kit.is_editable() {
            true => self.changed(self.level.clone(), self.holds.clone(), Origin::Edited),
            false => self.clone(),
        }
    }

    /// The places that are held at least so firmly.
    pub(crate) fn held(&self, least: Hold) -> impl Iterator<Item = Pos> {
        self.holds.iter().filter(move |(_, hold)| **hold >= least).map(|(pos, _)| pos)
    }

    pub(crate) fn has_holds(&self) -> bool {
        self.held(Hold::Painted).next().is_some()
    }

    /// By the names of its tiles, which mean the same under other rules.
    pub(crate) fn stored(&self) -> LevelFile {
        let mut file = self.kit.job.stored(&self.level);
        file.painted =
            self.held(Hold::Painted).filter(|&pos| self.holds[pos] == Hold::Painted).collect();
        file
    }

    /// The edits that load it from the file of this `name`, and lock what is held at least so firmly.
    pub(crate) fn edits(&self, name: &str, least: Hold) -> Vec<Json> {
        let lock = |(corner, size): (Pos, Size)| json!({ "kind": "lock", "area": format!("{},{},{size}", corner.x, corner.y) });
        let locks = rectangles(&self.holds.map(|&hold| hold >= least)).into_iter().map(lock);
        [json!({ "kind": "load", "from": name })].into_iter().chain(locks).collect()
    }

    pub(crate) fn png(&self) -> Result<Vec<u8>, Notice> {
        let picture =
            self.kit.dressed(&self.level).map_or_else(|| self.kit.job.picture(&self.level), Ok)?;
        Ok(encode_png(&picture))
    }
}

pub(crate) fn cells(kit: &Kit, level: &Generated) -> Grid<Cell> {
    let mut cells = level.level.map(|&tile| [tile, kit.job.rules().palette().count() as u32]);
    level.items.iter().for_each(|&(pos, item)| cells[pos][1] = item);
    cells
}

/// The rectangles that cover just the marked cells: each run of a row, joined with the same run in the rows below.
fn rectangles(marks: &Grid<bool>) -> Vec<(Pos, Size)> {
    let mut all: Vec<(Pos, Size)> = Vec::new();
    let mut latest: HashMap<(usize, usize), usize> = HashMap::new();
    for (y, row) in marks.rows().enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            let above = latest
                .get(&(x, run.len()))
                .filter(|&&place| all[place].0.y + all[place].1.height == y);
            match above {
                _ if !run[0] => {}
                Some(&place) => all[place].1.height += 1,
                None => {
                    latest.insert((x, run.len()), all.len());
                    all.push((Pos::new(x, y), Size::new(run.len(), 1)));
                }
            }
            x += run.len();
        }
    }
    all
}

/// The places of the rectangle of this `size` at `corner`, as far as they are in a level of `bounds`.
pub(crate) fn places(corner: Pos, size: Size, bounds: Size) -> impl Iterator<Item = Pos> {
    let xs = corner.x..corner.x.saturating_add(size.width).min(bounds.width);
    (corner.y..corner.y.saturating_add(size.height).min(bounds.height))
        .flat_map(move |y| xs.clone().map(move |x| Pos::new(x, y)))
}
