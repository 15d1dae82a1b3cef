//! What a search of maps found, as files.

use std::path::{Path, PathBuf};

use wavesmith_formats::{encode_png, extension};
use wavesmith_grid::{Grid, Pos};

use super::{EvolveMapJob, EvolvedMap, RatedMap};
use crate::{
    Error, Generated,
    evolve::output::{
        Files, check_folder, curve_files, gallery_files, gallery_stem, none_valid, write,
    },
    rules::Medium,
};

impl EvolveMapJob {
    /// Makes sure, before any work, that [`EvolveMapJob::save`] may write to `folder`.
    pub fn check_folder(&self, folder: &Path) -> Result<(), Error> {
        check_folder(
            folder,
            self.levels.rules().outputs(),
            &self.algorithm,
            &self.formats(),
            &["routes.png"],
        )
    }

    /// Writes to `folder` the best level as JSON, text, a picture and in its input's own format, a picture of its
    /// routes, the fitness curve, and any gallery. Returns the files' paths.
    pub fn save(&self, found: &EvolvedMap, folder: &Path) -> Result<Vec<PathBuf>, Error> {
        let best = &found.best.as_ref().ok_or_else(|| none_valid(&found.curve))?.level;
        let mut files = self.level_files(folder, "level", best);
        let picture = self.levels.picture(best).ok().filter(|_| self.levels.is_drawn_in_rows());
        let routes =
            picture.and_then(|picture| self.objective.gauge.clone().explained(best, &picture));
        files.extend(routes.map(|picture| ("routes.png".to_owned(), encode_png(&picture))));
        files.extend(curve_files(&found.curve));
        files.extend(found.gallery.iter().flat_map(|bins| self.gallery_files(folder, bins)));
        write(folder, self.levels.rules().outputs(), files)
    }

    /// The extensions of the files that a level is written as, where it can be.
    pub fn formats(&self) -> Vec<&'static str> {
        let has_input =
            |wanted: &str| self.levels.files().iter().any(|file| extension(file) == wanted);
        let own = match &self.levels.rules().medium {
            Medium::Tiled(_) if has_input("tmj") || has_input("json") => Some("tmj"),
            Medium::Tiled(_) => Some("tmx"),
            Medium::Ldtk(_) => Some("ldtk"),
            Medium::Lattice(_) => Some("vox"),
            Medium::Graph(_) => Some("svg"),
            Medium::Plain | Medium::Kit(_) => has_input("csv").then_some("csv"),
        };
        ["png", "json", "txt"].into_iter().chain(own).collect()
    }

    fn level_files(&self, folder: &Path, stem: &str, level: &Generated) -> Files {
        // Hexagons have no voxels, and a graph may have no positions.
        let files = |format: &str| {
            self.levels.encode(level, &folder.join(format!("{stem}.{format}"))).unwrap_or_default()
        };
        let named = |(path, bytes): (PathBuf, Vec<u8>)| {
            Some((path.strip_prefix(folder).ok()?.to_string_lossy().replace('\\', "/"), bytes))
        };
        self.formats().into_iter().flat_map(files).filter_map(named).collect()
    }

    fn gallery_files(&self, folder: &Path, bins: &Grid<Option<RatedMap>>) -> Files {
        let axes = self.algorithm.axes.each_ref().map(|(name, _)| name.as_str());
        let entry = |(bin @ Pos { x, y }, rated): (Pos, &Option<RatedMap>)| {
            let Some(rated) = rated else { return ("no level found".to_owned(), Vec::new()) };
            let features = rated.measures.iter().filter(|(name, _)| axes.contains(&name.as_str()));
            let features: String = features
                .map(|(name, value)| format!("{name} {}, ", (value * 1e3).round() / 1e3))
                .collect();
            (
                format!("{x}-{y}: {features}fitness {:.3}", rated.fitness),
                self.level_files(folder, &gallery_stem(bin), &rated.level),
            )
        };
        gallery_files(axes, bins.size().width, bins.iter().map(entry).collect())
    }
}
