//! An endless world round a moving place. Another thread makes its chunks, and each frame draws or erases a few cells.

use std::{
    collections::{HashMap, VecDeque},
    sync::mpsc::{Receiver, Sender, channel},
};

use wavesmith::Error;

use crate::{
    cells::{Content, EMPTY, Map, Place},
    legend::Level,
    request::Request,
    task::Task,
};

/// Godot rebuilds what was changed on the main thread, so this bounds the cost of a frame.
const CELLS_A_FRAME: usize = 96;

/// Its column and its row, counted in chunks.
pub(crate) type Chunk = [i32; 2];

pub(crate) enum Event {
    /// With its items and warnings, and without its cells.
    Shown(Chunk, Box<Level>),
    Hidden(Chunk),
}

enum Step {
    Draw(Chunk, Place, Content),
    Erase(Place, Content),
    Tell(Event),
}

pub(crate) struct Stream {
    /// It comes before the task, whose thread ends only once this is dropped.
    wanted: Sender<Chunk>,
    made: Receiver<(Chunk, Option<Level>)>,
    task: Task<()>,
    is_waiting: bool,
    /// The cells of a chunk.
    pub(crate) size: [i32; 2],
    /// Those that were asked for, with what was drawn for each.
    chunks: HashMap<Chunk, Vec<(Place, Content)>>,
    steps: VecDeque<Step>,
}

impl Stream {
    pub(crate) fn start(request: Request, size: [i32; 2]) -> Result<Self, Error> {
        let ((wanted, places), (deliver, made)) = (channel(), channel());
        let task = Task::start(move |_| {
            request.make_chunks(places.into_iter(), |chunk, level| _ = deliver.send((chunk, level)))
        })?;
        Ok(Self {
            wanted,
            made,
            task,
            is_waiting: false,
            size,
            chunks: HashMap::new(),
            steps: VecDeque::new(),
        })
    }

    /// Does a frame's share of showing all within `radius` cells of `middle`.
    pub(crate) fn advance(
        &mut self,
        target: &mut Map,
        middle: [i32; 2],
        radius: i32,
    ) -> Result<Vec<Event>, Error> {
        if self.task.is_finished() {
            return self.task.result().map(|()| Vec::new());
        }
        if self.steps.is_empty() {
            self.plan(target, middle, radius);
        }
        let mut events = Vec::new();
        for step in self.steps.drain(..CELLS_A_FRAME.min(self.steps.len())) {
            match step {
                Step::Draw(chunk, place, content) if target.exchange(place, EMPTY, content) => {
                    self.chunks.entry(chunk).or_default().push((place, content));
                }
                Step::Draw(..) => {}
                Step::Erase(place, content) => _ = target.exchange(place, content, EMPTY),
                Step::Tell(event) => events.push(event),
            }
        }
        Ok(events)
    }

    /// What it has drawn and not yet erased.
    pub(crate) fn into_cells(self) -> impl Iterator<Item = (Place, Content)> {
        let erased = |step: Step| {
            if let Step::Erase(place, content) = step { Some((place, content)) } else { None }
        };
        self.chunks.into_values().flatten().chain(self.steps.into_iter().filter_map(erased))
    }

    fn plan(&mut self, target: &mut Map, middle: [i32; 2], radius: i32) {
        let size = self.size;
        let distance = |chunk: Chunk| {
            let along = |axis: usize| {
                (chunk[axis] * size[axis] - middle[axis])
                    .max(middle[axis] + 1 - (chunk[axis] + 1) * size[axis])
            };
            along(0).max(along(1))
        };
        if let Ok((chunk, level)) = self.made.try_recv() {
            self.is_waiting = false;
            self.chunks.insert(chunk, Vec::new());
            if let Some(mut level) = level {
                level.atlas.take().into_iter().for_each(|atlas| atlas.add_to(target));
                self.steps.extend(
                    level.cells.drain(..).map(|(place, content)| Step::Draw(chunk, place, content)),
                );
                self.steps.push_back(Step::Tell(Event::Shown(chunk, Box::new(level))));
            }
        }
        // The margin keeps a player who steps to and fro from having one chunk drawn again and again.
        let margin = size[0].max(size[1]) / 2;
        let is_far = |&&chunk: &&Chunk| distance(chunk) > radius + margin;
        if let Some(&chunk) =
            self.chunks.keys().filter(is_far).min().filter(|_| self.steps.is_empty())
        {
            self.steps.extend(
                self.chunks
                    .remove(&chunk)
                    .into_iter()
                    .flatten()
                    .map(|(place, content)| Step::Erase(place, content)),
            );
            self.steps.push_back(Step::Tell(Event::Hidden(chunk)));
        }
        let span = |axis: usize| {
            (middle[axis] - radius).div_euclid(size[axis])
                ..=(middle[axis] + radius).div_euclid(size[axis])
        };
        let near = span(1).flat_map(|y| span(0).map(move |x| [x, y]));
        let next = near
            .filter(|chunk| !self.chunks.contains_key(chunk))
            .min_by_key(|&chunk| distance(chunk));
        if let Some(chunk) = next.filter(|_| !self.is_waiting) {
            self.is_waiting = self.wanted.send(chunk).is_ok();
        }
    }
}
