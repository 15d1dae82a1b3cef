//! Carries a level over to other rules, another seed or a designer's change, and says what that has cost.

use std::sync::Arc;

use wavesmith_formats::{LevelFile, StoredProp};
use wavesmith_grid::{Grid, Pos};
use wavesmith_jobs::{Generated, Generator};
use wavesmith_level::{Hold, Kept};

use crate::{
    kit::Kit,
    notice::{self, Notice},
    work::{self, Cell, Live, Origin, Work},
};

/// So many cells round a change are made anew, for the level to meet it.
pub(crate) const MARGIN: usize = 3;

/// It is asked now and then, with the share of the work that is done, and the work stops if it says no.
pub(crate) type KeepGoing<'a> = dyn FnMut(f64) -> bool + 'a;

#[derive(Clone)]
pub(crate) struct Refit {
    kit: Arc<Kit>,
    /// What the new level is to have.
    pub(crate) kept: Kept,
    pub(crate) seed: u64,
    pub(crate) origin: Origin,
    /// The old level, as far as the rules have its tiles.
    before: Grid<Option<Cell>>,
    props: Option<Vec<StoredProp>>,
    /// What lies outside the new level.
    cropped: Losses,
}

/// The places that were to stay, and have not.
#[derive(Clone, Default)]
pub(crate) struct Losses(Vec<(Pos, Hold)>);

impl Losses {
    pub(crate) fn at_least(&self, least: Hold) -> impl Iterator<Item = Pos> {
        self.0.iter().filter(move |(_, hold)| *hold >= least).map(|&(pos, _)| pos)
    }

    /// Such as "3 locked cells and 1 painted cell", if there are any.
    pub(crate) fn describe(&self, origin: Origin) -> Option<String> {
        let kinds = [(Hold::Locked, "locked"), (Hold::Painted, "painted"), (Hold::Kept, "evolved")];
        let kinds = &kinds[..2 + usize::from(origin == Origin::Evolved)];
        let count = |hold: Hold| self.0.iter().filter(|(_, own)| *own == hold).count();
        let lost = kinds.iter().filter(|(hold, _)| count(*hold) > 0);
        let counts: Vec<String> =
            lost.map(|&(hold, adjective)| notice::cells(count(hold), adjective)).collect();
        (!counts.is_empty()).then(|| counts.join(" and "))
    }
}

impl Refit {
    /// Of a level that is known by the names of its tiles. `holds` has its size.
    pub(crate) fn of_file(kit: &Arc<Kit>, file: &LevelFile, holds: &Grid<Hold>) -> Self {
        let (palette, size) = (kit.job.rules().palette(), kit.job.geometry().storage());
        let tiles: Vec<Option<u32>> = file.palette.iter().map(|name| palette.find(name)).collect();
        let is_item = |tile: &u32| *tile >= kit.job.rules().first_item();
        // The rows of cubes' floors follow each other, so another size would shift them.
        let is_comparable = file.depth.is_none() || file.cells.size() == size;
        let mut before = Grid::from_fn(size, |pos| {
            let tile = tiles[*file.cells.get(pos).filter(|_| is_comparable)? as usize];
            Some([tile.filter(|tile| !is_item(tile))?, palette.count() as u32])
        });
        for &(pos, item) in file.items.iter().filter(|(pos, _)| size.contains(*pos)) {
            if let (Some(cell), Some(item)) =
                (&mut before[pos], tiles[item as usize].filter(is_item))
            {
                cell[1] = item;
            }
        }
        let cropped =
            holds.iter().filter(|(pos, _)| !size.contains(*pos)).map(|(pos, &hold)| (pos, hold));
        Self {
            kit: kit.clone(),
            kept: Kept {
                cells: before.clone(),
                holds: Grid::from_fn(size, |pos| holds.get(pos).copied().unwrap_or(Hold::Free)),
            },
            seed: file.seed,
            origin: Origin::Edited,
            before,
            props: file.props.clone(),
            cropped: Losses(cropped.collect()),
        }
    }

    /// Of `work`, for the rules of `kit`. Wherever those have another zone, it is made anew.
    pub(crate) fn of(work: &Work, kit: &Arc<Kit>) -> Self {
        let mut file = work.stored();
        let [old, new] = [&work.kit, kit].map(|kit| kit.job.rules());
        // A prefab that has a new name is still the same.
        if old.pieces().len() == new.pieces().len() {
            for (was, is) in old.pieces().iter().zip(new.pieces()) {
                if !new.palette().has(old.palette().name(was.label)) {
                    file.palette[was.label as usize] = new.palette().name(is.label).to_owned();
                }
            }
        }
        let mut refit = Self::of_file(kit, &file, &work.holds);
        refit.origin = work.origin.max(Origin::Edited);
        if work.kit.id != kit.id && work.holds.size() == refit.kept.holds.size() {
            let [was, is] = [&work.kit, kit].map(|kit| glyphs(kit, &work.level));
            let glyph = |zones: &Option<Grid<char>>, pos| {
                zones.as_ref().and_then(|zones| zones.get(pos).copied()).unwrap_or('?')
            };
            let moved =
                work.holds.size().positions().filter(|&pos| glyph(&was, pos) != glyph(&is, pos));
            refit.kept.free_round(moved, MARGIN);
        }
        refit
    }

    /// The same with another `seed`, and with nothing but what is painted or locked.
    pub(crate) fn anew(mut self, seed: u64) -> Self {
        self.kept.free_round(self.before.size().positions(), 0);
        Self { seed, origin: Origin::Edited, ..self }
    }

    /// Paints these `cells`, and frees those round them.
    pub(crate) fn put(&mut self, cells: &[(Pos, Cell)], margin: usize) {
        self.kept.free_round(cells.iter().map(|&(pos, _)| pos), margin);
        for &(pos, cell) in cells {
            (self.kept.cells[pos], self.kept.holds[pos]) = (Some(cell), Hold::Painted);
        }
    }

    pub(crate) fn run(&self, keep_going: &mut KeepGoing) -> Result<(Live, Losses), Notice> {
        let mut generator = self.kit.job.shared_generator();
        // Paint and locks need a solver of their own, which is not worth making if the level fits as it is.
        if self.kept.cells == self.before && !self.kept.holds.cells().contains(&Hold::Free) {
            let loose = Kept { holds: self.kept.holds.map(|_| Hold::Kept), ..self.kept.clone() };
            let level =
                solved(&mut generator, |own| own.refit(&loose, self.seed, &mut *keep_going))?;
            let (work, losses) = self.result(level);
            if losses.at_least(Hold::Painted).all(|pos| !self.before.size().contains(pos)) {
                return Ok((Live { work, generator }, losses));
            }
        }
        let level = solved(&mut generator, |own| own.refit(&self.kept, self.seed, keep_going))?;
        let (work, losses) = self.result(level);
        Ok((Live { work, generator }, losses))
    }

    fn result(&self, mut level: Generated) -> (Arc<Work>, Losses) {
        let (cells, Kept { cells: wanted, holds }) = (work::cells(&self.kit, &level), &self.kept);
        let is_lost = |pos: Pos| holds[pos] > Hold::Free && wanted[pos] != Some(cells[pos]);
        let lost = holds.iter().filter(|&(pos, _)| is_lost(pos)).map(|(pos, &hold)| (pos, hold));
        let losses = Losses(lost.chain(self.cropped.0.clone()).collect());
        if let Some(props) = &self.props {
            let changes = Grid::from_fn(holds.size(), |pos| {
                if self.before[pos] == Some(cells[pos]) { holds[pos] } else { Hold::Free }
            });
            self.kit.job.keep_props(&mut level, props, &changes);
        }
        let holds = Grid::from_fn(holds.size(), |pos| {
            if is_lost(pos) { Hold::Kept } else { holds[pos].max(Hold::Kept) }
        });
        (Work::new(&self.kit, level, holds, self.origin), losses)
    }
}

impl Live {
    pub(crate) fn of_seed(
        kit: &Arc<Kit>,
        seed: u64,
        keep_going: &mut KeepGoing,
    ) -> Result<Self, Notice> {
        let mut generator = kit.job.shared_generator();
        let level = solved(&mut generator, |own| own.generate_in_time_while(seed, keep_going))?;
        Ok(Self { work: Work::of_seed(kit, level), generator })
    }

    /// The level of `seed` under `kit`, round whatever `work` has painted or locked.
    pub(crate) fn anew(
        work: &Work,
        kit: &Arc<Kit>,
        seed: u64,
        keep_going: &mut KeepGoing,
    ) -> Result<(Self, Losses), Notice> {
        match work.has_holds() {
            true => Refit::of(work, kit).anew(seed).run(keep_going),
            false => Ok((Self::of_seed(kit, seed, keep_going)?, Losses::default())),
        }
    }
}

/// By place: the glyph of its zone under `kit`.
pub(crate) fn glyphs(kit: &Kit, level: &Generated) -> Option<Grid<char>> {
    Some(
        kit.job
            .zones_of(level)?
            .map(|zone| zone.map_or('?', |zone| kit.job.rules().zones()[zone].glyph)),
    )
}

fn solved(
    generator: &mut Generator<'static>,
    solve: impl FnOnce(&mut Generator<'static>) -> Result<Generated, wavesmith_jobs::Error>,
) -> Result<Generated, Notice> {
    solve(generator).map_err(|error| Notice::from(error).at(generator.stuck_at()))
}
