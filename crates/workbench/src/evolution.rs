//! A search from the level that is shown. Its best level is the document's from the moment that it is found.

use std::{
    ops::ControlFlow,
    sync::Arc,
    time::{Duration, Instant},
};

use serde_json::Value as Json;
use wavesmith_jobs::{EvolveJob, EvolveMapJob, Generated, Progress, RatedMap, Recipe};
use wavesmith_level::Hold;

use crate::{
    desk::Desk,
    draft::Draft,
    notice::Notice,
    project::Project,
    refit::KeepGoing,
    work::{Live, Origin, Work},
};

const START: &str = "the level to evolve.json";
/// Most gains are soon bettered, and the page could not draw them all.
const SHOWN_EVERY: Duration = Duration::from_millis(150);
/// A gallery has so many levels. Each comes from a seed of its own, since one search gives levels that are nearly the same.
const GALLERY_LEVELS: u64 = 6;
const GALLERY_EVALUATIONS: u64 = 1500;

/// A level of the gallery, and its measures.
pub(crate) type Exhibit = (Arc<Work>, Vec<(String, f64)>);

#[derive(Default)]
pub(crate) struct Evolution {
    /// While a search is due or running: whether it is for a gallery.
    pub(crate) is_for_gallery: Option<bool>,
    pub(crate) evaluations: u64,
    pub(crate) budget: u64,
    /// The evaluations and the fitness at each gain.
    pub(crate) curve: Vec<(u64, f64)>,
    /// What is said while the level with this id is shown.
    pub(crate) ending: (u64, String),
    pub(crate) gallery: Vec<Exhibit>,
    /// The level that the gallery was made from.
    origin: Option<Arc<Work>>,
}

impl Desk {
    pub(crate) fn begin_evolution(&mut self, is_for_gallery: bool) -> Result<(), Notice> {
        if self.problem().is_some() {
            return Err(
                "The level is not this recipe's yet. Mend the recipe first, or undo.".into()
            );
        }
        self.evolution = Evolution { is_for_gallery: Some(is_for_gallery), ..Evolution::default() };
        Ok(())
    }

    /// `show` is called whenever there is something new to see.
    pub(crate) fn evolve(
        &mut self,
        keep_going: &mut KeepGoing,
        show: &dyn Fn(&Self),
    ) -> Result<(), Notice> {
        let (start, state, project) =
            (self.work()?, self.state()?.clone(), self.project()?.clone());
        if self.evolution.is_for_gallery == Some(true) {
            return self.fill_gallery(&start, &state.draft, &project, keep_going, show);
        }
        let mut has_own_step = false;
        let mut take = |desk: &mut Self, level: &Generated| {
            if level.level != start.level.level || level.items != start.level.items {
                let evolved = state.with_work(start.changed(
                    level.clone(),
                    start.holds.clone(),
                    Origin::Evolved,
                ));
                if std::mem::replace(&mut has_own_step, true) {
                    desk.undo();
                }
                desk.go_on_to(evolved);
            }
        };
        let (mut shown_at, mut is_shown) = (Instant::now(), true);
        let best = search(&start, &state.draft, &project, &mut |progress, best| {
            let Evolution { evaluations, budget, curve, .. } = &mut self.evolution;
            (*evaluations, *budget) = (progress.evaluations, progress.budget);
            if let Some(fitness) =
                progress.fitness.filter(|&fitness| curve.last().is_none_or(|last| fitness > last.1))
            {
                curve.push((progress.evaluations, fitness));
                is_shown = false;
            }
            if shown_at.elapsed() > SHOWN_EVERY {
                best.filter(|_| !std::mem::replace(&mut is_shown, true))
                    .into_iter()
                    .for_each(|best| take(self, best));
                show(self);
                shown_at = Instant::now();
            }
            keep_going(progress.evaluations as f64 / progress.budget as f64)
        })?;
        let best = best.ok_or("No usable level was found.")?;
        take(self, &best.level);
        self.evolution.ending = (
            self.work()?.id,
            format!("The best of {} levels tried is shown.", self.evolution.evaluations),
        );
        self.notice =
            (!best.level.warnings.is_empty()).then(|| Notice::note(best.level.warnings.join("\n")));
        Ok(())
    }

    fn fill_gallery(
        &mut self,
        start: &Arc<Work>,
        draft: &Draft,
        project: &Project,
        keep_going: &mut KeepGoing,
        show: &dyn Fn(&Self),
    ) -> Result<(), Notice> {
        let mut draft = draft.clone();
        draft.set("search.epochs", Json::Null)?;
        draft.set("search.evaluations", GALLERY_EVALUATIONS)?;
        self.evolution.origin = Some(start.clone());
        for number in 0..GALLERY_LEVELS {
            let mut goes_on =
                |share: f64| keep_going((number as f64 + share) / GALLERY_LEVELS as f64);
            let seed = start.level.seed.wrapping_add(number) % (1 << 63);
            let first = match number {
                0 => Some(start.clone()),
                _ => {
                    let made = Live::anew(start, &start.kit, seed, &mut |_| goes_on(0.0)).ok();
                    made.filter(|(_, losses)| losses.at_least(Hold::Painted).next().is_none())
                        .map(|(live, _)| live.work)
                }
            };
            if !goes_on(0.0) {
                break;
            }
            let Some(first) = first else { continue };
            let best = search(&first, &draft, project, &mut |progress, _| {
                goes_on(progress.evaluations as f64 / progress.budget as f64)
            })?;
            let entry = |RatedMap { level, measures, .. }| {
                (first.changed(level, first.holds.clone(), Origin::Evolved), measures)
            };
            self.evolution.gallery.extend(best.map(entry));
            show(self);
        }
        self.evolution.ending = (start.id, "Click a level to go on with it.".to_owned());
        Ok(())
    }

    /// Whether the gallery's levels have the rules, the paint and the locks of the one that is shown.
    pub(crate) fn has_gallery(&self) -> bool {
        let (Ok(work), Some(origin)) = (self.work(), &self.evolution.origin) else { return false };
        let is_kept = |pos| work.level.level[pos] == origin.level.level[pos];
        work.kit.id == origin.kit.id
            && work.holds == origin.holds
            && work.held(Hold::Painted).all(is_kept)
    }

    pub(crate) fn take_from_gallery(&mut self, id: u64) -> Result<(), Notice> {
        let entry = self
            .evolution
            .gallery
            .iter()
            .find(|(work, _)| work.id == id)
            .filter(|_| self.has_gallery());
        let work = entry.ok_or("That level is from before your last change.")?.0.clone();
        let mut draft = self.state()?.draft.clone();
        draft.set("seed", work.level.seed)?;
        self.go_on_to(self.state()?.with_draft(draft).with_work(work));
        Ok(())
    }
}

/// The best level that `draft` evolves from `start`, with all that is painted or locked in that.
fn search(
    start: &Work,
    draft: &Draft,
    project: &Project,
    observe: &mut dyn FnMut(Progress, Option<&Generated>) -> bool,
) -> Result<Option<RatedMap>, Notice> {
    let mut draft = draft.clone();
    // Genetic-WFC makes its own start.
    if !start.kit.is_greyblock() || start.has_holds() {
        draft.set("edit", start.edits(START, Hold::Painted))?;
    }
    let document = draft.document(project);
    let files = document.files().with_file(project.folder().join(START), start.stored().to_json());
    let recipe = Recipe::from_document(document.with_files(files))?;
    let observe = |progress: Progress, best: Option<&Generated>| match observe(progress, best) {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    let found = match start.kit.is_greyblock() {
        true => EvolveJob::new(&recipe)?.run_showing(start.level.seed, observe),
        false => EvolveMapJob::new(&recipe)?.run_showing(start.level.seed, None, observe)?,
    };
    Ok(found.best)
}
