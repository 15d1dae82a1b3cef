//! The settings that an input has a use for.

use std::path::Path;

use serde::Serialize;
use serde_json::{Value as Json, json};
use wavesmith_formats::{extension, is_picture};
use wavesmith_level::Shape;
use wavesmith_recipes::rules::Medium;

use crate::{
    kit::{Kit, size_key},
    project::Project,
    text,
};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Input {
    Switch,
    Number,
    Text,
    /// Each value, with its name.
    Choice(Vec<(Json, String)>),
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Control {
    /// The key that it sets.
    pub(crate) path: &'static str,
    pub(crate) label: &'static str,
    pub(crate) input: Input,
    /// What holds if the key is left out.
    usual: String,
    /// The keys that would undo it, and so go when it is set.
    excludes: &'static [&'static str],
    /// The value that is worth a try when a message names it.
    #[serde(skip)]
    remedy: Option<Json>,
}

impl Control {
    fn new(path: &'static str, label: &'static str, input: Input, usual: impl ToString) -> Self {
        let remedy = matches!(input, Input::Switch).then_some(true.into());
        Self { path, label, input, usual: usual.to_string(), excludes: &[], remedy }
    }

    fn switch(path: &'static str, label: &'static str) -> Self {
        Self::new(path, label, Input::Switch, "")
    }

    fn excluding(self, excludes: &'static [&'static str]) -> Self {
        Self { excludes, ..self }
    }

    /// The value that a flag writes as `word`, and its name on the page.
    pub(crate) fn value_called(&self, word: &str) -> Option<(Json, String)> {
        let value = word.parse::<u64>().map_or_else(|_| word.into(), Json::from);
        match &self.input {
            Input::Choice(choices) => choices.iter().find(|(own, _)| *own == value).cloned(),
            _ => value.is_number().then(|| (value, word.to_owned())),
        }
    }

    pub(crate) fn remedy(&self) -> Option<(Json, String)> {
        let value = self.remedy.clone()?;
        self.value_called(&value.to_string()).or(Some((value, String::new())))
    }
}

fn choice<const N: usize>(choices: [(Json, &str); N]) -> Input {
    Input::Choice(choices.map(|(value, name)| (value, name.to_owned())).into())
}

/// For a recipe with these `keys`. `kit` is the latest that it gave, if it has given any.
pub(crate) fn controls(project: &Project, keys: &Json, kit: Option<&Kit>) -> Vec<Control> {
    let from = text::entries(&keys["rules"]["from"]);
    let first = Path::new(from.first().and_then(Json::as_str).unwrap_or_default());
    let mut controls = Vec::new();
    controls.extend(other_inputs(project, first).filter(|_| from.len() == 1));
    controls.extend(of_level(first, keys, kit));
    controls.extend(of_cutting(first, keys, kit));
    if let Some(kit) = kit {
        controls.extend(of_learning(kit));
    }
    controls.push(Control::new(
        "solver.timeout",
        "Seconds to try",
        Input::Number,
        "until it is stuck",
    ));
    controls
}

/// A dropped folder may have several maps.
fn other_inputs(project: &Project, first: &Path) -> Option<Control> {
    let is_alike = |path: &&Path| extension(path) == extension(first) && !is_picture(path);
    let paths =
        project.unwritten.keys().filter_map(|path| path.strip_prefix(project.folder()).ok());
    let names = paths.filter(is_alike).map(|path| path.to_string_lossy().into_owned());
    let choices: Vec<(Json, String)> = names.map(|name| (json!([name]), name)).collect();
    let is_map = ["tmx", "tmj", "ldtk", "vox"].contains(&extension(first).as_str());
    (is_map && choices.len() > 1)
        .then(|| Control::new("rules.from", "Learn from", Input::Choice(choices), ""))
}

fn of_level(first: &Path, keys: &Json, kit: Option<&Kit>) -> Vec<Control> {
    let shape = kit.map(|kit| kit.job.geometry().shape());
    let is_graph = ["col", "obj", "dot", "graphml", "json"].contains(&extension(first).as_str());
    if shape.map_or(is_graph, |shape| shape == Shape::Node) {
        let colours = Control::new("rules.colours", "Colours", Input::Number, "such as 4");
        return Vec::from_iter(keys["rules"]["tiles"].is_null().then_some(colours));
    }
    let extent = |kit: &Kit| size_key(&kit.job);
    let mut controls = vec![Control::new(
        "level.size",
        "Size",
        Input::Text,
        kit.map_or("48x48".to_owned(), extent),
    )];
    if kit.is_some_and(|kit| !kit.is_greyblock() && !kit.is_side_view()) {
        controls.push(
            Control::switch("level.wrap", "The level wraps round").excluding(&["rules.edges"]),
        );
    }
    controls
}

/// How a picture or a voxel model is cut into tiles.
fn of_cutting(first: &Path, keys: &Json, kit: Option<&Kit>) -> Vec<Control> {
    let number = |path, label, usual: &str| Control::new(path, label, Input::Number, usual);
    let yes_or_no = || choice([(true.into(), "Yes"), (false.into(), "No")]);
    if extension(first) == "vox" {
        return vec![
            number("rules.tile_size", "Voxels across a block", "1"),
            Control::switch("rules.turn", "Blocks may turn"),
        ];
    }
    if !is_picture(first) {
        return Vec::new();
    }
    let rules = kit.map(|kit| kit.job.rules());
    let is_sheet =
        keys["rules"]["picture"] == "sheet" || rules.is_none_or(|rules| rules.samples().is_empty());
    let is_cut = is_sheet || rules.is_some_and(|rules| rules.palette().has_art());
    let found = match (is_sheet, is_cut) {
        _ if kit.is_none() || !keys["rules"]["picture"].is_null() => "found for you",
        (true, _) => "a tile sheet",
        (_, true) => "a map of tiles",
        _ => "pixel art",
    };
    let kinds = choice([
        ("map".into(), "A map of tiles"),
        ("sheet".into(), "A tile sheet"),
        ("pixels".into(), "Pixel art"),
    ]);
    let side = rules
        .map_or("found for you".to_owned(), |rules| rules.palette().tile_size().width.to_string());
    let for_sheets = &["rules.margin", "rules.spacing", "rules.turn", "rules.view"];
    let mut controls = vec![
        Control::new("rules.picture", "The picture is", kinds, found).excluding(for_sheets),
        number("rules.tile_size", "Pixels across a tile", &side),
    ];
    if is_sheet {
        let views = choice([("top".into(), "Above"), ("side".into(), "The side")]);
        controls.extend([
            number("rules.margin", "Pixels round the sheet", "0"),
            number("rules.spacing", "Pixels between tiles", "0"),
            Control::new("rules.turn", "Tiles may turn", yes_or_no(), "as they look"),
            Control::new("rules.view", "Seen from", views, "as it looks"),
        ]);
    }
    if !is_sheet && is_cut {
        controls.push(Control::new(
            "rules.offset",
            "The first tile's corner",
            Input::Text,
            "found for you",
        ));
    }
    if kit.is_none() || !is_cut {
        controls.push(number("rules.merge_colours", "Merge colours within", "0"));
    }
    controls
}

fn of_learning(kit: &Kit) -> Vec<Control> {
    let rules = kit.job.rules();
    if rules.samples().is_empty() || kit.is_greyblock() || rules.has_rooms() {
        return Vec::new();
    }
    let is_map = rules.usual_effort > 0.0;
    let efforts = choice([
        (0.into(), "No"),
        (0.3.into(), "Roughly"),
        (1.into(), "Yes"),
        (4.into(), "Closely"),
    ]);
    let usual = if is_map || !rules.zones().is_empty() { "yes" } else { "no" };
    let mut controls =
        vec![Control::new("search.resemble", "Look like the sample", efforts, usual)];
    if !rules.is_square() {
        return controls;
    }
    let patterns = choice([
        (1.into(), "Single tiles"),
        (2.into(), "2x2"),
        (3.into(), "3x3"),
        (4.into(), "4x4"),
    ]);
    let smaller = rules.model().window().width.checked_sub(1).filter(|&side| side > 0);
    controls.push(Control {
        remedy: smaller.map(Json::from),
        ..Control::new(
            "rules.pattern",
            "Pattern size",
            patterns,
            if is_map { "single tiles" } else { "3x3" },
        )
    });
    if kit.job.is_drawn_in_rows() && !kit.is_side_view() && !matches!(rules.medium, Medium::Ldtk(_))
    {
        let turns = choice([(1.into(), "Never"), (2.into(), "Mirror it"), (8.into(), "Every way")]);
        controls.push(Control::new("rules.symmetry", "Turn the sample", turns, "never"));
    }
    if rules.side_view().is_some() && kit.recipe.playable().is_ok_and(|asked| asked.is_none())
        || kit.recipe.keys.rules.view.is_given()
    {
        controls.push(Control::new(
            "rules.view",
            "Seen from",
            choice([("top".into(), "Above")]),
            "the side",
        ));
    }
    controls.extend([
        Control::switch("rules.wrap_input", "The sample wraps round"),
        Control::switch("rules.edges", "Keep the sample's edges").excluding(&["level.wrap"]),
        Control::switch("rules.ground", "Keep its ground at the bottom"),
    ]);
    controls
}
