//! The buttons in the inspector.

use godot::{
    classes::{
        Button, EditorInspectorPlugin, EditorPlugin, EditorUndoRedoManager, HBoxContainer,
        IEditorInspectorPlugin, IEditorPlugin, IHBoxContainer, control::SizeFlags,
    },
    global::randi,
    prelude::*,
};

use crate::{export::WavesmithExport, generator::WavesmithGenerator};

#[derive(GodotClass)]
#[class(tool, init, internal, base = EditorPlugin)]
struct WavesmithPlugin {
    parts: Option<(Gd<WavesmithInspector>, Gd<WavesmithExport>)>,
    base: Base<EditorPlugin>,
}

#[godot_api]
impl IEditorPlugin for WavesmithPlugin {
    fn enter_tree(&mut self) {
        let (mut inspector, export) = (WavesmithInspector::new_gd(), WavesmithExport::new_gd());
        inspector.bind_mut().history = self.base().get_undo_redo();
        self.base_mut().add_inspector_plugin(&inspector);
        self.base_mut().add_export_plugin(&export);
        self.parts = Some((inspector, export));
    }

    fn exit_tree(&mut self) {
        if let Some((inspector, export)) = self.parts.take() {
            self.base_mut().remove_inspector_plugin(&inspector);
            self.base_mut().remove_export_plugin(&export);
        }
    }
}

#[derive(GodotClass)]
#[class(tool, init, internal, base = EditorInspectorPlugin)]
struct WavesmithInspector {
    history: Option<Gd<EditorUndoRedoManager>>,
    base: Base<EditorInspectorPlugin>,
}

#[godot_api]
impl IEditorInspectorPlugin for WavesmithInspector {
    fn can_handle(&self, object: Option<Gd<Object>>) -> bool {
        object.is_some_and(|object| object.try_cast::<WavesmithGenerator>().is_ok())
    }

    fn parse_begin(&mut self, object: Option<Gd<Object>>) {
        let mut buttons = WavesmithButtons::new_alloc();
        buttons.bind_mut().generator = object.and_then(|object| object.try_cast().ok());
        buttons.bind_mut().history = self.history.clone();
        self.base_mut().add_custom_control(&buttons);
    }
}

#[derive(GodotClass)]
#[class(tool, init, internal, base = HBoxContainer)]
struct WavesmithButtons {
    generator: Option<Gd<WavesmithGenerator>>,
    history: Option<Gd<EditorUndoRedoManager>>,
    /// It cancels while a level is being made.
    main: Option<Gd<Button>>,
    base: Base<HBoxContainer>,
}

#[godot_api]
impl IHBoxContainer for WavesmithButtons {
    fn ready(&mut self) {
        self.main = Some(self.button(
            "Generate",
            "Replace the cells that this node drew with the level for its seed.",
            Self::generate,
        ));
        self.button("Another Seed", "Pick a new seed, and generate.", Self::reseed);
    }

    fn process(&mut self, _: f64) {
        let progress = self.generator().and_then(|generator| generator.bind().progress());
        let text = progress
            .map_or("Generate".to_owned(), |share| format!("Cancel ({:.0}%)", 100.0 * share));
        self.main.iter_mut().for_each(|button| button.set_text(&text));
    }
}

impl WavesmithButtons {
    fn button(&mut self, text: &str, tooltip: &str, press: fn(&mut Self)) -> Gd<Button> {
        let mut button = Button::new_alloc();
        button.set_text(text);
        button.set_tooltip_text(tooltip);
        button.set_h_size_flags(SizeFlags::EXPAND_FILL);
        button.signals().pressed().connect_other(&*self, press);
        self.base_mut().add_child(&button);
        button
    }

    fn generator(&self) -> Option<Gd<WavesmithGenerator>> {
        self.generator.as_ref().filter(|generator| generator.is_instance_valid()).cloned()
    }

    fn generate(&mut self) {
        let Some(mut generator) = self.generator() else { return };
        let mut generator = generator.bind_mut();
        if generator.is_busy() {
            generator.cancel()
        } else {
            _ = generator.begin(self.history.clone())
        }
    }

    fn reseed(&mut self) {
        let (Some(mut generator), Some(mut history)) = (self.generator(), self.history.clone())
        else {
            return;
        };
        history.create_action_ex("Pick a Seed").custom_context(&generator).done();
        history.add_do_property(&generator, "seed", &(randi() % 1_000_000).to_variant());
        history.add_undo_property(&generator, "seed", &generator.get("seed"));
        history.commit_action();
        generator.bind_mut().begin(Some(history));
    }
}
