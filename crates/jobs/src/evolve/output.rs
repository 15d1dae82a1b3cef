//! What a search found, as files.

use std::path::{Path, PathBuf};

use wavesmith_draw::{Page, progress_chart};
use wavesmith_formats::encode_png;
use wavesmith_grid::{Grid, Pos};

use super::{Algorithm, EvolveJob, Evolved, Progress, Rated};
use crate::{Error, Output, Outputs};

const CURVE: &str = "fitness.csv";
const CHART: &str = "fitness.svg";
const GALLERY: &str = "gallery.html";

pub(super) type Files = Vec<(String, Vec<u8>)>;

impl EvolveJob {
    /// Makes sure, before any work, that [`EvolveJob::save`] may write to `folder`.
    pub fn check_folder(&self, folder: &Path) -> Result<(), Error> {
        let dressed: &[&str] = self.art.as_ref().map_or(&[], |art| art.names());
        check_folder(
            folder,
            self.levels.rules().outputs(),
            &self.algorithm,
            &["png", "json", "txt"],
            dressed,
        )
    }

    /// Writes to `folder` the best level as JSON, text and a picture, the fitness curve, any gallery,
    /// and the level dressed in any art. Returns the files' paths.
    pub fn save(&self, found: &Evolved, folder: &Path) -> Result<Vec<PathBuf>, Error> {
        let best = found.best.as_ref().ok_or_else(|| none_valid(&found.curve))?;
        let mut files = self.level_files("level", best, found.seed);
        files.extend(curve_files(&found.curve));
        files.extend(found.gallery.iter().flat_map(|bins| self.gallery_files(bins, found.seed)));
        // The search's result is saved first, so that art that does not fit cannot cost it.
        let mut paths = write(folder, self.levels.rules().outputs(), files)?;
        if let Some(dressed) = self.dress(&best.level, found.seed)? {
            let mut files = vec![
                ("dressed.json", dressed.level.to_json().into()),
                ("dressed.png", encode_png(&dressed.picture)),
            ];
            files.extend(dressed.model.map(|model| ("dressed.glb", model)));
            paths.extend(write(
                folder,
                self.levels.rules().outputs(),
                files.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)).collect(),
            )?);
        }
        Ok(paths)
    }

    fn level_files(&self, stem: &str, rated: &Rated, seed: u64) -> Files {
        let palette = self.kit.palette();
        vec![
            (format!("{stem}.png"), encode_png(&self.picture(&rated.level))),
            (format!("{stem}.json"), palette.level_file(&rated.level, seed).to_json().into()),
            (format!("{stem}.txt"), palette.text(&rated.level).into()),
        ]
    }

    fn gallery_files(&self, bins: &Grid<Option<Rated>>, seed: u64) -> Files {
        let judge = self.judge();
        let [(across, _), (down, _)] = &self.algorithm.axes;
        let entry = |(bin @ Pos { x, y }, rated): (Pos, &Option<Rated>)| {
            let Some(rated) = rated else { return ("no level found".to_owned(), Vec::new()) };
            let [first, second] = self
                .persona
                .features
                .iter()
                .flatten()
                .map(|metric| judge.measure(metric, &rated.level, &rated.experience))
                .collect::<Vec<f64>>()[..]
            else {
                return (String::new(), Vec::new());
            };
            let caption = format!(
                "{x}-{y}: {across} {first:.3}, {down} {second:.3}, fitness {:.3}",
                rated.fitness
            );
            (caption, self.level_files(&gallery_stem(bin), rated, seed))
        };
        gallery_files([across, down], bins.size().width, bins.iter().map(entry).collect())
    }
}

/// For a search that writes its levels in these `formats`, and these `other` files besides its curve and gallery.
pub(super) fn check_folder(
    folder: &Path,
    outputs: &Outputs,
    algorithm: &Algorithm,
    formats: &[&str],
    other: &[&str],
) -> Result<(), Error> {
    let bins = algorithm.bins().into_iter().flat_map(|bins| bins.positions());
    let stems = bins.map(gallery_stem).chain(["level".to_owned()]);
    let levels =
        stems.flat_map(|stem| formats.iter().map(move |format| format!("{stem}.{format}")));
    let other =
        other.iter().copied().chain([CURVE, CHART]).chain(algorithm.bins().map(|_| GALLERY));
    let mut names = levels.chain(other.map(str::to_owned));
    names.try_for_each(|name| outputs.check(&Output::within(folder, name), None))
}

pub(super) fn write(folder: &Path, outputs: &Outputs, files: Files) -> Result<Vec<PathBuf>, Error> {
    outputs.write(
        files.into_iter().map(|(name, bytes)| (Output::within(folder, name), bytes)).collect(),
    )
}

pub(super) fn gallery_stem(Pos { x, y }: Pos) -> String {
    format!("gallery/{x}-{y}")
}

pub(super) fn none_valid(curve: &[Progress]) -> Error {
    let evaluations = curve.last().map_or(0, |progress| progress.evaluations);
    Error::GaveUp(format!("after {evaluations} levels, none of them valid"))
}

pub(super) fn curve_files(curve: &[Progress]) -> Files {
    let point =
        |point: &Progress| point.fitness.map(|best| [point.evaluations as f64, best, best, best]);
    let points: Vec<[f64; 4]> = curve.iter().filter_map(point).collect();
    let rows: String = points.iter().map(|point| format!("{},{}\n", point[0], point[2])).collect();
    let chart =
        progress_chart("fitness", &[("fitness", points)]).map(|svg| (CHART.to_owned(), svg.into()));
    [(CURVE.to_owned(), format!("evaluations,fitness\n{rows}").into())]
        .into_iter()
        .chain(chart)
        .collect()
}

/// A page of `entries` in so many `columns`, each a caption and files, and then those files.
pub(super) fn gallery_files(
    [across, down]: [&str; 2],
    columns: usize,
    entries: Vec<(String, Files)>,
) -> Files {
    let mut page = Page::new("Gallery");
    page.paragraph(&format!("The best level for each {across}, rising to the right, and {down}, rising downwards. Each is in the folder `gallery`."));
    page.gallery(
        columns,
        entries.iter().map(|(caption, files)| {
            (
                caption.as_str(),
                files
                    .iter()
                    .find(|(name, _)| name.ends_with(".png"))
                    .map(|(_, png)| png.as_slice()),
            )
        }),
    );
    [(GALLERY.to_owned(), page.finish().into())]
        .into_iter()
        .chain(entries.into_iter().flat_map(|(_, files)| files))
        .collect()
}
