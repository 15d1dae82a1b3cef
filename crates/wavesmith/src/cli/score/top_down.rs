//! Scores maps of a tileset.

use std::path::PathBuf;

use wavesmith::{Error, InputError, MapMeter, Recipe, Rules};
use wavesmith_formats::encode_png;
use wavesmith_metrics::{Comparison, Meter};

use super::{Arguments, LIKENESS, named, report, write_beside};
use crate::flags;

pub(super) fn run(arguments: &Arguments, legend: PathBuf) -> Result<(), Error> {
    let rules = Rules::new(&Recipe::from_document(flags::open(&[legend])?)?)?;
    let mut meter = MapMeter::new(&rules);
    let inputs = [rules.files(), &arguments.levels].concat();
    let sample = arguments.sample.as_ref().map(|file| meter.read(file)).transpose()?;
    let mut comparison = sample.map(|sample| Comparison::new(vec![sample], arguments.pattern));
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
        let compared = comparison.iter_mut().flat_map(|meter| meter.readings(&map, &LIKENESS));
        Ok(named(meter.all_readings(&map).into_iter().chain(compared)))
    })
}
