//! Which cells are neighbours.
//!
//! Invariant: every link has its reverse, so narrowing either end of an edge revises the other.

use std::sync::Arc;

use wavesmith_grid::{Direction, Size, Wrap};

use crate::{Relation, SetupError};

const MAX_CELLS: usize = 1 << 26;

/// The cells of a level, numbered from 0, and how they touch. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Topology {
    links: Arc<Links>,
    grid: Option<(Size, Wrap)>,
}

#[derive(Debug)]
pub(crate) enum Links {
    /// Each cell's neighbour by relation. A missing one is the spare cell after the last.
    Square(Vec<[u32; 4]>),
}

impl Topology {
    /// A square grid, its cells numbered row by row.
    pub fn grid(size: Size, wrap: Wrap) -> Result<Self, SetupError> {
        let cells = checked_cells(size.area())?;
        let mut neighbours = vec![[cells as u32; 4]; cells];
        for (pos, sides) in size.positions().zip(&mut neighbours) {
            for direction in Direction::ALL {
                if let Some(next) = size.step(pos, direction, wrap) {
                    sides[Relation::from(direction).index()] = size.index(next) as u32;
                }
            }
        }
        Ok(Self { links: Arc::new(Links::Square(neighbours)), grid: Some((size, wrap)) })
    }

    /// The same cells, without the links between pairs for which `is_cut` holds either way round.
    pub(crate) fn cut(&self, is_cut: impl Fn(usize, usize) -> bool) -> Self {
        let Links::Square(neighbours) = &*self.links;
        let spare = neighbours.len() as u32;
        let kept = |(cell, sides): (usize, &[u32; 4])| {
            sides.map(|next| {
                if next == spare || is_cut(cell, next as usize) || is_cut(next as usize, cell) {
                    spare
                } else {
                    next
                }
            })
        };
        Self {
            links: Arc::new(Links::Square(neighbours.iter().enumerate().map(kept).collect())),
            grid: self.grid,
        }
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        match &*self.links {
            Links::Square(neighbours) => neighbours.len(),
        }
    }

    /// The size and wrap, if this is a square grid.
    pub fn as_grid(&self) -> Option<(Size, Wrap)> {
        self.grid
    }

    /// The cells that touch `cell`, and how each lies from it.
    ///
    /// # Panics
    /// If there is no such cell.
    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = (usize, Relation)> + '_ {
        let Links::Square(neighbours) = &*self.links;
        (neighbours[cell].iter().enumerate())
            .filter(|&(_, &next)| (next as usize) < neighbours.len())
            .map(|(index, &next)| (next as usize, Relation::from_index(index)))
    }

    pub(crate) fn links(&self) -> &Links {
        &self.links
    }

    /// One more than the highest relation index in use.
    pub(crate) fn relations(&self) -> usize {
        4
    }
}

fn checked_cells(cells: usize) -> Result<usize, SetupError> {
    match cells {
        0 => Err(SetupError::NoCells),
        1..=MAX_CELLS => Ok(cells),
        _ => Err(SetupError::TooManyCells { cells, limit: MAX_CELLS }),
    }
}
