//! Takes in what is saved in other programs, and keeps what was done on the page.

use std::{path::PathBuf, sync::Arc};

use serde_json::{Value as Json, json};

use crate::{
    desk::{Desk, Opened},
    draft::Draft,
    notice::Notice,
    project::Project,
    text,
};

impl Desk {
    /// Reads the project's files again.
    pub(crate) fn reread(&mut self) -> Result<(), Notice> {
        let Opened { project, .. } = self.opened().ok_or("Nothing is open.")?;
        *project = project.read().into();
        Ok(())
    }

    pub(crate) fn opened(&mut self) -> Option<&mut Opened> {
        self.projects.get_mut(&self.state.as_ref()?.project)
    }

    /// Gives the draft what has changed in the saved recipe. That waits while either is no TOML.
    pub(crate) fn merge_saved(&mut self) {
        let Some(state) = self.state.clone() else { return };
        let Some(Opened { project, taken, .. }) = self.opened() else { return };
        // An editor may empty a file before it writes it.
        if Arc::ptr_eq(project, taken) || project.text.trim().is_empty() {
            return;
        }
        let [base, theirs] = with_new_edits(taken, project);
        let is_readable = !theirs.keys().is_null() || state.work.is_none();
        let merged =
            text::merged(&base.text, &state.draft.text, &theirs.text).filter(|_| is_readable);
        let Some((text, has_conflict)) = merged else {
            let fault = theirs.recipe(project).err();
            self.notice = fault.map(|fault| {
                format!(
                    "The saved recipe is left out until it is mended, at {}",
                    fault.to_string().replacen(
                        &format!("{}:", project.recipe.display()),
                        "line ",
                        1
                    )
                )
                .into()
            });
            return;
        };
        let sketch = if state.draft.sketch == base.sketch {
            theirs.sketch
        } else {
            state.draft.sketch.clone()
        };
        *taken = project.clone();
        let draft = Draft { text, sketch };
        self.notice = has_conflict.then(|| {
            let note = Notice::note("The recipe was saved with another value for a setting that you have changed here. Yours is kept.");
            note.button("Take the saved recipe", json!({ "text": [draft.text, theirs.text] }))
        });
        if draft != state.draft {
            self.push(state.with_draft(draft));
        }
    }
}

/// The drafts of both saved recipes, without the edits that the level has had already.
fn with_new_edits(old: &Project, new: &Project) -> [Draft; 2] {
    let [old_edits, new_edits] =
        [old, new].map(|project| text::keys(&project.text)["edit"].clone());
    let is_same = |(was, is): &(&Json, &Json)| {
        let file: Option<PathBuf> = is["from"].as_str().map(|name| new.folder().join(name));
        was == is && file.is_none_or(|file| old.contents.get(&file) == new.contents.get(&file))
    };
    let known =
        text::entries(&old_edits).iter().zip(text::entries(&new_edits)).take_while(is_same).count();
    [(old, usize::MAX), (new, known)].map(|(project, known)| {
        let mut draft = Draft::of(project);
        // It has no edits if it is no TOML.
        _ = draft.retain("edit", |place, _| place >= known);
        draft
    })
}
