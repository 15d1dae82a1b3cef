//! A level's sites as the user knows them: by coordinates.

use wavesmith_grid::{Pos, Size};

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Grid(Size),
}

impl Shape {
    /// The grid that holds one value for each site, in order.
    pub(crate) fn storage(&self) -> Size {
        let Self::Grid(size) = self;
        *size
    }

    /// Its length along x, y and z, as far as it has those.
    pub(crate) fn extent(&self) -> Vec<usize> {
        let Self::Grid(size) = self;
        vec![size.width, size.height]
    }

    /// The coordinate of `site` along one of those axes.
    pub(crate) fn coordinate(&self, site: usize, axis: usize) -> usize {
        let Pos { x, y } = self.storage().pos(site);
        [x, y][axis]
    }

    /// The site written as `text`. The error is the cause to give.
    pub(crate) fn site(&self, text: &str) -> Result<usize, String> {
        let extent = self.extent();
        let numbers = text
            .split(',')
            .map(|number| number.trim().parse().ok())
            .collect::<Option<Vec<usize>>>();
        let numbers = numbers.filter(|numbers| numbers.len() == extent.len());
        let numbers = numbers.ok_or_else(|| {
            format!("`{text}` is not a place: it takes {} numbers from 0", extent.len())
        })?;
        if numbers.iter().zip(&extent).any(|(number, length)| number >= length) {
            return Err(format!("({text}) is outside {self}; places count from 0"));
        }
        Ok(numbers
            .iter()
            .zip(&extent)
            .rev()
            .fold(0, |site, (number, length)| site * length + number))
    }

    pub(crate) fn describe(&self, site: usize) -> String {
        self.storage().pos(site).to_string()
    }
}

impl std::fmt::Display for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a level of {}", self.storage())
    }
}
