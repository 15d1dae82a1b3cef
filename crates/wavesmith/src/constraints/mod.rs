//! Turns a recipe's constraints into the solver's, each with a label to blame it by.

mod kinds;
pub(crate) mod painted;

use std::{ops::Range, path::PathBuf};

use wavesmith_formats::{InputError, Palette};
use wavesmith_solver::{
    Layer, SolverBuilder, Tile,
    constraint::{Constraint, Count, Restrict, Selection},
};

use crate::{Recipe, shape::Shape};

/// A solver's setup, and the label of each of its constraints in turn.
pub(crate) struct Labelled {
    pub(crate) builder: SolverBuilder,
    pub(crate) labels: Vec<String>,
    /// The files that were read for them.
    pub(crate) files: Vec<PathBuf>,
}

impl Labelled {
    pub(crate) fn new(builder: SolverBuilder) -> Self {
        Self { builder, labels: Vec::new(), files: Vec::new() }
    }

    pub(crate) fn with(
        mut self,
        label: &InputError,
        constraint: impl Into<Box<dyn Constraint>>,
    ) -> Self {
        self.builder = self.builder.constraint(constraint);
        self.labels.push(label.to_string());
        self
    }
}

/// What a recipe's names and places refer to.
pub(crate) struct Stage<'a> {
    pub(crate) recipe: &'a Recipe,
    pub(crate) palette: &'a Palette,
    pub(crate) shape: &'a Shape,
    pub(crate) tiles: &'a Layer,
    /// The layer of items, and the first of them in the palette.
    pub(crate) items: Option<(&'a Layer, Tile)>,
}

impl Stage<'_> {
    /// Adds all but the constraints that paint, which shape the level and so come first.
    pub(crate) fn apply(&self, mut setup: Labelled) -> Result<Labelled, InputError> {
        let keys = &self.recipe.keys;
        let document = &self.recipe.document;
        for (span, text) in keys
            .pin
            .iter()
            .flat_map(|pins| pins.get_ref().as_slice().iter().map(|text| (pins.span(), text)))
        {
            let (place, name) = text
                .split_once('=')
                .ok_or_else(|| document.error(span.clone(), format!("`{text}`: write X,Y=TILE")))?;
            let site = self.site(place, span.clone())?;
            let pin = Restrict::new(&self.select(&[name.to_owned()], span.clone())?, [site]);
            setup = setup.with(
                &document.error(span, format!("pin `{name}` at {}", self.shape.describe(site))),
                pin,
            );
        }
        // Companions come first, so that one is placed before a count puts it anywhere else.
        let mut constraints: Vec<_> = keys.constraint.iter().collect();
        constraints.sort_by_key(|keys| keys.needs.is_none());
        for keys in constraints {
            let (label, constraints) = kinds::build(self, keys, &mut setup.files)?;
            for constraint in constraints {
                setup = setup.with(&document.error(keys.kind.span(), &label), constraint);
            }
        }
        for item in &keys.item {
            if let Some(frequency) = &item.frequency {
                let name = item.name.get_ref();
                let count = Count::new(
                    &self.select(std::slice::from_ref(name), item.name.span())?,
                    frequency.get_ref().range(0),
                );
                setup = setup.with(
                    &document.error(frequency.span(), format!("the frequency of `{name}`")),
                    count,
                );
            }
        }
        Ok(setup)
    }

    fn site(&self, text: &str, span: Range<usize>) -> Result<usize, InputError> {
        self.shape.site(text).map_err(|cause| self.recipe.document.error(span, cause))
    }

    fn numbers(&self, names: &[String], span: Range<usize>) -> Result<Vec<Tile>, InputError> {
        let tiles = names
            .iter()
            .map(|name| self.palette.select(name))
            .collect::<Result<Vec<Vec<Tile>>, String>>();
        Ok(tiles.map_err(|cause| self.recipe.document.error(span, cause))?.concat())
    }

    fn select(&self, names: &[String], span: Range<usize>) -> Result<Selection, InputError> {
        let tiles = self.numbers(names, span.clone())?;
        match self.items.filter(|&(_, first)| tiles.iter().any(|&tile| tile >= first)) {
            None => Ok(Selection::new(self.tiles, tiles)),
            Some((items, first)) if tiles.iter().all(|&tile| tile >= first) => {
                Ok(Selection::new(items, tiles))
            }
            Some(_) => Err(self.recipe.document.error(span, "one list cannot mix items and tiles")),
        }
    }
}
