//! The thread that owns the document.
//!
//! An action is taken at once. What it sets going, a new level or a search, runs only while no other action waits.

use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering},
        mpsc,
    },
    thread,
    time::{Duration, Instant},
};

use serde::Deserialize;
use serde_json::{Value as Json, json};
use tokio::sync::{oneshot, watch};

use crate::{
    actions::Action,
    desk::{Desk, State},
    news::News,
    notice::Notice,
    project::{Project, Stamps},
    queries::Shelf,
    views,
};

/// So often the files are looked at, and progress is reported.
const TICK: Duration = Duration::from_millis(200);
/// An editor needs a moment to write all of a file.
const WRITING_TIME: Duration = Duration::from_millis(60);
const REMEMBERED_ANSWERS: usize = 64;
const FAULT: &str = "Wavesmith has a fault; the terminal says more. Your level is as it was.";

#[derive(Deserialize)]
pub(crate) struct Request {
    /// A request that is sent again, since its answer was lost, has the same, and is not carried out twice.
    id: Option<String>,
    action: Action,
}

pub(crate) struct Workbench {
    requests: mpsc::Sender<(Request, oneshot::Sender<Json>)>,
    waiting: AtomicUsize,
    is_cancelled: AtomicBool,
    pub(crate) news: watch::Sender<News>,
    pub(crate) shelf: Mutex<Shelf>,
}

impl Workbench {
    pub(crate) fn start(project: Option<Project>) -> Arc<Self> {
        let (requests, queue) = mpsc::channel();
        let workbench = Arc::new(Self {
            requests,
            waiting: 0.into(),
            is_cancelled: false.into(),
            news: watch::Sender::default(),
            shelf: Mutex::default(),
        });
        let mut desk = Desk::default();
        project.into_iter().for_each(|project| desk.open(project));
        workbench.publish(&desk);
        let shared = workbench.clone();
        thread::spawn(move || shared.run(desk, &queue));
        workbench
    }

    /// The answer has the version of the news that shows the action.
    pub(crate) async fn act(&self, request: Request) -> Option<Json> {
        let (sender, answer) = oneshot::channel();
        self.waiting.fetch_add(1, Ordering::Relaxed);
        self.requests.send((request, sender)).ok()?;
        answer.await.ok()
    }

    pub(crate) fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn has_requests(&self) -> bool {
        self.waiting.load(Ordering::Relaxed) > 0
    }

    fn run(&self, mut desk: Desk, queue: &mpsc::Receiver<(Request, oneshot::Sender<Json>)>) {
        let mut answers: VecDeque<(String, Json)> = VecDeque::new();
        loop {
            let request =
                queue.recv_timeout(if task(&desk).is_some() { Duration::ZERO } else { TICK });
            if desk.project().is_ok_and(|project| project.stamps.are_stale()) {
                thread::sleep(WRITING_TIME);
                _ = guarded(|| desk.reread());
                desk.merge_saved();
                self.publish(&desk);
            }
            if let Ok((Request { id, action }, sender)) = request {
                self.waiting.fetch_sub(1, Ordering::Relaxed);
                let known = answers.iter().find(|(known, _)| Some(known) == id.as_ref());
                let answer = known
                    .map_or_else(|| self.take(&mut desk, action), |(_, answer)| answer.clone());
                answers.extend(id.map(|id| (id, answer.clone())));
                answers.drain(..answers.len().saturating_sub(REMEMBERED_ANSWERS));
                _ = sender.send(answer);
            } else if task(&desk).is_some() {
                self.is_cancelled.store(false, Ordering::Relaxed);
                if desk.is_behind() {
                    self.catch_up(&mut desk)
                } else {
                    self.evolve(&mut desk)
                }
                self.publish(&desk);
                self.prepare_brush(&mut desk);
            }
        }
    }

    fn take(&self, desk: &mut Desk, action: Action) -> Json {
        self.is_cancelled.store(false, Ordering::Relaxed);
        let is_export = matches!(action, Action::Export(_));
        let notice = desk.notice.take();
        desk.evolution.is_for_gallery = None;
        let mut pace = Pace::new(self, "Changing the level", None);
        let mut answer = match guarded(|| desk.act(action, &mut |share| pace.goes_on(share))) {
            Err(fault) if is_export => {
                json!({ "fault": desk.work().map_or(fault.clone(), |work| views::for_page(&fault, &work.kit)).message })
            }
            Ok(result) if is_export => result,
            Err(_) if self.is_cancelled.load(Ordering::Relaxed) => json!({}),
            result => {
                desk.notice = result.err().or(desk.notice.take());
                json!({})
            }
        };
        let own = if is_export { notice } else { desk.notice.take() };
        // A saved recipe may have waited for the page's to be mended.
        desk.merge_saved();
        desk.notice = own.or(desk.notice.take());
        answer["version"] = self.publish(desk).into();
        answer
    }

    fn catch_up(&self, desk: &mut Desk) {
        let (Ok(state), Ok(project)) = (desk.state().cloned(), desk.project().cloned()) else {
            return;
        };
        let mut pace = Pace::new(self, "Making the level", Some(&project.stamps));
        let result = guarded(|| desk.caught_up(&mut |share| pace.goes_on(share)));
        let stopped = |fault: String| {
            let unmet = fault.split_once('\n').map_or("", |(_, unmet)| unmet);
            Notice::from(format!("Stopped. The level is as it was.\n{unmet}").trim_end())
                .button("Try again", "retry")
        };
        let fault = match result {
            _ if pace.is_overtaken => return,
            Ok(_) if pace.is_cancelled => stopped(String::new()),
            Err(fault) if pace.is_cancelled => stopped(fault.message),
            Err(fault) => fault,
            Ok((live, draft, notice)) => {
                desk.state = Some(State {
                    work: Some(live.work.clone()),
                    wants_anew: false,
                    ..state.with_draft(draft)
                });
                (desk.live, desk.notice) = (Some(live), desk.notice.take().or(notice));
                return;
            }
        };
        desk.state = Some(State { problem: Some((project.revision, fault)), ..state });
        desk.evolution.is_for_gallery = None;
    }

    fn evolve(&self, desk: &mut Desk) {
        let mut pace = Pace::new(self, "Evolving", Some(&Stamps::default()));
        if let Err(fault) = guarded(|| {
            desk.evolve(&mut |share| pace.goes_on(share), &|desk| _ = self.publish(desk))
        }) {
            desk.notice = Some(fault);
        }
        desk.evolution.is_for_gallery = None;
    }

    /// A level that was made in blocks gets its solver now, and not during the first stroke.
    fn prepare_brush(&self, desk: &mut Desk) {
        if let Some(live) =
            desk.live.as_mut().filter(|live| live.work.kit.is_editable() && !self.has_requests())
        {
            _ = guarded(|| Ok(live.generator.level()));
        }
    }
}

/// What there is to do while no action waits.
pub(crate) fn task(desk: &Desk) -> Option<&'static str> {
    match desk.is_behind() {
        true => desk.problem().is_none().then_some("Making the level"),
        false => desk.evolution.is_for_gallery.map(|_| "Evolving"),
    }
}

/// A panic must not take the designer's work with it.
fn guarded<T>(work: impl FnOnce() -> Result<T, Notice>) -> Result<T, Notice> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(FAULT.into()))
}

/// Reports the progress of long work, and says when that is to stop.
struct Pace<'a> {
    workbench: &'a Workbench,
    label: &'static str,
    /// If there are any, it also stops for an action, or when one of these files changes.
    stamps: Option<Stamps>,
    reported_at: Instant,
    is_overtaken: bool,
    is_cancelled: bool,
}

impl<'a> Pace<'a> {
    fn new(workbench: &'a Workbench, label: &'static str, stamps: Option<&Stamps>) -> Self {
        Self {
            workbench,
            label,
            stamps: stamps.cloned(),
            reported_at: Instant::now(),
            is_overtaken: false,
            is_cancelled: false,
        }
    }

    fn goes_on(&mut self, share: f64) -> bool {
        if self.reported_at.elapsed() > TICK {
            self.reported_at = Instant::now();
            self.is_overtaken |= self.stamps.as_ref().is_some_and(Stamps::are_stale);
            self.workbench.news.send_modify(|news| {
                (news.version, news.busy) = (news.version + 1, Some((self.label, share)))
            });
        }
        self.is_overtaken |= self.stamps.is_some() && self.workbench.has_requests();
        self.is_cancelled |= self.workbench.is_cancelled.load(Ordering::Relaxed);
        !self.is_overtaken && !self.is_cancelled
    }
}
