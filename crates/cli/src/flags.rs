//! Flags as overrides of a recipe's keys. The recipe checks their values.

use std::path::{Path, PathBuf};

use wavesmith_jobs::{Document, Error, Files, InputError, Output, Outputs, Recipe, Rules};

use crate::terminal;

/// A flag's recipe key, and its value in TOML if it was given.
pub(crate) type Flag = (&'static str, Option<String>);

pub(crate) fn valued(key: &'static str, value: &Option<impl ToString>) -> Flag {
    (key, value.as_ref().map(ToString::to_string))
}

/// For a value that is a string whatever it looks like.
pub(crate) fn quoted(key: &'static str, value: &Option<impl AsRef<Path>>) -> Flag {
    (
        key,
        value
            .as_ref()
            .map(|value| toml::Value::from(&*value.as_ref().to_string_lossy()).to_string()),
    )
}

pub(crate) fn listed(key: &'static str, values: &[String]) -> Flag {
    (key, (!values.is_empty()).then(|| toml::Value::from(values.to_vec()).to_string()))
}

pub(crate) fn switch(key: &'static str, is_on: bool) -> Flag {
    (key, is_on.then(|| "true".to_owned()))
}

pub(crate) fn apply(document: &mut Document, flags: impl IntoIterator<Item = Flag>) {
    for (key, value) in flags {
        if let Some(value) = value {
            let flag = key.rsplit('.').next().unwrap_or(key).replace('_', "-");
            document.set(key, &value, &format!("--{flag}"));
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Overrides {
    /// Override any key of the recipe, such as solver.recovery=plain; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Overrides {
    pub(crate) fn apply(&self, document: &mut Document) -> Result<(), InputError> {
        for text in &self.set {
            let flag = format!("--set {text}");
            let (key, value) =
                text.split_once('=').ok_or_else(|| InputError::new(&flag, "write KEY=VALUE"))?;
            document.set(key.trim(), value.trim(), &flag);
        }
        Ok(())
    }
}

#[derive(clap::Args)]
pub(crate) struct RuleFlags {
    /// A recipe, a tileset (.xml, .toml, .tsx), a graph, or samples (pictures, text, .csv, .json, Tiled maps, an LDtk project)
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// How samples are read [default: overlapping; adjacent for Tiled maps]
    #[arg(long, help_heading = "Rules", value_parser = ["adjacent", "overlapping"])]
    model: Option<String>,
    /// The size of a pattern [default: 3]
    #[arg(long, help_heading = "Rules", value_name = "N|WxH")]
    pattern: Option<String>,
    /// How many of the sample's flips and turns to learn [default: 1]
    #[arg(long, help_heading = "Rules", value_name = "1..8")]
    symmetry: Option<u32>,
    /// The sample wraps round
    #[arg(long, help_heading = "Rules")]
    wrap_input: bool,
    /// Patterns meet if they overlap, or only if seen side by side [default: overlap]
    #[arg(long, help_heading = "Rules", value_parser = ["overlap", "seen"])]
    adjacency: Option<String>,
    /// Keep the sample's ground along the bottom
    #[arg(long, help_heading = "Rules")]
    ground: bool,
    /// Keep the sample's edges at the level's edges
    #[arg(long, help_heading = "Rules")]
    edges: bool,
    /// Merge a picture's colours that differ by at most N in each channel
    #[arg(long, help_heading = "Rules", value_name = "N")]
    merge_colours: Option<u8>,
    /// Use only this subset or Wang set of a tileset
    #[arg(long, help_heading = "Rules", value_name = "NAME")]
    subset: Option<String>,
    /// Learn only from this level of an LDtk project; repeatable
    #[arg(long = "level", help_heading = "Rules", value_name = "NAME")]
    levels: Vec<String>,
    /// Learn only from this rectangle of cells of each sample
    #[arg(long, help_heading = "Rules", value_name = "X,Y,WxH")]
    area: Option<String>,
    /// Cells with this tile, such as `empty`, are gaps in the sample; repeatable
    #[arg(long, help_heading = "Rules", value_name = "TILE")]
    unknown: Vec<String>,
    /// Multiply a tile's share of the level; repeatable
    #[arg(long, help_heading = "Rules", value_name = "TILE=FACTOR")]
    share: Vec<String>,
    /// INPUT is a map or a sheet of tiles with this side in pixels, or `auto` to find a map's [default: found, if it is plainly a map]
    #[arg(long, help_heading = "Pictures of tiles", value_name = "N|auto")]
    tile_size: Option<String>,
    /// Which of those it is, or that each pixel is a tile [default: a map if its tiles repeat]
    #[arg(long, help_heading = "Pictures of tiles", value_parser = ["map", "sheet", "pixels"])]
    picture: Option<String>,
    /// The top left pixel of a map's first whole tile [default: found]
    #[arg(long, help_heading = "Pictures of tiles", value_name = "X,Y")]
    offset: Option<String>,
    /// The pixels round the whole sheet
    #[arg(long, help_heading = "Sheets", value_name = "N")]
    margin: Option<u16>,
    /// The pixels between tiles
    #[arg(long, help_heading = "Sheets", value_name = "N")]
    spacing: Option<u16>,
    /// Edge pixels match if no channel differs by more than this [default: 0 if the edges have exact matches, else 40]
    #[arg(long, help_heading = "Sheets", value_name = "N")]
    tolerance: Option<u8>,
    /// Whether a sheet is seen from above, or from the side under a sky; `top` also says that a map is no side view [default: guessed]
    #[arg(long, help_heading = "Sheets", value_parser = ["top", "side"])]
    view: Option<String>,
    /// Use all of the sheet's tiles turned and mirrored too [default: only borders that need it]
    #[arg(long, help_heading = "Sheets")]
    turn: bool,
    /// Also write the rules as a .toml tileset to edit, with a .png beside it
    #[arg(long, help_heading = "Sheets", value_name = "FILE")]
    save_rules: Option<PathBuf>,
    /// INPUT is a graph: colour it with K colours
    #[arg(long, alias = "colors", help_heading = "Rules", value_name = "K")]
    colours: Option<u32>,
}

impl RuleFlags {
    /// Saves the `rules` if that is asked for, once sure that their files and the run's `other` ones are all different.
    /// `has_result` is as for [`terminal::list`].
    pub(crate) fn save(
        &self,
        rules: &Rules,
        other: impl IntoIterator<Item = Output>,
        has_result: bool,
    ) -> Result<(), Error> {
        let files = self.save_rules.as_ref().map_or(Ok(Vec::new()), |path| rules.encode(path))?;
        Outputs::check_distinct(files.iter().map(|(output, _)| output.clone()).chain(other))?;
        terminal::list(&rules.outputs().write(files)?, has_result)
    }

    /// The recipe that was given, or one made of the inputs, with these flags and `more` over it.
    pub(crate) fn document(
        &self,
        more: impl IntoIterator<Item = Flag>,
    ) -> Result<Document, InputError> {
        let mut document = open(&Files::on_disk(), &self.inputs)?;
        self.overrides.apply(&mut document)?;
        let flags = [
            valued("rules.model", &self.model),
            valued("rules.pattern", &self.pattern),
            valued("rules.symmetry", &self.symmetry),
            switch("rules.wrap_input", self.wrap_input),
            valued("rules.adjacency", &self.adjacency),
            switch("rules.ground", self.ground),
            switch("rules.edges", self.edges),
            valued("rules.merge_colours", &self.merge_colours),
            quoted("rules.subset", &self.subset),
            valued("rules.tile_size", &self.tile_size),
            listed("rules.levels", &self.levels),
            quoted("rules.area", &self.area),
            listed("rules.unknown", &self.unknown),
            valued("rules.picture", &self.picture),
            quoted("rules.offset", &self.offset),
            valued("rules.margin", &self.margin),
            valued("rules.spacing", &self.spacing),
            valued("rules.tolerance", &self.tolerance),
            valued("rules.view", &self.view),
            switch("rules.turn", self.turn),
            valued("rules.colours", &self.colours),
        ];
        apply(&mut document, flags.into_iter().chain(more));
        for text in &self.share {
            let (tile, factor) = text
                .rsplit_once('=')
                .ok_or_else(|| InputError::new("--share", "write TILE=FACTOR"))?;
            let key = serde_json::Value::from(tile);
            document.set(&format!("rules.share.{key}"), factor, "--share");
        }
        Ok(document)
    }
}

/// The one recipe among `inputs`, or else a recipe that takes its rules from them.
pub(crate) fn open(files: &Files, inputs: &[PathBuf]) -> Result<Document, InputError> {
    Recipe::document_for(files, inputs, "the command line")
}
