//! A level's endless world.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use serde_json::{Value as Json, json};
use wavesmith_jobs::{GenerateJob, World};

use crate::{draft::Draft, kit::Kit, locked, notice::Notice, text, views, work::Work};

const CHUNK: usize = 32;
/// A level that is no higher may be a side view, whose world has its height.
const HIGHEST_CHUNK: usize = 64;
const LARGEST_WINDOW: usize = 1024;
/// These speak of a level's edge or of all of it.
const FINITE: [&str; 7] =
    ["constraint", "pin", "prefab", "rules.edges", "level.mask", "level.wrap", "level.overscan"];

/// The left, the top, the width and the height.
pub(crate) type Window = (i32, i32, usize, usize);

/// The world of one kit and seed.
pub(crate) struct Endless {
    seed: u64,
    draft: Draft,
    job: Arc<GenerateJob>,
    world: World<'static>,
    height: usize,
    is_whole: bool,
}

impl Kit {
    pub(crate) fn has_world(&self) -> bool {
        self.job.is_drawn_in_rows() && self.job.game().is_none() && !self.job.rules().has_rooms()
    }
}

impl Endless {
    fn new(kit: &Kit, seed: u64) -> Result<Self, Notice> {
        let height = Some(kit.job.geometry().size().height)
            .filter(|&height| height <= HIGHEST_CHUNK)
            .unwrap_or(CHUNK);
        let of = |draft: &Draft, is_whole: bool| -> Result<Self, Notice> {
            let job = Arc::new(job(kit, draft, (0, 0, CHUNK, height))?);
            Ok(Self {
                seed,
                draft: draft.clone(),
                world: job.shared_world(seed)?,
                job,
                height,
                is_whole,
            })
        };
        let mut draft = kit.draft.clone();
        // A sketch is stretched to a level, and a world has no size to stretch it to.
        let has_sketch = !draft.keys()["level"]["sketch"].is_null();
        draft.set("level.sketch", Json::Null)?;
        of(&draft, !has_sketch).or_else(|_| {
            let named = draft.keys()["constraint"].to_string();
            // Without the constraint that places it, a start or a key would be everywhere.
            draft.retain("item", |_, item| {
                ["where", "steps", "behind"].iter().all(|key| item[key].is_null())
                    && !named.contains(&item["name"].to_string())
            })?;
            draft.set("legend", legend(&draft, kit))?;
            FINITE.into_iter().try_for_each(|key| draft.set(key, Json::Null))?;
            of(&draft, false)
        })
    }
}

/// The legend of `draft`, without the items of `kit` that it has lost.
fn legend(draft: &Draft, kit: &Kit) -> Json {
    let (keys, all) = (draft.keys(), kit.draft.keys());
    let has = |keys: &Json, name: &str| {
        text::entries(&keys["item"]).iter().any(|item| item["name"] == name)
    };
    let mut legend = keys["legend"].clone();
    legend
        .as_object_mut()
        .into_iter()
        .for_each(|colours| colours.retain(|name, _| has(&keys, name) || !has(&all, name)));
    legend
}

fn job(kit: &Kit, draft: &Draft, (x, y, width, height): Window) -> Result<GenerateJob, Notice> {
    let mut draft = draft.clone();
    draft.set("level.at", [x, y])?;
    draft.set("level.size", [width, height])?;
    Ok(GenerateJob::new(&draft.recipe(&kit.project)?)?)
}

fn with_world<T>(
    work: &Work,
    read: impl FnOnce(&mut Endless) -> Result<T, Notice>,
) -> Result<T, Notice> {
    let mut kept = locked(&work.kit.world);
    let endless = kept.take().filter(|endless| endless.seed == work.level.seed);
    read(kept.insert(endless.map_or_else(|| Endless::new(&work.kit, work.level.seed), Ok)?))
}

/// The chunk in this column and row. Its tiles and items have their numbers in the kit of `work`.
pub(crate) fn chunk(work: &Work, [column, row]: [i32; 2]) -> Result<Json, Notice> {
    with_world(work, |Endless { job, world, height, is_whole, .. }| {
        // A side view has nothing above or below.
        let window =
            world.window([i64::from(column) * CHUNK as i64, i64::from(row) * *height as i64]).ok();
        let (own, shown) = (job.rules().palette(), work.kit.job.rules().palette());
        let numbers: Vec<u32> =
            (0..own.count() as u32).map(|tile| shown.find(own.name(tile)).unwrap_or(0)).collect();
        let level = window.map(|mut window| {
            window.level = window.level.map(|&tile| numbers[tile as usize]);
            window.items.iter_mut().for_each(|(_, item)| *item = numbers[*item as usize]);
            views::cells(0, &window)
        });
        let remark =
            "A world has no edge and no whole, so the recipe's constraints and layout are left out";
        Ok(
            json!({ "size": [CHUNK, height], "remark": (!*is_whole).then_some(remark), "level": level }),
        )
    })
}

/// The files of a `window` of the world of `work`.
pub(crate) fn encode(
    work: &Work,
    (x, y, width, height): Window,
    path: &Path,
) -> Result<Vec<(PathBuf, Vec<u8>)>, Notice> {
    if width.max(height) > LARGEST_WINDOW {
        return Err(
            format!("Zoom in: the page writes at most {LARGEST_WINDOW} cells across.").into()
        );
    }
    with_world(work, |endless| {
        let is_strip = endless.world.check_window([0, endless.height as i64]).is_err();
        let (y, height) = if is_strip { (0, endless.height) } else { (y, height) };
        let job = job(&work.kit, &endless.draft, (x, y, width, height))?;
        Ok(job.encode(&job.generator().generate(endless.seed)?, path)?)
    })
}
