//! Scores maps of a tileset.

use std::path::PathBuf;

use wavesmith::{Error, InputError, MapMeter, Recipe, Rules};
use wavesmith_formats::encode_png;

use super::{Arguments, pattern_divergence, report, write_beside};
use crate::flags;

pub(super) fn run(arguments: &Arguments, legend: PathBuf) -> Result<(), Error> {
    let rules = Rules::new(&Recipe::from_document(flags::open(&[legend])?)?)?;
    let meter = MapMeter::new(&rules);
    let inputs = [rules.files(), &arguments.levels].concat();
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
