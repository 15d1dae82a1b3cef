//! Changes that a designer makes to a finished level.
//!
//! Invariant: an edit's result depends only on the edits before it, so a recipe's list of them gives the same
//! level wherever it is replayed.

use wavesmith_formats::{InputError, LevelFile};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::Edit;
use wavesmith_solver::{Failure, Layer, Rework, State, Tile};

use super::{
    Generated, Generator,
    painting::{Unpainted, listed},
    watch::Watch,
};
use crate::{Error, LevelEdit};

const REROLL_TRIES: u64 = 4;
/// Besides one for every few open places. It also lets `connected` look far enough for a way round.
const BUDGET: u64 = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Done,
    NoFit,
    Stopped,
}

impl From<Result<(), Failure>> for Outcome {
    fn from(result: Result<(), Failure>) -> Self {
        match result {
            Ok(()) => Self::Done,
            Err(Failure::Cancelled) => Self::Stopped,
            Err(_) => Self::NoFit,
        }
    }
}

impl Generator<'_> {
    /// Changes the latest level, and returns it. If a paint or a reroll fails, the level is as it was.
    /// `keep_going` is as for [`Generator::generate_while`].
    pub fn edit(
        &mut self,
        edit: &LevelEdit,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Generated, Error> {
        self.carry_out(
            edit,
            &|cause| InputError::new("the edit", cause),
            &mut Watch::new(None, &mut keep_going),
        )?;
        self.current(self.seed)
            .ok_or_else(|| InputError::new("the edit", "there is no level yet").into())
    }

    /// Whether each place is locked.
    pub fn locked(&self) -> Grid<bool> {
        Grid::from_fn(self.job.size(), |pos| self.locks.holds(pos))
    }

    pub(super) fn carry_out(
        &mut self,
        edit: &LevelEdit,
        blame: &dyn Fn(String) -> InputError,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        let size = self.job.size();
        let rectangle = |corner: Pos, extent: Size| {
            let fits = corner.x.saturating_add(extent.width) <= size.width
                && corner.y.saturating_add(extent.height) <= size.height;
            let places =
                extent.positions().map(move |pos| Pos::new(corner.x + pos.x, corner.y + pos.y));
            fits.then_some(places).ok_or_else(|| {
                blame(format!("{extent} from {corner} reaches outside a level of {size}"))
            })
        };
        if self.job.endless.is_some() {
            return Err(blame("an endless world cannot be edited".to_owned()).into());
        }
        let (outcome, what) = match edit {
            LevelEdit::Load(file) => {
                self.seed = file.seed;
                self.unpainted = Unpainted::default();
                let level = self.interpret(file).map_err(blame)?;
                (
                    self.load(&level, watch)?,
                    "that level breaks the rules or a constraint, or does not fit round what is locked".to_owned(),
                )
            }
            _ if !self.has_level() => return Err(blame("there is no level yet".to_owned()).into()),
            &LevelEdit::Lock(corner, extent) | &LevelEdit::Unlock(corner, extent) => {
                self.locks.set(
                    size,
                    rectangle(corner, extent)?,
                    matches!(edit, LevelEdit::Lock(..)),
                );
                return Ok(());
            }
            &LevelEdit::Reroll(corner, extent, seed) => {
                let sites: Vec<usize> = rectangle(corner, extent)?
                    .filter(|&pos| !self.locks.holds(pos))
                    .map(|pos| size.index(pos))
                    .collect();
                (
                    self.reroll(&sites, seed, watch)?,
                    format!("no other way was found to fill {extent} from {corner}"),
                )
            }
            LevelEdit::Paint(name, places) => {
                places.iter().try_for_each(|&pos| rectangle(pos, Size::new(1, 1)).map(drop))?;
                let tile = self.paintable(name).map_err(blame)?;
                let what = format!(
                    "`{name}` does not fit at {}, with the rules, the constraints and any locks",
                    listed(places)
                );
                (self.paint(tile, places, watch)?, what)
            }
        };
        match outcome {
            Outcome::Done => Ok(()),
            Outcome::Stopped => Err(Error::GaveUp(format!("on an edit {}", watch.ending("")))),
            Outcome::NoFit => Err(Error::GaveUp(format!("on {}", blame(what)))),
        }
    }

    fn paintable(&self, name: &str) -> Result<Tile, String> {
        let palette = self.job.rules.palette();
        let tiles = palette.select(name)?;
        let tile =
            tiles.iter().copied().find(|&tile| palette.name(tile) == name).unwrap_or(tiles[0]);
        if tile >= self.job.rules.first_item() {
            return Err(format!("`{name}` is an item; `pin` places one"));
        }
        Ok(tile)
    }

    fn interpret(&self, file: &LevelFile) -> Result<Generated, String> {
        if file.cells.size() != self.job.size() {
            return Err(format!(
                "its level is {}, and the recipe's is {}",
                file.cells.size(),
                self.job.size()
            ));
        }
        let (cells, items) = self
            .job
            .rules
            .palette()
            .interpret(file, "its level".as_ref(), |_| None)
            .map_err(|error| error.to_string())?;
        Ok(Generated::of(cells.map(|tiles| tiles[0]), items, file.seed))
    }

    fn load(&mut self, made: &Generated, watch: &mut Watch) -> Result<Outcome, InputError> {
        let job = self.job.clone();
        if job.whole_level_while(|| watch.advances(0.0))?.is_none() {
            return Ok(Outcome::Stopped);
        }
        let size = job.size();
        let mut all = Rework::new();
        let mut pin = |layer: &Layer, shown: &Grid<Tile>| {
            for (site, &tile) in shown
                .cells()
                .iter()
                .enumerate()
                .filter(|&(site, _)| !self.locks.holds(size.pos(site)))
            {
                let states = 0..job.rules.model().rules().states() as State;
                all.pin(layer.cell(site), states.filter(|&state| layer.tile(site, state) == tile));
            }
        };
        pin(job.layer(), &made.level);
        if let Some(layer) = &job.items {
            let mut items = Grid::filled(size, job.rules.palette().count() as Tile);
            made.items.iter().for_each(|&(pos, item)| items[pos] = item);
            pin(layer, &items);
        }
        let level = if self.locks.was_used() { self.editable()? } else { self.whole_level()? };
        level.start(0);
        level.solver_mut().start_rework(&all, 0);
        Ok(watch.finish(level.solver_mut(), 0.0).into())
    }

    /// `sites` are in rising order.
    fn reroll(
        &mut self,
        sites: &[usize],
        seed: u64,
        watch: &mut Watch,
    ) -> Result<Outcome, InputError> {
        let job = self.job.clone();
        let mut edit = Edit::new();
        edit.open(sites.iter().copied());
        let mut outcome = Outcome::NoFit;
        for attempt in 0..REROLL_TRIES {
            outcome =
                self.try_edit(&mut edit, sites.len(), seed.wrapping_add(attempt << 32), watch)?;
            if outcome != Outcome::NoFit {
                break;
            }
        }
        // A search cannot be held to what the agent can play.
        let resembling = job
            .resembling
            .as_ref()
            .filter(|resembling| resembling.effort > 0.0 && job.playable.is_none());
        let Some(resembling) = resembling.filter(|_| outcome != Outcome::Stopped) else {
            return Ok(outcome);
        };
        // It reworks a little at a time, and so also changes a region that could not be solved at once.
        let is_open = |site: usize| sites.binary_search(&site).is_ok();
        let is_done = resembling.target.improve_region(
            self.editable()?,
            is_open,
            resembling.effort,
            seed,
            |done| watch.advances(done),
        );
        Ok(if is_done { Outcome::Done } else { Outcome::Stopped })
    }

    pub(super) fn try_edit(
        &mut self,
        edit: &mut Edit,
        sites: usize,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<Outcome, InputError> {
        let job = self.job.clone();
        let level = self.editable()?;
        level.start_rework(edit.open_twins(true).budget(BUDGET + sites as u64 / 8), seed);
        let mut outcome = Outcome::from(watch.finish(level.solver_mut(), 0.0));
        let is_unplayable = || {
            job.playable.is_some()
                && level
                    .solver()
                    .level()
                    .is_some_and(|states| !job.is_playable(&job.read(states, seed)))
        };
        if outcome == Outcome::Done && is_unplayable() {
            outcome = Outcome::NoFit;
        }
        if outcome != Outcome::Done {
            level.undo();
        }
        Ok(outcome)
    }
}
