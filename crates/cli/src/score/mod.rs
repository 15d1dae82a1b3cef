//! `wavesmith score`.

pub(crate) mod greyblock;
mod likeness;
mod platformer;
mod side_view;
mod top_down;

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use serde_json::{Map, Value};
use wavesmith_grid::Size;
use wavesmith_jobs::{Document, Error, Files, InputError, Output, Outputs};
use wavesmith_metrics::Measure;

use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Levels as text, .csv, .json or Tiled maps
    #[arg(required = true, value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    /// What they are: platformer, greyblock, or their legend file, sample, tileset or recipe
    #[arg(long = "as", value_name = "KIND", required_unless_present_any = ["sample", "walkable"])]
    kind: Option<String>,
    /// A tile that can be walked on, where --as does not say; repeatable
    #[arg(long, value_name = "TILE", conflicts_with = "tile_size")]
    walkable: Vec<String>,
    /// One more measure of a map, such as "path S G" or "share ~"; repeatable
    #[arg(long, value_name = "NAME")]
    measure: Vec<String>,
    /// The kit, or a recipe with a kit and a fitness [default: the built-in kit]
    #[arg(long, value_name = "FILE")]
    kit: Option<PathBuf>,
    /// Give each level's distance from this one, the share of its tiles used, and how much of it and of its layout is copied
    #[arg(long, value_name = "LEVEL")]
    sample: Option<PathBuf>,
    /// The sample is a picture of a map with tiles of this side in pixels, as is any level that is a picture
    #[arg(long, value_name = "N|auto", requires = "sample", conflicts_with = "kind")]
    tile_size: Option<String>,
    /// The size of the patterns that are compared
    #[arg(long, value_name = "N|WxH", default_value = "2")]
    pattern: Size,
    /// Draw pictures that explain the scores to this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

/// What `--sample` adds for any level.
const LIKENESS: [Measure; 5] = [
    Measure::Distance,
    Measure::TilesUsed,
    Measure::Copied,
    Measure::PatternKl,
    Measure::SameLayout,
];

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let is_walked = !arguments.walkable.is_empty() || !arguments.measure.is_empty();
    let Some(kind) = &arguments.kind else {
        return if is_walked { top_down::run(arguments, None) } else { likeness::run(arguments) };
    };
    match kind.as_str() {
        kind if is_walked
            && (["greyblock", "platformer"].contains(&kind)
                || is_platformer_legend(kind.as_ref())) =>
        {
            Err(InputError::new("--as", "--walkable and --measure are for maps seen from above")
                .into())
        }
        "greyblock" => greyblock::run(arguments),
        "platformer" => platformer::run(arguments, None),
        legend if is_platformer_legend(legend.as_ref()) => {
            platformer::run(arguments, Some(legend.as_ref()))
        }
        legend if Path::new(legend).exists() => top_down::run(arguments, Some(legend.into())),
        other => Err(InputError::new(
            "--as",
            format!("`{other}` is not platformer, greyblock or a file"),
        )
        .into()),
    }
}

fn is_platformer_legend(path: &Path) -> bool {
    let table = Document::read(path).and_then(|document| document.parse::<toml::Table>());
    table.is_ok_and(|table| {
        ["solid", "one_way", "climb", "deadly", "physics", "start", "goal"]
            .into_iter()
            .any(|key| table.contains_key(key))
    })
}

impl Arguments {
    /// The disk, with the files that the command names as its inputs.
    fn inputs(&self) -> Files {
        let files = Files::on_disk();
        let named = self.levels.iter().chain(&self.sample).map(PathBuf::as_path);
        named.chain(self.kind.iter().map(Path::new)).for_each(|path| _ = files.refer(path));
        files
    }
}

/// What explains one level's scores, if that is wanted: each file's bytes, after the end of its name.
type Figures = Option<Vec<(String, Vec<u8>)>>;

/// Prints what `score` finds for each level, and writes its figures through `outputs`.
fn report(
    arguments: &Arguments,
    outputs: &Outputs,
    mut score: impl FnMut(&Path, &mut Figures) -> Result<Map<String, Value>, Error>,
) -> Result<(), Error> {
    let mut results = Vec::new();
    let mut stems = HashSet::new();
    for (place, file) in arguments.levels.iter().enumerate() {
        let mut stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        while !stems.insert(stem.clone()) {
            stem += &format!("-{place}");
        }
        let mut figures = arguments.output.as_ref().map(|_| Vec::new());
        let metrics = score(file, &mut figures)?;
        if let Some((folder, figures)) = arguments.output.as_ref().zip(figures) {
            let placed =
                |(ending, bytes)| (Output::within(folder, format!("{stem}{ending}")), bytes);
            terminal::list(&outputs.write(figures.into_iter().map(placed).collect())?, true)?;
        }
        if !arguments.json {
            terminal::print(&format!("{}: {}\n", file.display(), in_a_line(&metrics)))?;
        }
        results.push(
            [("file".to_owned(), file.to_string_lossy().into())]
                .into_iter()
                .chain(metrics)
                .collect::<Map<String, Value>>(),
        );
    }
    if arguments.json { terminal::print(&format!("{:#}\n", Value::from(results))) } else { Ok(()) }
}

fn named(readings: impl IntoIterator<Item = (Measure, f64)>) -> Map<String, Value> {
    readings
        .into_iter()
        .map(|(measure, value)| (measure.to_string(), measured(measure.name(), Some(value))))
        .collect()
}

/// Counts are whole numbers.
pub(crate) fn measured(name: &str, value: Option<f64>) -> Value {
    use Measure::*;
    let is_count = name.starts_with("path ")
        || matches!(
            Measure::named(name),
            Some(
                LongestFlat
                    | LongestCopy
                    | LongestPath
                    | DeadEnds
                    | Loops
                    | Regions
                    | Jumps
                    | RouteLength
            )
        );
    value.map_or(Value::Null, |value| if is_count { (value as u64).into() } else { value.into() })
}

pub(crate) fn in_a_line(metrics: &Map<String, Value>) -> String {
    metrics
        .iter()
        .filter_map(|(name, value)| match value {
            Value::Array(_) => None,
            Value::Null => Some(format!("{name} unknown")),
            Value::Number(number) if number.is_f64() => {
                Some(format!("{name} {:.4}", number.as_f64()?))
            }
            _ => Some(format!("{name} {value}")),
        })
        .collect::<Vec<String>>()
        .join(", ")
}
