//! `wavesmith score` and `wavesmith dress`, which both start from a finished level.

mod platformer;

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};
use wavesmith::{Document, Error, EvolveJob, InputError, MapMeter, Recipe, Rules};
use wavesmith_evolve::{Level, greyblock::Metric};
use wavesmith_formats::{Page, check_not_input, encode_png, extension, write_file};
use wavesmith_grid::Size;
use wavesmith_metrics::{Experience, Frequencies};

use crate::{
    flags::{self, quoted},
    terminal,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Levels as text, .csv or .json
    #[arg(required = true, value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    /// What they are: platformer, greyblock, or their legend file, tileset or recipe
    #[arg(long = "as", value_name = "KIND")]
    kind: String,
    /// The kit, or a recipe with a kit and a fitness [default: the built-in kit]
    #[arg(long, value_name = "FILE")]
    kit: Option<PathBuf>,
    /// Also give the KL divergence of each level's patterns from this one's
    #[arg(long, value_name = "LEVEL")]
    sample: Option<PathBuf>,
    /// The size of those patterns
    #[arg(long, value_name = "N|WxH", default_value = "2")]
    pattern: Size,
    /// Draw pictures that explain the scores to this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub(crate) struct DressArguments {
    /// A greyblock level as text, .csv or .json
    level: PathBuf,
    /// The file to write: .png, .json or .csv
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The kit, or a recipe with a kit [default: the built-in kit]
    #[arg(long, value_name = "FILE")]
    kit: Option<PathBuf>,
    /// A tileset with categories [default: the recipe's, or the built-in kit's]
    #[arg(long, value_name = "FILE")]
    art: Option<PathBuf>,
    /// The seed [default: a random one, printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

fn job(kit: &Option<PathBuf>, art: &Option<PathBuf>) -> Result<EvolveJob, Error> {
    let mut document = flags::open(kit.as_slice())?;
    flags::apply(&mut document, [quoted("art", art)]);
    EvolveJob::new(&Recipe::from_document(document)?)
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    match arguments.kind.as_str() {
        "greyblock" => greyblock(arguments),
        "platformer" => platformer::run(arguments, None),
        legend if is_platformer_legend(legend.as_ref()) => {
            platformer::run(arguments, Some(legend.as_ref()))
        }
        legend if Path::new(legend).exists() => top_down(arguments, legend.into()),
        other => Err(InputError::new(
            "--as",
            format!("`{other}` is not platformer, greyblock or a file"),
        )
        .into()),
    }
}

fn is_platformer_legend(path: &Path) -> bool {
    let table = Document::read(path).and_then(|document| document.parse::<toml::Table>());
    table.is_ok_and(|table| table.contains_key("solid"))
}

/// Prints what `score` finds for each level. It also gets the start of the names for any pictures.
fn report(
    arguments: &Arguments,
    mut score: impl FnMut(&Path, Option<PathBuf>) -> Result<Map<String, Value>, Error>,
) -> Result<(), Error> {
    let mut results = Vec::new();
    for (place, file) in arguments.levels.iter().enumerate() {
        let mut stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if arguments.levels[..place].iter().any(|other| other.file_stem() == file.file_stem()) {
            stem += &format!("-{place}");
        }
        let metrics = score(file, arguments.output.as_ref().map(|folder| folder.join(stem)))?;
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

fn pattern_divergence(level: &Level, sample: &Level, pattern: Size) -> f64 {
    Frequencies::of_patterns([level], pattern)
        .divergence_from(&Frequencies::of_patterns([sample], pattern))
}

fn write_beside(stem: &Path, ending: &str, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Error> {
    let path = PathBuf::from(format!("{}{ending}", stem.display()));
    check_not_input(&path, inputs)?;
    Ok(write_file(&path, bytes)?)
}

fn greyblock(arguments: &Arguments) -> Result<(), Error> {
    let job = job(&arguments.kit, &None)?;
    let inputs = [job.files(), &arguments.levels].concat();
    report(arguments, |file, stem| {
        let level = job.kit().read_level(file)?;
        let experience =
            job.judge().player().play(&level).map_err(|error| InputError::new(file, error))?;
        let metrics = metrics(&job, &level, &experience);
        stem.map_or(Ok(()), |stem| {
            write_heat_maps(&job, &level, &stem, &inputs, &in_a_line(&metrics))
        })?;
        Ok(metrics)
    })
}

fn top_down(arguments: &Arguments, legend: PathBuf) -> Result<(), Error> {
    let rules = Rules::new(&Recipe::from_document(flags::open(&[legend])?)?)?;
    let (meter, inputs) = (MapMeter::new(&rules), [rules.files(), &arguments.levels].concat());
    let sample = arguments.sample.as_ref().map(|file| meter.read(file)).transpose()?;
    report(arguments, |file, stem| {
        let map = meter.read(file)?;
        if let Some(stem) = stem {
            write_beside(
                &stem,
                "-paths.png",
                &encode_png(&meter.picture(&map).map_err(|cause| InputError::new(file, cause))?),
                &inputs,
            )?;
        }
        let metrics = MapMeter::METRICS
            .iter()
            .filter_map(|&metric| Some((metric, meter.measure(metric, &map)?)));
        let patterns = sample
            .as_ref()
            .map(|sample| ("pattern_kl", pattern_divergence(&map, sample, arguments.pattern)));
        Ok(metrics
            .chain(patterns)
            .map(|(metric, value)| (metric.to_owned(), value.into()))
            .collect())
    })
}

pub(crate) fn dress(arguments: &DressArguments) -> Result<(), Error> {
    let (job, path) = (job(&arguments.kit, &arguments.art)?, &arguments.output);
    check_not_input(path, &[job.files(), std::slice::from_ref(&arguments.level)].concat())?;
    let dressed = job.dress(
        &job.kit().read_level(&arguments.level)?,
        terminal::seed_or_random(arguments.seed),
    )?;
    let dressed = dressed.ok_or_else(|| {
        InputError::new("--art", "name the tileset to dress this kit's levels in")
    })?;
    write_file(
        path,
        match extension(path).as_str() {
            "png" => encode_png(&dressed.picture),
            "json" => dressed.level.to_json().into(),
            "csv" => dressed.level.to_csv().into(),
            _ => {
                return Err(InputError::new(
                    path,
                    "its extension picks the format, which is .png, .json or .csv",
                )
                .into());
            }
        },
    )?;
    terminal::print(&format!("{}\n", path.display()))
}

pub(crate) fn metrics(
    job: &EvolveJob,
    level: &Level,
    experience: &Experience,
) -> Map<String, Value> {
    let judge = job.judge();
    let values = [
        ("fitness", judge.fitness(level, experience)),
        ("novelty", experience.novelty),
        ("safety", experience.safety),
        ("complexity", experience.complexity),
        ("coverage", experience.coverage),
        ("kl", judge.measure(&Metric::Divergence, level, experience)),
    ];
    values.into_iter().map(|(name, value)| (name.to_owned(), value.into())).collect()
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

/// Writes `STEM-METRIC.png` for each metric, and `STEM.html` with all of them and their scales.
fn write_heat_maps(
    job: &EvolveJob,
    level: &Level,
    stem: &Path,
    inputs: &[PathBuf],
    summary: &str,
) -> Result<(), Error> {
    let write = |ending: &str, bytes: &[u8]| write_beside(stem, ending, bytes, inputs);
    let Ok(maps) = job.judge().player().heat_maps(level) else { return Ok(()) };
    let mut figures = vec![("the player's route".to_owned(), encode_png(&job.picture(level)))];
    for (name, map) in
        [("novelty", maps.novelty), ("safety", maps.safety), ("complexity", maps.complexity)]
    {
        let (picture, [low, high]) = job.kit().heat_map(level, &map);
        let png = encode_png(&picture);
        write(&format!("-{name}.png"), &png)?;
        figures.push((
            format!("{name}: from {low:.3} (dark) to {high:.3} (yellow); grey has none"),
            png,
        ));
    }
    let mut page = Page::new(&stem.file_name().unwrap_or_default().to_string_lossy());
    page.paragraph(summary)
        .gallery(2, figures.iter().map(|(caption, png)| (caption.as_str(), Some(png.as_slice()))));
    write(".html", page.finish().as_bytes())
}
