//! Puts results in the target, and tells scripts and the editor of them.

use godot::{
    classes::{EditorUndoRedoManager, Json},
    global::Error as Code,
    prelude::*,
};
use wavesmith::{Error, SceneObject};

use super::{WavesmithGenerator, Work};
use crate::{
    cells::{self, Cells, Content, EMPTY, Map, Place},
    legend::Level,
    stream::{Chunk, Event},
};

impl WavesmithGenerator {
    pub(crate) fn begin(&mut self, history: Option<Gd<EditorUndoRedoManager>>) -> Code {
        self.cancel();
        match self.task(history.is_some()) {
            Ok(task) => self.work = Work::Level(task, history),
            Err(error) => return self.fail(&error),
        }
        Code::OK
    }

    /// The share that is done of a level that is being made.
    pub(crate) fn progress(&self) -> Option<f64> {
        if let Work::Level(task, _) = &self.work { Some(task.progress()) } else { None }
    }

    pub(super) fn advance_level(&mut self) {
        let Work::Level(task, history) = &mut self.work else { return };
        if !task.is_finished() {
            let share = task.progress();
            return self.signals().progressed().emit(share);
        }
        let (level, history) = (task.result(), history.take());
        self.work = Work::None;
        let shown = level.and_then(|level| self.show(level, history));
        self.report(shown);
    }

    pub(super) fn advance_world(&mut self) {
        let Some(node) = self.node("follow", &self.follow).filter(|node| node.is_inside_tree())
        else {
            return;
        };
        if let Err(error) = self.stream_round(node) {
            self.cancel();
            self.work = Work::Stopped;
            self.fail(&error);
        }
    }

    fn stream_round(&mut self, node: Gd<Node>) -> Result<(), Error> {
        if matches!(self.work, Work::None) {
            // A level from the editor would be a patch that does not fit the world.
            self.clear();
            self.work = Work::World(self.stream()?);
        }
        let mut target = self.target_map()?;
        let middle = target.place_of(node).map_err(|cause| self.fault(cause))?;
        let Work::World(stream) = &mut self.work else { return Ok(()) };
        let size = Vector2i::from_array(stream.size);
        let cells = |chunk: Chunk| Rect2i::new(Vector2i::from_array(chunk) * size, size);
        for event in stream.advance(&mut target, middle, self.radius)? {
            match event {
                Event::Shown(chunk, level) => {
                    self.describe(&target, *level);
                    self.signals().chunk_shown().emit(cells(chunk));
                }
                Event::Hidden(chunk) => self.signals().chunk_hidden().emit(cells(chunk)),
            }
        }
        Ok(())
    }

    /// With a `history`, `level` replaces the node's last one, and that can be undone.
    pub(super) fn show(
        &mut self,
        level: Level,
        history: Option<Gd<EditorUndoRedoManager>>,
    ) -> Result<(), Error> {
        let mut target = self.target_map()?;
        let before = history.map(|history| (history, target.cells(), self.drawn.clone()));
        if before.is_some() {
            self.clear();
        }
        level.atlas.iter().for_each(|atlas| atlas.add_to(&mut target));
        self.remember(
            level
                .cells
                .iter()
                .copied()
                .filter(|&(place, content)| target.exchange(place, EMPTY, content)),
        );
        self.describe(&target, level);
        if let Some((mut history, old, drawn)) = before {
            let new = target.cells();
            let only = |of: &Cells, other: &Cells| {
                let erased = other.keys().map(|&place| (place, EMPTY));
                cells::packed(&erased.chain(of.clone()).collect()).to_variant()
            };
            let node = self.to_gd();
            history.create_action_ex("Generate a Level").custom_context(&node).done();
            history.add_do_method(&node, "_restore", &[only(&new, &old), self.drawn.to_variant()]);
            history.add_undo_method(&node, "_restore", &[only(&old, &new), drawn.to_variant()]);
            let _reentrant = self.base_mut();
            history.commit_action_ex().execute(false).done();
        }
        Ok(())
    }

    pub(super) fn remember(&mut self, drawn: impl Iterator<Item = (Place, Content)>) {
        self.drawn =
            cells::packed(&cells::unpacked(&self.drawn).into_iter().chain(drawn).collect());
    }

    pub(super) fn report(&mut self, result: Result<(), Error>) -> Code {
        if let Err(error) = result {
            return self.fail(&error);
        }
        self.error.clear();
        self.base_mut().update_configuration_warnings();
        self.signals().finished().emit();
        Code::OK
    }

    pub(super) fn fail(&mut self, error: &Error) -> Code {
        godot_error!("{error}");
        self.error = error.to_string();
        self.base_mut().update_configuration_warnings();
        self.signals().failed().emit(&error.to_string());
        match error {
            Error::Input(_) => Code::ERR_INVALID_DATA,
            Error::Unsatisfiable(_) => Code::ERR_CANT_RESOLVE,
            Error::GaveUp(_) => Code::ERR_TIMEOUT,
            _ => Code::FAILED,
        }
    }

    /// Keeps what `level` has besides its cells.
    fn describe(&mut self, target: &Map, level: Level) {
        level.warnings.iter().for_each(|warning| godot_warn!("{warning}"));
        self.warnings = level.warnings;
        let item = |(name, place): (String, Place)| vdict! { "name" => name, "cell" => &target.cell(place) };
        self.items = level.items.into_iter().map(item).collect();
        self.objects = level.objects.into_iter().map(dictionary).collect();
    }
}

fn dictionary(object: SceneObject) -> VarDictionary {
    let [x, y, width, height] =
        [object.x, object.y, object.width, object.height].map(|pixels| pixels as f32);
    vdict! {
        "name" => object.name,
        "class" => object.class,
        "layer" => object.layer,
        "rect" => Rect2::from_components(x, y, width, height),
        "properties" => &Json::parse_string(&serde_json::Value::from(object.properties).to_string()),
    }
}
