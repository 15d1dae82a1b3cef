//! `wavesmith score --sample`, for levels of any kind.

use std::path::Path;

use wavesmith_formats::{Files, Samples, is_picture};
use wavesmith_grid::{Grid, Pos};
use wavesmith_jobs::{Error, InputError, Outputs};
use wavesmith_metrics::{Comparison, Meter};
use wavesmith_rules::Tiling;

use super::{Arguments, LIKENESS, named, report};

pub(super) fn run(arguments: &Arguments) -> Result<(), Error> {
    if arguments.output.is_some() || arguments.kit.is_some() {
        return Err(InputError::new("--as", "it is needed with --output and with --kit").into());
    }
    let path = arguments.sample.as_deref().expect("it is required without --as");
    let mut samples = Samples::default();
    let tiling = arguments.tile_size.as_deref().map(|size| tiling(path, size)).transpose()?;
    let mut comparison =
        Comparison::new(vec![read(&mut samples, path, tiling)?], arguments.pattern);
    // A level that was made starts on its grid, wherever the sample does.
    let tiling = tiling.map(|tiling| Tiling::new(tiling.side, Pos::default()));
    report(arguments, &Outputs::new(&arguments.inputs()), |file, _| {
        Ok(named(comparison.readings(&read(&mut samples, file, tiling)?, &LIKENESS)))
    })
}

fn tiling(path: &Path, size: &str) -> Result<Tiling, InputError> {
    let picture = Files::on_disk().picture(path)?;
    match size.parse::<std::num::NonZeroU16>() {
        Ok(side) => Ok(Tiling::with_side(&picture, side.get().into())),
        Err(_) if size == "auto" => Tiling::find(&picture)
            .ok_or_else(|| InputError::new(path, "no grid of repeated tiles is found in it")),
        Err(_) => {
            Err(InputError::new("--tile-size", "write a number of pixels from 1 to 65535, or auto"))
        }
    }
}

/// A level in the numbers of `samples`, in which tiles are the same if their names or their pixels are.
fn read(
    samples: &mut Samples,
    path: &Path,
    tiling: Option<Tiling>,
) -> Result<Grid<u32>, InputError> {
    match tiling.filter(|_| is_picture(path)) {
        Some(tiling) => samples.add_map(path, &Files::on_disk().picture(path)?, tiling, 1)?,
        None => samples.read(path)?,
    }
    Ok(samples.levels.last().cloned().unwrap_or_default())
}
