//! The document and its history.

use std::{collections::HashMap, path::PathBuf, sync::Arc};

use crate::{
    draft::Draft,
    evolution::Evolution,
    kit::Kits,
    notice::{Kind, Notice},
    project::{Contents, Project},
    work::{Live, Work},
};

const MAX_UNDOS: usize = 1000;
/// The levels in the history have so many cells together, at most.
const MAX_HISTORY_CELLS: usize = 64 << 20;
/// Each level keeps its rules, which for a large map take tens of megabytes.
const MAX_HISTORY_KITS: usize = 64;

/// What one undo restores.
#[derive(Clone)]
pub(crate) struct State {
    /// The id of its project. Undo does not go back on what is on the disk.
    pub(crate) project: u64,
    pub(crate) draft: Draft,
    /// It may be behind the draft.
    pub(crate) work: Option<Arc<Work>>,
    /// Why it is, if it has failed to catch up under the project's revision with this number.
    pub(crate) problem: Option<(u64, Notice)>,
    /// Whether all that is not painted or locked is to be made again.
    pub(crate) wants_anew: bool,
    /// Whether the designer has agreed to lose what catching up costs.
    pub(crate) is_sure: bool,
    pub(crate) is_unsaved: bool,
}

/// A project, and what of it the draft has been given.
pub(crate) struct Opened {
    pub(crate) project: Arc<Project>,
    pub(crate) taken: Arc<Project>,
    /// What Save has written, and so may replace unasked.
    pub(crate) saved: HashMap<PathBuf, Vec<u8>>,
}

#[derive(Default)]
pub(crate) struct Desk {
    pub(crate) state: Option<State>,
    pub(crate) past: Vec<State>,
    pub(crate) future: Vec<State>,
    pub(crate) projects: HashMap<u64, Opened>,
    pub(crate) kits: Kits,
    /// It stays until the next action.
    pub(crate) notice: Option<Notice>,
    pub(crate) live: Option<Live>,
    pub(crate) evolution: Evolution,
    /// Dropped files that gave no rules, and so have not replaced what is open.
    pub(crate) unopened: Option<(Project, Contents)>,
}

impl State {
    /// The same with another draft, which the level has yet to try.
    pub(crate) fn with_draft(&self, draft: Draft) -> Self {
        Self { draft, problem: None, is_sure: false, ..self.clone() }
    }

    pub(crate) fn with_work(&self, work: Arc<Work>) -> Self {
        // A question was about the level as it was.
        let problem = self.problem.clone().filter(|(_, notice)| notice.kind == Kind::Error);
        Self { work: Some(work), problem, is_sure: false, ..self.clone() }
    }
}

impl Desk {
    pub(crate) fn state(&self) -> Result<&State, Notice> {
        Ok(self.state.as_ref().ok_or("Nothing is open.")?)
    }

    pub(crate) fn project(&self) -> Result<&Arc<Project>, Notice> {
        Ok(&self.projects[&self.state()?.project].project)
    }

    pub(crate) fn work(&self) -> Result<Arc<Work>, Notice> {
        Ok(self.state()?.work.clone().ok_or("There is no level yet.")?)
    }

    pub(crate) fn open(&mut self, project: Project) {
        let project = Arc::new(project);
        let draft = Draft::of(&project);
        let id = project.id;
        self.projects.insert(id, Opened { taken: project.clone(), project, saved: HashMap::new() });
        self.push(State {
            project: id,
            draft,
            work: None,
            problem: None,
            wants_anew: false,
            is_sure: false,
            is_unsaved: false,
        });
        self.evolution = Evolution::default();
    }

    pub(crate) fn go_on_to(&mut self, state: State) {
        self.push(State { is_unsaved: true, ..state });
    }

    pub(crate) fn push(&mut self, state: State) {
        let cells = state.work.as_ref().map_or(1, |work| work.holds.size().area());
        self.past.extend(self.state.replace(state));
        let kit = |state: &State| state.work.as_ref().map(|work| work.kit.id);
        let of_kits = self.past.chunk_by(|a, b| kit(a) == kit(b)).rev().take(MAX_HISTORY_KITS);
        let kept = of_kits
            .map(<[State]>::len)
            .sum::<usize>()
            .min(MAX_UNDOS)
            .min(MAX_HISTORY_CELLS / cells);
        self.past.drain(..self.past.len() - kept);
        self.future.clear();
        let states = || self.past.iter().chain(&self.state);
        self.projects.retain(|id, _| states().any(|state| state.project == *id));
    }

    pub(crate) fn undo(&mut self) {
        self.future.extend(self.past.pop().and_then(|state| self.state.replace(state)));
    }

    pub(crate) fn redo(&mut self) {
        self.past.extend(self.future.pop().and_then(|state| self.state.replace(state)));
    }

    /// Why the level is not the draft's, if that is known.
    pub(crate) fn problem(&self) -> Option<&Notice> {
        let (revision, notice) = self.state.as_ref()?.problem.as_ref()?;
        (*revision == self.project().ok()?.revision).then_some(notice)
    }

    /// Whether it is the latest step that the level is behind.
    pub(crate) fn can_take_back(&self) -> bool {
        let steps = self.past.last().zip(self.state.as_ref());
        steps
            .is_some_and(|(last, now)| last.draft != now.draft || last.wants_anew != now.wants_anew)
    }

    pub(crate) fn is_behind(&self) -> bool {
        let (Ok(state), Ok(project)) = (self.state(), self.project()) else { return false };
        let is_level = |work: &Arc<Work>| {
            work.kit.is_for(project, &state.draft) && work.level.seed == state.draft.seed()
        };
        state.wants_anew
            || !state.work.as_ref().is_some_and(is_level)
            || state.draft.recipe(project).is_err()
    }
}
