//! The requests that change the document.

use serde::Deserialize;
use serde_json::Value as Json;
use wavesmith_grid::{Pos, Size};
use wavesmith_level::Hold;
use wavesmith_recipes::rules::Medium;

use crate::{
    desk::{Desk, State},
    draft::Draft,
    dropped::{self, Upload},
    export::Export,
    kit::Kit,
    layout,
    notice::Notice,
    project::Contents,
    refit::KeepGoing,
    text,
};

/// The left, the top, the width and the height.
pub(crate) type Area = [usize; 4];
pub(crate) type Place = [usize; 2];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Action {
    /// It only ends a search, and puts a notice away.
    Stop,
    Template(String),
    Upload(Upload),
    /// Opens the dropped files that gave no rules.
    OpenAnyway,
    Undo,
    Redo,
    /// Answers a question with yes.
    Accept,
    Retry,
    /// Makes all that is not painted or locked again.
    Anew,
    /// As text, since a script's numbers have only 53 bits.
    Seed(String),
    Set(Vec<(text::Path, Json)>),
    /// A list's name, and a table for it.
    Add(String, Json),
    /// By value, since places shift.
    Remove(String, Json),
    /// The recipe as it was shown, and as it has been typed.
    Text(String, String),
    Walkable(String, bool),
    Retouch(String, Vec<Place>),
    Layout(layout::Change),
    Paint(String, Vec<Place>),
    EraseItems(Vec<Place>),
    Reroll(Area, u32),
    Lock(Area),
    Unlock(Area),
    MovePrefab(Place, Place),
    Evolve {
        gallery: bool,
    },
    /// The id of a level in the gallery.
    Take(u64),
    Export(Export),
}

impl Desk {
    /// Only an export has an answer.
    pub(crate) fn act(
        &mut self,
        action: Action,
        keep_going: &mut KeepGoing,
    ) -> Result<Json, Notice> {
        let pos = |[x, y]: Place| Pos::new(x, y);
        let all = |places: Vec<Place>| Vec::from_iter(places.into_iter().map(pos));
        match action {
            Action::Stop => {}
            Action::Template(name) => self.open(dropped::template(&name)?),
            Action::Upload(upload) => self.take_files(dropped::decoded(&upload)?)?,
            Action::OpenAnyway => {
                self.unopened.take().into_iter().for_each(|(project, _)| self.open(project))
            }
            Action::Undo => self.undo(),
            Action::Redo => self.redo(),
            Action::Accept => self.accept()?,
            Action::Retry => self.state = Some(State { problem: None, ..self.state()?.clone() }),
            Action::Anew => self.go_on_to(State {
                wants_anew: true,
                problem: None,
                is_sure: false,
                ..self.state()?.clone()
            }),
            Action::Seed(seed) => {
                // TOML has no larger number.
                let seed = seed.trim().parse::<i64>().ok().filter(|&seed| seed >= 0);
                let seed = seed.ok_or("A seed is a whole number, 0 or more.")?;
                self.change(|draft| draft.set("seed", seed))?
            }
            Action::Set(keys) => self.change(|draft| {
                keys.iter().try_for_each(|(path, value)| draft.set_at(path, value))
            })?,
            Action::Add(list, table) => self.change(|draft| draft.add(&list, table))?,
            Action::Remove(list, table) => self.remove(&list, &table)?,
            Action::Text(shown, typed) => self.change(|draft| {
                draft.text =
                    text::merged(&shown, &typed, &draft.text).map_or(typed, |(text, _)| text);
                Ok(())
            })?,
            Action::Walkable(name, is_walkable) => {
                let kit = self.work()?.kit.clone();
                self.change(|draft| set_walkable(draft, &kit, &name, is_walkable))?
            }
            Action::Retouch(tile, places) => self.change(|draft| retouch(draft, &tile, &places))?,
            Action::Layout(change) => {
                let (work, project) = (self.work()?, self.project()?.clone());
                self.change(|draft| change.apply(draft, &work, &project))?;
                // It was made by eye, on this level.
                self.state = Some(self.state()?.with_work(work.kept()));
            }
            Action::Paint(tile, places) => self.paint(&tile, &all(places), keep_going)?,
            Action::EraseItems(places) => self.erase_items(&all(places), keep_going)?,
            Action::Reroll([x, y, width, height], seed) => {
                self.reroll(Pos::new(x, y), Size::new(width, height), seed.into(), keep_going)?
            }
            Action::Lock([x, y, width, height]) => {
                self.hold(Pos::new(x, y), Size::new(width, height), Hold::Locked)?
            }
            Action::Unlock([x, y, width, height]) => {
                self.hold(Pos::new(x, y), Size::new(width, height), Hold::Kept)?
            }
            Action::MovePrefab(from, to) => self.move_prefab(pos(from), pos(to), keep_going)?,
            Action::Evolve { gallery } => self.begin_evolution(gallery)?,
            Action::Take(id) => self.take_from_gallery(id)?,
            Action::Export(export) => return self.export(&export),
        }
        Ok(Json::Null)
    }

    fn change(
        &mut self,
        change: impl FnOnce(&mut Draft) -> Result<(), Notice>,
    ) -> Result<(), Notice> {
        let mut draft = self.state()?.draft.clone();
        change(&mut draft)?;
        if draft != self.state()?.draft {
            self.go_on_to(self.state()?.with_draft(draft));
        }
        Ok(())
    }

    fn accept(&mut self) -> Result<(), Notice> {
        let sure = State { problem: None, is_sure: true, ..self.state()?.clone() };
        // A question about a file that was saved elsewhere has no step of its own yet, to undo the answer by.
        if self.can_take_back() {
            self.state = Some(sure)
        } else {
            self.go_on_to(sure)
        }
        Ok(())
    }

    fn remove(&mut self, list: &str, table: &Json) -> Result<(), Notice> {
        let (work, project) = (self.work().ok(), self.project()?.clone());
        self.change(|draft| {
            // A script writes 1.0 as 1.
            let is_same = |own: &Json| {
                own.to_string().replace(".0", "") == table.to_string().replace(".0", "")
            };
            let first = text::entries(&draft.keys()[list]).iter().position(is_same);
            draft.retain(list, |place, _| Some(place) != first)?;
            work.filter(|_| list == "zone")
                .map_or(Ok(()), |work| layout::forget_zones(draft, &work, &project))
        })
    }

    /// Files that the open project lacks are added to it. Others are opened, unless they give no rules and would replace a level.
    fn take_files(&mut self, mut files: Contents) -> Result<(), Notice> {
        match self.unopened.take() {
            Some((project, earlier)) if project.wants(&files, "") => files.extend(earlier),
            _ if let (Ok(project), Ok(state)) = (self.project(), self.state())
                && project.wants(&files, &state.draft.text) =>
            {
                if state.work.is_some() || project.is_on_disk() {
                    let project = project.with(files).into();
                    self.opened()
                        .into_iter()
                        .for_each(|opened| opened.project = std::sync::Arc::clone(&project));
                    return Ok(());
                }
                let earlier = project.unwritten.iter().filter_map(|(path, bytes)| {
                    Some((path.strip_prefix(project.folder()).ok()?.to_owned(), bytes.clone()))
                });
                files.extend(earlier);
            }
            _ => {}
        }
        let project = dropped::project(&files)?;
        let shared = project.clone().into();
        match self.kits.get(&shared, &Draft::of(&project)) {
            Err(fault) if self.work().is_ok() => {
                let notice = Notice::from(format!(
                    "{}\nYour level is still open.",
                    fault.for_page(&project, &project.text, &[]).message
                ));
                self.unopened = Some((project, files));
                Err(notice.button("Open that anyway", "openAnyway"))
            }
            _ => {
                self.open(project);
                Ok(())
            }
        }
    }
}

fn retouch(draft: &mut Draft, tile: &str, places: &[Place]) -> Result<(), Notice> {
    let places: Vec<String> = places.iter().map(|[x, y]| format!("{x},{y}=")).collect();
    let keys = draft.keys();
    let old = text::entries(&keys["rules"]["retouch"]).iter().filter_map(Json::as_str);
    let kept = old
        .filter(|stroke| !places.iter().any(|place| stroke.starts_with(place)))
        .map(str::to_owned);
    let all: Vec<String> =
        kept.chain(places.iter().map(|place| format!("{place}{tile}"))).collect();
    draft.set("rules.retouch", all)
}

/// It starts from what can be walked on now, which the recipe need not have said.
fn set_walkable(draft: &mut Draft, kit: &Kit, name: &str, is_walkable: bool) -> Result<(), Notice> {
    let rules = kit.job.rules();
    let (palette, chosen) = (rules.palette(), rules.palette().select_one(name)?);
    let walks = |tile: u32| match palette.family(tile) == palette.family(chosen) {
        true => is_walkable,
        false => kit.is_walkable.as_ref().is_some_and(|all| all[tile as usize]),
    };
    let families = |wanted: bool| {
        let tiles = (0..rules.first_item())
            .filter(|&tile| Some(tile) != rules.void && walks(tile) == wanted);
        let mut names: Vec<&str> = tiles.map(|tile| palette.family(tile)).collect();
        names.dedup();
        names
    };
    // A game's map says what is solid, and its new tiles should be open.
    let lists_solid = kit.recipe.keys.level.solid.is_given()
        || kit.is_walkable.is_some()
            && !kit.recipe.keys.level.walkable.is_given()
            && matches!(rules.medium, Medium::Tiled(_) | Medium::Ldtk(_));
    match lists_solid {
        true => draft.set("level.solid", families(false)),
        false => {
            draft.set("level.walkable", Some(families(true)).filter(|names| !names.is_empty()))
        }
    }
}
