//! Finished runs on disk, one file each, in a folder named by the variant's fingerprint.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use wavesmith::InputError;
use wavesmith_formats::{read_text, write_file};

use super::{config::Variant, jobs::Outcome};

const FORMAT: u32 = 1;

#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Run {
    format: u32,
    pub(super) number: u32,
    pub(super) seed: u64,
    pub(super) seconds: f64,
    pub(super) outcome: Outcome,
}

impl Run {
    pub(super) fn new(number: u32, seed: u64, seconds: f64, outcome: Outcome) -> Self {
        Self { format: FORMAT, number, seed, seconds, outcome }
    }

    pub(super) fn metric(&self, name: &str) -> Option<f64> {
        self.outcome.metrics.get(name).copied()
    }
}

pub(super) struct Store {
    folder: PathBuf,
}

impl Store {
    pub(super) fn new(out: &Path) -> Self {
        Self { folder: out.join("runs") }
    }

    pub(super) fn has(&self, variant: &Variant, number: u32) -> bool {
        self.path(variant, number).exists()
    }

    pub(super) fn save(&self, variant: &Variant, run: &Run) -> Result<()> {
        Ok(write_file(&self.path(variant, run.number), serde_json::to_vec(run)?)?)
    }

    pub(super) fn load(&self, variant: &Variant, number: u32) -> Result<Run, InputError> {
        let path = self.path(variant, number);
        let damaged = |cause: String| {
            InputError::new(&path, format!("{cause}; delete this file to have the run redone"))
        };
        let mut run: Run =
            serde_json::from_str(&read_text(&path)?).map_err(|error| damaged(error.to_string()))?;
        if run.format > FORMAT {
            return Err(damaged(format!("a newer Wavesmith saved it, in format {}", run.format)));
        }
        if (run.number, run.seed) != (number, variant.seed(number)) {
            return Err(damaged("it holds another run".to_owned()));
        }
        let metrics = run.outcome.metrics.into_iter();
        run.outcome.metrics =
            metrics.map(|(name, value)| (variant.job.current_name(&name), value)).collect();
        Ok(run)
    }

    fn path(&self, variant: &Variant, number: u32) -> PathBuf {
        self.folder
            .join(format!("{}-{}", variant.slug(), variant.fingerprint))
            .join(format!("{number}.json"))
    }
}
