//! All that a tab shows, as it last was.

use std::{sync::Arc, time::Duration};

use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::{
    desk::Desk,
    kit::Kit,
    locked, views,
    work::Work,
    worker::{Workbench, task},
};

/// A browser has few connections for all its tabs, so none is kept waiting longer.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// The version and the ids of what a tab has.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Known {
    version: u64,
    kit: u64,
    level: u64,
    sample: u64,
}

/// A large part of the news, with its id.
type Part = Option<(u64, Arc<Json>)>;

#[derive(Clone, Default)]
pub(crate) struct News {
    /// It rises with each change.
    pub(crate) version: u64,
    /// What is being done, and the share of it that is known to be.
    pub(crate) busy: Option<(&'static str, f64)>,
    pub(crate) is_unsaved: bool,
    view: Arc<Json>,
    kit: Part,
    level: Part,
    sample: Part,
    /// The sample, as a level.
    drawn: Option<Arc<Work>>,
}

impl Workbench {
    /// The news as JSON, once it is not what is `known`. A part that is known is just `true`.
    pub(crate) async fn next_news(&self, known: Known) -> String {
        let mut listener = self.news.subscribe();
        _ = tokio::time::timeout(
            LONGEST_WAIT,
            listener.wait_for(|news| news.version != known.version),
        )
        .await;
        let News { version, busy, view, kit, level, sample, .. } = self.news.borrow().clone();
        let [kit, level, sample] = [(kit, known.kit), (level, known.level), (sample, known.sample)]
            .map(|(part, known)| match part {
                Some((id, _)) if id == known => Json::Bool(true).into(),
                part => part.map(|(_, json)| json).unwrap_or_default(),
            });
        format!(
            r#"{{"version":{version},"busy":{},"view":{view},"kit":{kit},"level":{level},"sample":{sample}}}"#,
            json!(busy)
        )
    }

    /// Returns the version of the news.
    pub(crate) fn publish(&self, desk: &Desk) -> u64 {
        let old = self.news.borrow().clone();
        let work = desk.work().ok();
        let latest = desk.project().ok().and_then(|project| desk.kits.latest(project));
        let kit = work.as_ref().map(|work| &work.kit).or(latest);
        // What was drawn on the sample is shown even if it leads to no level.
        let names = |kit: &Arc<Kit>| {
            let palette = kit.job.rules().palette();
            Vec::from_iter(
                (0..kit.job.rules().first_item()).map(|tile| palette.name(tile).to_owned()),
            )
        };
        let is_usable = |latest: &&Arc<_>| {
            desk.problem().is_some() && kit.is_some_and(|kit| names(kit) == names(latest))
        };
        let drawn = latest.filter(is_usable).or(kit).and_then(|kit| {
            let known = old.drawn.clone().filter(|drawn| drawn.kit.id == kit.id);
            known.or_else(|| Some(Work::of_seed(kit, kit.job.sample()?)))
        });
        let gallery = desk.evolution.gallery.iter().map(|(work, _)| work);
        let shown: Vec<&Arc<Work>> = gallery.chain(&drawn).chain(&work).collect();
        let mut shelf = locked(&self.shelf);
        shelf.retain_kits(&Vec::from_iter(shown.iter().map(|work| work.kit.id)));
        shown.into_iter().for_each(|work| shelf.put(work));
        drop(shelf);
        let part = |old: Part, id: u64, make: &dyn Fn() -> Json| {
            old.filter(|(known, _)| *known == id).unwrap_or_else(|| (id, make().into()))
        };
        let news = News {
            version: old.version + 1,
            busy: task(desk).map(|label| {
                (label, old.busy.filter(|busy| busy.0 == label).map_or(0.0, |busy| busy.1))
            }),
            is_unsaved: desk.state().is_ok_and(|state| state.is_unsaved),
            view: views::desk(desk).into(),
            kit: kit.map(|kit| part(old.kit, kit.id, &|| views::kit(kit))),
            level: work.as_ref().map(|work| part(old.level, work.id, &|| views::level(work))),
            sample: drawn.as_ref().map(|work| part(old.sample, work.id, &|| views::sample(work))),
            drawn,
        };
        self.news.send_replace(news);
        old.version + 1
    }
}
