//! How the level catches up with a draft that has changed. Whatever would cost work becomes a question.

use std::sync::Arc;

use serde_json::{Value as Json, json};
use wavesmith_formats::LevelFile;
use wavesmith_grid::Grid;
use wavesmith_jobs::{GenerateJob, LevelEdit};
use wavesmith_level::Hold;

use crate::{
    desk::{Desk, State},
    draft::Draft,
    kit::{Kit, size_key},
    notice::{self, Notice},
    refit::{KeepGoing, Losses, Refit},
    work::{self, Live, Origin},
};

impl Desk {
    /// The level for the draft, the draft without the edits that this has applied, and what there is to say.
    pub(crate) fn caught_up(
        &mut self,
        keep_going: &mut KeepGoing,
    ) -> Result<(Live, Draft, Option<Notice>), Notice> {
        let (state, project) = (self.state()?.clone(), self.project()?.clone());
        let recipe = state.draft.recipe(&project)?;
        let edits = recipe.edits()?;
        let mut draft = state.draft.clone();
        if !edits.is_empty() {
            draft.set("edit", Json::Null)?;
            // A drawn map's size may follow from its edits.
            if recipe.size().is_none() {
                let size = size_key(&GenerateJob::new(&recipe)?);
                if size != size_key(&self.kits.get(&project, &draft)?.job) {
                    draft.set("level.size", size)?;
                }
            }
        }
        if let Some(LevelEdit::Load(file)) = edits.first().filter(|_| recipe.at().is_none())
            && file.seed != draft.seed()
        {
            draft.set("seed", file.seed)?;
        }
        let kit = self.kits.get(&project, &draft)?;
        let (live, notice) = match edits.split_first() {
            Some((LevelEdit::Load(file), rest)) => load(&state, &kit, file, rest, keep_going)?,
            _ => {
                let (live, notice) = follow(&state, &kit, draft.seed(), keep_going)?;
                let note = "This recipe makes its level from a seed and edits, which a later version may do differently. Save it, and the level itself is kept.";
                let is_old = state.work.is_none() && !edits.is_empty();
                let (live, trouble) = live.with_edits(&edits, keep_going);
                (live, trouble.or(is_old.then(|| Notice::note(note))).or(notice))
            }
        };
        Ok((live, draft, notice))
    }
}

/// The level that `state` has, under the rules of `kit`.
fn follow(
    state: &State,
    kit: &Arc<Kit>,
    seed: u64,
    keep_going: &mut KeepGoing,
) -> Result<(Live, Option<Notice>), Notice> {
    let Some(old) = state.work.as_ref().filter(|old| old.origin != Origin::Seed) else {
        return Ok((Live::of_seed(kit, seed, keep_going)?, None));
    };
    let is_anew = state.wants_anew || old.level.seed != seed;
    if !state.is_sure && (!kit.is_editable() || is_anew && old.origin == Origin::Evolved) {
        let what = if old.origin == Origin::Evolved {
            "the evolved level"
        } else {
            "your work on the level"
        };
        return Err(
            Notice::question(format!("This would replace {what}.")).button("Replace it", "accept")
        );
    }
    let (live, losses) = match is_anew {
        _ if !kit.is_editable() => (Live::of_seed(kit, seed, keep_going)?, Losses::default()),
        true => Live::anew(old, kit, seed, keep_going)?,
        false => Refit::of(old, kit).run(keep_going)?,
    };
    if let Some(lost) = losses.describe(live.work.origin).filter(|_| !state.is_sure) {
        let has_locks = losses.at_least(Hold::Locked).next().is_some();
        let question = Notice::question(format!(
            "Under this recipe {lost} cannot stay. The level is as it was."
        ));
        let label = if has_locks { "Unlock and change them" } else { "Change them" };
        return Err(question.at(losses.at_least(Hold::Painted)).button(label, "accept"));
    }
    let settings = |kit: &Kit| ["rules", "search"].map(|table| kit.draft.keys()[table].clone());
    let has_other_look =
        settings(&old.kit) != settings(kit) || old.kit.project.revision != kit.project.revision;
    let note = Notice::note(
        "You have worked on this level, so it stays as far as it can. The change shows in whatever is made next.",
    );
    Ok((live, (has_other_look && !is_anew).then(|| note.button("Make the rest again", "anew"))))
}

/// The level of a saved `file`, with the `edits` after its load.
fn load(
    state: &State,
    kit: &Arc<Kit>,
    file: &LevelFile,
    edits: &[LevelEdit],
    keep_going: &mut KeepGoing,
) -> Result<(Live, Option<Notice>), Notice> {
    if !state.is_sure
        && state.is_unsaved
        && state.work.as_ref().is_some_and(|work| work.origin != Origin::Seed)
    {
        let question =
            Notice::question("The recipe now loads another level, and the one here is not saved.");
        return Err(question
            .button("Load that", "accept")
            .button("Keep this one", json!({ "set": [[["edit"], null]] })));
    }
    let mut holds = Grid::filled(file.cells.size(), Hold::Kept);
    file.painted.iter().for_each(|&pos| holds[pos] = Hold::Painted);
    let locks = edits.iter().map_while(|edit| {
        if let LevelEdit::Lock(corner, size) = edit { Some((*corner, *size)) } else { None }
    });
    let rest = &edits[locks.clone().count()..];
    locks
        .flat_map(|(corner, size)| work::places(corner, size, file.cells.size()))
        .for_each(|pos| holds[pos] = Hold::Locked);
    let (live, losses) = Refit::of_file(kit, file, &holds).run(keep_going)?;
    let changed = losses.at_least(Hold::Kept).count();
    if let Some(lost) = losses.describe(Origin::Edited).filter(|_| !state.is_sure) {
        let question = Notice::question(format!(
            "The rules have changed since this level was saved, and {lost} cannot stay."
        ));
        return Err(question.button("Open it with those changed", "accept"));
    }
    let note = format!(
        "The rules have changed since this level was saved, and so have its {}.",
        notice::cells(changed, "marked")
    );
    let (live, trouble) = live.with_edits(rest, keep_going);
    Ok((
        live,
        trouble.or((changed > 0).then(|| Notice::note(note).at(losses.at_least(Hold::Kept)))),
    ))
}
