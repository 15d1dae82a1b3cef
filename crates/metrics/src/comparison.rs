//! Measures of how like its samples a level is.

use wavesmith_grid::{Grid, Size};

use crate::{Frequencies, Measure, Meter, measure::each, platformer::longest_shared_columns};

/// Compares levels with some samples of the same tiles.
#[derive(Clone, Debug)]
pub struct Comparison {
    samples: Vec<Grid<u32>>,
    pattern: Size,
    patterns: Frequencies,
}

impl Comparison {
    /// A comparison with `samples`, by their patterns of this size.
    pub fn new(samples: Vec<Grid<u32>>, pattern: Size) -> Self {
        Self { patterns: Frequencies::of_patterns(&samples, pattern), samples, pattern }
    }
}

impl Meter<u32> for Comparison {
    fn measures(&self) -> &'static [Measure] {
        &[Measure::PatternKl, Measure::LongestCopy]
    }

    fn readings(&mut self, level: &Grid<u32>, wanted: &[Measure]) -> Vec<(Measure, f64)> {
        let patterns = || Frequencies::of_patterns([level], self.pattern);
        each(wanted, |measure| match measure {
            Measure::PatternKl => Some(patterns().divergence_from(&self.patterns)),
            Measure::LongestCopy => {
                let copies =
                    self.samples.iter().map(|sample| longest_shared_columns(level, sample));
                Some(copies.max()? as f64)
            }
            _ => None,
        })
    }
}
