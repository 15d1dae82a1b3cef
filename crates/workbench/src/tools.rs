//! What the designer does to the level itself. It is done under the rules that the level was made with.

use std::sync::Arc;

use serde_json::json;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_jobs::{Generated, LevelEdit};
use wavesmith_level::Hold;

use crate::{
    desk::Desk,
    notice::{self, Notice},
    refit::{KeepGoing, MARGIN, Refit},
    work::{self, Cell, Live, Origin, Work},
};

impl Desk {
    pub(crate) fn paint(
        &mut self,
        name: &str,
        places: &[Pos],
        keep_going: &mut KeepGoing,
    ) -> Result<(), Notice> {
        let work = self.editable(places)?;
        let tile = work.kit.job.rules().palette().select_one(name)?;
        let open = unlocked(&work, places)?;
        if tile >= work.kit.job.rules().first_item() {
            return self.put_items(&work, tile, &open, keep_going);
        }
        let edit = LevelEdit::Paint(name.to_owned(), open.clone());
        let live =
            self.edited(&work, &edit, keep_going).map_err(|notice| notice.at(open.clone()))?;
        let missed: Vec<Pos> =
            places.iter().copied().filter(|&pos| live.work.level.level[pos] != tile).collect();
        let is_spoilt = |pos: &Pos| live.work.holds[*pos] < Hold::Painted && !places.contains(pos);
        let spoilt: Vec<Pos> = work.held(Hold::Painted).filter(is_spoilt).collect();
        self.commit(live)?;
        self.notice = match (missed.len(), spoilt.len()) {
            (0, 0) => None,
            (count, 0) => Some(
                Notice::note(format!(
                    "The tile does not fit, or the level is locked, at the {}.",
                    notice::cells(count, "marked")
                ))
                .at(missed),
            ),
            (_, count) => {
                let note = Notice::note(format!(
                    "To fit that stroke, {} had to change.",
                    notice::cells(count, "painted")
                ));
                Some(note.at(spoilt).button("Undo", "undo"))
            }
        };
        Ok(())
    }

    pub(crate) fn erase_items(
        &mut self,
        places: &[Pos],
        keep_going: &mut KeepGoing,
    ) -> Result<(), Notice> {
        let work = self.editable(places)?;
        let rules = work.kit.job.rules();
        let is_meant =
            |&&(pos, item): &&(Pos, u32)| item < rules.first_label() && places.contains(&pos);
        let items: Vec<Pos> =
            work.level.items.iter().filter(is_meant).map(|&(pos, _)| pos).collect();
        if items.is_empty() {
            return Err(Notice::note("There is no item there."));
        }
        self.put_items(&work, rules.palette().count() as u32, &unlocked(&work, &items)?, keep_going)
    }

    pub(crate) fn reroll(
        &mut self,
        corner: Pos,
        size: Size,
        seed: u64,
        keep_going: &mut KeepGoing,
    ) -> Result<(), Notice> {
        let work = self.editable(&[corner])?;
        if work::places(corner, size, work.holds.size()).all(|pos| work.holds[pos] >= Hold::Painted)
        {
            let action = json!({ "unlock": [corner.x, corner.y, size.width, size.height] });
            return Err(Notice::from("All of that is painted or locked, and so stays.")
                .button("Unlock it", action));
        }
        let live = self.edited(&work, &LevelEdit::Reroll(corner, size, seed), keep_going)?;
        self.commit(live)
    }

    /// Holds a rectangle as `hold` says. To unlock also frees paint.
    pub(crate) fn hold(&mut self, corner: Pos, size: Size, hold: Hold) -> Result<(), Notice> {
        let work = self.editable(&[corner])?;
        let mut holds = work.holds.clone();
        work::places(corner, size, holds.size()).for_each(|pos| holds[pos] = hold);
        if holds != work.holds {
            let held = work.changed(work.level.clone(), holds, Origin::Edited);
            self.live = self
                .live
                .take()
                .filter(|live| live.work.id == work.id)
                .map(|live| Live { work: held.clone(), ..live });
            self.go_on_to(self.state()?.with_work(held));
        }
        Ok(())
    }

    /// Moves the prefab that covers `from`, so that this cell of it is at `to`.
    pub(crate) fn move_prefab(
        &mut self,
        from: Pos,
        to: Pos,
        keep_going: &mut KeepGoing,
    ) -> Result<(), Notice> {
        let work = self.editable(&[from, to])?;
        let mut copies = work.kit.job.prefabs_of(&work.level).into_iter();
        let (label, old) =
            copies.find(|(_, places)| places.contains(&from)).ok_or("There is no prefab there.")?;
        let moved = |pos: &Pos| {
            let pos =
                Pos::new((pos.x + to.x).checked_sub(from.x)?, (pos.y + to.y).checked_sub(from.y)?);
            work.holds.size().contains(pos).then_some(pos)
        };
        let new: Vec<Pos> = old
            .iter()
            .map(moved)
            .collect::<Option<_>>()
            .ok_or("It would reach outside the level there.")?;
        let locked: Vec<Pos> = old
            .iter()
            .chain(&new)
            .copied()
            .filter(|&pos| work.holds[pos] == Hold::Locked)
            .collect();
        if !locked.is_empty() {
            return Err(is_locked(&locked));
        }
        let (cells, mut refit) = (work::cells(&work.kit, &work.level), Refit::of(&work, &work.kit));
        for &pos in &old {
            (refit.kept.cells[pos], refit.kept.holds[pos]) = (None, Hold::Free);
        }
        refit.kept.free_round(old.iter().copied(), MARGIN);
        refit.put(
            &Vec::from_iter(new.iter().zip(&old).map(|(&new, &old)| (new, cells[old]))),
            MARGIN,
        );
        let name = work.kit.job.rules().palette().name(label);
        let fault = format!(
            "`{name}` does not fit there, with its zone, the rules, and what is painted or locked."
        );
        self.commit(losslessly(&refit, keep_going).ok_or_else(|| Notice::from(fault).at(new))?)
    }

    /// If the level can have no more of the `item`, one that is painted elsewhere moves here.
    fn put_items(
        &mut self,
        work: &Work,
        item: u32,
        places: &[Pos],
        keep_going: &mut KeepGoing,
    ) -> Result<(), Notice> {
        let cells: Vec<(Pos, Cell)> =
            places.iter().map(|&pos| (pos, [work.level.level[pos], item])).collect();
        let mut adding = Refit::of(work, &work.kit);
        adding.put(&cells, 0);
        let mut moving = adding.clone();
        for &(pos, _) in work
            .level
            .items
            .iter()
            .filter(|&&(pos, own)| own == item && work.holds[pos] == Hold::Painted)
        {
            moving.kept.holds[pos] = if places.contains(&pos) { Hold::Painted } else { Hold::Kept };
        }
        let may_move = moving.kept.holds != adding.kept.holds;
        let live = losslessly(&adding, keep_going)
            .or_else(|| may_move.then(|| losslessly(&moving, keep_going))?);
        let fault = "That does not fit there. An item stands only on its own tiles, and the constraints still hold.";
        self.commit(live.ok_or_else(|| Notice::from(fault).at(places.iter().copied()))?)
    }

    fn editable(&self, places: &[Pos]) -> Result<Arc<Work>, Notice> {
        let work = self.work()?;
        if !work.kit.is_editable() {
            return Err("A window of an endless world cannot be changed by hand.".into());
        }
        let is_inside =
            !places.is_empty() && places.iter().all(|&pos| work.holds.size().contains(pos));
        is_inside.then_some(work).ok_or_else(|| "That is outside the level.".into())
    }

    fn edited(
        &mut self,
        work: &Arc<Work>,
        edit: &LevelEdit,
        keep_going: &mut KeepGoing,
    ) -> Result<Live, Notice> {
        let mut generator = match self.live.take().filter(|live| live.work.id == work.id) {
            Some(live) => live.generator,
            None => Refit::of(work, &work.kit).run(keep_going)?.0.generator,
        };
        generator.hold(&work.holds);
        match generator.edit(edit, keep_going) {
            Ok(level) => Ok(Live { work: work.after(edit, level), generator }),
            Err(error) => {
                self.live = Some(Live { work: work.clone(), generator });
                let message = error.to_string();
                Err(message.strip_prefix("gave up on the edit: ").unwrap_or(&message).into())
            }
        }
    }

    fn commit(&mut self, live: Live) -> Result<(), Notice> {
        self.go_on_to(self.state()?.with_work(live.work.clone()));
        self.live = Some(live);
        Ok(())
    }
}

impl Work {
    /// The `level` that `edit` has made of it.
    fn after(&self, edit: &LevelEdit, mut level: Generated) -> Arc<Self> {
        let (old, new) = (work::cells(&self.kit, &self.level), work::cells(&self.kit, &level));
        let mut holds = Grid::from_fn(old.size(), |pos| {
            if old[pos] == new[pos] { self.holds[pos] } else { Hold::Kept }
        });
        let mut hold = |corner: &Pos, size: &Size, hold| {
            work::places(*corner, *size, old.size()).for_each(|pos| holds[pos] = hold)
        };
        match edit {
            LevelEdit::Lock(corner, size) => hold(corner, size, Hold::Locked),
            LevelEdit::Unlock(corner, size) => hold(corner, size, Hold::Kept),
            LevelEdit::Paint(name, places) => {
                let tile = self.kit.job.rules().palette().select_one(name).ok();
                for &pos in places.iter().filter(|&&pos| Some(new[pos][0]) == tile) {
                    holds[pos] = holds[pos].max(Hold::Painted);
                }
            }
            LevelEdit::Reroll(..) | LevelEdit::Load(_) => {}
        }
        // What has missed is said once, and is no lasting fault of the level.
        (level.warnings, level.unpainted) = (Vec::new(), Vec::new());
        self.changed(level, holds, Origin::Edited)
    }
}

impl Live {
    /// With a recipe's `edits`, as the command line makes them, and what has gone wrong with any.
    pub(crate) fn with_edits(
        mut self,
        edits: &[LevelEdit],
        keep_going: &mut KeepGoing,
    ) -> (Self, Option<Notice>) {
        let mut faults = Vec::new();
        if !edits.is_empty() && self.work.has_holds() {
            self.generator.hold(&self.work.holds);
        }
        for edit in edits {
            match self.generator.edit(edit, &mut *keep_going) {
                Ok(level) => {
                    faults.extend(
                        level
                            .warnings
                            .iter()
                            .filter(|&warning| !faults.contains(warning))
                            .cloned()
                            .collect::<Vec<_>>(),
                    );
                    self.work = self.work.after(edit, level);
                }
                Err(error) => faults.push(error.to_string().replacen("gave up on ", "", 1)),
            }
        }
        (
            self,
            (!faults.is_empty()).then(|| {
                format!("Not all of the recipe's edits could be made:\n{}", faults.join("\n"))
                    .into()
            }),
        )
    }
}

/// The result of `refit`, unless it costs paint or a lock.
fn losslessly(refit: &Refit, keep_going: &mut KeepGoing) -> Option<Live> {
    let (live, losses) = refit.run(keep_going).ok()?;
    losses.at_least(Hold::Painted).next().is_none().then_some(live)
}

fn unlocked(work: &Work, places: &[Pos]) -> Result<Vec<Pos>, Notice> {
    let open: Vec<Pos> =
        places.iter().copied().filter(|&pos| work.holds[pos] != Hold::Locked).collect();
    if open.is_empty() { Err(is_locked(places)) } else { Ok(open) }
}

fn is_locked(places: &[Pos]) -> Notice {
    let span = |along: fn(&Pos) -> usize| {
        let first = places.iter().map(along).min().unwrap_or(0);
        (first, places.iter().map(along).max().unwrap_or(0) + 1 - first)
    };
    let ((x, width), (y, height)) = (span(|pos| pos.x), span(|pos| pos.y));
    Notice::from("That is locked.")
        .at(places.iter().copied())
        .button("Unlock it", json!({ "unlock": [x, y, width, height] }))
}
