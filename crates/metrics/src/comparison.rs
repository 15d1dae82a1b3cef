//! Measures of how like its samples a level is.

use std::collections::HashSet;

use wavesmith_grid::{Grid, Size};

use crate::{
    Frequencies, Measure, Meter, copies, measure::each, platformer::longest_shared_columns,
};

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
        use Measure::*;
        &[Distance, TilesUsed, Copied, SameLayout, PatternKl, LongestCopy]
    }

    fn readings(&mut self, level: &Grid<u32>, wanted: &[Measure]) -> Vec<(Measure, f64)> {
        let patterns = std::cell::LazyCell::new(|| Frequencies::of_patterns([level], self.pattern));
        each(wanted, |measure| match measure {
            Measure::Distance => Some(patterns.distance_from(&self.patterns)),
            Measure::TilesUsed => {
                let theirs: HashSet<&u32> = self.samples.iter().flat_map(Grid::cells).collect();
                let used = theirs.intersection(&level.cells().iter().collect()).count();
                Some(used as f64 / theirs.len().max(1) as f64)
            }
            Measure::Copied => Some(copies::copied(level, &self.samples)),
            Measure::SameLayout => Some(copies::same_layout(level, &self.samples)),
            Measure::PatternKl => Some(patterns.divergence_from(&self.patterns)),
            Measure::LongestCopy => {
                let copies =
                    self.samples.iter().map(|sample| longest_shared_columns(level, sample));
                Some(copies.max()? as f64)
            }
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(level: &Grid<u32>, sample: &Grid<u32>) -> Vec<f64> {
        let wanted = [Measure::Distance, Measure::TilesUsed, Measure::Copied];
        let readings =
            Comparison::new(vec![sample.clone()], Size::new(2, 2)).readings(level, &wanted);
        readings.into_iter().map(|(_, value)| (value * 1e6).round() / 1e6).collect()
    }

    #[test]
    fn the_measures_match_their_formulas() {
        let stripes = |width| Grid::from_fn(Size::new(width, 12), |pos| pos.x as u32);
        assert_eq!(read(&stripes(13), &stripes(13)), [0.0, 1.0, 1.0]);
        // 12 of 48 windows are shared, and 2 of 38 large ones.
        assert_eq!(read(&stripes(49), &stripes(13)), [0.5, 1.0, 0.052632]);
        assert_eq!(read(&stripes(13), &stripes(49)), [0.5, 0.265306, 1.0]);
        let plain = Grid::filled(Size::new(12, 12), 7);
        assert_eq!(read(&plain, &plain), [0.0, 1.0, 0.0]);
    }
}
