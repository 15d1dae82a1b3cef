//! The requests that change the draft. Each is answered with all that the page shows.

use std::{
    path::Path,
    sync::{Arc, atomic::Ordering},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::Deserialize;
use serde_json::Value;
use wavesmith_formats::extension;
use wavesmith_grid::{Pos, Size};
use wavesmith_jobs::{LevelEdit, Template};

use crate::{
    desk::{Desk, Workbench},
    draft::Draft,
    locked,
    source::{Source, is_plain_name},
};

/// Of files that are dropped together, the input is the first with one of these, or else the first of all.
const INPUTS: [&str; 7] = ["toml", "ldtk", "tmx", "tmj", "json", "tsx", "xml"];

/// The left, the top, the width and the height.
type Area = [usize; 4];

#[derive(Deserialize)]
pub(crate) struct Request {
    /// The number of the kit that the page has.
    #[serde(default)]
    kit: u64,
    action: Action,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Action {
    Show,
    Template(String),
    /// Each name, with its bytes in base64.
    Upload(Vec<(String, String)>),
    Undo,
    Redo,
    /// As text, since a script's numbers have only 53 bits.
    Seed(String),
    Set(Vec<Value>, Value),
    Text(String),
    Retouch(String, Vec<[usize; 2]>),
    Paint(String, Vec<[usize; 2]>),
    Reroll(Area, u32),
    Lock(Area),
    Unlock(Area),
    ClearEdits,
    /// The id of a level on the shelf.
    Take(u64),
}

impl Workbench {
    pub(crate) fn act(&self, Request { kit, action }: Request) -> Result<Value, String> {
        let mut desk = match action {
            Action::Template(ref name) => self.opened(template(name)?),
            Action::Upload(ref files) => self.opened(uploaded(files)?),
            _ => locked(&self.desk),
        };
        if let Some(desk) = desk.as_mut() {
            self.change(desk, action)?;
        }
        let ticket = self.latest.fetch_add(1, Ordering::Relaxed) + 1;
        drop(desk);
        Ok(self.refresh(ticket, kit))
    }

    fn opened(&self, source: Source) -> std::sync::MutexGuard<'_, Option<Desk>> {
        self.open(source);
        locked(&self.desk)
    }

    fn change(&self, desk: &mut Desk, action: Action) -> Result<(), String> {
        let mut draft = desk.draft.clone();
        let mut add = |edit: LevelEdit| draft.edits.push(Arc::new(edit));
        match action {
            Action::Show | Action::Template(_) | Action::Upload(_) => return Ok(()),
            Action::Undo => {
                desk.undo();
                return Ok(());
            }
            Action::Redo => {
                desk.redo();
                return Ok(());
            }
            Action::Seed(seed) => {
                // TOML has no larger number.
                let seed = seed
                    .trim()
                    .parse::<i64>()
                    .ok()
                    .and_then(|seed| u64::try_from(seed).ok())
                    .ok_or("A seed is a whole number, 0 or more.")?;
                match self.shown().ok().filter(|made| made.locked.cells().contains(&true)) {
                    Some(made) => add(LevelEdit::Reroll(Pos::default(), made.locked.size(), seed)),
                    None => draft = Draft { seed, edits: Vec::new(), ..draft },
                }
            }
            Action::Set(path, value) => draft.set(&path, &value)?,
            Action::Text(text) => draft.text = text,
            Action::Retouch(tile, places) => retouch(&mut draft, &tile, &places)?,
            Action::Paint(tile, places) => add(LevelEdit::Paint(
                tile,
                places.into_iter().map(|[x, y]| Pos::new(x, y)).collect(),
            )),
            Action::Reroll([x, y, width, height], seed) => {
                add(LevelEdit::Reroll(Pos::new(x, y), Size::new(width, height), seed.into()))
            }
            Action::Lock([x, y, width, height]) => {
                add(LevelEdit::Lock(Pos::new(x, y), Size::new(width, height)))
            }
            Action::Unlock([x, y, width, height]) => {
                add(LevelEdit::Unlock(Pos::new(x, y), Size::new(width, height)))
            }
            Action::ClearEdits => draft.edits.clear(),
            Action::Take(id) => {
                let (job, mut level) = locked(&self.shelf).get(id)?;
                level.seed = draft.seed;
                draft
                    .edits
                    .retain(|edit| matches!(**edit, LevelEdit::Lock(..) | LevelEdit::Unlock(..)));
                draft.edits.insert(0, LevelEdit::Load(job.level_file(&level)).into());
            }
        }
        desk.go_on_to(draft);
        Ok(())
    }
}

fn retouch(draft: &mut Draft, tile: &str, places: &[[usize; 2]]) -> Result<(), String> {
    let places: Vec<String> = places.iter().map(|[x, y]| format!("{x},{y}=")).collect();
    let old = draft.keys()["rules"]["retouch"].clone();
    let old = old
        .as_array()
        .map_or(std::slice::from_ref(&old), Vec::as_slice)
        .iter()
        .filter_map(Value::as_str);
    let kept = old
        .filter(|stroke| !places.iter().any(|place| stroke.starts_with(place)))
        .map(str::to_owned);
    draft.set(
        &["rules".into(), "retouch".into()],
        &kept.chain(places.iter().map(|place| format!("{place}{tile}"))).collect(),
    )
}

fn template(name: &str) -> Result<Source, String> {
    let template = Template::named(name).ok_or("There is no such template.")?;
    let files = template.files.iter().map(|&(name, bytes)| (name.to_owned(), bytes.to_vec()));
    Ok(Source::in_memory(name.as_ref(), "recipe.toml", files))
}

fn uploaded(files: &[(String, String)]) -> Result<Source, String> {
    let decoded = |(name, text): &(String, String)| {
        let bytes = BASE64_STANDARD.decode(text).ok().filter(|_| is_plain_name(name));
        Ok((
            name.clone(),
            bytes.ok_or(format!("`{name}` cannot be taken: it needs a plain name."))?,
        ))
    };
    let files: Vec<(String, Vec<u8>)> = files.iter().map(decoded).collect::<Result<_, String>>()?;
    let rank = |name: &&String| {
        (
            *name != "recipe.toml",
            INPUTS
                .iter()
                .position(|&known| known == extension(name.as_ref()))
                .unwrap_or(INPUTS.len()),
        )
    };
    let input =
        files.iter().map(|(name, _)| name).min_by_key(rank).ok_or("No file was given.")?.clone();
    Ok(Source::in_memory(Path::new(&input).file_stem().unwrap_or_default().as_ref(), &input, files))
}
