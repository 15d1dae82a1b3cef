//! Reads an experiment, and expands its variants into jobs.

use std::{collections::BTreeMap, ops::Range, path::Path};

use anyhow::Result;
use serde::Deserialize;
use sha2::{Digest, Sha256};
use toml::{Spanned, Table, Value};
use wavesmith::{InputError, Recipe};
use wavesmith_formats::Document;

use super::jobs::{Job, JobKind};

const MAX_RUNS: u32 = 1_000_000;

/// The keys that an experiment has besides a recipe's. The recipe refuses unknown ones.
#[derive(Deserialize)]
struct ExperimentKeys {
    runs: Spanned<u32>,
    experiment: Description,
    variant: Spanned<Vec<VariantKeys>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Description {
    job: JobKind,
    pub(super) title: String,
    /// Paragraphs for the top of the report.
    #[serde(default)]
    pub(super) about: String,
    /// The variant to test against each of the others.
    pub(super) compare: Option<Spanned<String>>,
    /// What to measure, besides what the kind of job always does.
    #[serde(default)]
    measure: Vec<Spanned<String>>,
    /// Two metrics to draw each variant's expressive range by.
    pub(super) heat_map: Option<[Spanned<String>; 2]>,
    /// Metrics to draw box plots of.
    #[serde(default)]
    pub(super) box_plots: Vec<Spanned<String>>,
    /// How many pictures the report shows side by side; 0 for no pictures.
    #[serde(default = "two")]
    pub(super) columns: usize,
}

fn two() -> usize {
    2
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct VariantKeys {
    name: Spanned<String>,
    /// In place of the experiment's kind of job.
    job: Option<JobKind>,
    set: Option<Spanned<Table>>,
    sweep: Option<Spanned<Table>>,
    #[serde(default)]
    paper: BTreeMap<Spanned<String>, Figures>,
    #[serde(default)]
    paper_sd: BTreeMap<Spanned<String>, Figures>,
}

/// One figure, or one for each point of a sweep, with `nan` where the paper has none.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or a list with one for each point of the sweep")]
enum Figures {
    One(f64),
    Each(Vec<f64>),
}

pub(super) struct Variant {
    pub(super) name: String,
    pub(super) job: Box<dyn Job>,
    pub(super) paper: BTreeMap<String, f64>,
    pub(super) paper_sd: BTreeMap<String, f64>,
    /// Changes whenever something that a run depends on does.
    pub(super) fingerprint: String,
    seed: u64,
}

impl Variant {
    pub(super) fn seed(&self, run: u32) -> u64 {
        // 53 bits pass unharmed through spreadsheets and JavaScript.
        digest([&self.seed.to_le_bytes()[..], self.name.as_bytes(), &run.to_le_bytes()]) >> 11
    }

    /// Its name, made safe for a file's.
    pub(super) fn slug(&self) -> String {
        let is_safe = |c: char| c.is_alphanumeric() || "-.=+".contains(c);
        self.name.chars().take(100).map(|c| if is_safe(c) { c } else { '_' }).collect()
    }
}

pub(super) struct Experiment {
    pub(super) name: String,
    pub(super) description: Description,
    pub(super) runs: u32,
    pub(super) variants: Vec<Variant>,
    /// The config with the command line's overrides applied.
    pub(super) resolved: Table,
}

impl Experiment {
    pub(super) fn read(path: &Path, overrides: &[(String, String)]) -> Result<Self> {
        let mut document = Document::read(path)?;
        for (key, value) in overrides {
            document.set(key, value, &format!("--set {key}={value}"));
        }
        Recipe::from_document(document.clone())?;
        let mut keys: ExperimentKeys = document.parse()?;
        let runs = *keys.runs.get_ref();
        if !(1..=MAX_RUNS).contains(&runs) {
            return Err(document
                .error(keys.runs.span(), format!("`runs` must be from 1 to {MAX_RUNS}"))
                .into());
        }
        let mut variants: Vec<Variant> = Vec::new();
        for entry in keys.variant.get_ref() {
            for variant in entry.expand(&document, &keys.experiment)? {
                if variants.iter().any(|other| other.slug() == variant.slug()) {
                    let cause = format!("two variants are named `{}`", variant.name);
                    return Err(document.error(entry.name.span(), cause).into());
                }
                variants.push(variant);
            }
        }
        if variants.is_empty() {
            return Err(document
                .error(keys.variant.span(), "an experiment needs a [[variant]]")
                .into());
        }
        let Description { measure, heat_map, box_plots, .. } = &mut keys.experiment;
        for metric in measure.iter_mut().chain(heat_map.iter_mut().flatten()).chain(box_plots) {
            let known = variants.iter().flat_map(|variant| variant.job.metrics());
            if known.clone().all(|name| name != metric.get_ref()) {
                let rename = |name: String, variant: &Variant| variant.job.current_name(&name);
                *metric.get_mut() = variants.iter().fold(metric.get_ref().clone(), rename);
            }
            require_known(&document, "metric", metric, known)?;
        }
        if let Some(name) = &keys.experiment.compare {
            require_known(
                &document,
                "variant",
                name,
                variants.iter().map(|variant| variant.name.as_str()),
            )?;
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, description: keys.experiment, runs, variants, resolved: document.parse()? })
    }
}

impl VariantKeys {
    /// One variant for each combination of the sweep's values, the last key changing fastest.
    fn expand(&self, base: &Document, description: &Description) -> Result<Vec<Variant>> {
        let kind = self.job.unwrap_or(description.job);
        let mut document = base.clone();
        for (key, value, span) in dotted(self.set.as_ref()) {
            document.set_from(&key, &value.to_string(), span);
        }
        let mut points = vec![(self.name.get_ref().clone(), document)];
        for (key, values, span) in dotted(self.sweep.as_ref()) {
            let values = values.as_array().filter(|values| !values.is_empty());
            let values = values.ok_or_else(|| {
                base.error(span.clone(), format!("`{key}` needs a list of values to sweep"))
            })?;
            let at = |(name, document): &(String, Document), value: &Value| {
                let mut document = document.clone();
                document.set_from(&key, &value.to_string(), span.clone());
                let shown = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
                let leaf = key.rsplit('.').next().unwrap_or(&key);
                (format!("{name} {leaf}={shown}").trim_start().to_owned(), document)
            };
            points = points
                .iter()
                .flat_map(|point| values.iter().map(|value| at(point, value)))
                .collect();
        }
        let count = points.len();
        let variant = |(point, (name, document)): (usize, (String, Document))| {
            let recipe = Recipe::from_document(plain_by_default(kind, &document)?)?;
            let job = kind.prepare(&recipe, &description.measure)?;

            Ok(Variant {
                paper: figures_at(base, &self.paper, &*job, point, count)?,
                paper_sd: figures_at(base, &self.paper_sd, &*job, point, count)?,
                fingerprint: fingerprint(&name, kind, &document, &*job)?,
                seed: recipe.seed().unwrap_or(0),
                name,
                job,
            })
        };
        points.into_iter().enumerate().map(variant).collect()
    }
}

/// The papers measure plain WFC, so an experiment gets resemblance only if it asks for it.
fn plain_by_default(kind: JobKind, document: &Document) -> Result<Document, InputError> {
    let keys: Table = document.parse()?;
    let asks = keys.get("search").is_some_and(|search| search.get("resemble").is_some());
    let mut document = document.clone();
    if !asks && matches!(kind, JobKind::Generate | JobKind::Platformer) {
        document.set("search.resemble", "0", "the experiment");
    }
    Ok(document)
}

/// The leaves of a table under their dotted keys, each with the table's span.
fn dotted(table: Option<&Spanned<Table>>) -> Vec<(String, Value, Range<usize>)> {
    fn leaves(prefix: &str, table: &Table) -> Vec<(String, Value)> {
        let quoted = |key: &String| {
            if key.contains(' ') { Value::from(key.as_str()).to_string() } else { key.clone() }
        };
        let under = |(key, value): (String, &Value)| match value {
            Value::Table(inner) => leaves(&format!("{prefix}{key}."), inner),
            leaf => vec![(format!("{prefix}{key}"), leaf.clone())],
        };
        table.iter().map(|(key, value)| (quoted(key), value)).flat_map(under).collect()
    }
    let Some(table) = table else { return Vec::new() };
    leaves("", table.get_ref()).into_iter().map(|(key, value)| (key, value, table.span())).collect()
}

fn figures_at(
    document: &Document,
    table: &BTreeMap<Spanned<String>, Figures>,
    job: &dyn Job,
    point: usize,
    points: usize,
) -> Result<BTreeMap<String, f64>, InputError> {
    let mut found = BTreeMap::new();
    for (metric, figures) in table {
        let metric = &Spanned::new(metric.span(), job.current_name(metric.get_ref()));
        require_known(document, "metric", metric, job.metrics().into_iter())?;
        let figure = match figures {
            Figures::One(figure) => *figure,
            Figures::Each(figures) if figures.len() == points => figures[point],
            Figures::Each(figures) => {
                let cause = format!("{} figures are given for {points} points", figures.len());
                return Err(document.error(metric.span(), cause));
            }
        };
        if !figure.is_nan() {
            found.insert(metric.get_ref().clone(), figure);
        }
    }
    Ok(found)
}

fn require_known<'a>(
    document: &Document,
    kind: &str,
    name: &Spanned<String>,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<(), InputError> {
    if known.clone().any(|other| other == name.get_ref()) {
        return Ok(());
    }
    Err(document.error(name.span(), InputError::unknown_name(kind, name.get_ref(), known)))
}

/// The number of runs and the other variants are left out, so that adding to them keeps old runs.
fn fingerprint(name: &str, kind: JobKind, document: &Document, job: &dyn Job) -> Result<String> {
    let mut recipe: Table = document.parse()?;
    recipe.retain(|key, _| !["runs", "experiment", "variant"].contains(&key));
    let mut recipe = serde_json::to_value(recipe)?;
    recipe.sort_all_objects();
    // By their former names, so that runs that were saved under those are still found.
    let mut metrics = job.metrics();
    for (former, measure) in job.former_names() {
        metrics.iter_mut().filter(|name| **name == measure.name()).for_each(|name| *name = former);
    }
    let mut parts = vec![
        format!("{} {kind:?} {metrics:?} {name} {recipe}", env!("CARGO_PKG_VERSION")).into_bytes(),
    ];
    // The config itself counts through the recipe above, so that its title or `runs` may change.
    for file in job.files().into_iter().filter(|file| file != document.path()) {
        parts.push(std::fs::read(file)?);
    }
    Ok(format!("{:016x}", digest(parts.iter().map(Vec::as_slice))))
}

fn digest<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> u64 {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    hash.finalize()[..8].iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
