//! What the workbench holds between requests.

use std::{
    collections::VecDeque,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
};

use serde_json::{Value, json};
use wavesmith_formats::encode_png;
use wavesmith_jobs::{GenerateJob, Generated};

use crate::{
    draft::Draft,
    evolution::Evolution,
    locked,
    queries::Endless,
    replay::{Made, Replay, Setback},
    source::Source,
    views,
};

const FIRST_SEED: u64 = 1;
const MAX_UNDOS: usize = 1000;
const MAX_SHELVED: usize = 128;

#[derive(Default)]
pub(crate) struct Workbench {
    /// It is never held during long work, so a new request can always be taken.
    pub(crate) desk: Mutex<Option<Desk>>,
    maker: Mutex<Replay>,
    /// The number of the latest action. Work for an earlier one stops.
    pub(crate) latest: AtomicU64,
    /// The last good level.
    pub(crate) shown: Mutex<Option<Arc<Made>>>,
    pub(crate) shelf: Arc<Mutex<Shelf>>,
    pub(crate) evolution: Mutex<Option<Evolution>>,
    pub(crate) endless: Mutex<Option<Endless>>,
}

pub(crate) struct Desk {
    pub(crate) source: Arc<Source>,
    pub(crate) draft: Draft,
    past: Vec<Draft>,
    future: Vec<Draft>,
}

impl Desk {
    pub(crate) fn go_on_to(&mut self, draft: Draft) {
        if draft != self.draft {
            self.past.push(std::mem::replace(&mut self.draft, draft));
            self.past.drain(..self.past.len().saturating_sub(MAX_UNDOS));
            self.future.clear();
        }
    }

    pub(crate) fn undo(&mut self) {
        self.future.extend(self.past.pop().map(|draft| std::mem::replace(&mut self.draft, draft)));
    }

    pub(crate) fn redo(&mut self) {
        self.past.extend(self.future.pop().map(|draft| std::mem::replace(&mut self.draft, draft)));
    }

    /// Takes the files as they now are on the disk, and returns whether any has changed.
    pub(crate) fn reload(&mut self) -> bool {
        let Some(source) = self.source.changed() else { return false };
        if source.text != self.source.text {
            let mut draft = Draft::of(&source, self.draft.seed);
            if draft.edits.is_empty() && draft.seed == self.draft.seed {
                draft.edits.clone_from(&self.draft.edits);
            }
            self.go_on_to(draft);
        }
        self.source = source.into();
        true
    }

    /// An edit that could not be made leaves nothing to undo.
    fn drop_edit(&mut self, place: usize) {
        self.draft.edits.remove(place);
        self.past.pop_if(|last| *last == self.draft);
    }
}

/// The levels that the page has been told of, so that it can ask for their pictures, or take one.
#[derive(Default)]
pub(crate) struct Shelf(VecDeque<(u64, Arc<GenerateJob>, Generated)>);

impl Shelf {
    /// Returns what the page is told.
    pub(crate) fn put(&mut self, job: &Arc<GenerateJob>, level: &Generated) -> Value {
        let id = self.0.back().map_or(1, |last| last.0 + 1);
        self.0.push_back((id, job.clone(), level.clone()));
        self.0.drain(..self.0.len().saturating_sub(MAX_SHELVED));
        views::level(id, level)
    }

    pub(crate) fn get(&self, id: u64) -> Result<(Arc<GenerateJob>, Generated), String> {
        let (_, job, level) =
            self.0.iter().find(|entry| entry.0 == id).ok_or("That level is no longer kept.")?;
        Ok((job.clone(), level.clone()))
    }
}

impl Workbench {
    pub(crate) fn open(&self, source: Source) {
        let draft = Draft::of(&source, FIRST_SEED);
        *locked(&self.desk) =
            Some(Desk { source: source.into(), draft, past: Vec::new(), future: Vec::new() });
        *locked(&self.shown) = None;
    }

    pub(crate) fn picture(&self, id: u64) -> Result<Vec<u8>, String> {
        let (job, level) = locked(&self.shelf).get(id)?;
        Ok(encode_png(&job.picture(&level)?))
    }

    pub(crate) fn shown(&self) -> Result<Arc<Made>, String> {
        locked(&self.shown).clone().ok_or_else(|| "There is no level yet.".to_owned())
    }

    /// Makes the present draft's level for the action with this `ticket`, and says all that the page shows. That has
    /// the tiles of `known_kit` already.
    pub(crate) fn refresh(&self, ticket: u64, known_kit: u64) -> Value {
        let is_wanted = || self.latest.load(Ordering::Relaxed) == ticket;
        let mut maker = locked(&self.maker);
        let mut problem = None;
        let mut outcome = None;
        loop {
            let mut desk = locked(&self.desk);
            if !is_wanted() {
                return json!({ "superseded": true });
            }
            let Some(open) = desk.as_mut() else { return views::start() };
            match outcome.take() {
                None | Some(Err(Setback::Superseded)) => {}
                Some(Err(Setback::Edit(place, error))) => {
                    let message = open.source.shortened(&error);
                    problem = Some(views::edit_problem(&message, &open.draft.edits[place]));
                    open.drop_edit(place);
                }
                Some(Err(Setback::Clash(error, at))) => {
                    return self.view(
                        open,
                        &maker,
                        Some(views::problem(&open.source.shortened(&error), at)),
                        known_kit,
                    );
                }
                Some(Ok(made)) => {
                    *locked(&self.shown) = Some(Arc::new(made));
                    return self.view(open, &maker, problem, known_kit);
                }
            }
            let source = open.source.clone();
            let draft = open.draft.clone();
            drop(desk);
            outcome = Some(maker.make(&source, &draft, is_wanted));
        }
    }

    fn view(&self, desk: &Desk, maker: &Replay, problem: Option<Value>, known_kit: u64) -> Value {
        let mut view = json!({
            "name": desk.source.name(),
            "folder": desk.source.folder().to_string_lossy(),
            "recipeName": desk.source.recipe.file_name().unwrap_or_default().to_string_lossy(),
            "text": desk.draft.text,
            "keys": desk.draft.keys(),
            "seed": desk.draft.seed.to_string(),
            "edits": desk.draft.edits.len(),
            "canUndo": !desk.past.is_empty(),
            "canRedo": !desk.future.is_empty(),
            "problem": problem,
            "warnings": [],
        });
        let Ok(made) = self.shown() else {
            // A sample that leads to no level can still be drawn on until it does.
            let kit = maker.kit.as_ref().filter(|kit| Arc::ptr_eq(&kit.source, &desk.source));
            view["kit"] = kit.map(|kit| views::kit(kit, &mut locked(&self.shelf))).into();
            return view;
        };
        let job = &made.kit.job;
        let warnings = [job.rules().warnings(), &made.level.warnings, job.rules().notes()]
            .into_iter()
            .flatten();
        view["warnings"] = warnings.map(|warning| desk.source.shortened(warning)).collect();
        view["level"] = locked(&self.shelf).put(job, &made.level);
        view["locked"] = made
            .locked
            .cells()
            .iter()
            .enumerate()
            .filter(|(_, is_locked)| **is_locked)
            .map(|(site, _)| site)
            .collect();
        // What was drawn on the sample is shown even if it leads to no level.
        let latest = maker
            .kit
            .as_ref()
            .filter(|kit| kit.job.rules().palette().count() == job.rules().palette().count())
            .unwrap_or(&made.kit);
        if latest.number != known_kit {
            view["kit"] = views::kit(latest, &mut locked(&self.shelf));
        }
        view
    }
}
